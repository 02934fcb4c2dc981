"""From the checked entries of a file to a Line."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import TypeVar

from rbc_core.line import build_tracks, schema
from rbc_core.line.build_routes import RouteBuilder
from rbc_core.line.check_entries import HasId
from rbc_core.line.geometry import Direction, Span
from rbc_core.line.line import Line, index_by_spans
from rbc_core.line.model import (
    Area,
    BaliseGroup,
    Border,
    Cbi,
    DisasterArea,
    LevelBoundary,
    Rbc,
    SidingZone,
    Signal,
    Station,
    Stretch,
)
from rbc_core.line.network import Network
from rbc_core.line.problems import Problems

_Item = TypeVar("_Item", bound=HasId)


def build_line(file: schema.LineFile, problems: Problems) -> Line:
    return _with_control(_railway(file, problems), file)


def _railway(file: schema.LineFile, problems: Problems) -> Line:
    """All but what is worked out from the areas of the RBCs."""
    rbc_of: build_tracks.RbcOfCbi = {None: None, **{cbi.id: cbi.rbc for cbi in file.cbis}}
    tracks = _by_id(build_tracks.build_track(entry, problems) for entry in file.tracks)
    points = _by_id(build_tracks.build_points(file))
    circuits = _by_id(build_tracks.build_circuits(file, rbc_of))
    blocks = _by_id(
        block
        for one in file.stretches
        for block in build_tracks.build_blocks(one, circuits, rbc_of, problems)
    )
    network = Network(tracks, points)
    build_tracks.check_network(network, tracks, problems)
    build_tracks.check_circuits(circuits, points, network, problems)
    problems.raise_if_any()

    signals = _by_id(
        Signal(one.id, one.kind, one.position, one.direction, station.id, station.cbi)
        for station in file.stations
        for one in station.signals
    )
    builder = RouteBuilder(network, tracks, signals, index_by_spans(circuits), problems)
    routes = _by_id(route for one in file.stations for route in builder.routes_of(one, rbc_of[one.cbi]))
    block_segments = [
        build_tracks.block_segment(block, way) for block in blocks.values() for way in Direction
    ]
    return Line(
        name=file.name,
        tracks=tracks,
        circuits=circuits,
        blocks=blocks,
        stretches=_by_id(Stretch(s.id, s.track, s.normal_direction, _ids(s.blocks)) for s in file.stretches),
        signals=signals,
        points=points,
        routes=routes,
        stations=_by_id(_station(entry, rbc_of[entry.cbi]) for entry in file.stations),
        neutral_sections=_by_id(Area(area.id, _spans(area)) for area in file.neutral_sections),
        disaster_areas=_by_id(DisasterArea(a.id, _spans(a), a.kind, a.cbi) for a in file.disaster_areas),
        shunting_areas=_by_id(Area(area.id, _spans(area)) for area in file.shunting_areas),
        radio_holes=_by_id(Area(area.id, _spans(area)) for area in file.radio_holes),
        siding_zones=_by_id(
            SidingZone(
                zone.id, one.id, zone.number, tuple(Span(t, 0, tracks[t].length_m) for t in zone.tracks)
            )
            for one in file.stations
            for zone in one.siding_zones
        ),
        borders=_by_id(Border(b.id, b.position, b.up_side, b.down_side, b.group) for b in file.borders),
        segments=(*block_segments, *routes.values()),
        balise_groups={},
        unplaced_balises=file.unplaced_balises,
        cbis={},
        rbcs={},
        level_boundaries={},
    )


def _station(entry: schema.StationEntry, rbc: str | None) -> Station:
    return Station(
        id=entry.id,
        name=entry.name or entry.id,
        nid_c=entry.region,
        number=entry.number,
        cbi=entry.cbi,
        rbc=rbc,
        level=entry.level,
        circuits=tuple(entry.circuits),
        signals=_ids(entry.signals),
        points=_ids(entry.points),
        routes=_ids(entry.routes),
        siding_zones=_ids(entry.siding_zones),
    )


def _with_control(line: Line, file: schema.LineFile) -> Line:
    groups = _by_id(_groups(line, file))
    regions = defaultdict(set)
    for group in groups.values():
        regions[group.rbc].add(group.nid_c)
        regions[group.shared_with].add(group.nid_c)
    cbis_of = _ids_by(file.cbis, lambda cbi: cbi.rbc)
    return replace(
        line,
        balise_groups=groups,
        cbis=_by_id(_cbis(line, file)),
        rbcs=_by_id(
            Rbc(one.id, one.region, one.number, one.phone, frozenset(regions[one.id]), cbis_of[one.id])
            for one in file.rbcs
        ),
        level_boundaries=_by_id(
            LevelBoundary(
                id=one.id,
                position=one.position,
                direction=one.direction,
                rbc=line.rbc_at(one.position, one.direction) or "",
                entry_call=one.entry_call,
                entry_announcement=one.entry_announcement,
                entry_execution=one.entry_execution,
                exit_announcement=one.exit_announcement,
                exit_execution=one.exit_execution,
            )
            for one in file.level_boundaries
        ),
    )


def _groups(line: Line, file: schema.LineFile) -> Iterator[BaliseGroup]:
    borders = {border.group: border for border in file.borders}
    for one in file.balise_groups:
        rbc = line.rbc_at(one.position) or line.rbc_at(one.position, Direction.UP)
        other = None
        if border := borders.get(one.id):
            other = border.up_side if rbc == border.down_side else border.down_side
        nid_c, nid_bg = schema.group_numbers(one.id)
        yield BaliseGroup(one.id, nid_c, nid_bg, one.position, one.nominal, one.balises, rbc, other)


def _cbis(line: Line, file: schema.LineFile) -> Iterator[Cbi]:
    stations = _ids_by(line.stations.values(), lambda station: station.cbi)
    blocks = _ids_by(line.blocks.values(), lambda block: block.cbi)
    disaster_areas = _ids_by(line.disaster_areas.values(), lambda area: area.cbi)
    for entry in file.cbis:
        own = [line.stations[id] for id in stations[entry.id]]
        yield Cbi(
            id=entry.id,
            identity=entry.identity,
            rbc=entry.rbc,
            stations=stations[entry.id],
            circuits=tuple(id for station in own for id in station.circuits),
            blocks=blocks[entry.id],
            stretches=tuple(dict.fromkeys(line.blocks[id].stretch for id in blocks[entry.id])),
            routes=tuple(id for station in own for id in station.routes),
            points=tuple(id for station in own for id in station.points),
            signals=tuple(id for station in own for id in station.signals),
            disaster_areas=disaster_areas[entry.id],
        )


def _by_id(items: Iterable[_Item]) -> Mapping[str, _Item]:
    return MappingProxyType({item.id: item for item in items})


def _ids(items: Iterable[HasId]) -> tuple[str, ...]:
    return tuple(item.id for item in items)


def _ids_by(
    items: Iterable[_Item], key: Callable[[_Item], str | None]
) -> Mapping[str | None, tuple[str, ...]]:
    found = defaultdict(list)
    for item in items:
        found[key(item)].append(item)
    return defaultdict(tuple, {owner: _ids(own) for owner, own in found.items()})


def _spans(area: schema.AreaEntry) -> tuple[Span, ...]:
    return tuple(entry.span for entry in area.spans)
