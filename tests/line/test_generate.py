import pytest

from rbc_core.line import load_line
from rbc_harness.setup.setup import neighbours_of
from tests.bench.lab import rbclab


@pytest.mark.parametrize(("rbc_type", "cbis", "neighbours"), [("A", 3, 2), ("B", 8, 8)])
def test_the_capacity_line_has_what_chapter_8_asks(tmp_path, rbc_type, cbis, neighbours):
    assert rbclab("line", "generate", "--type", rbc_type, "--out", tmp_path / "line.toml").returncode == 0
    line = load_line(tmp_path / "line.toml")
    device = line.default_rbc
    assert sum(block.cbi in device.cbis for block in line.blocks.values()) == 480
    assert (len(device.cbis), len(neighbours_of(line, device.id))) == (cbis, neighbours)


def test_it_replaces_no_file(tmp_path):
    (tmp_path / "mine.toml").write_text("mine")
    finished = rbclab("line", "generate", "--out", tmp_path / "mine.toml")
    assert finished.returncode == 2 and "mine.toml: cannot be written" in finished.stderr
    assert (tmp_path / "mine.toml").read_text() == "mine"
