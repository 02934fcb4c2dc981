"""The contents of results.json."""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, computed_field, field_validator

from rbc_harness.results.text import one_line
from rbc_harness.verdicts import Failure, Verdict

Language = Literal["en", "zh"]
Fact = str | bool | int | float | list[str]


def _cleaned(value: Any) -> Any:
    if isinstance(value, dict):
        return {_cleaned(key): _cleaned(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_cleaned(each) for each in value]
    return one_line(value) if type(value) is str else value


class _Record(BaseModel):
    """Every text is cleaned on the way in, so no writer can forget to."""

    model_config = ConfigDict(validate_assignment=True)

    @field_validator("*", mode="before")
    @classmethod
    def _clean(cls, value: Any) -> Any:
        return _cleaned(value)


class StepResult(_Record):
    keyword: str
    kind: str
    text: str
    text_zh: str = ""
    line: int
    verdict: Verdict = Verdict.NOT_RUN
    start_s: float | None = None
    end_s: float | None = None


class FailureDetail(_Record):
    expected: str
    seen: str
    at_s: float
    frame: int | None


class ViolationDetail(FailureDetail):
    monitor: str
    clause: str

    @property
    def reason(self) -> str:
        failure = Failure(self.expected, self.seen, self.at_s, self.frame)
        return f"{self.clause} (monitor {self.monitor}): {failure}"


class Exchange(_Record):
    """A question to a person, and the answer."""

    operator: str
    at: str
    question: str
    answer: str
    note: str = ""

    def __str__(self) -> str:
        return f"{self.at} {self.question} {self.operator}: {self.answer} {self.note}".strip()


class Inspection(_Record):
    clause: str
    verdict: Verdict
    operator: str
    at: str
    note: str = ""


class Part(_Record):
    """Of the line, in one running direction."""

    model_config = ConfigDict(frozen=True)

    station: str
    kind: str
    id: str
    direction: str


Reaction = Literal["request", "occupation", "restriction"]


class Load(_Record):
    """What a capacity run measured. A sample is the number of registered trains, and seconds."""

    reactions: dict[Reaction, list[tuple[int, float]]]
    lateness: list[tuple[int, float]]
    """The bench's worst at each load."""
    cycles: int
    cycles_on_time: int
    cpu_share: float | None
    """Of one core, by the bench at full load. None on virtual time."""
    most_trains: int
    mean_moving: float
    most_restrictions: int
    trains_finished: int
    routes_set: int
    links_lost: int
    refused_at: int | None


class ScenarioResult(_Record):
    id: str
    title: str
    title_zh: str = ""
    clauses: list[str]
    verdict: Verdict = Verdict.NOT_RUN
    reason: str = ""
    failure: FailureDetail | None = None
    violations: list[ViolationDetail] = []
    by_clause: dict[str, Verdict] = {}
    """Filled once a monitor has spoken, as `verdict` then no longer holds under each of the clauses."""
    traceback: list[str] = []
    feature: str = ""
    rule: str = ""
    file: str = ""
    line: int = 0
    tags: list[str] = []
    example: dict[str, str] = {}
    steps: list[StepResult] = []
    site: str = ""
    part: Part | None = None
    """In a sweep, what it ran for."""
    no_site: bool = False
    remarks: list[str] = []
    simulated_s: float = 0.0
    wall_s: float = 0.0
    trace: str | None = None
    trace_digest: str | None = None
    picture: str | None = None
    load: Load | None = None
    known: str = ""
    """Why it is listed as a known failure, whatever its verdict."""
    started: str = ""
    bench: str = ""
    """The bench file, where a campaign has several."""
    operator: list[Exchange] = []
    incidents: list[str] = []
    lost_device: bool = False
    """The device died in it, before there was a verdict."""
    earlier_attempts: list["ScenarioResult"] = []

    @property
    def unfinished(self) -> bool:
        """It was cut short, waits for a person or a better bench, or never got on the bench."""
        off_bench = self.verdict in (Verdict.INCONCLUSIVE, Verdict.ERROR) and self.trace is None
        return off_bench or self.lost_device or self.verdict in (Verdict.NOT_RUN, Verdict.PENDING)

    def rewrite_texts(self, rewrite: Callable[[str], str]) -> None:
        """All those that may quote the device, an adapter or a person."""

        def each_of(texts: list[str]) -> list[str]:
            return list(map(rewrite, texts))

        self.reason = rewrite(self.reason)
        self.remarks, self.traceback, self.incidents = map(
            each_of, (self.remarks, self.traceback, self.incidents)
        )
        for found in filter(None, (self.failure, *self.violations)):
            found.expected, found.seen = rewrite(found.expected), rewrite(found.seen)
        for said in self.operator:
            said.note = rewrite(said.note)

    def verdict_under(self, clause: str) -> Verdict:
        return self.by_clause.get(clause, self.verdict)

    @property
    def stopped_at(self) -> StepResult | None:
        return next(
            (step for step in self.steps if step.verdict not in (Verdict.PASS, Verdict.NOT_RUN)), None
        )


class ItemResult(_Record):
    id: str
    verdict: Verdict


class ClauseResult(_Record):
    id: str
    verdict: Verdict
    reason: str = ""
    scenarios: list[str] = []
    scenarios_run: int = 0
    scenarios_available: int = 0
    partial: bool = False
    items: list[ItemResult] = []


class RunResult(_Record):
    format: Literal[1] = 1
    rbclab: str
    type: str
    started: str
    finished: str = ""
    seed: int
    language: Language = "en"
    command: list[str] = []
    """With a scenario's id added, it repeats that scenario."""
    simulated_s: float = 0.0
    wall_s: float = 0.0
    bench: dict[str, Fact] = {}
    notices: list[str] = []
    selection: dict[str, list[str] | bool] = {}
    stopped: str = ""
    scenarios: list[ScenarioResult] = []
    clauses: list[ClauseResult] = []
    inspections: list[Inspection] = []
    """Every finding, oldest first. The latest on a clause counts."""
    resumed: list[str] = []

    @computed_field  # type: ignore[prop-decorator]
    @property
    def totals(self) -> dict[str, dict[str, int]]:
        return {"scenarios": count(self.scenarios), "clauses": count(self.clauses)}

    @computed_field  # type: ignore[prop-decorator]
    @property
    def exit_status(self) -> int:
        verdicts = {each.verdict for each in self.scenarios}
        findings = {each.clause: each.verdict for each in self.inspections}
        if Verdict.FAIL in (*verdicts, *findings.values()):
            return 1
        return 3 if self.stopped or verdicts & {Verdict.INCONCLUSIVE, Verdict.ERROR, Verdict.NOT_RUN} else 0


def count(results: Iterable[ScenarioResult | ClauseResult]) -> dict[str, int]:
    counts = Counter(each.verdict for each in results)
    return {verdict.value: counts[verdict] for verdict in Verdict}


def fact_text(fact: Fact) -> str:
    if isinstance(fact, bool):
        return "yes" if fact else "no"
    if isinstance(fact, list):
        return ", ".join(fact) or "none"
    return f"{fact:g}" if isinstance(fact, float) else str(fact)
