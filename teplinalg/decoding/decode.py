"""`decode`: the checks of its arguments and the result, around `decode_words`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._runtime.arguments import as_workers
from .._runtime.progress import progress_bar
from ..algebra.methods import Method, as_method
from ..algebra.rules import is_built_in
from ..codes.code import as_code
from ..gf2.matrix import MatrixLike, graph_of, with_shortened
from ..gf2.words import ERASED, as_bits, as_received
from .kernels.dispatch import decode_words
from .own_rules import Pace, audited, run_own_rule

METHODS = ("bp", "tep", "ml")


@dataclass(frozen=True, eq=False, repr=False)
class Decoded:
    """What `decode` found.

    Each flag is a bool for one word, and an array of bool for a batch.

    Attributes
    ----------
    word : ndarray of int8
        The received word with the recovered bits filled in. The others stay `ERASED`.
    success : bool or ndarray
        Whether no bit is erased and no check is violated.
    consistent : bool or ndarray
        False once the decoder has met a violated check. The recovered bits then mean nothing.
    guesses : int or ndarray
        How many guesses the rule took, which is its cost. BP, TEP and ML take none.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.decode([[1, 1, 1]], "1??")
    Decoded(n=3, erased=2, success=False, consistent=True)
    """

    word: NDArray[np.int8]
    success: Any
    consistent: Any
    guesses: Any = 0

    def __repr__(self) -> str:
        erased = np.count_nonzero(self.word == ERASED)
        more = f", guesses={total}" if (total := np.sum(self.guesses)) else ""
        if self.word.ndim == 1:
            flags = f"success={self.success}, consistent={self.consistent}{more}"
            return f"Decoded(n={len(self.word)}, erased={erased}, {flags})"
        frames, n = self.word.shape
        flags = f"successes={self.success.sum()}, consistent={self.consistent.sum()}{more}"
        return f"Decoded(frames={frames}, n={n}, erased={erased}, {flags})"


def decode(
    code: MatrixLike,
    y: ArrayLike,
    method: Method = "tep",
    syndrome: ArrayLike | None = None,
    *,
    workers: int = 1,
    progress: bool = False,
) -> Decoded:
    """Recover the erased bits of one word, or of a batch of words.

    Parameters
    ----------
    code : Code or matrix
        The parity checks.
    y : array of shape (n,) or (frames, n), or str
        What was received: 0, 1 and `ERASED`, which is -1. In text, ? is an erased bit.
    method : str or Rule, default "tep"
        The decoder. Belief propagation ("bp") uses checks with one erased bit, and "tep" also those
        with two. Maximum likelihood ("ml") finds every bit that the checks determine. In between
        lie "bp+8", "tep+4", "degree3" and the like; see `Rule`.
    syndrome : array of shape (m,) or (frames, m), optional
        H x modulo 2, for the word x that was sent. The default is zero, as for a codeword.
    workers : int, default 1
        The number of threads, or -1 for all cores. A subclass of `Rule` runs on one.
    progress : bool, default False
        Whether to show a progress bar and the expected time, for a subclass of `Rule`.

    Returns
    -------
    Decoded
        The words with the recovered bits filled in, and whether each is complete. A word that
        cannot be decoded is a result, and no error.

    Raises
    ------
    ValueError
        If a word has the wrong length or another symbol, or if ML would need over 1 GiB.

    Warns
    -----
    UserWarning
        If a rule of your own sets a bit that is wrong, or that does not follow from the checks.
        Such a word is no success.

    Notes
    -----
    Pass a `Code` to index the matrix only once. A batch is peeled 512 words at a time, with the
    same result as word by word. For E ones in H, BP takes O(E) and TEP O(E log n). ML takes O(E g +
    m g²), where g bits cannot be found by substitution. TEP is Algorithm 2 of the paper.

    Examples
    --------
    >>> import teplinalg as tl
    >>> H = [[1, 1, 0, 1], [1, 1, 1, 0], [0, 1, 1, 0]]
    >>> tl.decode(H, [-1, -1, -1, 1], "bp").success
    False
    >>> tl.decode(H, [-1, -1, -1, 1], "tep").word.tolist()
    [0, 1, 1, 1]
    """
    method, graph = as_method(method), graph_of(code)
    m, n = graph.shape
    # A plain int8 batch is checked while it is read, which saves three passes over it.
    word: Any = y
    is_plain = type(y) is np.ndarray and y.dtype == np.int8 and y.flags.c_contiguous
    if not (is_plain and word.shape[1:] == (n,) and len(word) > 1):
        word = as_received(y, n)
    words = np.atleast_2d(with_shortened(code, word))
    syndromes = np.zeros(m, np.int8) if syndrome is None else as_bits(syndrome, "the syndrome", m)
    if syndromes.ndim == 2 and len(syndromes) != len(words):
        raise ValueError(
            f"expected a syndrome for each of {len(words)} words, got {len(syndromes)}"
        )
    syndromes, workers = np.atleast_2d(syndromes), as_workers(workers)
    if isinstance(method, str) or is_built_in(method):
        found = decode_words(graph, words, method, syndromes, workers=workers)
    else:
        problem = as_code(code), words, method, syndromes
        with progress_bar(len(words), "words", progress) as bar:
            found = run_own_rule(*problem, Pace(method, len(words), bar, progress))
        found = audited(*problem, found)
    success, guesses = found.complete & found.consistent, found.guesses
    if word.ndim == 1:
        count = 0 if guesses is None else int(guesses[0])
        return Decoded(found.words[0], bool(success[0]), bool(found.consistent[0]), count)
    guesses = np.zeros(len(words), np.int64) if guesses is None else guesses
    return Decoded(found.words, success, found.consistent, guesses)
