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


# First bytes in GB2312. Korean code pages have their syllables in about half of the common rows.
_SYMBOL_ROWS, _COMMON_ROWS, _HANGUL_ROWS = range(0xA1, 0xAA), range(0xB0, 0xD8), range(0xB0, 0xC9)
_ENOUGH_TO_TELL = 8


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
        if encoding == "gb18030" and (at := _where_not_chinese(text)) is not None:
            bad_offset = len(text[:at].encode(encoding))
            break
        text = text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")
        if "\0" in text:
            raise InputError.at(
                source, text.count("\n", 0, text.index("\0")) + 1, "holds binary data, not text"
            )
        return text
    line = data.count(b"\n", 0, bad_offset) + 1
    raise InputError.at(source, line, "is not text in UTF-8, UTF-16 or GB18030; save it as UTF-8")


def _where_not_chinese(text: str) -> int | None:
    """Most other code pages decode as GB18030 too, but into characters that Chinese text does not have."""
    wide = {char: char.encode("gb18030") for char in set(text) if not char.isascii()}
    in_gb2312 = [code[0] for code in wide.values() if len(code) == 2 and min(code) > 0xA0]
    common = sum(row in _SYMBOL_ROWS or row in _COMMON_ROWS for row in in_gb2312)
    hangul = len(wide) >= _ENOUGH_TO_TELL and sum(row in _HANGUL_ROWS for row in in_gb2312) == len(wide)
    return min(map(text.index, wide)) if hangul or common * 2 < len(wide) else None


def _likely_encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) // 16:
        return ("utf-16-le" if odd > even else "utf-16-be",)
    return ("utf-8", "gb18030")
