"""The first checks of a line file: duplicates, references, and things that lie off their track."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Protocol, TypeVar

from rbc_core.line import schema
from rbc_core.line.geometry import Direction
from rbc_core.line.model import TrackKind
from rbc_core.line.problems import Problems


class HasId(Protocol):
    @property
    def id(self) -> str: ...


_Entry = TypeVar("_Entry", bound=HasId)


def placed(key: str, entries: Iterable[_Entry]) -> list[tuple[str, _Entry]]:
    """Each entry with the name that errors give it."""
    return [(f"{key}[{entry.id}]", entry) for entry in entries]


class EntryChecks:
    def __init__(self, file: schema.LineFile, problems: Problems) -> None:
        self._file = file
        self._problems = problems
        self._lengths = {track.id: track.length_m for track in file.tracks}
        self._circuits = {circuit.id for track in file.tracks for circuit in track.circuits}
        self._cbis = {cbi.id for cbi in file.cbis}
        self._stations = placed("stations", file.stations)
        self._blocks = [
            entry
            for at, one in placed("stretches", file.stretches)
            for entry in placed(f"{at}.blocks", one.blocks)
        ]
        self._signals = [
            entry for at, one in self._stations for entry in placed(f"{at}.signals", one.signals)
        ]
        self._points = [entry for at, one in self._stations for entry in placed(f"{at}.points", one.points)]

    def run(self) -> None:
        self._check_ids()
        self._check_numbers()
        for place, track in placed("tracks", self._file.tracks):
            self._check_track(place, track)
        self._check_circuit_owners()
        self._check_points()
        for place, station in self._stations:
            self._check_station(place, station)
        self._check_areas()
        self._check_control()

    def _check_ids(self) -> None:
        file = self._file
        routes = [entry for at, one in self._stations for entry in placed(f"{at}.routes", one.routes)]
        zones = [
            entry for at, one in self._stations for entry in placed(f"{at}.siding_zones", one.siding_zones)
        ]
        lists: list[Sequence[tuple[str, HasId]]] = [
            placed(key, entries) for key, entries in file if isinstance(entries, list)
        ]
        lists += [[*self._blocks, *routes], self._signals, self._points, zones]
        for entries in lists:
            self._problems.require_unique("id", ((place, entry.id) for place, entry in entries))

    def _check_numbers(self) -> None:
        file, unique = self._file, self._problems.require_unique
        identities = [(at, rbc.region << 14 | rbc.number) for at, rbc in placed("rbcs", file.rbcs)]
        unique("identity", identities + [(at, cbi.identity) for at, cbi in placed("cbis", file.cbis)])
        unique("phone", ((at, rbc.phone) for at, rbc in placed("rbcs", file.rbcs)))
        tracks = placed("tracks", file.tracks)
        unique("line_number", ((at, track.line_number) for at, track in tracks if track.line_number))
        unique("region and number", ((at, (one.region, one.number)) for at, one in self._stations))
        unique("place and direction", ((at, (one.position, one.direction)) for at, one in self._signals))
        unique("place", ((at, one.position) for at, one in placed("borders", file.borders)))
        unique("place", ((at, one.position) for at, one in placed("level_boundaries", file.level_boundaries)))
        groups = placed("balise_groups", file.balise_groups)
        unique("place", ((at, one.position) for at, one in groups))

    def _check_track(self, place: str, track: schema.TrackEntry) -> None:
        if track.kind is TrackKind.MAIN and not (track.line_number and track.chainage):
            self._problems.add(place, "a main track needs a line_number and chainage")
        elif track.line_number and not track.chainage:
            self._problems.add(place, "a track with a line_number needs chainage")
        marks = [mark.at_m for mark in track.chainage]
        if marks and (marks[0] != 0 or marks != sorted(set(marks)) or marks[-1] >= track.length_m):
            self._problems.add(
                f"{place}.chainage", "at_m must begin with 0, rise, and stay short of length_m"
            )
        for cause in _coverage_faults(track.circuits, track.length_m):
            self._problems.add(f"{place}.circuits", cause)
        for key, rows in (("speeds", track.speeds), ("gradients", track.gradients)):
            by_direction = any(row.direction for row in rows)
            for way in Direction:
                for cause in _coverage_faults(
                    [r for r in rows if r.direction in (None, way)], track.length_m
                ):
                    self._problems.add(f"{place}.{key}", f"{cause} running {way}" if by_direction else cause)

    def _check_circuit_owners(self) -> None:
        owners = defaultdict(list)
        holders: list[tuple[str, schema.BlockEntry | schema.StationEntry]] = [*self._blocks, *self._stations]
        for place, holder in holders:
            self._problems.require_known(place, "CBI", holder.cbi, self._cbis)
            for circuit in holder.circuits:
                if self._problems.require_known(place, "track circuit", circuit, self._circuits):
                    owners[circuit].append(place)
                    if len(owners[circuit]) > 1:
                        self._problems.add(place, f"circuit '{circuit}' is already in {owners[circuit][0]}")
        for at, track in placed("tracks", self._file.tracks):
            for place, entry in placed(f"{at}.circuits", track.circuits):
                if entry.id not in owners:
                    self._problems.add(place, "is in no block section and no station")
        for place, stretch in placed("stretches", self._file.stretches):
            self._problems.require_known(place, "track", stretch.track, self._lengths)

    def _check_points(self) -> None:
        self._problems.require_unique("place", ((at, point.position) for at, point in self._points))
        ends = ((at, (point.branch, point.facing)) for at, point in self._points)
        self._problems.require_unique("branch and facing", ends)
        for place, point in self._points:
            self._problems.require_known(place, "track", point.branch, self._lengths)
            if self._on_track(place, point.track, point.at_m) and point.at_m in (
                0,
                self._lengths[point.track],
            ):
                self._problems.add(place, f"must lie within track '{point.track}', not at its end")
            if point.branch == point.track:
                self._problems.add(place, "its branch must be another track")

    def _check_station(self, at: str, station: schema.StationEntry) -> None:
        known = self._problems.require_known
        signals, points = {one.id for one in station.signals}, {one.id for one in station.points}
        zones = placed(f"{at}.siding_zones", station.siding_zones)
        zone_ids = {zone.id for _, zone in zones}
        self._problems.require_unique("number", ((place, zone.number) for place, zone in zones))
        self._problems.require_unique("track", ((place, id) for place, zone in zones for id in zone.tracks))
        for place, zone in zones:
            for track in zone.tracks:
                known(place, "track", track, self._lengths)
        for place, signal in placed(f"{at}.signals", station.signals):
            self._on_track(place, signal.track, signal.at_m)
        for place, route in placed(f"{at}.routes", station.routes):
            known(place, "signal in this station named", route.signal, signals)
            known(place, "signal in this station named", route.to, signals)
            known(place, "siding zone in this station named", route.siding_zone, zone_ids)
            if route.end:
                self._on_track(place, route.end.track, route.end.at_m)
            for point in route.normal + route.reverse:
                known(place, "set of points in this station named", point, points)
            self._problems.require_unique(
                "a set of points", ((place, id) for id in route.normal + route.reverse)
            )

    def _check_areas(self) -> None:
        file = self._file
        for place, area in (
            *placed("neutral_sections", file.neutral_sections),
            *placed("disaster_areas", file.disaster_areas),
            *placed("shunting_areas", file.shunting_areas),
            *placed("radio_holes", file.radio_holes),
        ):
            for span in area.spans:
                self._on_track(place, span.track, span.to_m)
        for place, disaster in placed("disaster_areas", file.disaster_areas):
            self._problems.require_known(place, "CBI", disaster.cbi, self._cbis)
        for place, group in placed("balise_groups", file.balise_groups):
            self._on_track(place, group.track, group.at_m)

    def _check_control(self) -> None:
        file, known = self._file, self._problems.require_known
        rbcs, groups = {rbc.id for rbc in file.rbcs}, {group.id for group in file.balise_groups}
        for place, cbi in placed("cbis", file.cbis):
            known(place, "RBC", cbi.rbc, rbcs)
        for place, border in placed("borders", file.borders):
            self._on_track(place, border.track, border.at_m)
            known(place, "RBC", border.up_side, rbcs)
            known(place, "RBC", border.down_side, rbcs)
            known(place, "balise group", border.group, groups)
        for place, boundary in placed("level_boundaries", file.level_boundaries):
            self._on_track(place, boundary.track, boundary.at_m)
            for key, group in boundary:
                if key.startswith(("entry_", "exit_")):
                    known(f"{place}.{key}", "balise group", group, groups)

    def _on_track(self, place: str, track: str, at_m: int) -> bool:
        if not self._problems.require_known(place, "track", track, self._lengths):
            return False
        if at_m > self._lengths[track]:
            self._problems.add(
                place, f"{at_m} m is off track '{track}', which ends at {self._lengths[track]} m"
            )
        return at_m <= self._lengths[track]


def _coverage_faults(rows: Iterable[schema.Range], length_m: int) -> Iterator[str]:
    reached = 0
    for row in sorted(rows, key=lambda row: row.from_m):
        if row.from_m > reached:
            yield f"gap from {reached} m to {row.from_m} m"
        elif row.from_m < reached:
            yield f"overlap from {row.from_m} m to {min(reached, row.to_m)} m"
        reached = max(reached, row.to_m)
    if reached < length_m:
        yield f"gap from {reached} m to the end of the track at {length_m} m"
    elif reached > length_m:
        yield f"an entry ends at {reached} m, past the end of the track at {length_m} m"
