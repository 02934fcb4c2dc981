import math
from itertools import pairwise

import pytest

from rbc_core.wire.radio import Mode, ToTrack
from rbc_harness.bench.driving import reach
from rbc_harness.bench.scene import LEAD
from rbc_steps.restrictions import imposes
from rbc_stubs.train import dynamics
from rbc_stubs.train.session import Stage
from tests.peers.test_ground_peers import SECOND_AHEAD, WITHIN_SECOND_AHEAD


def sample(bench, seconds, measure):
    values = []
    for _ in range(seconds):
        bench.rig.runtime.run_for(1)
        values.append(measure())
    return values


def test_it_accelerates_keeps_the_lines_limits_and_stops_at_the_end_of_its_authority(bench, actor):
    unit, site = actor.unit, bench.scene.site
    imposes(bench, 80, WITHIN_SECOND_AHEAD)
    actor.train.driver.stop_at_m = math.inf
    run = sample(
        bench,
        700,
        lambda: (actor.front_m, unit.body.speed_mps, unit.odometry.min_front_m, unit.odometry.max_front_m),
    )
    slow = SECOND_AHEAD.on(bench)
    limits = [*bench.line.speeds_on(site.path), (slow.from_m + 100, slow.to_m - 100, 80)]
    for front_m, speed_mps, min_front_m, max_front_m in run:
        assert min_front_m < front_m - actor.origin_m < max_front_m
        assert all(
            speed_mps * 3.6 <= kmh + 1 for from_m, to_m, kmh in limits if from_m <= front_m <= to_m + 210
        )
    speeds = [each[1] for each in run]
    assert max(speeds) * 3.6 > 150
    changes = [after - before for before, after in pairwise(speeds)]
    assert (
        max(changes) <= dynamics.ACCELERATION * 1.21
        and min(changes) >= -dynamics.CRAWL_MPS - dynamics.SERVICE_BRAKING
    )
    assert (unit.mode, speeds[-1]) == (Mode.FS, 0)
    assert 0 < site.path.length_m - actor.front_m < 60
    assert bench.rig.world.occupied <= set(site.segments[-1].circuits)


def test_it_trips_when_its_authority_is_cut_too_late(bench, actor):
    actor.train.driver.stop_at_m = math.inf
    unit, scene = actor.unit, bench.scene
    ahead = scene.piece(scene.own_index + 3)
    assert bench.rig.runtime.run_until(lambda: actor.front_m > ahead.from_m - 300, 600)
    bench.rig.world.stray_occupations.add(ahead.segment.circuits[-1])
    bench.rig.report_track()
    bench.rig.runtime.run_for(200)
    assert [mode for _, mode in unit.mode_changes][-2:] == [Mode.TR, Mode.PT] and unit.body.speed_mps == 0


def test_it_brakes_when_the_rbc_has_been_silent_for_t_nvcontact(bench, actor):
    actor.train.driver.stop_at_m = math.inf
    bench.rig.runtime.run_for(30)
    actor.unit.radio.hang_up(announce=False)
    speeds = sample(bench, 70, lambda: actor.unit.body.speed_mps)
    assert 12 <= speeds.index(max(speeds)) <= 20 and speeds[-1] == 0


def test_it_calls_again_and_carries_on_after_losing_the_connection(bench, actor):
    unit = actor.unit
    unit.session.redials = True
    unit.radio.ask_for_release()
    bench.rig.runtime.run_for(30)
    assert [bool(call.accepted) for call in unit.radio.calls] == [True, True]
    assert unit.radio.up and unit.mode is Mode.FS and not actor.train.contact_lost


def test_it_acknowledges_what_asks_for_it_and_can_be_told_not_to(bench, actor):
    def texts_after(seconds, text):
        bench.rig.ctc.send_text(actor.unit.engine, text)
        bench.rig.runtime.run_for(seconds)
        return [
            packet.text for each in actor.unit.radio.inbox for packet in each.message.all_packets(72)
        ].count(text)

    assert texts_after(20, "once") == 1
    actor.unit.radio.conduct.withhold = lambda message: message.nid == ToTrack.ACK
    assert texts_after(20, "again") > 1


def test_it_takes_no_authority_that_its_profiles_do_not_cover(bench, actor):
    supervision = actor.unit.supervision
    assert supervision.objection(supervision.authority) is None
    supervision.track.gradients.pop()
    assert "gradient" in supervision.objection(supervision.authority)


@pytest.mark.parametrize("inside", [True, False])
def test_it_shunts_only_when_authorised(bench, inside):
    areas = bench.line.shunting_areas.values()

    def front_m(site):
        return site.boundaries_m[site.start_index + 1] - 100

    sites = [
        site
        for site in bench.sites.on_platform()
        if any(area.contains(site.path.position_at(front_m(site))) for area in areas) == inside
    ]
    scene = bench.choose_site(sites, "on a platform")
    actor = scene.place(LEAD, front_m(scene.site))
    reach(bench, actor, Stage.REGISTERED)
    actor.unit.request_shunting()
    bench.rig.runtime.run_for(2)
    assert actor.unit.mode is (Mode.SH if inside else Mode.SB)
