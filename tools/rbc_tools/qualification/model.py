"""The contents of qualification.json."""

from typing import Literal

from pydantic import BaseModel, computed_field

from rbc_harness.verdicts import Verdict


class Row(BaseModel):
    """A defect of one type against the scenarios of one of its clauses."""

    type: str
    clause: str
    caught_by: list[str]
    verdicts: dict[str, Verdict]
    """By scenario, under that clause."""


class DefectResult(BaseModel):
    id: str
    description: str
    service: str | None
    rows: list[Row]

    @property
    def _headline(self) -> Row:
        """A row that missed, if there is one, so that `caught_by` is empty for any miss."""
        return min(self.rows, key=lambda row: (bool(row.caught_by), row.type != "B"))

    @computed_field  # type: ignore[prop-decorator]
    @property
    def type(self) -> str:
        return self._headline.type

    @computed_field  # type: ignore[prop-decorator]
    @property
    def clause(self) -> str:
        return self._headline.clause

    @computed_field  # type: ignore[prop-decorator]
    @property
    def caught_by(self) -> list[str]:
        return self._headline.caught_by


class WrongVerdict(BaseModel):
    scenario: str
    type: str
    verdict: Verdict
    reason: str


class RbcResult(BaseModel):
    id: str
    description: str
    verdicts: dict[str, dict[Verdict, int]] = {}
    """How many of each, by type."""


class LawfulResult(RbcResult):
    false_alarms: list[WrongVerdict] = []


class SilentResult(RbcResult):
    false_passes: list[WrongVerdict] = []


class Qualification(BaseModel):
    format: Literal[1] = 1
    rbclab: str
    started: str
    seed: int
    selection: dict[str, list[str] | bool | float]
    whole: bool
    """Every defect and variant was to meet the shipped suite, as both types."""
    stopped: str = ""
    simulated_s: float = 0.0
    wall_s: float = 0.0
    reference: LawfulResult
    defects: list[DefectResult] = []
    variants: list[LawfulResult] = []
    silent: list[SilentResult] = []

    @computed_field  # type: ignore[prop-decorator]
    @property
    def totals(self) -> dict[str, int]:
        return {
            "defects": len(self.defects),
            "missed": sum(not each.caught_by for each in self.defects),
            "variants": len(self.variants),
            "false_alarms": sum(len(each.false_alarms) for each in (self.reference, *self.variants)),
            "false_passes": sum(len(each.false_passes) for each in self.silent),
        }

    @computed_field  # type: ignore[prop-decorator]
    @property
    def never_failed(self) -> list[str]:
        """Scenarios that met a defect of their clause, and caught none."""
        rows = [row for defect in self.defects for row in defect.rows]
        return sorted({id for row in rows for id in row.verdicts} - {id for r in rows for id in r.caught_by})

    @computed_field  # type: ignore[prop-decorator]
    @property
    def exit_status(self) -> int:
        totals = self.totals
        if totals["missed"] or totals["false_alarms"] or totals["false_passes"]:
            return 1
        return 3 if self.stopped else 0
