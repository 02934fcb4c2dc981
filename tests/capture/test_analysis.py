"""`rbclab analyze`."""

import pytest

from rbc_harness.results.stored import read_results
from tests.commands import rbclab


@pytest.fixture
def analyze(tmp_path):
    def analyze(path, bench):
        done = rbclab("analyze", path, "--bench", bench, "--out", tmp_path / "out")
        run = read_results(tmp_path / "out/results.json")
        assert done.exit_code == run.exit_status
        return run

    return analyze


def findings(scenarios):
    return {(each.monitor, each.clause) for scenario in scenarios for each in scenario.violations}


def test_it_finds_what_the_live_monitors_found_and_passes_no_clause(broken, analyze, tmp_path):
    run = analyze(broken.path, broken.bench)
    assert findings(run.scenarios) == findings([broken.result])
    assert findings(run.scenarios) == {("neutral-sections", "6.8"), ("one-train-per-section", "6.4.2")}
    assert (run.exit_status, run.totals["clauses"]["pass"]) == (1, 0)
    assert (tmp_path / "out/report.html").read_text(encoding="utf-8").count('class="sequence"') == 2
    assert rbclab("verify", tmp_path / "out").exit_code == 0


def test_a_gap_near_a_finding_makes_it_inconclusive(broken, analyze, pcap):
    lost = broken.first(r"second train: message 146")
    run = analyze(pcap([each for each in broken.packets if each is not lost]), broken.bench)
    assert run.exit_status == 3
    assert "the capture lacks" in run.scenarios[0].reason


def test_a_capture_of_another_device_is_refused(broken, shared, tmp_path):
    path = shared / "vectors/rssp2/ec_single.pcap"
    done = rbclab("analyze", path, "--bench", broken.bench, "--out", tmp_path)
    assert (done.exit_code, "none with the addresses or identities" in done.output) == (2, True)


def test_a_train_that_timed_out_is_named_with_its_silence(silent_train, analyze):
    (lost,) = analyze(silent_train.path, silent_train.bench).scenarios
    assert lost.reason.startswith("nothing sound came from train 1001 for 90.")
    assert "and then the RBC releases the connection" in lost.reason


class Outage:
    """From the 20th second to the capture's end, on all links of one CBI."""

    def __init__(self, exported):
        start_s = exported.packets[0].at_s
        self.packets = [each for each in exported.packets if each.at_s < start_s + 26]
        own = [each for each in self.packets if ", CBI-YT" in each.comment and each.at_s > start_s + 20]
        # In an export the peer calls, from 192.0.2.1.
        self.from_cbi = [each for each in own if each.frame[26:30] == bytes([192, 0, 2, 1])]
        self.from_rbc = [each for each in own if each not in self.from_cbi]
        self.rest = [each for each in self.packets if each not in own]
        assert self.from_cbi
        assert self.from_rbc
        # What the RBC acknowledges would show that the CBI's data had reached it.
        self.from_rbc = [
            each._replace(frame=each.frame[:47] + b"\x08" + each.frame[48:]) for each in self.from_rbc
        ]

    def application_hangs(self):
        bare = [e._replace(frame=e.frame[:16] + b"\0\x28" + e.frame[18:54]) for e in self.from_cbi]
        return [*self.from_rbc, *bare]

    def cable_pulled(self):
        return [self.from_rbc[0]._replace(at_s=self.from_rbc[0].at_s + wait_s) for wait_s in (0, 0.5, 1.5, 3)]

    def network_loses(self):
        last = next(each for each in reversed(self.rest) if each.way == self.from_cbi[0].way)
        return [*self.from_rbc, *(last._replace(at_s=last.at_s + wait_s) for wait_s in (0.5, 1.5))]


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (Outage.application_hangs, "the application of CBI-YT had stopped sending"),
        (Outage.cable_pulled, "CBI-YT was off or cut off"),
        (Outage.network_loses, "the network was losing packets"),
    ],
)
def test_a_time_out_gets_its_cause(silent_train, analyze, pcap, fault, cause):
    outage = Outage(silent_train)
    run = analyze(
        pcap(sorted([*outage.rest, *fault(outage)], key=lambda each: each.at_s)), silent_train.bench
    )
    reasons = [each.reason for each in run.scenarios if "came from CBI-YT" in each.reason]
    assert any(cause in each for each in reasons), reasons
    assert run.exit_status == 3
