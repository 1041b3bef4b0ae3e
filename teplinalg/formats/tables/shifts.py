"""A bare table of circulant shifts. A negative number or an empty cell is an empty block."""

import re

import numpy as np
from scipy import sparse

from ..._runtime.messages import Keyword
from ...codes.circulants import from_table
from ...gf2.matrix import as_matrix
from ...gf2.words import Array
from ..evidence import Evidence, doubtful, fair
from ..request import FormatError, Request
from ..text.blanks import filled, has_holes
from ..text.table import Table
from .index_lists import is_gapless
from .plausibility import is_monotone
from .signs import are_signs

NAMES_OF_TABLES = re.compile(r"(?i)shift|base|proto|exp|\bh_?bm?$|\bbg?\d?$")
NAMES_OF_MATRICES = re.compile(r"(?i)\b(h[xz]?|pcm|parity_?check\w*)$")


class NoLifting(FormatError):
    def __init__(self) -> None:
        super().__init__(
            "this is a table of shifts: give its lifting size with ", Keyword("lifting")
        )


def evidence(table: Table, request: Request) -> Evidence | None:
    if request.lifting is not None:
        sure = table.name is not None or table.lifting == request.lifting
        return fair("a lifting size is given", decisive=sure, stated=not _is_numbered(table))
    if not (table.is_rectangle or has_holes(table)):
        return fair("it has negative numbers") if table.values.min() < -1 or table.sums else None
    has_gaps = has_holes(table) and table.after_gap().any()
    if table.is_binary and not (table.lifting and has_gaps):
        return _evidence_of_bits(table)
    like_lists = is_gapless(table.values) and (is_monotone(table) or _is_regular(table))
    if table.lifting is not None:
        return _evidence_beside(table, table.lifting, like_lists)
    if like_lists or are_signs(table):
        return None
    rows, columns = len(table), table.widths[0]
    if has_gaps and table.blanks is not None and not table.blanks.soft:
        has_gaps = rows <= table.blanks.places.max() + 1  # in a long list, a number is just missing
    is_wide = table.is_rectangle and (rows < columns or (rows == columns and table.repeats().any()))
    could_be = is_wide or has_gaps or _is_marked(table)
    return doubtful("its numbers could be shifts") if could_be else None


def read(table: Table, request: Request) -> sparse.csr_array:
    return expand_table(
        table, filled(table, -1, request), request.lifting or table.lifting, request
    )


def expand_table(
    table: Table, shifts: Array, lifting: int | None, request: Request
) -> sparse.csr_array:
    """Like `expand`, with the further circulants of cells such as 1&3 added on."""
    H, cells = expand(shifts, lifting, request), np.flatnonzero(shifts.ravel() >= 0)
    highest = max([shifts.max(initial=0), *(shift for _, shift in table.sums)])
    if lifting is not None and highest >= lifting:
        request.doubt(
            f"the shift {highest} is not below the lifting size {lifting}, and is taken mod "
            f"{lifting}; some standards, such as WiMAX, scale their shifts instead"
        )
    ranks = np.cumsum(table.values >= 0) - 1
    layers: list[Array] = []
    depths: dict[int, int] = {}
    for index, shift in table.sums:
        depth = depths[index] = depths.get(index, -1) + 1
        if depth == len(layers):
            request.admit_bytes(shifts.nbytes * (depth + 1))
            layers.append(np.full(shifts.shape, -1))
        layers[depth].flat[cells[ranks[index]]] = shift
    for layer in layers:
        H = as_matrix(expand(layer, lifting, request) != H)
        request.admit(H.shape[0], H.shape[1], H.nnz)
    return H


def expand(shifts: Array, lifting: int | None, request: Request) -> sparse.csr_array:
    if lifting is None:
        raise NoLifting
    rows, columns = shifts.shape
    request.admit(rows * lifting, columns * lifting, int(np.count_nonzero(shifts >= 0)) * lifting)
    request.findings.lifting = lifting
    return from_table(shifts.astype(np.int64), lifting)


def _evidence_beside(table: Table, Z: int, like_lists: bool) -> Evidence | None:
    """An array beside Z is shifts. A text may mention Z for other reasons, so there it must fit."""
    fits, is_array = table.values.max() < Z, table.name is not None
    if like_lists and not fits:
        return None
    if fits or is_array:
        stated = not (like_lists or _is_numbered(table))
        return fair(f"it stands beside Z = {Z}", decisive=is_array or not like_lists, stated=stated)
    return doubtful(f"but some shifts are past the Z = {Z} above it")


def _is_numbered(table: Table) -> bool:
    """Whether the first row or column counts up, as the titles of a spreadsheet do."""
    edges = table.values[: table.starts[1]], table.values[table.starts[:-1][table.widths > 0]]
    return any(len(edge) > 3 and edge[0] in (0, 1) and (np.diff(edge) == 1).all() for edge in edges)


def _is_regular(table: Table) -> bool:
    """Whether the numbers are the checks of a regular code: each as often, and not in every row."""
    counts = np.unique(table.values, return_counts=True)[1]
    return bool(1 < counts.min() == counts.max() < len(table)) and not table.repeats().any()


def _is_marked(table: Table) -> bool:
    return bool(table.sums) or bool(table.values.min() < 0)


def _evidence_of_bits(table: Table) -> Evidence | None:
    """Beside a Z, a table of 0 and 1 is shifts, unless it is a matrix that has been lifted by Z."""
    Z, name = table.lifting, table.name or ""
    if Z is None or Z == 1 or not table.is_rectangle:
        return None
    found, entries = f"it stands beside Z = {Z}", table.rectangle()
    is_table, is_matrix = NAMES_OF_TABLES.search(name), NAMES_OF_MATRICES.search(name)
    if is_table:
        return fair(found, decisive=True, stated="shift" in name.lower())
    if len(entries) % Z or entries.shape[1] % Z:
        return fair(found, decisive=bool(name and not is_matrix))
    blocks = entries.reshape(-1, Z, entries.shape[1] // Z, Z)
    if is_matrix or (entries.size > 16 and np.array_equal(blocks, np.roll(blocks, (1, 1), (1, 3)))):
        return None
    return fair(found)
