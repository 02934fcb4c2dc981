"""What each scenario does against the clean reference, and which of its code it reaches."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from rbc_harness.verdicts import Verdict

from .child import Case, Run, Suite, altered
from .probes import FALSE, TRUE, Probe, instrumented
from .scope import ROOT, path_of, railway_logic

SCENARIO_LIMIT_S = 600.0

Baseline = Mapping[str, Run]
"""By the name of the case."""


def baseline_of(suite: Suite, cache: Path) -> Baseline:
    """Runs only the scenarios that are new or changed, did not pass, or reach a changed function."""
    known = dict(_cached(cache))
    keys = {name: _key(case) for name, case in suite.cases.items()}
    if missing := [name for name, key in keys.items() if key not in known]:
        print(f"Tracing {len(missing)} of {len(keys)} scenarios on the clean reference", flush=True)
        cache.parent.mkdir(parents=True, exist_ok=True)
        probed = {module: instrumented(module).code for module in railway_logic()}
        with altered(suite, probed) as child, cache.open("ab", buffering=0) as file:
            for name in missing:
                run = known[keys[name]] = child.run(name, SCENARIO_LIMIT_S)
                if run.verdict is Verdict.PASS:
                    if not run.reach:
                        raise ChildProcessError("the child did not load the altered reference")
                    file.write(json.dumps([keys[name], run.digest, run.frames, run.reach]).encode() + b"\n")
    return {name: known[key] for name, key in keys.items()}


def unreached(baseline: Baseline) -> Iterator[str]:
    """A line for the outermost of what never runs, and for each condition that only ever goes one way."""
    reach: dict[str, int] = {}
    for run in baseline.values():
        for key, bits in run.reach.items():
            reach[key] = reach.get(key, 0) | bits
    for module in railway_logic():
        for function in instrumented(module).functions:
            bits, dead = reach.get(function.key, 0), list[Probe]()
            file = path_of(module).relative_to(ROOT)
            if not bits:
                yield f"{file}:{function.first_line}: never called: {function.name}"
                continue
            for probe in function.probes:
                found, place = probe.found(bits), f"{file}:{probe.start[0]}"
                if not found and not any(x.start <= probe.start and probe.end <= x.end for x in dead):
                    dead.append(probe)
                    yield f"{place}: never run: {probe.text}"
                elif probe.is_condition and found in (FALSE, TRUE):
                    yield f"{place}: never {'true' if found == FALSE else 'false'}: {probe.text}"


def _key(case: Case) -> str:
    steps = [(step.kind, step.text, step.table, step.docstring) for step in case.scenario.steps]
    return f"{case.name} {hashlib.sha256(repr((steps, case.scenario.tags)).encode()).hexdigest()[:12]}"


def _cached(cache: Path) -> Iterator[tuple[str, Run]]:
    current = {each.key for module in railway_logic() for each in instrumented(module).functions}
    for line in cache.read_bytes().splitlines() if cache.exists() else ():
        with suppress(ValueError):  # A line that an interrupted run left unfinished.
            key, digest, frames, reach = json.loads(line)
            if reach.keys() <= current:
                yield key, Run(Verdict.PASS, "", False, digest, frames, reach)
