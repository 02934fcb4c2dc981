"""The parts of a site that crosses a border between two RBCs, whichever way it runs."""

from dataclasses import dataclass
from functools import partial

from rbc_core.line import BaliseGroup, Border
from rbc_harness.bench.scene import Actor, Piece, Scene
from rbc_harness.verdicts import Inconclusive
from rbc_steps.roles.terms import Place, Point, Terms
from rbc_stubs.neighbour.peer import Neighbour
from rbc_stubs.neighbour.transaction import Transaction

_ORDINALS = ("1st", "2nd", "3rd", "4th", "5th", "6th")


@dataclass(frozen=True)
class Crossing:
    border: Border
    group: BaliseGroup
    neighbour: Neighbour
    index: int
    """Of the site's first segment beyond the border."""
    at_m: float
    group_beyond_m: float = 0.0
    """Distances between RBCs may be counted from the border or from its group, which need not stand on it."""

    def transaction(self, actor: Actor) -> Transaction:
        return Transaction(actor.unit.engine, self.group.nid_lrbg)


def crossing(scene: Scene) -> Crossing:
    """The first border on the site."""
    rig, site, line = scene.rig, scene.site, scene.rig.setup.line
    for index, segment in enumerate(site.segments):
        for border in line.borders.values():
            sides = {border.up_side, border.down_side}
            if index and rig.setup.rbc in sides and segment.path.offset_of(border.position) == 0:
                (other,) = sides - {rig.setup.rbc}
                if other not in rig.neighbours:
                    raise Inconclusive(f"the bench has no link for the neighbour {other}")
                group = line.balise_groups[border.group]
                beyond_m = (group.position.at_m - border.position.at_m) * site.direction
                return Crossing(
                    border, group, rig.neighbours[other], index, site.boundaries_m[index], beyond_m
                )
    raise Inconclusive("the step names a border or a neighbour, but the site crosses no border")


def _from_border(steps_on: int, scene: Scene) -> Piece:
    return scene.piece(crossing(scene).index + steps_on)


BORDER = Point("the border", Place("the section beyond the border", partial(_from_border, 0)), at_end=False)

TERMS = Terms(
    places={
        (f"the {ordinal} block section {side} the border", f"移交边界{side_zh}第{count}个闭塞分区"): partial(
            _from_border, count - 1 if side == "beyond" else -count
        )
        for side, side_zh in (("beyond", "之后"), ("before", "之前"))
        for count, ordinal in enumerate(_ORDINALS, start=1)
    },
    points={("the border", "移交边界"): BORDER},
)
