from rbc_core.alarms import AlarmKind
from rbc_core.wire.ground import ctc
from rbc_core.wire.radio import UNKNOWN_LRBG, Level, Mode, Packet
from tests.reference.behaviours import behaviour


@behaviour("registration-not-announced", "running-number-lost", "session-end-not-announced")
def test_ctc_hears_of_registration_and_its_end(rig):
    train = rig.train().start()
    train.send(156)
    rig.run(8)
    assert train.received[-1].nid == 39
    assert rig.ctc.all(ctc.TrainEvent) == [
        ctc.TrainEvent(change, 1, 0x1234FFFF)
        for change in (ctc.TrainChange.REGISTERED, ctc.TrainChange.DEREGISTERED)
    ]
    assert rig.ctc.all(ctc.TrainReport)[-1] == ctc.TrainReport(
        1, 0x1234FFFF, 200, 3, 0, 0, train.lrbg, 620, 50_940 - 30_880
    )


@behaviour("disconnected-train-registered", initialise=False)
def test_a_train_without_a_connection_is_not_registered(rig):
    rig.train().register().connection.release()
    rig.run()
    rig.initialise()
    assert rig.registered() == ()


@behaviour(
    "unknown-position-not-registered", "no-text-for-unknown-position", "national-values-without-position"
)
def test_start_with_an_unknown_position(rig):
    train = rig.train()
    train.lrbg = UNKNOWN_LRBG
    train.register(status=2)
    assert train.all(41)
    assert train.all(8)
    assert train.texts()
    assert not train.carrying(3)
    train.move(32_600)
    assert train.carrying(3)


@behaviour("invalid-position-not-registered", "no-text-for-invalid-position")
def test_an_invalid_position_is_not_used(rig):
    train = rig.train().register(status=0)
    train.request()
    assert train.all(8)
    assert train.texts()
    assert not train.authority
    train.move(32_600)
    assert train.authority


@behaviour("capacity-alarm-early", "capacity-alarm-late", max_trains=3, capacity_alarm_threshold=2)
def test_capacity(rig):
    first = rig.train().register()
    assert not rig.alarmed(AlarmKind.NEAR_CAPACITY)
    rig.train(35_000).register()
    assert rig.alarmed(AlarmKind.NEAR_CAPACITY)
    rig.train(39_000).register()
    rig.train(43_000).register()
    assert rig.registered() == (1, 2, 3)
    first.send(156)
    assert rig.registered() == (2, 3, 4)


@behaviour("parameters-before-session", "national-values-one-region", "national-values-without-ack")
def test_parameters(rig):
    train = rig.train().call()
    train.send(155)
    train.report()
    assert [message.nid for message in train.received] == [32]
    train.send(159)
    train.report(157, Q_STATUS=1)
    assert train.carrying(57) == train.carrying(58) != []
    (values,) = train.carrying(3)
    assert values["M_ACK"]
    assert {each["NID_C"] for each in values.packet(3).entries("regions")} == rig.line.default_rbc.regions


@behaviour("end-of-mission-ignored")
def test_end_of_mission(rig):
    train = rig.train().register()
    train.report(150)
    assert train.carrying(42)


@behaviour("foreign-lrbg-tolerated", "foreign-lrbg-no-text")
def test_a_train_outside_the_area(rig):
    train = rig.train(110_000).register()
    assert train.carrying(42)
    assert train.texts() == ["不在RBC管辖范围"]
    assert rig.registered() == ()


@behaviour("change-to-ctcs2-ignored")
def test_change_to_ctcs2(rig):
    train = rig.train().start()
    train.level = Level.CTCS2
    train.move(31_600, Mode.SN)
    assert train.carrying(42)


@behaviour("lost-position-ends-session", "post-trip-ends-session", "ctcs2-ends-session")
def test_what_ends_no_session(rig):
    train, national = rig.train().register(), rig.train(9_000)
    national.level, national.mode = Level.CTCS2, Mode.SN
    national.register().request()
    for mode in (Mode.OS, Mode.TR, Mode.PT):
        for lrbg in (train.group.nid_lrbg, UNKNOWN_LRBG):
            train.mode, train.lrbg = mode, lrbg
            train.report()
    assert not train.carrying(42)
    assert not national.carrying(42)
    assert not national.authority


@behaviour()
def test_shunting(rig):
    inside, outside = rig.train(700, track="YT-T3").register(), rig.train().register()
    for train, answer in ((inside, 28), (outside, 27)):
        train.report(130)
        assert train.received[-1].nid == answer
    inside.move(700, Mode.SH)
    assert inside.carrying(42)
    assert rig.events(ctc.TrainChange.SHUNTING) == [1]


@behaviour()
def test_coordinates_are_assigned_from_two_groups(rig):
    train = rig.train(35_000).register()
    for at_m, orientation in ((36_400, 0), (38_300, 0), (40_100, 1)):
        previous = train.lrbg
        train.place(at_m)
        fields = train.position().fields | {"Q_DIRLRBG": 1, "Q_DLRBG": 1, "Q_DIRTRAIN": 1}
        train.send(136, packets=[Packet(1, NID_PRVBG=previous, **fields)])
        assert (train.all(45)[-1]["NID_LRBG"], train.all(45)[-1]["Q_ORIENTATION"]) == (
            train.lrbg,
            orientation,
        )


@behaviour()
def test_texts_from_ctc(rig):
    train = rig.train().register()
    rig.ctc.send(ctc.TextForDriver(1, 1, "注意"))
    rig.ctc.send(ctc.TextForDriver(2, 9, "注意"))
    rig.run()
    assert train.texts() == ["注意"]
    assert [each.result.value for each in rig.ctc.all(ctc.CommandFeedback)] == ["done", "unknown train"]
