"""Sites with a chainage break, a neutral section, several siding zones or a lone balise, and their parts."""

from collections.abc import Iterator
from enum import Enum
from functools import partial
from itertools import pairwise

from rbc_core.line import Line, Path, Span
from rbc_core.wire.radio import ToTrain
from rbc_harness.bench.scene import Piece, Scene
from rbc_harness.sites.finder import SPARE_SECTIONS, SiteFinder
from rbc_harness.sites.site import Site
from rbc_harness.verdicts import Inconclusive
from rbc_steps.roles.terms import Place, Point, Terms, numbered

ROOM_AROUND_M = 400
SHORTEST_LONG_CHAIN_M = 100
ROOM_BEFORE_BALISE_M = 100


class Break(Enum):
    LONG_CHAIN = "long chain"
    SHORT_CHAIN = "short chain"
    NEW_SYSTEM = "change of chainage system"


def breaks_on(line: Line, path: Path) -> Iterator[tuple[Break, Piece]]:
    """Only a long chain has a length."""
    for span in path.spans:
        for before, run in pairwise(line.tracks[span.track].chainage):
            if run.start.long_chain:
                kind, to_m = Break.LONG_CHAIN, run.to_m
            elif run.start.system != before.start.system:
                kind, to_m = Break.NEW_SYSTEM, run.from_m + 1
            elif not before.start.long_chain and run.start != before.end:
                kind, to_m = Break.SHORT_CHAIN, run.from_m + 1
            else:
                continue
            for extent in path.overlaps([Span(span.track, run.from_m, to_m)]):
                yield kind, Piece(f"the {kind.value}", *extent)


def _surely_ahead_m(site: Site) -> float:
    """The train may have to run this far to gain full supervision."""
    return site.boundaries_m[site.start_index + SPARE_SECTIONS + 1]


def _open_line(sites: SiteFinder, sections_ahead: int) -> tuple[Site, ...]:
    return (*sites.open_line(sections_ahead), *sites.open_line(sections_ahead, reverse=True))


def _before_break(kind: Break, sites: SiteFinder) -> Iterator[Site]:
    for site in _open_line(sites, 2):
        found = list(breaks_on(sites.line, site.path))
        if [each for each, _ in found] == [kind]:
            piece = found[0][1]
            has_room = _surely_ahead_m(site) <= piece.from_m - ROOM_AROUND_M
            has_room &= piece.to_m + ROOM_AROUND_M <= site.path.length_m
            too_short = kind is Break.LONG_CHAIN and piece.to_m - piece.from_m < SHORTEST_LONG_CHAIN_M
            if has_room and not too_short:
                yield site


def _chainage_break(scene: Scene) -> Piece:
    for _, piece in breaks_on(scene.rig.setup.line, scene.site.path):
        return piece
    raise Inconclusive("the step names a chainage break, but the site has none")


def _neutral_sections_ahead(line: Line, site: Site) -> list[Piece]:
    found = line.neutral_sections_on(site.path)
    pieces = (Piece(f"neutral section {area.id}", from_m, to_m) for from_m, to_m, area in found)
    return [piece for piece in pieces if site.index_at(piece.from_m) > site.start_index + SPARE_SECTIONS]


def _before_neutral_section(sites: SiteFinder, across_joint: bool = False) -> Iterator[Site]:
    """It begins at least two sections ahead, so that an authority can end short of it."""
    for site in _open_line(sites, 3):
        for _, from_m, to_m, _ in _neutral_sections_ahead(sites.line, site)[:1]:
            first, last = site.index_at(from_m), site.index_at(to_m)
            if first == site.start_index + SPARE_SECTIONS + 2 and (last > first) == across_joint:
                yield site


def _past_groups(nominal: bool, sites: SiteFinder) -> Iterator[Site]:
    """Every group that may be the train's LRBG lies the same way."""
    for site in _open_line(sites, 3):
        near = site.path.slice(site.boundaries_m[site.start_index], _surely_ahead_m(site))
        groups = sites.line.groups_on(near)
        ways = {group.nominal is site.direction for _, group in groups}
        if ways == {nominal} and sites.line.groups_on(site.segments[site.start_index].path):
            yield site


def _neutral_section(scene: Scene) -> Piece:
    for piece in _neutral_sections_ahead(scene.rig.setup.line, scene.site):
        return piece
    raise Inconclusive("the step names a neutral section, but the site has none")


def _section_of_neutral_section(at_end: bool, scene: Scene) -> Piece:
    piece = _neutral_section(scene)
    return scene.piece(scene.site.index_at(piece.to_m if at_end else piece.from_m))


def _with_siding_zones(sites: SiteFinder) -> Iterator[Site]:
    for site in sites.before_station(diverging=True):
        routes = [segment for segment in site.segments if segment.is_route]
        station = sites.line.stations[routes[0].station or ""]
        if len(station.siding_zones) > 1 and _uses_one_siding(sites.line, site):
            yield site


def _into_siding(sites: SiteFinder) -> Iterator[Site]:
    return (site for site in sites.before_station(diverging=True) if _uses_one_siding(sites.line, site))


