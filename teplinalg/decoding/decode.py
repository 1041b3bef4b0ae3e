"""`decode`: validation, working memory and the result, around the three kernels."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import as_choice
from .._jit import carve
from ..algebra import triangulation
from ..algebra.matrix import IndexedMatrix, MatrixLike, as_indexed
from ..algebra.packed import MAX_DENSE_BYTES, dense_block
from ..algebra.words import ERASED, Array, as_bits, as_received
from . import classes, inactivation, merging, peeling

METHODS = ("bp", "tep", "ml")


@dataclass(frozen=True, eq=False, repr=False)
class Decoded:
    """What `decode` found. A flag is a bool for one word, and an array of bool for a batch."""

    word: NDArray[np.int8]
    """The received word with the recovered bits filled in. The others stay ERASED."""
    success: Any
    """No bit is erased and no check is violated."""
    consistent: Any
    """False once the decoder has met a violated check. The recovered bits then mean nothing."""

    def __repr__(self) -> str:
        erased = np.count_nonzero(self.word == ERASED)
        if self.word.ndim == 1:
            flags = f"success={self.success}, consistent={self.consistent}"
            return f"Decoded(n={len(self.word)}, erased={erased}, {flags})"
        frames, n = self.word.shape
        flags = f"successes={self.success.sum()}, consistent={self.consistent.sum()}"
        return f"Decoded(frames={frames}, n={n}, erased={erased}, {flags})"


def decode(
    code: MatrixLike, y: ArrayLike, method: str = "tep", syndrome: ArrayLike | None = None
) -> Decoded:
    """Recover the erased bits of one word of shape (n,), or of a batch of shape (frames, n).

    `syndrome` is H x mod 2 for the word x that was sent: zero by default, of shape (m,) for all
    frames, or (frames, m). Each method recovers the bits of the one before. For E ones in H:

    - "bp" peels checks of degree one, in O(E) (Luby et al., "Efficient Erasure Correcting Codes").
    - "tep" also merges at checks of degree two, in O(E log n) (Olmos, Murillo-Fuentes and
      Pérez-Cruz, Algorithm 2).
    - "ml" finds every bit that is determined, in O(E g + m g²) for g inactive variables.

    Pass a `Code` to index the matrix only once.

    >>> H = [[1, 1, 0, 1], [1, 1, 1, 0], [0, 1, 1, 0]]
    >>> decode(H, [-1, -1, -1, 1], "bp").success
    False
    >>> decode(H, [-1, -1, -1, 1], "tep").word.tolist()
    [0, 1, 1, 1]
    """
    run = _RUNS[as_choice(method, "method", METHODS)]
    code = as_indexed(code)
    m, n = code._H.shape
    word = as_received(y, n)
    words = np.atleast_2d(word)
    syndromes = np.zeros(m, np.int8) if syndrome is None else as_bits(syndrome, "the syndrome", m)
    if syndromes.ndim == 2 and len(syndromes) != len(words):
        raise ValueError(
            f"expected a syndrome for each of {len(words)} words, got {len(syndromes)}"
        )
    flags = np.empty((2, len(words)), np.bool_)
    run(code, words, np.atleast_2d(syndromes), flags)
    success, consistent = flags[0] & flags[1], flags[1]
    if word.ndim == 1:
        return Decoded(word, bool(success[0]), bool(consistent[0]))
    return Decoded(word, success, consistent)


def tep_memory(code: IndexedMatrix) -> tuple[peeling.Peeling, classes.Classes]:
    first = peeling.layout(code._H.shape[0])
    arrays = carve(*first, *classes.layout(code._graph, code._longest_row))
    return peeling.Peeling(*arrays[: len(first)]), classes.Classes(*arrays[len(first) :])


def _bp(code: IndexedMatrix, words: Array, syndromes: Array, flags: Array) -> None:
    space = peeling.Peeling(*carve(*peeling.layout(code._H.shape[0])))
    peeling.decode_bp(code._graph, words, syndromes, flags, space)


def _tep(code: IndexedMatrix, words: Array, syndromes: Array, flags: Array) -> None:
    merging.decode_tep(code._graph, words, syndromes, flags, *tep_memory(code), False)


def _ml(code: IndexedMatrix, words: Array, syndromes: Array, flags: Array) -> None:
    graph = code._graph
    memory = (
        peeling.Peeling(*carve(*peeling.layout(code._H.shape[0]))),
        triangulation.Triangulation(*carve(*triangulation.layout(graph, code._longest_row))),
        inactivation.Solving(*carve(*inactivation.layout(graph))),
    )
    frame, dense = 0, np.empty(2**15, np.uint64)
    while frame < len(words):
        frame, room = inactivation.decode_ml(graph, words, syndromes, flags, *memory, dense, frame)
        if room:
            generous = max(room, min(2 * room, MAX_DENSE_BYTES // 8))
            dense = dense_block(generous, f"ML decoding of word {frame}")


_RUNS = {"bp": _bp, "tep": _tep, "ml": _ml}
