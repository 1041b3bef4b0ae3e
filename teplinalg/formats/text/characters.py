"""From bytes to clean lines, whichever way an editor or a browser saved them."""

import codecs
import re
from typing import BinaryIO, TypeAlias

from ..request import FormatError, Request

Line: TypeAlias = tuple[int, str]
"""The number of a line, counted from 1, and its text."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LOOKALIKES = {
    **dict.fromkeys([0xFEFF, 0x200B, 0x200C, 0x200D, 0x200E, 0x200F, 0x2060]),  # invisible
    **dict.fromkeys([0x2010, 0x2011, 0x2012, 0x2013, 0x2014, 0x2212], "-"),
    **dict.fromkeys([0xA0, *range(0x2000, 0x200B), 0x202F, 0x3000], " "),
    **{0xFF01 + offset: chr(0x21 + offset) for offset in range(94)},  # full-width forms
}
_CELL_ERROR = re.compile(r"N/[AV]\b|DIV/0!|[A-Z]{3,6}[!?](?=$|[\t,;\"])")
"""What follows the # of a cell such as #N/A or #REF!, which must not pass for a comment."""


def read_bytes(file: BinaryIO, request: Request) -> bytes:
    """All of a file or a pipe, within the limit."""
    if file.seekable():
        start = file.tell()
        request.admit_bytes(file.seek(0, 2) - start)
        file.seek(start)
    parts, count = [], 0
    while part := file.read(2**24):
        parts.append(part)
        request.admit_bytes(count := count + len(part))
    return b"".join(parts)


def as_text(data: bytes) -> str:
    """The text, with plain spaces, minus signs and line ends."""
    text = decoded(data)
    return text if text.isascii() else text.translate(_LOOKALIKES)


def decoded(data: bytes) -> str:
    """The text as it was typed, but with plain line ends."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:2].count(0) == 1:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        # Digits are the same in every code page, and a stray character is reported with its line.
        text = data.removeprefix(codecs.BOM_UTF8).decode(encoding or "cp1252", errors="replace")
    if "\0" in text:
        raise FormatError("expected text, got binary data")
    return re.sub(r"\r+\n|\r", "\n", text.rstrip("\x1a")) if "\r" in text else text.rstrip("\x1a")


def content_lines(text: str) -> list[Line]:
    """The lines that hold more than blanks, separators and comments."""
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        line, mark, comment = line.partition("#")
        if mark and (error := _CELL_ERROR.match(comment)):
            raise FormatError(f"line {number}: got the spreadsheet error #{error[0]}")
        line = line.strip()
        if (bare := line.strip("\"',; \t")) and not bare.startswith(("%", "//", "```")):
            lines.append((number, line))
    return lines


def quoted(text: str) -> str:
    """A piece of a file, short enough for a message."""
    return repr(text if len(text) <= 30 else text[:27] + "...")
