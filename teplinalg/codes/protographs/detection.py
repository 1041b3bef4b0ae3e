"""The protograph of a plain matrix, found from its circulants or its blocks.

Rows are compared by a hash: the sum, mod 2^64, of a random weight for each of their columns.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...gf2.words import Array

MAX_ENTRIES = 10**7
"""The most entries of a base matrix."""


class Blocks(NamedTuple):
    """How a matrix is lifted from a base matrix."""

    size: int
    base: Array
    nodes: Array
    """For each column of the matrix, its column in the base."""


def circulant_blocks(H: sparse.csr_array, expected: int | None) -> Blocks | None:
    """Circulants of the `expected` size, or else the largest. The rows may be in any order."""
    (m, n), closed = H.shape, _closed_staircase(H)
    sizes = ([expected] if expected else []) + _sizes(m, n)[::-1]
    layouts = [(H, n), (H, 0)] + ([] if closed is None else [(closed, n - m)])
    tests = [_symmetry_test(matrix) for matrix, _ in layouts]
    for size in sizes:
        for (matrix, interleaved_from), is_symmetry in zip(layouts, tests, strict=True):
            nodes, successors = _layout(n, size, interleaved_from)
            if is_symmetry(successors) and (base := _base(matrix, nodes, size)) is not None:
                return Blocks(size, base, nodes)
    return None


def permutation_blocks(H: sparse.csr_array, expected: int | None) -> Blocks | None:
    """The smallest square blocks in each of which all rows and columns have the same weight."""
    m, n = H.shape
    for size in [expected] if expected else [size for size in _sizes(m, n) if size < n]:
        if _has_even_rows(H, size) and _has_even_rows(H.T, size):
            nodes = np.arange(n) // size
            base = _base(H, nodes, size)
            return None if base is None else Blocks(size, base, nodes)
    return None


def orbits_of(H: sparse.csr_array, blocks: Blocks | None, kinds: Array) -> Array:
    """The columns of each circulant block, if shifting them keeps H and the `kinds` exactly."""
    if blocks:
        orbits = np.argsort(blocks.nodes, kind="stable").reshape(-1, blocks.size)
        successors = np.empty(H.shape[1], np.int64)
        successors[orbits] = np.roll(orbits, -1, 1)
        if _symmetry_test(H)(successors) and np.array_equal(kinds, kinds[successors]):
            return orbits
    return np.arange(H.shape[1])[:, None]


def _sizes(m: int, n: int) -> list[int]:
    common = math.gcd(m, n) if m else 1
    small = [size for size in range(1, math.isqrt(common) + 1) if common % size == 0]
    return sorted({size for pair in small for size in (pair, common // pair)} - {1})


def _layout(n: int, size: int, interleaved_from: int) -> tuple[Array, Array]:
    """The block of each column, and the next column of that block.

    The columns of a block stand side by side, or from `interleaved_from` on at equal distances.
    """
    first, rest = np.arange(interleaved_from), np.arange(n - interleaved_from)
    distance = max(len(rest) // size, 1)
    nodes = first // size, interleaved_from // size + rest % distance
    successors = np.roll(first.reshape(-1, size), -1, 1).ravel(), np.roll(rest, -distance)
    return np.concatenate(nodes), np.append(successors[0], interleaved_from + successors[1])


def _closed_staircase(H: sparse.csr_array) -> sparse.csr_array | None:
    """H with the one entry that a staircase of parity bits, as in DVB, lacks to be a circulant."""
    m, n = H.shape
    if not 2 < m < n:
        return None
    parity = H[:, n - m :]
    first = np.flatnonzero(np.diff(parity.indptr) == 1)
    if len(first) != 1 or parity[first[0], 0] != 1:
        return None
    return H + sparse.csr_array((np.ones(1, np.uint8), (first, [n - 1])), shape=(m, n))


def random_weights(count: int) -> Array:
    return np.random.default_rng(0).integers(2**64, size=count, dtype=np.uint64)


def _symmetry_test(H: sparse.csr_array) -> Callable[[Array], bool]:
    """A function that tells whether moving each column to its successor only reorders the rows."""
    weights = random_weights(H.shape[1])
    hashes, first = np.sort(H @ weights), H.indices[: H.indptr[:2][-1]]
    # One row refutes nearly every wrong guess, for far less than a product.
    return lambda successors: (
        not len(hashes)
        or (
            weights[successors[first]].sum() in hashes
            and np.array_equal(hashes, np.sort(H @ weights[successors]))
        )
    )


def _has_even_rows(H: sparse.sparray, size: int) -> bool:
    hashes = (H @ random_weights(H.shape[1] // size).repeat(size)).reshape(-1, size)
    return bool((hashes == hashes[:, :1]).all())


def _base(H: sparse.csr_array, nodes: Array, size: int) -> Array | None:
    """One row for every `size` rows that meet the same nodes equally often."""
    shape = H.shape[0] // size, H.shape[1] // size
    hashes = H @ random_weights(shape[1])[nodes]
    groups = np.argsort(hashes, kind="stable").reshape(-1, size)
    if math.prod(shape) > MAX_ENTRIES or (hashes[groups[:, 0]] != hashes[groups[:, -1]]).any():
        return None
    base, chosen = np.zeros(shape, np.int64), H[np.sort(groups[:, 0])].tocoo()
    np.add.at(base, (chosen.row, nodes[chosen.col]), 1)
    return base
