"""What the best code of a length can do on the erasure channel.

See Polyanskiy, Poor and Verdú, "Channel Coding Rate in the Finite Blocklength Regime" (2010).
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special, stats

from ..._runtime.arguments import (
    Floats,
    as_choice,
    as_integer,
    as_probabilities,
    as_probability,
    as_target,
)

MAX_LENGTH = 10**8
BOUNDS = ("dt", "converse")


def dt_bound(n: int, k: int, epsilon: ArrayLike, log: bool = False) -> Floats:
    """Return a word error rate that some code of a given size achieves.

    This is the dependence-testing (DT) bound. A point takes O(√n).

    Parameters
    ----------
    n, k : int
        The bits in a codeword, and in a message.
    epsilon : float or array
        Erasure probabilities.
    log : bool, default False
        Whether to return the natural logarithm, which does not underflow.

    Returns
    -------
    float or ndarray
        The bound, at each erasure probability.

    Notes
    -----
    See Section V-A and Figure 7 of the paper.

    Examples
    --------
    >>> import teplinalg as tl
    >>> print(f"{tl.dt_bound(1024, 512, 0.45):.4e}")
    7.8183e-04
    """
    return _bound("dt", n, k, epsilon, log)


def converse_bound(n: int, k: int, epsilon: ArrayLike, log: bool = False) -> Floats:
    """Return a word error rate that no code of a given size beats, even by guessing.

    Parameters
    ----------
    n, k : int
        The bits in a codeword, and in a message.
    epsilon : float or array
        Erasure probabilities.
    log : bool, default False
        Whether to return the natural logarithm, which does not underflow.

    Returns
    -------
    float or ndarray
        The bound, at each erasure probability.

    Notes
    -----
    See Polyanskiy, Poor and Verdú, "Channel Coding Rate in the Finite Blocklength Regime" (2010).

    Examples
    --------
    >>> import teplinalg as tl
    >>> print(f"{tl.converse_bound(1024, 512, 0.45):.4e}")
    4.9771e-04
    """
    return _bound("converse", n, k, epsilon, log)


def shortest_length(rate: float, epsilon: float, target: float, bound: str = "dt") -> int:
    """Find the least length at which a bound meets a word error rate.

    Parameters
    ----------
    rate : float
        The rate of the code. The message has rate x n bits, rounded up.
    epsilon : float
        The erasure probability.
    target : float
        The word error rate to meet.
    bound : {"dt", "converse"}, default "dt"
        What some code achieves, or what no code beats.

    Returns
    -------
    int
        The length, up to 10**8.

    Raises
    ------
    ValueError
        If the rate is not below the capacity, which is 1 - epsilon.

    Notes
    -----
    See Figure 7 of the paper.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.shortest_length(0.5, 0.45, 1e-3)
    980
    """
    rate, epsilon = as_target(rate, "rate"), as_probability(epsilon, "epsilon")
    bound, goal = as_choice(bound, "bound", BOUNDS), math.log(as_target(target))
    if rate >= 1 - epsilon:
        raise ValueError(f"the rate must be below the capacity {1 - epsilon:g}, got {rate:g}")

    def meets(n: int) -> bool:
        return _log_bound(bound, n, math.ceil(rate * n - 1e-9), epsilon) <= goal

    # Rounding k makes a sawtooth, so the search follows a smooth curve below it, then walks up.
    first = first_length(lambda n: _log_bound(bound, n, rate * n, epsilon) <= goal, MAX_LENGTH)
    return next(n for n in range(max(first - 64, 1), 2 * MAX_LENGTH) if meets(n))


def largest_epsilon(n: int, k: int, target: float, bound: str = "dt") -> float:
    """Find the highest erasure probability at which a bound meets a word error rate.

    Parameters
    ----------
    n, k : int
        The bits in a codeword, and in a message.
    target : float
        The word error rate to meet.
    bound : {"dt", "converse"}, default "dt"
        What some code achieves, or what no code beats.

    Returns
    -------
    float
        The erasure probability.

    Raises
    ------
    ValueError
        If the bound is above the target even without erasures.

    Examples
    --------
    >>> import teplinalg as tl
    >>> round(tl.largest_epsilon(1024, 512, 1e-3), 5)
    0.45113
    """
    bound, goal = as_choice(bound, "bound", BOUNDS), math.log(as_target(target))

    def excess(epsilon: float) -> float:
        return max(_bound(bound, n, k, epsilon, True) - goal, -1e3)

    if excess(0) > 0:
        raise ValueError(
            f"the bound is above {target:g} even without erasures, for n = {n}, k = {k}"
        )
    return 1.0 if excess(1) <= 0 else optimize.brentq(excess, 0, 1, xtol=1e-14)


def first_length(good: Callable[[int], bool], limit: int, shortest: int = 1) -> int:
    """The first length that is good, if all later ones are too."""
    low, high = shortest - 1, shortest
    while not good(high):
        if high >= limit:
            raise ValueError(f"no length up to {limit:,} meets the target")
        low, high = high, min(2 * high, limit)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if good(middle) else (middle, high)
    return high


def _bound(bound: str, n: int, k: int, epsilon: ArrayLike, log: bool) -> Any:
    n, points = as_integer(n, "n", 1, 2 * MAX_LENGTH), as_probabilities(epsilon, "epsilon")
    k = as_integer(k, "k", 0, n)
    logs = np.reshape([_log_bound(bound, n, k, point) for point in points.flat], points.shape)[()]
    return logs if log else np.exp(logs)


def _log_bound(bound: str, n: int, k: float, epsilon: float) -> float:
    # The terms are log-concave in the number of erasures, so a window around the largest will do.
    highest = 2 * n * epsilon / (1 + epsilon) if bound == "dt" else n
    peak, width = int(min(max(n - k, n * epsilon), highest)), int(6 * math.sqrt(n)) + 64
    erasures = np.arange(max(peak - width, 0), min(peak + width, n) + 1)
    spare = math.log(2) * (n - k - erasures)
    if bound == "dt":
        losses = -np.maximum(spare + math.log(2), 0)
    else:
        erasures, losses = erasures[spare < 0], np.log(-np.expm1(spare[spare < 0]))
    terms = stats.binom.logpmf(erasures, n, epsilon) + losses
    return min(float(special.logsumexp(terms)), 0.0) if np.isfinite(terms).any() else -math.inf
