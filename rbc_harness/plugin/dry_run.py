"""`--dry-run`: what would run, what needs a person, and for how long."""

import csv
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median

from rbc_harness.catalogue import catalogue
from rbc_harness.plugin.benches import Benches
from rbc_harness.plugin.collect import ScenarioItem

DURATIONS = Path(__file__).parents[1] / "catalogue" / "durations.csv"
SECONDS_FOR_A_PROMPT = 60.0


def durations(rbc_type: str) -> dict[str, float]:
    """What each shipped scenario takes against the reference RBC, with its clean-up."""
    with DURATIONS.open(encoding="utf-8", newline="") as file:
        return {row["id"]: float(row[rbc_type]) for row in csv.DictReader(file) if row[rbc_type]}


def _clock(seconds: float) -> str:
    hours, minutes = divmod(round(seconds / 60), 60)
    return (
        f"{hours} h {minutes:02} min" if hours else f"{minutes} min" if seconds >= 90 else f"{seconds:.0f} s"
    )


def dry_run(items: Sequence[ScenarioItem], benches: Benches) -> Iterator[str]:
    first, known = benches.first, durations(benches.first.rbc_type)
    typical_s, speed = median(known.values()), float(first.facts.get("speed", 1))
    prompted, able = benches.prompted, benches.capabilities - benches.prompted
    counts: Counter[str] = Counter()
    totals_s: dict[str, float] = dict.fromkeys(("runs", "person"), 0.0)
    for item in items:
        scenario, needs = item.scenario, item.needs
        seconds, remark = known.get(scenario.id, typical_s) / speed, ""
        if options := [each for each in scenario.tags.options if each not in first.options]:
            fate, remark = "not_applicable", f"not declared: {', '.join(options)}"
        elif lacking := needs - able - prompted:
            fate, remark = "pending", f"this bench lacks {', '.join(sorted(lacking))}"
        elif needs & prompted:
            seconds += SECONDS_FOR_A_PROMPT * sum(bool(prompted & set(each.needs)) for each in item.bindings)
            fate, remark = "person", ", ".join(sorted(needs & prompted))
        else:
            fate = "runs"
        counts[fate] += 1
        counts["guessed"] += fate in totals_s and scenario.id not in known
        took = ""
        if fate in totals_s:
            totals_s[fate] += seconds
            took = _clock(seconds)
        yield f"{fate:<14} {took:>7}  {scenario.id}  {remark}".rstrip()
    yield ""
    virtual = " of simulated time" if first.facts.get("clock") == "virtual" else ""
    shared = f", shared by {len(benches.all)} benches" if len(benches.all) > 1 else ""
    unattended = _clock(totals_s["runs"] / len(benches.all))
    yield f"Without a person: {counts['runs']} scenarios, about {unattended}{virtual}{shared}"
    if counts["person"]:
        when = (
            "They come first" if prompted <= benches.capabilities else "Without --operator they stay pending"
        )
        yield f"With a person:    {counts['person']} scenarios, about {_clock(totals_s['person'])}. {when}"
    if counts["pending"] or counts["not_applicable"]:
        yield f"Not run:          {counts['pending']} pending, {counts['not_applicable']} not applicable"
    inspections = sum(
        "inspect" in each.evidence and first.rbc_type in each.types for each in catalogue().values()
    )
    yield f"Inspections:      {inspections} clauses need a person's finding; see 'rbclab inspect'"
    guessed = f"; {counts['guessed']} unknown scenarios count as typical" if counts["guessed"] else ""
    yield f"Times are those of the reference RBC on the bundled line{guessed}. Nothing was run."
