"""The second bench that chapter 8 needs: an RBC loaded with the capacity line."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from rbc_core.declaration import RbcType
from rbc_core.errors import InputError
from rbc_core.line import Line, load_line
from rbc_core.line.generate import CAPACITY_SIZES, generated_line
from rbc_core.runtime.base import Runtime
from rbc_harness.setup.generated import USUAL_CABLING, reference_setup
from rbc_harness.setup.options import Cabling
from rbc_harness.setup.setup import Setup, load_setup

CAPACITY_LINE = "capacity_line"


def has_capacity_line(setup: Setup) -> bool:
    return setup.line.name == CAPACITY_SIZES[setup.declaration.type].name


@contextmanager
def capacity_line_file(rbc_type: RbcType) -> Iterator[Path]:
    with TemporaryDirectory() as folder:
        path = Path(folder, "line.toml")
        path.write_text(generated_line(CAPACITY_SIZES[rbc_type]), encoding="utf-8")
        yield path


@cache
def _capacity_line(rbc_type: RbcType) -> tuple[Path, Line]:
    with capacity_line_file(rbc_type) as path:
        return path, load_line(path)


def capacity_setup(
    runtime: Runtime,
    rbc_type: RbcType,
    rng: Random,
    defects: tuple[str, ...] = (),
    variant: str | None = None,
    cabling: Cabling = USUAL_CABLING,
) -> Setup:
    """For the reference RBC in process."""
    path, line = _capacity_line(rbc_type)
    return reference_setup(
        runtime, rbc_type, path, rng, defects=defects, variant=variant, line=line, cabling=cabling
    )


def load_capacity_setup(setup: Setup, bench_path: Path) -> Setup | None:
    if setup.file.capacity_bench is None:
        return None
    other, rbc_type = load_setup(bench_path.parent / setup.file.capacity_bench), setup.declaration.type
    if other.declaration.type != rbc_type or not has_capacity_line(other):
        cause = f"must name a Type {rbc_type} bench on the line of 'rbclab line generate --type {rbc_type}'"
        raise InputError.at(bench_path, "capacity_bench", cause)
    return other
