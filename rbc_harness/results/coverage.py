"""A sweep's results, by station and part of the line."""

import csv
import io
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rbc_harness.results.clauses import worst
from rbc_harness.results.model import Part, ScenarioResult
from rbc_harness.results.text import padded, spreadsheet_text
from rbc_harness.verdicts import Verdict

JUDGED = (Verdict.PASS, Verdict.FAIL, Verdict.DEVIATION)
KINDS = ("route", "block section", "neutral section", "border")
STATION_WIDTH = 24
MOST_NAMED = 12


class Covered(NamedTuple):
    part: Part
    verdict: Verdict
    reason: str
    scenarios: list[str]


def coverage(scenarios: Sequence[ScenarioResult]) -> list[Covered]:
    """Each part has the worst verdict of its scenarios."""
    by_part = defaultdict(list)
    for each in scenarios:
        if each.part:
            by_part[each.part].append(each)
    stations = list(dict.fromkeys(part.station for part in by_part))
    found = []
    for part, own in sorted(by_part.items(), key=lambda each: stations.index(each[0].station)):
        verdict = worst(each.verdict for each in own)
        reason = next(each.reason for each in own if each.verdict is verdict)
        found.append(Covered(part, verdict, reason, [each.id for each in own]))
    return found


def coverage_lines(covered: Sequence[Covered]) -> Iterator[str]:
    kinds = [kind for kind in KINDS if any(each.part.kind == kind for each in covered)]

    def row(name: str, own: Sequence[Covered]) -> str:
        totals, judged = (
            Counter(each.part.kind for each in own),
            Counter(e.part.kind for e in own if e.verdict in JUDGED),
        )
        counts = "".join(f"{f'{judged[kind]}/{totals[kind]}' if totals[kind] else '':>18}" for kind in kinds)
        return (
            f"  {padded(name, STATION_WIDTH)}{counts}{sum(each.verdict is Verdict.FAIL for each in own):>8}"
        )

    headings = "".join(f"{kind}s".rjust(18) for kind in kinds)
    yield f"{'Covered, by station':<{STATION_WIDTH + 2}}{headings}{'failed':>8}"
    for station in dict.fromkeys(each.part.station for each in covered):
        yield row(station, [each for each in covered if each.part.station == station])
    yield row("in all", covered)
    left = defaultdict(list)
    for each in covered:
        if each.verdict in (Verdict.NOT_APPLICABLE, Verdict.PENDING):
            left[each.part.kind, each.reason].append(each.part.id)
    for (kind, reason), ids in sorted(left.items(), key=lambda each: KINDS.index(each[0][0])):
        names = list(dict.fromkeys(ids))
        more = f" and {len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else ""
        yield f"  Not covered, as {reason}: {kind} {', '.join(names[:MOST_NAMED])}{more}"


def coverage_csv(covered: Sequence[Covered]) -> bytes:
    """With a BOM, by which Excel knows UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(("station", "kind", "id", "direction", "verdict", "reason", "scenarios"))
    for part, verdict, reason, scenarios in covered:
        cells = (part.station, part.kind, part.id, part.direction, verdict, reason, " ".join(scenarios))
        writer.writerow(map(spreadsheet_text, cells))
    return text.getvalue().encode("utf-8-sig")
