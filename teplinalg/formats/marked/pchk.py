"""The binary .pchk files of Radford Neal's LDPC software.

They hold little-endian int32: a magic number, the rows and the columns, then minus each row's
number followed by its columns, both from 1, and at last a zero.
"""

import numpy as np
from scipy import sparse

from ...gf2.matrix import from_positions
from ..document import Document
from ..request import FormatError, Request

_MAGIC = b"\x80P\0\0"


def resembles(document: Document) -> bool:
    return document.data.startswith(_MAGIC)


def read(document: Document, request: Request) -> sparse.csr_array:
    if not resembles(document):
        raise FormatError("expected a .pchk file, which begins with the number 0x5080")
    numbers = np.frombuffer(document.data, "<i4", len(document.data) // 4).astype(np.int64)
    if len(numbers) < 4 or numbers[-1] or len(document.data) % 4:
        raise FormatError("the .pchk file is cut short: it does not end with a zero")
    (m, n), body = numbers[1:3].tolist(), numbers[3:-1]
    is_row = body < 0
    request.admit(m, n, int(np.count_nonzero(~is_row)))
    if len(body) and not (is_row[0] and body.all() and -m <= body.min() and body.max() <= n):
        raise FormatError(f"the .pchk file is damaged: an index lies outside its {m} x {n} matrix")
    rows = (-1 - body[is_row])[is_row.cumsum() - 1][~is_row]
    positions = np.unique(rows * n + body[~is_row] - 1)
    if len(positions) < len(rows):
        raise FormatError("the .pchk file is damaged: it gives a one twice")
    return from_positions(positions // n, positions % n, (m, n))
