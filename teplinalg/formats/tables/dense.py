"""Every entry written out, one row a line."""

from typing import BinaryIO

import numpy as np
from scipy import sparse

from ...gf2.matrix import as_matrix
from ..request import MAX_BYTES, Request
from ..text.table import Table


def read(table: Table, request: Request) -> sparse.csr_array:
    first = table.row(0)
    counts_up = len(first) > 2 and first[0] in (0, 1) and (np.diff(first) == 1).all()
    if counts_up and len(table) > 1 and table.widths[1] == len(first):
        table = table.part(1)  # the numbers of the columns, as pandas writes them
    entries = table.rectangle()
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
