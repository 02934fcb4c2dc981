"""The facts of a run, as the reports head them."""

import shlex
from collections.abc import Iterator

from rbc_harness.report.words import say
from rbc_harness.results.model import Fact, Language, RunResult, ScenarioResult, fact_text

REPEAT_FOLDER = "reports-repeat"


def facts_of(run: RunResult, language: Language) -> Iterator[tuple[str, str]]:
    hours, seconds = divmod(round(run.simulated_s), 3600)
    own: dict[str, Fact] = {
        "type": run.type,
        "standard applied": say("standard", language),
        "started": run.started.replace("T", " "),
        "finished": run.finished.replace("T", " "),
        "duration": f"{hours}:{seconds // 60:02}:{seconds % 60:02}",
        "seed": run.seed,
        "tool": f"rbclab {run.rbclab}",
    }
    for name, fact in (run.bench | own).items():
        if name != "reference" and fact != "":
            yield say(name, language), fact_text(fact)


def repeat_command(run: RunResult, scenario: ScenarioResult) -> str:
    """Into a folder of its own, so that this run stays where it is."""
    if not run.command:
        return ""
    chosen = [f"--id={scenario.id}"] if run.command[1] == "run" else []
    return shlex.join([*run.command, *chosen, f"--out={REPEAT_FOLDER}"])
