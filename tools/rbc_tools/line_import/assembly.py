"""The line file's contents, from the tables' railway and the overlay."""

from collections.abc import Iterator
from pathlib import Path

from rbc_core.errors import InputError
from rbc_core.files.toml import check_toml
from rbc_core.line import Line
from rbc_core.line.load import line_from
from rbc_core.line.problems import LineError, Problems
from rbc_core.line.schema import FORMAT, LineFile
from rbc_tools.line_import.control import Control
from rbc_tools.line_import.mains import Main, Section
from rbc_tools.line_import.overlay import Extent, OverlayFile
from rbc_tools.line_import.railway import Railway
from rbc_tools.line_import.stations import Entry, StationEntries
from rbc_tools.tables.findings import Kind, Where

_FROM_TABLES = ("stations", "stretches", "points")


def assemble(railway: Railway, overlay: OverlayFile, overlay_path: Path) -> tuple[Entry, Line]:
    """A route that the line's own checks refuse is left out. Raises InputError for anything else."""
    problems = Problems(overlay_path)
    data = _Assembly(railway, overlay, problems).contents()
    problems.raise_if_any()
    while True:
        try:
            return data, line_from(check_toml(overlay_path, data, LineFile, FORMAT), overlay_path)
        except LineError as error:
            if _leave_out_routes(railway, data, dict(error.problems)):
                continue
            if any(place.startswith(_FROM_TABLES) for place, _ in error.problems):
                raise InputError(
                    f"The tables make no whole line:\n{LineError(railway.tables.folder, error.problems)}"
                ) from None
            raise


def _leave_out_routes(railway: Railway, data: Entry, problems: dict[str, str]) -> bool:
    refused = set()
    for name, station in railway.stations.items():
        for route in station.paths:
            if cause := problems.get(f"stations[{name}].routes[{route.id}]"):
                route.row.reject("sections", f"{route} {cause}")
                refused.add(route.id)
    for entry in data["stations"]:
        entry["routes"] = [route for route in entry["routes"] if route["id"] not in refused]
    return bool(refused)


def _given(**values: object) -> Entry:
    return {key: value for key, value in values.items() if value is not None}


