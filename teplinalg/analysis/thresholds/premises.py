"""What density evolution takes for granted, tested on a given matrix.

It assumes that the checks are independent, that every bit is in some check, and that small
codewords are rare. Where a matrix fails that, it is either mended, or the cause is put in words.
"""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy import sparse, special

from ...codes.code import Code, details_of, with_details
from ...codes.protographs.detection import random_weights
from ...decoding.decode import decode
from ...gf2.words import ERASED, Array

_MAX_CHECKS = 10**5
"""With more checks than this, elimination can take minutes."""

_MAX_PATHS = 10**7
"""The most paths of two bits that are listed in the search for short cycles."""


@dataclass(frozen=True)
class Findings:
    code: Code
    """The given code, without the rows and columns that say nothing about its threshold."""
    capacity: float | None
    """1 - rate, with the true rank, or None if that is out of reach."""
    dependence: str | None
    """A sentence, if too many of the checks are sums of others."""
    floor: str | None
    """A clause, if small codewords keep a share of the bits erased on every channel."""


def few_of(n: int) -> int:
    """So many nodes among n move a threshold by far less than the width of the waterfall."""
    return math.isqrt(n) // 4


def examine(given: Code) -> Findings:
    if not given.H.nnz:
        raise ValueError("a matrix needs a one to have degree distributions, got all zeros")
    code = _part(given, _distinct(given.H), column_degrees(given) > 0)
    unchecked = given.n - code.n - (len(given.shortened) - len(code.shortened))
    floor = f"{counted(unchecked, 'bit is', 'bits are')} in no check" if unchecked else None
    floor = floor or _small_codewords(code)
    if (k := _dimension(code)) is None:
        return Findings(code, None, None, floor)
    capacity = max(1 - (k + unchecked) / given.transmitted, 0.0)
    checks = int(np.count_nonzero(np.diff(_unshortened(code).indptr)))
    dependent, doubt = checks - (code.n - len(code.shortened) - k), None
    # Each layer of a Gallager code sums to the same row, so all layers but one have a spare check.
    if dependent > few_of(code.n) and dependent >= min(code.H.nnz / code.n, 8):
        doubt = (
            f"{dependent:,} of the {checks:,} different checks are sums of others, but density "
            "evolution assumes independent checks, so the result is only a rough guide"
        )
    return Findings(_without_heavy_sums(code, dependent), capacity, doubt, floor)


def without_loose_ends(code: Code) -> Code:
    """The code without its bits of degree one if those are few, as at the end of a staircase.

    Density evolution would give them a share of the bits at every length, and so a floor.
    """
    loose = column_degrees(code) == 1
    if not 0 < loose.sum() <= min(few_of(code.n), code.H.nnz - 1):
        return code
    return _part(code, np.flatnonzero(np.diff(code.H[:, ~loose].indptr)), ~loose)


def bits_of_degree_one(code: Code) -> int:
    return int(np.count_nonzero(np.delete(column_degrees(code), code.shortened) == 1))


def repeated_rows(code: Code) -> int:
    return int(np.count_nonzero(np.diff(code.H.indptr))) - len(_distinct(code.H))


def design_rate_of(code: Code) -> float:
    return (code.n - code.m - len(code.shortened)) / code.transmitted


def counted(count: int, one: str, many: str) -> str:
    return f"{count:,} {one if count == 1 else many}"


def column_degrees(code: Code) -> Array:
    return np.bincount(code.H.indices, minlength=code.n)


def _unshortened(code: Code) -> sparse.csr_array:
    return code.H[:, np.delete(np.arange(code.n), code.shortened)]


def _dimension(code: Code) -> int | None:
    """k, or None if it would take too long or too much memory."""
    if code.m <= _MAX_CHECKS:
        with suppress(ValueError):  # past the limit of the dense core
            return code.k
    # The checks are independent if peeling finds that only the empty sum of them is zero.
    H = _unshortened(code)
    H = H[np.diff(H.indptr) > 0]
    is_triangular = decode(H.T, np.full(H.shape[0], ERASED), "bp").success
    return H.shape[1] - H.shape[0] if is_triangular else None


def _distinct(H: sparse.csr_array) -> Array:
    """The first of each set of equal rows, unless it is empty."""
    first = np.sort(np.unique(H @ random_weights(H.shape[1]), return_index=True)[1])
    return first[np.diff(H.indptr)[first] > 0]


def _part(code: Code, rows: Array, is_kept: Array) -> Code:
    """Some rows and columns. If that is all, the code itself, which keeps what it knows."""
    columns = np.flatnonzero(is_kept)
    unsent = [np.isin(columns, bits) for bits in (code.punctured, code.shortened)]
    if (len(rows), len(columns)) == (code.m, code.n):
        return code
    if (unsent[0] | unsent[1]).all():
        raise ValueError("a threshold needs a bit that is sent and is in a check, got none")
    details = details_of(code)._replace(punctured=unsent[0], shortened=unsent[1], lifting=None)
    return with_details(code.H[rows][:, columns], details)


def _without_heavy_sums(code: Code, count: int) -> Code:
    """Drop `count` checks that were added as sums, if they stand out by their weight."""
    weights = np.diff(code.H.indptr)
    light = np.flatnonzero(weights < np.sort(weights)[-count])
    if not count or len(light) != code.m - count:
        return code
    rest = _part(code, light, np.ones(code.n, np.bool_))
    return rest if _dimension(rest) == code.k else code


def _small_codewords(code: Code) -> str | None:
    """Far more equal columns, or short cycles of degree-two bits, than a random code has."""
    columns = _unshortened(code).T.tocsr()
    distinct = columns[_distinct(columns)]
    pairs = distinct[np.diff(distinct.indptr) == 2].astype(np.int64)
    degrees = pairs.sum(axis=0)
    paths = int(degrees @ (degrees - 1))
    # A random graph of these degrees has about branching^s / 2s cycles of s bits.
    branching, allowed = paths / max(pairs.nnz, 1), few_of(code.n) + 3
    counts, checks = np.bincount(np.diff(columns.indptr)), len(np.unique(columns.indices))
    by_chance = special.comb(counts, 2) @ (1 / special.comb(checks, np.arange(len(counts))))
    repeats = columns.shape[0] - distinct.shape[0]
    # With blocks of two, a shift has so few values that many columns of a sound design coincide.
    if repeats > allowed + 3 * by_chance and code.circulant_size != 2:
        return f"{repeats:,} columns repeat others, which makes codewords of two bits"
    if paths > _MAX_PATHS:
        return None
    steps = pairs.T @ pairs - sparse.diags_array(degrees, dtype=np.int64)
    walks = steps @ steps - sparse.diags_array(degrees, dtype=np.int64)
    cycles = walks.multiply(steps).sum() // 6 + walks.data @ (walks.data - 1) // 8
    if cycles > allowed + 3 * (branching**3 / 6 + branching**4 / 8):
        return f"the bits of degree two form {cycles:,} codewords of three or four bits"
    return None
