"""A layout as straight-line code, which reads it faster than a walk through its parts."""

from collections.abc import Callable, Iterator
from typing import Any, NoReturn, Protocol

from rbc_core.wire.radio.languages import N_ITER_BITS
from rbc_core.wire.radio.layout import Layout, Repeated, Rest, Run, Text, When
from rbc_core.wire.radio.records import Record

Fields = dict[str, Any]


class BitSource(Protocol):
    bits: int
    size: int
    limit: int
    position: int

    def blame(self, run: Run, start: int) -> NoReturn: ...
    def take(self, key: str, width: int) -> int: ...
    def read_tail(self, part: Text | Rest, fields: Fields) -> None: ...


ReadLayout = Callable[[BitSource, Fields], None]
"""Adds to the fields, and moves the position on."""

_known: dict[int, tuple[ReadLayout, Layout]] = {}
"""By identity, as hashing a layout takes longer than reading it. Holding it keeps that identity unique."""


def reader_of(layout: Layout) -> ReadLayout:
    if known := _known.get(id(layout)):
        return known[0]
    writer = _Writer()
    lines = (
        "def read(source, fields0):",
        "bits, size, limit, at, scale0 = source.bits, source.size, source.limit, source.position, None",
        *writer.statements(layout, 0),
        "source.position = at",
    )
    exec("\n ".join(lines), writer.names)
    _known[id(layout)] = writer.names["read"], layout
    return reader_of(layout)


class _Writer:
    """Only our own tables go into the code. A list's entries have variables that are one deeper."""

    def __init__(self) -> None:
        self.names: dict[str, Any] = {"adopt": Record.adopt}

    def named(self, constant: object) -> str:
        self.names[name := f"constant{len(self.names)}"] = constant
        return name

    def statements(self, layout: Layout, depth: int) -> Iterator[str]:
        for part in layout:
            if isinstance(part, Run):
                yield from self.run(part, depth)
            elif isinstance(part, When):
                yield f"if fields{depth}[{part.key!r}] in {self.named(part.values)}:"
                yield from (f" {line}" for line in self.statements(part.layout, depth))
            elif isinstance(part, Repeated):
                yield from self.entries(part, depth)
            else:
                yield from _by_source(f"source.read_tail({self.named(part)}, fields{depth})")

    def run(self, run: Run, depth: int) -> Iterator[str]:
        blame = f"source.blame({self.named(run)}, at - {run.width})"
        yield f"at += {run.width}"
        yield f"if at > limit: {blame}"
        yield f"chunk = bits >> size - at & {run.mask}"
        for key, shift, mask, spare in run.fields:
            yield f"fields{depth}[{key!r}] = value = chunk >> {shift} & {mask}"
            if spare:
                yield f"if value in {self.named(spare)}: {blame}"

    def entries(self, part: Repeated, outer: int) -> Iterator[str]:
        own = outer + 1
        entry = (
            f"fields{own} = {{}}",
            *self.statements(part.layout, own),
            f"entries{own}.append(adopt(fields{own}, scale{own}))",
        )
        yield f"entries{own}, scale{own} = [], fields{outer}.get('Q_SCALE', scale{outer})"
        yield from entry * part.leading
        yield from _by_source(f"count = source.take('N_ITER', {N_ITER_BITS})")
        yield "for _ in range(count):"
        yield from (f" {line}" for line in entry)
        yield f"if entries{own}: fields{outer}[{part.key!r}] = entries{own}"


def _by_source(statement: str) -> tuple[str, ...]:
    return "source.position = at", statement, "at = source.position"
