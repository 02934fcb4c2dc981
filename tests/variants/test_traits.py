"""Each trait changes what its RBC does, and passes a scenario in which it does."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

from rbc_harness.bench.session import BenchOptions, BenchSession
from rbc_harness.devices import reference
from rbc_harness.gherkin.files import shipped_suite
from rbc_harness.trials import Trials
from rbc_steps.plugin import import_step_modules
from rbc_variants import TRAITS, VARIANTS
from tests.nightly import NIGHTLY

# The scenario in which a trait shows. A question mark stands for the type.
SHOWS_IN = {
    "accepts-every-train": "ctc-told-of-registration",
    "always-shifted": "authority-ends-with-route",
    "asks-for-every-acknowledgement": "authority-on-request",
    "asks-for-less": "handover-request-within-limits",
    "call-on-to-end-of-section": "authority-on-request",
    "capacity-alarm-to-ctc": "capacity-alarm-a",
    "capacity-alarm-to-maintenance": "capacity-alarm-a",
    "cbi-not-informed": "cbi-told-of-train",
    "cem-before-shortening": "route-ahead-fails-?",
    "csm-not-watched": "csm-lost-on-time",
    "cuts-back-on-timeout": "silent-neighbour-a",
    "danger-point": "authority-on-request",
    "decimetres": "authority-on-request",
    "description-apart": "authority-on-request",
    "early-taf": "track-ahead-free-after-call-on",
    "ec-to-neighbours": "neighbour-link-uses-one-mode",
    "ends-short": "authority-on-request",
    "extra-general-messages": "authority-on-request",
    "fewer-handover-messages": "shortening-confirmed-only-if-made",
    "fs-beyond-signal": "track-ahead-free-after-call-on",
    "greets-driver": "ctc-told-of-registration",
    "hangs-up-on-invalid-message": "invalid-report-grounds-no-authority",
    "hangs-up-without-cbi": "cbi-returns",
    "ignores-early-calls": "no-registration-before-initialisation",
    "ignores-invalid-commands": "tsr-invalid-command",
    "keeps-first-arrival": "accepts-one-at-a-border",
    "lagging-stamps": "authority-on-request",
    "lists-train-early": "ctc-told-of-registration",
    "long-authority": "authority-of-greatest-length",
    "long-contact-time": "configuration-acknowledged",
    "long-handover-timers": {"A": "silent-neighbour-a", "B": "radio-loss-cancels-handover"},
    "long-link-timers": "cbi-silence-alarm",
    "low-tsr-identities": "tsr-imposed-within-authority",
    "merged-gradients": "authority-of-greatest-length",
    "more-room-a": "registration-on-last-connection",
    "more-room-b": "registration-on-last-connection",
    "never-repeats": "tsr-cancelled-before-acknowledgement",
    "no-advisory-texts": "disaster-text-ahead-a",
    "no-fault-alarms": "invalid-report-grounds-no-authority",
    "no-further-limits": "handover-request-within-limits",
    "no-linking": "authority-on-request",
    "no-options": "journey-from-ctcs2-to-neighbour",
    "nothing-in-stand-by": "both-kinds-of-stop",
    "order-left-to-balises": "journey-from-ctcs2-to-neighbour",
    "orders-apart": "exit-ordered",
    "orders-entry-early": "entry-from-call-group",
    "os-into-next-section": "authority-on-request",
    "padded-with-ones": "ctc-told-of-registration",
    "parameters-at-once": "parameters-after-session",
    "raises-tsr": "tsr-beyond-shortened-authority-a",
    "refuses-at-tsr-limit": "tsr-one-over-the-limit",
    "refuses-early-calls": "no-registration-before-initialisation",
    "refuses-shunting": "shunting-only-for-train-in-area",
    "rejects-early-trains": "no-registration-before-initialisation",
    "releases-without-neighbour": "neighbour-lost-with-authority-across",
    "reminds-of-tsrs": "revocation-after-many-unacknowledged",
    "repeats-authority": "authority-on-request",
    "reports-by-the-clock": "authority-on-request",
    "requests-once-a-minute": "authority-on-request",
    "reticent": "shortens-unasked",
    "reuses-stop-identities": "conditional-stop-revoked-by-identifier",
    "reversed-packets": "authority-on-request",
    "revokes-ignored-stops": "next-section-occupied-by-the-train",
    "revokes-passed-tsrs": "journey-from-ctcs2-to-neighbour",
    "seldom-life-signs": "life-signs-keep-handover",
    "short-authority": "authority-of-greatest-length",
    "short-handover-timers": "radio-loss-cancels-handover",
    "short-link-timers": "cbi-silence-alarm",
    "shortens-by-cem": "route-ahead-fails-?",
    "shortens-by-uem": "route-ahead-fails-a",
    "silent-at-tsr-limit": "tsr-one-over-the-limit",
    "silent-on-clash": "clashing-identity-within-authority",
    "six-tsrs": "handover-request-within-limits",
    "slow-ground": "tsr-life-cycle",
    "slow-radio": "ctc-told-of-registration",
    "speeds-by-category": "authority-on-request",
    "stops-at-tsr-limit": "tsr-one-over-the-limit",
    "stops-on-clash": "clashing-identity-within-authority",
    "stops-on-timeout": "silent-neighbour-a",
    "tens-of-metres": "authority-on-request",
    "times-the-request": "handover-start-times-out",
    "trips-on-lost-contact": "cbi-silent-no-messages-?",
    "tsrs-apart": "tsr-in-first-authority",
    "tsrs-for-the-front": "tsr-revoked-by-identifier",
    "type-a-asks-too": "authority-on-request",
    "unasked-in-stand-by": "ctc-told-of-registration",
    "values-with-authority": "configuration-acknowledged",
    "wide-neutral-sections": "neutral-section-in-authority",
    "wide-tsrs": "tsr-revoked-by-identifier",
    "withdraws-by-ending-session": "transition-order-withdrawn",
}
QUICK = ("padded-with-ones", "slow-radio", "description-apart", "shortens-by-uem", "times-the-request")
CASES = [(id, rbc_type) for id in (TRAITS if NIGHTLY else QUICK) for rbc_type in TRAITS[id].types]


@cache
def scenario_named(id):
    import_step_modules()
    files = [*sorted(shipped_suite().rglob("*.feature")), Path(__file__).with_name("left_open.feature")]
    trials = Trials(file for file in files if f"@id:{id}" in file.read_text(encoding="utf-8").split())
    return trials, next(each for each in trials.scenarios if each.id.partition("[")[0] == id)


@cache
def run(variant, rbc_type, id):
    """The result, and all that the device sent or raised an alarm for."""
    trials, scenario = scenario_named(id)
    done = []

    def note(bench):
        done.extend(frame for frame in bench.trace.frames if not frame.from_peer)
        done.extend(bench.rig.device.alarms())

    return trials.run(scenario, BenchSession(BenchOptions(rbc_type, variant=variant)), note).result, done


def without(variant, trait):
    """What goes with changed logic stays declared, so that the bench behaves as before."""
    rest = (replace(trait, parts=()),) if trait.parts else ()
    return replace(variant, traits=(*(each for each in variant.traits if each is not trait), *rest))


def test_every_trait_has_its_scenario():
    assert set(SHOWS_IN) == set(TRAITS)


@pytest.mark.parametrize(("id", "rbc_type"), CASES)
def test_a_trait_changes_what_its_variant_does(monkeypatch, id, rbc_type):
    trait, shown = TRAITS[id], SHOWS_IN[id]
    scenario = shown[rbc_type] if isinstance(shown, dict) else shown.replace("?", rbc_type.lower())
    variant = next(each for each in VARIANTS.values() if trait in each.traits)
    monkeypatch.setattr(reference, "VARIANTS", {**VARIANTS, id: without(variant, trait)})
    result, done = run(variant.id, rbc_type, scenario)
    assert result.verdict == ("deviation" if set(result.clauses) & set(trait.deviations) else "pass")
    assert done and done != run(id, rbc_type, scenario)[1]


@pytest.mark.parametrize(
    ("variant", "id", "verdict"),
    [
        ("stopping", "cbi-silent-no-messages-b", "pass"),
        ("stopping", "handover-start-times-out", "pass"),
        ("withdrawing", "cbi-returns", "pass"),
        ("withdrawing", "invalid-report-grounds-no-authority", "pass"),
        ("reworded", "tsr-revoked-by-identifier", "pass"),
        ("talkative", "accepting-passes-on-revocation", "pass"),
        ("talkative", "neighbour-restriction-in-first-authority", "pass"),
        ("bare", "shunting-only-for-train-in-area", "pass"),
        ("bare", "ctc-told-of-authorised-shunting", "not_applicable"),
    ],
)
def test_what_the_readings_allow_raises_no_alarm(variant, id, verdict):
    assert run(variant, "B", id)[0].verdict == verdict


def test_an_rbc_that_is_silent_to_trains_still_takes_their_calls():
    assert run("silent-to-trains", "B", "listed-train-accepted")[0].verdict == "pass"
    assert run("silent-to-trains", "B", "no-extension-into-occupied-section")[0].verdict == "inconclusive"


def test_a_silent_rbc_sends_no_application_message():
    trials, scenario = scenario_named("listed-train-accepted")
    session = BenchSession(BenchOptions("B", variant="silent"))
    result = trials.run(scenario, session).result
    assert result.verdict == "inconclusive" and "has told CTC nothing" in result.reason
