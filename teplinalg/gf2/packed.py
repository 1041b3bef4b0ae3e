"""Dense elimination over GF(2), 64 bits to a machine word.

A packed matrix is a flat uint64 array of rows, each `width` words long. Column j is bit j % 64 of
word j // 64.
"""

import numpy as np

from .._runtime.interrupts import checkpoint
from .._runtime.jit import helper, inline, int64, kernel
from .words import Array

MAX_DENSE_BYTES = 2**30
"""The largest dense matrix that ML decoding or an encoder may build."""

TABLE_ROWS = 256


def dense_block(words: int, purpose: str) -> Array:
    """Room for a packed matrix, or a refusal if it is past the limit."""
    if 8 * words > MAX_DENSE_BYTES:
        raise ValueError(
            f"{purpose} needs a dense matrix of {8 * words / 2**20:,.0f} MiB; "
            f"the limit is {MAX_DENSE_BYTES / 2**20:,.0f} MiB"
        )
    return np.zeros(words, np.uint64)


def pack(bits: Array) -> Array:
    """One uint64 for each column of at most 64 rows of bits: row i becomes bit i."""
    lanes = np.zeros((bits.shape[1], 8), np.uint8)
    for first in range(0, len(bits), 8):
        rows = bits[first : first + 8].view(np.uint8)
        shifts = np.arange(len(rows), dtype=np.uint8)[:, None]
        lanes[:, first // 8] = np.bitwise_or.reduce(rows << shifts)
    return lanes.view("<u8")[:, 0].astype(np.uint64)


def unpack(lanes: Array, count: int) -> Array:
    """The first `count` rows that `pack` took."""
    octets = lanes.astype("<u8").view(np.uint8).reshape(-1, 8).T[: (count + 7) // 8].copy()
    shifts = np.arange(min(count, 8), dtype=np.uint8)[:, None]
    return ((octets[:, None] >> shifts) & 1).reshape(-1, len(lanes))[:count]


@helper
def _add(matrix: Array, row: int, source: Array, other: int, width: int, column: int) -> None:
    """Add row `other` of `source` to a row of `matrix`, from the word that holds `column`."""
    to, start = np.uint64(row * width), np.uint64(other * width)
    for word in range(np.uint64(column >> 6), np.uint64(width)):
        matrix[to + word] ^= source[start + word]


@inline
def _octet(matrix: Array, width: int, row: int, column: int) -> int:
    return (int64(matrix[row * width + (column >> 6)]) >> (column & 63)) & 255


@helper
def _find_pivots(
    matrix: Array, width: int, first: int, count: int, rank: int, pivots: Array
) -> int:
    """Put a reduced basis for the `count` columns from `first` into the rows from `rank`."""
    end = rank
    for row in range(rank, len(matrix) // width):
        octet = reduced = _octet(matrix, width, row, first)
        for other in range(rank, end):
            if (octet >> (pivots[other] - first)) & 1:
                reduced ^= _octet(matrix, width, other, first)
        if reduced & ((1 << count) - 1) == 0:
            continue
        bit = 0
        while not (reduced >> bit) & 1:
            bit += 1
        if row != end:
            _add(matrix, end, matrix, row, width, first)  # three additions swap two rows
            _add(matrix, row, matrix, end, width, first)
            _add(matrix, end, matrix, row, width, first)
        for other in range(rank, end):
            if (octet >> (pivots[other] - first)) & 1:
                _add(matrix, end, matrix, other, width, first)
        for other in range(rank, end):
            if (_octet(matrix, width, other, first) >> bit) & 1:
                _add(matrix, other, matrix, end, width, first)
        pivots[end] = first + bit
        end += 1
        if end - rank == count:
            break
    return end


@kernel
def eliminate(matrix: Array, width: int, columns: int, pivots: Array, table: Array) -> int:
    """Gauss-Jordan elimination of the first `columns` columns, in place. Returns their rank.

    Row i ends with its leading one in column `pivots[i]`. Eight columns are cleared at once from a
    `table` of TABLE_ROWS rows, which holds all sums of their pivot rows (the Four Russians method).
    """
    rank = int64(0)
    for first in range(0, columns, 8):
        end = _find_pivots(matrix, width, first, min(8, columns - first), rank, pivots)
        for word in range(width):
            table[word] = 0
        mask = 0
        for row in range(rank, end):
            bit = 1 << (pivots[row] - first)
            for known in range(mask + 1):
                if known & mask == known:
                    for word in range(first >> 6, width):
                        total = table[known * width + word] ^ matrix[row * width + word]
                        table[(known | bit) * width + word] = total
            mask |= bit
        if mask:
            for row in range(len(matrix) // width):
                if not rank <= row < end:
                    entry = _octet(matrix, width, row, first) & mask
                    _add(matrix, row, table, entry, width, first)
        rank = end
        checkpoint(len(matrix) >> 3)
    return rank


@kernel
def multiply(matrix: Array, lanes: Array, result: Array) -> None:
    """`result = matrix @ lanes`, for a packed matrix of shape (rows, width) and 64 vectors."""
    for row in range(len(result)):
        total = np.uint64(0)
        for word in range(matrix.shape[1]):
            bits, block = matrix[row, word], lanes[64 * word : 64 * word + 64]
            for index in range(len(block)):
                total ^= block[index] * ((bits >> np.uint64(index)) & np.uint64(1))
        result[row] = total
        checkpoint(len(lanes))
