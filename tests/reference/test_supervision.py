from rbc_core.line import Direction, PointPosition
from rbc_core.wire.ground import ctc
from rbc_core.wire.ground.cbi import RouteState
from rbc_core.wire.radio import Mode
from tests.reference.behaviours import behaviour


def through_station(rig):
    rig.set_route("YT-X-XI")
    rig.set_route("YT-XI-SN")
    rig.run()
    return rig.train(53_000).start()


def enter(rig, train, route, at_m):
    train.place(at_m)
    rig.set_route(route, RouteState.IN_USE)
    rig.run()


@behaviour("own-route-failure-ignored", "own-departure-failure-ignored")
def test_a_failed_route_under_the_train_trips_it(rig):
    train = through_station(rig)
    enter(rig, train, "YT-X-XI", 54_700)
    rig.set_route("YT-X-XI", RouteState.NOT_SET)
    enter(rig, train, "YT-XI-SN", 56_400)
    rig.set_route("YT-X-XI", RouteState.UNAVAILABLE)
    rig.run()
    assert not train.all(16)
    rig.set_route("YT-XI-SN", RouteState.UNAVAILABLE)
    rig.run()
    assert len(train.all(16)) == 1
    train.move(56_500, Mode.TR)
    train.move(56_500, Mode.PT)
    assert [message.nid for message in train.received[-2:]] == [6, 18]
    assert train.received[-1]["NID_EM"] == train.all(16)[0]["NID_EM"]


@behaviour("failed-route-ahead-ignored", "shortened-to-end-of-failed-route")
def test_a_failed_route_ahead_shortens(rig):
    train = through_station(rig)
    rig.set_route("YT-X-XI", RouteState.UNAVAILABLE)
    rig.run()
    assert train.end_m == 54_615


@behaviour(
    "occupation-ahead-ignored",
    "occupation-ahead-ignored-up",
    "occupation-ahead-first-train-only",
    "shortened-one-section-late",
    "shortened-one-section-early",
    "shortening-without-ack",
    "ground-change-not-evaluated",
)
def test_an_occupied_section_further_ahead_shortens(rig):
    down, up = rig.train().start(), rig.train(41_000, Direction.UP, "up").start()
    rig.occupy("QY-D04", "QY-U05")
    assert (down.end_m, up.end_m) == (34_600, 38_395)
    assert down.authority["M_ACK"]
    rig.free("QY-D04")
    assert down.end_m == 50_940


@behaviour()
def test_a_stranger_in_the_next_section(rig):
    train = rig.train().start()
    rig.occupy("QY-D03")
    (stop,) = train.all(15)
    assert train.metres(stop, stop["D_EMERGENCYSTOP"]) == 32_750
    count = len(train.all(3))
    train.request()
    assert (len(train.all(3)), train.all(18)) == (count, [])
    rig.free("QY-D03")
    assert [message.nid for message in train.received[-2:]] == [18, 3]
    assert train.end_m == 50_940


@behaviour()
def test_a_slow_train_gets_its_authority_back(rig):
    train = rig.train(32_700).start()
    train.place(32_745)
    rig.occupy("QY-D03")
    assert [message.nid for message in train.received[-3:]] == [15, 18, 3]
    train.report()
    assert (len(train.all(15)), train.end_m) == (1, 50_940)


@behaviour()
def test_a_fast_train_that_answers_late_keeps_its_authority(rig):
    train = through_station(rig)
    train.kmh, train.answers_stops = 350, False
    train.move(54_600)
    end_m = train.end_m
    for route, seconds in (("YT-X-XI", 18), ("YT-XI-SN", 8)):
        rig.set_route(route, RouteState.IN_USE)
        rig.run(seconds)
    rig.set_route("YT-X-XI", RouteState.NOT_SET)
    train.answers_stops = True
    train.place(57_200)
    rig.occupy("YS-D01")
    rig.run(8)
    assert not train.all(16)
    assert train.end_m > end_m


@behaviour(emergency_repeat_s=4.0)
def test_a_stop_from_ctc_repeats_alone_until_answered(rig):
    train = rig.train().start()
    train.answers_stops = False
    train.received.clear()
    train.times.clear()
    rig.ctc.send(ctc.StopTrain(1, 1))
    rig.ctc.send(ctc.TextForDriver(2, 1, "停车"))
    rig.run(15)
    assert {(message.nid, message["NID_EM"]) for message in train.received} == {(16, 1)}
    assert round(train.times[1] - train.times[0], 1) == (4 if rig.type == "A" else 7)
    train.move(31_500, Mode.TR)
    train.move(31_500, Mode.PT)
    assert (train.texts(), train.all(18)) == (["停车"], [])
    rig.ctc.send(ctc.LiftStop(3, 1))
    rig.run()
    assert train.all(18)[0]["NID_EM"] == 1


@behaviour(types="A", options=())
def test_type_a_without_its_options(rig):
    train = rig.train().start()
    rig.disasters.add("INTRUSION-D")
    rig.ctc.send(ctc.StopTrain(1, 1))
    rig.run()
    assert rig.ctc.all(ctc.CommandFeedback)[0].result is ctc.CommandResult.REFUSED
    assert (train.end_m, train.all(16)) == (50_940, [])


@behaviour()
def test_a_disaster_stops_trains_inside_and_shortens_for_the_rest(rig):
    inside, approaching = rig.train(43_000, Direction.UP, "up").start(), rig.train().start()
    rig.disasters.update(("INTRUSION-D", "INTRUSION-U"))
    rig.run()
    assert (len(inside.all(16)), approaching.end_m) == (1, 42_045)
    assert inside.texts() == approaching.texts() == ["灾害区"]
    rig.disasters.clear()
    rig.run()
    assert (len(inside.all(18)), approaching.end_m) == (1, 50_940)


@behaviour()
def test_an_unacknowledged_shortening_is_repeated(rig):
    train = rig.train().start()
    train.acknowledges = False
    train.received.clear()
    rig.occupy("QY-D05")
    train.acknowledges = True
    rig.run(20)
    assert len(train.all(3)) == 2


@behaviour()
def test_points_under_two_routes_in_use_are_known_only_where_those_agree(rig):
    rig.set_route("YT-X-XI", RouteState.IN_USE)
    rig.set_route("YT-X-X3", RouteState.IN_USE)
    rig.run()
    assert rig.rbc.interlockings.lie_under_train("YT-7") is PointPosition.NORMAL
    assert rig.rbc.interlockings.lie_under_train("YT-9") is None
