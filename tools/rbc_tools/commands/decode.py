"""rbclab decode: bytes to named fields."""

import codecs
import io
import json
import re
import sys
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path

import click

from rbc_core.errors import InputError

MAX_LINE_CHARACTERS = 16_384

_SEPARATORS = re.compile(r"[\s,:\-\ufeff\u200b\x1a]+")
_NOT_HEX = re.compile(r"[^0-9a-fA-F]")
# UTF-32 first: its little-endian mark begins with that of UTF-16. Without a mark, the zeros give it away.
_WIDE_ENCODINGS = (
    (re.escape(codecs.BOM_UTF32_LE), "utf-32"),
    (re.escape(codecs.BOM_UTF32_BE), "utf-32"),
    (re.escape(codecs.BOM_UTF16_LE), "utf-16"),
    (re.escape(codecs.BOM_UTF16_BE), "utf-16"),
    (rb"(?:[^\0]\0){2}", "utf-16-le"),
    (rb"(?:\0[^\0]){2}", "utf-16-be"),
)


@click.group()
def decode() -> None:
    """Show the fields of recorded bytes."""


@decode.command()
@click.option(
    "--direction",
    required=True,
    type=click.Choice(["to_train", "to_track", "between_rbcs"]),
    help="Which way the bytes went.",
)
@click.option("--packet", is_flag=True, help="The bytes are one packet, not a message.")
@click.option("--json", "as_json", is_flag=True, help="Print one line of JSON for each input line.")
@click.argument("source", metavar="HEX|-", nargs=-1, required=True)
def radio(direction: str, packet: bool, as_json: bool, source: tuple[str, ...]) -> None:
    """Decode a train-RBC or RBC-RBC message, or with - one from each line of standard input.

    Exits with 0 if every line decoded, and 1 if not.
    """
    # Imported here so that `rbclab --help` stays quick.
    from rbc_core.wire import radio as language

    way = language.Direction(direction)
    read = language.decode_packet if packet else language.decode
    lines = _input_lines() if source == ("-",) else re.split(r"\r\n?|\n", " ".join(source).rstrip("\r\n"))
    all_decoded = True
    for number, line in enumerate(lines, 1):
        try:
            item = read(_parse_hex(line), way)
        except ValueError as error:
            all_decoded = False
            click.echo(json.dumps({"error": str(error)}) if as_json else f"line {number}: error: {error}\n")
            continue
        if as_json:
            click.echo(json.dumps({"fields": language.flat_fields(item, way)}))
        else:
            _echo_printable(f"line {number}:\n{_table(language.explain(item, way))}\n")
    if not all_decoded:
        sys.exit(1)


@decode.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "--bench",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Names the links, and gives their layers and keys.",
)
@click.option(
    "--keys",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="A key file, or a file of just one key. Each key is tried.",
)
@click.option(
    "--all", "everything", is_flag=True, help="Every packet: also copies, idle cycles and cyclic repeats."
)
@click.option("--json", "as_json", is_flag=True, help="Print a line of JSON for each application message.")
def capture(file: Path, bench: Path | None, keys: Path | None, everything: bool, as_json: bool) -> None:
    """Decode the RSSP-II and Euroradio connections in a pcap or pcapng FILE.

    Exits with 1 if a MAC is wrong, a packet cannot be read or there is no connection, and else with 0.
    """
    from rbc_harness.results.text import printable
    from rbc_tools.capture.bench import known_keys, onlookers_setup
    from rbc_tools.capture.listing import Listing
    from rbc_tools.capture.reading import Capture

    setup = onlookers_setup(bench) if bench else None
    read = Capture(file, known_keys(keys, setup), setup)
    listing = Listing(read)
    for line in map(json.dumps, listing.records(everything)) if as_json else listing.lines(everything):
        click.echo(printable(line))
    click.echo(
        f"{read.file.packets} packets, {len(read.sessions)} safe connections. {' '.join(read.remarks())}",
        err=True,
    )
    sys.exit(
        0
        if read.sessions and not any(each.mac == "bad" or each.what == "fault" for each in read.events)
        else 1
    )


def _input_lines() -> Iterator[str]:
    """Lines as they arrive. Of an over-long one, just enough is kept to refuse it."""
    if sys.stdin is None:
        raise InputError("standard input is closed")
    stream = sys.stdin.buffer
    buffered = (
        stream if isinstance(stream, io.BufferedReader) else io.BufferedReader(io.BytesIO(stream.read()))
    )
    start = buffered.peek(4)
    if not start:
        click.echo("standard input is empty: nothing to decode", err=True)
    encoding = next((name for pattern, name in _WIDE_ENCODINGS if re.match(pattern, start)), "utf-8-sig")
    text = io.TextIOWrapper(buffered, encoding, errors="replace")
    while line := text.readline(MAX_LINE_CHARACTERS + 1):
        # Some Windows tools end a file with Ctrl-Z.
        if line != "\x1a":
            yield line.removesuffix("\n")
        while line and not line.endswith("\n"):
            line = text.readline(MAX_LINE_CHARACTERS)


def _parse_hex(line: str) -> bytes:
    if len(line) > MAX_LINE_CHARACTERS:
        raise ValueError(f"input: the line is longer than the limit of {MAX_LINE_CHARACTERS} characters")
    data = bytearray()
    for group in _SEPARATORS.split(unicodedata.normalize("NFKC", line)):
        digits = group[2:] if group[:2] in ("0x", "0X") else group
        if stray := _NOT_HEX.search(digits):
            at = len(data) + stray.start() // 2
            raise ValueError(f"input: {stray.group()!a} at byte {at} is not a hex digit")
        if len(digits) % 2:
            raise ValueError(f"input: an odd number of hex digits ({len(digits)}) from byte {len(data)}")
        data += bytes.fromhex(digits)
    if not data:
        raise ValueError("input: the line holds no bytes")
    return bytes(data)


def _table(rows: Sequence[tuple[int, str, str, str, str]]) -> str:
    cells = [("bit", "field", "raw", "value", "meaning"), *((str(bit), *rest) for bit, *rest in rows)]
    # A long text or bit string runs over its column, or it would push every other row off the screen.
    widths = [max(len(row[column]) for row in cells if len(row[column]) <= 36) for column in range(4)]
    return "\n".join(
        f"{bit:>{widths[0]}}  {name:<{widths[1]}}  {raw:>{widths[2]}}  {value:<{widths[3]}}  {meaning}"
        for bit, name, raw, value, meaning in cells
    )


def _echo_printable(text: str) -> None:
    """Chinese text must not stop the command on a console that cannot show it."""
    encoding = sys.stdout.encoding or "utf-8"
    click.echo(text.encode(encoding, "backslashreplace").decode(encoding))
