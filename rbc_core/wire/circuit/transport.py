"""The X.224 machine: one transport connection, with explicit flow control and no repeats."""

from collections import deque

from rbc_core.wire.circuit.tpdu import MAX_DATA_BYTES, Kind, Selector, Tpdu, decode_tpdu, encode_tpdu
from rbc_core.wire.errors import DecodeError

CREDIT = 15
MODULUS = 128
MAX_MESSAGE_BYTES = 2048
"""Twice the longest SaPDU, so that the safety layer is the one to refuse a long message."""


class Transport:
    """Either end. Send what `output` gives after any call."""

    def __init__(self, reference: int) -> None:
        self.released = False
        """A DR has gone one way or the other."""
        self._own = reference
        self._other = 0
        self._calling: Selector | None = None
        self._outbox: list[Tpdu] = []
        self._waiting: deque[Tpdu] = deque()
        self._next = self._acknowledged = 0
        # What is sent with no connection, to test the far end, must not be held back.
        self._credit = CREDIT
        self._expected = self._unacknowledged = 0
        self._so_far = b""

    @property
    def drained(self) -> bool:
        return not self._waiting

    def request(self, calling: Selector, called: Selector, data: bytes) -> None:
        self._outbox.append(Tpdu(Kind.CR, 0, self._own, CREDIT, calling=calling, called=called, data=data))

    def confirm(self, responding: Selector, data: bytes) -> None:
        self._outbox.append(
            Tpdu(Kind.CC, self._other, self._own, CREDIT, calling=self._calling, called=responding, data=data)
        )

    def send(self, message: bytes) -> None:
        for at in range(0, 0 if self.released else len(message), MAX_DATA_BYTES):
            end = at + MAX_DATA_BYTES
            self._waiting.append(Tpdu(Kind.DT, self._other, last=end >= len(message), data=message[at:end]))

    def release(self, reason: int, data: bytes) -> None:
        """After all that waits."""
        if not self.released:
            self.released = True
            self._waiting.append(Tpdu(Kind.DR, self._other, self._own, reason=reason, data=data))

    def confirm_release(self) -> None:
        self._outbox.append(Tpdu(Kind.DC, self._other, self._own))

    def output(self) -> list[bytes]:
        while self._waiting:
            if self._waiting[0].kind is not Kind.DT:
                self._outbox.append(self._waiting.popleft())
            elif (self._next - self._acknowledged) % MODULUS < self._credit:
                self._outbox.append(self._waiting.popleft()._replace(number=self._next))
                self._next = (self._next + 1) % MODULUS
            else:
                break
        tpdus, self._outbox = self._outbox, []
        return [encode_tpdu(tpdu) for tpdu in tpdus]

    def receive(self, data: bytes) -> Tpdu | None:
        """What concerns the user; a DT then holds the whole message. Raises DecodeError."""
        tpdu = decode_tpdu(data)
        if tpdu.kind is Kind.ER:
            raise DecodeError("X.224", "ER", 4, f"the far end rejects a TPDU, with cause {tpdu.reason}")
        if tpdu.kind is not Kind.CR and tpdu.destination != self._own:
            return None
        match tpdu.kind:
            case Kind.CR | Kind.CC:
                if tpdu.called is None or (tpdu.kind is Kind.CR and tpdu.calling is None):
                    raise DecodeError("X.224", "selector", 7, f"one is missing from the {tpdu.kind.name}")
                self._other, self._credit, self._calling = tpdu.source, tpdu.credit, tpdu.calling
            case Kind.AK:
                self._acknowledged, self._credit = tpdu.number, tpdu.credit
                return None
            case Kind.DT:
                return self._take_data(tpdu)
            case Kind.DR:
                self.released, self._other = True, tpdu.source
                self._waiting.clear()
        return tpdu

    def _take_data(self, tpdu: Tpdu) -> Tpdu | None:
        if tpdu.number != self._expected:
            raise DecodeError("X.224", "number", 4, f"DT {tpdu.number} came instead of {self._expected}")
        self._expected = (self._expected + 1) % MODULUS
        self._unacknowledged += 1
        self._so_far += tpdu.data
        if len(self._so_far) > MAX_MESSAGE_BYTES:
            raise DecodeError("X.224", "data", 5, f"a message is longer than {MAX_MESSAGE_BYTES} bytes")
        if not self.released and (tpdu.last or self._unacknowledged > CREDIT // 2):
            self._unacknowledged = 0
            self._outbox.append(Tpdu(Kind.AK, self._other, credit=CREDIT, number=self._expected))
        if not tpdu.last:
            return None
        message, self._so_far = self._so_far, b""
        return tpdu._replace(data=message)
