"""Plain containers for construct, whose own spend most of their time on a context that ours do not need."""

import io
from collections.abc import Mapping, Sequence
from typing import Any, BinaryIO

from construct import Construct, Int8ub, ValidationError


class Fields(Construct):  # type: ignore[misc]
    """Named fields, none of which depends on another. A constant needs no value."""

    def __init__(self, *fields: Construct) -> None:
        super().__init__()
        self._fields = [(field.name, f" -> {field.name}", field.subcon) for field in fields]

    def _parse(self, stream: BinaryIO, context: Any, path: str) -> dict[str, Any]:
        return {name: field._parse(stream, context, path + step) for name, step, field in self._fields}

    def _build(self, values: Mapping[str, Any], stream: BinaryIO, context: Any, path: str) -> None:
        for name, step, field in self._fields:
            field._build(values.get(name), stream, context, path + step)


class Counted(Construct):  # type: ignore[misc]
    """A tuple, after a byte that says how long it is."""

    def __init__(self, item: Construct) -> None:
        super().__init__()
        self._item = item

    def _parse(self, stream: BinaryIO, context: Any, path: str) -> tuple[Any, ...]:
        count, items_path = Int8ub._parse(stream, context, f"{path} -> count"), f"{path} -> items"
        return tuple(self._item._parse(stream, context, items_path) for _ in range(count))

    def _build(self, items: Sequence[Any], stream: BinaryIO, context: Any, path: str) -> None:
        Int8ub._build(len(items), stream, context, f"{path} -> count")
        for item in items:
            self._item._build(item, stream, context, f"{path} -> items")


class Table(Construct):  # type: ignore[misc]
    """One state of `state_bytes` for each id, in order. An error names the element.

    There are few states and many elements, so each state is converted only once.
    """

    def __init__(self, ids: Sequence[str], state: Construct, state_bytes: int = 1) -> None:
        super().__init__()
        self._ids = ids
        self._state = state
        self._state_bytes = state_bytes
        self._states: dict[bytes, Any] = {}
        self._codes: dict[Any, bytes] = {}

    def _parse(self, stream: BinaryIO, context: Any, path: str) -> dict[str, Any]:
        states = {}
        for element in self._ids:
            code = stream.read(self._state_bytes)
            if code not in self._states:
                stream.seek(-len(code), io.SEEK_CUR)
                self._states[code] = self._state._parse(stream, context, f"{path} -> '{element}'")
            states[element] = self._states[code]
        return states

    def _build(self, states: Mapping[str, Any], stream: BinaryIO, context: Any, path: str) -> None:
        if strangers := states.keys() ^ set(self._ids):
            raise ValidationError(f"the elements differ from the line's: {sorted(strangers)}", path=path)
        for element in self._ids:
            state = states[element]
            if (code := self._codes.get(state)) is None:
                built = io.BytesIO()
                self._state._build(state, built, context, f"{path} -> '{element}'")
                code = self._codes[state] = built.getvalue()
            stream.write(code)
