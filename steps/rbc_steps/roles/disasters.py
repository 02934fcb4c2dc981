"""Sites at disaster areas, by kind and by where they lie."""

from collections.abc import Callable, Iterator
from functools import partial

from rbc_core.line import DisasterArea, DisasterKind, Segment
from rbc_harness.bench.scene import ON_BOUNDARY_M, Piece, Scene
from rbc_harness.sites.finder import SPARE_SECTIONS, SiteFinder
from rbc_harness.sites.site import Site
from rbc_steps.roles.common import DISASTER_AREA
from rbc_steps.roles.terms import Terms

Suits = Callable[[DisasterArea, Segment], bool]
"""Given the section in which the area begins."""
AT_THE_EDGE = 1
WELL_BEFORE = 1 + SPARE_SECTIONS
"""How many sections ahead of the train's the area begins."""
SECTIONS_BEYOND = 1 + SPARE_SECTIONS
ROOM_BEFORE_AREA_M = 300


def _before_area(suits: Suits, lead: int, sites: SiteFinder) -> Iterator[Site]:
    for site in (*sites.open_line(2), *sites.before_station()):
        for from_m, _, area in sites.line.disaster_areas_on(site.path)[:1]:
            index = site.index_at(from_m + ON_BOUNDARY_M)
            start = index - lead
            if (
                start >= 1
                and index + 1 < len(site.segments)
                and suits(area, site.segments[index])
                and not site.segments[start].is_route
                and sites.line.groups_on(site.segments[start - 1].path)
            ):
                yield Site(site.segments, start)


def _around_area(sites: SiteFinder) -> Iterator[Site]:
    for site in (*sites.open_line(3), *sites.open_line(4)):
        for from_m, to_m, _ in sites.line.disaster_areas_on(site.path)[:1]:
            first, last = site.index_at(from_m + ON_BOUNDARY_M), site.index_at(to_m - ON_BOUNDARY_M)
            if first == site.start_index + WELL_BEFORE and last + SECTIONS_BEYOND < len(site.segments):
                yield site


def _from_first_section(steps_on: int, scene: Scene) -> Piece:
    return scene.piece(scene.site.index_at(DISASTER_AREA.find(scene).from_m + ON_BOUNDARY_M) + steps_on)


def _section_beyond(scene: Scene) -> Piece:
    return scene.piece(scene.site.index_at(DISASTER_AREA.find(scene).to_m - ON_BOUNDARY_M) + 1)


_AREAS: dict[tuple[str, str], Suits] = {
    ("a disaster area on open line", "区间灾害区"): lambda area, section: not section.is_route,
    ("a disaster area in a station", "站内灾害区"): lambda area, section: section.is_route,
    ("a disaster area that begins within a section", "起点位于区段中部的灾害区"): lambda area, section: (
        min(section.path.overlaps(area.spans))[0] >= ROOM_BEFORE_AREA_M
    ),
    ("an intrusion area", "异物侵限灾害区"): lambda area, section: area.kind is DisasterKind.INTRUSION,
    ("an earthquake area", "地震灾害区"): lambda area, section: area.kind is DisasterKind.EARTHQUAKE,
}

TERMS = Terms(
    sites={
        (f"{near} {en}", f"在{zh}{near_zh}"): partial(_before_area, suits, lead)
        for (en, zh), suits in _AREAS.items()
        for near, near_zh, lead in (
            ("before", "外方", WELL_BEFORE),
            ("at the edge of", "边界处", AT_THE_EDGE),
        )
    }
    | {("before a disaster area with open line beyond it", "在后方仍为区间的灾害区外方"): _around_area},
    places={
        ("the first section of the disaster area", "灾害区的首个区段"): partial(_from_first_section, 0),
        ("the section before the disaster area", "灾害区前方区段"): partial(_from_first_section, -1),
        ("the section beyond the disaster area", "灾害区后方区段"): _section_beyond,
    },
)
