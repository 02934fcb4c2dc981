"""Whom an alarm or an event is about."""

from rbc_core.alarms import AlarmKind
from rbc_core.maintenance.log import Category
from rbc_harness.bench.bench import Bench
from rbc_harness.devices.base import LOG, MAINTENANCE
from rbc_harness.vocabulary import then
from rbc_steps.device import expect_shown
from rbc_steps.log import ALARMS_AND_EVENTS, LogWatch, expect_entry
from rbc_steps.parties import Party


def _expect_alarm(bench: Bench, kind: AlarmKind, subjects: list[str], name: str) -> None:
    def fault() -> str | None:
        bench.maintenance.look()
        named = [each.message.subject for each in bench.maintenance.seen if each.message.kind is kind]
        if set(named) & set(subjects):
            return None
        return f"it only about '{named[-1]}'" if named else "no such alarm"

    expect_shown(bench, f"the alarm '{kind.replace('_', ' ')}' about {name}", fault)


@then("the {kind:alarm} alarm names {party:party}", "{kind}报警指明{party}", MAINTENANCE)
def alarm_names(bench: Bench, kind: AlarmKind, party: Party) -> None:
    """One since the watch began. Where a role stands for several peers, any of them will do."""
    _expect_alarm(bench, kind, party.names(bench), party.name)


@then("the lost half alarm names {half:half}", "单系故障报警指明{half}", MAINTENANCE)
def alarm_names_half(bench: Bench, half: int) -> None:
    """One since the watch began."""
    _expect_alarm(bench, AlarmKind.HALF_LOST, [str(half)], f"half {half}")


@then("the log holds an event about {party:party}", "日志中有关于{party}的事件", LOG)
def holds_event_about(bench: Bench, party: Party) -> None:
    """Logged since the watch began, with that source."""
    expect_entry(bench, f"an event about {party.name}", lambda watch: watch.about(party, Category.EVENT))


@then("each alarm and event has a source, a code and a grade", "每条报警和事件均有信息源、代码和级别", LOG)
def fully_labelled(bench: Bench) -> None:
    """Of those since the watch began. There must be one."""
    expect_entry(bench, "an alarm or an event", lambda watch: watch.entries(*ALARMS_AND_EVENTS))
    for entry in bench.kept(LogWatch).entries(*ALARMS_AND_EVENTS):
        for label in ("source", "code", "grade"):
            if not getattr(entry, label):
                raise bench.witness.failure(
                    f"a {label} for each alarm and event", f"none for entry {entry.serial}"
                )
