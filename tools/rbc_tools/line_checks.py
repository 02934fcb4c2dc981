"""Checks of a line that loads: what is allowed in a line file, but is likely to be a mistake."""

from collections.abc import Iterator
from typing import NamedTuple

from rbc_core.line import Direction, Line, Path, Position, Span
from rbc_tools.tables.findings import Kind

AT_BORDER_M = 30
"""A group this near counts as standing at the border, as a joint itself has no room for one."""
ANNOUNCEMENT_S = 20


class Doubt(NamedTuple):
    kind: Kind
    key: str
    id: str
    text: str


def check_line(line: Line) -> Iterator[Doubt]:
    yield from _route_speeds(line)
    yield from _borders(line)
    yield from _announcements(line)


def _route_speeds(line: Line) -> Iterator[Doubt]:
    """Against the main tracks and the turnouts."""
    for route in line.routes.values():
        limits = [
            (from_m, to_m, step.value, "the track's")
            for span in route.path.spans
            for step in line.tracks[span.track].speeds[route.direction]
            for from_m, to_m in route.path.overlaps([Span(span.track, step.from_m, step.to_m)])
        ]
        for id, lie in route.points.items():
            point = line.points[id]
            toe_m = route.path.offset_of(point.position)
            if lie is point.to_branch and toe_m is not None:
                from_m = toe_m + 2 if point.facing is route.direction else toe_m - 3
                limits.append((from_m, from_m + 1, point.kmh, f"the turnout speed of points {id},"))
        above = [
            (max(from_m, step.from_m), min(to_m, step.to_m), step.value, kmh, what)
            for step in route.speeds
            for from_m, to_m, kmh, what in limits
            if step.value > kmh and min(to_m, step.to_m) > max(from_m, step.from_m)
        ]
        for from_m, _, own, kmh, what in sorted(above, key=lambda each: each[0] - each[1])[:1]:
            place = line.describe(route.path.position_at(from_m))
            text = f"route {route.id} allows {own:g} km/h from {place}, above {what} {kmh:g}"
            yield Doubt(Kind.INCONSISTENT, "routes", route.id, text)


def _borders(line: Line) -> Iterator[Doubt]:
    users: dict[str, str] = {}
    for border in line.borders.values():
        group = line.balise_groups[border.group]
        circuits = [line.circuit_at(border.position, way) for way in Direction]
        if not any(each and each.block for each in circuits):
            yield Doubt(
                Kind.INCONSISTENT, "borders", border.id, "6.6.44: it is no boundary of a block section"
            )
        if (apart_m := abs(group.position.at_m - border.position.at_m)) > AT_BORDER_M:
            text = (
                f"6.6.44: Type B needs an execution group at the border, and {group.id} is {apart_m:g} m away"
            )
            yield Doubt(Kind.INCONSISTENT, "borders", border.id, text)
        if (other := users.setdefault(group.id, border.id)) != border.id:
            text = f"6.6.43: group {group.id} also marks the border {other}, which is at another place"
            yield Doubt(Kind.INCONSISTENT, "borders", border.id, text)
        for near in line.borders.values():
            facing = (near.up_side, near.down_side) == (border.down_side, border.up_side)
            same_stretch = _stretch(line, near.position) == _stretch(line, border.position) is not None
            if facing and same_stretch and near.position.at_m > border.position.at_m:
                text = f"6.6.43: these RBCs meet again at {near.id}; both directions need the same group"
                yield Doubt(Kind.INCONSISTENT, "borders", border.id, text)


def _stretch(line: Line, position: Position) -> str | None:
    return next((each.stretch for each in line.segments_at(position, Direction.DOWN)), None)


def _announcements(line: Line) -> Iterator[Doubt]:
    for boundary in line.level_boundaries.values():
        at, announced = boundary.position, line.balise_groups[boundary.entry_announcement].position
        if announced.track != at.track:
            continue
        path = Path([Span(at.track, announced.at_m, at.at_m)])
        seconds = sum((step.to_m - step.from_m) / step.value * 3.6 for step in line.speeds_on(path))
        if seconds <= ANNOUNCEMENT_S:
            text = f"it is announced {seconds:.0f} s ahead at line speed; over {ANNOUNCEMENT_S} s is usual"
            yield Doubt(Kind.NOTE, "level_boundaries", boundary.id, text)


def counts_of(line: Line) -> dict[str, int]:
    """`balises` includes the unplaced ones, so that it can be held against the table."""
    unplaced = len(line.unplaced_balises)
    kinds = ("balise_groups", "routes", "stations", "blocks", "circuits", "signals", "points")
    return {
        "balises": sum(each.balises for each in line.balise_groups.values()) + unplaced,
        "unplaced_balises": unplaced,
        **{
            kind: len(getattr(line, kind))
            for kind in (*kinds, "neutral_sections", "disaster_areas", "borders")
        },
    }
