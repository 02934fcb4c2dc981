"""Most steps serve under two keywords."""

from collections.abc import Callable
from typing import TypeVar

from rbc_harness.vocabulary import given, then, when

Function = TypeVar("Function", bound=Callable[..., object])


def action(en: str, zh: str, needs: str | tuple[str, ...] = ()) -> Callable[[Function], Function]:
    """Something done to the device: part of the set-up, or the stimulus."""
    return lambda function: given(en, zh, needs)(when(en, zh, needs)(function))


def check(en: str, zh: str, needs: str | tuple[str, ...] = ()) -> Callable[[Function], Function]:
    """Something seen of the device: a precondition, or the requirement."""
    return lambda function: given(en, zh, needs)(then(en, zh, needs)(function))
