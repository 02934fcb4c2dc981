"""Why a safe connection ended or a message was turned down, and the codes that say so on the wire."""

from dataclasses import dataclass, field
from typing import Literal

Layer = Literal["TCP", "ALE", "MASL", "SAI", "user"]
Side = Literal["us", "peer", "transport"]
Code = tuple[int, int]

NETWORK_ERROR: Code = (1, 1)
NO_KEY: Code = (3, 2)
UNSUPPORTED_FEATURE: Code = (3, 29)
WRONG_MAC_DT: Code = (4, 1)
WRONG_MAC_AU2: Code = (4, 2)
WRONG_MAC_AU3: Code = (4, 3)
WRONG_MAC_AR: Code = (4, 4)
SET_UP_WHILE_CONNECTED: Code = (5, 1)
DIRECTION_SHOULD_BE_1: Code = (6, 1)
DIRECTION_SHOULD_BE_0: Code = (6, 2)
SET_UP_TIMED_OUT: Code = (7, 3)
INVALID_FIELD: Code = (8, 1)
WRONG_RESPONDER: Code = (8, 4)
MALFORMED_AU1: Code = (8, 5)
NOT_AU2: Code = (9, 1)
NOT_AU3: Code = (9, 2)
NOT_AR: Code = (9, 3)
WRONG_LENGTH_AU1: Code = (10, 1)
WRONG_LENGTH_AU2: Code = (10, 2)
WRONG_LENGTH_AU3: Code = (10, 3)
WRONG_LENGTH_DT: Code = (10, 5)
WRONG_LENGTH_AR: Code = (10, 8)
UNSPECIFIED: Code = (127, 127)
# The standard gives SAI errors no code of their own.
SAI_ERROR: Code = (127, 0)

_ILL_FORMED = (SET_UP_WHILE_CONNECTED, DIRECTION_SHOULD_BE_1, DIRECTION_SHOULD_BE_0, INVALID_FIELD)
_WRONG_LENGTH = 10
REJECTION = "MASL: "
"""How the words for a message that MASL has dropped begin."""

_MEANINGS: dict[Code, str] = {
    NETWORK_ERROR: "network error",
    (1, 2): "no network resources",
    (1, 3): "network service unavailable",
    (1, 5): "transport lost for an unknown reason",
    (1, 6): "called user unavailable",
    (1, 8): "no mobile registered",
    NO_KEY: "no key for this caller",
    (3, 3): "a problem with the key",
    UNSUPPORTED_FEATURE: "safety feature not supported",
    WRONG_MAC_DT: "wrong MAC in a data message",
    WRONG_MAC_AU2: "wrong MAC in AU2 (the two ends may hold different keys)",
    WRONG_MAC_AU3: "wrong MAC in AU3 (the two ends may hold different keys)",
    WRONG_MAC_AR: "wrong MAC in AR",
    SET_UP_WHILE_CONNECTED: "a set-up message on an established connection",
    DIRECTION_SHOULD_BE_1: "direction flag is 0 and should be 1",
    DIRECTION_SHOULD_BE_0: "direction flag is 1 and should be 0",
    SET_UP_TIMED_OUT: "set-up did not finish in time",
    INVALID_FIELD: "invalid field",
    WRONG_RESPONDER: "AU2 from another identity than the one called",
    MALFORMED_AU1: "malformed AU1",
    NOT_AU2: "something else came instead of AU2",
    NOT_AU3: "something else came instead of AU3",
    NOT_AR: "something else came instead of AR",
    WRONG_LENGTH_AU1: "AU1 of the wrong length",
    WRONG_LENGTH_AU2: "AU2 of the wrong length",
    WRONG_LENGTH_AU3: "AU3 of the wrong length",
    WRONG_LENGTH_DT: "data message of the wrong length",
    WRONG_LENGTH_AR: "AR of the wrong length",
}


def meaning(code: Code) -> str:
    """A MASL reason and sub-reason in words."""
    if code in _MEANINGS:
        return _MEANINGS[code]
    if code[0] == 0:
        return "normal release"
    if code[0] == 127:
        return "no specific reason given"
    return "a national or vendor reason" if code[0] > 127 else "a reason that the standard does not define"


@dataclass(frozen=True, slots=True)
class Release:
    layer: Layer
    cause: str
    by: Side = "us"
    reason: int | None = None
    sub_reason: int | None = None
    ill_formed: bool = field(default=False, compare=False)
    """This end could not read a frame. Keys, identities and timing are other matters."""

    def __str__(self) -> str:
        who = {"us": "released by this end", "peer": "released by the peer", "transport": "lost"}[self.by]
        code = "" if self.reason is None else f" {self.reason}/{self.sub_reason}"
        return f"{who}: {self.cause} ({self.layer}{code})"


class Released(Exception):
    """Raised by a machine whose connection must end."""

    def __init__(self, release: Release) -> None:
        super().__init__(str(release))
        self.release = release


class Rejected(Exception):
    """Raised by a machine that drops one message and stays connected."""

    def __init__(self, code: Code, detail: str = "") -> None:
        super().__init__(REJECTION + meaning(code) + (f": {detail}" if detail else ""))
        self.code = code


def masl_release(code: Code, detail: str = "") -> Release:
    cause = meaning(code) + (f": {detail}" if detail else "")
    return Release("MASL", cause, "us", *code, ill_formed=code in _ILL_FORMED or code[0] == _WRONG_LENGTH)


def user_release(sub_reason: int = 0) -> Release:
    if not 0 <= sub_reason <= 0xFF:
        raise ValueError(f"a sub-reason is 0 to 255, not {sub_reason}")
    return Release("user", meaning((0, sub_reason)), "us", 0, sub_reason)
