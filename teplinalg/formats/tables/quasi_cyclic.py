"""Tables of circulant shifts, bare or under a header `columns rows Z`."""

import numpy as np
from scipy import sparse

from ...codes.constructions import lift
from ...gf2.words import Array
from ..request import FormatError, Request
from ..text.table import Table

NO_LIFTING = "this is a table of shifts: give its lifting size with lifting="


def has_header(table: Table) -> bool:
    """Whether the first line could be a header for the lines below it."""
    header = table.row(0)
    if len(header) != 3 or min(header) < 1:
        return False
    return len(table) == 1 or header[0] in table.widths[1:3] or len(table.row(1)) > 3


def read(table: Table, request: Request) -> sparse.csr_array:
    if len(table.row(0)) != 3 or min(table.row(0)) < 1:
        raise table.error(0, "expected a header 'columns rows Z'; a bare table is format='shifts'")
    columns, rows, lifting = table.row(0)
    request.admit(rows * lifting, columns * lifting)
    shifts = table.part(1).rectangle(columns)
    if len(shifts) < rows:
        raise table.cut_short(f"{rows} rows of shifts, got {len(shifts)}")
    # One more line of 0 and 1 says which blocks are sent. It does not change the matrix.
    end = rows + (len(shifts) > rows and bool(np.isin(shifts[rows], (0, 1)).all()))
    if len(shifts) > end:
        raise table.error(end + 1, f"expected the end of the file after {rows} rows of shifts")
    if request.lifting not in (None, lifting):
        raise table.error(0, f"the header gives Z = {lifting}, but lifting={request.lifting}")
    return expand(shifts[:rows], lifting, request)


def read_bare(table: Table, request: Request) -> sparse.csr_array:
    return expand(table.rectangle(), request.lifting, request)


def expand(shifts: Array, lifting: int | None, request: Request) -> sparse.csr_array:
    if lifting is None:
        raise FormatError(NO_LIFTING)
    rows, columns = shifts.shape
    request.admit(rows * lifting, columns * lifting, int(np.count_nonzero(shifts >= 0)) * lifting)
    return lift(shifts, lifting)
