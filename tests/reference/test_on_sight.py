from rbc_core.wire.ground.cbi import RouteState
from rbc_core.wire.radio import Mode
from tests.reference.behaviours import behaviour

HOME_SIGNAL_M, STARTING_SIGNAL_M = 54_615, 56_365


def on_platform(rig, to_signal_m):
    rig.set_route("YT-XI-SN")
    rig.run()
    train = rig.train(STARTING_SIGNAL_M - to_signal_m).register()
    train.request()
    return train


@behaviour("call-on-given-as-fs", "shunting-profile-for-co")
def test_a_call_on_route_is_run_in_co(rig):
    rig.set_route("YT-X-XI", RouteState.CALL_ON)
    rig.occupy("YT-IG")
    train = rig.train(53_000).start()
    assert train.on_sight == (HOME_SIGNAL_M, STARTING_SIGNAL_M)
    assert train.authority.packet(80).entries("modes")[0]["M_MAMODE"] == 0
    train.place(54_650)
    rig.set_route("YT-X-XI", RouteState.IN_USE)
    rig.run()
    train.move(56_300, Mode.CO)
    assert train.on_sight[1] == train.end_m == STARTING_SIGNAL_M
    rig.set_route("YT-XI-SN")
    rig.run()
    if rig.type == "B":
        train.report(149)
    assert not train.on_sight
    assert train.end_m > 70_000


@behaviour("reception-given-as-co")
def test_a_normal_route_is_run_in_fs(rig):
    rig.set_route("YT-X-XI")
    rig.run()
    train = rig.train(53_000).start()
    assert (train.end_m, train.on_sight) == (STARTING_SIGNAL_M, None)


@behaviour("fs-distance-short", "fs-distance-long", "co-beyond-starting-signal", types="A")
def test_type_a_gives_fs_near_the_signal(rig):
    train = on_platform(rig, 260)
    assert train.on_sight == (55_890, STARTING_SIGNAL_M)
    assert train.end_m > 70_000
    train.move(STARTING_SIGNAL_M - 240, Mode.CO)
    assert not train.on_sight


@behaviour(
    "station-fs-without-taf",
    "station-taf-ignored",
    "taf-not-evaluated",
    "taf-distance-long",
    "taf-distance-short",
    types="B",
)
def test_type_b_gives_fs_after_track_ahead_free(rig):
    train = on_platform(rig, 500)
    train.move(STARTING_SIGNAL_M - 210, Mode.CO)
    train.report(149)
    assert not train.all(34)
    train.move(STARTING_SIGNAL_M - 190)
    train.report()
    assert [train.metres(each, each["D_TAFDISPLAY"] + each["L_TAFDISPLAY"]) for each in train.all(34)] == [
        STARTING_SIGNAL_M
    ]
    assert train.on_sight
    assert train.end_m == STARTING_SIGNAL_M
    train.report(149)
    assert not train.on_sight
    assert train.end_m > 70_000


@behaviour("no-taf-in-os", "taf-ignores-section-ahead", "open-line-taf-not-evaluated", types="B")
def test_track_ahead_free_in_os(rig):
    rig.occupy("QY-D03")
    train = rig.train().register()
    train.move(32_600, Mode.OS)
    train.request()
    assert not train.all(3, 34)
    rig.free("QY-D03")
    assert train.all(34)
    train.report(149)
    assert (train.end_m, train.on_sight) == (50_940, None)


@behaviour(types="B", options=())
def test_undeclared_the_authority_follows_the_next_request(rig):
    train = rig.train().register()
    train.move(32_600, Mode.OS)
    train.report(149)
    assert not train.authority
    train.request()
    assert train.end_m == 50_940


@behaviour()
def test_a_train_starts_from_a_siding(rig):
    train = rig.train(700, track="YT-T3").register()
    train.request()
    assert train.on_sight == (675, train.end_m) == (675, 1150)
