"""From checked entries to tracks, points, circuits and block sections."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from types import MappingProxyType

from rbc_core.line import schema
from rbc_core.line.chainage import ChainageRun, repeated_readings
from rbc_core.line.geometry import Direction, Path, Span
from rbc_core.line.model import Block, Circuit, Point, Segment, SegmentKind, Step, Track
from rbc_core.line.network import Network
from rbc_core.line.problems import Problems

RbcOfCbi = Mapping[str | None, str | None]


def build_track(entry: schema.TrackEntry, problems: Problems) -> Track:
    ends = [mark.at_m for mark in entry.chainage[1:]] + [entry.length_m]
    runs = tuple(
        ChainageRun(mark.at_m, end, mark.reads, mark.falling)
        for mark, end in zip(entry.chainage, ends, strict=False)
    )
    place = f"tracks[{entry.id}].chainage"
    for reading in repeated_readings(runs):
        problems.add(place, f"{reading} names two places; mark the repeated part as a long chain, with L")
    if any(run.end.metres < 0 for run in runs):
        problems.add(place, "falls below K0+000")
    speeds, gradients = {}, {}
    for way in Direction:
        speed_rows = [row for row in entry.speeds if row.direction in (None, way)]
        speeds[way] = tuple(sorted(Step(row.from_m, row.to_m, row.kmh) for row in speed_rows))
        gradient_rows = [row for row in entry.gradients if row.direction in (None, way)]
        gradients[way] = tuple(sorted(_gradient(row, way) for row in gradient_rows))
    return Track(
        entry.id,
        entry.name or entry.id,
        entry.kind,
        entry.length_m,
        entry.line_number,
        runs,
        MappingProxyType(speeds),
        MappingProxyType(gradients),
    )


def _gradient(row: schema.GradientEntry, way: Direction) -> Step:
    permille = row.permille if row.direction else row.permille * way
    return Step(row.from_m, row.to_m, int(permille) if permille.is_integer() else permille)


def build_points(file: schema.LineFile) -> Iterator[Point]:
    for station in file.stations:
        for one in station.points:
            yield Point(
                id=one.id,
                station=station.id,
                cbi=station.cbi,
                position=one.position,
                facing=one.facing,
                branch=one.branch,
                kmh=one.kmh,
                length_m=one.length_m,
                to_branch=one.to_branch,
            )


def check_network(network: Network, tracks: Mapping[str, Track], problems: Problems) -> None:
    if circle := network.circle():
        problems.add("points", f"a train could run in a circle over {', '.join(circle[:6])}; check 'facing'")
    origins = network.chainage_origins()
    for id in tracks:
        if id not in origins:
            problems.add(f"tracks[{id}]", "has no chainage, and is not the branch of a track that has")


def build_circuits(file: schema.LineFile, rbc_of: RbcOfCbi) -> Iterator[Circuit]:
    spans = defaultdict(list)
    for track in file.tracks:
        for row in track.circuits:
            spans[row.id].append(Span(track.id, row.from_m, row.to_m))
    blocks = {id: block for stretch in file.stretches for block in stretch.blocks for id in block.circuits}
    stations = {id: station for station in file.stations for id in station.circuits}
    for id, found in spans.items():
        block, station = blocks.get(id), stations.get(id)
        cbi = (block or stations[id]).cbi
        yield Circuit(
            id, tuple(found), block.id if block else None, station.id if station else None, cbi, rbc_of[cbi]
        )


def check_circuits(
    circuits: Mapping[str, Circuit], points: Mapping[str, Point], network: Network, problems: Problems
) -> None:
    """An id on several spans must be one piece of track over points, not a name used twice."""
    leaves = {network.branch_end(point): point.position for point in points.values()}
    for circuit in circuits.values():
        place, spans = f"tracks[{circuit.spans[-1].track}].circuits[{circuit.id}]", circuit.spans
        if len(spans) > schema.MAX_LIST:
            problems.add(place, f"is given more than {schema.MAX_LIST} times")
        elif len(spans) > 1:
            by_track = {span.track: span for span in spans}
            joins = [
                (span.track, host.track)
                for span in spans
                for end in (Path([span]).start, Path([span]).end)
                if (host := leaves.get(end))
                and host.track in by_track
                and by_track[host.track].contains(host)
            ]
            if len(_joined_to(spans[0].track, joins)) < len(spans):
                problems.add(place, "is given more than once, in places that no points join")


def _joined_to(track: str, joins: list[tuple[str, str]]) -> set[str]:
    reached = {track}
    while more := {end for join in joins if reached.intersection(join) for end in join} - reached:
        reached |= more
    return reached


def build_blocks(
    stretch: schema.StretchEntry, circuits: Mapping[str, Circuit], rbc_of: RbcOfCbi, problems: Problems
) -> Iterator[Block]:
    rows = [(block, circuits[id]) for block in stretch.blocks for id in block.circuits]
    for block, circuit in rows:
        if [span.track for span in circuit.spans] != [stretch.track]:
            cause = f"circuit '{circuit.id}' must lie on track '{stretch.track}' alone"
            problems.add(f"stretches[{stretch.id}].blocks[{block.id}]", cause)
    for (_, before), (block, circuit) in pairwise(rows):
        if before.spans[0].to_m != circuit.spans[0].from_m:
            cause = (
                f"circuit '{circuit.id}' does not begin where '{before.id}' ends; list them in rising metres"
            )
            problems.add(f"stretches[{stretch.id}].blocks[{block.id}]", cause)
    for block in stretch.blocks:
        first, last = circuits[block.circuits[0]].spans[0], circuits[block.circuits[-1]].spans[0]
        span = Span(stretch.track, first.from_m, last.to_m)
        yield Block(
            block.id, stretch.id, span, tuple(block.circuits), block.cbi, rbc_of[block.cbi], block.level
        )


def block_segment(block: Block, direction: Direction) -> Segment:
    return Segment(
        id=block.id,
        direction=direction,
        kind=SegmentKind.BLOCK,
        path=Path([block.span if direction is Direction.DOWN else block.span.reversed()]),
        circuits=block.circuits[::direction],
        cbi=block.cbi,
        rbc=block.rbc,
        level=block.level,
        stretch=block.stretch,
    )
