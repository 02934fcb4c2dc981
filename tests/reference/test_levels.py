"""Level transitions, radio holes and silence, with a scripted train."""

import pytest

from rbc_core.alarms import AlarmKind
from rbc_core.line import Direction
from rbc_core.wire.ground import ctc
from rbc_core.wire.radio import Level, Mode
from tests.reference.behaviours import behaviour
from tests.reference.rig import Rig

BOUNDARY_M = 14_670


def in_ctcs2(rig, at_m):
    train = rig.train(at_m)
    train.level, train.mode = Level.CTCS2, Mode.SN
    return train.register()


def level_order(train):
    packet = train.authority.packet(41)
    return packet and (
        packet.entries("levels")[0]["M_LEVELTR"],
        train.metres(train.authority, packet["D_LEVELTR"]),
    )


@behaviour()
def test_the_order_waits_for_the_announcement_group_and_a_free_section(rig):
    train = in_ctcs2(rig, 10_000)
    assert train.authority is None
    rig.occupy("WQ-D09")
    train.move(10_700)
    assert train.authority is None
    rig.free("WQ-D09")
    assert level_order(train) == (Level.CTCS3, BOUNDARY_M)


@behaviour()
def test_a_fast_train_is_given_the_benefit_of_the_doubt_until_it_reports(rig):
    train = in_ctcs2(rig, 13_000)
    train.kmh = 200
    train.move(14_400)
    rig.run(4)
    rig.occupy("WQ-D09")
    assert level_order(train) == (Level.CTCS3, BOUNDARY_M)
    rig.run(2)
    train.move(14_600)
    assert (train.end_m, level_order(train)) == (BOUNDARY_M, (Level.CTCS2, BOUNDARY_M))
    assert not train.all(15)


@behaviour()
def test_the_order_to_stay_waits_until_ctc_lifts_its_stop(rig):
    train = in_ctcs2(rig, 13_000)
    rig.ctc.send(ctc.StopTrain(1, train.engine))
    rig.occupy("WQ-D09")
    assert (train.end_m, level_order(train)) == (BOUNDARY_M, None)
    rig.ctc.send(ctc.LiftStop(2, train.engine))
    rig.run()
    train.report()
    assert level_order(train) == (Level.CTCS2, BOUNDARY_M)


@behaviour()
def test_a_leaving_train_is_dismissed_once_its_rear_has_left(rig):
    train = rig.train(15_000, Direction.UP, "up").start()
    assert level_order(train) == (Level.CTCS2, BOUNDARY_M)
    train.move(BOUNDARY_M - 205)
    assert not train.carrying(42)
    train.move(BOUNDARY_M - 215)
    assert train.carrying(42)


@pytest.mark.parametrize("level", [Level.CTCS2, Level.CTCS3])
@pytest.mark.parametrize("mode", [Mode.RV, Mode.IS, Mode.SF, Mode.SH, Mode.SL, Mode.TR, Mode.PT])
def test_no_authority_in_other_modes(mode, level):
    train = Rig("B").train(13_000 if level is Level.CTCS2 else 31_500)
    train.level, train.mode = level, mode
    train.register().request()
    assert train.authority is None


@behaviour(types="B")
def test_silence_raises_the_alarm_later_at_a_radio_hole(rig):
    elsewhere, at_hole = rig.train(31_500).start(), rig.train(84_400).start()
    at_hole.kmh = 100
    at_hole.report()
    assert [each["M_TRACKCOND"] for each in at_hole.authority.packet(68).entries("conditions")] == [4]
    elsewhere.acknowledges = at_hole.acknowledges = False
    rig.run(28)
    assert rig.alarmed(AlarmKind.TRAIN_LOST) == []
    rig.run(3)
    assert rig.alarmed(AlarmKind.TRAIN_LOST) == ["1"]
    rig.run(42)
    assert rig.alarmed(AlarmKind.TRAIN_LOST) == ["1", "2"]
