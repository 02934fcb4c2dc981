"""Adding a person's findings to a run's results."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path

from rbc_core.errors import InputError
from rbc_harness.bench.locks import holding_folder
from rbc_harness.catalogue import Clause, catalogue, within
from rbc_harness.devices.operator import Operator
from rbc_harness.gherkin.selection import check_clause_option
from rbc_harness.report.publishing import publish
from rbc_harness.results import journal
from rbc_harness.results.clauses import judge_clauses
from rbc_harness.results.folder import OutputFolder, as_input_error, write_whole
from rbc_harness.results.manifest import require_unchanged
from rbc_harness.results.model import Inspection
from rbc_harness.results.stored import read_results
from rbc_harness.verdicts import Pending, Verdict

ANSWERS = {"p": "pass", "f": "fail"}


class Inspecting:
    def __init__(self, path: Path, headings: Sequence[str]) -> None:
        self._folder = OutputFolder(path)
        self._run = read_results(self._folder.results)
        self._named = bool(headings)
        due = [
            each
            for each in catalogue().values()
            if "inspect" in each.evidence and self._run.type in each.types
        ]
        for heading in headings:
            check_clause_option("--clause", heading)
            if not any(within(each.id, heading) for each in due):
                raise InputError(f"--clause {heading}: needs no inspection for Type {self._run.type}")
        self._clauses = [
            each for each in due if not headings or any(within(each.id, one) for one in headings)
        ]

    @property
    def failed(self) -> bool:
        return any(each.verdict is Verdict.FAIL for each in self._findings.values())

    @property
    def _findings(self) -> dict[str, Inspection]:
        return {each.clause: each for each in self._run.inspections}

    def record(self, name: str, verdict: str | None, note: str) -> None:
        """Each finding is on the disk before the next is asked for."""
        operator = Operator(name)
        with holding_folder(self._folder.path):
            self._run = read_results(self._folder.results)
            require_unchanged(self._folder)
            for clause in self._clauses:
                if verdict:
                    self._add(clause, operator.name, verdict, note)
                elif operator.present and (self._named or clause.id not in self._findings):
                    try:
                        said = operator.ask(f"{clause.id}: {clause.summary}", ANSWERS)
                    except Pending:
                        continue
                    self._add(clause, operator.name, said.answer, said.note)

    def listing(self) -> Iterator[str]:
        findings = self._findings
        for clause in self._clauses:
            found = findings.get(clause.id)
            by = (
                f"  [{found.operator}, {found.at[:10]}{f': {found.note}' if found.note else ''}]"
                if found
                else ""
            )
            yield f"{clause.id:<9} {found.verdict if found else Verdict.PENDING:<8} {clause.summary}{by}"
        done = sum(each.id in findings for each in self._clauses)
        yield f"\n{done} of {len(self._clauses)} have a finding."
        yield "The summaries are model-written; the standard's text decides."

    def _add(self, clause: Clause, operator: str, verdict: str, note: str) -> None:
        run, now = self._run, datetime.now().astimezone().isoformat(timespec="seconds")
        finding = Inspection(clause=clause.id, verdict=Verdict(verdict), operator=operator, at=now, note=note)
        run.inspections = [*run.inspections, finding]
        available = [[each.id] for each in run.clauses for _ in range(each.scenarios_available)]
        run.clauses = judge_clauses(run.type, run.scenarios, available, run.inspections)
        with as_input_error(self._folder.path):
            if self._folder.journal.exists():
                journal.append(self._folder.journal, journal.Entry(inspection=finding))
            write_whole(self._folder.results, run.model_dump_json(indent=1).encode() + b"\n", durable=True)
            if self._folder.manifest.exists():
                publish(run, self._folder)
