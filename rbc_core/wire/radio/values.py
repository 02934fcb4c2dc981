"""Conversions for values that are not plain numbers: text, digit strings and balise group identities."""

from rbc_core.wire.errors import EncodeError
from rbc_core.wire.radio.variables import VARIABLES

_GROUP_BITS = VARIABLES["NID_BG"].width


def encode_text(text: str) -> bytes:
    try:
        return text.encode("gb18030")
    except UnicodeEncodeError:
        raise EncodeError("radio", "X_TEXT", f"{text!r} cannot be written in GB18030") from None


def decode_text(data: bytes) -> str:
    """Bytes that are not GB18030 show as escapes such as \\xff."""
    return data.decode("gb18030", "backslashreplace")


def encode_running_number(digits: str) -> int:
    return encode_digits("NID_OPERATIONAL", digits)


def decode_running_number(raw: int) -> str:
    return decode_digits("NID_OPERATIONAL", raw)


def encode_phone_number(digits: str) -> int:
    return encode_digits("NID_RADIO", digits)


def decode_phone_number(raw: int) -> str:
    return decode_digits("NID_RADIO", raw)


def encode_digits(name: str, digits: str) -> int:
    """The BCD value of the variable `name`: digits from the left, the rest filled with F."""
    room = VARIABLES[name].width // 4
    if len(digits) > room or not set(digits) <= set("0123456789"):
        raise EncodeError("radio", name, f"{digits!r} is not a string of at most {room} decimal digits")
    return int(digits.ljust(room, "F"), 16)


def decode_digits(name: str, raw: int) -> str:
    """The digits without the filling. What is not BCD shows as hex letters, so nothing is lost."""
    return f"{raw:0{VARIABLES[name].width // 4}X}".rstrip("F")


def join_lrbg(nid_c: int, nid_bg: int) -> int:
    """A balise group's identity as in NID_LRBG, NID_PRVBG and NID_LTRBG."""
    for name, value in (("NID_C", nid_c), ("NID_BG", nid_bg)):
        if value >> VARIABLES[name].width:
            raise EncodeError("radio", name, f"{value} does not fit in {VARIABLES[name].width} bits")
    return nid_c << _GROUP_BITS | nid_bg


def split_lrbg(identity: int) -> tuple[int, int]:
    """NID_C and NID_BG."""
    return divmod(identity, 1 << _GROUP_BITS)
