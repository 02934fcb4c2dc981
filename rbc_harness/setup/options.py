"""What the user chose for the bench."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal


@dataclass(frozen=True)
class Cabling:
    """How the reference RBC is reached, where no bench file says it."""

    layers: Path | None = None
    ale_class: Literal["A", "D"] = "D"
    bearer: Literal["tcp", "serial"] = "tcp"


@dataclass(frozen=True)
class BenchOptions:
    rbc_type: Literal["A", "B"] | None = None
    bench_file: Path | None = None
    line_file: Path | None = None
    seed: int = 0
    keep_device: bool = False
    defects: tuple[str, ...] = ()
    variant: str | None = None
    cabling: Cabling = Cabling()
    radio_delay_s: float | None = None
    radio_loss: float | None = None
    radio_rate: int | None = None
    operator: str | None = None
    reference_line: Path | None = None
    """The reference RBC's own copy of the line, where it is to differ from the bench's."""
