"""`longest_burst`: the longest run of erasures that a decoder always recovers."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from functools import partial

import numpy as np

from ..algebra.methods import Method, as_method, name_of
from ..algebra.rules import Rule, is_built_in, start_of
from ..codes.code import as_code
from ..codes.puncturing import sent_columns, unsent_columns
from ..gf2.matrix import MatrixLike, graph_of
from ..gf2.words import ERASED, Array
from .decode import decode
from .kernels.revealing import survivals


def longest_burst(code: MatrixLike, method: Method = "tep") -> int:
    """The longest run of erasures that is recovered wherever it falls in a word.

    A run covers bits that are sent one after the other, and does not wrap around the end of the
    word. Punctured bits are erased as well.

    Parameters
    ----------
    code : Code or matrix
        The parity checks.
    method : str or Rule, default "tep"
        The decoder: "bp", "tep", "ml", a name such as "tep+4" or "degree3", or any `Rule`.

    Returns
    -------
    int
        All runs of this length, and all shorter ones, are recovered.

    Warns
    -----
    UserWarning
        If the decoder cannot even recover the punctured bits alone. The answer is then 0.

    Notes
    -----
    A run that is recovered vouches for all runs inside it, so far fewer than n are decoded. That
    does not hold for guesses, degree three or a rule of your own. These decode every run that BP or
    TEP loses, up to the answer, and a subclass without `starts_after` decodes every run. On
    codes of tens of thousands of bits, that can take minutes.

    Examples
    --------
    >>> import teplinalg as tl
    >>> code = tl.standard_code("ccsds-ar4ja-1024-1/2")
    >>> [tl.longest_burst(code, method) for method in ("bp", "tep", "ml")]
    [381, 383, 510]
    """
    method, code = as_method(method), as_code(code)
    graph, punctured = graph_of(code), code.punctured
    sent, base = sent_columns(code.n, *unsent_columns(code)), _vouching(method)

    def survived(order: Array) -> int:
        return int(survivals(graph, order[None], punctured, base, 1)[0]) if base else -1

    def recovers(run: Array, lengths: Array) -> Array:
        words = np.zeros((len(lengths), code.n), np.int8)
        words[:, punctured], words[:, run] = ERASED, -1 * (np.arange(len(run)) < lengths[:, None])
        return decode(code, words, method).success

    if not recovers(sent[:0], np.zeros(1))[0]:
        warnings.warn(f"{name_of(method)} does not even recover the punctured bits", stacklevel=2)
        return 0
    search = _longest_up_to if isinstance(method, str) else partial(_by_decoding, recovers=recovers)
    limit = 64  # ML is slow on runs far longer than the answer, so the limit rises gradually
    while (longest := search(min(limit, len(sent)), sent, survived)) == limit:
        limit *= 2
    return longest


def _vouching(method: Method) -> str | None:
    """The strongest of BP, TEP and ML that a method is known never to fall behind."""
    if isinstance(method, Rule) and is_built_in(method):
        return "bp" if method.max_degree == 1 else "tep"
    return start_of(method) if isinstance(method, Rule) else method


def _by_decoding(
    longest: int,
    sent: Array,
    survived: Callable[[Array], int],
    recovers: Callable[[Array, Array], Array],
) -> int:
    """Try, from each start, the lengths up to `longest` that `survived` does not vouch for."""
    start = 0
    while start < len(sent):
        run = sent[start : start + 2 * longest]
        safe = max(survived(run), 0)
        for first in range(safe + 1, min(longest, len(run)) + 1, 64):
            lengths = np.arange(first, min(first + 63, longest, len(run)) + 1)
            if not (found := recovers(run, lengths)).all():
                longest = int(lengths[found.argmin()]) - 1
                break
        start += max(safe - longest, 0) + 1
    return longest


def _longest_up_to(longest: int, sent: Array, survived: Callable[[Array], int]) -> int:
    start = 0
    while start + longest <= len(sent) and longest > 0:
        run = sent[start : start + 2 * longest]
        if (length := survived(run)) < len(run):  # find the shortest lost run that ends there
            longest = min(longest, survived(run[length::-1].copy()))
        start += length - longest + 1
    return longest
