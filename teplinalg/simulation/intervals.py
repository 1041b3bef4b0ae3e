"""Confidence intervals for a rate that is summed over independent groups.

Each bound is a quantile of the beta distribution that has the mean and the variance of the groups,
once one more group is added that pulls towards that bound. For groups of one frame this is exactly
the interval of Clopper and Pearson. For others it joins the effective sample size of Korn and
Graubard to the added weight of Fay and Feuer, which stands for a rare group that was not drawn.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import special


class Groups(NamedTuple):
    """Sums over the groups. `hits` and `scatter` may be arrays."""

    number: int
    size: float
    squared_sizes: float
    hits: Any
    scatter: Any
    """The sum of (hits - rate x size)^2."""


def clopper_pearson(hits: int, size: int, confidence: float) -> tuple[float, float]:
    tail = (1 - confidence) / 2
    low = special.betaincinv(hits, size - hits + 1, tail) if hits else 0
    high = special.betaincinv(hits + 1, size - hits, 1 - tail) if hits < size else 1
    return float(low), float(high)


def grouped(
    groups: Groups, unit: float, unseen: Any, confidence: float, most: float = np.inf
) -> tuple[Any, Any]:
    """The interval, allowing for a group of size `unit` without hits, or one with `unseen` hits.

    The effective sample size is `most` at most.
    """
    rate, tail = groups.hits / groups.size, (1 - confidence) / 2
    if groups.number < 2:  # nothing is known of how the groups differ
        return 0 * rate, 0 * rate + 1
    student = (special.stdtrit(groups.number - 1, tail) / special.ndtri(tail)) ** 2
    bounds = []
    for quantile, hits in (tail, 0), (1 - tail, unseen):
        size = np.maximum(unit, hits)
        mean = np.clip((groups.hits + hits) / (groups.size + size), 1e-150, 1 - 1e-16)
        scatter = groups.scatter * groups.number / (groups.number - 1) * student
        scatter = scatter + groups.squared_sizes * (mean - rate) ** 2 + (hits - mean * size) ** 2
        with np.errstate(divide="ignore", over="ignore"):
            effective = np.minimum(mean * (1 - mean) * (groups.size + size) ** 2 / scatter, most)
        effective = np.minimum(effective, 1e8 / np.minimum(mean, 1 - mean))
        hit, missed = effective * mean, effective * (1 - mean)
        # For tiny rates the gamma limit is exact, and the beta quantile is not reliable.
        limit = special.gammaincinv(hit, quantile) / effective
        beta = special.betaincinv(hit, np.minimum(missed, 1e18), quantile)
        bounds.append(np.where(mean < 1e-9, limit, beta))
    low, high = np.minimum(bounds[0], rate), np.maximum(bounds[1], rate)
    return np.where(rate > 0, low, 0)[()], np.where(rate < 1, high, 1)[()]
