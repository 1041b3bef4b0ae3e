"""Degree distributions that do well at a finite length, by a law that needs no simulation.

That law is too coarse to predict with, but it is smooth and quick, so it steers the search.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import optimize, special

from ...codes.ensemble import Ensemble
from ...gf2.words import Array
from ..floor.ensemble_floor import expected_stopping_sets, largest_small_set
from ..scaling.critical_constants import constants_at
from ..thresholds.density_evolution import critical_points
from .threshold_optimisation import concentrated

_DEGREES = (2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 30)


@dataclass(frozen=True)
class Goal:
    """One of `rate` and `target` is given."""

    n: int
    epsilon: float
    method: str
    rate: float | None
    target: float | None


def propose(goal: Goal, max_degree: int) -> Iterator[tuple[dict[int, float], float]]:
    """The best lambda and its rate, for one highest degree after the other."""
    lam, rate = {3: 1.0}, goal.rate or 0.7 * (1 - goal.epsilon)
    for highest in [d for d in (4, 6, 8, 12, 20) if d < max_degree] + [max_degree]:
        degrees = [degree for degree in _DEGREES if degree < highest] + [highest]
        lam, rate = _optimise(goal, degrees, lam, rate)
        yield lam, rate


def _optimise(
    goal: Goal, degrees: list[int], lam: dict[int, float], rate: float
) -> tuple[dict[int, float], float]:
    def unpack(point: Array | tuple[float, ...]) -> tuple[dict[int, float], float]:
        shares = np.maximum(point[:-1], 1e-12)
        return dict(zip(degrees, shares / shares.sum(), strict=True)), float(point[-1])

    @lru_cache(64)
    def score(point: tuple[float, ...]) -> float:
        return _score(goal, *unpack(point))

    constraints = [{"type": "eq", "fun": lambda point: point[:-1].sum() - 1}]
    if goal.target is not None:
        allowed = special.ndtri(goal.target)
        constraints.append({"type": "ineq", "fun": lambda point: allowed - score(tuple(point))})
    solution = optimize.minimize(
        lambda point: score(tuple(point)) / 10 if goal.target is None else -point[-1],
        [*(0.95 * lam.get(d, 0) + 0.05 * (d == degrees[-1]) for d in degrees), rate],
        method="SLSQP",
        bounds=[*[(0, 1)] * len(degrees), (goal.rate or 0.01, goal.rate or 0.99)],
        constraints=constraints,
        options={"maxiter": 40, "ftol": 1e-5, "eps": 1e-6},
    )
    return unpack(solution.x)


def _score(goal: Goal, lam: dict[int, float], rate: float) -> float:
    """The word error rate as a quantile of the normal law, summed over the critical points."""
    mean = 1 / sum(share / degree for degree, share in lam.items())
    ensemble, n = Ensemble(lam, concentrated(mean / (1 - rate))), goal.n
    counts = expected_stopping_sets(ensemble, n, min(largest_small_set(n), 20), goal.method)
    survival = -np.polynomial.polynomial.polyval(goal.epsilon, counts)
    for point in critical_points(ensemble):
        c = constants_at(ensemble, point)
        shift = c.shift(goal.method) * n ** (-2 / 3)
        survival += special.log_ndtr(math.sqrt(n) * (c.threshold + shift - goal.epsilon) / c.alpha)
    return -float(special.ndtri_exp(min(survival, -1e-300)))
