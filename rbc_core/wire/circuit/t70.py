"""T.70's two-byte header, by which one TPDU crosses in several HDLC frames."""

from rbc_core.wire.errors import DecodeError

MORE, LAST = b"\x01\x80", b"\x01\x00"
MAX_TPDU_BYTES = 128


def segments(tpdu: bytes, information_bytes: int) -> list[bytes]:
    size = information_bytes - len(LAST)
    return [
        (MORE if at + size < len(tpdu) else LAST) + tpdu[at : at + size] for at in range(0, len(tpdu), size)
    ]


class Reassembly:
    def __init__(self) -> None:
        self._so_far = b""

    def take(self, information: bytes) -> bytes | None:
        """The TPDU, if this was its last segment."""
        header = information[:2]
        if header not in (MORE, LAST):
            raise DecodeError("T.70", "header", 0, f"{header.hex()} is neither 0180 nor 0100")
        self._so_far += information[2:]
        if len(self._so_far) > MAX_TPDU_BYTES:
            raise DecodeError("T.70", "TPDU", MAX_TPDU_BYTES, f"it is longer than {MAX_TPDU_BYTES} bytes")
        if header == MORE:
            return None
        tpdu, self._so_far = self._so_far, b""
        return tpdu
