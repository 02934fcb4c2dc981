"""The parts of a site with a radio hole."""

from collections.abc import Iterator
from functools import partial

from rbc_harness.bench.scene import Piece, Scene
from rbc_harness.sites.finder import SiteFinder
from rbc_harness.sites.site import Site
from rbc_harness.verdicts import Inconclusive
from rbc_steps.roles.levels import blocks_in_a_row, runs_normally
from rbc_steps.roles.terms import Place, Terms

SECTIONS = 5
"""One behind the train, its own, that of the hole, and two beyond."""
HOLE_INDEX = 2
ROOM_BEFORE_HOLE_M = 350
"""For a train that must creep wholly into the section before it gets full supervision."""


def _before_hole(sites: SiteFinder) -> Iterator[Site]:
    line = sites.line
    for first in line.segments if line.radio_holes else ():
        run = blocks_in_a_row(line.successors, first, SECTIONS, sites.rbc)
        if len(run) == SECTIONS and runs_normally(line, first) and all(each.level == 3 for each in run):
            site = Site(tuple(run), 1)
            from_m, to_m = site.boundaries_m[HOLE_INDEX : HOLE_INDEX + 2]
            holes = line.radio_holes_on(site.path)
            inside = len(holes) == 1 and from_m + ROOM_BEFORE_HOLE_M <= holes[0][0] and holes[0][1] < to_m
            if inside and site.reach_m <= sites.max_authority_m and line.groups_on(first.path):
                yield site


def _hole(scene: Scene) -> Piece:
    for from_m, to_m, hole in scene.rig.setup.line.radio_holes_on(scene.site.path):
        return Piece(f"radio hole {hole.id}", from_m, to_m)
    raise Inconclusive("the step names a radio hole, but the site has none")


def _beyond_hole(steps_on: int, scene: Scene) -> Piece:
    return scene.piece(scene.site.index_at(_hole(scene).to_m) + steps_on)


RADIO_HOLE = Place("the radio hole", _hole)

TERMS = Terms(
    sites={("before a radio hole", "在无线盲区外方"): _before_hole},
    places={
        (RADIO_HOLE.name, "无线盲区"): _hole,
        ("the 1st block section beyond the radio hole", "无线盲区之后第1个闭塞分区"): partial(
            _beyond_hole, 1
        ),
        ("the 2nd block section beyond the radio hole", "无线盲区之后第2个闭塞分区"): partial(
            _beyond_hole, 2
        ),
    },
)
