"""The RBC's log: what it holds, its time stamps, and the maintenance unit's search and analysis."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import timedelta

from rbc_core.alarms import AlarmKind
from rbc_core.maintenance.analyser import CSM
from rbc_core.maintenance.log import Category, LogEntry, LogQuery
from rbc_harness.bench.bench import Bench
from rbc_harness.bench.scene import LEAD
from rbc_harness.devices.base import LOG
from rbc_harness.verdicts import Inconclusive
from rbc_harness.vocabulary import choice_type, given, then
from rbc_steps.device import expect_shown
from rbc_steps.kinds import check
from rbc_steps.parties import Party
from rbc_steps.traffic_control import CLOCK_AGREES_WITHIN_S

MOST_ENTRIES = 5000
ALARMS_AND_EVENTS = (Category.ALARM, Category.EVENT)

choice_type("flow", {("from", "来自"): Category.RECEIVED, ("to", "发往"): Category.SENT})
choice_type(
    "ground_entry",
    {
        ("a message", "消息"): None,
        ("a restriction command", "临时限速命令"): "TsrCommand",
        ("a reply", "应答"): "TsrReply",
        ("a text for a driver", "文本消息"): "TextForDriver",
        ("a pre-announcement", "预告消息"): "201",
        ("route information", "授权相关信息"): "221",
        ("a notice of a train", "列车注册或注销通知"): "TrainEvent",
    },
)
choice_type(
    "criterion", {("source", "信息源"): "source", ("code", "代码"): "code", ("grade", "级别"): "grade"}
)


@dataclass
class LogWatch:
    bench: Bench
    after_serial: int | None = None
    since_s: float = 0.0
    noted: list[LogEntry] = field(default_factory=list)

    def query(self) -> LogQuery:
        if self.after_serial is None:
            raise Inconclusive("no earlier step has begun to watch the log")
        return LogQuery(self.after_serial, limit=MOST_ENTRIES)

    def entries(self, *categories: Category) -> list[LogEntry]:
        """Sifted here, so that only the steps about searching depend on the unit's search."""
        entries = self.bench.rig.device.search_log(self.query())
        if len(entries) >= MOST_ENTRIES:
            raise Inconclusive(f"the log has grown by more than the {MOST_ENTRIES} entries that are read")
        return [entry for entry in entries if not categories or entry.category in categories]

    def about(self, party: Party, *categories: Category) -> list[LogEntry]:
        """Where a role stands for several peers, about any of them."""
        sources = party.names(self.bench)
        return [entry for entry in self.entries(*categories) if entry.source in sources]


@given("the log is being watched", "开始观察日志", LOG)
def watch_log(bench: Bench) -> None:
    """Entries that it holds already do not count."""
    watch = bench.kept(LogWatch)
    watch.since_s = bench.rig.runtime.now()
    newest = bench.rig.device.search_log(LogQuery(limit=1))
    watch.after_serial = max((entry.serial for entry in newest), default=0)


def expect_entry(bench: Bench, expected: str, found: Callable[[LogWatch], object]) -> None:
    watch = bench.kept(LogWatch)
    expect_shown(bench, f"the log to hold {expected}", lambda: None if found(watch) else "no such entry")


@check("the log holds {code:ground_entry} {flow:flow} {party:party}", "日志中有{flow}{party}的{code}", LOG)
def holds_message(bench: Bench, code: str | None, flow: Category, party: Party) -> None:
    """Logged since the watch began."""
    expect_entry(
        bench,
        f"{code or 'a message'} {flow} {'to' if flow is Category.SENT else 'from'} {party.name}",
        lambda watch: any(code in (None, entry.code) for entry in watch.about(party, flow)),
    )


@then("the log holds a message {flow:flow} CSM", "日志中有{flow}CSM的消息", LOG)
def holds_csm_message(bench: Bench, flow: Category) -> None:
    """Logged since the watch began."""
    expect_entry(
        bench,
        f"a message {flow} on the line to CSM",
        lambda watch: any(entry.source == CSM for entry in watch.entries(flow)),
    )


