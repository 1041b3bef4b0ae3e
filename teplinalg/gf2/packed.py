"""64 words at a time: each position is one uint64, in which word i has bit i."""

import numpy as np

from .._runtime.interrupts import checkpoint
from .._runtime.jit import kernel
from .words import Array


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
