"""Hypothesis strategies for codes and erasures, which shrink to small readable cases.

Install with the extra `teplinalg[strategies]`. Matrices are dense uint8 arrays, and words are int8.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import as_choice, as_integer
from .algebra.operators import Operator
from .algebra.orders import run
from .algebra.state import State
from .codes.code import Code
from .codes.ensemble import Ensemble
from .gf2.matrix import MatrixLike, matvec_mod2
from .gf2.words import ERASED, Array, as_bits
from .proof.contract import MAX_DEGREES, ContractViolation, Problem, check_problem

try:
    import hypothesis
    from hypothesis import strategies as st
except ImportError as error:
    raise ImportError("teplinalg.strategies needs Hypothesis: pip install hypothesis") from error

__all__ = [
    "ContractViolation",
    "Problem",
    "check_decoder",
    "codewords",
    "ensembles",
    "erasure_patterns",
    "parity_matrices",
    "problems",
    "received_words",
    "step_sequences",
    "tep_only_problems",
    "words",
]


@st.composite
def parity_matrices(
    draw: st.DrawFn, max_checks: int = 8, max_variables: int = 10, min_checks: int = 1
) -> Array:
    """Matrices with mostly short rows, and some that are empty, repeated or dense."""
    H = _matrix(draw, max_checks, max_variables, min_checks)
    return H[:, _columns(draw, H)]


def words(n: int) -> st.SearchStrategy[Array]:
    """Any n bits. They shrink to zeros."""
    size = (as_integer(n, "n") + 7) // 8
    octets = st.binary(min_size=size, max_size=size).map(lambda raw: np.frombuffer(raw, np.uint8))
    return octets.map(lambda raw: np.unpackbits(raw, count=n, bitorder="little").view(np.int8))


def codewords(code: MatrixLike) -> st.SearchStrategy[Array]:
    """The codewords of a matrix. They shrink to the zero word. Pass a `Code` if it is large."""
    if isinstance(code, Code):
        return words(code.k).map(code.encode)
    # The literal engine needs no compilation, which Hypothesis would report as slow.
    code = Code(code)
    solved = run(State.start(code, [ERASED] * code.n), "peel-first", np.random.default_rng(0), None)
    return words(code.n).map(lambda z: matvec_mod2(solved.transform, z))


@st.composite
def erasure_patterns(draw: st.DrawFn, n: int) -> Array:
    """Which of n bits are erased, from few to all. They shrink to none."""
    one, other = draw(words(n)), draw(words(n))
    return draw(st.sampled_from([one & other, one, one | other, one | 1])).astype(np.bool_)


def received_words(sent: ArrayLike) -> st.SearchStrategy[Array]:
    """What the erasure channel can make of a word, as in `codewords(H).flatmap(received_words)`."""
    word = as_bits(sent, "the word sent", None)
    if word.ndim != 1:
        raise ValueError(f"expected one word, got shape {word.shape}; see codewords()")
    return erasure_patterns(len(word)).map(lambda erased: np.where(erased, np.int8(ERASED), word))


@st.composite
def problems(
    draw: st.DrawFn, matrices: st.SearchStrategy[Any] | None = None, syndromes: bool = False
) -> Problem:
    """A matrix, a codeword and its erasures. With `syndromes`, any word and its syndrome."""
    H = _matrix(draw, 8, 10, 1) if matrices is None else Code(draw(matrices)).H.toarray()
    sent = draw(words(H.shape[1]) if syndromes else codewords(H))
    full = Problem(H, sent, draw(received_words(sent)), (H @ sent % 2).astype(np.int8))
    if matrices is not None:
        return full
    kept = _columns(draw, H)
    return Problem(H[:, kept], full.sent[kept], full.received[kept], full.syndrome)


@st.composite
def tep_only_problems(draw: st.DrawFn, max_erased: int = 8, syndromes: bool = False) -> Problem:
    """Problems in which BP recovers no bit and TEP recovers all. Random matrices seldom are.

    They come from running TEP backwards, so none is rejected.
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
    """Valid steps from `State.start`: to the end, or if not `complete`, to any point."""
    state = start = State.start(code, y, syndrome)
    while (steps := state.available(max_degree)) and (complete or draw(st.integers(0, 7))):
        state = state.take(draw(st.sampled_from(steps)))
    return state.steps[len(start.steps) :]


