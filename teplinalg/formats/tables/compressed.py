"""Compressed sparse columns or rows: the sizes, where each list begins, and then all the lists.

The sizes are the rows and the columns, perhaps with the number of ones. The first pointer, 0 or 1,
says what everything counts from. A 1 for each entry may follow, and the lines may break anywhere.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..._runtime.messages import Keyword
from ...gf2.matrix import as_matrix
from ...gf2.words import Array
from ..evidence import Evidence, doubtful, fair
from ..request import FormatError, Request
from ..text.table import Table


class Parts(NamedTuple):
    sizes: list[int]
    pointers: Array
    indices: Array

    def shape(self, by_column: bool) -> tuple[int, int]:
        lists = len(self.pointers) - 1
        other = sum(self.sizes) - lists
        return (other, lists) if by_column else (lists, other)


def evidence(by_column: bool, table: Table, request: Request) -> Evidence | None:
    if request.lifting is not None or (parts := _parts(table)) is None:
        return None
    m, n = parts.shape(by_column)
    found = f"{len(parts.indices):,} ones in {m:,} rows and {n:,} columns"
    is_as_written, is_sure = [m, n] == parts.sizes, len(parts.pointers) > 4
    if request.transpose is not None:
        return fair(found, decisive=is_sure, stated=m != n) if is_as_written else None
    if m > n:
        return doubtful(f"but that is {found}") if is_as_written else None
    # With the sizes the other way round, the file could hold the transpose.
    return fair(found, decisive=is_sure, stated=is_as_written and m != n)


def read(by_column: bool, table: Table, request: Request) -> sparse.csr_array:
    table.require_plain()
    if (parts := _parts(table)) is None:
        raise FormatError(
            "expected a line of sizes, then pointers that rise from 0 or 1, then as many indices "
            "as the last pointer says"
        )
    return from_pointers(
        parts.pointers, parts.indices, None, parts.shape(by_column), by_column, request
    )


def from_pointers(
    pointers: Array,
    indices: Array,
    values: Array | None,
    shape: tuple[int, int],
    by_column: bool,
    request: Request,
) -> sparse.csr_array:
    """The matrix, after a check of all that the arrays say of each other."""
    request.admit(*shape, len(indices))
    lists, length = shape[::-1] if by_column else shape
    if len(pointers) != lists + 1 or not _point_into(pointers, len(indices)):
        raise FormatError(
            f"expected {lists + 1:,} pointers that rise from 0 or 1 by the {len(indices):,} indices"
        )
    first = int(pointers[0]) if request.index_base is None else request.index_base
    if len(indices) and not first <= indices.min() <= indices.max() < length + first:
        raise FormatError(
            f"expected indices from {first} to {length + first - 1}, got {indices.min()} "
            f"to {indices.max()}; ",
            Keyword("index_base"),
            " says what they count from",
        )
    values = np.ones(len(indices)) if values is None else values
    matrix = sparse.csr_array((values, indices - first, pointers - pointers[0]), (lists, length))
    return as_matrix(matrix.T if by_column else matrix)


def _point_into(pointers: Array, count: int) -> bool:
    is_rising = bool((np.diff(pointers) >= 0).all())
    return pointers[0] in (0, 1) and pointers[-1] - pointers[0] == count and is_rising


def _parts(table: Table) -> Parts | None:
    head = table.row(0)
    if len(head) not in (2, 3) or min(head) < 1:
        return None
    body = table.values[len(head) :]
    for lists in sorted(head[:2], reverse=True):
        pointers, rest = body[: lists + 1], body[lists + 1 :]
        count = int(pointers[-1] - pointers[0]) if len(rest) else 0
        has_values = len(rest) == 2 * count and (rest[count:] == 1).all()
        fits = count > 0 and head[2:] in ([], [count]) and (len(rest) == count or has_values)
        if fits and _point_into(pointers, count) and len(head) + lists + 1 in table.starts:
            return Parts(head[:2], pointers, rest[:count])
    return None
