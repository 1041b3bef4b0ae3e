"""Every entry written out, one row a line. A table of ones alone may leave its zeros empty."""

from dataclasses import replace
from typing import BinaryIO

import numpy as np
from scipy import sparse

from ...gf2.matrix import as_matrix
from ..evidence import Evidence, fair
from ..request import MAX_BYTES, Request
from ..text.blanks import filled
from ..text.table import Table


def evidence(table: Table, request: Request) -> Evidence | None:
    body = _without_head(table)
    share = ((body.values == 0) | (body.values == 1)).mean()
    if share < (0.95 if body.values.min() < 0 else 0.5 if body.is_rectangle else 0.8):
        return None
    if len(table) > len(body) and table.widths[0] > 1:
        found = "its first line fits the 0 and 1 below it"
        return fair(found, decisive=request.lifting is None, stated=True)
    # The groups of bits on a lone line could as well be its rows.
    return fair("it holds only 0 and 1", stated=len(table) > 1 or not table.groups)


def read(table: Table, request: Request) -> sparse.csr_array:
    table = _without_head(table)
    replace(table, blanks=None).require_plain()
    entries = filled(table, 0, request)
    table.require((table.values == 0) | (table.values == 1), "0 or 1")
    request.admit(len(entries), entries.shape[1], int(entries.sum()))
    return as_matrix(entries)


def write(file: BinaryIO, H: sparse.csr_array, separator: bytes = b" ") -> None:
    m, n = H.shape
    if m == 0:
        raise ValueError("dense text cannot hold a matrix without rows; use alist, mtx or npz")
    if 2 * m * n > MAX_BYTES:
        raise ValueError(
            f"a {m:,} x {n:,} matrix is over {MAX_BYTES:,} bytes as dense text; "
            "use alist, mtx or npz"
        )
    # One or two whole numbers a line would also read as lists of variables.
    zero = b"0" if n > 2 else b"0.0"
    blank = np.frombuffer(separator.join([zero] * n) + b"\n", np.uint8)
    for row in range(m):
        line = blank.copy()
        line[:: len(zero) + 1][H.indices[H.indptr[row] : H.indptr[row + 1]]] = ord("1")
        file.write(line.tobytes())


def _without_head(table: Table) -> Table:
    """The table without a first line of sizes, or of the columns' numbers as pandas writes them."""
    if len(table) < 2 or table.widths[1] < 3:
        return table
    first, shape = table.row(0), [len(table) - 1, int(table.widths[1])]
    counts_up = len(first) == shape[1] and first[0] in (0, 1) and (np.diff(first) == 1).all()
    sizes = shape, shape[::-1], shape[:1], shape[1:], [shape[1], shape[1] - shape[0]]
    return table.part(1) if counts_up or (first in sizes and max(first) > 1) else table
