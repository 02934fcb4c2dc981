"""The first thing of each kind that went wrong on a journey, and where the train was."""

from enum import Enum, auto
from typing import Any

from rbc_core.wire.radio import Message, Mode
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import ON_BOUNDARY_M
from rbc_harness.monitors.radio.references import measures
from rbc_harness.verdicts import Failure, Inconclusive
from rbc_steps.coordinates import Comparison
from rbc_steps.held_restrictions import describe, held, held_over, is_protected
from rbc_steps.journeys.plan import Plan, Planned
from rbc_steps.messages import summary
from rbc_steps.neutral_sections import neutral_sections
from rbc_steps.survey import ROUNDING_M, Survey, stretch, widened, within_authority
from rbc_stubs.recording import Received
from rbc_stubs.train.track_data import POWERLESS, Reference, Zone, covers, read_authority
from rbc_stubs.tsrs import TsrState

LOOK_AHEAD_M = 100
"""More than a train runs between two looks."""
LEVEL_CHANGES_WITHIN_M = 500


class Topic(Enum):
    SAFETY = auto()
    LINE_DATA = auto()
    RESTRICTIONS = auto()
    NEUTRAL_SECTIONS = auto()
    SUPERVISION = auto()
    PROGRESS = auto()


class Log:
    def __init__(self, bench: Bench, plan: Plan) -> None:
        self.failures: dict[Topic, Failure] = {}
        self._bench = bench
        self._plan = plan
        self._actor = actor = bench.actor()
        self._survey = Survey(bench)
        self._comparison = Comparison(bench, actor)
        self._neutral = neutral_sections(bench, self._survey)
        self._messages_seen = 0
        self._modes_seen = len(actor.unit.mode_changes)

    def note(self, topic: Topic, expected: str, seen: str, evidence: Received[Any] | None = None) -> None:
        if topic not in self.failures:
            where = self._bench.scene.describe(self._actor.front_m)
            self.failures[topic] = self._bench.witness.failure(
                expected, f"{seen}, with the train at {where}", evidence
            )

    def look(self) -> None:
        inbox = self._actor.unit.radio.inbox
        for received in inbox[self._messages_seen :]:
            if measures(received.message):
                self._judge_message(received)
        self._messages_seen = len(inbox)
        self._judge_modes()
        if self._plan.area_m[0] <= self._actor.front_m <= self._plan.area_m[1]:
            self._judge_contact()
            for planned in self._plan.restrictions:
                if self._is_at(planned.zone):
                    self._judge_restriction(planned)
            for zone in filter(self._is_at, self._neutral):
                self._judge_neutral_section(zone)

    def _is_at(self, zone: Zone) -> bool:
        return zone.from_m - LOOK_AHEAD_M <= self._actor.front_m < zone.to_m

    def _judge_message(self, received: Received[Message]) -> None:
        message, scene, unset = received.message, self._bench.scene, self._plan.next_unset_route
        ordered = [each.zone for each in self._plan.restrictions if each.order]
        for fault in self._comparison.faults(received, ordered):
            seen = f"{summary(message)}: {fault}"
            self.note(Topic.LINE_DATA, "every message to agree with the line", seen, received)
        fix = self._survey.fix(message["NID_LRBG"])
        authority = read_authority(message, Reference.of(message, fix)) if fix else None
        if authority and unset is not None:
            route = scene.piece(unset)
            if authority.end_m > route.from_m + ON_BOUNDARY_M:
                expected = f"no authority into {route.name} before it is set"
                self.note(Topic.SAFETY, expected, f"one to {scene.describe(authority.end_m)}", received)

    def _judge_modes(self) -> None:
        unit, (from_m, to_m) = self._actor.unit, self._plan.area_m
        inside = from_m + LEVEL_CHANGES_WITHIN_M < self._actor.front_m < to_m - LEVEL_CHANGES_WITHIN_M
        for mode in (*(mode for _, mode in unit.mode_changes[self._modes_seen :]), unit.mode):
            if mode is not Mode.FS and (inside or mode is not Mode.SN):
                self.note(Topic.SUPERVISION, "full supervision throughout CTCS-3", f"{mode.name} mode")
        self._modes_seen = len(unit.mode_changes)

    def _judge_contact(self) -> None:
        unit, expected = self._actor.unit, "the train to stay in contact"
        if self._actor.train.contact_lost:
            self.note(Topic.SUPERVISION, expected, f"no message for {unit.radio_silence_s:.0f} s")
        for call in unit.radio.calls:
            # The first call after a radio hole may meet the RBC's half of the old connection.
            if call.accepted and call.ended:
                self.note(Topic.SUPERVISION, expected, f"its call ended ({call.ended.message})", call.ended)

    def _judge_restriction(self, planned: Planned) -> None:
        bench, actor, zone = self._bench, self._actor, planned.zone
        due = TsrState.CANCELLED if planned.cancelled else TsrState.IN_FORCE
        if planned.order is None or planned.order.state is not due:
            raise Inconclusive(f"the RBC has not confirmed the TSRS's command for {describe(bench, [zone])}")
        if planned.cancelled:
            if left := held_over(bench, actor, zone.from_m, zone.to_m):
                self.note(Topic.RESTRICTIONS, "a cancelled restriction to be gone", describe(bench, left))
        elif not is_protected(actor, zone):
            expected = f"the train to hold {describe(bench, [zone])} when it gets there"
            self.note(Topic.RESTRICTIONS, expected, describe(bench, held(actor)))

    def _judge_neutral_section(self, zone: Zone) -> None:
        actor = self._actor
        stored = [
            widened(Zone(actor.origin_m + each.from_m, actor.origin_m + each.to_m, 0), ROUNDING_M)
            for each in actor.unit.supervision.track.conditions_of(*POWERLESS)
        ]
        if (part := within_authority(actor, zone.from_m, zone.to_m)) and not covers(stored, *part):
            expected = f"the train to know of the neutral section {stretch(self._bench, *part)}"
            self.note(Topic.NEUTRAL_SECTIONS, expected, "no powerless section over all of it")
