"""Speed and gradient profiles."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from rbc_core.line.geometry import TOLERANCE_M, Direction, Path, Span
from rbc_core.line.index import SpanIndex
from rbc_core.line.model import Point, Segment, Step, Track


def speed_index(tracks: Mapping[str, Track], points: Iterable[Point], way: Direction) -> SpanIndex[float]:
    """Track speeds, lowered to the turnout speed on the first metres of each branch."""
    profiles: dict[str, Sequence[Step]] = {id: track.speeds[way] for id, track in tracks.items()}
    for point in points:
        length_m = tracks[point.branch].length_m
        from_m = 0 if point.facing is Direction.DOWN else length_m - point.length_m
        turnout = Step(from_m, from_m + point.length_m, point.kmh)
        profiles[point.branch] = _overlaid(profiles[point.branch], turnout, min)
    return profile_index(profiles)


def profile_index(profiles: Mapping[str, Sequence[Step]]) -> SpanIndex[float]:
    return SpanIndex(
        (Span(track, step.from_m, step.to_m), step.value) for track in profiles for step in profiles[track]
    )


def steps_on(index: SpanIndex[float], path: Path) -> list[Step]:
    return [Step(*extent) for extent in index.on(path)]


def with_route_speeds(steps: list[Step], path: Path, route: Segment) -> list[Step]:
    """The profile of `path`, with the route's own speeds wherever the two run together."""
    for own in route.speeds:
        for from_m, to_m in path.overlaps(route.path.slice(own.from_m, own.to_m).spans):
            steps = _overlaid(steps, Step(from_m, to_m, own.value), lambda _, new: new)
    return steps


def _overlaid(steps: Iterable[Step], top: Step, choose: Callable[[float, float], float]) -> list[Step]:
    result: list[Step] = []
    for from_m, to_m, value in steps:
        for piece in (
            Step(from_m, min(to_m, top.from_m), value),
            Step(max(from_m, top.from_m), min(to_m, top.to_m), choose(value, top.value)),
            Step(max(from_m, top.to_m), to_m, value),
        ):
            if piece.to_m - piece.from_m <= TOLERANCE_M:
                continue
            if result and result[-1].value == piece.value:
                result[-1] = result[-1]._replace(to_m=piece.to_m)
            else:
                result.append(piece)
    return result
