"""The key file. It stands apart from the bench file so that a bench can be shown without its keys."""

import re
from base64 import b64encode
from collections.abc import Iterable
from pathlib import Path
from random import Random
from typing import Annotated, Any

import tomli_w
from pydantic import Field, PlainValidator, SecretStr

from rbc_core.errors import InputError
from rbc_core.files.toml import Table, read_toml
from rbc_core.links import Key
from rbc_core.wire.safety.identity import KeyAlgorithm

KEY_FORMAT = 1
ANY_TRAIN = "default"

SHORTEST_HIDDEN_CREDENTIAL = 6
"""A shorter one would be found in ordinary words."""
_KEY_LIKE = re.compile(r"(?:[0-9a-fA-F] ?){16,}")


def _parse_key(value: Any) -> Key:
    if isinstance(value, Key):
        return value
    if not isinstance(value, str):
        raise ValueError("a key is written as hexadecimal digits in quotes")
    return Key.from_text(value)


KeyText = Annotated[Key, PlainValidator(_parse_key)]


class Management(Table):
    """What it takes to change the device's keys (6.12)."""

    credential: SecretStr = Field(min_length=1, max_length=200)
    transport_key: KeyText
    """Seals the packages that the operator carries."""
    spare: tuple[KeyText, ...] = ()
    """Keys that the device does not hold, for scenarios to install."""


class KeyFile(Table):
    format: int
    links: dict[str, KeyText]
    trains: dict[str, KeyText]
    management: Management | None = None

    def train_key(self, engine: int) -> Key | None:
        return self.trains.get(str(engine)) or self.trains.get(ANY_TRAIN)

    def every_key(self) -> list[Key]:
        managing = (self.management.transport_key, *self.management.spare) if self.management else ()
        return [*self.links.values(), *self.trains.values(), *managing]

    def shown_in(self, text: str) -> bool:
        """Whether the text gives away 8 bytes of a key in hexadecimal, or a key in Base64 or as Python's."""
        digits = re.sub(r"0x|\\x|[\s:,-]", "", text.lower())
        return any(
            any(key.hex()[at : at + 16] in digits for at in range(0, len(key.hex()) - 15, 2))
            or b64encode(bytes(key)).decode().rstrip("=") in text
            or repr(bytes(key))[2:-1] in text
            for key in self.every_key()
        )

    def hidden_in(self, text: str) -> str:
        """The text, fit for a report even if it gives a key or the credential away."""
        credential = self.management.credential.get_secret_value() if self.management else ""
        if len(credential) >= SHORTEST_HIDDEN_CREDENTIAL:
            # One that a scenario offers as wrong differs from it only in its last character.
            text = text.replace(credential[:-1], "<hidden>")
        return "(a text that holds a key)" if self.shown_in(text) else text

    def to_toml(self) -> str:
        tables: dict[str, object] = {
            "format": self.format,
            "links": {name: key.to_text() for name, key in self.links.items()},
            "trains": {name: key.to_text() for name, key in self.trains.items()},
        }
        if self.management:
            tables["management"] = {
                "credential": self.management.credential.get_secret_value(),
                "transport_key": self.management.transport_key.to_text(),
                "spare": [key.to_text() for key in self.management.spare],
            }
        return tomli_w.dumps(tables)


def generate_keys(links: Iterable[str], rng: Random) -> KeyFile:
    def new_key(algorithm: KeyAlgorithm = KeyAlgorithm.TDES) -> Key:
        return Key(rng.randbytes(algorithm.key_bytes), algorithm)

    return KeyFile(
        format=KEY_FORMAT,
        links={link: new_key() for link in links},
        trains={ANY_TRAIN: new_key()},
        management=Management(
            credential=SecretStr(rng.randbytes(12).hex()),
            transport_key=new_key(),
            spare=tuple(map(new_key, KeyAlgorithm)),
        ),
    )


def read_keys(path: Path) -> KeyFile:
    try:
        return read_toml(path, KeyFile, KEY_FORMAT)
    except InputError as error:
        # A key typed on the wrong side of the equals sign would come back as the name of an entry.
        lines = (line.removeprefix(str(path)) for line in str(error).splitlines())
        raise InputError("\n".join(f"{path}{_KEY_LIKE.sub('<hidden>', line)}" for line in lines)) from None