@check("the log holds the {kind:alarm} alarm", "日志中有{kind}报警", LOG)
def holds_alarm(bench: Bench, kind: AlarmKind) -> None:
    """Logged since the watch began."""
    expect_entry(
        bench,
        f"the alarm '{kind.replace('_', ' ')}'",
        lambda watch: any(entry.code == kind for entry in watch.entries(Category.ALARM)),
    )


@check("the log holds an event of the RBC's own", "日志中有RBC内部产生的事件", LOG)
def holds_event(bench: Bench) -> None:
    """Neither a message nor an alarm."""
    expect_entry(bench, "an event", lambda watch: watch.entries(Category.EVENT))


@then("the log holds each message {flow:flow} the train", "日志中有{flow}列车的每条消息", LOG)
def holds_radio_messages(bench: Bench, flow: Category) -> None:
    """By message number. The watch must begin before the train calls."""
    watch, radio = bench.kept(LogWatch), bench.actor().unit.radio
    messages = [each.message for each in radio.inbox] if flow is Category.SENT else radio.sent
    wanted = Counter(str(int(message.nid)) for message in messages)
    if not wanted or radio.calls[0].began_s < watch.since_s:
        raise Inconclusive("the train has exchanged no such message, or called before the watch began")

    def fault() -> str | None:
        logged: Counter[str] = Counter()
        for entry in watch.about(Party(LEAD), flow):
            logged[entry.code] += entry.count
        missing = wanted - logged
        return f"no entry for message {', '.join(missing.elements())}" if missing else None

    expect_shown(bench, f"the log to hold each of {wanted.total()} radio messages as {flow}", fault)


@then("the entries about {party:party} bear CTC's date and time", "有关{party}的日志使用CTC的日期和时间", LOG)
def bear_ctc_time(bench: Bench, party: Party) -> None:
    """Each since the watch began, to 2 s and the tolerance. There must be one."""
    watch, ctc = bench.kept(LogWatch), bench.rig.ctc
    expect_entry(bench, f"an entry about {party.name}", lambda watch: watch.about(party))
    entries = watch.about(party)
    margin = timedelta(seconds=CLOCK_AGREES_WITHIN_S + bench.tolerance.time_s)
    first, last = ctc.time_at(watch.since_s), ctc.time_at(bench.rig.runtime.now())
    for entry in entries:
        if not first - margin <= entry.time <= last + margin:
            raise bench.witness.failure(
                f"time stamps from {first:%F %T} to {last:%F %T}, by CTC's clock",
                f"entry {entry.serial} stamped {entry.time.astimezone(first.tzinfo):%F %T}",
            )


@given("the log's entries so far are noted", "记下目前的日志条目", LOG)
def note_entries(bench: Bench) -> None:
    """Those since the watch began."""
    watch = bench.kept(LogWatch)
    watch.noted = watch.entries()


@then("the log still holds the noted entries", "日志中仍有记下的条目", LOG)
def still_holds(bench: Bench) -> None:
    """Each of them, with its time and its text."""
    watch = bench.kept(LogWatch)
    if not watch.noted:
        raise Inconclusive("no earlier step has noted an entry")

    def fault() -> str | None:
        held = {replace(entry, count=1) for entry in watch.entries()}
        gone = [entry for entry in watch.noted if replace(entry, count=1) not in held]
        return f"{len(gone)} gone or changed, the first of {gone[0].time:%F %T}" if gone else None

    expect_shown(bench, f"the log to keep {len(watch.noted)} entries", fault)


@then("each alarm and event has a grade, and not all the same", "每条报警和事件均有级别且级别不全相同", LOG)
def graded(bench: Bench) -> None:
    """Of those since the watch began."""
    entries = bench.kept(LogWatch).entries(*ALARMS_AND_EVENTS)
    if ungraded := [entry for entry in entries if entry.grade is None]:
        raise bench.witness.failure(
            "a grade for each alarm and event", f"none for entry {ungraded[0].serial}"
        )
    if len({entry.grade for entry in entries}) < 2:
        raise bench.witness.failure(
            "alarms and events of several grades", f"one grade for all {len(entries)}"
        )


