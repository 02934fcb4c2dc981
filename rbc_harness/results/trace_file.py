"""Reading a trace back."""

import gzip
import json
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rbc_core.errors import InputError

MAX_LINE_BYTES = 1 << 20
_KEYS: dict[str, dict[str, type]] = {
    "hex": {"frame": int, "link": int, "to_rbc": bool, "hex": str},
    "message": {"in_frame": int, "message": str},
    "event": {"by_far_end": bool},
}


def read_trace(path: Path) -> Iterator[dict[str, Any]]:
    """The records after the first. Raises InputError."""
    number = 1
    try:
        with gzip.open(path) as file:
            if json.loads(file.readline(MAX_LINE_BYTES))["format"] != 1:
                raise InputError.at(path, 1, "is of a newer format than this rbclab reads")
            while line := file.readline(MAX_LINE_BYTES):
                number += 1
                yield _checked(json.loads(line))
    except (OSError, EOFError, zlib.error) as error:
        raise InputError.at(
            path, None, f"cannot be read as a trace: {getattr(error, 'strerror', None) or error}"
        ) from None
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError.at(path, number, "this record is damaged") from None


def _checked(record: dict[str, Any]) -> dict[str, Any]:
    wanted = {"peer": str} | {
        key: kind for mark, keys in _KEYS.items() if mark in record for key, kind in keys.items()
    }
    if not all(isinstance(record[key], kind) for key, kind in wanted.items()) or not 0 <= record["t"] < 1e9:
        raise ValueError
    bytes.fromhex(record.get("hex", ""))
    return record
