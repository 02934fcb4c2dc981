from rbc_core.line import Direction, PointPosition
from rbc_core.wire.ground.cbi import Aspect
from rbc_core.wire.radio import Mode
from tests.reference.behaviours import behaviour

HOME_SIGNAL_M, STARTING_SIGNAL_M = 54_615, 56_365


@behaviour("authority-ends-inside-section", "report-not-evaluated")
def test_the_authority_moves_on_by_whole_sections(rig):
    train = rig.train().start()
    assert train.end_m == 50_940
    train.move(33_000)
    assert train.end_m == 52_820


@behaviour()
def test_it_stops_at_a_border_with_no_neighbour_and_where_the_cbis_end(rig):
    assert rig.train(97_500).start().end_m == 103_995
    assert rig.train(22_000, Direction.UP, "up").start().end_m == 5520


@behaviour()
def test_either_orientation_and_either_side_of_the_lrbg(rig):
    for at_m, group_m in ((36_400, 36_400), (36_200, 36_400), (39_900, 40_100)):
        train = rig.train(group_m, engine=1)
        train.at_m = at_m
        assert train.start().end_m == HOME_SIGNAL_M
        assert train.authority.nid == (3 if at_m == group_m else 33)
        assert train.metres(train.authority, 0) <= (at_m if at_m == group_m else at_m - 200)
        link = train.authority.packet(5).entries("links")[0]
        expected = 38_195 if at_m == group_m else train.group.position.at_m
        assert train.metres(train.authority, link["D_LINK"]) == expected
        train.connection.release()


@behaviour(max_authority_m=100_000)
def test_a_long_authority_is_cut_to_what_a_message_holds(rig):
    for route in rig.line.routes.values():
        if route.path.start.track == "down" and route.direction is Direction.DOWN and not route.diverging:
            rig.set_route(route.id)
    rig.run()
    train = rig.train().start()
    assert 64_000 < train.end_m < 103_995
    assert train.end_m in [segment.path.end.at_m for segment in rig.line.segments]


@behaviour("section-given-twice", "sections-never-freed")
def test_a_section_has_one_holder(rig):
    holder = rig.train().start()
    other = rig.train(37_000).start()
    assert not other.authority
    holder.send(156)
    assert other.end_m == HOME_SIGNAL_M


@behaviour("section-given-twice")
def test_no_extension_past_a_train_that_registers_ahead_in_the_same_section(rig):
    follower = rig.train(53_000).start()
    leader = rig.train(HOME_SIGNAL_M - 100).register()
    rig.set_route("YT-X-X3")
    rig.run()
    assert follower.end_m == HOME_SIGNAL_M
    leader.send(156)
    assert follower.end_m > HOME_SIGNAL_M


@behaviour()
def test_no_authority_runs_through_another_train(rig):
    leader = rig.train(37_000).register()
    follower = rig.train().start()
    assert follower.end_m == 36_495
    assert not rig.train(36_750).start().authority
    leader.request()
    assert leader.authority


@behaviour("route-state-unchecked", "route-direction-unchecked")
def test_a_route_must_be_set_the_trains_way(rig):
    rig.set_route("YT-SI-X")
    rig.run()
    train = rig.train(51_500).start()
    assert train.end_m == HOME_SIGNAL_M
    rig.routes.clear()
    rig.set_route("YT-X-XI")
    rig.run()
    assert train.end_m == STARTING_SIGNAL_M


@behaviour("line-direction-unchecked", "missing-line-direction-accepted")
def test_the_line_direction_must_agree(rig):
    rig.set_route("YT-X-XI")
    rig.set_route("YT-XI-SN")
    stretch = rig.line.blocks["YS-D01"].stretch
    rig.directions[stretch] = None
    rig.run()
    train = rig.train(51_500).start()
    for direction, end_m in ((None, 57_165), (Direction.UP, 57_165), (Direction.DOWN, 70_740)):
        rig.directions[stretch] = direction
        rig.run()
        assert train.end_m == end_m


@behaviour("block-state-unchecked")
def test_a_block_section_must_be_free(rig):
    rig.occupy("QY-D06")
    assert rig.train().start().end_m == 38_395


@behaviour("disaster-unchecked")
def test_no_extension_into_a_disaster_area(rig):
    rig.disasters.add("INTRUSION-D")
    rig.run()
    assert rig.train().start().end_m == 42_045


@behaviour("points-unchecked", "signal-unchecked", "station-circuits-unchecked", types="B")
def test_type_b_proves_a_route(rig):
    route = rig.line.routes["YT-X-XI"]
    train = rig.train(51_500).start()
    for lie in (
        lambda: rig.points.update({next(iter(route.points)): PointPosition.REVERSE}),
        lambda: rig.signals.update({route.signal: Aspect.STOP}),
        lambda: rig.occupied.add(route.circuits[-1]),
    ):
        rig.set_route(route.id)
        lie()
        rig.run()
        assert train.end_m == HOME_SIGNAL_M
    rig.free(route.circuits[-1])
    assert train.end_m == STARTING_SIGNAL_M


@behaviour("authority-after-trip", "authority-without-train-data")
def test_mode_and_train_data_come_first(rig):
    train = rig.train().open()
    train.request()
    train.move(31_500, Mode.PT)
    train.send_data()
    train.request()
    assert not train.authority
    train.move(31_500, Mode.SB)
    train.request()
    assert train.authority


@behaviour("authority-before-initialisation", initialise=False)
def test_initialisation_comes_first(rig):
    train = rig.train().start()
    assert not train.authority
    rig.initialise()
    assert train.authority


@behaviour("request-not-evaluated")
def test_requests_are_answered_without_a_storm(rig):
    train = rig.train().register()
    assert not train.authority
    for count in (1, 2, 2):
        train.request()
        assert len(train.all(3)) == count


@behaviour("newer-lrbg-unused", "newer-lrbg-old-distances", types="B")
def test_an_unchanged_authority_from_a_newer_lrbg(rig):
    train = rig.train(51_500).start()
    train.move(52_700)
    assert (train.authority["NID_LRBG"], train.end_m) == (train.lrbg, HOME_SIGNAL_M)


@behaviour(options=())
def test_it_is_not_repeated_unless_declared(rig):
    train = rig.train(51_500).start()
    count = len(train.all(3))
    train.move(52_700)
    assert len(train.all(3)) == count
