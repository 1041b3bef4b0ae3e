"""MacKay's alist.

Line 1 is `n m`, and line 2 the largest column and row weight. Then come the n column weights, the m
row weights, the 1-based rows of each column, and the columns of each row. Zeros are padding. In the
short form the lists of the columns follow line 2, and nothing else. In the full form the
weights say where each list ends, so the lines may break anywhere.
"""

from dataclasses import replace
from typing import BinaryIO

import numpy as np
from scipy import sparse

from ...gf2.matrix import from_positions, from_rows, matrices_equal
from ...gf2.words import Array
from ..evidence import Evidence, certain, fair
from ..request import MAX_BYTES, FormatError, Request
from ..text.table import Table
from .index_lists import could_be_checks


def evidence(table: Table, request: Request) -> Evidence | None:
    if _weights_fit(table := _from_one(table)):
        return certain("its weights count the indices that follow")
    if not _has_header(table):
        return None
    is_short = len(table) < 3 or _is_short(table)
    if is_short and len(table) == table.values[0] + 2:
        # The lists of a square matrix could as well be its rows.
        sure, is_square = not could_be_checks(table), table.values[0] == table.values[1]
        found = "it has the columns that its header gives"
        return certain(found) if sure and not is_square else fair(found, decisive=sure)
    if table.is_rectangle and len(table) > 3:
        return None
    return fair("its first lines look like a header", decisive=not is_short, stated=not is_short)


def _from_one(table: Table) -> Table:
    """The table of an alist that the caller says counts from 0, with 1 added to its indices."""
    if table.index_base != 0 or len(table) < 3 or not _has_header(table):
        return table
    first = table.starts[2] + (0 if _is_short(table) else int(table.values[:2].sum()))
    values = table.values + (np.arange(len(table.values)) >= first)
    return replace(table, values=values, index_base=1)


def _has_header(table: Table) -> bool:
    """Whether the first two lines could be those of an alist."""
    size, weights = table.row(0), table.row(1)
    if len(size) not in (2, 3) or size[0] < 1 or size[1] < 0 or size[2:] in ([0], [1]):
        return False
    if len(table) <= 2 and len(weights) < 2:
        return size[0] > 1
    if len(weights) != 2 or min(weights) < 0:
        return False
    return (weights[0] <= size[1] and weights[1] <= size[0]) or len(table.row(2)) == size[0] > 2


def _is_short(table: Table) -> bool:
    """Whether the lines of weights are left out."""
    (n, m, *_), widest = table.row(0), table.row(1)[0]
    has_weights = len(table.row(2)) == n and (m == 0 or len(table.row(3)) == m)
    if has_weights and (len(table) != n + 2 or n > widest):
        return False
    return len(table.row(2)) <= max(widest, 1)


def read(table: Table, request: Request) -> sparse.csr_array:
    table.require_plain()
    if (
        _weights_fit(table := _from_one(table))
        and (H := _read_unbroken(table, request)) is not None
    ):
        return H
    if len(table.row(0)) not in (2, 3):
        raise table.error(0, f"an alist begins with 'n m', got {table.widths[0]} numbers")
    n, m, *field = table.row(0)
    request.admit(m, n)
    if field not in ([], [2]):
        raise table.error(0, f"this is a non-binary alist, over GF({field[0]}); expected GF(2)")
    if len(table) < 3:
        raise table.cut_short(f"the lists of an alist with {n} columns")
    if len(table.row(1)) != 2:
        raise table.error(1, f"expected the two largest weights, got {table.widths[1]} numbers")
    table.require(table.values >= 0, "no negative number in an alist")
    return (_read_short if _is_short(table) else _read_full)(table, m, n, request)


def write(file: BinaryIO, H: sparse.csr_array) -> None:
    sides = H.tocsc(), H
    weights = [np.diff(side.indptr) for side in sides]
    widths = [int(weight.max(initial=0)) for weight in weights]
    if 2 * (H.shape[1] * widths[0] + H.shape[0] * widths[1]) > MAX_BYTES:
        raise ValueError(f"the padding makes this alist over {MAX_BYTES:,} bytes; use mtx or npz")
    for numbers in H.shape[::-1], widths, weights[0].tolist(), weights[1].tolist():
        file.write(" ".join(map(str, numbers)).encode() + b"\n")
    for side, weight, width in zip(sides, weights, widths, strict=True):
        lists = np.zeros((len(weight), max(width, 1)), np.int32)
        lists[np.arange(lists.shape[1]) < weight[:, None]] = side.indices + 1
        np.savetxt(file, lists, fmt="%d")


def _weights_fit(table: Table) -> bool:
    """Whether the numbers are those of a full alist, wherever the lines break."""
    values = table.values
    n, m = values[:2].tolist() if len(values) > 4 and table.widths[0] != 3 else (0, 0)
    if min(n, m) < 1 or len(values) <= 4 + n + m or (n + m == 2 and table.widths[0] != 2):
        return False
    ones = values[4 : 4 + n].sum(dtype=float), values[4 + n : 4 + n + m].sum(dtype=float)
    return bool(0 < ones[0] == ones[1] == np.count_nonzero(values[4 + n + m :]) / 2)


