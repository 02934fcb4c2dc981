"""What the fuzzer has found. A file is named after its target and what it holds."""

from pathlib import Path

import pytest

from scripts.fuzz import files, wire

FOUND = sorted((Path(__file__).parent / "found").iterdir())


@pytest.mark.parametrize("path", FOUND, ids=lambda path: path.name)
def test_it_is_read_or_refused_without_a_crash(path):
    name = path.name.partition(".")[0]
    (getattr(wire, name, None) or getattr(files, name))(path.read_bytes())
