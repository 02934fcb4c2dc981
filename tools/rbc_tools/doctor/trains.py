"""The radio, and whether the RBC has the bench's line."""

from collections.abc import Iterator
from contextlib import nullcontext, suppress
from random import Random

from rbc_harness.bench.bench import Bench
from rbc_harness.bench.driving import STANDS_BEFORE_BOUNDARY_M, reach_full_supervision
from rbc_harness.bench.rest import clean_up, wait_for_rest
from rbc_harness.bench.rig import Rig
from rbc_harness.bench.scene import LEAD
from rbc_harness.sites.finder import SiteFinder
from rbc_harness.sites.site import Site
from rbc_harness.verdicts import Failure, Inconclusive
from rbc_stubs.bearer import SerialBearer
from rbc_stubs.train.session import Stage
from rbc_tools.doctor.checks import Cause, Check, Stop
from rbc_tools.doctor.ground import OTHER_LINE_ADVICE
from rbc_tools.doctor.releases import Entries, stop_for

ANSWERS_TO_OPEN = 4
LINE_MONITORS = ("profiles", "linking", "neutral-sections", "ends-on-boundary", "references")
"""Those that compare what a train is sent with the line."""
SECTIONS_AHEAD = (3, 2, 1)
_ON_MODEM = {"TCP": "data call", "ALE": "HDLC and X.224"}


def modem_checks(rig: Rig) -> Iterator[Check]:
    rig.await_bearer()
    ports = rig.bearer.ports if isinstance(rig.bearer, SerialBearer) else []
    for port in ports:
        if fault := port.modem.fault:
            advice = "check the cable, radio.serial.baud_rate and radio.serial.init"
            yield Check(f"modem on {port.device}", ("AT",), Stop("AT", Cause.MODEM, fault, advice))
    if working := sum(not port.modem.fault for port in ports):
        yield Check(f"{working} modem{'s' * (working > 1)}", ("AT",))


def radio_check(rig: Rig) -> Check:
    radio = rig.setup.file.radio
    engine, names = radio.engines[0], _ON_MODEM if radio.serial else {}
    unit = rig.add_train_off_track(f"engine {engine}", engine, Random(engine)).unit
    unit.session.go_to(Stage.IN_SESSION)
    rig.wait(lambda: unit.session.stage in (Stage.OFF, Stage.IN_SESSION), ANSWERS_TO_OPEN)
    call, unreadable = unit.radio.calls[0], [e for e in rig.recorder.trace.unreadable if e.peer == unit.name]
    address = "radio.serial.number" if radio.serial else "radio.address"
    at = Entries(address, "radio.engines", "the line", "the trains' key", "radio")
    if unit.session.stage is Stage.IN_SESSION:
        stop = None
    elif call.accepted:
        cause = Cause.UNDECODABLE if unreadable else Cause.NO_ANSWER
        seen = unreadable[0].describe() if unreadable else "no system version that suits the train"
        stop = Stop(
            "session", cause, seen, "check that the RBC is in service, and its version of the radio language"
        )
    elif radio.serial and not any(frame.peer == unit.name for frame in rig.recorder.trace.frames):
        connected = any(frame.peer.startswith("modem") for frame in rig.recorder.trace.frames)
        seen = next(iter(rig.bearer.faults), call.ended.message.cause if call.ended else "no connection")
        advice = (
            "check the bit rate and bearer service in radio.serial.init" if connected else f"check {address}"
        )
        stop = Stop(
            "ALE" if connected else "TCP", Cause.NO_ANSWER if connected else Cause.REFUSED, seen, advice
        )
    elif call.ended:
        stop = stop_for(call.ended.message, at)
    else:
        stop = Stop("ALE", Cause.NO_ANSWER, "the call was not answered", f"check {address} and radio.engines")
    layers = [names.get(each, each) for each in ("TCP", "ALE", "MASL", "session")]
    return Check(
        f"radio, engine {engine}", layers, stop and stop._replace(layer=names.get(stop.layer, stop.layer))
    )


def line_checks(rig: Rig, wait_s: float) -> Iterator[Check]:
    """A train gets an authority at one place in each CBI's area. That is only a sample."""
    setup, layers = rig.setup, ("rest", "authority", "track description")
    finder = SiteFinder(setup.line, setup.rbc, setup.declaration.max_authority_m)
    sites = [site for sections in SECTIONS_AHEAD for site in finder.open_line(sections)]
    for cbi in rig.cbis:
        subject = f"line data in the area of {cbi}"
        site = next((each for each in sites if each.segments[each.start_index].cbi == cbi), None)
        with suppress(Inconclusive):
            clean_up(rig)
        if site is None:
            yield Check(subject, layers, skipped="it has no open line on which to put a train")
        elif unrest := wait_for_rest(rig, wait_s):
            advice = "take every other train and restriction off the RBC, or restart it"
            yield Check(subject, layers, Stop("rest", Cause.UNSTEADY, unrest, advice))
        else:
            yield Check(subject, layers, _stop_at(rig, site))


def _stop_at(rig: Rig, site: Site) -> Stop | None:
    rig.recorder.begin()
    rig.forget_history()
    bench, stop = Bench(rig, Random(0), nullcontext), None
    scene = bench.choose_site([site], "on open line")
    actor = scene.place(LEAD, scene.piece(site.start_index).to_m - STANDS_BEFORE_BOUNDARY_M)
    try:
        reach_full_supervision(bench, actor)
        rig.runtime.run_for(rig.patience_s)
    except Failure as failure:
        seen = f"expected {failure.expected}; seen {failure.seen}"
        advice = f"{OTHER_LINE_ADVICE}. If it is, the RBC may not understand the CBI's application layer"
        stop = Stop("authority", Cause.OTHER_LINE, seen, advice)
    for found in (each for each in bench.violations() if each.monitor in LINE_MONITORS):
        seen = f"expected {found.expected}; seen {found.seen}"
        return Stop("track description", Cause.OTHER_LINE, seen, OTHER_LINE_ADVICE)
    return stop
