"""`rbclab report` and `rbclab verify`."""

import hashlib
import json

import docx
import openpyxl
import pytest

from tests.browser import MARKUP
from tests.commands import rbclab


def test_the_record_has_what_a_lab_signs(own_copy):
    assert rbclab("report", own_copy, "--number=BG-7", f"--client={MARKUP}\x07").exit_code == 0
    record = docx.Document(own_copy / "formal/record-zh.docx")
    tables = [[[cell.text for cell in row.cells] for row in table.rows] for table in record.tables]
    results = next(each for each in tables if each[0][0] == "序号")
    assert results[0] == ["序号", "检验项目", "技术要求", "检验结果", "单项判定"]
    verdicts = {row[1].split()[0]: row[4] for row in results[1:]}
    assert len(verdicts) == 302
    assert [verdicts[id] for id in ("6.4.2", "9.1", "6.4.10")] == ["不通过", "待人工确认", "未执行"]
    words = "".join(record.element.itertext())
    sealed = hashlib.sha256((own_copy / "manifest.json").read_bytes()).hexdigest()
    for wanted in ("BG-7", MARKUP, "不合格", "参考 RBC", "批准", sealed):
        assert wanted in words
    assert "NUMPAGES" in record.sections[0].footer._element.xml
    assert rbclab("verify", own_copy, "--expect", sealed.upper()).exit_code == 0


def test_no_cell_of_the_matrix_is_a_formula(own_copy):
    rbclab("report", own_copy, "--lang=en")
    book = openpyxl.load_workbook(own_copy / "formal/matrix-en.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if str(cell.value).startswith(MARKUP)} == {"s"}
    assert book["Clauses"].max_row == 303


def test_a_record_that_someone_has_filled_in_is_not_lost(own_copy):
    rbclab("report", own_copy)
    (own_copy / "formal/record-zh.docx").write_bytes(b"filled in")
    assert rbclab("report", own_copy).exit_code == 0
    assert b"filled in" in [each.read_bytes() for each in own_copy.rglob("*.docx")]


@pytest.mark.parametrize(
    "name", ["results.json", "report.html", "inputs/line.toml", "inputs/suite.txt", "traces/calls.jsonl.gz"]
)
def test_a_changed_or_missing_file_is_found_and_gets_no_record(own_copy, name):
    with (own_copy / name).open("ab") as file:
        file.write(b"\n")
    changed, record = rbclab("verify", own_copy), rbclab("report", own_copy)
    assert (changed.exit_code, record.exit_code) == (1, 2)
    assert f"changed: {name}" in changed.output
    assert f"changed: {name}" in record.output
    (own_copy / name).unlink()
    assert f"missing: {name}" in rbclab("verify", own_copy).output


def test_an_added_trace_is_found(own_copy):
    (own_copy / "traces/other.jsonl.gz").write_bytes(b"")
    assert "added: traces/other.jsonl.gz" in rbclab("verify", own_copy).output


def test_a_manifest_made_to_fit_is_found_by_the_signed_hash(own_copy):
    path = own_copy / "manifest.json"
    signed, manifest = hashlib.sha256(path.read_bytes()).hexdigest(), json.loads(path.read_bytes())
    (own_copy / "report.html").write_bytes(b"")
    manifest["files"]["report.html"] = hashlib.sha256().hexdigest()
    path.write_text(json.dumps(manifest))
    assert rbclab("verify", own_copy).exit_code == 0
    assert rbclab("verify", own_copy, "--expect", signed).exit_code == 1


@pytest.mark.parametrize(("text", "cause"), [("{", "is damaged"), ('{"format": 2}', "newer format")])
def test_a_manifest_that_cannot_be_read_verifies_nothing(own_copy, text, cause):
    (own_copy / "manifest.json").write_text(text)
    done = rbclab("verify", own_copy)
    assert (done.exit_code, cause in done.output) == (2, True)
