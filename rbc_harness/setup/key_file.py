"""The key file. It stands apart from the bench file so that a bench can be shown without its keys."""

import re
from pathlib import Path
from typing import Annotated, Any

import tomli_w
from pydantic import PlainValidator

from rbc_core.errors import InputError
from rbc_core.files.toml import Table, read_toml
from rbc_core.links import Key

KEY_FORMAT = 1
ANY_TRAIN = "default"

_KEY_LIKE = re.compile(r"(?:[0-9a-fA-F] ?){16,}")


def _parse_key(value: Any) -> Key:
    if isinstance(value, Key):
        return value
    if not isinstance(value, str):
        raise ValueError("a key is written as hexadecimal digits in quotes")
    return Key.from_hex(value)


class KeyFile(Table):
    format: int
    links: dict[str, Annotated[Key, PlainValidator(_parse_key)]]
    trains: dict[str, Annotated[Key, PlainValidator(_parse_key)]]

    def train_key(self, engine: int) -> Key | None:
        return self.trains.get(str(engine)) or self.trains.get(ANY_TRAIN)

    def to_toml(self) -> str:
        links = {name: key.hex() for name, key in self.links.items()}
        trains = {name: key.hex() for name, key in self.trains.items()}
        return tomli_w.dumps({"format": self.format, "links": links, "trains": trains})


def read_keys(path: Path) -> KeyFile:
    try:
        return read_toml(path, KeyFile, KEY_FORMAT)
    except InputError as error:
        # A key typed on the wrong side of the equals sign would come back as the name of an entry.
        lines = (line.removeprefix(str(path)) for line in str(error).splitlines())
        raise InputError("\n".join(f"{path}{_KEY_LIKE.sub('<hidden>', line)}" for line in lines)) from None
