"""The RBC-RBC language in the shape of a ground link's codec. Its layout is public, and not replaceable."""

from collections.abc import Sequence

from rbc_core.wire.radio import Direction, Message, decode, encode


class NeighbourCodec:
    def __init__(self, strict: bool = True) -> None:
        """Without `strict`, values that the language does not allow can be sent."""
        self._strict = strict

    def encode(self, message: Message) -> Sequence[bytes]:
        return [encode(message, Direction.BETWEEN_RBCS, strict=self._strict)]

    def decode(self, data: bytes) -> Sequence[Message]:
        return [decode(data, Direction.BETWEEN_RBCS)]
