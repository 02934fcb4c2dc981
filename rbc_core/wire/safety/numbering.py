"""ALE sequence numbers: one counter each way, shared by the links, by which class D drops copies."""

from typing import Literal

Delivery = Literal["any_newer", "next_only", "unchecked"]


def ahead16(number: int, reference: int) -> int:
    """How far a 16-bit counter is ahead of another, across the wrap; negative if it is behind."""
    return ((number - reference + 0x8000) & 0xFFFF) - 0x8000


def ahead32(number: int, reference: int) -> int:
    return ((number - reference + 0x80000000) & 0xFFFFFFFF) - 0x80000000


class Numbering:
    """Starts after CR and CC, which carry 0."""

    def __init__(self, delivery: Delivery) -> None:
        self.sent = 0
        self.delivered = 0
        self._unchecked = delivery == "unchecked"
        self._longest_step = 1 if delivery == "next_only" else 0x7FFF

    def take(self) -> int:
        self.sent = (self.sent + 1) & 0xFFFF
        return self.sent

    def admit(self, sequence: int) -> bool:
        if self._unchecked or 1 <= (sequence - self.delivered) & 0xFFFF <= self._longest_step:
            self.delivered = sequence
            return True
        return False

    def skips(self, sequence: int) -> bool:
        return ahead16(sequence, self.delivered) > 1
