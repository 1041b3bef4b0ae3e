"""One check a line as the indices of its variables, or one variable a line as those of its checks.

The indices count from 0 if a zero occurs, and else from 1.
"""

import numpy as np
from scipy import sparse

from ...gf2.matrix import as_matrix, from_positions
from ...gf2.words import Array
from ..evidence import Evidence, Strength, doubtful, fair
from ..request import Request
from ..text.table import Table

_MAX_ELIMINATED = 10**7


def evidence_of_rows(table: Table, request: Request) -> Evidence | None:
    if request.lifting is not None or table.bits_only or table.values.min() < 0:
        return None
    if _has_head(table):
        return doubtful("but its first line looks like sizes")
    return plausibility(table, width(table.values), request)


def evidence_of_columns(table: Table, request: Request) -> Evidence | None:
    if table.is_binary or evidence_of_rows(table, request) is None:
        return None
    return as_columns(table, width(table.values), request)


def read_rows(table: Table, request: Request) -> sparse.csr_array:
    return from_lists(table, width(table.values), request)


def read_columns(table: Table, request: Request) -> sparse.csr_array:
    return from_column_lists(table, width(table.values), request)


def from_column_lists(lists: Table, size: int, request: Request) -> sparse.csr_array:
    steps = np.diff(lists.lines)
    if len(steps) and steps.max() > steps.min():
        request.doubts.append(
            f"the empty line after {lists.where(int(steps.argmax()))} is skipped; for a variable "
            "that is in no check, write a 0 and count from 1"
        )
    return as_matrix(from_lists(lists, size, request, "check", "variable").T)


def from_lists(
    lists: Table, size: int, request: Request, entry: str = "variable", owner: str = "check"
) -> sparse.csr_array:
    """A row for each list, and `size` columns."""
    lists.require_plain()
    lists.require(lists.values >= 0, f"the index of a {entry}")
    lists.require(~lists.repeats(), f"each {entry} once in a {owner}")
    request.admit(len(lists), size, len(lists.values))
    return from_positions(lists.rows, lists.values - base(lists.values), (len(lists), size))


def plausibility(lists: Table, size: int, request: Request) -> Evidence:
    """Whether these checks make a code: they use most variables, and are fewer than those."""
    used = len(np.unique(lists.values))
    if used < size * (0.5 if ascends(lists) else 0.75):
        return doubtful(f"but only {used:,} of its {size:,} variables would be in a check")
    if len(lists) > size and request.transpose is None and not _is_redundant(lists, size, used):
        return doubtful(f"but that is {len(lists):,} checks on {size:,} variables")
    return fair(f"{len(lists):,} checks that use {used:,} of {size:,} variables")


def as_columns(lists: Table, size: int, request: Request) -> Evidence | None:
    """Lists of columns look just like the checks of the transpose, so they are never certain."""
    if len(lists) <= size or plausibility(lists, size, request).strength > Strength.DOUBTFUL:
        return None
    return (
        None
        if request.transpose is not None
        else doubtful(f"{len(lists):,} variables in {size:,} checks")
    )


def base(indices: Array) -> int:
    return int(indices.min(initial=1))


def width(indices: Array) -> int:
    """How many things these indices count."""
    return int(indices.max(initial=0)) - base(indices) + 1


def is_gapless(indices: Array) -> bool:
    """Whether every index occurs. Numbers that mean something else seldom manage that."""
    return base(indices) >= 0 and len(np.unique(indices)) == width(indices)


def could_be_checks(table: Table) -> bool:
    """Whether all lines, those of a header too, make lists that use every variable."""
    return is_gapless(table.values) and not table.repeats().any()


def ascends(lists: Table) -> bool:
    return bool(((np.diff(lists.values) > 0) | (np.diff(lists.rows) > 0)).all())


def _has_head(table: Table) -> bool:
    """Whether the first line could be sizes that do not fit, as above a file that is cut short."""
    first, rest = table.row(0), table.part(1)
    if not (len(rest) and 0 < len(first) <= 3 and min(first) > 0):
        return False
    if max(first) < rest.values.max(initial=0):
        return False
    is_short, is_sorted = len(first) < rest.widths.min(), first == sorted(first)
    if is_gapless(table.values):
        return is_short and len(rest) > 3 and (first[0] > len(table) or not is_sorted)
    return is_short or not is_sorted or max(first) > rest.values.max(initial=0) + 1


def _is_redundant(lists: Table, size: int, used: int) -> bool:
    """Whether too many checks still leave a rate of 1/4. Lists of columns leave about none."""
    if used < size or size * len(lists) > _MAX_ELIMINATED:
        return False
    basis: dict[int, int] = {}
    for index in range(len(lists)):
        row = sum(1 << variable for variable in set(lists.row(index)))
        while row.bit_length() in basis:
            row ^= basis[row.bit_length()]
        if row:
            basis[row.bit_length()] = row
        if size - len(basis) < max(3, size / 4):
            return False
    return True
