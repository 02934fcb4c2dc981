"""What codecs raise."""


class DecodeError(ValueError):
    """Received bytes are not a valid message. `offset` counts `unit`s from the start of the layer's data."""

    def __init__(self, layer: str, field: str, offset: int, cause: str, unit: str = "byte") -> None:
        super().__init__(f"{layer}: {field} at {unit} {offset}: {cause}")
        self.layer = layer
        self.field = field
        self.offset = offset
        self.cause = cause
        self.unit = unit


class EncodeError(ValueError):
    """A value that the sender chose does not fit its field: always our mistake, never the peer's."""

    def __init__(self, layer: str, field: str, cause: str) -> None:
        super().__init__(f"{layer}: {field}: {cause}")
        self.layer = layer
        self.field = field
        self.cause = cause
