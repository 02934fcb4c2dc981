"""Reading a line file."""

from functools import cache
from pathlib import Path

from rbc_core.files.text import MEBIBYTE
from rbc_core.files.toml import read_toml
from rbc_core.line.build import build_line
from rbc_core.line.check_entries import EntryChecks
from rbc_core.line.check_layout import layout_faults
from rbc_core.line.line import Line
from rbc_core.line.problems import Problems
from rbc_core.line.schema import FORMAT, LineFile

MAX_FILE_BYTES = 8 * MEBIBYTE


def bundled_line_path() -> Path:
    return Path(__file__).parent / "data" / "bundled.toml"


@cache
def bundled_line() -> Line:
    return load_line(bundled_line_path())


def load_line(path: Path | str) -> Line:
    """Raises InputError with every problem of the first round of checks that finds any."""
    path = Path(path)
    return line_from(read_toml(path, LineFile, FORMAT, MAX_FILE_BYTES), path)


def line_from(file: LineFile, path: Path) -> Line:
    """`path` is what errors name."""
    problems = Problems(path)
    EntryChecks(file, problems).run()
    problems.raise_if_any()
    line = build_line(file, problems)
    for place, cause in layout_faults(line):
        problems.add(place, cause)
    problems.raise_if_any()
    return line
