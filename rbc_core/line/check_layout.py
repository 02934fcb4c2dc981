"""The last checks of a line file: whether its parts fit together."""

from collections.abc import Iterator

from rbc_core.line.geometry import Direction, Path, Position
from rbc_core.line.line import Line
from rbc_core.line.model import Circuit, LevelBoundary, SignalKind, TrackKind

MAX_EXECUTION_GROUP_DISTANCE_M = 500

Faults = Iterator[tuple[str, str]]


def layout_faults(line: Line) -> Faults:
    """(place, cause) of each."""
    yield from _point_faults(line)
    yield from _signal_faults(line)
    yield from _siding_zone_faults(line)
    yield from _area_faults(line)
    yield from _border_faults(line)
    for boundary in line.level_boundaries.values():
        yield from _level_boundary_faults(line, boundary)
    yield from _unmarked_changes(line)


def _either_side(
    line: Line, position: Position, direction: Direction
) -> tuple[Circuit | None, Circuit | None]:
    """The circuits in rear and ahead."""
    return line.circuit_at(position, direction.opposite), line.circuit_at(position, direction)


def _level(line: Line, circuit: Circuit) -> int:
    return (line.blocks[circuit.block] if circuit.block else line.stations[circuit.station or ""]).level


def _point_faults(line: Line) -> Faults:
    toes = {}
    for point in line.points.values():
        place = f"stations[{point.station}].points[{point.id}]"
        on_branch = Position(
            point.branch, 0 if point.facing is Direction.DOWN else line.tracks[point.branch].length_m
        )
        toes[point.position] = toes[on_branch] = point.id
        rear, ahead = _either_side(line, point.position, point.facing)
        if rear is None or rear.station != point.station:
            yield place, "does not lie in a track circuit of this station"
        elif not rear == ahead == line.circuit_at(on_branch, point.facing):
            yield place, f"circuit '{rear.id}' must cover both legs of the points"
    for group in line.balise_groups.values():
        if group.position in toes:
            yield f"balise_groups[{group.id}]", f"lies exactly on points '{toes[group.position]}'"


def _signal_faults(line: Line) -> Faults:
    for signal in line.signals.values():
        place = f"stations[{signal.station}].signals[{signal.id}]"
        rear, ahead = _either_side(line, signal.position, signal.direction)
        if ahead is None or ahead.station != signal.station:
            if signal.kind is SignalKind.HOME or rear is None or rear.station != signal.station:
                yield place, "does not lead into a track circuit of this station"
        elif rear == ahead:
            yield place, f"stands inside circuit '{ahead.id}', not at a joint"
        elif signal.kind is SignalKind.HOME and rear and rear.station == signal.station:
            yield place, f"a home signal stands at the station limit, but circuit '{rear.id}' lies outside it"


def _siding_zone_faults(line: Line) -> Faults:
    zone_of = {span.track: zone for zone in line.siding_zones.values() for span in zone.spans}
    for track, zone in zone_of.items():
        circuit = line.circuit_at(Position(track, 0), Direction.DOWN)
        if line.tracks[track].kind is TrackKind.MAIN or circuit is None or circuit.station != zone.station:
            place = f"stations[{zone.station}].siding_zones[{zone.id}]"
            yield place, f"track '{track}' is not a siding or connection of this station"


def _area_faults(line: Line) -> Faults:
    for area in line.disaster_areas.values():
        rbc = line.cbis[area.cbi].rbc if area.cbi else None
        for span in area.spans:
            path = Path([span])
            for there in (line.rbc_at(path.start), line.rbc_at(path.end, Direction.UP)):
                if there not in (rbc, None):
                    yield (
                        f"disaster_areas[{area.id}]",
                        f"lies in the area of '{there}', so needs a CBI of that RBC",
                    )
    if not line.default_rbc.regions:
        yield f"rbcs[{line.default_rbc.id}]", "is the device under test, but has no balise group in its area"


def _border_faults(line: Line) -> Faults:
    for border in line.borders.values():
        place = f"borders[{border.id}]"
        sides = [side.rbc if side else None for side in _either_side(line, border.position, Direction.DOWN)]
        if border.up_side == border.down_side:
            yield place, "needs a different RBC on each side"
        elif sides != [border.up_side, border.down_side]:
            up_side, down_side = (f"'{side}'" if side else "no RBC" for side in sides)
            yield place, f"the CBIs here belong to {up_side} on the up side and {down_side} on the down side"
        if not _is_near(line, border.group, border.position):
            yield place, _too_far(border.group)


def _level_boundary_faults(line: Line, boundary: LevelBoundary) -> Faults:
    place = f"level_boundaries[{boundary.id}]"
    sides = _either_side(line, boundary.position, boundary.direction)
    if [side and _level(line, side) for side in sides] != [2, 3]:
        yield (
            place,
            f"running {boundary.direction}, a level 2 section must end here and a level 3 section begin",
        )
        return
    if not boundary.rbc or any(side and side.rbc != boundary.rbc for side in sides):
        yield place, "the sections on both sides must have CBIs of one RBC"
        return
    for key, group in (
        ("entry_execution", boundary.entry_execution),
        ("exit_execution", boundary.exit_execution),
    ):
        if not _is_near(line, group, boundary.position):
            yield f"{place}.{key}", _too_far(group)
    for key, id, level, way in (
        ("entry_call", boundary.entry_call, 2, boundary.direction),
        ("entry_announcement", boundary.entry_announcement, 2, boundary.direction),
        ("exit_announcement", boundary.exit_announcement, 3, boundary.direction.opposite),
    ):
        if id is None:
            continue
        position = line.balise_groups[id].position
        circuit = line.circuit_at(position, way)
        passed = (
            position.track == boundary.position.track and (boundary.position.at_m - position.at_m) * way <= 0
        )
        if passed or circuit is None or _level(line, circuit) != level:
            yield f"{place}.{key}", f"group '{id}' must lie before the boundary, on its level {level} side"
        elif not line.balise_groups[id].lies_in(boundary.rbc):
            yield f"{place}.{key}", f"group '{id}' must lie in the area of '{boundary.rbc}'"


def _unmarked_changes(line: Line) -> Faults:
    borders = {border.position for border in line.borders.values()}
    boundaries = {boundary.position for boundary in line.level_boundaries.values()}
    for circuit in line.circuits.values():
        for span in circuit.spans:
            joint = Position(span.track, span.to_m)
            beyond = line.circuit_at(joint, Direction.DOWN)
            if beyond is None:
                continue
            place = f"tracks[{span.track}]"
            where = f"at {span.to_m} m, between circuits '{circuit.id}' and '{beyond.id}'"
            if circuit.rbc and beyond.rbc and circuit.rbc != beyond.rbc and joint not in borders:
                yield place, f"the RBC changes {where}, but no border is there"
            if (
                (circuit.rbc or beyond.rbc)
                and joint not in boundaries
                and _level(line, circuit) != _level(line, beyond)
            ):
                yield place, f"the level changes {where}, but no level boundary is there"


def _is_near(line: Line, group: str, position: Position) -> bool:
    found = line.balise_groups[group].position
    return found.track == position.track and abs(found.at_m - position.at_m) <= MAX_EXECUTION_GROUP_DISTANCE_M


def _too_far(group: str) -> str:
    return f"group '{group}' must lie on the same track, within {MAX_EXECUTION_GROUP_DISTANCE_M} m"
