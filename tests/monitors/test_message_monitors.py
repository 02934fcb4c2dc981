"""Each branch of the monitors on messages and their content fires against a seeded defect."""

import functools
from dataclasses import replace
from pathlib import Path

import pytest

from rbc_core.wire.ground.ctc import LiftStop, StopTrain
from rbc_core.wire.radio import ToTrain
from rbc_harness.bench.session import BenchOptions, BenchSession
from rbc_harness.monitors import MONITORS
from rbc_harness.monitors.track.standing import authorities_of
from rbc_harness.trials import Trials
from rbc_steps.plugin import import_step_modules
from rbc_stubs.events import LinkDown, Unreadable

# By scenario and the defects that are on together: the monitor, its clause, and words of its finding.
FINDINGS = {
    "mission version-without-time session-end-asks-for-ack general-stamps-in-seconds": [
        ("time-stamps", "7.1.4", "the time unknown"),
        ("time-stamps", "7.1.4", "rising time stamps"),
        ("radio-language", "7.1.4", "M_ACK 0 in message 39"),
    ],
    "mission stamps-ahead-of-train packet-in-session-end train-data-ack-unconfirmed stray-bytes-to-tsrs": [
        ("time-stamps", "7.1.4", "s ahead"),
        ("frames", "7.1.4", "carries no packets"),
        ("frames", "7.1.3", "every frame to TSRS"),
        ("acknowledgement", "6.13.3", "train data"),
    ],
    "mission life-sign-without-data wrong-mac-to-tsrs national-values-without-ack": [
        ("frames", "7.1.4", "wrong length"),
        ("frames", "7.1.3", "wrong MAC"),
        ("acknowledgement", "6.4.8", "configuration parameters"),
    ],
    "mission speed-profile-ends-early gradient-profile-ends-early short-sai-header-to-tsrs": [
        ("profiles", "7.1.4", "a speed profile"),
        ("profiles", "7.1.4", "a gradient profile"),
        ("frames", "7.1.3", "SAI: header"),
    ],
    "alarm alarm-report-garbled": [("frames", "7.7.2", "every frame to CSM")],
    "conditional-stop stop-without-lrbg": [("references", "6.13.4", "from an unknown LRBG")],
    "conditional-stop direction-always-nominal": [("references", "6.13.5", "packet 5 of message 3")],
    "arrival route-information-without-ack": [("neighbour-headers", "6.6.23", "to ask for acknowledgement")],
    "conditional-stop stop-always-nominal link-orientation-from-track": [
        ("references", "6.13.5", "stop) for the nominal direction only"),
        ("linking", "6.13.5", "passed in its reverse direction"),
    ],
    "repeated-stop text-between-repeats": [("uem-alone", "6.10.3", "message 24")],
    "repeated-stop-new-call text-between-repeats": [("uem-alone", "6.10.3", "message 24")],
    "station turnout-speed-left-out gradients-for-down-trains last-link-misnumbered": [
        ("profiles", "6.13.5", "at most 80 km/h"),
        ("profiles", "6.13.5", "a gradient of at most"),
        ("linking", "6.13.5", "only balise groups on its way"),
    ],
    "station line-speeds-for-front-only linking-from-front": [
        ("profiles", "6.13.5", "until its rear has left"),
        ("linking", "6.13.5", "to put balise group"),
    ],
    "neutral-section neutral-section-begins-late": [("neutral-sections", "6.8", "neutral section NS-")],
    "restrictions tsr-one-step-too-fast shortening-without-ack tsr-without-ack": [
        ("restrictions", "6.7.2", "165 km/h"),
        ("shortening", "6.4.8", "is shortened from"),
        ("acknowledgement", "6.4.8", "a speed restriction"),
    ],
    "restrictions tsr-for-front-only": [("restrictions", "6.7.2", "Q_FRONT 1")],
    "restrictions new-tsr-waits-for-authority partly-covered-tsr-left-out tsr-revocation-without-ack": [
        ("restrictions", "6.7.3", "120 km/h"),
        ("restrictions", "6.7.5", "a revocation in frame"),
        ("acknowledgement", "6.4.8", "the revocation"),
    ],
    "handover neighbours-ack-asks-for-ack neighbour-stamps-repeat neighbours-parameters-unacknowledged": [
        ("neighbour-headers", "7.1.3", "no acknowledgement"),
        ("neighbour-headers", "7.1.3", "rising time stamp"),
        ("acknowledgement", "6.6.18", "the neighbour's configuration"),
    ],
    "handover factory-identity-in-headers border-group-without-region": [
        ("neighbour-headers", "5.1.3", "name its sender"),
        ("neighbour-headers", "7.1.3", "common border"),
    ],
    "handover neighbours-linking-shifted neighbours-later-restrictions-dropped": [
        ("linking", "6.6.7", "to put balise group"),
        ("restrictions", "6.7.8", "the neighbour's TSR, 80 km/h"),
    ],
}


