"""Strategies for whole decoding problems, and for the steps that solve them."""

from __future__ import annotations

from typing import Any

import numpy as np
from hypothesis import strategies as st
from numpy.typing import ArrayLike

from .._runtime.arguments import as_integer
from ..algebra.operators import Operator
from ..algebra.orders import require_short_run
from ..algebra.state import State
from ..codes.code import Code
from ..gf2.matrix import MatrixLike
from ..gf2.words import ERASED, Array
from ..verification.contract import Problem
from .codes_and_words import codewords, draw_columns, draw_matrix, received_words, words


@st.composite
def problems(
    draw: st.DrawFn, matrices: st.SearchStrategy[Any] | None = None, syndromes: bool = False
) -> Problem:
    """Generate a matrix, a codeword, and what an erasure channel leaves of it.

    Parameters
    ----------
    matrices : SearchStrategy, optional
        Where the matrices come from, by default `parity_matrices`.
    syndromes : bool, default False
        Whether any word is sent, with its syndrome, and not only codewords.

    Returns
    -------
    SearchStrategy
        It gives a `Problem`.

    Examples
    --------
    >>> from teplinalg import strategies
    >>> from hypothesis import find
    >>> find(strategies.problems(), lambda problem: True).H.ndim
    2
    """
    H = draw_matrix(draw, 8, 10, 1) if matrices is None else Code(draw(matrices)).H.toarray()
    sent = draw(words(H.shape[1]) if syndromes else codewords(H))
    full = Problem(H, sent, draw(received_words(sent)), (H @ sent % 2).astype(np.int8))
    if matrices is not None:
        return full
    kept = draw_columns(draw, H)
    return Problem(H[:, kept], full.sent[kept], full.received[kept], full.syndrome)


@st.composite
def tep_only_problems(draw: st.DrawFn, max_erased: int = 8, syndromes: bool = False) -> Problem:
    """Generate problems in which BP recovers no bit and TEP recovers all.

    Random matrices are seldom like that. These come from running TEP backwards.

    Parameters
    ----------
    max_erased : int, default 8
        The most erased bits.
    syndromes : bool, default False
        Whether any word is sent, with its syndrome, and not only codewords.

    Returns
    -------
    SearchStrategy
        It gives a `Problem`.

    Examples
    --------
    >>> import teplinalg as tl
    >>> from teplinalg import strategies
    >>> from hypothesis import find
    >>> problem = find(strategies.tep_only_problems(), lambda problem: True)
    >>> [tl.decode(problem.H, problem.received, method).success for method in ("bp", "tep")]
    [False, True]
    """
    H = np.ones((1, 1), np.uint8)

    def undo(partner: int | None, column: Array) -> Array:
        """Undo a step, whose variable comes back with `column`. Without a partner it was a Zero."""
        grown = np.pad(H, (0, 1))
        grown[:-1, -1], grown[-1, -1] = column, 1
        if partner is not None:
            grown[:, partner] ^= grown[:, -1]
        return grown

    # Each step is one element of a list, and fits any size, so that shrinking can delete it.
    size = as_integer(max_erased, "max_erased", 4)
    step = st.tuples(st.integers(0, size) | st.none(), words(size))
    for partner, column in draw(st.lists(step, min_size=1, max_size=size - 3)):
        H = undo(None if partner is None else partner % len(H), column[: len(H)])
    # Undoing a merge lifts a check of degree one to three, unless it holds the partner. After one
    # round only such checks are left, and another partner lifts those.
    while (single := H.sum(axis=1) == 1).any():
        partner = int(H[single].any(axis=0).argmin())
        H = undo(partner, single & (H[:, partner] == 0))
    sent = draw(words(size))[: len(H)]
    syndrome = (H @ sent % 2).astype(np.int8)
    received = np.full(len(H), ERASED, np.int8)
    if syndrome.any() and not syndromes:  # a received 1 makes it a codeword
        H, syndrome = np.column_stack([H, syndrome.view(np.uint8)]), 0 * syndrome
        sent, received = (np.append(word, np.int8(1)) for word in (sent, received))
    order = [v for v in draw(st.permutations(range(size + 1))) if v < len(sent)]
    return Problem(H[:, order], sent[order], received[order], syndrome)


@st.composite
def step_sequences(
    draw: st.DrawFn,
    code: MatrixLike,
    y: ArrayLike,
    max_degree: int | None = 2,
    syndrome: ArrayLike | None = None,
    complete: bool = True,
) -> tuple[Operator, ...]:
    """Generate valid sequences of steps, in any order.

    Parameters
    ----------
    code : Code or matrix
        The parity checks.
    y : array of shape (n,), or str
        The received word, with -1 or ? for an erased bit.
    max_degree : int or None, default 2
        The highest degree of a check that is used: 1 is BP, 2 is TEP, and None is ML.
    syndrome : array of shape (m,), optional
        H x modulo 2, for the word x that was sent. The default is zero.
    complete : bool, default True
        Whether they go on until no step is left, rather than to any point.

    Returns
    -------
    SearchStrategy
        It gives tuples of steps, which `State.replay` takes from `State.start`.

    Raises
    ------
    ValueError
        When it is drawn from, if one complete sequence would take over about a minute.

    Examples
    --------
    >>> from teplinalg import strategies
    >>> from hypothesis import find
    >>> print(*find(strategies.step_sequences([[1, 1]], "??"), lambda steps: True))
    B_{0,1}
    """
    state = start = State.start(code, y, syndrome)
    if complete:
        require_short_run(start, max_degree, len(start.ready_checks(max_degree)))
    while (steps := state.available(max_degree)) and (complete or draw(st.integers(0, 7))):
        state = state.take(draw(st.sampled_from(steps)))
    return state.steps[len(start.steps) :]
