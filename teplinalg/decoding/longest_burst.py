"""`longest_burst`: the longest run of erasures that a decoder always recovers."""

from __future__ import annotations

import warnings
from collections.abc import Callable

from .._runtime.arguments import as_choice
from ..codes.puncturing import sent_columns, unsent_columns
from ..gf2.matrix import MatrixLike, graph_of
from ..gf2.words import Array
from .decode import METHODS
from .kernels.revealing import survivals


def longest_burst(code: MatrixLike, method: str = "tep") -> int:
    """The longest run of erasures that is recovered wherever it falls in a word.

    A run covers bits that are sent one after the other, and does not wrap around the end of the
    word. Punctured bits are erased as well.

    Parameters
    ----------
    code : Code or matrix
        The parity checks.
    method : {"bp", "tep", "ml"}
        The decoder.

    Returns
    -------
    int

    Warns
    -----
    UserWarning
        If the decoder cannot even recover the punctured bits alone. The answer is then 0.

    Notes
    -----
    A run that is recovered vouches for all runs inside it, so far fewer than n are decoded.

    Examples
    --------
    >>> import teplinalg as tl
    >>> code = tl.standard_code("ccsds-ar4ja-1024-1/2")
    >>> [tl.longest_burst(code, method) for method in ("bp", "tep", "ml")]
    [381, 383, 510]
    """
    method = as_choice(method, "method", METHODS)
    graph, unsent = graph_of(code), unsent_columns(code)
    sent = sent_columns(graph.shape[1], *unsent)

    def survived(order: Array) -> int:
        return int(survivals(graph, order[None], unsent[0], method, 1)[0])

    if survived(sent[:0]) < 0:
        warnings.warn(f"{method} does not even recover the punctured bits", stacklevel=2)
        return 0
    limit = 64  # ML is slow on runs far longer than the answer, so the limit rises gradually
    while (longest := _longest_up_to(min(limit, len(sent)), sent, survived)) == limit:
        limit *= 2
    return longest


def _longest_up_to(longest: int, sent: Array, survived: Callable[[Array], int]) -> int:
    start = 0
    while start + longest <= len(sent) and longest > 0:
        run = sent[start : start + 2 * longest]
        if (length := survived(run)) < len(run):  # find the shortest lost run that ends there
            longest = min(longest, survived(run[length::-1].copy()))
        start += length - longest + 1
    return longest