def _expect_found(
    bench: Bench, what: str, query: LogQuery, must: list[LogEntry], must_not: list[LogEntry]
) -> None:
    found = {entry.serial for entry in bench.rig.device.search_log(query)}
    expected = bench.maintenance.quote(f"a search by {what} to find just the {len(must)} that match")
    if missed := [entry for entry in must if entry.serial not in found]:
        raise bench.witness.failure(expected, f"it missed {missed[0].category} {missed[0].serial}")
    if stray := [entry for entry in must_not if entry.serial in found]:
        raise bench.witness.failure(expected, f"it also gave {stray[0].category} {stray[0].serial}")


@then(
    "a search by {criterion:criterion} finds just the alarms and events that match",
    "按{criterion}查询恰好得到相符的报警和事件",
    LOG,
)
def search_finds(bench: Bench, criterion: str) -> None:
    """Each value that occurs since the watch began is tried, against the unfiltered log."""
    watch = bench.kept(LogWatch)
    entries, query = watch.entries(*ALARMS_AND_EVENTS), replace(watch.query(), categories=ALARMS_AND_EVENTS)
    values = dict.fromkeys(value for entry in entries if (value := getattr(entry, criterion)))
    if len(values) < 2:
        raise Inconclusive(f"the alarms and events do not differ in {criterion}, so a search shows nothing")
    for value in values:
        matching = [entry for entry in entries if getattr(entry, criterion) == value]
        others = [entry for entry in entries if entry not in matching]
        _expect_found(bench, f"{criterion} '{value}'", replace(query, **{criterion: value}), matching, others)


@then(
    "a search by keyword finds just the alarms and events that match",
    "按关键字查询恰好得到相符的报警和事件",
    LOG,
)
def keyword_finds(bench: Bench) -> None:
    """The first and the last word of each text are tried. A match in source or code is allowed too."""
    watch = bench.kept(LogWatch)
    entries, query = watch.entries(*ALARMS_AND_EVENTS), replace(watch.query(), categories=ALARMS_AND_EVENTS)
    texts = [re.findall(r"\w{2,}", entry.text) for entry in entries]
    told_apart = False
    for word in dict.fromkeys(word for words in texts for word in words[:1] + words[-1:]):
        matching = [entry for entry in entries if word in re.findall(r"\w+", entry.text)]
        others = [
            entry
            for entry in entries
            if word.casefold() not in f"{entry.source} {entry.code} {entry.text}".casefold()
        ]
        told_apart |= bool(others)
        _expect_found(bench, f"keyword '{word}'", replace(query, keyword=word), matching, others)
    if not told_apart:
        raise Inconclusive("no word tells the alarms and events apart, so a search shows nothing")


@then(
    "the analysis of the log counts what it holds about {party:party}",
    "日志分析对{party}的统计与日志相符",
    LOG,
)
def analysis_agrees(bench: Bench, party: Party) -> None:
    """For each kind of entry: no fewer than before the analysis, and no more than after it."""
    watch, source = bench.kept(LogWatch), str(party.id(bench))

    def count() -> Counter[str]:
        counts: Counter[str] = Counter()
        for entry in (each for each in watch.entries() if each.source == source):
            counts[f"{entry.category} {entry.code}"] += entry.count
        return counts

    before, tallies, after = count(), bench.rig.device.analyse_log(watch.query()), count()
    if not before:
        raise Inconclusive(f"the log holds nothing about {party.name} to analyse")
    counted = {f"{each.category} {each.code}": each.count for each in tallies if each.source == source}
    for kind in (*before, *counted):
        if not before[kind] <= counted.get(kind, 0) <= after[kind]:
            expected = bench.maintenance.quote(f"the analysis to count {before[kind]} of '{kind}'")
            raise bench.witness.failure(expected, str(counted.get(kind, 0)))
