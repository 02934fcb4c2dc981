"""Verdicts, and the exceptions by which a step gives one."""

from enum import StrEnum


class Verdict(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    DEVIATION = "deviation"
    INCONCLUSIVE = "inconclusive"
    ERROR = "error"
    NOT_APPLICABLE = "not_applicable"
    PENDING = "pending"
    NOT_RUN = "not_run"


class Failure(AssertionError):
    """The device did not do what was expected. Only in a `Then` is that a broken requirement."""

    def __init__(self, expected: str, seen: str, at_s: float, frame: int | None = None) -> None:
        evidence = f", frame {frame}" if frame is not None else ""
        super().__init__(f"expected {expected}; seen {seen} (at {at_s:.1f} s{evidence})")
        self.expected = expected
        self.seen = seen
        self.at_s = at_s
        self.frame = frame


class Inconclusive(Exception):
    """The situation that the scenario is about was not reached, so nothing was judged."""


class NotApplicable(Exception):
    """The line has no site for the scenario, or the device does not declare the function."""


class NoSite(NotApplicable):
    """The line has no place of the kind that the scenario needs."""


class Pending(Exception):
    """The scenario needs something that only a person can do or see on this bench."""
