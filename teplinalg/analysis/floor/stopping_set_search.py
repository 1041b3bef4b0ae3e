"""The small stopping sets of a given matrix, by exhaustive search."""

from __future__ import annotations

import warnings
from itertools import chain, islice

from ..._runtime.arguments import as_integer, require_no_method
from ...algebra.methods import Method, as_monotone
from ...codes.code import Code, as_code
from ...gf2.matrix import MatrixLike
from .failing_patterns import FailingPatterns
from .small_patterns import only_failing

MAX_SETS = 100_000


class SearchTooLarge(ValueError):
    """The search for stopping sets passed one of its limits."""


def stopping_sets(
    code: MatrixLike, max_size: int, method: Method = "bp", max_steps: int = 10**8
) -> list[tuple[int, ...]]:
    """List all minimal stopping sets of up to `max_size` bits, smallest first.

    A stopping set is a set of bits that no check meets exactly once, so that BP cannot recover any
    of them. It is minimal if it contains no other.

    Parameters
    ----------
    code : Code or matrix
        The parity checks. Shortened bits are in no set. Punctured bits count like any others, with
        a warning.
    max_size : int
        The largest size, up to 100. The time grows exponentially with it.
    method : {"bp", "tep", "ml"}, default "bp"
        Only the sets that this decoder cannot resolve are listed.
    max_steps : int, default 10**8
        The limit of the search. The default takes about ten seconds, or a minute on a code of
        64,800 bits.

    Returns
    -------
    list of tuple of int
        The columns of each set.

    Raises
    ------
    ValueError
        If the search passes `max_steps`, or finds over 100,000 sets.

    See Also
    --------
    distance : The smallest patterns that defeat each decoder.

    Examples
    --------
    >>> import teplinalg as tl
    >>> H = [[1, 1, 0, 1], [1, 1, 1, 0], [0, 1, 1, 0]]
    >>> tl.stopping_sets(H, 3), tl.stopping_sets(H, 3, "tep")
    ([(0, 1, 2), (1, 2, 3)], [(1, 2, 3)])
    """
    require_no_method(max_size)
    code, method = as_code(code), as_monotone(method)
    if len(code.punctured):
        message = f"the {len(code.punctured)} punctured bits count like any others towards max_size"
        warnings.warn(message, stacklevel=2)
        code = Code(code.H, shortened=code.shortened)
    size = as_integer(min(as_integer(max_size, "max_size", 1), code.n), "max_size", 1, 100)
    steps, patterns = as_integer(max_steps, "max_steps", 1, 2**62), FailingPatterns(code, "bp")
    finished = patterns.complete(
        size, lambda: patterns.steps <= steps and len(patterns.found) <= MAX_SETS
    )
    minimal = chain.from_iterable(patterns.minimal(size) if finished else ())
    sets = list(islice(minimal, MAX_SETS + 1))
    if not finished or len(sets) > MAX_SETS:
        limit = f"{steps:,} steps" if patterns.steps > steps else f"{MAX_SETS:,} sets"
        raise SearchTooLarge(f"the search up to size {size} passed {limit}; lower max_size")
    sets.sort(key=lambda bits: (len(bits), bits))
    return sets if method == "bp" else list(only_failing(code, sets, method))
