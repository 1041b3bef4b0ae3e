"""`distance`: the fewest erasures that defeat a decoder."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..._runtime.clock import as_seconds, now
from ..._runtime.interrupts import stop_if_asked, until
from ...algebra.methods import Method, as_monotone
from ...codes.code import as_code
from ...decoding.kernels.revealing import survivals
from ...gf2.matrix import MatrixLike, graph_of
from .failing_patterns import FailingPatterns
from .small_patterns import Pattern

MAX_HELD = 600 * 2**20
"""The bytes of the patterns that the search may hold."""

MOMENT = 0.1
"""The seconds that a step may take after the time is over, if the result depends on it."""


@dataclass(frozen=True, repr=False)
class Distance:
    """The smallest erasure patterns on which a decoder fails. `distance` returns it.

    Attributes
    ----------
    method : str
        The decoder.
    size : int or None
        The number of erasures in a smallest pattern, or None if the search ended before it was
        proved. It is ``math.inf`` if the decoder never fails.
    count : int or None
        How many patterns have that size, or None if the search ended before it had them all.
    example : tuple of int
        The columns of the smallest pattern that was found. All of them are needed for it to fail,
        unless the time was too short to finish even one pattern.
    lower, upper : int
        Proved bounds on the size. `example` has `upper` bits, unless none was found in time and
        `upper` is ``math.inf``.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.distance(tl.hamming_code(3), "ml").example
    (0, 1, 2)
    """

    method: str
    size: float | None
    count: int | None
    example: Pattern
    lower: float
    upper: float

    @property
    def exact(self) -> bool:
        """Whether both the size and the count are proved."""
        return self.count is not None

    def __repr__(self) -> str:
        size = f"from {self.lower} to {self.upper}" if self.size is None else self.size
        count = "unknown" if self.count is None else self.count
        return f"Distance({self.method}, size={size}, count={count})"


def distance(
    code: MatrixLike, method: Method = "bp", *, time_limit: float | None = 120
) -> Distance:
    """Find the size and the number of the smallest erasure patterns that defeat a decoder.

    For BP that size is the stopping distance, and for ML it is the minimum distance. That of TEP
    lies between them.

    Parameters
    ----------
    code : Code or matrix
        The parity checks. Punctured bits are always erased, and do not count towards the size.
    method : {"bp", "tep", "ml"}, default "bp"
        The decoder.
    time_limit : float or None, default 120
        The seconds after which the search ends with the bounds that it has proved. None is no
        limit. The seconds in which the first call compiles do not count.

    Returns
    -------
    Distance
        Its `exact` says whether the search was finished.

    Notes
    -----
    The time grows exponentially with the size, and sizes of about 20 are within reach. Circulant
    blocks divide it by their size. Many punctured bits make the search much slower. The search also
    ends when its patterns take 600 MiB, which is a million of them or more.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.distance(tl.hamming_code(3)), tl.distance(tl.hamming_code(3), "tep")
    (Distance(bp, size=3, count=10), Distance(tep, size=3, count=7))
    """
    method, seconds, start = as_monotone(method), as_seconds(time_limit), now()
    patterns = FailingPatterns(as_code(code), method)

    def go_on() -> bool:
        return patterns.complete_to < patterns.smallest and patterns.held < MAX_HELD

    with until(start + 0.9 * seconds):
        patterns.deepen(go_on)
    rng = np.random.default_rng(0)
    is_wanted = patterns.complete_to < math.inf and not patterns.found
    while is_wanted or (go_on() and now() < start + seconds):
        if not guess(patterns, rng, start + seconds):
            return Distance(method, math.inf, 0, (), math.inf, math.inf)
        is_wanted = False
    return distance_of(patterns, start + 1.1 * seconds)


def distance_of(patterns: FailingPatterns, deadline: float) -> Distance:
    """What a search has proved. The count stays unknown if it is not made by the deadline."""
    upper, proved, count = patterns.smallest, patterns.complete_to, None
    if proved >= upper:
        with until(max(deadline, now() + MOMENT)):
            count = patterns.count_smallest()
    lower = min(proved + 1, upper)
    size = upper if lower == upper else None
    return Distance(patterns.method, size, count, patterns.example, lower, upper)


def guess(patterns: FailingPatterns, rng: np.random.Generator, deadline: float) -> bool:
    """Add one failing pattern, as small as time allows. False if the decoder never fails.

    Bits are erased in random order, mostly those of low degree first, until the decoder fails. The
    last bit is needed, so it moves to the front, and this repeats until all are needed.
    """
    code, graph = patterns.code, graph_of(patterns.code)
    degrees = np.diff(graph.column_start)[patterns.sent]
    order = patterns.sent[np.argsort(degrees + rng.normal(0, rng.random(), len(degrees)))]
    # m checks determine m bits at most, so that one more fails without a trial.
    too_many = code.m + 1 - len(code.punctured)
    order, fails, is_minimal = order[:too_many], len(order) >= too_many, False
    with until(deadline if patterns.found else max(deadline, now() + MOMENT)):
        for needed in range(len(order) + 1):
            last = int(survivals(graph, order[None], code.punctured, patterns.method, 1)[0])
            if last == len(order):
                return False
            order, fails = np.roll(order[: last + 1], 1), True
            if is_minimal := last <= needed:
                break
            stop_if_asked()
    if is_minimal or (fails and not patterns.found):  # one that is cut short is only a bound
        patterns.add(order.tolist(), is_minimal)
    return True