@st.composite
def ensembles(draw: st.DrawFn, min_degree: int = 2, max_degree: int = 8) -> Ensemble:
    """Ensembles of positive rate, with variable degrees in the range. They shrink to regular."""
    as_integer(max_degree, "max_degree", as_integer(min_degree, "min_degree", 1))

    def side(lowest: int, highest: int, size: int) -> dict[int, float]:
        degrees, weights = st.integers(lowest, highest), st.integers(1, 9)
        drawn = draw(st.dictionaries(degrees, weights, min_size=1, max_size=size))
        return {degree: weight / sum(drawn.values()) for degree, weight in drawn.items()}

    lam = side(min_degree, max_degree, 4)
    mean = 1 / sum(fraction / degree for degree, fraction in lam.items())
    lowest = max(3, int(mean + 1e-9) + 1)
    return Ensemble(lam, side(lowest, 2 * lowest + 2, 2))


def check_decoder(
    decoder: Callable[..., Any],
    at_least: str | None = "bp",
    syndromes: bool = False,
    max_examples: int = 200,
    seed: int = 0,
) -> None:
    """Test `decoder(H, y)`, and raise `ContractViolation` with a shrunk problem if it fails.

    It returns a word, or an object with `.word`. It must leave its input alone, keep the received
    bits, set no bit wrongly or by a guess, and recover all that the method `at_least` does. Flags
    `success` and `consistent`, if any, must be right. With `syndromes` it also gets `syndrome=`.

    >>> check_decoder(lambda H, y: y)
    Traceback (most recent call last):
    teplinalg.proof.contract.ContractViolation: bit 0 is erased, but bp recovers it, on
    Problem(H=[[1]], sent=0, received=?)
    """
    if not callable(decoder):
        raise TypeError(f"decoder must be a function of H and y, got {decoder!r}")
    if at_least is not None:
        as_choice(at_least, "at_least", MAX_DEGREES)

    settings = hypothesis.settings(
        max_examples=(as_integer(max_examples, "max_examples", 1) + 1) // 2,
        deadline=None,
        database=None,
        report_multiple_bugs=False,
        print_blob=False,  # Its advice is to decorate `contract`, which the caller cannot reach.
        verbosity=hypothesis.Verbosity.quiet,
        phases=[hypothesis.Phase.generate, hypothesis.Phase.shrink],
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    # The plain problems come first and alone, because they shrink further.
    for cases in problems(syndromes=syndromes), tep_only_problems(syndromes=syndromes):

        @hypothesis.seed(seed)
        @settings
        @hypothesis.given(cases)
        def contract(problem: Problem) -> None:
            check_problem(decoder, problem, at_least, syndromes)

        contract()


def _matrix(draw: st.DrawFn, max_checks: int, max_variables: int, min_checks: int) -> Array:
    n = draw(st.integers(1, as_integer(max_variables, "max_variables", 1)))
    as_integer(max_checks, "max_checks", as_integer(min_checks, "min_checks"))
    variables = st.integers(0, n - 1)
    short = st.sets(variables, min_size=min(2, n), max_size=4)
    row = st.one_of(st.sets(variables, max_size=n), short, short.map(set))
    rows = draw(st.lists(row, min_size=min_checks, max_size=max_checks))
    return np.array([[v in row for v in range(n)] for row in rows], np.uint8).reshape(len(rows), n)


def _columns(draw: st.DrawFn, H: Array) -> Array:
    """All columns, or when shrunk just those in use. Nothing else has to change for one to go."""
    used = H.any(axis=0) | draw(st.booleans())
    return np.flatnonzero(used) if used.any() else np.arange(1)
