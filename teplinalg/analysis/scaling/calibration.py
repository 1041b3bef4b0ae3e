"""The refined law: the first three cumulants of K, the most erasures that a word survives.

    E[K + 1/2] = n ε* + s n^(1/3) + s'
    Var[K]     = n (alpha² - ε* (1 - ε*)) - c n^(2/3) + c' n^(1/3)
    third      = g n

The terms in n are known. One-pass trials at two lengths give the five others. A word is lost when
the binomial number of erasures exceeds K, and their difference is taken to be a shifted gamma
variable (Pearson's type III) with these cumulants.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import special, stats

from ..._runtime.arguments import Seed
from ...codes.ensemble import Ensemble, node_degrees
from ...gf2.words import Array
from ...simulation.waterfall import waterfall
from ..thresholds.density_evolution import critical_points, stability_bound
from .critical_constants import Constants, large_from

_STRETCH, _BLOCKS = 8, 20
"""The ratio of the two lengths, and the blocks of the jackknife."""

_SMOOTH_FROM = 2**16


@dataclass(frozen=True, eq=False, repr=False)
class Calibration:
    ensemble: Ensemble
    constants: Constants
    shortest: int
    coefficients: Array
    """s, s', c, c' and g."""
    replicates: Array
    """The same without each block of trials in turn."""

    def rate(self, n: float, epsilon: Array, coefficients: Array | None = None) -> Array:
        s, s1, c, c1, g = self.coefficients if coefficients is None else coefficients
        root, noise = n ** (1 / 3), n * epsilon * (1 - epsilon)
        mean, variance = _leading(self.ensemble, self.constants, n)
        mean, variance = mean + s * root + s1, max(variance - c * root**2 + c1 * root, 0)
        spread = np.sqrt(noise + variance + 1e-9)
        skew = np.clip((noise * (1 - 2 * epsilon) - g * n) / spread**3, -2, 2)
        z = (mean - n * epsilon) / spread
        # scipy's own survival function of this law loses the far tail.
        size = 2 / np.maximum(abs(skew), 1e-4)
        point = np.maximum(size**2 + size * np.where(skew < 0, -z, z), 0)
        below, above = special.gammainc(size**2, point), special.gammaincc(size**2, point)
        tails = np.where(skew < 0, below, above)
        return np.where(epsilon > 0, np.where(abs(skew) < 1e-3, special.ndtr(-z), tails), 0)

    def interval(self, n: float, epsilon: Array, confidence: float) -> tuple[Any, Any]:
        rates = [self.rate(n, epsilon, row) for row in (self.coefficients, *self.replicates)]
        scores = special.ndtri(np.clip(rates, 1e-300, 1 - 1e-16))
        width = stats.t.ppf((1 + confidence) / 2, _BLOCKS - 1) * self.standard_error(scores[1:])
        return special.ndtr(scores[0] - width), special.ndtr(scores[0] + width)

    @staticmethod
    def standard_error(replicates: Array) -> Any:
        return math.sqrt(_BLOCKS - 1) * replicates.std(axis=0)


def calibrate(
    ensemble: Ensemble, method: str, constants: Constants, trials: int, rng: Seed, workers: int
) -> Calibration:
    """`trials` at the longer length, and four times as many at the shorter."""
    # Large failures must stand apart from small stopping sets, and no node may span the graph.
    cycles = constants.threshold / stability_bound(ensemble)  # of s bits, about this to the power s
    size = max(12, math.log(1e-6) / math.log(cycles) if cycles else 0)
    needed = max(256, 4 * size / constants.residual, 8 * max(*ensemble.lam, *ensemble.rho))
    shortest, generator = 64 * math.ceil(needed / 64), np.random.default_rng(rng)
    if shortest > 2**13:
        raise ValueError(
            f"a refined law of this ensemble would hold only from n = {shortest:,} on, and "
            "8,192 is the limit; use model='paper' or waterfall()"
        )
    lengths = np.array([shortest, _STRETCH * shortest])
    samples = []
    for n, count in zip(lengths.tolist(), (4 * trials, trials), strict=True):
        large = large_from(n, constants.residual)
        curve = waterfall(ensemble, n, method, count, large, generator, workers=workers)
        samples.append(curve.samples)
    known = np.array([_leading(ensemble, constants, n) for n in lengths.tolist()])
    roots = lengths ** (1 / 3)

    def fit(skipped: int) -> Array:
        kept = [K[np.arange(len(K)) % _BLOCKS != skipped] for K in samples]
        means, variances = np.array([(K.mean() + 0.5, K.var(ddof=1)) for K in kept]).T - known.T
        shift = np.linalg.solve(np.column_stack([roots, np.ones(2)]), means)
        spread = np.linalg.solve(np.column_stack([-(roots**2), roots]), variances)
        return np.array([*shift, *spread, stats.moment(kept[0], 3) / shortest])

    replicates = np.array([fit(block) for block in range(_BLOCKS)])
    return Calibration(ensemble, constants, shortest, fit(-1), replicates)


def _leading(ensemble: Ensemble, constants: Constants, n: float) -> tuple[float, float]:
    """The terms in n. Rounding the numbers of nodes moves the threshold by the order of 1 / n."""
    threshold = constants.threshold
    variance = n * (constants.alpha**2 - threshold * (1 - threshold))
    if n < _SMOOTH_FROM and n == int(n):
        threshold = _rounded_threshold(ensemble, int(n)) or threshold
    return n * threshold, variance


@lru_cache(1024)
def _rounded_threshold(ensemble: Ensemble, n: int) -> float | None:
    try:
        sides = node_degrees(ensemble, n)
    except ValueError:  # no such code exists
        return None
    counts = (dict(enumerate(np.bincount(side)[1:], 1)) for side in sides)
    return next((point.epsilon for point in critical_points(Ensemble.from_nodes(*counts))), None)
