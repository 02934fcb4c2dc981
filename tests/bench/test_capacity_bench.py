from random import Random

import pytest

from rbc_core.errors import InputError
from rbc_core.runtime.virtual import VirtualRuntime
from rbc_harness.bench.session import BenchSession
from rbc_harness.setup.capacity import CAPACITY_LINE, capacity_line_file
from rbc_harness.setup.generated import reference_setup
from rbc_harness.setup.options import BenchOptions
from rbc_harness.setup.served_files import write_served_benches


@pytest.fixture
def bench(tmp_path):
    with capacity_line_file("A") as line:
        usual, capacity = (reference_setup(VirtualRuntime(), "A", each, Random(1)) for each in (None, line))
        write_served_benches(tmp_path / "b.toml", usual, capacity)
    return tmp_path / "b.toml"


def can_judge_capacity(bench):
    return CAPACITY_LINE in BenchSession(BenchOptions(bench_file=bench)).capabilities


def test_capacity_is_judged_on_the_named_bench_or_on_its_own_line_and_nowhere_else(bench):
    assert can_judge_capacity(bench)
    assert can_judge_capacity(bench.with_name("b.capacity.toml"))
    bench.write_text(bench.read_text().replace('capacity_bench = "b.capacity.toml"', ""))
    assert not can_judge_capacity(bench)


def test_a_capacity_bench_with_another_line_is_refused(bench):
    bench.write_text(bench.read_text().replace("b.capacity.toml", "b.toml"))
    with pytest.raises(InputError, match=r"b\.toml: capacity_bench: .*rbclab line generate --type A"):
        can_judge_capacity(bench)