class _Assembly:
    def __init__(self, railway: Railway, overlay: OverlayFile, problems: Problems) -> None:
        self._railway, self._overlay, self._problems = railway, overlay, problems
        self._control = Control(railway, overlay, problems)
        self._side_tracks = {
            track.id: (name, track)
            for name, each in railway.stations.items()
            for track in each.yard.side_tracks
        }

    def contents(self) -> Entry:
        railway, overlay, control = self._railway, self._overlay, self._control
        self._remark()
        return {
            "format": FORMAT,
            "name": overlay.name,
            "rbcs": [
                {**each.model_dump(), "region": f"{each.region >> 3:03}-{each.region & 7}"}
                for each in overlay.rbcs
            ],
            "cbis": [_given(id=each.id, identity=each.identity, rbc=each.rbc) for each in overlay.cbis],
            "borders": list(self._borders()),
            "level_boundaries": [
                {
                    **each.model_dump(exclude={"at", "direction"}, exclude_none=True),
                    "at_m": control.joint_of("level_boundaries", each),
                    "direction": str(each.direction),
                }
                for each in overlay.level_boundaries
            ],
            "neutral_sections": railway.neutral_sections,
            "disaster_areas": list(self._disaster_areas()),
            "shunting_areas": [
                {"id": each.id, "spans": list(self._whole(f"shunting_areas[{each.id}]", each.tracks))}
                for each in overlay.shunting_areas
            ],
            "radio_holes": [
                {"id": each.id, "spans": [self._span("radio_holes", each)]} for each in overlay.radio_holes
            ],
            "balise_groups": [*railway.groups.entries, *self._groups()],
            "unplaced_balises": railway.groups.unplaced({each.id for each in self._overlay.balise_groups}),
            "tracks": list(self._tracks()),
            "stretches": [entry for main in railway.mains for entry in self._stretches(main)],
            "stations": [self._station(each) for each in railway.stations.values()],
        }

    def _remark(self) -> None:
        findings, where = self._railway.tables.findings, Where(self._problems.path.name)
        if self._overlay.proposed:
            text = "is still as rbclab proposed it: its RBCs, CBIs and boundaries are invented"
            findings.add(Kind.ASSUMED, where, f"{text}. Correct them, and remove 'proposed'")
        if free := [area for area in self._railway.areas if area not in self._control.of_area]:
            findings.add(Kind.NOTE, where._replace(sheet="cbis"), f"no CBI has {', '.join(free)}")
        for index, zone in enumerate(self._overlay.siding_zones, 1):
            spans = list(self._whole(f"siding_zones[{index}]", zone.tracks))
            if len({self._side_tracks[span["track"]][0] for span in spans}) > 1:
                self._problems.add(f"siding_zones[{index}]", "its tracks are in different stations")

    def _borders(self) -> Iterator[Entry]:
        for each in self._overlay.borders:
            sides = {key: self._control.rbc_of.get(getattr(each, key)) for key in ("up_side", "down_side")}
            if None in sides.values():
                self._problems.add(
                    f"borders[{each.id}]", "up_side and down_side must each be a CBI with an RBC"
                )
            at_m = self._control.joint_of("borders", each)
            yield {"id": each.id, "track": each.track, "at_m": at_m, **sides, "group": each.group}

    def _span(self, key: str, extent: Extent) -> Entry:
        place = f"{key}[{extent.id}]"
        from_m, to_m = sorted(
            self._control.metres(place, extent.track, each) or 0 for each in (extent.start, extent.to)
        )
        return {"track": extent.track, "from_m": from_m, "to_m": to_m}

    def _whole(self, place: str, tracks: list[str]) -> Iterator[Entry]:
        for id in tracks:
            if self._problems.require_known(place, "side track", id, self._side_tracks):
                yield {"track": id, "from_m": 0, "to_m": self._side_tracks[id][1].length_m}

    def _disaster_areas(self) -> Iterator[Entry]:
        for entry, section in self._railway.disaster_areas:
            yield entry | _given(cbi=self._control.cbi_of(section))
        for each in self._overlay.disaster_areas:
            span, main = self._span("disaster_areas", each), self._railway.main(each.track)
            sections = (one for one in (main.sections if main else ()) if one.to_m > span["from_m"])
            cbi = next(map(self._control.cbi_of, sections), None)
            yield _given(id=each.id, kind=str(each.kind), spans=[span], cbi=cbi)

    def _groups(self) -> Iterator[Entry]:
        for each in self._overlay.balise_groups:
            at_m = self._control.metres(f"balise_groups[{each.id}]", each.track, each.at)
            yield {
                "id": each.id,
                "track": each.track,
                "at_m": at_m,
                "nominal": str(each.nominal),
                "balises": each.balises,
            }

    def _tracks(self) -> Iterator[Entry]:
        numbers, mains = self._overlay.line_numbers, [main.id for main in self._railway.mains]
        for id in numbers:
            self._problems.require_known("line_numbers", "main track", id, mains)
        for id in (id for id in mains if id not in numbers):
            self._problems.add("line_numbers", f"gives no number for the track '{id}'")
        for entry in self._railway.track_entries():
            yield _given(id=entry["id"], line_number=numbers.get(entry["id"])) | entry

    def _stretches(self, main: Main) -> Iterator[Entry]:
        for stretch in main.stretches():
            ends = (main.sections.index(stretch[0][0]) - 1, main.sections.index(stretch[-1][-1]) + 1)
            names = (main.sections[at].area if 0 <= at < len(main.sections) else "end" for at in ends)
            blocks = [self._block(main, block) for block in stretch]
            yield {
                "id": f"{main.id}:{'-'.join(names)}",
                "track": main.id,
                "normal_direction": main.id,
                "blocks": blocks,
            }

    def _block(self, main: Main, circuits: list[Section]) -> Entry:
        """Circuits 209B and 209A make the block section 209."""
        first = circuits[:: main.line][0]
        shared = len(circuits) > 1 and len({each.id.removesuffix("G")[:-1] for each in circuits}) == 1
        return _given(
            id=first.id.removesuffix("G")[:-1] if shared else first.id,
            circuits=[each.id for each in circuits],
            cbi=self._control.cbi_of(first),
            level=self._control.level_of(first),
        )

    def _station(self, station: StationEntries) -> Entry:
        name, entry = station.yard.name, station.entry()
        first = next(
            s for main in self._railway.mains for s in main.sections if s.in_station and s.area == name
        )
        zones: list[Entry] = [
            {"id": f"{name}:zone {zone.number}", "number": zone.number, "tracks": zone.tracks}
            for zone in self._overlay.siding_zones
            if self._side_tracks.get(zone.tracks[0], ("",))[0] == name
        ]
        zone_of = {track: zone["id"] for zone in zones for track in zone["tracks"]}
        for route, path in zip(entry["routes"], station.paths.values(), strict=True):
            route |= _given(
                siding_zone=next((zone_of[s.track] for s in path.spans if s.track in zone_of), None)
            )
        number, control = self._railway.numbers[name], self._control
        own = _given(id=name, **number._asdict(), cbi=control.cbi_of(first), level=control.level_of(first))
        return own | {"siding_zones": zones} | entry
