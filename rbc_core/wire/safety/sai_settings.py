"""The parameters of SAI that a project agrees for each link. Times are seconds."""

import math
from dataclasses import dataclass, fields
from typing import Literal


@dataclass(frozen=True)
class SaiSettings:
    mode: Literal["EC", "TTS"] = "EC"
    cycle_s: float = 0.5
    ec_alarm: int = 6
    sequence_window: int = 3
    successive_errors: int = 2
    answer_s: float = 3.0
    ec_lead_limit: int = 2
    ec_drift_s: float = 10.0
    ec_delay_test_s: float = 60.0
    max_offset_error_s: float = 0.5
    max_age_s: float = 3.0
    # With 0, two clocks that tick out of phase on a fast network give an age of -10 ms.
    extra_delay_s: float = 0.03
    offset_refresh_s: float = 250.0
    announce_cycle: bool = False
    silence_margin_s: float | None = 3.0

    def __post_init__(self) -> None:
        if self.mode not in ("EC", "TTS"):
            raise ValueError(f"mode is EC or TTS, not {self.mode!r}")
        for field in fields(self):
            value = getattr(self, field.name)
            if field.name in ("mode", "announce_cycle") or value is None:
                continue
            may_be_zero = field.name == "extra_delay_s"
            if not math.isfinite(value) or value < 0 or (value == 0 and not may_be_zero):
                least = "0 or more" if may_be_zero else "more than 0"
                raise ValueError(f"{field.name} must be {least}, not {value}")
        if not 1 <= self.cycle_ms <= 0xFFFF or abs(self.cycle_s * 1000 - self.cycle_ms) > 1e-6:
            raise ValueError(f"cycle_s must be whole milliseconds from 0.001 to 65.535, not {self.cycle_s}")

    @property
    def cycle_ms(self) -> int:
        return round(self.cycle_s * 1000)
