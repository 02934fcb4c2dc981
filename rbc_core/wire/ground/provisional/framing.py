"""The header common to the provisional layers, and the errors of construct in our own terms."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Generic

from construct import Const, Construct, ConstructError, Int8ub, Int16ub, StreamError

from rbc_core.wire.errors import DecodeError, EncodeError
from rbc_core.wire.ground.layers import End, MessageT
from rbc_core.wire.ground.provisional.containers import Fields

VERSION = 1
HEADER = Fields("version" / Const(VERSION, Int8ub), "type" / Int8ub, "length" / Int16ub)
HEADER_BYTES = 4
MAX_MESSAGE_BYTES = 981
"""What one RSSP-II message in EC mode can carry."""


@dataclass(frozen=True)
class Layout:
    code: int
    sender: End
    message_type: type
    body: Construct


class _Reader(io.BytesIO):
    """Remembers where the latest field began, which construct's errors do not say."""

    field_offset = 0

    def read(self, size: int | None = -1) -> bytes:
        self.field_offset = self.tell()
        return super().read(size)


class FramedCodec(Generic[MessageT]):
    def __init__(self, layer: str, end: End, layouts: Sequence[Layout]) -> None:
        self._layer = layer
        self._outgoing = {layout.message_type: layout for layout in layouts if layout.sender is end}
        self._incoming = {layout.code: layout for layout in layouts if layout.sender is not end}
        # Cyclic messages mostly repeat the one before, and construct is slow.
        self._last_sent: tuple[MessageT, bytes] | None = None
        self._last_received: tuple[bytes, MessageT] | None = None

    def encode(self, message: MessageT) -> Sequence[bytes]:
        last = self._last_sent
        data = last[1] if last and (last[0] is message or last[0] == message) else self._build(message)
        self._last_sent = (message, data)
        return (data,)

    def decode(self, data: bytes) -> Sequence[MessageT]:
        if self._last_received is None or self._last_received[0] != data:
            self._last_received = (data, self._parse(data))
        return (self._last_received[1],)

    def _build(self, message: MessageT) -> bytes:
        layout = self._outgoing.get(type(message))
        if layout is None:
            raise EncodeError(self._layer, "type", f"this end does not send {type(message).__name__}")
        try:
            body: bytes = layout.body.build(message)
        except ConstructError as error:
            raise EncodeError(self._layer, *field_and_cause(error)) from None
        if HEADER_BYTES + len(body) > MAX_MESSAGE_BYTES:
            raise EncodeError(self._layer, "length", f"the message exceeds {MAX_MESSAGE_BYTES} bytes")
        return bytes([VERSION, layout.code]) + len(body).to_bytes(2) + body

    def _parse(self, data: bytes) -> MessageT:
        reader = _Reader(data)
        _, code, length = self._read(HEADER, reader).values()
        layout = self._incoming.get(code)
        if layout is None:
            raise DecodeError(self._layer, "type", 1, f"0x{code:02X} is no message for this end")
        if length != len(data) - HEADER_BYTES:
            cause = f"says {length} bytes, but {len(data) - HEADER_BYTES} follow"
            raise DecodeError(self._layer, "length", 2, cause)
        message: MessageT = self._read(layout.body, reader)
        if reader.tell() != len(data):
            raise DecodeError(self._layer, "end of message", reader.tell(), "bytes are left over")
        return message

    def _read(self, layout: Construct, reader: _Reader) -> Any:
        try:
            return layout.parse_stream(reader)
        except ConstructError as error:
            field, cause = field_and_cause(error)
            raise DecodeError(self._layer, field, reader.field_offset, cause) from None


def field_and_cause(error: ConstructError) -> tuple[str, str]:
    field = ".".join((error.path or "").split(" -> ")[1:]) or "message"
    if isinstance(error, StreamError) and (error.path or "").startswith("(parsing)"):
        return field, "the message ends too soon"
    return field, str(error).splitlines()[-1].removeprefix("parsing failed, ").removeprefix(
        "building failed, "
    )
