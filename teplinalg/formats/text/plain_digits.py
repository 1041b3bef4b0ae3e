"""A large file of digits and white space, read by numpy a megabyte at a time."""

import numpy as np

from .cells import is_title
from .characters import content_lines, without_comments
from .table import Table

LARGE = 2**18
_CHUNK, _MAX_DIGITS, _MAX_TITLES = 2**20, 9, 100


def read_plain(text: str) -> Table | None:
    """The table that the general reader would give, or None if the file needs that reader."""
    start, line = 0, 1
    while line <= _MAX_TITLES and (stop := text.find("\n", start) + 1):
        if not all(is_title(title) for _, title in content_lines(text[start:stop], line)):
            break
        start, line = stop, line + 1
    values, widths, lines = [], [], []
    longest, has_other_digits = 0, False
    while start < len(text):
        stop = text.find("\n", start + _CHUNK) + 1 or len(text)
        chunk = f"\n{without_comments(text[start:stop], line)}\n".encode("ascii", "replace")
        if chunk.translate(None, b"0123456789 \t\n") or b"\t\t" in chunk or b"\n\t" in chunk:
            return None
        characters = np.frombuffer(chunk, np.uint8)
        edges = np.flatnonzero(np.diff(characters > ord(" ")))
        if (longest := (edges[1::2] - edges[::2]).max(initial=longest)) > _MAX_DIGITS:
            return None
        has_other_digits |= bool(characters.max() > ord("1"))
        counts = np.diff(np.searchsorted(edges[::2], np.flatnonzero(characters == ord("\n"))))
        if len(edges):
            values.append(np.fromstring(chunk, np.int32, sep=" "))
            widths.append(counts[counts > 0].astype(np.int32))
            lines.append((line + np.flatnonzero(counts)).astype(np.int32))
        start, line = stop, line + len(counts) - 1
    if not values or (longest > 1 and not has_other_digits):  # bits without spaces between them
        return None
    starts = np.append(0, np.concatenate(widths).cumsum())
    return Table(np.concatenate(values), starts, np.concatenate(lines))
