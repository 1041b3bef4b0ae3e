"""Strategies for matrices, ensembles, words and erasures."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from hypothesis import strategies as st
from numpy.typing import ArrayLike

from .._runtime.arguments import as_integer
from ..algebra.in_place import run_in_place
from ..algebra.rules import Rule
from ..algebra.state import State
from ..codes.code import Code, as_code
from ..codes.ensemble import Ensemble
from ..gf2.matrix import MatrixLike, matvec_mod2
from ..gf2.words import ERASED, Array, as_bits

_DRAWN_BITS = 2**14
"""Hypothesis has 8 KiB for all draws of an example, so longer words come from a seed."""

_IN_PLACE_UP_TO = 1000
"""Longer codes are worth the compiled encoder."""


@st.composite
def parity_matrices(
    draw: st.DrawFn, max_checks: int = 8, max_variables: int = 10, min_checks: int = 1
) -> Array:
    """Generate small matrices with mostly short rows, and some that are empty, repeated or dense.

    Parameters
    ----------
    max_checks : int, default 8
        The most rows.
    max_variables : int, default 10
        The most columns.
    min_checks : int, default 1
        The fewest rows.

    Returns
    -------
    SearchStrategy
        It gives dense arrays of uint8.

    Examples
    --------
    >>> from teplinalg import strategies
    >>> from hypothesis import find
    >>> find(strategies.parity_matrices(), lambda H: H.shape == (2, 3)).shape
    (2, 3)
    """
    H = draw_matrix(draw, max_checks, max_variables, min_checks)
    return H[:, draw_columns(draw, H)]


def words(n: int) -> st.SearchStrategy[Array]:
    """Generate any bits, which shrink to zeros.

    Parameters
    ----------
    n : int
        The length.

    Returns
    -------
    SearchStrategy
        It gives arrays of int8.

    Examples
    --------
    >>> from teplinalg import strategies
    >>> from hypothesis import find
    >>> find(strategies.words(3), lambda word: word.all()).tolist()
    [1, 1, 1]
    """
    return _words(as_integer(n, "n"))


@lru_cache(256)  # Hypothesis validates each new strategy, which costs more than a draw from it
def _words(n: int) -> st.SearchStrategy[Array]:
    if n > _DRAWN_BITS:
        flips = st.lists(st.integers(0, n - 1), max_size=16, unique=True)
        return st.builds(_long_word, st.just(n), st.integers(0, 2**64), flips)
    size = (n + 7) // 8
    octets = st.binary(min_size=size, max_size=size).map(lambda raw: np.frombuffer(raw, np.uint8))
    return octets.map(lambda raw: np.unpackbits(raw, count=n, bitorder="little").view(np.int8))


def _long_word(n: int, seed: int, flips: list[int]) -> Array:
    """Random bits, or zeros for the seed 0, with some of them flipped."""
    word = np.random.default_rng(seed).integers(0, 2 if seed else 1, n, np.int8)
    word[flips] ^= 1
    return word


def codewords(code: MatrixLike) -> st.SearchStrategy[Array]:
    """Generate the codewords of a matrix, which shrink to the zero word.

    Parameters
    ----------
    code : Code or matrix
        The parity checks.

    Returns
    -------
    SearchStrategy
        It gives arrays of int8.

    Examples
    --------
    >>> from teplinalg import strategies
    >>> from hypothesis import find
    >>> find(strategies.codewords([[1, 1]]), lambda word: word.any()).tolist()
    [1, 1]
    """
    is_matrix, code = not isinstance(code, Code), as_code(code)
    if not is_matrix or code.n > _IN_PLACE_UP_TO:
        return words(code.k).map(code.encode)
    # The in-place engine needs no compilation, which Hypothesis would report as slow.
    solved = run_in_place(
        State.start(code, [ERASED] * code.n), "peel-first", np.random.default_rng(0), Rule(None)
    )
    return words(code.n).map(lambda z: matvec_mod2(solved.transform, z))


@st.composite
def erasure_patterns(draw: st.DrawFn, n: int) -> Array:
    """Generate which bits are erased, from few to all.

    Parameters
    ----------
    n : int
        The length.

    Returns
    -------
    SearchStrategy
        It gives arrays of bool, which shrink to no erasure.

    Examples
    --------
    >>> from teplinalg import strategies
    >>> from hypothesis import find
    >>> find(strategies.erasure_patterns(3), lambda erased: True).tolist()
    [False, False, False]
    """
    one, other = draw(words(n)), draw(words(n))
    return draw(st.sampled_from([one & other, one, one | other, one | 1])).astype(np.bool_)


def received_words(sent: ArrayLike) -> st.SearchStrategy[Array]:
    """Generate what the erasure channel can make of a word.

    Parameters
    ----------
    sent : array of shape (n,)
        The word, as in ``codewords(H).flatmap(received_words)``.

    Returns
    -------
    SearchStrategy
        It gives arrays of int8, with -1 for an erasure.

    Examples
    --------
    >>> from teplinalg import strategies
    >>> from hypothesis import find
    >>> find(strategies.received_words([1, 0]), lambda word: (word < 0).all()).tolist()
    [-1, -1]
    """
    word = as_bits(sent, "the word sent", None)
    if word.ndim != 1:
        raise ValueError(f"expected one word, got shape {word.shape}; see codewords()")
    return erasure_patterns(len(word)).map(lambda erased: np.where(erased, np.int8(ERASED), word))


@st.composite
def ensembles(draw: st.DrawFn, min_degree: int = 2, max_degree: int = 8) -> Ensemble:
    """Generate ensembles of positive rate, which shrink to regular ones.

    Parameters
    ----------
    min_degree, max_degree : int
        The range of the variables' degrees, by default 2 to 8.

    Returns
    -------
    SearchStrategy
        It gives an `Ensemble`.

    Examples
    --------
    >>> from teplinalg import strategies
    >>> from hypothesis import find
    >>> find(strategies.ensembles(), lambda ensemble: True).design_rate > 0
    True
    """
    as_integer(max_degree, "max_degree", as_integer(min_degree, "min_degree", 1))

    def side(lowest: int, highest: int, size: int) -> dict[int, float]:
        degrees, weights = st.integers(lowest, highest), st.integers(1, 9)
        drawn = draw(st.dictionaries(degrees, weights, min_size=1, max_size=size))
        return {degree: weight / sum(drawn.values()) for degree, weight in drawn.items()}

    lam = side(min_degree, max_degree, 4)
    mean = 1 / sum(fraction / degree for degree, fraction in lam.items())
    lowest = max(3, int(mean + 1e-9) + 1)
    return Ensemble(lam, side(lowest, 2 * lowest + 2, 2))


@lru_cache(256)
def _rows(n: int, fewest: int, most: int) -> st.SearchStrategy[list[set[int]]]:
    variables = st.integers(0, n - 1)
    short = st.sets(variables, min_size=min(2, n), max_size=4)
    row = st.one_of(st.sets(variables, max_size=n), short, short.map(set))
    return st.lists(row, min_size=fewest, max_size=most)


def draw_matrix(draw: st.DrawFn, max_checks: int, max_variables: int, min_checks: int) -> Array:
    n = draw(st.integers(1, as_integer(max_variables, "max_variables", 1)))
    as_integer(max_checks, "max_checks", as_integer(min_checks, "min_checks"))
    rows = draw(_rows(n, min_checks, max_checks))
    return np.array([[v in row for v in range(n)] for row in rows], np.uint8).reshape(len(rows), n)


def draw_columns(draw: st.DrawFn, H: Array) -> Array:
    """All columns, or when shrunk just those in use. Nothing else has to change for one to go."""
    used = H.any(axis=0) | draw(st.booleans())
    return np.flatnonzero(used) if used.any() else np.arange(1)
