"""The cases for a decoder that takes any matrix.

Most are built as the part of H that is erased. A few known columns beside it give its checks random
parities. Each family grows through the sizes at which an index, a counter or a word of bits runs
over, and keeps its other sizes small, so that even a slow decoder gets far.
"""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from ..codes.code import Code
from ..gf2.words import Array
from ..linalg import matmul, solve
from .cases import (
    EDGES,
    FAR_EDGES,
    Case,
    Plan,
    again,
    around_a_stopping_set,
    at_the_limits,
    case_of,
)

CHAINS = [3, 4, 6, 7, 9, 12, 17, 22, 33, 52, 65, 102, 129, 202, 257, 302, 520]
"""Lengths just past the usual caps on iterations."""

_KNOWN = 4

_MOST_ERASED = 1100
"""A right decoder may well hold a square matrix of the erased bits."""


def plans() -> list[Plan]:
    """The cheapest first. Twins lead, because a stale cache is best told apart in its first use."""
    found = [Plan("small problems", 10 * size, _small, size) for size in range(1, 13)]
    found += [Plan("empty, repeated and dependent rows and columns", 200, _degenerate, 12)] * 12
    for size in [*EDGES, 300]:
        found += [
            Plan("sizes and erasure counts", 12 * size**2, _sized, size),
            Plan("the limits of BP, TEP and ML", 8 * size**2, _limits, size),
            Plan("heavy checks and bits", 2 * size**2, _heavy, size),
            Plan("dense cores", size**3 / 4, _dense, size),
        ]
    for size in [*EDGES, 258, 513, 1025, 4097, *FAR_EDGES]:
        is_far = size > 258
        kind = "very long and very tall matrices" if is_far else "heavy checks and bits"
        found.append(Plan(kind, 8 * size, _lines, size))
        found += [Plan(kind, 40 * size, _far, size)] * is_far
    for size in CHAINS:
        found.append(Plan("long chains", size**3 / 2, _chains, size))
        found.append(Plan("chains of merges", size**3 / 4, _merges, size))
    found += [Plan("repeated calls", 4 * size**2, _twins, size) for size in (40, 70, 140)]
    found += [Plan("sizes and erasure counts", 4 * _MOST_ERASED**2, _many_ready, _MOST_ERASED)]
    return [Plan("repeated calls", 4 * 18**2, _twins, 18), *sorted(found, key=lambda p: p.cost)]


def _bits(shape: int | tuple[int, int], rng: Generator, share: float = 0.5) -> Array:
    return (rng.random(shape) < share).view(np.uint8)


def _erased_block(A: Array, rng: Generator, order: str = "forward") -> Case:
    """The columns of A are erased. Rows and columns come forward, backward or shuffled."""
    H = np.hstack([_bits((len(A), _KNOWN), rng), A]).astype(np.uint8)
    rows, columns = (
        rng.permutation(size)
        if order == "shuffled"
        else np.arange(size)[:: 1 if order == "forward" else -1]
        for size in H.shape
    )
    return case_of(Code(H[rows][:, columns]), columns >= _KNOWN, rng)