@functools.cache
def trials():
    import_step_modules()
    return Trials([Path(__file__).with_name("messages.feature")])


def record_of(id, *defects):
    (scenario,) = (each for each in trials().scenarios if each.id == id)
    records = []
    session = BenchSession(BenchOptions(rbc_type="B", defects=defects))
    trials().run(scenario, session, lambda bench: records.append(bench.record()))
    return records[0]


@pytest.mark.parametrize(("run", "findings"), FINDINGS.items(), ids=FINDINGS)
def test_defects_are_found(run, findings):
    record = record_of(*run.split())
    for monitor, clause, words in findings:
        found = [
            f"{each.expected}; {each.seen}" for each in MONITORS[monitor](record) if each.clause == clause
        ]
        assert any(words in text for text in found), (monitor, clause, words, found)


def test_a_stop_that_a_restart_has_ended_is_no_longer_being_repeated():
    record = record_of("repeated-stop-restart")
    sent = [each for each in record.observations if each.peer == "train" and each.from_peer is False]
    *_, repeat = (each for each in sent if each.content.nid == ToTrain.UNCONDITIONAL_EMERGENCY_STOP)
    assert any(0 < each.at_s - repeat.at_s < 7 for each in sent)
    assert not list(MONITORS["uem-alone"](record))


def test_the_end_of_the_session_may_overtake_the_revocation_only_of_a_stop_that_was_lifted():
    record = record_of("repeated-stop-lifted-at-end")
    sent = [
        each.content.nid for each in record.observations if each.peer == "train 2" and each.from_peer is False
    ]
    assert sent.count(ToTrain.UNCONDITIONAL_EMERGENCY_STOP) > 1
    assert ToTrain.EMERGENCY_STOP_REVOCATION not in sent
    assert not list(MONITORS["uem-alone"](record))

    ((index, lifting),) = (
        pair for pair in enumerate(record.observations) if isinstance(pair[1].content, LiftStop)
    )

    def findings_with(*in_its_place, line=record.line):
        observations = [*record.observations[:index], *in_its_place, *record.observations[index + 1 :]]
        return list(MONITORS["uem-alone"](replace(record, observations=observations, line=line)))

    assert findings_with()
    assert findings_with(lifting._replace(content=replace(lifting.content, engine=1)))
    never_asked = [each for each in record.observations if not isinstance(each.content, StopTrain)]
    assert list(MONITORS["uem-alone"](replace(record, observations=never_asked)))

    report = next(each for each in record.observations if getattr(each.content, "disasters_active", None))
    calm = report._replace(at_s=lifting.at_s)
    area = record.line.disaster_areas[next(iter(calm.content.disasters_active))]
    alarm = calm._replace(content=replace(calm.content, disasters_active={area.id: True}))
    under_train = replace(area, spans=authorities_of(record)["train 2"][-1].path.spans)
    other_line = replace(record.line, disaster_areas={area.id: under_train})
    assert findings_with(alarm, calm)
    assert findings_with(calm, line=other_line)
    assert not findings_with(alarm, calm, line=other_line)
    (link_down, *_) = (each for each in record.observations if isinstance(each.content, LinkDown))
    cbi_lost = calm._replace(content=link_down.content)
    assert findings_with(alarm, cbi_lost, line=other_line)


def test_one_garbled_frame_on_the_serial_line_is_noise():
    record = record_of("alarm", "alarm-report-garbled")
    first, *later = (each for each in record.observations if isinstance(each.content, Unreadable))
    assert later
    assert not list(MONITORS["frames"](replace(record, observations=[first])))


def test_a_restriction_that_is_held_back_in_silence_is_no_violation():
    record = record_of("restrictions", "new-tsr-waits-for-authority")
    (finding,) = MONITORS["restrictions"](record)
    silent = [
        each
        for each in record.observations
        if each.at_s < finding.at_s or each.peer != "train" or each.from_peer is not False
    ]
    assert not list(MONITORS["restrictions"](replace(record, observations=silent)))
