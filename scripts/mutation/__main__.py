"""python -m scripts.mutation"""

import gc
import hashlib
import sys
from collections.abc import Sequence
from importlib import metadata
from itertools import islice
from pathlib import Path

import click

from rbc_core.errors import InputError
from rbc_harness.gherkin.files import data_suite, shipped_suite
from rbc_harness.gherkin.selection import Selection
from rbc_harness.results.folder import make_room, write_whole
from rbc_harness.trials import Trials, in_parallel
from rbc_harness.verdicts import Verdict
from rbc_steps.plugin import import_step_modules

from .baseline import baseline_of, unreached
from .child import TYPES, Case, Suite, start_both_types
from .hunt import Hunter
from .mutants import Mutant, every_mutant, mutant_named, shuffled
from .record import Fate, Sample
from .report import meets_target, progress, summary
from .scope import ROOT

RESULT, UNREACHED = "mutation.json", "unreached.txt"
FILE, COUNT = click.Path(path_type=Path), click.IntRange(min=1)

_hunters: list[Hunter] = []
"""Where forked workers find theirs, as it cannot be pickled."""


@click.command()
@click.argument("features", nargs=-1, type=FILE)
@click.option("--seed", default=1, show_default=True, help="Chooses the sample.")
@click.option("--size", default=200, type=COUNT, show_default=True, help="Mutants that import and start.")
@click.option("--apart-from", multiple=True, type=FILE, help="Draw no mutant that is in this mutation.json.")
@click.option("--only", multiple=True, metavar="MUTANT", help="Take this mutant instead of a sample.")
@click.option("--id", "ids", multiple=True, help="Judge by these scenarios only; * and ? are wild.")
@click.option("--budget", type=COUNT, help="Give up on a mutant after so many scenarios.  [default: never]")
@click.option("--budget-if-seen", type=COUNT, help="A larger budget for a mutant that has changed a trace.")
@click.option("--resume", is_flag=True, help="Carry on with the run in --out; the budget may be larger.")
@click.option("--out", default="reports/mutation", type=FILE, show_default=True, help="Folder for results.")
@click.option("--cache", type=FILE, help="What each scenario reaches.  [default: reach.jsonl in --out]")
@click.option("-n", "--workers", default=1, type=COUNT, help="Mutants to run at once.")
def main(
    features: Sequence[Path],
    seed: int,
    size: int,
    apart_from: Sequence[Path],
    only: Sequence[str],
    ids: Sequence[str],
    budget: int | None,
    budget_if_seen: int | None,
    resume: bool,
    out: Path,
    cache: Path | None,
    workers: int,
) -> None:
    """Mutate the reference RBC, and count the mutants that FEATURES (by default all that we ship) kill.

    Exits with 1 if that is less than 85 % of those that import and start, and with 2 for bad input.
    """
    drawn_before = {fate.id for path in apart_from for fate in Sample.read(path).mutants}
    named = [mutant_named(name) for name in dict.fromkeys(only)]
    suite = _suite(features, ids)
    sample = Sample(
        mutmut=metadata.version("mutmut"),
        sources=_sources(suite),
        seed=None if only else seed,
        budget=budget,
        budget_if_seen=budget_if_seen,
    )
    earlier = _to_resume(out / RESULT, sample) if resume else {}
    make_room(out, (RESULT, UNREACHED))
    baseline = baseline_of(suite, cache or out / "reach.jsonl")
    for name, run in baseline.items():
        if run.verdict not in (Verdict.PASS, Verdict.NOT_APPLICABLE):
            click.echo(f"No judge, as it is {run.verdict} on the clean reference: {name}: {run.reason}")
    if not (features or ids):
        write_whole(out / UNREACHED, "".join(f"{line}\n" for line in unreached(baseline)).encode())
    queue = iter(named or _draw(sample, seed, drawn_before))
    _hunters[:] = [Hunter(suite, baseline, budget, budget_if_seen)]
    start_both_types()
    gc.freeze()
    while batch := list(islice(queue, (len(named) or size) - sample.started)):
        for fate in in_parallel(_hunt, [(each.id, earlier.get(each.id)) for each in batch], workers):
            sample.mutants.append(fate)
            earlier.pop(fate.id, None)
            so_far = sample.model_copy(update={"mutants": [*sample.mutants, *earlier.values()]})
            write_whole(out / RESULT, so_far.model_dump_json(indent=1).encode())
            click.echo(f"{sample.killed}/{sample.started} {progress(fate)}")
    click.echo("\n".join(summary(sample)))
    sys.exit(0 if meets_target(sample) else 1)


def _suite(features: Sequence[Path], ids: Sequence[str]) -> Suite:
    import_step_modules()
    trials, cases, refusals = (
        Trials(features or [shipped_suite(), data_suite()]),
        list[Case](),
        list[InputError](),
    )
    for selection in [Selection(ids=(each,)) for each in ids] or [Selection()]:
        refusals.clear()
        for rbc_type in TYPES:
            try:
                cases += [Case(each, rbc_type) for each in selection.choose(trials.scenarios, rbc_type)]
            except InputError as refusal:
                refusals.append(refusal)
        if len(refusals) == len(TYPES):
            raise refusals[0]
    return Suite(trials, cases).under_other_declarations()


def _sources(suite: Suite) -> str:
    code = [file for package in ("rbc_*", "steps", "stubs") for file in ROOT.glob(f"{package}/**/*.py")]
    features = {case.scenario.place.path for case in suite.cases.values()}
    contents = [file.read_bytes() for file in (*sorted(code), *sorted(features))]
    return hashlib.sha256(repr((contents, sorted(suite.cases))).encode()).hexdigest()[:16]


def _to_resume(path: Path, sample: Sample) -> dict[str, Fate]:
    earlier = Sample.read(path)
    if (earlier.sources, earlier.seed, earlier.mutmut) != (sample.sources, sample.seed, sample.mutmut):
        raise InputError.at(path, None, "is from another seed, code or suite; leave out --resume")
    return {fate.id: fate for fate in earlier.mutants}


def _draw(sample: Sample, seed: int, drawn_before: set[str]) -> list[Mutant]:
    """Notes in the sample what it is drawn from."""
    mutants = every_mutant()
    fresh = [each for each in mutants if each.id not in drawn_before]
    sample.population, sample.drawn_before = len(mutants), len(mutants) - len(fresh)
    return shuffled(fresh, seed)


def _hunt(job: tuple[str, Fate | None]) -> Fate:
    return _hunters[0].hunt(mutant_named(job[0]), job[1])


if __name__ == "__main__":
    try:
        main()
    except InputError as error:
        click.echo(error, err=True)
        sys.exit(2)
