"""Data acceptance: what the RBC sends, against the line's data, on the safe side too."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from rbc_core.line import Step
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.driving import reach_full_supervision
from rbc_harness.bench.scene import LEAD, ON_BOUNDARY_M, Piece
from rbc_harness.monitors.radio.references import group_name
from rbc_harness.verdicts import Inconclusive, NotApplicable
from rbc_harness.vocabulary import given, then
from rbc_steps.authority import describe_held, end_of, expect_held, reaches
from rbc_steps.placing import train_standing
from rbc_steps.roles import Where
from rbc_steps.roles.line_data import part_under_test
from rbc_steps.survey import Survey
from rbc_steps.track import every_route_set
from rbc_stubs.train.track_data import COARSEST_SCALE_M, POWERLESS, TrackDescription, Zone

TEN_METRE_SCALE = 2
"""Q_SCALE."""
SPEED_STEP_KMH = 5
MOST_SHOWN = 5


@given("a train with an authority {where:site}", "一列列车的行车许可{where}")
def train_with_authority(bench: Bench, where: Where) -> None:
    """In full supervision, with every route of the site set. A block section after the site is occupied."""
    actor = train_standing(bench, where)
    scene = bench.scene
    for beyond in bench.line.successors(scene.site.segments[-1]):
        if not beyond.is_route and beyond.cbi in bench.rig.cbis:
            bench.rig.world.stray_occupations.add(beyond.circuits[0])
    bench.rig.report_track()
    every_route_set(bench)
    reach_full_supervision(bench, actor)
    actor.unit.request_authority()
    bench.witness.stimulus_given()


class _Told:
    """All that the train has been sent of the part under test, in distances on the site."""

    def __init__(self, bench: Bench) -> None:
        self._bench, actor = bench, bench.actor()
        self.part: Piece = part_under_test(bench.scene)
        if actor.front_m > self.part.from_m:
            raise NotApplicable(f"the train had to run into {self.part.name} to gain full supervision")
        expected = f"an authority over {self.part.name}, to {self.place(self.part.to_m)}"
        expect_held(bench, LEAD, expected, lambda held: reaches(bench, actor, held, self.part.to_m))
        bench.witness.await_answers()
        held = actor.unit.supervision.authority
        self.to_m = min(self.part.to_m, end_of(actor, held)) if held else self.part.to_m
        self.track, self.grain_m = TrackDescription(), ON_BOUNDARY_M
        self.path = (survey := Survey(bench)).track
        for received, reference in survey.messages(actor):
            self.track.read(received.message, reference)
            if any(each.fields.get("Q_SCALE") == TEN_METRE_SCALE for each in received.message.packets):
                self.grain_m = COARSEST_SCALE_M

    def place(self, offset_m: float) -> str:
        track = self._bench.scene.track_ahead()
        return self._bench.line.describe(track.position_at(min(max(offset_m, 0), track.length_m)))

    def stretch(self, from_m: float, to_m: float) -> str:
        return f"from {self.place(from_m)} to {self.place(to_m)}"

    def require(self, differences: Sequence[tuple[str, str]]) -> None:
        """Each is what the line's data say, and what the RBC said."""
        if differences:
            ours, its = zip(*differences[:MOST_SHOWN], strict=True)
            more = f", and {len(differences) - MOST_SHOWN} more" if len(differences) > MOST_SHOWN else ""
            expected = f"in {self.part.name}, as the line's data have it, {'; '.join(ours)}"
            witness = self._bench.witness
            raise witness.failure(expected, f"the RBC give {'; '.join(its)}{more}", witness.latest_match)

    def profile_differences(
        self, steps: Sequence[Step], zones: Sequence[Zone], unit: str, sendable: Callable[[float], float]
    ) -> list[tuple[str, str]]:
        low_m, high_m = self.part.from_m, self.to_m
        cuts = {low_m, high_m, *(m for each in (*steps, *zones) for m in each[:2] if low_m < m < high_m)}
        found = []
        for from_m, to_m in pairwise(sorted(cuts)):
            middle_m = (from_m + to_m) / 2
            ours = next(step.value for step in steps if step.from_m <= middle_m <= step.to_m)
            its = next((zone.value for zone in zones if zone.from_m <= middle_m <= zone.to_m), None)
            if its != sendable(ours) and to_m - from_m > self.grain_m:
                found.append(
                    (
                        f"{ours:g} {unit} {self.stretch(from_m, to_m)}",
                        "none" if its is None else f"{its:g} {unit}",
                    )
                )
        return found


