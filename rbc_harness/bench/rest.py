"""Bringing the bench to rest over the wire, as a real RBC is not restarted between scenarios."""

from random import Random

from rbc_harness.bench.rig import Rig
from rbc_harness.verdicts import Inconclusive, Pending
from rbc_stubs.train.session import Stage
from rbc_stubs.train.train import Train

SESSION_ANSWERS = 3


def clean_up(rig: Rig) -> None:
    """End every mission and lift every order. Whether that worked shows in `Rig.unrest`.

    Raises Inconclusive, once all else is done, if the device adapter could not undo something.
    """
    rig.recorder.note("bench", "cleans up")
    for train in rig.trains:
        train.unit.calls_as_far_as = Stage.OFF
    problems: list[Exception] = []
    if rig.out_of_service:
        rig.undo.insert(0, rig.restart)
    while rig.undo:
        try:
            rig.undo.pop()()
        except (Inconclusive, Pending) as problem:
            problems.append(problem)
    for caller in rig.bare_callers:
        caller.close()
    rig.bare_callers.clear()
    for peer in rig.ground_peers:
        peer.conduct.behave()
        peer.reconnect()
    if any(peer.may_lose_link for peer in rig.ground_peers):
        rig.runtime.run_until(lambda: not any(rig.links_down()), rig.setup.declaration.startup_s)
    for peer in rig.ground_peers:
        peer.come_to_rest()
    rig.wait(lambda: not rig.ctc.unanswered)
    _end_missions(rig)
    for cbi in rig.cbis.values():
        cbi.reset()
    rig.world.reset()
    rig.report_track()
    _await_fresh_train_list(rig)
    _close_abandoned_sessions(rig)
    rig.await_bearer()
    if problems:
        raise Inconclusive(str(problems[0]))


def wait_for_rest(rig: Rig, timeout_s: float) -> str | None:
    """Returns what keeps the bench from rest, if anything still does."""
    runtime = rig.runtime
    deadline_s = runtime.now() + timeout_s
    runtime.run_until(lambda: rig.flood or (not any(rig.links_down()) and rig.ctc.rbc_status), timeout_s)
    _close_abandoned_sessions(rig)
    runtime.run_until(lambda: not any(rig.unrest()), deadline_s - runtime.now())
    return "; ".join(rig.unrest()) or None


def _end_missions(rig: Rig) -> None:
    trains, rig.trains = rig.trains, []
    for train in trains:
        train.halt()
        train.unit.calls_as_far_as = Stage.OFF
        for contact in train.unit.contacts:
            contact.radio.conduct.behave()
            contact.radio.forges_macs = False
    on_mission = [
        train.unit
        for train in trains
        if any(contact.radio.up and contact.session.established for contact in train.unit.contacts)
    ]
    for unit in on_mission:
        unit.end_mission()
    rig.wait(lambda: not any(unit.session.established and unit.radio.up for unit in on_mission))
    _end_sessions(rig, trains)


def _end_sessions(rig: Rig, trains: list[Train]) -> None:
    sessions = [contact.session for train in trains for contact in train.unit.contacts]
    for session in sessions:
        session.end()
    rig.wait(lambda: not any(session.ending for session in sessions))
    for train in trains:
        train.unit.contacts.drop_all()
        train.remove()


def _await_fresh_train_list(rig: Rig) -> None:
    stale = rig.ctc.rbc_status
    rig.wait(lambda: rig.ctc.rbc_status is not stale or not rig.ctc.link.up, answers=2)


def _close_abandoned_sessions(rig: Rig) -> None:
    """A train that lost its connection stays registered. Call in its name and take leave properly."""
    status, ours = rig.ctc.rbc_status, rig.setup.file.radio.engines
    engines = [engine for engine in status.registered if engine in ours] if status else []
    if not engines:
        return
    for engine in engines:
        rig.add_train_off_track(f"engine {engine}", engine, Random(engine)).unit.session.go_to(
            Stage.IN_SESSION
        )
    trains, rig.trains = rig.trains, []
    rig.wait(
        lambda: all(train.unit.session.stage in (Stage.OFF, Stage.IN_SESSION) for train in trains),
        SESSION_ANSWERS,
    )
    _end_sessions(rig, trains)
