"""One check a line as the indices of its variables, or one variable a line as those of its checks.

Unless the caller says otherwise, the indices count from 0 if a zero occurs, and else from 1. A
number below that, at the end of a line, is padding.
"""

import numpy as np
from scipy import sparse

from ...gf2.matrix import as_matrix, from_positions
from ...gf2.words import Array
from ..evidence import Evidence, Strength, doubtful, fair
from ..request import Request
from ..text.table import Table
from .plausibility import describes, is_monotone, objection_to_first_line

_MAX_ELIMINATED = 10**7


def evidence_of_rows(table: Table, request: Request) -> Evidence | None:
    lists = _bare(table)
    if request.lifting is not None or lists.base < 0 or not len(lists.values):
        return None
    if _has_head(lists):
        return doubtful("but its first line looks like sizes")
    return with_first_line(plausibility(lists, lists.span, request), lists)


def evidence_of_columns(table: Table, request: Request) -> Evidence | None:
    if table.is_binary or evidence_of_rows(table, request) is None:
        return None
    return as_columns(lists := _bare(table), lists.span, request)


def read_rows(table: Table, request: Request) -> sparse.csr_array:
    table.require_plain()
    return from_lists(lists := _bare(table), lists.span, request)


def read_columns(table: Table, request: Request) -> sparse.csr_array:
    table.require_plain()
    return from_column_lists(lists := _bare(table), lists.span, request)


def question(table: Table) -> str | None:
    """What is still open when the caller has said that these are lists."""
    if describes(table.row(0), table.part(1)):
        return f"its first line looks like sizes, which skipping {table.where(0)} would leave out"
    is_closed = table.is_rectangle or not table.values[table.starts[1:] - 1].any()
    if table.base == 0 and is_closed and padding(table, 0)[table.values == 0].all():
        return "its zeros could be padding"
    return base_question(table)


def base_question(indices: Table) -> str | None:
    is_open = indices.values.min(initial=2) > 1
    return "neither 0 nor 1 occurs, so the indices could count from 0" if is_open else None


def padding(table: Table, pad: int) -> Array:
    """Which numbers belong to a run of `pad` that ends their line."""
    others = np.append(0, np.cumsum(table.values != pad))
    return others[table.starts[1:]][table.rows] == others[:-1]


def from_column_lists(lists: Table, size: int, request: Request) -> sparse.csr_array:
    steps = np.diff(lists.lines)
    if len(steps) and steps.max() > steps.min():
        request.doubt(
            f"the empty line after {lists.where(int(steps.argmax()))} is skipped; for a variable "
            "that is in no check, write a 0 and count from 1"
        )
    return as_matrix(from_lists(lists, size, request, "check", "variable").T)


def from_lists(
    lists: Table, size: int, request: Request, entry: str = "variable", owner: str = "check"
) -> sparse.csr_array:
    """A row for each list, and `size` columns."""
    lists.require(lists.values >= max(lists.base, 0), f"the index of a {entry}{counting(lists)}")
    lists.require(~lists.repeats(), f"each {entry} once in a {owner}")
    request.admit(len(lists), size, len(lists.values))
    request.findings.arguments["index_base"] = lists.base
    return from_positions(lists.rows, lists.values - lists.base, (len(lists), size))


def counting(table: Table) -> str:
    return "" if table.index_base is None else f", counted from {table.index_base}"


def plausibility(lists: Table, size: int, request: Request) -> Evidence:
    """Whether these checks make a code: they use most variables, and are fewer than those."""
    used = len(np.unique(lists.values))
    if used < size * (0.5 if is_monotone(lists) else 0.75):
        return doubtful(f"but only {used:,} of its {size:,} variables would be in a check")
    if len(lists) > size and request.transpose is None and not _is_redundant(lists, size, used):
        return doubtful(f"but that is {len(lists):,} checks on {size:,} variables")
    return fair(f"{len(lists):,} checks that use {used:,} of {size:,} variables")


def with_first_line(evidence: Evidence, lists: Table) -> Evidence:
    """The evidence, unless the first list is likelier to be a header."""
    objection = evidence.strength > Strength.DOUBTFUL and objection_to_first_line(lists)
    return doubtful(f"but {objection}") if objection else evidence


def as_columns(lists: Table, size: int, request: Request) -> Evidence | None:
    """Lists of columns look just like the checks of the transpose, so they are never certain."""
    if len(lists) <= size or request.transpose is not None:
        return None
    are_checks = plausibility(lists, size, request).strength > Strength.DOUBTFUL
    return None if are_checks else doubtful(f"{len(lists):,} variables in {size:,} checks")


def is_gapless(indices: Array) -> bool:
    """Whether every index occurs. Numbers that mean something else seldom manage that."""
    base = indices.min(initial=1)
    return bool(base >= 0 and len(np.unique(indices)) == indices.max(initial=0) - base + 1)


def could_be_checks(table: Table) -> bool:
    """Whether all lines, those of a header too, make lists that use every variable."""
    return is_gapless(table.values) and not table.repeats().any()


def _bare(table: Table) -> Table:
    """Without the padding, which only `index_base` tells from an index."""
    if table.index_base is None:
        return table
    return table.keeping(~padding(table, table.index_base - 1))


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
