"""The emulated neighbour's radio side, and what it makes of the device's route information."""

import pytest

from rbc_core.line import Direction
from rbc_core.wire.radio import BetweenRbcs, Message, Mode, Packet, TrackPacket
from rbc_harness.bench.driving import drive, reach
from rbc_harness.bench.scene import LEAD
from rbc_steps.roles.accepting import approaches
from rbc_steps.roles.borders import crossing
from rbc_stubs.neighbour.description import Description
from rbc_stubs.neighbour.route_info import RouteInfo, joined
from rbc_stubs.neighbour.whereabouts import Whereabouts
from rbc_stubs.train.odometry import Accuracy, Fix
from rbc_stubs.train.session import Stage
from rbc_stubs.train.track_data import Reference, TrackDescription, Zone, read_authority


@pytest.fixture
def border(bench):
    return crossing(bench.choose_site(list(approaches(bench.sites))[:1], "approaching"))


@pytest.fixture
def actor(bench, border):
    actor = bench.scene.place(LEAD, border.at_m - 100)
    actor.unit.supervising = border.neighbour.area.identity
    reach(bench, actor, Stage.REGISTERED, actor.unit.in_charge)
    actor.unit.request_authority()
    assert bench.rig.wait(lambda: border.neighbour.cab.trains[actor.unit.engine].mode is Mode.FS)
    return actor


def end_m(actor):
    return actor.origin_m + actor.unit.supervision.authority.end_m


def test_the_authority_ends_at_the_border_and_life_signs_keep_it_usable(bench, border, actor):
    bench.rig.runtime.run_for(25)
    assert end_m(actor) == pytest.approx(border.at_m, abs=1)
    assert not actor.train.contact_lost
    assert not border.neighbour.sent


def test_a_handover_runs_through_its_stages_and_the_train_is_dismissed(bench, border, actor):
    role = border.neighbour.handing_over
    departure = role.departure(actor.unit.engine, border.border)
    role.pre_announce(departure)
    assert bench.rig.wait(lambda: actor.unit.handover, answers=3)
    group_m = bench.scene.site.path.offset_of(border.group.position)
    assert end_m(actor) == pytest.approx(group_m + departure.route_info.end_m, abs=1)
    assert drive(bench, actor, border.at_m + 300)
    told = [each.message.nid for each in border.neighbour.sent if each.message.nid != BetweenRbcs.ACK]
    assert list(dict.fromkeys(told))[:2] == [201, 202]
    assert departure.taken_over
    assert actor.unit.contact(border.neighbour.area.identity).session.stage is Stage.OFF


def test_a_cancellation_takes_the_authority_back_to_the_border(bench, border, actor):
    role = border.neighbour.handing_over
    role.pre_announce(role.departure(actor.unit.engine, border.border))
    assert bench.rig.wait(lambda: end_m(actor) > border.at_m + 1, answers=3)
    border.neighbour.cancel(border.transaction(actor))
    assert bench.rig.wait(lambda: end_m(actor) <= border.at_m + 1)


def test_joining_converts_the_scale_and_stops_where_a_profile_does(bench, border):
    site, world = bench.scene.site, bench.rig.world
    at_m, group = bench.line.groups_on(site.path)[0]
    own = Description(world, group, site.direction, site.segments[: border.index])
    shift_m = round(border.at_m - at_m)
    theirs = Description(world, border.group, site.direction, site.segments[border.index :])
    in_tens = {"Q_DIR": theirs.q_dir, "Q_SCALE": 2}
    speeds = [{"D_STATIC": 0, "V_STATIC": 16, "Q_FRONT": 0}, {"D_STATIC": 90, "V_STATIC": 127, "Q_FRONT": 0}]
    restriction = Packet(TrackPacket.TSR, **in_tens, NID_TSR=130, D_TSR=20, L_TSR=30, Q_FRONT=0, V_TSR=9)
    packets = [
        theirs.authority(),
        theirs.gradients(),
        Packet(TrackPacket.STATIC_SPEED_PROFILE, **in_tens, speeds=speeds),
        restriction,
        restriction.replace(NID_TSR=131, Q_DIR=1 - theirs.q_dir),
    ]
    info = RouteInfo.read(Message(221, packets=packets), border.group, site.direction)

    message, track = Message(3, packets=joined(own, info, shift_m)), TrackDescription()
    reference = Reference(Fix(group.nid_lrbg, 0, own.q_dir), 0)
    track.read(message, reference)

    assert read_authority(message, reference).end_m == shift_m + 900
    assert track.speeds[-1] == Zone(shift_m, shift_m + 900, 80)
    assert track.restrictions == {130: Zone(shift_m + 200, shift_m + 500, 45)}


@pytest.mark.parametrize("direction", Direction)
def test_a_report_from_two_groups_gives_the_direction(bench, border, direction):
    path = bench.scene.site.path
    groups = [group for _, group in bench.line.groups_on(path)][:2]
    earlier, later = groups if direction is path.direction else groups[::-1]
    distances = {"Q_SCALE": 1, "D_LRBG": 50, "L_DOUBTOVER": 5, "L_DOUBTUNDER": 7, "Q_DLRBG": 1}
    report = Packet(1, NID_LRBG=later.nid_lrbg, NID_PRVBG=earlier.nid_lrbg, **distances)
    where = Whereabouts.read(bench.rig.world, report)
    assert (where.direction, where.min_front_m, where.max_front_m) == (direction, 45, 57)
    assert where.distance_to(earlier.position) < 0


def test_a_train_whose_odometry_crosses_the_border_first_keeps_its_session(bench, border, actor):
    """The border's balise group then puts its front back on the border."""
    role = border.neighbour.handing_over
    role.pre_announce(role.departure(actor.unit.engine, border.border))
    assert bench.rig.wait(lambda: actor.unit.session.stage is Stage.REGISTERED, answers=4)
    actor.unit.odometry.accuracy = Accuracy(error=0.01)
    assert drive(bench, actor, border.at_m - 5)
    assert drive(bench, actor, border.at_m + 20)
    assert actor.unit.session.established
