"""The clauses and scenarios as an Excel workbook."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from rbc_harness.report.conclusion import conclusion_of
from rbc_harness.report.facts import facts_of
from rbc_harness.results.model import Language, RunResult
from rbc_harness.results.text import printable
from rbc_harness.results.words import title_of, verdict_phrase
from rbc_tools.formal.document import SHADES
from rbc_tools.formal.rows import clause_rows
from rbc_tools.formal.words import say


def matrix_xlsx(run: RunResult, language: Language, manifest_hash: str) -> bytes:
    def words(*keys: str) -> list[str]:
        return [say(key, language) for key in keys]

    book, conclusion = Workbook(), conclusion_of(run, language)
    book.remove(book.worksheets[0])
    shades = {verdict_phrase(verdict, language): shade for verdict, shade in SHADES.items()}

    def sheet(title: str, widths: Sequence[int], rows: Iterable[Sequence[object]], head: bool = True) -> None:
        page: Any = book.create_sheet(say(title, language))
        for row in rows:
            page.append([printable(each) if isinstance(each, str) else each for each in row])
        wrapped = Alignment(wrap_text=True, vertical="top")
        for cell in (cell for row in page.iter_rows() for cell in row):
            cell.alignment = wrapped
            if isinstance(cell.value, str):
                # Or a text that begins with = would be a formula.
                cell.data_type, cell.number_format = "s", "@"
                if cell.value in shades:
                    cell.fill = PatternFill("solid", fgColor=shades[cell.value])
        for index, width in enumerate(widths, 1):
            page.column_dimensions[get_column_letter(index)].width = width
        for cell in page[1]:
            cell.font = Font(bold=True)
        if head:
            page.freeze_panes, page.auto_filter.ref = "A2", page.dimensions

    number, item, requirement, result, verdict = say("columns", language).split("|")
    clauses = ((*row[:5], row.word) for row in clause_rows(run, language))
    sheet(
        "clauses",
        (6, 10, 18, 70, 40, 16),
        [(number, item, *words("topic"), requirement, result, verdict), *clauses],
    )
    scenarios = (
        (
            each.id,
            title_of(each, language),
            " ".join(each.clauses),
            verdict_phrase(each.verdict, language),
            each.reason,
            each.known,
            each.trace or "",
        )
        for each in run.scenarios
    )
    sheet(
        "scenarios",
        (40, 50, 16, 16, 70, 24, 40),
        [words("id", "name", "clauses", "verdict", "reason", "known", "trace"), *scenarios],
    )
    about = [
        (say("conclusion", language), conclusion.headline),
        *(("", each) for each in (*conclusion.details, *conclusion.caveats, say("summaries", language))),
        *facts_of(run, language),
        *((say("notices", language), each) for each in run.notices),
        (say("manifest", language), manifest_hash),
    ]
    sheet("conclusion", (28, 110), about, head=False)
    book.move_sheet(book.worksheets[-1].title, -2)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
