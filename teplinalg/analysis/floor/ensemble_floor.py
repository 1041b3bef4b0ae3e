"""The error floor of an ensemble, from its expected small stopping sets.

A minimal stopping set can be grown from any of its variables: while some check meets the set only
once, add another variable of that check. The new variable's other edges reach new checks or, with
a chance of order 1 / n each, checks of the set. The sum over all such growths is a recursion on the
open checks (met once), the closings (an edge reached an open check) and the checks met three times.

Sets whose checks are all met twice are codewords, which no decoder resolves. In the others a third
edge gives TEP a check of degree one, unless merging leaves four classes or more. That is rarer by
a factor of order n², and is left out.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._runtime.arguments import Floats, as_integer, as_probabilities, require_no_method
from ..._runtime.jit import inline, kernel
from ...algebra.methods import as_monotone
from ...codes.ensemble import Ensemble
from ...gf2.words import Array
from ..thresholds.density_evolution import polynomial
from ..thresholds.structure import as_ensemble

MAX_SIZE = 60
_MORE_CLOSINGS, _TRIPLES = 5, 3
"""How many orders in 1 / n are kept beyond the first, of either kind."""


def expected_stopping_sets(ensemble: Ensemble, n: int, max_size: int, method: str = "bp") -> Array:
    """Return the mean number of minimal stopping sets of each size, in a code of an ensemble.

    Parameters
    ----------
    ensemble : Ensemble or Code
        The degrees. A code stands for random codes that have its degrees.
    n : int
        The length.
    max_size : int
        The largest size, up to 60.
    method : {"bp", "tep"}, default "bp"
        For TEP, only the sets that merges cannot resolve are counted.

    Returns
    -------
    ndarray
        Entry s is the mean number of sets of s bits. Its relative error is of the order s² / n.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.expected_stopping_sets(tl.Ensemble.regular(3, 6), 1024, 3).round(4).tolist()
    [0.0, 0.0, 0.0135, 0.0004]
    """
    require_no_method(n, max_size)
    ensemble, n = as_ensemble(ensemble), as_integer(n, "n", 2)
    max_size = as_integer(max_size, "max_size", 1, min(MAX_SIZE, n))
    triples = _TRIPLES if as_monotone(method, ("bp", "tep")) == "bp" else 0
    lam, edges = ensemble.lam, n * ensemble.mean_variable_degree
    if 1 in lam:
        raise ValueError(
            "variables of degree one give a number of small stopping sets that grows with n"
        )
    closings = as_integer(min(lam), "the lowest variable degree", 2, 30) - 1 + _MORE_CLOSINGS
    growths = np.zeros((max_size + 1, 2 * closings + triples + 1, closings + 1, triples + 1))
    degrees = np.array([degree for degree in lam if degree <= 3 * closings + 2 * triples])
    for degree in degrees[degrees < growths.shape[1]]:
        growths[1, degree, 0, 0] = n * ensemble.variable_fractions[degree]
    second, third = (polynomial(ensemble.rho, 1.0, order) for order in (1, 2))
    weights = second * np.array([lam[degree] for degree in degrees])
    _grow(growths, degrees, weights, second / edges, third / max(second, 1e-300) / edges)

    size, closed, tripled = np.indices(growths[:, 0].shape)
    checks = np.maximum(size - 1 + closed, 0)
    # Variables, checks and sockets are drawn without replacement.
    scarcity = _falling(n, size) + _falling(edges / ensemble.mean_check_degree, checks)
    scarcity -= _falling(edges, np.minimum(2 * checks + tripled, edges - 1))
    return (growths[:, 0] * np.exp(scarcity) / np.maximum(size, 1)).sum(axis=(1, 2))


def error_floor(
    ensemble: Ensemble, n: int, epsilon: ArrayLike, method: str = "tep", min_size: int = 1
) -> Floats:
    """Return the chance that a small stopping set stays erased, averaged over an ensemble.

    Small is up to n / 20 bits, and 60 at most. Most single codes lie far below this mean;
    `error_curve` gives the floor of one code.

    Parameters
    ----------
    ensemble : Ensemble or Code
        The degrees. A code stands for random codes that have its degrees.
    n : int
        The length.
    epsilon : float or array
        Erasure probabilities.
    method : {"tep", "bp"}, default "tep"
        The decoder.
    min_size : int, default 1
        Smaller sets are left out, which gives the floor of the codes that have none.

    Returns
    -------
    float or ndarray
        The chance, with the numbers of sets taken as independent and Poisson.

    Raises
    ------
    ValueError
        If the ensemble has variables of degree one.

    Examples
    --------
    >>> import teplinalg as tl
    >>> round(float(tl.error_floor(tl.Ensemble.regular(3, 6), 1024, 0.3)), 5)
    0.00124
    """
    require_no_method(n, epsilon)
    epsilon, n = as_probabilities(epsilon, "epsilon"), as_integer(n, "n", 2)
    counts = expected_stopping_sets(ensemble, n, largest_small_set(n), method)
    counts[: as_integer(min_size, "min_size", 1, len(counts) - 1)] = 0
    return -np.expm1(-np.polynomial.polynomial.polyval(epsilon, counts))


def largest_small_set(n: int) -> int:
    return min(max(n // 20, 2), MAX_SIZE)


def _falling(total: float, count: Any) -> Array:
    """The logarithm of total (total - 1) ... / total^count."""
    with np.errstate(divide="ignore"):
        steps = np.log(np.maximum(1 - np.arange(int(count.max()) + 1) / total, 0))
    return np.append(0, steps.cumsum())[count.astype(int)]


@inline
def _choose(total: float, count: int) -> float:
    ways = 1.0
    for index in range(count):
        ways *= max(total - index, 0) / (index + 1)
    return ways


@kernel
def _grow(growths: Array, degrees: Array, weights: Array, closing: float, tripling: float) -> None:
    """Fill `growths[size, open, closings, triples]` from size 1 on."""
    sizes, opens, closings, triples = growths.shape
    for size in range(1, sizes - 1):
        for state in np.ndindex(opens, closings, triples):
            open_, closed, tripled = state
            mass = growths[size, open_, closed, tripled]
            if open_ == 0 or mass == 0:
                continue
            # A check that gave a variable and is met three times could have given the other one.
            twice = (size - 1) / 2 + closed - 0.75 * tripled
            for index, degree in enumerate(degrees):
                for k in range(min(degree, open_, closings - closed)):
                    for t in range(min(degree - k, triples - tripled)):
                        left = open_ - 1 - k + (degree - 1 - k - t)
                        if left < opens:
                            ways = _choose(open_ - 1, k) * _choose(degree - 1, k + t)
                            ways *= math.gamma(k + t + 1) * _choose(twice, t)
                            chance = weights[index] * closing**k * tripling**t
                            growths[size + 1, left, closed + k, tripled + t] += mass * ways * chance
