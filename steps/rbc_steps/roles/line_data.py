"""A site for each part of the line, so that a sweep leaves none out or says why it does."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

from rbc_core.line import Direction, Line, Segment, SegmentKind
from rbc_harness.bench.scene import Piece, Scene
from rbc_harness.sites.finder import SPARE_SECTIONS, SiteFinder
from rbc_harness.sites.site import Site, Subject, station_near
from rbc_harness.verdicts import Inconclusive
from rbc_steps.roles.accepting import approaches
from rbc_steps.roles.handing_over import ways_out
from rbc_steps.roles.terms import Terms

MOST_SECTIONS_BEFORE = 8


def _is_ours(sites: SiteFinder, segment: Segment) -> bool:
    return segment.rbc == sites.rbc and segment.level == 3


def _runs_up_to(
    sites: SiteFinder, run: tuple[Segment, ...], blocks: int, count: int
) -> Iterator[tuple[Segment, ...]]:
    """Longer runs that open with so many block sections of their own, the straightest first."""
    if (
        len(run) >= count + blocks
        and not any(each.is_route for each in run[:blocks])
        and _has_group(sites, run)
    ):
        yield run
    elif len(run) < count + MOST_SECTIONS_BEFORE and _is_ours(sites, run[0]):
        for earlier in sorted(sites.line.predecessors(run[0]), key=lambda each: each.diverging):
            yield from _runs_up_to(sites, (earlier, *run), blocks, count)


def _has_group(sites: SiteFinder, run: tuple[Segment, ...]) -> bool:
    """Behind where the train will stand."""
    behind = run[0].path + run[1].path.slice(0, run[1].length_m / 2)
    return bool(sites.line.groups_on(behind))


def _with_end(sites: SiteFinder, run: tuple[Segment, ...]) -> tuple[Segment, ...]:
    """A route out of a station is only set into a free block section, so the way ends after that."""
    onward = sites.line.successors(run[-1])
    return (*run, onward[0]) if run[-1].is_route and onward and not onward[0].is_route else run


def _site(sites: SiteFinder, subject: Subject, parts: tuple[Segment, ...]) -> Site:
    def unfit(why: str) -> Site:
        return Site(parts, 0, replace(subject, unfit=why))

    for part in parts:
        if part.rbc != sites.rbc:
            return unfit(f"it lies in the area of {part.rbc or 'no RBC'}")
        if part.level != 3:
            return unfit("it lies in CTCS-2")
    way = _with_end(sites, parts)
    runs = (run for blocks in (2 + SPARE_SECTIONS, 2) for run in _runs_up_to(sites, way, blocks, len(way)))
    found = [Site(run, 1) for run in runs]
    if not found:
        earlier = sites.line.predecessors(parts[0])
        return unfit(
            "no train can be brought before it: "
            + (
                "the RBC has too little open line there"
                if earlier
                else "no route or block section leads to it"
            )
        )
    for site in found:
        if site.reach_m <= sites.max_authority_m and not sites.line.radio_holes_on(
            site.path.slice(0, site.boundaries_m[3])
        ):
            first = site.segments.index(parts[0])
            return replace(site, subject=replace(subject, indices=range(first, first + len(parts))))
    return unfit("a train before it would stand in a radio hole, or further off than the longest authority")


def _sections(wanted: Callable[[Segment], bool], sites: SiteFinder) -> Iterator[Site]:
    for segment in filter(wanted, sites.line.segments):
        kind = "block section" if segment.kind is SegmentKind.BLOCK else "route"
        yield _site(
            sites, Subject(kind, segment.id, segment.direction, station_near(sites.line, segment)), (segment,)
        )


def _neutral_sections(sites: SiteFinder) -> Iterator[Site]:
    line = sites.line
    for area in line.neutral_sections.values():
        for way in Direction:
            over = [
                each for each in line.segments if each.direction is way and each.path.overlaps(area.spans)
            ]
            for run in _chains(line, over):
                yield _site(sites, Subject("neutral section", area.id, way, station_near(line, run[0])), run)


def _chains(line: Line, segments: list[Segment]) -> Iterator[tuple[Segment, ...]]:
    """From each that follows none of the others, for as long as one of them follows."""
    for first in (each for each in segments if not set(line.predecessors(each)) & set(segments)):
        run = [first]
        while onward := [each for each in line.successors(run[-1]) if each in segments]:
            run.append(min(onward, key=lambda each: each.diverging))
        yield tuple(run)


def _borders(
    find: Callable[[SiteFinder, bool], Iterable[Site]], leaving: bool, sites: SiteFinder
) -> Iterator[Site]:
    line = sites.line
    found = sorted(
        (*find(sites, False), *find(sites, True)), key=lambda site: sum(s.diverging for s in site.segments)
    )
    for border in line.borders.values():
        for way in Direction:
            if (border.rbc_before(way) if leaving else border.rbc_beyond(way)) != sites.rbc:
                continue
            beyond = line.segments_at(border.position, way)[:1]
            subject = Subject("border", border.id, way, station_near(line, beyond[0]) if beyond else "")
            crossing = (site for site in found if beyond and beyond[0] in site.segments[1:])
            if site := next(crossing, None):
                yield replace(site, subject=subject)
            else:
                yield Site(
                    line.segments[:1], 0, replace(subject, unfit="there is too little open line around it")
                )


def part_under_test(scene: Scene) -> Piece:
    subject, ends_m = scene.site.subject, scene.site.boundaries_m
    if not subject or not subject.indices:
        raise Inconclusive("the step names the part under test, but the site was not chosen for one")
    first, last = subject.indices[0], subject.indices[-1]
    segment = scene.site.segments[first] if first == last else None
    return Piece(f"{subject.kind} {subject.id}", ends_m[first], ends_m[last + 1], segment)


TERMS = Terms(
    sites={
        ("over each block section and route", "覆盖各闭塞分区和进路"): partial(_sections, lambda each: True),
        ("over each route", "覆盖各进路"): partial(_sections, lambda each: each.is_route),
        ("over each section of a main track", "覆盖正线各区段"): partial(
            _sections, lambda each: not each.diverging
        ),
        ("over each neutral section", "覆盖各分相区"): _neutral_sections,
        ("towards each border", "驶向各移交边界"): partial(_borders, ways_out, True),
        ("approaching the RBC's area over each border", "经各移交边界接近RBC管辖范围"): partial(
            _borders, approaches, False
        ),
    },
    places={("the part under test", "被测区段"): part_under_test},
)
