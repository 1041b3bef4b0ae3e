"""Labels in a results file that a spreadsheet saved in a code page, which it does not name."""

import re
from contextlib import suppress

from ..formats.request import FormatError
from ..formats.text.characters import wide_encoding

_WESTERN = re.compile(
    r"[\0-\x7f\xa0\u2013\u2014\u2018\u2019\u201c\u201d\u2026\xb0\xb1\xb2\xb3\xb5\xb7\xd7\u20ac]"
    r"(?<![^\0-\x7f]{3})"
    r"|(?<=[A-Za-z])[\xc0-\xff]{1,2}|[\xc0-\xff]{1,2}(?=[A-Za-z])|(?<= )\xe0(?= )"
)
"""A piece of text that Windows-1252 makes sense of: an accented letter has a plain one beside it.

Repeating it possessively would be shorter, but is broken before Python 3.11.5.
"""


def as_utf8(data: bytes, encoding: str | None) -> tuple[bytes, int | None]:
    """The file with each line in UTF-8, and the first line whose code page is in doubt.

    A line that is no UTF-8 is taken to be in `encoding`, or else in Windows-1252. If that
    makes no sense of it, its bytes are written as escapes. Lines count singly, because files are
    joined end to end.
    """
    if encoding is not None:
        try:
            b"a".decode(encoding, "ignore")
        except LookupError:
            raise FormatError(
                f"encoding must be a code page such as 'cp1251', got {encoding!r}"
            ) from None
    if data.isascii() or wide_encoding(data):
        return data, None
    lines, doubt = data.splitlines(keepends=True), None
    for index, line in enumerate(lines):
        with suppress(UnicodeDecodeError):
            line.decode()
            continue
        text = line.decode(encoding or "cp1252", "replace")
        if encoding and "\ufffd" in text:
            raise FormatError(f"line {index + 1} is neither in UTF-8 nor in {encoding}")
        if not encoding and _WESTERN.sub("", text):
            text, doubt = line.decode("utf-8", "backslashreplace"), doubt or index + 1
        lines[index] = text.encode()
    return b"".join(lines), doubt