def _small(n: int, rng: Generator) -> Iterator[Case]:
    for _ in range(4 + n):
        H = _bits((int(rng.integers(1, n + 2)), n), rng, rng.choice([0.3, 0.5, 0.7]))
        yield case_of(Code(H), rng.random(n) < rng.choice([0.3, 0.6, 0.9]), rng)
    code = Code(_bits(((n + 1) // 2, n), rng))
    yield case_of(code, np.zeros(n, np.bool_), rng)
    yield case_of(code, np.ones(n, np.bool_), rng)
    yield case_of(code, rng.random(n) < 0.4, rng, np.zeros(n, np.int8))
    yield case_of(Code(np.eye(n)), np.ones(n, np.bool_), rng)
    yield case_of(Code(np.zeros((n, n))), rng.random(n) < 0.5, rng)


def _degenerate(n: int, rng: Generator) -> Iterator[Case]:
    H, erased = _bits((n // 2, n), rng, 0.35), rng.random(n + 1) < 0.45
    for matrix, axis in (H, 0), (H.T, 1):
        for line in 0 * matrix[0], matrix[0], matrix[0] ^ matrix[-1], 0 * matrix[0] + 1:
            longer = np.insert(matrix, rng.choice([0, 3, len(matrix)]), line, axis=0)
            code = Code(longer.T if axis else longer)
            yield case_of(code, erased[: code.n], rng)
    yield case_of(Code(H.repeat(3, axis=0)), erased[:n], rng)


def _ldpc(m: int, n: int, rng: Generator) -> Code:
    """Three ones a column, spread evenly over the rows. Two that meet make just one."""
    H = np.zeros((m, n), np.uint8)
    H[rng.permutation(3 * n) % m, np.arange(3 * n) // 3] = 1
    return Code(H)


def _sized(size: int, rng: Generator) -> Iterator[Case]:
    """So many columns, rows and erasures in turn, each where BP still succeeds as a rule."""
    for m, n, count in (
        (size // 2, size, size // 3),
        (size, size + size // 3, size * 2 // 3),
        (size * 3 // 2, 2 * size, size),
    ):
        yield case_of(_ldpc(m, n, rng), np.append(rng.permutation(n - 1)[: count - 1], n - 1), rng)


def _limits(size: int, rng: Generator) -> Iterator[Case]:
    yield from at_the_limits(code := _ldpc(size // 2, size, rng), rng)
    yield from around_a_stopping_set(code, rng)


def _many_ready(size: int, rng: Generator) -> Iterator[Case]:
    yield _erased_block(np.eye(size), rng)


def _heavy(size: int, rng: Generator) -> Iterator[Case]:
    """A check with so many erased bits, which gives the last. A bit that frees so many checks."""
    A = np.eye(size, dtype=np.uint8)
    A[-1] = 1
    for block in A, A.T:
        yield _erased_block(block, rng, rng.choice(["forward", "backward"]))
    pair = np.ones((size, 2), np.uint8)  # merging it cancels it in every check
    yield _erased_block(np.hstack([pair, np.eye(size, size - 1, -1)]), rng)


def _lines(size: int, rng: Generator) -> Iterator[Case]:
    """One check with so many bits, and one bit in so many checks."""
    row, ones = Code(np.ones((1, size), np.uint8)), np.ones(size, np.int8)
    ones[0] = 1 - size % 2
    yield case_of(row, np.array([size - 1]), rng, ones)
    yield case_of(row, np.array([0]), rng)
    if size <= _MOST_ERASED:
        yield case_of(row, np.arange(size), rng, ones)
        yield case_of(Code(np.ones((1, size + 1), np.uint8)), np.arange(1, size + 1), rng)
    column = Code(np.ones((size, 2), np.uint8))
    for bit in 0, 1:
        yield case_of(column, np.array([bit]), rng, np.full(2, bit, np.int8))


def _far(size: int, rng: Generator) -> Iterator[Case]:
    """A short chain, a merge and a core, in the last columns and then in the last rows."""
    chain, merge, core = (
        np.eye(3) + np.eye(3, k=1),
        [[1, 1, 0], [1, 1, 1], [0, 1, 1]],
        1 - np.eye(4),
    )
    for A in (np.array(block, np.uint8) for block in (chain, merge, core)):
        side = len(A)
        H = np.hstack([_bits((side, size - side), rng), A])
        yield case_of(Code(H), np.arange(size - side, size), rng)
        yield _erased_block(np.vstack([np.zeros((size - side, side), np.uint8), A]), rng)
    # Many ones come before the last check, which alone gives a bit.
    yield _erased_block(np.vstack([np.tile([1, 1, 0], (size - 1, 1)), [0, 0, 1]]), rng)


def _chains(size: int, rng: Generator) -> Iterator[Case]:
    """Each round of BP gives one bit."""
    for order in "backward", "forward", "shuffled":
        yield _erased_block(np.eye(size) + np.eye(size, k=-1), rng, order)


def _merges(size: int, rng: Generator) -> Iterator[Case]:
    """No check has one erased bit, until many merges have tied two bits of the last check."""
    path = np.eye(size + 1, size + 2) + np.eye(size + 1, size + 2, 1)
    path[-1, 0] = 1
    closed = np.vstack([path, np.eye(1, size + 2, size // 2) + np.eye(1, size + 2, size + 1)])
    for A, order in (path, "forward"), (closed, "backward"), (closed, "shuffled"):
        yield _erased_block(A, rng, order)
    # Here each merge is possible only after the one before, and the last frees a bit.
    steps = np.kron(np.eye(count := size // 2 + 2) + np.eye(count, k=-1), [1, 1])[:, :-1]
    yield _erased_block(steps, rng, rng.choice(["backward", "shuffled"]))
    yield _erased_block(
        np.eye(size) + np.roll(np.eye(size), 1, axis=1), rng
    )  # a ring gives nothing


def _invertible(size: int, rng: Generator) -> Array:
    lower, upper = (np.tril(_bits((size, size), rng), -1) + np.eye(size) for _ in range(2))
    return rng.permutation(matmul(lower, upper.T))


def _dense(size: int, rng: Generator) -> Iterator[Case]:
    """Only ML gives any bit: all of them, then from the last rows, then all but a few."""
    yield _erased_block(A := _invertible(size, rng), rng)
    yield _erased_block(np.vstack([matmul(_bits((4, size - 1), rng), A[1:]), A[::-1]]), rng)
    A[:, 1], A[:, size // 2] = A[:, 0], A[:, 2] ^ A[:, -1]
    yield _erased_block(A, rng, rng.choice(["forward", "backward"]))


def _twins(size: int, rng: Generator) -> Iterator[Case]:
    """The same received word under two matrices that differ only in the order of their columns."""
    known, values = _bits((size, size), rng), _bits(size, rng)
    A = np.eye(size, dtype=np.uint8) + np.eye(size, k=-1, dtype=np.uint8) * (np.arange(size) % 2)
    known[:, 0], values[0] = 0, 1
    known[:, 0] = matmul(known, values) ^ matmul(A, np.arange(size) % 2)  # the bits alternate
    erased = np.arange(size, 2 * size)
    for block in A, np.roll(A, 1, axis=1):
        sent = np.append(values, solve(block, matmul(known, values))).astype(np.int8)
        yield case_of(code := Code(np.hstack([known, block])), erased, rng, sent)
    yield from again(code, erased, rng)
