"""Targets for files. Anything but an InputError is a finding."""

import re
from contextlib import suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from rbc_core.errors import InputError
from rbc_core.line import load_line
from rbc_harness.setup.setup import Setup, load_setup
from rbc_tools.capture.causes import troubles
from rbc_tools.capture.listing import Listing
from rbc_tools.capture.reading import Capture
from rbc_tools.capture.retelling import Retelling
from rbc_tools.line_checks import check_line
from rbc_tools.project import write_project

from .wire import moves

SMALL_LINE = Path(__file__).parents[2] / "tests/line/small.toml"
_VALUE = re.compile(r'"[^"\n]*"|-?\b\d[\d.]*|\btrue\b|\bfalse\b')
_EXTREMES = ("0", "-1", "1e308", "nan", "inf", "0.0001", "9" * 30, '""', "[]", "{}", "true", "1979-05-27")


@cache
def _project() -> TemporaryDirectory[str]:
    folder = TemporaryDirectory(prefix="rbclab-fuzz-")
    write_project(Path(folder.name), "B", SMALL_LINE, 1.0)
    return folder


def folder() -> Path:
    return Path(_project().name)


@cache
def setup() -> Setup:
    return load_setup(folder() / "bench.toml")


def edited(sound: str, data: bytes) -> bytes:
    """The input is a list of edits to a sound file, as random bytes would hardly ever be TOML."""
    lines = [each for each in sound.splitlines() if each.strip() and not each.startswith("#")]
    for how, body in moves(data):
        at, other = (int.from_bytes(body[each : each + 2]) % len(lines) for each in (0, 2))
        text, values = body[4:].decode(errors="replace"), list(_VALUE.finditer(lines[at]))
        if how & 7 == 0:
            lines[at] = text
        elif how & 7 == 1 or not values:
            lines.insert(at, lines[other])
        else:
            old, others = values[(how >> 3) % len(values)], _VALUE.findall(lines[other]) or ["1"]
            number = int.from_bytes(body[4:6])
            choices = (
                text,
                f'"{text}"',
                str(number),
                _EXTREMES[number % len(_EXTREMES)],
                others[number % len(others)],
            )
            lines[at] = lines[at][: old.start()] + choices[min((how & 7) - 2, 4)] + lines[at][old.end() :]
    return "\n".join(lines).encode()


def line_file(data: bytes) -> None:
    (path := folder() / "fuzzed-line.toml").write_bytes(edited(SMALL_LINE.read_text(encoding="utf-8"), data))
    with suppress(InputError):
        list(check_line(load_line(path)))


def bench_file(data: bytes) -> None:
    sound = (folder() / "bench.toml").read_text(encoding="utf-8")
    (path := folder() / "fuzzed-bench.toml").write_bytes(edited(sound, data))
    with suppress(InputError):
        load_setup(path)


def capture(data: bytes) -> None:
    (path := folder() / "fuzzed.pcap").write_bytes(data)
    with suppress(InputError):
        read = Capture(path, [setup().train_key(1)], setup())
        list(Listing(read).lines(everything=True))
        Retelling(setup(), read.file.first_s).take(read.events)
        list(troubles(read.events, read.file.last_s, read.name))
