"""What the doctor finds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class Cause(StrEnum):
    REFUSED = "refused"
    UNREACHABLE = "unreachable"
    LOCAL = "bad local address or port"
    NO_CALL = "no call"
    NO_ANSWER = "no answer"
    OTHER_PROTOCOL = "another protocol"
    WRONG_IDENTITY = "wrong identity"
    WRONG_APPLICATION = "wrong application type"
    WRONG_CLASS = "wrong service class"
    WRONG_KEY = "wrong key"
    WRONG_MODE = "wrong mode"
    CYCLE_MISMATCH = "cycle mismatch"
    UNSTEADY = "unsteady link"
    UNDECODABLE = "undecodable application data"
    OTHER_LINE = "other line data"
    MODEM = "modem"
    ADAPTER = "adapter"
    FLOOD = "flood"


class Stop(NamedTuple):
    layer: str
    cause: Cause
    seen: str
    advice: str


@dataclass(frozen=True)
class Check:
    subject: str
    layers: Sequence[str]
    """All that it has, lowest first."""
    stop: Stop | None = None
    skipped: str = ""

    @property
    def passed(self) -> Sequence[str]:
        if self.skipped:
            return ()
        return self.layers[: self.layers.index(self.stop.layer)] if self.stop else self.layers

    def lines(self) -> Iterator[str]:
        if self.skipped:
            yield f"skipped  {self.subject}: {self.skipped}"
        elif self.stop is None:
            yield f"ok       {self.subject}: {', '.join(self.layers)}"
        else:
            after = f" (after {', '.join(self.passed)})" if self.passed else ""
            yield f"STOPS    {self.subject} at {self.stop.layer}{after}: {self.stop.cause}"
            yield f"           seen: {self.stop.seen}"
            yield f"           try:  {self.stop.advice}"

    def as_json(self) -> dict[str, object]:
        found = {"subject": self.subject, "ok": not (self.stop or self.skipped), "passed": list(self.passed)}
        return found | {"skipped": self.skipped} | (self.stop._asdict() if self.stop else {})
