"""Key changes as an operator carries them to the RBC: sealed, so that nobody on the way sees a key."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from rbc_core.wire.safety.identity import Key, KeyAlgorithm

HEADER = b"rbclab key package 1\n"
NONCE_BYTES = 12

KeyHolder = int | str
"""A train's NID_ENGINE, or the id of a ground link."""


class KeyAction(StrEnum):
    INSTALL = "install"
    UPDATE = "update"
    DELETE = "delete"


@dataclass(frozen=True)
class KeyChange:
    action: KeyAction
    holder: KeyHolder
    key: Key | None = None

    def __post_init__(self) -> None:
        if (self.key is None) != (self.action is KeyAction.DELETE):
            raise ValueError("a deletion has no key, and every other change has one")


@dataclass(frozen=True)
class KeyListing:
    """All that an operator may learn of a key."""

    holder: KeyHolder
    algorithm: KeyAlgorithm


@dataclass(frozen=True)
class KeyAnswer:
    granted: bool
    shown: str
    """All that the operator was told."""
    keys: tuple[KeyListing, ...] = ()


def seal(changes: Sequence[KeyChange], transport_key: Key, nonce: bytes) -> bytes:
    plain = json.dumps([[each.action, each.holder, each.key and each.key.to_text()] for each in changes])
    return HEADER + nonce + AESGCM(bytes(transport_key)).encrypt(nonce, plain.encode(), HEADER)


def unseal(package: bytes, transport_key: Key) -> list[KeyChange]:
    """Raises ValueError, with a cause that is fit to show."""
    if not package.startswith(HEADER):
        raise ValueError("it is not a key package of version 1")
    nonce, sealed = package[len(HEADER) :][:NONCE_BYTES], package[len(HEADER) + NONCE_BYTES :]
    try:
        plain = AESGCM(bytes(transport_key)).decrypt(nonce, sealed, HEADER)
    except (InvalidTag, ValueError):
        raise ValueError("it is damaged, or was sealed for another RBC") from None
    try:
        return [_change(row) for row in json.loads(plain)]
    except (ValueError, TypeError, RecursionError):
        raise ValueError("its list of changes is malformed") from None


def _change(row: object) -> KeyChange:
    match row:
        case [str(action), int() | str() as holder, str() | None as key]:
            return KeyChange(KeyAction(action), holder, Key.from_text(key) if key else None)
    raise ValueError
