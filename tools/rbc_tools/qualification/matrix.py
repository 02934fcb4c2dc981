"""The lines that `rbclab qualify` prints."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from rbc_harness.catalogue import clause_order
from rbc_harness.verdicts import Verdict
from rbc_tools.qualification.model import Qualification, RbcResult, Row, WrongVerdict

CAUGHT = "X"
_MARKS = {
    Verdict.PASS: ".",
    Verdict.FAIL: "f",
    Verdict.DEVIATION: "d",
    Verdict.INCONCLUSIVE: "?",
    Verdict.ERROR: "E",
}
_LEGEND = (
    "X caught it   . passed   ? inconclusive   E error   - not applicable   d deviation from a shall",
    "f failed, but the reference does not pass it either",
)
MAX_SHOWN = 20


def report(qualification: Qualification) -> Iterator[str]:
    yield from _matrix(qualification)
    yield "Lawful RBCs"
    for lawful in (qualification.reference, *qualification.variants):
        yield from _rbc(lawful, lawful.false_alarms, "FALSE ALARM")
    if qualification.silent:
        yield ""
        yield "Silent RBCs"
    for silent in qualification.silent:
        yield from _rbc(silent, silent.false_passes, "FALSE PASS")
    yield ""
    yield from _conclusion(qualification)


def _matrix(qualification: Qualification) -> Iterator[str]:
    """A block for each clause and type, as a defect meets only the scenarios of its own clauses."""
    blocks: dict[tuple[str, str], dict[str, Row]] = defaultdict(dict)
    for defect in qualification.defects:
        for row in defect.rows:
            blocks[row.clause, row.type][defect.id] = row
    for clause, rbc_type in sorted(blocks, key=lambda block: (clause_order(block[0]), block[1])):
        yield f"{clause}, Type {rbc_type}"
        yield from _block(blocks[clause, rbc_type])
        yield ""
    if blocks:
        yield from (*_LEGEND, "")


def _block(rows: dict[str, Row]) -> Iterator[str]:
    scenarios = list(dict.fromkeys(id for row in rows.values() for id in row.verdicts))
    for number, id in enumerate(scenarios, 1):
        yield f"  {number:>3} {id}"
    width = max(map(len, rows))
    yield f"  {'':{width}} " + "".join(f"{number:>3}" for number in range(1, len(scenarios) + 1))
    for defect, row in rows.items():
        marks = "".join(f"{_mark(row, id):>3}" for id in scenarios)
        yield f"  {defect:{width}} {marks}  {'caught' if row.caught_by else 'MISSED'}"


def _mark(row: Row, scenario: str) -> str:
    if scenario not in row.verdicts:
        return ""
    return CAUGHT if scenario in row.caught_by else _MARKS.get(row.verdicts[scenario], "-")


def _rbc(result: RbcResult, wrong: Sequence[WrongVerdict], word: str) -> Iterator[str]:
    counts = (
        f"{rbc_type}: {', '.join(f'{count} {verdict}' for verdict, count in verdicts.items())}"
        for rbc_type, verdicts in result.verdicts.items()
    )
    yield f"  {result.id:<22} {'; '.join(counts) or 'not run'}"
    for each in wrong[:MAX_SHOWN]:
        yield f"    {word} {each.scenario} (Type {each.type}): {each.verdict} {each.reason}".rstrip()
    if len(wrong) > MAX_SHOWN:
        yield f"    and {len(wrong) - MAX_SHOWN} more"


def _conclusion(qualification: Qualification) -> Iterator[str]:
    totals, seed = qualification.totals, qualification.seed
    for defect in qualification.defects:
        for row in defect.rows:
            if not row.caught_by:
                options = f"--type {row.type} --clause {row.clause} --defect {defect.id} --seed {seed}"
                yield f"MISSED: {defect.description}\n    rbclab run {options}"
    yield f"Defects:  {totals['defects'] - totals['missed']} of {totals['defects']} caught"
    yield f"Variants: {totals['variants']}; false alarms, the reference's included: {totals['false_alarms']}"
    yield f"Silent:   {len(qualification.silent)}; false passes: {totals['false_passes']}"
    yield f"Time:     {qualification.simulated_s:.0f} s simulated in {qualification.wall_s:.0f} s"
    if qualification.stopped:
        yield f"Stopped early: {qualification.stopped}"
    elif not qualification.whole:
        yield "This was a selection, not the whole qualification."
