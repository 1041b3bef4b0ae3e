"""A line for each one: its row and its column, perhaps with the value 1, as spconvert takes them.

Unless the caller says otherwise, both count from 0 if a zero occurs, and else from 1. A first line
may give the sizes. So may a line with the value 0, which is how spconvert is told of empty rows and
columns at the end.
"""

import numpy as np
from scipy import sparse

from ...gf2.matrix import as_matrix, from_positions
from ...gf2.words import Array
from ..evidence import Evidence, doubtful, fair
from ..request import Request
from ..text.table import Table


def evidence_of_pairs(table: Table, request: Request) -> Evidence | None:
    if request.lifting is not None or len(table) < 3 or table.is_binary or table.values.min() < 0:
        return None
    body, sizes = _without_sizes(table)
    if not body.is_rectangle or body.widths[0] not in (2, 3):
        return None
    entries = body.rectangle()
    if (entries[:, 2:] > 1).any() or (entries[:, 2:] == 0).mean(axis=0).sum() > 0.5:
        return None
    m, n = _shape(body, sizes)
    if (
        entries.shape[1] == 2
        and len(entries) <= max(m, n)
        and (entries[:, 0] != entries[:, 1]).all()
    ):
        return None  # too few ones for the columns, and good checks of degree two
    found = f"{len(entries):,} ones in {m:,} rows and {n:,} columns"
    used = [len(np.unique(side)) for side in entries[:, :2].T]
    if used[0] < 0.75 * m or used[1] < 0.5 * n or (m > n and request.transpose is None):
        return doubtful(f"but that is {found}")
    if len(sizes) == 2 and m == n - used[0] > used[0]:
        return doubtful("but its first line could give n and k")
    complete = used == [m, n] and m != n and len(entries) > 15
    if len(entries) > 15 and not _is_sorted(entries):
        for name, others in ("first", entries[1:]), ("last", entries[:-1]):
            if _is_sorted(others) and entries[0 if name == "first" else -1, 2:].all():
                return doubtful(f"but its {name} line alone is out of order")
    stated = complete and sizes[:2] == [m, n] and len(sizes) == 3
    return fair(found, decisive=bool(sizes or _is_sorted(entries)) and complete, stated=stated)


def evidence_of_swapped(table: Table, request: Request) -> Evidence | None:
    if request.transpose is not None or evidence_of_pairs(table, request) is None:
        return None
    body, sizes = _without_sizes(table)
    m, n = _shape(body, sizes)
    return doubtful(f"{n:,} rows and {m:,} columns") if m > n else None


def read_pairs(table: Table, request: Request) -> sparse.csr_array:
    table.require_plain()
    table.require(table.values >= 0, "a row, a column or a value")
    body, sizes = _without_sizes(table)
    entries = body.rectangle(3 if body.widths[-1] > 2 else 2)
    if sizes[2:] and sizes[2] != len(body):
        raise table.error(0, f"the sizes announce {sizes[2]} ones, but {len(body)} follow")
    shape = _shape(body, sizes)
    request.admit(*shape, len(entries))
    request.findings.arguments["index_base"] = _base(body)
    return from_entries(body, entries, shape, _base(body))


def question(table: Table) -> str | None:
    """What is still open when the caller has said that these are coordinates."""
    lowest = _without_sizes(table)[0].rectangle()[:, :2].min(axis=0)
    return (
        None if lowest[0] == lowest[1] < 2 else "its rows and columns do not both begin at 0 or 1"
    )


def read_swapped(table: Table, request: Request) -> sparse.csr_array:
    return as_matrix(read_pairs(table, request).T)


def from_entries(
    body: Table, entries: Array, shape: tuple[int, int], first: int
) -> sparse.csr_array:
    """The matrix of lines `row column` or `row column value`, which count from `first`."""
    (m, n), columns = shape, entries.shape[1]
    highest = [m - 1 + first, n - 1 + first, 1]
    good = (entries >= [first, first, 0][:columns]) & (entries <= highest[:columns])
    body.require(
        good.ravel(),
        f"a row from {first} to {highest[0]}, a column from {first} to {highest[1]} and a value "
        "of 0 or 1",
    )
    ones = np.flatnonzero(entries[:, 2:].all(axis=1))
    rows, variables = entries[ones, :2].T.astype(np.int64) - first
    _, distinct = np.unique(rows * n + variables, return_index=True)
    if len(distinct) < len(ones):
        line = np.delete(ones, distinct)[0]
        raise body.error(line, f"row {entries[line, 0]}, column {entries[line, 1]} is given twice")
    return from_positions(rows, variables, shape)


def _without_sizes(table: Table) -> tuple[Table, list[int]]:
    """The entries, and the first line if it gives sizes."""
    first, rest = table.row(0), table.part(min(1, len(table)))
    if len(first) not in (2, 3) or not rest.is_rectangle or rest.widths[0] not in (2, 3):
        return table, []
    if len(first) != rest.widths[0] or first[2:] > [1]:
        return rest, first
    pairs = rest.rectangle()[:, :2]
    shape = list(_shape(rest, []))
    if len(first) == 3 or (np.sort(first) < np.sort(shape)).any():
        return table, []
    # From 1, the sizes are also the last entry, which comes first only in another order.
    could_be_entry = _base(rest) == 1 and first != shape[::-1] and first not in pairs.tolist()
    return (table, []) if could_be_entry and not _is_sorted(pairs) else (rest, first)


def _is_sorted(entries: Array) -> bool:
    """By row, or by column."""
    return bool((np.diff(entries[:, :2], axis=0) >= 0).all(axis=0).any())


def _base(body: Table) -> int:
    found = int(body.rectangle()[:, :2].min(initial=1))
    return found if body.index_base is None else body.index_base


def _shape(body: Table, sizes: list[int]) -> tuple[int, int]:
    m, n = (body.rectangle()[:, :2].max(axis=0) + 1 - _base(body)).tolist()
    if not sizes:
        return m, n
    return (sizes[0], sizes[1]) if m <= sizes[0] and n <= sizes[1] else (sizes[1], sizes[0])
