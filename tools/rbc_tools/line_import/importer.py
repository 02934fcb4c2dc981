"""An import from end to end, its account, and its files."""

import hashlib
import re
from collections.abc import Iterator
from pathlib import Path

from rbc_core.errors import InputError
from rbc_core.files.text import read_text
from rbc_core.line.load import MAX_FILE_BYTES
from rbc_harness.results.folder import as_input_error, write_whole
from rbc_tools.line_checks import check_line
from rbc_tools.line_import.assembly import assemble
from rbc_tools.line_import.links import check_links
from rbc_tools.line_import.overlay import read_overlay
from rbc_tools.line_import.proposal import Proposal
from rbc_tools.line_import.railway import Railway
from rbc_tools.line_import.writing import line_text
from rbc_tools.tables.findings import Where, counted
from rbc_tools.tables.folder import read_tables
from rbc_tools.tables.headings import TableKind

LINE_FILE, OVERLAY_FILE, FINDINGS_FILE = "line.toml", "overlay.toml", "findings.txt"

_HEAD = "# Written by `rbclab line import`. Change the tables or the overlay, not this file. Digest: "
_FINDINGS_HEAD = "Findings of `rbclab line import`"


class Import:
    def __init__(self, folder: Path, overlay_path: Path) -> None:
        """Writes nothing. Raises InputError."""
        self.overlay_path = overlay_path
        self.tables = read_tables(folder)
        self.findings = self.tables.findings
        railway = Railway(self.tables)
        self.proposal = None if overlay_path.exists() else Proposal(railway).text()
        overlay = read_overlay(overlay_path, self.proposal)
        self._data, self.line = assemble(railway, overlay, overlay_path)
        check_links(railway, self.line)
        rows = {route.id: route.row for station in railway.stations.values() for route in station.paths}
        for kind, key, id, text in check_line(self.line):
            row = rows.get(id) if key == "routes" else None
            self.findings.add(
                kind, row.where("speeds") if row else Where(overlay_path.name, f"{key}[{id}]"), text
            )

    def account(self) -> Iterator[tuple[TableKind, int, int]]:
        """Of each kind of table: the rows that were read, and how many of them are left out."""
        for kind in TableKind:
            rows = self.tables.rows(kind)
            yield kind, len(rows), sum(row.left_out for row in rows)

    def summary(self) -> Iterator[str]:
        yield f"{'rows of':<18}{'read':>7}{'used':>7}{'left out':>10}"
        for kind, read, left_out in self.account():
            yield f"{kind:<18}{read:>7}{read - left_out:>7}{left_out:>10}"
        yield f"\n{counted(self.findings)}"

    def write(self, line_path: Path) -> None:
        folder, findings_path = line_path.parent, beside(line_path, FINDINGS_FILE)
        if line_path.exists() and not _is_as_written(read_text(line_path, MAX_FILE_BYTES)):
            cause = (
                "was not written by an import, or has been edited since; move it away, or give another --out"
            )
            raise InputError.at(line_path, None, cause)
        if findings_path.exists() and not read_text(findings_path, 64 << 20).startswith(_FINDINGS_HEAD):
            raise InputError.at(findings_path, None, "was not written by an import; give another --out")
        body = line_text(self._data)
        report = [_FINDINGS_HEAD, "", *self.summary(), "", *map(str, self.findings), ""]
        with as_input_error(folder):
            folder.mkdir(parents=True, exist_ok=True)
            if self.proposal:
                with self.overlay_path.open("x", encoding="utf-8") as file:
                    file.write(self.proposal)
            write_whole(line_path, f"{_HEAD}{_digest(body)}\n\n{body}".encode())
            write_whole(findings_path, "\n".join(report).encode())


def beside(line_path: Path, name: str) -> Path:
    """Two lines in one folder must not share an overlay."""
    return line_path.with_name(name if line_path.name == LINE_FILE else f"{line_path.stem}.{name}")


def _digest(body: str) -> str:
    return hashlib.sha256(body.encode()).hexdigest()[:12]


def _is_as_written(text: str) -> bool:
    found = re.match(rf"{re.escape(_HEAD)}(\w+)\n\n", text)
    return bool(found and found[1] == _digest(text[found.end() :]))
