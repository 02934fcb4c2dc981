"""The record as a Word document."""

import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Cm, Pt, RGBColor

from rbc_harness.report.conclusion import OPEN, conclusion_of
from rbc_harness.report.facts import facts_of
from rbc_harness.report.page import broken_clauses
from rbc_harness.results.model import Language, RunResult
from rbc_harness.results.text import printable
from rbc_harness.results.words import title_of, verdict_phrase
from rbc_harness.verdicts import Verdict
from rbc_tools.formal.rows import clause_rows, counted
from rbc_tools.formal.words import say

COVER_FIELDS = ("number", "product", "model", "client", "laboratory", "place")
BLANK = "_" * 28
SHADES = {
    Verdict.FAIL: "F8D3D0",
    Verdict.ERROR: "F8D3D0",
    Verdict.DEVIATION: "FFE9B8",
    Verdict.INCONCLUSIVE: "FFE9B8",
}
CENTRE = WD_ALIGN_PARAGRAPH.CENTER


class Record:
    def __init__(
        self, run: RunResult, language: Language, cover: Mapping[str, str], manifest_hash: str
    ) -> None:
        self._run, self._language, self._cover, self._manifest_hash = run, language, cover, manifest_hash
        self._conclusion = conclusion_of(run, language)
        self._document: Any = docx.Document()

    def docx(self) -> bytes:
        self._set_up()
        self._write_cover()
        self._write_summary()
        self._write_results()
        self._write_exceptions()
        self._write_signatures()
        file = io.BytesIO()
        self._document.save(file)
        return file.getvalue()

    def _say(self, key: str, *values: object) -> str:
        return say(key, self._language, *values)

    def _set_up(self) -> None:
        document, section = self._document, self._document.sections[0]
        section.page_width, section.page_height = Cm(21), Cm(29.7)
        section.left_margin = section.right_margin = Cm(2)
        for name, size, chinese in (("Normal", 10, "宋体"), ("Heading 1", 13, "黑体")):
            style = document.styles[name]
            style.font.size, style.font.color.rgb = Pt(size), RGBColor(0, 0, 0)
            fonts = style.element.get_or_add_rPr().get_or_add_rFonts()
            fonts.attrib.clear()
            for script, font in (
                ("ascii", "Times New Roman"),
                ("hAnsi", "Times New Roman"),
                ("eastAsia", chinese),
            ):
                fonts.set(qn(f"w:{script}"), font)
            style.paragraph_format.space_after = Pt(3)
        properties = document.core_properties
        properties.title, properties.author, properties.comments = self._say("record"), "rbclab", ""
        section.header.paragraphs[0].text = printable(
            f"{self._say('number')}: {self._cover.get('number') or BLANK}"
        )
        footer = section.footer.paragraphs[0]
        footer.alignment = CENTRE
        for words, field in zip(self._say("page").split("|"), ("PAGE", "NUMPAGES", None), strict=True):
            footer.add_run(words)
            if field:
                footer._p.append(_field(field))

    def _line(
        self, words: str, size: int = 10, bold: bool = False, centred: bool = False, before: int = 0
    ) -> None:
        paragraph = self._document.add_paragraph()
        run = paragraph.add_run(printable(words))
        run.font.size, run.bold = Pt(size), bold
        paragraph.alignment, paragraph.paragraph_format.space_before = CENTRE if centred else None, Pt(before)

    def _table(
        self, widths_cm: Sequence[float], rows: Iterable[Sequence[object]], head: bool, ruled: bool = True
    ) -> Any:
        table = self._document.add_table(0, len(widths_cm))
        table.style, table.autofit, table.alignment = "Table Grid" if ruled else None, False, 1
        for column, width in zip(table.columns, widths_cm, strict=True):
            column.width = Cm(width)
        for index, cells in enumerate(rows):
            row = table.add_row()
            row._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit"))
            for cell, words in zip(row.cells, cells, strict=True):
                cell.paragraphs[0].add_run(printable(str(words))).bold = head and not index
            if head and not index:
                row._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
        return table

    def _dates(self) -> str:
        days = dict.fromkeys(each[:10] for each in (self._run.started, self._run.finished) if each)
        return " – ".join(days)

    def _write_cover(self) -> None:
        self._line(self._say("record"), 30, bold=True, centred=True, before=130)
        self._line(self._say("subject", self._run.type), 16, centred=True, before=10)
        self._line("", before=60)
        cover = {"product": str(self._run.bench.get("device", ""))} | {
            k: v for k, v in self._cover.items() if v
        }
        rows = [(self._say(key), cover.get(key, BLANK)) for key in COVER_FIELDS]
        table = self._table((3.5, 9), [*rows, (self._say("dates"), self._dates())], head=False, ruled=False)
        for row in table.rows:
            row.height = Cm(1.1)
        for caveat in self._conclusion.caveats:
            self._line(caveat, 11, bold=True, centred=True, before=14)

    def _write_summary(self) -> None:
        run, conclusion = self._run, self._conclusion
        self._document.add_heading(self._say("summary")).paragraph_format.page_break_before = True
        rows = [
            (
                self._say("conclusion"),
                "\n".join((conclusion.headline, *conclusion.details, *conclusion.caveats)),
            ),
            (self._say("standard applied"), f"{self._say('standard')}\n{self._say('not the cases')}"),
            (self._say("clause counts"), counted(run.totals["clauses"], self._language)),
            (self._say("scenarios"), counted(run.totals["scenarios"], self._language)),
            (self._say("manifest"), self._manifest_hash),
        ]
        self._table((4.5, 12.5), rows, head=False).rows[0].cells[1].paragraphs[0].runs[0].bold = True
        self._document.add_heading(self._say("bench"))
        facts = [each for each in facts_of(run, self._language) if each[0] != self._say("standard applied")]
        notices = [(self._say("notices"), "\n".join(run.notices))] if run.notices else []
        self._table((4.5, 12.5), [*facts, *notices], head=False)

    def _write_results(self) -> None:
        self._document.add_heading(self._say("results")).paragraph_format.page_break_before = True
        self._line(self._say("summaries"), 9)
        rows = list(clause_rows(self._run, self._language))
        cells = (
            (each.number, f"{each.clause}\n{each.topic}", each.requirement, each.result, each.word)
            for each in rows
        )
        table = self._table((1.2, 2.9, 6.7, 3.8, 2.4), [self._say("columns").split("|"), *cells], head=True)
        for each, row in zip(rows, table.rows[1:], strict=True):
            if shade := SHADES.get(each.verdict):
                row.cells[-1]._tc.get_or_add_tcPr().append(
                    OxmlElement("w:shd", {qn("w:val"): "clear", qn("w:fill"): shade})
                )

    def _write_exceptions(self) -> None:
        run, language = self._run, self._language
        for key, verdicts in (
            ("failures", (Verdict.FAIL,)),
            ("deviations", (Verdict.DEVIATION,)),
            ("open items", OPEN[:2]),
        ):
            self._document.add_heading(self._say(key))
            rows = [
                (
                    ", ".join(broken_clauses(each)),
                    f"{title_of(each, language)}\n{each.id}",
                    each.reason + (f"\n{self._say('known')}: {each.known}" if each.known else ""),
                )
                for each in run.scenarios
                if each.verdict in verdicts
            ]
            findings = {each.clause: each for each in run.inspections}.values()
            rows += [
                (e.clause, f"{self._say('inspections')}: {e.operator}", e.note)
                for e in findings
                if e.verdict in verdicts
            ]
            waiting = (
                {v: [c.id for c in run.clauses if c.verdict is v] for v in OPEN[2:]}
                if key == "open items"
                else {}
            )
            if rows:
                self._table(
                    (2.2, 5.3, 9.5),
                    [tuple(map(self._say, ("clause", "scenarios", "reason"))), *rows],
                    head=True,
                )
            for verdict, ids in ((verdict, ids) for verdict, ids in waiting.items() if ids):
                self._line(f"{verdict_phrase(verdict, language)}: {', '.join(ids)}", before=6)
            if not rows and not any(waiting.values()):
                self._line(self._say("none"))

    def _write_signatures(self) -> None:
        self._document.add_heading(self._say("signatures"))
        # Wherever the page breaks, what is signed stands above the signatures.
        signed = (self._conclusion.headline, *self._conclusion.caveats, f"SHA-256: {self._manifest_hash}")
        self._document.add_paragraph("\n".join(signed)).paragraph_format.keep_with_next = True
        signers = self._say("signers").split("|")
        rows = [[f"\n{each}: {'_' * 16}\n\n{self._say('date')}: {'_' * 16}" for each in signers]]
        self._table((5.6, 5.6, 5.6), rows, head=False, ruled=False)


def _field(instruction: str) -> Any:
    field = OxmlElement("w:fldSimple", {qn("w:instr"): instruction})
    run, words = OxmlElement("w:r"), OxmlElement("w:t")
    words.text = "1"
    run.append(words)
    field.append(run)
    return field