def _in_siding(sites: SiteFinder) -> Iterator[Site]:
    return (site for site in sites.on_platform() if _uses_one_siding(sites.line, site))


def _uses_one_siding(line: Line, site: Site) -> bool:
    """Both routes belong to one zone, and the train comes and goes on the same main track."""
    zones = {segment.siding_zone for segment in site.segments if segment.is_route}
    mains = {span.track for span in site.path.spans if line.tracks[span.track].line_number is not None}
    return len(zones) == len(mains) == 1 and None not in zones


def _towards_border(sites: SiteFinder) -> Iterator[Site]:
    """Open line, with a whole section between the train and the neighbour's area."""
    line = sites.line
    for last in line.segments:
        for beyond in line.successors(last):
            if last.rbc == sites.rbc and beyond.rbc not in (None, sites.rbc):
                run = [last]
                while len(run) < 3 + SPARE_SECTIONS and (before := line.predecessors(run[0])):
                    run.insert(0, before[0])
                site = Site((*run, beyond), 1)
                ours = all(not each.is_route and each.rbc == sites.rbc and each.level == 3 for each in run)
                usable = ours and len(run) == 3 + SPARE_SECTIONS and not line.radio_holes_on(site.path)
                if usable and site.reach_m <= sites.max_authority_m and line.groups_on(run[0].path):
                    yield site


def _before_lone_balise(sites: SiteFinder) -> Iterator[Site]:
    """The train stays within the one section, so it needs no free line ahead."""
    line = sites.line
    for block in line.segments:
        for behind in line.predecessors(block):
            site = Site((behind, block), 1)
            usable = all(
                not each.is_route and each.rbc == sites.rbc and each.level == 3 for each in site.segments
            )
            lone_m = _lone_balise_m(line, site) if usable else None
            if lone_m is not None and line.groups_on(behind.path):
                near = site.path.slice(lone_m - ROOM_BEFORE_BALISE_M, lone_m + ROOM_BEFORE_BALISE_M)
                if len(line.groups_on(near)) == 1 and not line.radio_holes_on(near):
                    yield site


def _lone_balise_m(line: Line, site: Site) -> float | None:
    from_m, to_m = site.boundaries_m[site.start_index : site.start_index + 2]
    for at_m, group in line.groups_on(site.path):
        if group.balises == 1 and from_m + ROOM_BEFORE_BALISE_M <= at_m <= to_m - ROOM_BEFORE_BALISE_M:
            return at_m
    return None


def _lone_balise_passed(nominal: bool, sites: SiteFinder) -> Iterator[Site]:
    for site in _before_lone_balise(sites):
        group = dict(sites.line.groups_on(site.path))[_lone_balise_m(sites.line, site) or 0]
        if (group.nominal is site.direction) == nominal:
            yield site


def _lone_balise(scene: Scene) -> Piece:
    at_m = _lone_balise_m(scene.rig.setup.line, scene.site)
    if at_m is None:
        raise Inconclusive("the step names a lone balise, but the site has none")
    return Piece("the lone balise", at_m, at_m)


LONE_BALISE = Point("the lone balise", Place("the lone balise", _lone_balise), at_end=False)

TERMS = Terms(
    messages={
        ("a ", "co-ordinate system assignment", "坐标系分配消息"): numbered(ToTrain.COORDINATE_ASSIGNMENT)
    },
    sites={
        ("before a long chain", "在长链外方"): partial(_before_break, Break.LONG_CHAIN),
        ("before a short chain", "在短链外方"): partial(_before_break, Break.SHORT_CHAIN),
        ("before a change of chainage system", "在里程标系变换处外方"): partial(
            _before_break, Break.NEW_SYSTEM
        ),
        ("before a neutral section", "在分相区外方"): _before_neutral_section,
        ("before a neutral section that spans two block sections", "在跨两个闭塞分区的分相区外方"): partial(
            _before_neutral_section, across_joint=True
        ),
        ("before a station with routes through a siding", "在可经侧线通过的车站外方"): _into_siding,
        ("on open line that ends at a border", "在通向移交边界的区间"): _towards_border,
        ("in a siding", "在侧线股道上"): _in_siding,
        ("before a station with several siding zones", "在有多个侧线分区的车站外方"): _with_siding_zones,
        ("past a balise group in its nominal direction", "正向越过应答器组后在区间"): partial(
            _past_groups, True
        ),
        ("past a balise group in its reverse direction", "反向越过应答器组后在区间"): partial(
            _past_groups, False
        ),
        ("facing a lone balise in its nominal direction", "正向接近单应答器"): partial(
            _lone_balise_passed, True
        ),
        ("facing a lone balise in its reverse direction", "反向接近单应答器"): partial(
            _lone_balise_passed, False
        ),
    },
    places={
        ("the chainage break", "里程断链处"): _chainage_break,
        ("the neutral section", "分相区"): _neutral_section,
        ("the block section where the neutral section begins", "分相区始端所在闭塞分区"): partial(
            _section_of_neutral_section, False
        ),
        ("the block section where the neutral section ends", "分相区末端所在闭塞分区"): partial(
            _section_of_neutral_section, True
        ),
    },
    points={("the lone balise", "单应答器"): LONE_BALISE},
)
