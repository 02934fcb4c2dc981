"""What the user chose for the bench."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal


@dataclass(frozen=True)
class BenchOptions:
    rbc_type: Literal["A", "B"] | None = None
    bench_file: Path | None = None
    line_file: Path | None = None
    seed: int = 0
    keep_device: bool = False
    defects: tuple[str, ...] = ()
    variant: str | None = None
