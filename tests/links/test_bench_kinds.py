"""The benches that a lab may bring: all connections always up, a single one, EC between RBCs, no CSM."""

from contextlib import closing, contextmanager
from dataclasses import replace
from random import Random

import pytest

from rbc_core.runtime.virtual import VirtualRuntime
from rbc_core.wire.ground.ctc import CommandFeedback
from rbc_harness.bench.stand import Stand
from rbc_harness.setup.generated import reference_setup
from rbc_harness.setup.options import BenchOptions
from rbc_harness.verdicts import Pending
from rbc_steps.interfaces import coding, csm, redundancy, threats
from rbc_steps.interfaces.probes import PreAnnouncement
from rbc_steps.peers import CTC, THE_NEIGHBOUR, connected_again, loses_connections


@contextmanager
def bench_with(rbc_type="B", each_link=lambda link: {}, **changes):
    setup = reference_setup(VirtualRuntime(), rbc_type, None, Random(1))
    links = tuple(link.model_copy(update=each_link(link)) for link in setup.file.links)
    setup = replace(setup, file=setup.file.model_copy(update={"links": links, **changes}))
    with closing(Stand(setup, BenchOptions(rbc_type))) as stand, stand.scenario("test") as bench:
        yield bench


def test_with_every_connection_always_up_a_command_is_obeyed_once():
    with bench_with(standby="always") as bench:
        rig = bench.rig
        rig.runtime.run_for(2)
        assert {len(peer.link.pairings_up) for peer in rig.ground_peers} == {4}
        command = rig.ctc.send_text(1001, "once")
        rig.runtime.run_for(5)
        answers = [each.message for each in rig.ctc.inbox if isinstance(each.message, CommandFeedback)]
        assert [answer.command for answer in answers] == [command]
        assert {frame.link_index for frame in bench.trace.frames if frame.peer == "CTC"} == set(range(8))


def test_standby_connections_on_demand_leave_with_the_scenario():
    with bench_with() as bench:
        redundancy.all_halves_connected(bench)
        redundancy.rbc_half_switched(bench, 1, False)
    assert {tuple(peer.link.in_use) for peer in bench.rig.ground_peers} == {((1, 1),)}
    assert not any(peer.losses for peer in bench.rig.ground_peers)


def test_with_both_halves_off_the_rbc_is_off_and_one_half_starts_it():
    with bench_with(standby="always") as bench:
        rig = bench.rig
        for half in (1, 2):
            rig.device.switch_half(half, False)
        rig.runtime.run_for(5)
        assert not any(peer.link.up for peer in rig.ground_peers)
        rig.device.switch_half(2, True)
        rig.runtime.run_for(10)
        assert sorted(rig.ctc.link.pairings_up) == [(2, 1), (2, 2)]


def test_what_the_bench_file_lacks_is_pending():
    with bench_with(
        each_link=lambda link: {"standby": (), "addresses": link.addresses[:1]}, csm=None
    ) as bench:
        for step, reason in (
            (lambda: redundancy.halves_connected(bench, CTC), "lists 1 of the 4 connections"),
            (lambda: redundancy.channels_up(bench, CTC), "a single channel"),
            (lambda: redundancy.link_cut(bench, 0, CTC), "no redundant link"),
            (lambda: csm.told_in_service(bench), r"no \[csm\]"),
        ):
            with pytest.raises(Pending, match=reason):
                step()


@pytest.mark.parametrize("mode", ["EC", "TTS"])
def test_a_type_a_reference_talks_to_its_neighbours_in_either_mode(mode):
    def in_mode(link):
        return {"sai": replace(link.sai, mode=mode)} if link.sai.mode == "TTS" else {}

    with bench_with("A", in_mode) as bench:
        threats.choose_message(bench, PreAnnouncement)
        loses_connections(bench, THE_NEIGHBOUR)
        bench.witness.open_window()
        connected_again(bench, THE_NEIGHBOUR)
        threats.sent(bench, threats.Manner.PROPER)
        bench.witness.stimulus_given()
        threats.takes_effect(bench)
        coding.talks_in_mode(bench, THE_NEIGHBOUR, (mode,))
        coding.keep_to_rssp(bench, THE_NEIGHBOUR)
