"""Where one CBI's area gives way to the next, and the approach to a station."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from rbc_harness.bench.scene import Piece, Scene
from rbc_harness.sites.finder import SPARE_SECTIONS, SiteFinder
from rbc_harness.sites.site import Site
from rbc_harness.verdicts import Inconclusive
from rbc_steps.roles.common import RECEPTION_ROUTE
from rbc_steps.roles.terms import Terms

ROOM_FOR_A_TRAIN = 1 + SPARE_SECTIONS


def _change_of_cbi(site: Site) -> int | None:
    cbis = [segment.cbi for segment in site.segments]
    return next((index for index, cbi in enumerate(cbis) if cbi != cbis[0]), None)


def _before_next_cbi(sites: SiteFinder) -> Iterator[Site]:
    """Room for two trains before the change, and for one beyond a free section after it."""
    # No one authority has to span the whole site.
    longer = replace(sites, max_authority_m=2 * sites.max_authority_m)
    for site in longer.open_line(2 * ROOM_FOR_A_TRAIN + 1):
        change = site.start_index + 2 * ROOM_FOR_A_TRAIN
        if _change_of_cbi(site) == change and len({each.cbi for each in site.segments[change:]}) == 1:
            yield site


def _from_change(steps_on: int, scene: Scene) -> Piece:
    index = _change_of_cbi(scene.site)
    if index is None:
        raise Inconclusive("the step names the next CBI, but the site has only one")
    return scene.piece(index + steps_on)


def _approach(scene: Scene) -> Piece:
    return scene.piece(scene.site.index_at(RECEPTION_ROUTE.find(scene).from_m))


TERMS = Terms(
    sites={("well before the area of the next CBI", "在远离下一联锁区域处"): _before_next_cbi},
    places={
        ("the approach section", "接近区段"): _approach,
        ("the last section but one of the first CBI", "本联锁的倒数第2个区段"): partial(_from_change, -2),
        ("the 1st section of the next CBI", "下一联锁的第1个区段"): partial(_from_change, 0),
        ("the 2nd section of the next CBI", "下一联锁的第2个区段"): partial(_from_change, 1),
    },
)
