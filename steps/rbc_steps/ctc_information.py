"""What the RBC sends CTC: train information, feedback on commands, its status and alarms."""

from collections.abc import Iterator
from dataclasses import dataclass

from rbc_core.wire.ground.ctc import (
    CommandFeedback,
    CommandResult,
    CtcMessage,
    RbcAlarm,
    RbcStatus,
    TrainReport,
)
from rbc_core.wire.radio import Mode, ToTrack, decode_running_number
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import ON_BOUNDARY_M, Actor
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import choice_type, then
from rbc_steps.authority import end_of
from rbc_steps.connections import connected
from rbc_steps.kinds import check
from rbc_steps.traffic_control import ctc_cycle_s
from rbc_stubs.recording import Received
from rbc_stubs.train.odometry import NOMINAL

SPEED_STEP_KMH = 5
REFRESH_S = 6.0
"""The standard gives no period for train information. This is the usual one of position reports."""

choice_type("outcome", {("carried out", "已执行"): True, ("not carried out", "未执行"): False})


@dataclass(frozen=True)
class _Reported:
    """The train as it was when it last reported. An RBC may carry that forward to the present."""

    bench: Bench
    actor: Actor
    front_m: float
    doubt_m: float
    speed_kmh: float
    mode: Mode

    def errors_in(self, report: TrainReport) -> Iterator[str]:
        unit = self.actor.unit
        if (number := decode_running_number(report.running_number)) != unit.data.running_number:
            yield f"running number {number or 'unknown'} for {unit.data.running_number}"
        if report.length_m != unit.data.length_m:
            yield f"length {report.length_m} m for {unit.data.length_m} m"
        if report.mode not in (self.mode, unit.mode):
            yield f"M_MODE {report.mode} for {self.mode.name}"
        low_kmh, high_kmh = sorted((self.speed_kmh, unit.body.speed_mps * 3.6))
        if not low_kmh - SPEED_STEP_KMH < report.speed_kmh < high_kmh + SPEED_STEP_KMH:
            yield f"{report.speed_kmh} km/h for {self.speed_kmh:.0f} km/h"
        yield from self._errors_of_place(report)

    def _errors_of_place(self, report: TrainReport) -> Iterator[str]:
        slack_m = max(self.bench.tolerance.distance_m, ON_BOUNDARY_M)
        front_m, doubt_m = self._on_site(report.lrbg, report.front_m), self.doubt_m + slack_m
        if front_m is None or not self.front_m - doubt_m <= front_m <= self.actor.front_m + doubt_m:
            yield f"the front at {self._named(front_m)} for {self._named(self.front_m)}"
        if self.actor.unit.mode in (Mode.TR, Mode.PT):
            return  # The train has dropped its authority, but the RBC may still hold that track for it.
        held, end_m = (
            self.actor.unit.supervision.authority,
            self._on_site(report.lrbg, report.authority_end_m),
        )
        held_m = end_of(self.actor, held) if held else None
        if end_m != held_m and (end_m is None or held_m is None or abs(end_m - held_m) > slack_m):
            yield f"the end of authority at {self._named(end_m)} for {self._named(held_m)}"

    def _on_site(self, lrbg: int, nominal_m: int | None) -> float | None:
        if nominal_m is None:
            return None
        if fix := self.actor.unit.odometry.fix(lrbg):
            return self.actor.origin_m + fix.at_m + (nominal_m if fix.facing == NOMINAL else -nominal_m)
        return None

    def _named(self, at_m: float | None) -> str:
        return "no place" if at_m is None else self.bench.scene.describe(at_m)


@then("CTC is given true information on {train:train}", "CTC收到的{train}的列车信息与实际一致")
def true_information(bench: Bench, train: str) -> None:
    """It reports once. CTC must then have its running number, length, mode, speed, position and EoA."""
    actor, inbox = connected(bench, train), bench.rig.ctc.inbox
    unit, conduct = actor.unit, actor.unit.radio.conduct
    bench.witness.await_answers()
    unit.report_position()
    truth = _Reported(
        bench, actor, actor.front_m, unit.odometry.doubt_m, unit.body.speed_mps * 3.6, unit.mode
    )

    def newest() -> Received[TrainReport] | None:
        for each in reversed(inbox):
            if isinstance(each.message, TrainReport) and each.message.engine == unit.engine:
                return Received(each.at_s, each.frame, each.message)
        return None

    def errors() -> str:
        report = newest()
        return "; ".join(truth.errors_in(report.message)) if report else "none on that train"

    before = conduct.withhold
    conduct.withhold = lambda message: message.nid in (ToTrack.POSITION_REPORT, ToTrack.MA_REQUEST)
    bench.witness.stimulus_given()
    try:
        expected = f"CTC to be given true information on {train}"
        bench.witness.expect(expected, lambda: None if errors() else newest(), errors, REFRESH_S)
    finally:
        conduct.withhold = before


@check("CTC is told that its command was {done:outcome}", "CTC收到其命令{done}的反馈")
def told_outcome(bench: Bench, done: bool) -> None:
    """Its latest. The RBC may first wait for the train's acknowledgement."""
    ctc = bench.rig.ctc
    command = ctc.last_command
    if command not in ctc.unanswered and command not in ctc.results:
        raise Inconclusive("CTC has given no command")
    expected = f"feedback to CTC that command {command} was {'' if done else 'not '}carried out"
    feedback = bench.witness.expect(
        expected,
        bench.witness.first(
            ctc.inbox,
            lambda each: isinstance(each.message, CommandFeedback) and each.message.command == command,
            ever=True,
        ),
        lambda: "no feedback on it",
        bench.rig.patience_s + ctc_cycle_s(bench),
    )
    if (ctc.results[command] is CommandResult.DONE) != done:
        raise bench.witness.failure(expected, f"the result '{ctc.results[command].value}'", feedback)


def _expect_at_ctc(bench: Bench, name: str, kind: type[CtcMessage], extra_s: float) -> None:
    find = bench.witness.first(bench.rig.ctc.inbox, lambda each: isinstance(each.message, kind))
    bench.witness.expect(f"CTC to receive {name}", find, lambda: "none", extra_s)


@then("CTC receives the RBC's status", "CTC收到RBC的状态信息")
def receives_status(bench: Bench) -> None:
    """Since the stimulus began."""
    _expect_at_ctc(bench, "the RBC's status", RbcStatus, REFRESH_S)


@then("CTC receives a link alarm", "CTC收到连接报警")
def receives_link_alarm(bench: Bench) -> None:
    """Within the longer of the declared time-outs for the CBI and the TSRS."""
    timeout_s = max(bench.declaration.cbi_timeout_s, bench.declaration.tsrs_timeout_s)
    _expect_at_ctc(bench, "a link alarm", RbcAlarm, timeout_s + ctc_cycle_s(bench))
