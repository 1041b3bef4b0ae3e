"""From bytes to clean lines, whichever way an editor or a browser saved them."""

import codecs
import io
import itertools
import re
from collections.abc import Iterator
from typing import BinaryIO, TypeAlias

from ..._runtime.messages import Keyword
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
_LEGACY = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
"""The bytes that are no UTF-8, as `surrogateescape` hands them on."""
_COMMENT = re.compile(r"#.*|//.*|%(?:(?<![\w.]%)|(?=%| ?[^\W\d])).*")
"""A % straight after a number is a unit, unless words follow."""
_CELL_ERROR = re.compile(r"N/[AV]\b|DIV/0!|[A-Z]{3,6}[!?](?=$|[\t,;\"])")
"""What follows the # of a cell such as #N/A or #REF!, which must not pass for a comment."""


def chunks(file: BinaryIO, request: Request) -> Iterator[bytes]:
    """A file or a pipe in pieces, within the limit."""
    if file.seekable() and isinstance(file, io.BufferedReader):  # to seek in a gzip is to unpack it
        start = file.tell()
        request.admit_bytes(file.seek(0, 2) - start)
        file.seek(start)
    count = 0
    while part := file.read(2**20):
        request.admit_bytes(count := count + len(part))
        yield part


def stream_lines(parts: Iterator[bytes], longest: int) -> Iterator[Line]:
    """The `content_lines` of a file of any length. One of over `longest` characters is refused."""
    first = next(parts, b"")
    decoder = codecs.getincrementaldecoder(wide_encoding(first) or "utf-8")("surrogateescape")
    number, rest = 1, ""
    for part in itertools.chain([first], parts, [b""]):
        try:
            text = rest + decoder.decode(part, final=not part)
        except UnicodeDecodeError:
            raise FormatError(f"the text is damaged after line {number - 1}") from None
        if "\0" in text:
            raise FormatError("expected text, got binary data")
        end = len(text.rstrip("\r")) if part else len(text)  # a line feed may yet follow
        whole, ended, rest = _plain_ends(text[:end] if part else text + "\n").rpartition("\n")
        if ended:
            plain = whole if whole.isascii() else whole.translate(_LEGACY).translate(_LOOKALIKES)
            yield from content_lines(plain, number)
            number += whole.count("\n") + 1
        if len(rest := rest + text[end:]) > longest:
            raise FormatError(f"line {number}: expected {longest:,} characters at most, got more")


def as_text(data: bytes) -> str:
    """The text, with plain spaces, minus signs and line ends."""
    text = decoded(data)
    return text if text.isascii() else text.translate(_LOOKALIKES)


def decoded(data: bytes) -> str:
    """The text as it was typed, but with plain line ends."""
    encoding = wide_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        # Digits are the same in every code page, and a stray character is reported with its line.
        text = data.removeprefix(codecs.BOM_UTF8).decode(encoding or "cp1252", errors="replace")
    if "\0" in text:
        raise FormatError("expected text, got binary data")
    return _plain_ends(text.rstrip("\x1a"))


def without_first_lines(text: str, count: int) -> str:
    """The text with its first lines emptied, so that the others keep their numbers."""
    if not count:
        return text
    *skipped, rest = text.split("\n", min(count, len(text)))
    if len(skipped) < count or not rest.strip():
        raise FormatError(Keyword("skip_lines", count), " leaves nothing of the text")
    return "\n" * count + rest


def without_comments(text: str, first: int = 1) -> str:
    """The text without what follows #, % or // on each line. Its first line has number `first`."""

    def drop(comment: re.Match[str]) -> str:
        if comment[0][0] == "#" and (error := _CELL_ERROR.match(comment[0], 1)):
            line = first + text.count("\n", 0, comment.start())
            raise FormatError(f"line {line}: got the spreadsheet error #{error[0]}")
        return ""

    return _COMMENT.sub(drop, text) if any(mark in text for mark in "#%/") else text


def content_lines(text: str, first: int = 1) -> list[Line]:
    """The lines that hold more than blanks, separators and comments. Their blanks are kept."""
    return [
        (number, line)
        for number, line in enumerate(without_comments(text, first).split("\n"), first)
        if (bare := line.strip().strip("\"',; \t\x1a")) and not bare.startswith("```")
    ]


def quoted(text: str, longest: int = 30) -> str:
    """A piece of a file, short enough for a message."""
    return repr(text if len(text) <= longest else text[: longest - 3] + "...")


def wide_encoding(data: bytes) -> str | None:
    """The encoding that the first bytes mark, if it is not UTF-8."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:2].count(0) == 1:
        return "utf-16-le" if data[0] else "utf-16-be"
    return encoding


def _plain_ends(text: str) -> str:
    if "\r" not in text:
        return text
    if "\r\r" in text:
        text = re.sub(r"(?<!\r)\r+\n", "\n", text)
    return text.replace("\r\n", "\n").replace("\r", "\n")
