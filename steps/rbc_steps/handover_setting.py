"""What a handover of either role is set up with: the trains' radios, and a second train's own border."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import Scene
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import choice_type, given

choice_type("radios", {("1 radio", "单电台"): 1, ("2 radios", "双电台"): 2})
choice_type("whose_border", {("the same", "同一"): True, ("another", "另一"): False})


@dataclass
class Setting:
    radios: int = 2
    side_scenes: dict[str, Scene] = field(default_factory=dict)
    """By train, for those that approach another border than the site's."""


def _usual(bench: Bench) -> Setting:
    return Setting()


def setting(bench: Bench) -> Setting:
    return bench.kept(_usual)


@contextmanager
def at_border_of(bench: Bench, train: str) -> Iterator[None]:
    with bench.at(setting(bench).side_scenes.get(train, bench.scene)):
        yield


@given("trains hand over with {radios:radios}", "列车以{radios}移交")
def have_radios(bench: Bench, radios: int) -> None:
    """Put it before the train. With one, it calls the accepting RBC only when it has left the other."""
    if bench.site:
        raise Inconclusive("the radios must be given before the first train is placed")
    setting(bench).radios = radios
