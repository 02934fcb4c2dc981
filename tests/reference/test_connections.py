from rbc_core.alarms import AlarmKind
from rbc_core.wire.ground.ctc import TrainChange
from tests.reference.behaviours import behaviour


@behaviour("unlisted-train-accepted")
def test_only_listed_trains_connect(rig):
    assert not rig.train(engine=500).call().connection.up
    assert rig.train().call().connection.up


@behaviour("second-train-displaces-first", "connection-limit-high", "connection-limit-low", max_connections=3)
def test_each_train_has_a_connection_up_to_the_limit(rig):
    trains = [rig.train().call() for _ in range(4)]
    assert [train.connection.up for train in trains] == [True, True, True, False]


@behaviour("hang-up-unnoticed")
def test_a_train_can_call_again_and_carry_on(rig):
    train = rig.train().start()
    train.connection.release()
    rig.occupy("QY-D06")
    assert train.call().connection.up
    train.report()
    assert train.end_m == 38_395
    assert rig.events(TrainChange.DEREGISTERED) == []


@behaviour("duplicate-call-accepted", "duplicate-call-leaves-first", "duplicate-call-no-alarm")
def test_a_duplicate_call_ends_both(rig):
    first, second = rig.train().call(), rig.train(engine=1).call()
    assert not first.connection.up
    assert not second.connection.up
    assert rig.alarmed(AlarmKind.DUPLICATE_TRAIN) == ["1"]


@behaviour("silence-timer-early", "silence-timer-late", link_silence_s=10.0)
def test_silence_ends_the_connection(rig):
    train = rig.train().register()
    rig.run(9.5 if rig.type == "A" else 89.5)
    assert train.connection.up
    rig.run(1)
    assert not train.connection.up
    assert rig.alarmed(AlarmKind.TRAIN_LOST) == ["1"]


@behaviour(
    "deregistration-timer-early", "deregistration-timer-late", "expiry-not-announced", deregistration_s=10.0
)
def test_a_lost_train_is_deregistered(rig):
    rig.train().register().connection.abort()
    rig.run(9.5 if rig.type == "A" else 89.5)
    assert rig.events(TrainChange.DEREGISTERED) == []
    rig.run(1)
    assert rig.events(TrainChange.DEREGISTERED) == [1]


@behaviour()
def test_an_engine_starts_afresh_elsewhere_with_a_new_clock(rig):
    rig.train(clock=5_000_000).start().connection.abort()
    rig.run(0.1)
    silent = rig.train(engine=1, clock=7).call()
    rig.run(8)
    silent.connection.abort()
    rig.run(0.1)
    assert not silent.received
    assert rig.train(80_500, engine=1, clock=7).start().end_m > 87_700
    assert rig.train(33_000).start().end_m == 52_820


@behaviour()
def test_stamps_rise_over_the_wrap_and_life_signs_keep_contact(rig):
    train = rig.train(clock=(1 << 32) - 1500).start()
    rig.run(30)
    assert train.received[-1]["T_TRAIN"] < train.received[0]["T_TRAIN"]
    assert max(b - a for a, b in zip(train.times, train.times[1:], strict=False)) < 8


@behaviour()
def test_invalid_messages_are_dropped(rig):
    train = rig.train().open()
    train.send_data(length_m=0)
    train.send(156, T_TRAIN=3)
    train.send(156, NID_ENGINE=9)
    train.connection.send(b"\x00\x01\x02")
    rig.run()
    assert [message.nid for message in train.received] == [32]
    assert len(rig.alarmed(AlarmKind.INVALID_MESSAGE)) == 4
