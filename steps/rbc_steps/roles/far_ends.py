"""Sites on which a border or a level boundary lies almost as far ahead as the longest authority reaches."""

from collections.abc import Iterable, Iterator

from rbc_harness.sites.finder import SiteFinder
from rbc_harness.sites.site import Site
from rbc_steps.roles.handing_over import OPENING_BLOCKS, SECTIONS_BEYOND, ways_out
from rbc_steps.roles.levels import SECTIONS_BEYOND_EXIT, exits
from rbc_steps.roles.terms import Terms

NEAR_ENOUGH = 0.75
"""Of the longest authority."""


def _from_afar(sites: SiteFinder, site: Site, beyond: int) -> Iterator[Site]:
    """Back along the main line, while an authority can still take in the first of the sections beyond."""
    run, furthest = site.segments, None
    while (longer := Site(run, 1)).boundaries_m[-beyond] - longer.boundaries_m[2] < sites.max_authority_m:
        opening = run[:OPENING_BLOCKS]
        sheltered = not any(each.is_route or sites.line.radio_holes_on(each.path) for each in opening)
        if sheltered and sites.line.groups_on(run[0].path):
            furthest = longer
        earlier = [
            each
            for each in sites.line.predecessors(run[0])
            if not each.diverging and (each.rbc, each.level) == (sites.rbc, 3)
        ]
        if not earlier:
            break
        run = (earlier[0], *run)
    if furthest and furthest.reach_m > NEAR_ENOUGH * sites.max_authority_m:
        yield furthest


def _furthest(sites: SiteFinder, near: Iterable[Site], beyond: int) -> Iterator[Site]:
    found = [far for site in near for far in _from_afar(sites, site, beyond)]
    return iter(sorted(found, key=lambda each: each.boundaries_m[2] - each.boundaries_m[-1 - beyond])[:1])


def _from_border(sites: SiteFinder) -> Iterator[Site]:
    return _furthest(sites, ways_out(sites), SECTIONS_BEYOND)


def _from_exit(sites: SiteFinder) -> Iterator[Site]:
    return _furthest(sites, exits(2, False, sites), SECTIONS_BEYOND_EXIT)


TERMS = Terms(
    sites={
        ("an authority's length from a border", "距移交边界约一个最大行车许可长度"): _from_border,
        ("an authority's length from CTCS-2", "距CTCS-2级区域约一个最大行车许可长度"): _from_exit,
    },
)
