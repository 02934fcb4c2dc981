"""Text files as people save them."""

import codecs
import stat
from pathlib import Path

from rbc_core.errors import InputError

MEBIBYTE = 1 << 20

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path, max_bytes: int = MEBIBYTE) -> str:
    """The file's text with plain newlines, from UTF-8, UTF-16, UTF-32 or GB18030."""
    try:
        if stat.S_ISDIR(path.stat().st_mode):
            raise InputError.at(path, None, "is a folder, not a file")
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise InputError.at(path, None, f"cannot be read: {error.strerror}") from None
    except ValueError:
        raise InputError.at(repr(str(path)), None, "cannot be read: that is not a file name") from None
    if len(data) > max_bytes:
        raise InputError.at(path, None, f"is larger than the limit of {max_bytes:,} bytes")
    return decode_text(data, path)


def decode_text(data: bytes, source: Path | str) -> str:
    bad_offset = 0
    for encoding in _likely_encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            bad_offset = max(bad_offset, error.start)
            continue
        text = text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")
        if "\0" in text:
            raise InputError.at(
                source, text.count("\n", 0, text.index("\0")) + 1, "holds binary data, not text"
            )
        return text
    line = data.count(b"\n", 0, bad_offset) + 1
    raise InputError.at(source, line, "is not text in UTF-8, UTF-16 or GB18030; save it as UTF-8")


def _likely_encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) // 16:
        return ("utf-16-le" if odd > even else "utf-16-be",)
    return ("utf-8", "gb18030")
