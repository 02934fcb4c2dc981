"""Faults in the profiles and linking of an MA, which the monitors are there to find."""

from collections.abc import Iterator, Sequence

from rbc_core.line import Path, Step
from rbc_defects.defect import defect
from rbc_reference.description import Description, Entry, Scope
from rbc_reference.location import Leg

SLIP_M = 50


def _ending_early(entries: list[Entry], distance: str) -> list[Entry]:
    *steps, end = entries
    return [*steps, {**end, distance: max(end[distance] - SLIP_M, 0)}]


@defect("speed-profile-ends-early", "7.1.4")
class SpeedProfileEndsEarly(Description):
    """The speed profile ends 50 m before the authority does."""

    def speeds(self, scope: Scope) -> list[Entry]:
        return _ending_early(super().speeds(scope), "D_STATIC")


@defect("gradient-profile-ends-early", "7.1.4")
class GradientProfileEndsEarly(Description):
    """The gradient profile ends 50 m before the authority does."""

    def gradients(self, scope: Scope) -> list[Entry]:
        return _ending_early(super().gradients(scope), "D_GRADIENT")


@defect("turnout-speed-left-out", "6.13.5")
class TurnoutSpeedLeftOut(Description):
    """The speed before a diverging route runs on over its first points."""

    def speed_steps(self, path: Path, legs: Sequence[Leg]) -> list[Step]:
        steps = super().speed_steps(path, legs)
        for index, step in enumerate(steps[1:], 1):
            if path.position_at(step.from_m + 1).track != path.start.track:
                steps[index] = step._replace(value=steps[index - 1].value)
                break
        return steps


@defect("line-speeds-for-front-only", "6.13.5")
class LineSpeedsForFrontOnly(Description):
    """Each line speed ends as soon as the train's front has left it."""

    def speeds(self, scope: Scope) -> list[Entry]:
        return [{**entry, "Q_FRONT": 1} for entry in super().speeds(scope)]


@defect("last-link-misnumbered", "6.13.5")
class LastLinkMisnumbered(Description):
    """The last balise group of the linking has a number that is one too high."""

    def links(self, scope: Scope) -> list[Entry]:
        entries = super().links(scope)
        return entries[:-1] + [{**entry, "NID_BG": entry["NID_BG"] + 1} for entry in entries[-1:]]


@defect("neighbours-linking-shifted", "6.6.7")
class NeighboursLinkingShifted(Description):
    """The neighbour's balise groups are linked 50 m too far on."""

    def linked_groups(self, scope: Scope) -> Iterator[tuple[float, Entry]]:
        for at_m, link in super().linked_groups(scope):
            yield at_m + SLIP_M * (at_m > scope.path.length_m + 1), link
