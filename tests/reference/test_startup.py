from dataclasses import replace
from datetime import timedelta

from rbc_core.alarms import AlarmKind
from rbc_core.wire.ground import ctc, tsrs
from tests.reference.behaviours import behaviour


@behaviour("self-test-ignored", self_test_passes=False)
def test_a_failed_self_test_starts_no_link(rig):
    assert rig.alarmed(AlarmKind.SELF_TEST_FAILED)
    assert not any(peer.link.up for peer in (rig.tsrs, rig.ctc, *rig.cbis.values()))
    assert not rig.train().call().connection.up


@behaviour()
def test_power_off_ends_links_and_timers_but_keeps_alarms(rig):
    train = rig.train().start()
    train.send(155, NID_ENGINE=77)
    alarms = rig.rbc.alarms
    rig.rbc.power_off()
    rig.run(200)
    assert train.connection.last_release.by == rig.ctc.link.last_release.by == "transport"
    assert len(alarms) == 1
    assert rig.rbc.alarms == alarms


@behaviour("routes-survive-restart")
def test_routes_are_forgotten(rig):
    rig.set_route("YT-X-XI")
    rig.run()
    rig.rbc.power_off()
    rig.routes.clear()
    rig.restart()
    assert rig.train(51_500).start().end_m == 54_615


@behaviour("disasters-survive-restart")
def test_disasters_are_forgotten(rig):
    rig.disasters.add("INTRUSION-D")
    rig.run()
    rig.rbc.power_off()
    rig.disasters.clear()
    rig.restart()
    assert rig.train().start().end_m == 50_940


@behaviour("trains-survive-restart")
def test_trains_are_forgotten(rig):
    train = rig.train().start()
    rig.restart()
    assert rig.registered() == ()
    train.received.clear()
    train.call().request()
    assert [message.packet(42)["Q_RBC"] for message in train.received] == [0]


@behaviour("ctc-stop-survives-restart")
def test_ctc_commands_are_forgotten(rig):
    assert rig.train().start()
    rig.ctc.send(ctc.StopTrain(1, 1))
    rig.run()
    rig.restart()
    assert not rig.train(engine=1).start().all(16)


@behaviour("kept-tsrs-unchecked", "tsrs-survive-restart")
def test_only_listed_tsrs_outlast_a_restart(rig):
    kept = rig.restriction(1, 33_000, 34_000)
    rig.command(kept)
    rig.command(rig.restriction(2, 36_000, 37_000))
    rig.restart(initialise=False)
    rig.run()
    assert rig.tsrs.all(tsrs.TsrStatus)[-1] == tsrs.TsrStatus(False, (1, 2) if rig.type == "A" else ())
    rig.command(replace(kept, speed_kmh=45))
    rig.initialise(1)
    assert [tsr.kmh("V_TSR") for tsr in rig.train().start().authority.all_packets(65)] == [45]


@behaviour(
    "initialisation-survives-restart", "registered-before-initialisation", "initialised-without-all-tsrs"
)
def test_registration_waits_for_initialisation(rig):
    rig.restart(initialise=False)
    train = rig.train().register()
    rig.initialise(7)
    assert train.connection.up
    assert not train.all(8)
    assert rig.registered() == ()
    rig.initialise()
    assert train.all(8)
    assert rig.registered() == (1,)


@behaviour("clock-never-set", "clock-set-late")
def test_the_clock_follows_ctc(rig):
    rig.ctc.silent = True
    rig.restart()
    assert rig.ctc.all(ctc.RbcStatus)[-1].time.year == 2000
    rig.ctc.silent = False
    rig.run(3)
    assert abs(rig.ctc.all(ctc.RbcStatus)[-1].time - rig.ctc_time()) < timedelta(seconds=3)


@behaviour()
def test_silent_peers_raise_alarms_and_only_a_cbi_silences_trains(rig):
    inside, outside = rig.train().start(), rig.train(80_500).start()
    rig.cbis["CBI-YT"].silent = rig.tsrs.silent = rig.ctc.silent = True
    rig.run(2.4)
    assert not rig.rbc.alarms
    rig.run(0.7)
    counts = len(inside.received), len(outside.received)
    inside.request()
    rig.run(10)
    assert [alarm.kind for alarm in rig.rbc.alarms] == ["cbi_lost", "tsrs_lost", "ctc_lost"]
    assert len(rig.ctc.all(ctc.RbcAlarm)) == (3 if rig.type == "A" else 0)
    assert len(inside.received) == counts[0]
    assert len(outside.received) > counts[1]
    rig.cbis["CBI-YT"].silent = False
    rig.occupy("QY-D09")
    assert inside.end_m == 44_000
