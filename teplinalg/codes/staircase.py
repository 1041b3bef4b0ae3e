"""The LDPC-Staircase codes of RFC 5170, whose matrix follows from four numbers."""

import numpy as np
from scipy import sparse

from .._runtime.arguments import as_integer
from .._runtime.jit import inline, int64, kernel
from ..gf2.words import Array
from .code import Code, Details, with_details

MAX_PACKETS = 2**20
_MODULUS = 2**31 - 1


def staircase_code(k: int, n: int, n1: int = 3, seed: int = 1) -> Code:
    """Build the LDPC-Staircase code of RFC 5170, for `encode_packets` and `decode_packets`.

    The matrix is that of the RFC bit for bit, so the packets work with other implementations. The
    columns are the source packets and then the repair packets, numbered as the RFC's symbols.

    Parameters
    ----------
    k : int
        The number of source packets, at least 2.
    n : int
        The number of all packets, from k + n1 to 2**20.
    n1 : int, default 3
        The number of checks that each source packet is in, from 3 to 10. BP does best with 3. ML
        needs fewer packets with 5 or more.
    seed : int, default 1
        The seed of the RFC's random numbers, from 1 to 2**31 - 2.

    Returns
    -------
    Code

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.staircase_code(1000, 1500, n1=5)
    Code(n=1500, m=500, ones=5999)
    """
    k, n1 = as_integer(k, "k", 2, MAX_PACKETS), as_integer(n1, "n1", 3, 10)
    if (m := as_integer(n, "n", 0, MAX_PACKETS) - k) < n1:
        raise ValueError(
            f"n must be at least k + n1 = {k + n1:,}, for n1 repair packets, got {n:,}"
        )
    state = np.array([as_integer(seed, "seed", 1, _MODULUS - 1)])
    ones = np.empty((2, n1 * k + 2 * m), np.int32)
    count = _source_part(k, state, np.arange(n1 * k) % m, *ones, *np.zeros((2, m), np.int64))
    left = sparse.coo_array((np.ones(count, np.uint8), tuple(ones[:, :count])), shape=(m, k))
    stairs = sparse.eye_array(m, dtype=np.uint8) + sparse.eye_array(m, k=-1, dtype=np.uint8)
    return with_details(sparse.hstack([left, stairs]), Details(parity_last=True))


@inline
def _draw(state: Array, bound: int) -> int:
    """The generator of Park and Miller. The RFC scales in doubles, which matters for rounding."""
    state[0] = 16807 * state[0] % _MODULUS
    return int64(float(state[0]) * float(bound) / float(_MODULUS))


@kernel
def _source_part(
    k: int, state: Array, pool: Array, rows: Array, columns: Array, degrees: Array, marks: Array
) -> int:
    """List the ones of the first k columns. `marks` is one more than a row's latest column."""
    used = 0
    for count in range(len(pool)):
        column, place = count // (len(pool) // k), used
        while place < len(pool) and marks[pool[place]] > column:
            place += 1
        if place < len(pool):  # the pool, which keeps the rows' degrees even, has a row to offer
            place = used + _draw(state, len(pool) - used)
            while marks[pool[place]] > column:
                place = used + _draw(state, len(pool) - used)
            row, pool[place] = pool[place], pool[used]
            used += 1
        else:
            row = _draw(state, len(marks))
            while marks[row] > column:
                row = _draw(state, len(marks))
        rows[count], columns[count], marks[row] = row, column, column + 1
        degrees[row] += 1
    count = len(pool)
    for row in range(len(marks)):
        while degrees[row] < 2:
            column = _draw(state, k)
            if column + 1 != marks[row]:
                rows[count], columns[count], marks[row] = row, column, column + 1
                degrees[row] += 1
                count += 1
    return count
