"""No section is given to two trains."""

from collections import defaultdict
from collections.abc import Iterator

from rbc_core.line import Path
from rbc_harness.monitors.base import Finding, Record, monitor
from rbc_harness.monitors.track.authority import ROUNDING_M
from rbc_harness.monitors.track.faults import Faults
from rbc_harness.monitors.track.holdings import Cover, Holding, account_of, engine_of, holdings_of, title_of


@monitor("one-train-per-section")
def one_train_per_section(record: Record) -> Iterator[Finding]:
    """No track lies ahead of two trains in full supervision, in their MAs or in route information."""
    for first, second in _sharing(record.derived(holdings_of)):
        if finding := _conflict(record, first, second):
            yield finding


def _sharing(holdings: list[Holding]) -> Iterator[tuple[Holding, Holding]]:
    """Pairs for different engines that have a track circuit and a time in common, the earlier first."""
    if len({_engine(each) for each in holdings}) < 2:
        return
    on_circuit: dict[str, list[Holding]] = defaultdict(list)
    for holding in sorted(holdings, key=lambda each: each.from_s):
        others: dict[int, Holding] = {}
        for circuit in holding.segment.circuits:
            standing = [each for each in on_circuit[circuit] if each.until_s > holding.from_s]
            others |= {id(each): each for each in standing if _engine(each) != _engine(holding)}
            on_circuit[circuit] = [*standing, holding]
        for other in others.values():
            yield other, holding


def _engine(holding: Holding) -> int:
    return engine_of(holding.covers[0].authority)


def _conflict(record: Record, first: Holding, second: Holding) -> Finding | None:
    # The message that takes the section from the first train may still be under way.
    from_s, until_s = second.from_s + record.reaction_s, min(first.until_s, second.until_s)
    train = first.covers[0].authority.train
    reports = train.reports_during(from_s, until_s) if train else []
    for at_s in sorted({from_s, *(max(report.at_s, from_s) for report in reports)}):
        held, given = first.cover_at(at_s), second.cover_at(at_s)
        one, other = _still_ahead(held, at_s), _still_ahead(given, at_s)
        if at_s >= until_s or one is None or other is None:
            return None
        if _is_on_sight(held, at_s) or _is_on_sight(given, at_s) or _is_outdated(record, held, at_s):
            continue
        if one.overlaps(other.spans):
            expected = (
                f"{held.place} to be in {title_of(held.authority)} alone, as since {first.from_s:.1f} s"
            )
            seen = (
                f"{given.place} in {title_of(given.authority)} too from {second.from_s:.1f} s: "
                f"{account_of(given.authority, given.end_m, at_s)}"
            )
            return Finding("6.4.2", expected, seen, at_s, second.covers[0].authority.frame)
    return None


def _still_ahead(cover: Cover, at_s: float) -> Path | None:
    """What the train has yet to run over. Behind it, a route is released bit by bit."""
    front = cover.front_at(at_s)
    if cover.authority.train and front is None:
        return None
    from_m = max(cover.section.from_m, front.max_m if front else 0)
    to_m = min(cover.section.to_m, cover.end_m, cover.authority.path.length_m) - ROUNDING_M
    return cover.authority.path.slice(from_m, to_m) if from_m < to_m else None


def _is_on_sight(cover: Cover, at_s: float) -> bool:
    front = cover.front_at(at_s)
    from_m = max(cover.section.from_m, front.max_m if front else 0)
    return cover.authority.is_on_sight(from_m, cover.section.to_m)


def _is_outdated(record: Record, cover: Cover, at_s: float) -> bool:
    """Since the last exchange with the train, the CBI has shown it moving on or its track being lost."""
    since_s = at_s
    if train := cover.authority.train:
        report = train.report_at(at_s)
        told_s = next(each.at_s for each in reversed(train.received) if each.at_s <= at_s)
        since_s = min(report.at_s if report else at_s, told_s)
    since_s -= record.reaction_s
    return any(
        since_s <= changed_s <= at_s
        for section in cover.authority.sections
        for spell in record.derived(Faults).of_section(section.segment, since_s, at_s)
        for changed_s in (spell.from_s, spell.until_s)
    )
