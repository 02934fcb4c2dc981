from dataclasses import replace

import pytest

from rbc_core.alarms import AlarmKind
from rbc_core.line import Chainage
from rbc_core.wire.ground.ctc import CommandResult
from rbc_core.wire.ground.tsrs import MainLineExtent, Restriction, TsrCommand, TsrResult
from rbc_core.wire.radio import Mode
from rbc_harness.vocabulary.parameters import TYPES
from rbc_steps.restrictions import imposes
from rbc_steps.roles import Place
from rbc_stubs.tsrs import REPEAT_S, TsrState

SECOND_AHEAD = Place("the 2nd section ahead", lambda scene: scene.piece(scene.own_index + 2))
WITHIN_SECOND_AHEAD = TYPES["target"].convert("within the 2nd block section ahead")


def alarms(bench):
    return {alarm.kind for alarm in bench.rig.device.alarms()}


def test_a_restriction_goes_through_its_life_and_reaches_the_train(bench, actor):
    tsrs, track = bench.rig.tsrs, actor.unit.supervision.track
    imposes(bench, 80, WITHIN_SECOND_AHEAD)
    bench.rig.runtime.run_for(2)
    piece, (zone,) = SECOND_AHEAD.on(bench), track.restrictions.values()
    assert tsrs.in_step
    assert zone == pytest.approx(
        (piece.from_m + 100 - actor.origin_m, piece.to_m - 100 - actor.origin_m, 80), abs=1
    )
    tsrs.cancel(*tsrs.in_force)
    bench.rig.runtime.run_for(2)
    assert tsrs.in_step and not tsrs.rbc_status.in_force and not track.restrictions


def test_a_refusal_is_kept_and_an_unanswered_command_repeated(bench):
    tsrs = bench.rig.tsrs
    tsrs.conduct.withhold = lambda message: isinstance(message, TsrCommand)
    order = tsrs.impose(Restriction(1, 80, MainLineExtent(99, Chainage("", 1), Chainage("", 2))))
    bench.rig.runtime.run_for(10)
    assert order.state is TsrState.VERIFYING
    tsrs.conduct.behave()
    bench.rig.runtime.run_for(REPEAT_S + 1)
    assert (order.state, order.refusal) == (TsrState.REFUSED, TsrResult.BAD_LOCATION)


def test_ctc_keeps_a_table_of_trains_and_their_stops(bench, actor):
    ctc, engine = bench.rig.ctc, actor.unit.engine
    stop, stray = ctc.stop_train(engine), ctc.stop_train(5)
    bench.rig.runtime.run_for(1)
    assert ctc.trains[engine].report.mode == Mode.TR
    assert (ctc.results[stop], ctc.results[stray]) == (CommandResult.DONE, CommandResult.UNKNOWN_TRAIN)
    actor.unit.session.end()
    bench.rig.runtime.run_for(2)
    assert ctc.trains == {}


@pytest.mark.parametrize(
    ("peer", "alarm"), [(0, AlarmKind.CBI_LOST), (-2, AlarmKind.TSRS_LOST), (-1, AlarmKind.CTC_LOST)]
)
def test_each_peer_can_stay_silent_or_send_nonsense(bench, peer, alarm):
    peer = bench.rig.ground_peers[peer]
    peer.conduct.silent = True
    bench.rig.runtime.run_for(10)
    assert peer.link.up and alarms(bench) == {alarm}
    peer.conduct.behave()
    peer.conduct.garble = lambda data: data + b"\0"
    bench.rig.runtime.run_for(2)
    assert AlarmKind.INVALID_MESSAGE in alarms(bench)


def test_a_peer_can_be_late_and_alter_what_it_says(bench, actor):
    ctc = bench.rig.ctc
    ctc.conduct.delay_s = 4
    ctc.conduct.alter = lambda message: replace(message, engine=5) if hasattr(message, "engine") else message
    command = ctc.stop_train(actor.unit.engine)
    bench.rig.runtime.run_for(3.9)
    assert command not in ctc.results
    bench.rig.runtime.run_for(0.2)
    assert ctc.results[command] is CommandResult.UNKNOWN_TRAIN
