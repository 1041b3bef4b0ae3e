"""The number of codewords of each weight."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.linalg import hadamard

from ... import linalg
from ..._runtime.interrupts import checkpoint
from ..._runtime.jit import helper, kernel
from ..._runtime.lanes import ones_in
from ...gf2.matrix import MatrixLike
from ...gf2.words import Array
from ..code import as_code
from ..puncturing import sent_columns

MAX_DIMENSION = 36
"""The largest dimension that is enumerated. That takes about two minutes."""

MAX_DUAL_LENGTH = 2**16
"""The counts of a code of n bits and a high rate take n²/8 bytes."""

_MAX_TRANSFORM = 2**38
"""The weights of the dual, times the square of the length: about a minute of long arithmetic."""

_WIDTH = 64
"""The words whose weights lie side by side in the transform, so that it runs on vectors."""


def weight_distribution(code: MatrixLike) -> list[int]:
    """Count the codewords of each weight, exactly.

    The *weight* of a word is its number of ones. The code is enumerated, or its dual if that is
    smaller, from which the identity of MacWilliams gives the counts.

    Parameters
    ----------
    code : Code or matrix
        Only the bits that are sent count toward a weight, as in `distance`.

    Returns
    -------
    list of int
        The counts for the weights 0 to n. They add up to 2**k, so they are Python integers.

    Raises
    ------
    ValueError
        If both the code and its dual have a dimension over 36. By way of the dual, also if over
        65,536 bits are sent, or if their square times the dual's distinct weights is over 2**38.

    Notes
    -----
    The time hardly depends on the length. It is under ten seconds at dimension 32, and doubles
    with each further one.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.weight_distribution(tl.hamming_code(3))
    [1, 0, 0, 7, 7, 0, 0, 1]
    """
    code = as_code(code)
    sent, unsent = sent_columns(code.n, code.punctured, code.shortened), code.H[:, code.punctured]
    # Several codewords are sent alike if one lies among the punctured bits.
    hidden = unsent.shape[1] - linalg.rank(unsent)
    own, length = code.k - hidden, len(sent)
    if min(own, length - own) > MAX_DIMENSION:
        raise ValueError(
            f"the code or its dual must have a dimension of at most {MAX_DIMENSION}, got {own:,} "
            f"and {length - own:,}; distance() finds the lowest weight of larger codes"
        )
    if 2 * own <= length:
        words = linalg.null_space(code.H[:, np.append(sent, code.punctured)])
        counts = _enumerated(linalg.row_space(words[:, :length]))
    else:
        _require_short(length, 1)
        checks = linalg.row_space(code.H[:, np.append(sent, code.punctured)])
        without_punctured = linalg.null_space(checks[:, length:].T)
        counts = _of_dual(_enumerated(linalg.matmul(without_punctured, checks[:, :length])))
    return [count << hidden for count in counts] + [0] * (code.n - length)


def _enumerated(basis: sparse.csr_array) -> list[int]:
    """The weights of all sums of independent rows."""
    dimension, n = basis.shape
    columns = basis.T @ (1 << np.arange(dimension, dtype=np.int64))
    # A table about as long as the code makes filling it cheap beside transforming it.
    inner = min(max(n.bit_length() - 1, 4), 14, max(dimension - 6, 0))
    table, counts = np.empty(_WIDTH << inner, np.int32), np.zeros((n + 1, 4), np.int64)
    signs = hadamard(_WIDTH, np.int32)
    _count(columns, 1 << max(dimension - 6 - inner, 0), signs, table, counts.ravel())
    return (counts.sum(axis=1) >> max(6 - dimension, 0)).tolist()


@helper
def _butterflies(one: Array, other: Array) -> None:
    for index in range(len(one)):
        one[index], other[index] = one[index] + other[index], one[index] - other[index]


@kernel
def _count(columns: Array, rounds: int, signs: Array, table: Array, counts: Array) -> None:
    """The Walsh-Hadamard transform of the columns gives n - 2 weight, for all messages at once.

    Each round fixes the high bits of the message. The 64 `signs` of a column are the transform of
    its low six bits. There are four counts for each weight, so that no update waits for the last.
    """
    for high in range(rounds):
        for index in range(len(table)):
            table[index] = 0
        for column in columns:
            sign = np.int32(1 - 2 * (ones_in(column // len(table) & high) & 1))
            row, own = table[column & (len(table) - _WIDTH) :], signs[column & (_WIDTH - 1)]
            for index in range(_WIDTH):
                row[index] += sign * own[index]
        size = _WIDTH
        while size < len(table):
            for first in range(0, len(table), 2 * size):
                _butterflies(table[first : first + size], table[first + size : first + 2 * size])
            size *= 2
        for index in range(0, len(table), 4):
            for copy in range(4):
                counts[np.uint64(2 * (len(columns) - table[np.uint64(index + copy)]) + copy)] += 1
        checkpoint(len(table) + _WIDTH * len(columns))


def _of_dual(counts: list[int]) -> list[int]:
    """The identity of MacWilliams, with the Krawtchouk polynomials from their recurrence."""
    n, size = len(counts) - 1, sum(counts)
    weights = np.flatnonzero(counts)
    _require_short(n, len(weights))
    slopes, terms = (n - 2 * weights).astype(object), np.array(counts, object)[weights]
    before, result = 0 * terms, []
    for weight in range(n + 1):
        result.append(terms.sum() // size)
        before, terms = terms, (slopes * terms - (n - weight + 1) * before) // (weight + 1)
    return result


def _require_short(length: int, weights: int) -> None:
    if length > MAX_DUAL_LENGTH or weights * length**2 > _MAX_TRANSFORM:
        raise ValueError(
            f"a code of a high rate can have {MAX_DUAL_LENGTH:,} sent bits at most, and fewer if "
            "its dual has over 64 distinct weights, since each count has thousands of digits; got "
            f"{length:,} bits"
        )
