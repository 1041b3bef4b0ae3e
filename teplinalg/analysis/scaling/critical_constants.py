"""The constants of a critical point, from which the scaling laws are made.

Near that point the checks of degree one follow a random walk with a parabolic drift. See Amraoui,
Montanari, Richardson and Urbanke, "Finite-Length Scaling for Iteratively Decoded LDPC Ensembles".
"""

import math
from dataclasses import dataclass

from ...codes.ensemble import Ensemble
from ..thresholds.density_evolution import (
    CriticalPoint,
    critical_points,
    polynomial,
    stability_bound,
)


@dataclass(frozen=True)
class Constants:
    threshold: float
    alpha: float
    """The width of the waterfall, times √n."""
    delta: float
    """The variance of r1, times the number of edges."""
    beta: float
    """How far BP's waterfall lies below the threshold, times n^(2/3)."""
    theta: float
    """How fast peeling uses up the graph of degree-two checks, over how fast it feeds it."""
    residual: float
    """The fraction of bits that are still erased there."""

    def shift(self, method: str) -> float:
        """How far the waterfall lies above the threshold, times n^(2/3), as n grows."""
        return self.beta * ((limit_gain(self.theta) if method == "tep" else 0) - 1)


def large_from(n: float, residual: float) -> int:
    """The fewest erased bits of a large failure, which is what a law predicts."""
    return max(int(n * residual / 4), 1)


def limit_gain(theta: float) -> float:
    """TEP's gain over BP in units of beta: a fit to benchmarks/limit_process.py."""
    return 0.85 / (theta + 0.1) - 0.11


def constants_at(ensemble: Ensemble, point: CriticalPoint) -> Constants:
    epsilon, x, y, u = point.epsilon, point.x, point.y, 1 - point.x
    mean, left, right = ensemble.mean_variable_degree, ensemble.lam, ensemble.rho
    lam, lam1, lam2 = (polynomial(left, y, order) for order in range(3))
    rho, rho1, rho2 = (polynomial(right, u, order) for order in range(3))
    checks = rho**2 - polynomial(right, u * u) + rho1 * (1 - 2 * x * rho)
    checks -= u * u * polynomial(right, u * u, 1)
    variables = lam**2 - polynomial(left, y * y) - y * y * polynomial(left, y * y, 1)
    alpha = math.sqrt((checks / rho1**2 + epsilon**2 * variables) / mean) / lam
    slope = x * lam * rho1  # of r1, against epsilon
    step_variance = lam2 * lam / lam1**2
    feeding, using = rho2 * (epsilon * lam1) ** 2 / x, rho1 * epsilon * lam2 / x
    curvature = max(feeding - using, 1e-300)  # of r1, against tau
    beta = (step_variance**2 / (curvature * mean**2)) ** (1 / 3) / slope
    residual = epsilon * y * polynomial(ensemble.variable_fractions, y)
    return Constants(epsilon, alpha, mean * (alpha * slope) ** 2, beta, using / feeding, residual)


def only_critical_point(ensemble: Ensemble) -> Constants:
    """The constants of an ensemble whose waterfall one critical point decides, or a refusal."""
    points, bound = critical_points(ensemble), stability_bound(ensemble)
    advice = "so no scaling law here applies; waterfall() measures its curve"
    if 1 in ensemble.lam:
        raise ValueError(f"the ensemble has variables of degree one and no threshold, {advice}")
    if bound <= min([1, *(point.epsilon for point in points)]):
        raise ValueError(f"the ensemble's threshold is its stability bound {bound:.6f}, {advice}")
    if len(points) != 1:
        places = ", ".join(f"{point.epsilon:.6f}" for point in points)
        where = f" (at {places})" if points else ""
        raise ValueError(f"the ensemble has {len(points)} critical points{where}, {advice}")
    return constants_at(ensemble, points[0])
