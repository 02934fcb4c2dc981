"""Who is at each end of a safe connection, and the key they share."""

import hmac
import re
from dataclasses import dataclass
from enum import StrEnum

ID_RADIO_INFILL = 0
ID_RBC = 1
ID_ENGINE = 2
ID_BALISE = 3
ID_FIELD_ELEMENT = 4
ID_KEY_MANAGEMENT = 5
ID_INTERLOCKING = 6
ID_UNKNOWN = 0xFF
LARGEST_AUTHENTICATED_ID_TYPE = 7

APP_ATP = 0x10
APP_ATP_LEVEL_1 = 0x11
APP_ATP_NATIONAL = 0x17
APP_RBC_INTERLOCKING = 0x1A
APP_RBC_RBC = 0x1B
APP_INTERLOCKING_INTERLOCKING = 0x1C
APP_KMC_KMC = 0x20
APP_KEY_DOMAIN = 0x21

KEY_BYTES = 24
_UNKNOWN_NID_RBC = 0x3FFF


@dataclass(frozen=True, slots=True)
class Identity:
    kind: int
    number: int

    def __post_init__(self) -> None:
        if not 0 <= self.kind <= 0xFF:
            raise ValueError(f"an ID type is 0 to 255, not {self.kind}")
        if not 0 <= self.number <= 0xFFFFFF:
            raise ValueError(f"an ID is 0 to 16777215, not {self.number}")

    def __str__(self) -> str:
        return f"ID {self.number} of type {self.kind}"

    @classmethod
    def rbc(cls, nid_c: int, nid_rbc: int) -> "Identity":
        if not (0 <= nid_c < 1024 and 0 <= nid_rbc <= _UNKNOWN_NID_RBC):
            raise ValueError(f"NID_C is 0 to 1023 and NID_RBC 0 to 16383, not {nid_c} and {nid_rbc}")
        return cls(ID_RBC, nid_c << 14 | nid_rbc)

    @property
    def is_unknown_rbc(self) -> bool:
        return self.kind in (ID_RBC, ID_UNKNOWN) and self.number & _UNKNOWN_NID_RBC == _UNKNOWN_NID_RBC

    def is_met_by(self, answering: "Identity") -> bool:
        """Whether a call to this identity may be answered by that one."""
        return self == answering or (self.is_unknown_rbc and answering.kind == ID_RBC)


UNKNOWN_RBC = Identity(ID_RBC, 0xFFFFFF)


class KeyAlgorithm(StrEnum):
    TDES = "tdes"
    SM4 = "sm4"

    @property
    def key_bytes(self) -> int:
        return KEY_BYTES if self is KeyAlgorithm.TDES else 16


class Key:
    """A shared authentication key (KMAC). Only `hex()`, `to_text()` and `bytes(key)` give its value away."""

    __slots__ = ("_material", "algorithm")

    def __init__(self, material: bytes, algorithm: KeyAlgorithm = KeyAlgorithm.TDES) -> None:
        if len(material) != algorithm.key_bytes:
            raise ValueError(f"a key has {algorithm.key_bytes} bytes, not {len(material)}")
        self._material = bytes(material)
        self.algorithm = algorithm

    @classmethod
    def from_hex(cls, text: str, algorithm: KeyAlgorithm = KeyAlgorithm.TDES) -> "Key":
        digits = "".join(text.split())
        if not re.fullmatch("[0-9a-fA-F]*", digits):
            raise ValueError("a key is written in hexadecimal digits only")
        if len(digits) != 2 * algorithm.key_bytes:
            looks_like_sm4 = len(digits) == 2 * KeyAlgorithm.SM4.key_bytes
            hint = "; write 'sm4:' before an SM4 key" if looks_like_sm4 else ""
            raise ValueError(
                f"a key has {2 * algorithm.key_bytes} hexadecimal digits, not {len(digits)}{hint}"
            )
        return cls(bytes.fromhex(digits), algorithm)

    @classmethod
    def from_text(cls, text: str) -> "Key":
        """Hexadecimal digits, after 'sm4:' for an SM4 key."""
        name, colon, digits = text.partition(":")
        name = name.strip().lower()
        if colon and name in tuple(KeyAlgorithm):
            return cls.from_hex(digits, KeyAlgorithm(name))
        return cls.from_hex(text)

    def hex(self) -> str:
        return self._material.hex()

    def to_text(self) -> str:
        return self.hex() if self.algorithm is KeyAlgorithm.TDES else f"{self.algorithm}:{self.hex()}"

    def __bytes__(self) -> bytes:
        return self._material

    def __repr__(self) -> str:
        return "Key(<hidden>)"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Key) and hmac.compare_digest(self._material, other._material)

    def __hash__(self) -> int:
        return hash(self._material)