@then(
    "its authority ends where the line's data put the end of the way",
    "其行车许可的终点与线路数据一致",
)
def ends_as_in_data(bench: Bench) -> None:
    """At the end of the site, within the bench's tolerance. Before a border it may go on."""
    actor, site = bench.actor(), bench.scene.site
    end_m = site.path.length_m
    goes_on = any(
        each.cbi not in bench.rig.cbis or each.level != 3 for each in bench.line.successors(site.segments[-1])
    )
    expected = f"an authority ending at {bench.scene.describe(end_m)}, as the line's data have it"
    expect_held(bench, LEAD, expected, lambda held: reaches(bench, actor, held, end_m))
    bench.witness.await_answers()
    held = actor.unit.supervision.authority
    if (
        not held
        or not reaches(bench, actor, held, end_m)
        or (not goes_on and end_of(actor, held) > end_m + ON_BOUNDARY_M)
    ):
        raise bench.witness.failure(expected, describe_held(bench, actor), bench.witness.latest_match)


@then("its speeds there are those of the line's data", "该处的速度与线路数据一致")
def speeds_as_in_data(bench: Bench) -> None:
    """Neither higher nor lower, each rounded down to 5 km/h, and changing at the same metre."""
    told = bench.kept(_Told)
    steps = bench.line.speeds_on(told.path, bench.scene.site.segments)
    told.require(
        told.profile_differences(steps, told.track.speeds, "km/h", lambda kmh: kmh - kmh % SPEED_STEP_KMH)
    )


@then("its gradients there are those of the line's data", "该处的坡度与线路数据一致")
def gradients_as_in_data(bench: Bench) -> None:
    """Neither higher nor lower, each rounded down to a whole per mille."""
    told = bench.kept(_Told)
    told.require(
        told.profile_differences(
            bench.line.gradients_on(told.path), told.track.gradients, "per mille", math.floor
        )
    )


@then("its linking there is that of the line's data", "该处的链接与线路数据一致")
def linking_as_in_data(bench: Bench) -> None:
    """Every balise group, and no other, each within a metre of its place."""
    told = bench.kept(_Told)
    told.require(list(_link_differences(bench, told)))


def _link_differences(bench: Bench, told: _Told) -> Iterator[tuple[str, str]]:
    ours = {group.nid_lrbg: at_m for at_m, group in bench.line.groups_on(told.path)}
    its = told.track.linked_groups
    for number in dict.fromkeys((*ours, *its)):
        places = [each[number] for each in (ours, its) if number in each]
        agree = len(places) == 2 and abs(places[0] - places[1]) <= told.grain_m
        if not agree and any(told.part.from_m < at_m < told.to_m for at_m in places):
            name = group_name(bench.line, number)
            yield (
                f"{name} at {told.place(ours[number])}" if number in ours else f"no {name}",
                f"it at {told.place(its[number])}" if number in its else "no link to it",
            )


@then("its neutral sections there are those of the line's data", "该处的分相区与线路数据一致")
def neutral_sections_as_in_data(bench: Bench) -> None:
    """Each as a powerless section, no longer and no shorter, and no others."""
    told = bench.kept(_Told)
    low_m, high_m = told.part.from_m, told.to_m
    ours = [(from_m, to_m) for from_m, to_m, _ in bench.line.neutral_sections_on(told.path)]
    its = [(zone.from_m, zone.to_m) for zone in told.track.conditions_of(*POWERLESS)]
    ours, its = (
        [(a, b) for a, b in each if min(b, high_m) - max(a, low_m) > told.grain_m] for each in (ours, its)
    )
    subject = bench.scene.site.subject
    if subject and subject.kind == "neutral section" and not ours:
        raise Inconclusive(f"the authority does not reach into {told.part.name}")
    edges = [[min(max(m, low_m), high_m) for zone in sorted(each) for m in zone] for each in (ours, its)]
    if len(ours) != len(its) or any(abs(a - b) > told.grain_m for a, b in zip(*edges, strict=True)):
        named = (
            " and ".join(f"a neutral section {told.stretch(*zone)}" for zone in each) for each in (ours, its)
        )
        told.require([(next(named) or "no neutral section", next(named) or "none")])
