"""The degree distribution with the best BP threshold, by linear programming."""

import math
from collections.abc import Iterable, Mapping

import numpy as np
from scipy import optimize

from ..._runtime.arguments import as_integer, as_target
from ...codes.ensemble import Ensemble
from ..thresholds.density_evolution import check_erasure, polynomial

MAX_DEGREE = 200
_GRID = np.concatenate([np.geomspace(1e-4, 0.02, 60, endpoint=False), np.linspace(0.02, 1, 491)])


def best_threshold(
    rate: float, degrees: int | Iterable[int], rho: Mapping[int, float] | None = None
) -> Ensemble:
    """Find the ensemble of a given rate that has the highest BP threshold.

    Parameters
    ----------
    rate : float
        The design rate.
    degrees : int or sequence of int
        The highest degree of a variable, up to 200, or the degrees that are allowed.
    rho : dict, optional
        The fraction of edges at the checks of each degree. By default, the best pair of consecutive
        degrees is searched for.

    Returns
    -------
    Ensemble
        It has many variables of degree two, and so a high error floor at any length.

    Notes
    -----
    For each rho this is one linear programme. See Richardson and Urbanke, "Modern Coding Theory",
    section 3.18.

    Examples
    --------
    >>> import teplinalg as tl
    >>> round(tl.bp_threshold(tl.best_threshold(0.5, 8)), 3)
    0.484
    """
    rate = as_target(rate, "rate")
    if not isinstance(degrees, Iterable):
        degrees = range(2, as_integer(degrees, "degrees", 2, MAX_DEGREE) + 1)
    allowed = sorted({as_integer(degree, "a degree", 2, MAX_DEGREE) for degree in degrees})
    if not allowed:
        raise ValueError("expected at least one variable degree, got none")
    if rho is not None:
        best = _solve(rate, allowed, rho)[1]
    else:
        highest = max(min(allowed[-1], allowed[0] + 3 * math.log(allowed[-1])), allowed[0])
        low, high = allowed[0] / (1 - rate), highest / (1 - rate)
        for _ in range(3):  # the optimum has a kink at each whole degree, so grids close in on it
            means = np.linspace(low, high, 17)
            means = np.union1d(means, np.clip(means.round(), low, high))
            results = [_solve(rate, allowed, concentrated(mean)) for mean in means]
            index = max(range(len(means)), key=lambda index: results[index][0])
            low, high = means[max(index - 1, 0)], means[min(index + 1, len(means) - 1)]
        best = results[index][1]
    if best is None:
        raise ValueError(
            f"no mix of the variable degrees {allowed} has rate {rate:g} with this rho"
        )
    return best


def concentrated(mean: float) -> dict[int, float]:
    """rho for checks of two consecutive degrees, with this mean."""
    low = math.floor(mean + 1e-9)
    upper = max(mean - low, 0) * (low + 1) / mean
    return {low: 1 - upper, low + 1: upper} if upper > 1e-9 else {low: 1.0}


def _solve(
    rate: float, degrees: list[int], rho: Mapping[int, float]
) -> tuple[float, Ensemble | None]:
    """Minimise 1 / epsilon, given that lambda(y(x)) <= x / epsilon for all x."""
    checks, powers = Ensemble({2: 1}, rho), np.array(degrees)
    gains = check_erasure(checks, _GRID)[:, None] ** (powers - 1) / _GRID[:, None]
    gains = np.vstack([gains, (powers == 2) * polynomial(checks.rho, 1.0, 1)])  # as x goes to 0
    solution = optimize.linprog(
        np.append(0 * powers, 1),
        A_ub=np.column_stack([gains, -np.ones(len(gains))]),
        b_ub=np.zeros(len(gains)),
        A_eq=[[*np.ones(len(powers)), 0], [*(1 / powers), 0]],
        b_eq=[1, 1 / (checks.mean_check_degree * (1 - rate))],
    )
    if not solution.success:
        return 0.0, None
    lam = {degree: f for degree, f in zip(degrees, solution.x, strict=False) if f > 1e-9}
    return 1 / max(solution.fun, 1), Ensemble(lam, rho)
