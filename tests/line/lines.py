"""The lines that these tests read."""

import re
from functools import cache
from pathlib import Path

from rbc_core.line import bundled_line_path, load_line

SMALL = Path(__file__).with_name("small.toml")
_MANUAL = Path(__file__).parents[2] / "docs" / "line-file.md"
EXAMPLE = re.search(r"```toml\n(.*?)```", _MANUAL.read_text(encoding="utf-8"), re.DOTALL)[1]


@cache
def bundled():
    return load_line(bundled_line_path())


@cache
def small():
    return load_line(SMALL)


def load_example(folder, *edits):
    """The manual's example, with the first match of each (old, new) replaced."""
    text = EXAMPLE
    for old, new in edits:
        assert old in text
        text = text.replace(old, new, 1)
    path = folder / "line.toml"
    path.write_text(text, encoding="utf-8")
    return load_line(path)
