"""Reads a feature file into scenarios, and refuses whatever could pass without testing anything."""

import contextlib
import os
import re
import textwrap
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from gherkin.dialect import Dialect

from rbc_harness.gherkin.descriptions import CHINESE, IsStep, swallowed
from rbc_harness.gherkin.model import Place, Problems, Scenario, Step, Tags
from rbc_harness.gherkin.syntax import Node, parse
from rbc_harness.gherkin.tags import contradiction, read_example_tags, read_tags
from rbc_harness.vocabulary.registry import Kind

MAX_SCENARIOS = 2000
MAX_STEPS = 200

_KINDS: dict[str, Kind] = {"Context": "given", "Action": "when", "Outcome": "then"}
_PLACEHOLDER = re.compile(r"<([^<>\s](?:[^<>\n]*[^<>\s])?)>")


def read_feature(path: Path, problems: Problems, is_step: IsStep = lambda text: False) -> list[Scenario]:
    """The file's scenarios, which may run only if `problems` stays empty.

    `is_step` says whether a text is a defined step, which tells a mistyped step from description.
    """
    parsed = parse(path, problems)
    return _Reader(path, *parsed, problems, is_step).read() if parsed else []


def _slug(text: str) -> str:
    return "-".join(re.findall(r"[^\W_]+", text.lower()))


def _stem(path: Path) -> str:
    """The same whatever the locale, also for a name that came out of an archive in GB18030."""
    for encoding in ("utf-8", "gb18030"):
        with contextlib.suppress(UnicodeError):
            return os.fsencode(path.stem).decode(encoding)
    return path.stem


def _filled(text: str, row: dict[str, str]) -> str:
    return _PLACEHOLDER.sub(lambda found: row.get(found[1], found[0]), text)


def _filled_step(step: Step, row: dict[str, str]) -> Step:
    return replace(
        step,
        text=_filled(step.text, row).strip(),
        table=step.table and tuple(tuple(_filled(cell, row) for cell in cells) for cells in step.table),
        docstring=step.docstring and _filled(step.docstring, row),
    )


