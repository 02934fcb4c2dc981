"""Text from users and devices, made safe for terminals, XML and file names."""

import hashlib
import re
import unicodedata

MAX_LINE = 4000

# Controls, line and direction overrides, lone surrogates, and what XML forbids.
_UNSAFE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """The text with anything that is not text written as an escape. Lines and tabs stay."""
    return _UNSAFE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def one_line(text: str) -> str:
    line = re.sub(r"[ \t]*[\n\t][ \t\n]*", " ", printable(text[:MAX_LINE]).lstrip("\n")).rstrip()
    return line + " ..." if len(text) > MAX_LINE else line


def padded(text: str, width: int) -> str:
    """Left-aligned, counting a Chinese character as two columns."""
    columns = sum(2 if unicodedata.east_asian_width(each) in "WF" else 1 for each in text)
    return text + " " * (width - columns)


def clipped(text: str, width: int) -> str:
    """To so many columns, counting a Chinese character as two."""
    columns = 0
    for index, each in enumerate(text):
        if (columns := columns + 1 + (unicodedata.east_asian_width(each) in "WF")) > width:
            return text[: max(index - 1, 0)] + "…"
    return text


def file_stem(scenario_id: str) -> str:
    """A name that any file system takes, and that no other id gets even where case is ignored."""
    stem = re.sub(r"[^a-z0-9.-]+", "_", scenario_id.lower())[:100].strip("_.")
    if stem == scenario_id and not re.match(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", stem):
        return stem
    digest = hashlib.sha256(scenario_id.encode(errors="backslashreplace")).hexdigest()
    return f"{stem.replace('.', '_') or 'scenario'}_{digest[:10]}"


def spreadsheet_text(text: str) -> str:
    """For a CSV cell, which a spreadsheet would otherwise run as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@", "＝", "＋", "－", "＠")) else text