def _read_unbroken(table: Table, request: Request) -> sparse.csr_array | None:
    """The matrix if its two halves agree, in little memory. Otherwise `_read_full` says why not."""
    (n, m), values = table.values[:2].tolist(), table.values[4:]
    indices = values[n + m :][values[n + m :] != 0]
    indices -= 1
    rows, columns = np.split(indices, 2)
    request.admit(m, n, len(rows))
    if values.min() < 0 or rows.max() >= m or columns.max() >= n:
        return None
    H = from_rows(np.append(0, values[n : n + m].cumsum()), columns, n)
    H.sort_indices()
    again = from_rows(np.append(0, values[:n].cumsum()), rows, m).T.tocsr()
    return H if H.has_canonical_format and matrices_equal(H, again) else None


def _read_short(table: Table, m: int, n: int, request: Request) -> sparse.csr_array:
    if len(table) < n + 2:
        raise table.cut_short(f"the lists of {n} columns, got {len(table) - 2}")
    if len(table) > n + 2:
        raise table.error(n + 2, f"expected the end of the file after the lists of {n} columns")
    lists = table.part(2)
    request.admit(m, n, int(np.count_nonzero(lists.values)))
    columns, rows = _entries(lists, np.arange(n), m, "row")
    found = [int(np.bincount(indices).max(initial=0)) for indices in (columns, rows)]
    if found[0] > table.row(1)[0] or found[1] > table.row(1)[1]:
        raise table.error(1, f"the lists have weights up to {found[0]} and {found[1]}, past these")
    return from_positions(rows, columns, (m, n))


def _read_full(table: Table, m: int, n: int, request: Request) -> sparse.csr_array:
    column_weights, row = _weights(table, 2, n, "column")
    row_weights, row = _weights(table, row, m, "row")
    request.admit(m, n, int(max(column_weights.sum(dtype=float), row_weights.sum(dtype=float))))
    lists = table.part(row)
    if column_weights.any():
        lists = _without_values(lists, column_weights[column_weights > 0][0])

    # An empty list is a line of zeros or no line at all, so only the others are counted.
    counts = np.bincount(lists.rows[lists.values > 0], minlength=len(lists))
    weights = np.concatenate([column_weights, row_weights])
    filled, owners = np.flatnonzero(counts), np.flatnonzero(weights)

    def name(owner: int) -> str:
        return f"column {owner + 1}" if owner < n else f"row {owner - n + 1}"

    both = min(len(filled), len(owners))
    if len(wrong := np.flatnonzero(counts[filled[:both]] != weights[owners[:both]])):
        line, owner = filled[wrong[0]], owners[wrong[0]]
        message = f"{name(owner)} has weight {weights[owner]}, but its list has {counts[line]}"
        ended = line == len(lists) - 1 and counts[line] < weights[owner]
        raise lists.error(line, message + ("; the file is cut short" if ended else ""))
    if len(filled) < len(owners):
        raise table.cut_short(f"the list of {name(owners[both])}")
    if len(filled) > len(owners):
        raise lists.error(filled[both], "expected the end of the file after the last row's list")

    owner_of = np.zeros(len(lists), np.int64)
    owner_of[filled] = owners
    split = int(filled[owners < n].max(initial=-1)) + 1
    columns, rows = _entries(lists.part(0, split), owner_of[:split], m, "row")
    rows_again, columns_again = _entries(lists.part(split), owner_of[split:] - n, n, "column")
    keys, keys_again = rows.astype(np.int64) * n + columns, rows_again * n + columns_again
    if not np.array_equal(np.sort(keys), np.sort(keys_again)):
        extra = np.setdiff1d(keys_again, keys)
        i, j = divmod(int(extra[0] if len(extra) else np.setdiff1d(keys, keys_again)[0]), n)
        owner, other = (n + i, j) if len(extra) else (j, n + i)
        line_of = dict(zip(owners.tolist(), lists.lines[filled].tolist(), strict=True))
        where = f" on line {line_of[other]}" if other in line_of else ""
        raise FormatError(
            f"line {line_of[owner]}: {name(owner)} lists {name(other)}, but the list of "
            f"{name(other)}{where} lacks {name(owner)}"
        )
    return from_positions(rows, columns, (m, n))


def _weights(table: Table, row: int, count: int, side: str) -> tuple[Array, int]:
    """`count` weights from `row` on, which may be wrapped, and the row after them."""
    stop = int(np.searchsorted(table.starts, table.starts[row] + count))
    if stop > len(table):
        raise table.cut_short(f"{count} {side} weights")
    weights = table.part(row, stop).values
    if len(weights) != count or (stop > row + 1 and table.widths[row] >= count - 1 > 1):
        raise table.error(row, f"expected {count} {side} weights, got {table.widths[row]}")
    return weights, stop


def _without_values(lists: Table, first_weight: int) -> Table:
    """The lists without the field element that follows each index in a GF(q) alist."""
    listed = lists.rows[lists.values > 0]
    first_count = np.count_nonzero(listed == listed[0]) if len(listed) else 0
    if first_count != 2 * first_weight or (lists.widths % 2).any():
        return lists
    if (lists.values[1::2] != (lists.values[::2] > 0)).any():
        raise lists.error(0, "this is a non-binary alist, with a value after each index")
    return Table(lists.values[::2], lists.starts // 2, lists.lines)


def _entries(lists: Table, owners: Array, limit: int, side: str) -> tuple[Array, Array]:
    """The owner of each entry's list, and its 0-based index."""
    listed = lists.values > 0
    lists.require(lists.values <= limit, f"a {side} from 1 to {limit}")
    lists.require(~(lists.repeats() & listed), f"each {side} once")
    return owners[lists.rows[listed]], lists.values[listed] - 1