class _Reader:
    def __init__(
        self, path: Path, feature: Node, lines: list[str], problems: Problems, is_step: IsStep
    ) -> None:
        self._path = path
        self._feature = feature
        self._lines = lines
        self._problems = problems
        self._is_step = is_step
        self._titles: dict[str, int] = {}

    def read(self) -> list[Scenario]:
        scenarios: list[Scenario] = []
        for scenario in self._group(self._feature, "", Tags(), (), clause_tagged=False):
            if len(scenarios) == MAX_SCENARIOS:
                cause = f"the file is over the limit of {MAX_SCENARIOS:,} scenarios and outline rows"
                self._problems.add(scenario.place, cause)
                return []
            scenarios.append(scenario)
        if not self._titles:
            self._refuse(self._feature, "the feature has no scenario")
        return scenarios

    def _group(
        self, node: Node, rule: str, inherited: Tags, background: tuple[Step, ...], clause_tagged: bool
    ) -> Iterator[Scenario]:
        tags = read_tags(node["tags"], inherited, self._path, self._problems)
        clause_tagged = clause_tagged or self._names_clause(node)
        self._description(node, holds_steps=False)
        for child in node["children"]:
            if "background" in child:
                self._description(child["background"], holds_steps=True)
                background += self._steps(child["background"])
            elif "rule" in child:
                yield from self._group(child["rule"], child["rule"]["name"], tags, background, clause_tagged)
            else:
                if not (clause_tagged or self._names_clause(child["scenario"])):
                    self._refuse(
                        child["scenario"], "the scenario names no clause; tag it, as in @clause:6.4.1"
                    )
                yield from self._scenario(child["scenario"], rule, tags, background)

    def _scenario(
        self, node: Node, rule: str, inherited: Tags, background: tuple[Step, ...]
    ) -> Iterator[Scenario]:
        tags = read_tags(node["tags"], inherited, self._path, self._problems)
        if cause := contradiction(tags):
            self._refuse(node, cause)
        title = node["name"]
        is_first = self._check_title(node)
        own_steps = self._steps(node)
        if not node["steps"]:
            self._refuse(node, "the scenario has no steps")
        elif not any(step["keywordType"] == "Outcome" for step in node["steps"]):
            self._refuse(node, "the scenario has no Then, so it would judge nothing")
        rows = self._rows(node, tags)
        title_zh = self._description(node, holds_steps=True, row=rows[0][0] if rows else {})
        base_id = tags.id or f"{_slug(_stem(self._path))}.{_slug(title)}"
        if not is_first and not tags.id:
            return  # Its id would be refused too, for the same cause.
        for row, label, row_tags in rows:
            yield Scenario(
                id=f"{base_id}[{label}]" if row else base_id,
                base_id=base_id,
                place=self._place(node),
                feature=self._feature["name"],
                rule=rule,
                title=_filled(title, row),
                title_zh=_filled(title if CHINESE.search(title) and not title_zh else title_zh, row),
                language=self._feature["language"],
                tags=row_tags,
                steps=tuple(
                    _filled_step(s, row) for s in background + own_steps if self._has_columns(s, row)
                ),
                example=row,
            )

    def _check_title(self, node: Node) -> bool:
        line: int = node["location"]["line"]
        first = self._titles.setdefault(node["name"], line)
        if not node["name"]:
            self._refuse(node, "the scenario has no title")
        elif first != line:
            self._refuse(node, f"the scenario on line {first} has the same title")
        return first == line

    def _steps(self, node: Node) -> tuple[Step, ...]:
        if len(node["steps"]) > MAX_STEPS:
            self._refuse(node, f"there are more steps than the limit of {MAX_STEPS}")
            return ()
        steps = []
        kind: Kind | None = None
        for step in node["steps"]:
            keyword = step["keyword"].strip()
            kind = _KINDS.get(step["keywordType"], kind)
            if kind is None:
                self._refuse(step, f"{keyword!r} continues nothing: start with Given, When or Then")
                continue
            table = tuple(map(self._cells, step["dataTable"]["rows"])) if "dataTable" in step else None
            docstring = textwrap.dedent(step["docString"]["content"]) if "docString" in step else None
            steps.append(Step(self._place(step), keyword, kind, step["text"], table, docstring))
        return tuple(steps)

    def _rows(self, node: Node, tags: Tags) -> list[tuple[dict[str, str], str, Tags]]:
        """The values, label and tags of each run of a scenario."""
        if not node["examples"]:
            dialect = Dialect.for_name(self._feature["language"])
            if dialect and node["keyword"] in dialect.scenario_outline_keywords:
                self._refuse(node, "the outline has no Examples")
                return []
            return [({}, "", tags)]
        rows = []
        labels: dict[str, int] = {}
        for examples in node["examples"]:
            self._description(examples, holds_steps=True)
            row_tags = read_example_tags(examples["tags"], tags, self._path, self._problems)
            if not examples["tableBody"]:
                self._refuse(examples, "the Examples table has no rows")
                continue
            columns = self._cells(examples["tableHeader"])
            if len(set(columns)) < len(columns) or not columns or not all(columns):
                self._refuse(examples["tableHeader"], "each column needs a name of its own")
                continue
            for body in examples["tableBody"]:
                row = dict(zip(columns, self._cells(body), strict=True))
                label = " ".join((row.get("case") or "-".join(row.values())).split())
                if label in labels:
                    self._refuse(body, f"this row and line {labels[label]} would share the id [{label}]")
                labels.setdefault(label, body["location"]["line"])
                rows.append((row, label, row_tags))
        return rows

    def _cells(self, row: Node) -> tuple[str, ...]:
        if not re.search(r"\|\s*(#[^|]*)?$", self._lines[row["location"]["line"] - 1]):
            self._refuse(row, "the row does not end in '|', so its last cell would be lost")
        return tuple(cell["value"] for cell in row["cells"])

    def _has_columns(self, step: Step, row: dict[str, str]) -> bool:
        texts = [step.text]
        if row:
            texts += [step.docstring or "", *(cell for cells in step.table or () for cell in cells)]
        missing = [name for text in texts for name in _PLACEHOLDER.findall(text) if name not in row]
        for name in missing:
            self._problems.add(step.place, f"<{name}> has no column in Examples")
        return not missing

    def _description(self, node: Node, holds_steps: bool, row: dict[str, str] | None = None) -> str:
        """Checks the description under a heading, and returns its Chinese title line."""
        title = ""
        number = node["location"]["line"]
        for line in filter(None, map(str.strip, node["description"].split("\n"))):
            number = next((n + 1 for n in range(number, len(self._lines)) if line in self._lines[n]), number)
            is_title = not title and bool(CHINESE.search(line))
            title = line if is_title else title
            filled = _filled(line, row or {})
            if cause := swallowed(filled, self._feature["language"], holds_steps, is_title, self._is_step):
                self._problems.add(
                    Place(self._path, number),
                    f"{line[:80]!r} would be skipped as description, but {cause}; "
                    "correct it, or make it a # comment",
                )
        return title

    @staticmethod
    def _names_clause(node: Node) -> bool:
        """Even wrongly: a bad clause tag has its own message."""
        return any(tag["name"].lower().startswith("@clause") for tag in node["tags"])

    def _place(self, node: Node) -> Place:
        return Place(self._path, node["location"]["line"])

    def _refuse(self, node: Node, cause: str) -> None:
        self._problems.add(self._place(node), cause)
