"""TOML with an entry to a line, so that two imports can be compared."""

import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

_TABLES = ("tracks", "stretches", "stations")


def written(value: object) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(f'{_key(key)} = {written(each)}' for key, each in value.items())} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(written, value))}]"
    # JSON writes strings, numbers and truth values as TOML does.
    return json.dumps(value, ensure_ascii=False)


def _key(key: str) -> str:
    return key if re.fullmatch(r"[\w-]+", key, re.ASCII) else written(key)


def listed(key: str, value: object) -> str:
    if isinstance(value, list) and value and isinstance(value[0], Mapping):
        return f"{key} = [\n" + "".join(f"  {written(each)},\n" for each in value) + "]\n"
    return f"{key} = {written(value)}\n"


def line_text(data: Mapping[str, Any]) -> str:
    parts = [listed(key, value) for key, value in data.items() if key not in _TABLES]
    for name in _TABLES:
        tables: Sequence[Mapping[str, Any]] = data[name]
        parts += [f"[[{name}]]\n" + "".join(listed(*each) for each in table.items()) for table in tables]
    return "\n".join(parts)
