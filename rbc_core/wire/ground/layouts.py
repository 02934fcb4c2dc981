"""What a lab builds its vendor's application layers from. See docs/own-layers.md."""

import io
from collections.abc import Sequence
from typing import Any, Generic

from construct import Construct, ConstructError

from rbc_core.wire.errors import DecodeError, EncodeError
from rbc_core.wire.ground.layers import CbiArea, Codec, End, Flaw, MessageT, SerialCodec
from rbc_core.wire.ground.provisional.fields import coded, converted, record
from rbc_core.wire.ground.provisional.framing import Layout, field_and_cause

__all__ = [
    "CbiArea",
    "Codec",
    "DecodeError",
    "EncodeError",
    "End",
    "Flaw",
    "Layout",
    "LayoutCodec",
    "SerialCodec",
    "build",
    "coded",
    "converted",
    "parse",
    "record",
]


def build(layer: str, layout: Construct, value: Any) -> bytes:
    try:
        return bytes(layout.build(value))
    except ConstructError as error:
        raise EncodeError(layer, *field_and_cause(error)) from None


def parse(layer: str, layout: Construct, data: bytes) -> Any:
    """All of the data must be used."""
    stream = io.BytesIO(data)
    try:
        value = layout.parse_stream(stream)
    except ConstructError as error:
        field, cause = field_and_cause(error)
        raise DecodeError(layer, field, stream.tell(), cause) from None
    if stream.tell() != len(data):
        raise DecodeError(layer, "end of message", stream.tell(), "bytes are left over")
    return value


class LayoutCodec(Generic[MessageT]):
    """One message to a safe message. `envelope` is a Struct with the number `type` and the bytes `body`."""

    def __init__(self, layer: str, end: End, envelope: Construct, layouts: Sequence[Layout]) -> None:
        self._layer = layer
        self._envelope = envelope
        self._outgoing = {layout.message_type: layout for layout in layouts if layout.sender is end}
        self._incoming = {layout.code: layout for layout in layouts if layout.sender is not end}
        # Cyclic messages mostly repeat the one before, and construct is slow.
        self._last_sent: tuple[MessageT, bytes] | None = None
        self._last_received: tuple[bytes, MessageT] | None = None

    def encode(self, message: MessageT) -> Sequence[bytes]:
        if self._last_sent is None or self._last_sent[0] != message:
            layout = self._outgoing.get(type(message))
            if layout is None:
                raise EncodeError(self._layer, "type", f"this end has no layout for {type(message).__name__}")
            contents = {"type": layout.code, "body": build(self._layer, layout.body, message)}
            self._last_sent = message, build(self._layer, self._envelope, contents)
        return (self._last_sent[1],)

    def decode(self, data: bytes) -> Sequence[MessageT]:
        if self._last_received is None or self._last_received[0] != data:
            contents = parse(self._layer, self._envelope, data)
            layout = self._incoming.get(contents["type"])
            if layout is None:
                raise DecodeError(
                    self._layer, "type", 0, f"{contents['type']:#04x} is no message for this end"
                )
            self._last_received = data, parse(self._layer, layout.body, contents["body"])
        return (self._last_received[1],)
