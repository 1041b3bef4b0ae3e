"""What speaks against a reading that the file does not confirm.

Lines of numbers nearly always make some matrix. If they were meant otherwise, it seldom looks like
a code: a header becomes a check unlike all others, and numbers that are no indices leave columns
empty. An *objection* keeps a reading from being taken. A *remark* only goes into its warning.
"""

import numpy as np
from scipy import sparse

from ...gf2.words import Array
from ..text.table import Table

_ENOUGH = 8
"""With fewer other checks than this, one of them stands out by chance too often."""


def objection_to_matrix(H: sparse.csr_array) -> str | None:
    """Headers and closing lines become the first check or the last, and padding such a variable."""
    (m, n), weights = H.shape, np.diff(H.indptr)
    degrees = np.bincount(H.indices, minlength=n)
    if n - (used := np.count_nonzero(degrees)) > max(2, n / 10):
        return f"only {used:,} of its {n:,} variables would be in a check"
    if (empty := m - np.count_nonzero(weights)) > max(2, m / 10):
        return f"{empty:,} of its {m:,} checks would be empty"
    for name, end in {"first": 0, "last": -1}.items() if min(m, n) > _ENOUGH else ():
        if _is_heavy(degrees, end) and weights.min() == weights.max():
            return f"its {name} variable, of degree {degrees[end]}, looks like padding"
        if weights[end] == n:  # a check on all bits is how a code is extended
            continue
        if _is_light(weights, end) or _is_heavy(weights, end):
            return f"its {name} check, of weight {weights[end]}, is unlike all others"
        rest = degrees - H[[end]].toarray()[0]
        if weights[end] and rest.max() > 1 and rest[rest > 0].min() == rest.max():
            return f"without its {name} check, all variables have the same degree"
    return None


def remarks(H: sparse.csr_array) -> list[str]:
    (m, n), weights = H.shape, np.diff(H.indptr)
    empty = {
        "variables are in no check": n - np.count_nonzero(np.bincount(H.indices)),
        "checks are empty": m - np.count_nonzero(weights),
    }
    found = [f"{count:,} of its {what}" for what, count in empty.items() if count]
    extremes = {int(weights.argmin()): _is_light, int(weights.argmax()): _is_heavy}
    odd = [
        row
        for row, is_odd in extremes.items()
        if m > _ENOUGH and weights[row] and is_odd(weights, row)
    ]
    return found + [f"check {row}, of weight {weights[row]}, is unlike all others" for row in odd]


def objection_to_first_line(lists: Table) -> str | None:
    """Whether the first of these lists is rather a header, or the titles of the columns."""
    first, rest = lists.row(0), lists.part(min(1, len(lists)))
    if len(rest) < 4 or not len(rest.values):
        return None
    in_order = next((order for order in (1, -1) if is_monotone(rest, order)), None)
    # Short lists are in order by chance.
    is_odd = in_order and len(rest.values) - len(rest) > 11 and not is_monotone(lists, in_order)
    is_short = len(first) < rest.widths.min()
    if describes(first, rest) or (_gives_sizes(first, rest) and (is_odd or is_short)):
        return "its first line looks like sizes"
    if is_short and set(first) <= _facts(rest):
        return "its first line only gives sizes or weights of the others"
    if is_odd:
        return "its first line alone is out of order"
    is_ruler = 3 < len(first) == rest.widths.max() and first[0] in (0, 1) and _is_run(first)
    if is_ruler and len(rest) >= _ENOUGH and not _is_run(rest.row(0)):
        return "its first line looks like the numbers of the columns"
    return None


def describes(numbers: list[int], lists: Table, enough: int = _ENOUGH) -> bool:
    """Whether the numbers are the sizes of the lists, and perhaps their weights, and no more."""
    return len(lists) >= enough and _gives_sizes(numbers, lists) and set(numbers) <= _facts(lists)


def is_monotone(lists: Table, order: int = 1) -> bool:
    """Whether each list rises, or with the order -1 falls."""
    return bool(((order * np.diff(lists.values) > 0) | (np.diff(lists.rows) > 0)).all())


def _gives_sizes(numbers: list[int], lists: Table) -> bool:
    m, n = len(lists), lists.span
    return n in numbers and (m in numbers or n - m in numbers) and m != n


def _facts(lists: Table) -> set[int]:
    """The numbers that a header of these lists might hold."""
    m, n, degrees = len(lists), lists.span, np.unique(lists.values, return_counts=True)[1]
    weights = [int(end) for side in (lists.widths, degrees) for end in (side.min(), side.max())]
    return {m, n, n - m, len(lists.values), *weights}


def _is_light(weights: Array, index: int) -> bool:
    """The first check of a staircase lacks one bit, so that much is allowed."""
    return bool(weights[index] < np.delete(weights, index).min() - 1)


def _is_heavy(weights: Array, index: int) -> bool:
    highest = np.delete(weights, index).max()
    return bool(weights[index] >= max(2 * highest, highest + 3))


def _is_run(numbers: list[int]) -> bool:
    return bool((np.diff(numbers) == 1).all())
