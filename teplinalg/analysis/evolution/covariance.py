"""`evolve_covariance`: how the fluctuations of a run grow and fade along its mean path.

The state z is r[1..J] and l[1..D]. With the drift f, its Jacobian A and the covariance S of one
step, E times the covariance of z obeys dP/dtau = S + A P + P A^T. The rates of the high degrees
make that stiff, so it is stepped by the implicit midpoint rule, which also keeps P positive.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import linalg

from ..._runtime.arguments import as_integer, as_probability, require_no_method
from ...algebra.methods import Method, as_monotone
from ...codes.ensemble import Ensemble
from ...gf2.words import Array
from ..symbolic.codegen import PADDING, right_hand_side, step_products
from ..symbolic.trends import Trends
from ..symbolic.validation import as_trends
from ..thresholds.structure import as_ensemble
from .integration import MAX_DEGREE, after_channel, solve_mean
from .spread import Spread
from .truncated_ode import EDGES, R1, TAU, WEIGHT

_NEGLIGIBLE, _HOPELESS = 0.002, 0.5
"""Shares of the sum of i³ l[i] beyond the cut-off: to aim for, and to stop at."""

_STRIDES = {"bp": 1, "tep": 4}
"""The points of the mean path in half a step."""

_LAST = 1e-3
"""The share of the residual's first edges at which a run counts as ended."""


def evolve_covariance(
    ensemble: Ensemble,
    epsilon: float,
    method: Method = "tep",
    *,
    trends: Trends | None = None,
    max_cut_off: int = 1024,
) -> Spread:
    """Predict how far a run of the decoder strays from its mean course.

    This describes long random codes in which the number of nodes of each degree is fixed, and only
    the edges between them are random. Each bit is erased on its own, and each next check is drawn
    uniformly from those that are ready. `sample_trajectories` draws just such runs.

    Parameters
    ----------
    ensemble : Ensemble or Code
        The degrees. A code stands for random codes that have its degrees.
    epsilon : float
        The erasure probability, above 0.
    method : {"tep", "bp"}, default "tep"
        The decoder.
    trends : Trends, optional
        Your own scenarios, from `teplinalg.analysis.symbolic`. They give both moments.
    max_cut_off : int, default 1024
        The most degrees of variables to tell apart, up to 4096. The cut-off follows the degrees by
        itself. The time grows about as its cube.

    Returns
    -------
    Spread
        It has ``mean(tau, quantity)`` and ``variance(tau, quantity)``, which warn where they do not
        hold.

    Notes
    -----
    For BP this is the covariance evolution of Amraoui, Montanari, Richardson and Urbanke,
    "Finite-Length Scaling for Iteratively Decoded LDPC Ensembles".

    Examples
    --------
    >>> import teplinalg as tl
    >>> spread = tl.evolve_covariance(tl.Ensemble.regular(3, 6), 0.3)
    >>> round(float(spread.variance(0, "e")), 2)
    0.63
    """
    require_no_method(epsilon)
    ensemble, epsilon = as_ensemble(ensemble), as_probability(epsilon, "epsilon")
    method, trends = as_monotone(method, ("bp", "tep")), as_trends(trends)
    as_integer(max(*ensemble.lam, *ensemble.rho), "the highest degree", 1, MAX_DEGREE)
    limit = max(as_integer(max_cut_off, "max_cut_off", 16, 4096), *ensemble.lam)
    if not epsilon:
        raise ValueError("epsilon must be above 0, or there is no run")
    left, terms = after_channel(ensemble, epsilon)
    schedule, mode = ("bp", "peel") if method == "bp" else ("uniform", "uniform")
    states: list[Array] = []
    path = solve_mean(trends, schedule, math.inf, left, terms.sum(axis=1), 2 * limit, states)
    model = _Linearised(trends, mode, len(terms))
    P, slope = _at_the_start(left, terms, epsilon)
    records = [(*model.record(states[0], P, slope), 0.0)]
    highest, tail, end = len(left), 0.0, path.outcome
    for before, middle, after in _steps(states, _STRIDES[method]):
        cut_off, beyond = _cut_off(middle[R1 + len(terms) :], middle[WEIGHT], len(left), limit)
        if beyond > _HOPELESS:
            end = "diverged" if end == "diverged" else "cut off"
            break
        P, slope = model.advance(middle, cut_off, after[TAU] - before[TAU], P, slope)
        highest, tail = max(highest, cut_off), max(tail, beyond)
        records.append((*model.record(after, P, slope), tail))
    tau, covariances, drifts, slopes, tails = map(np.array, zip(*records, strict=True))
    return Spread(path, ensemble, tau, covariances, highest, tails, drifts, slopes, end)


def _steps(states: list[Array], stride: int) -> Iterator[tuple[Array, Array, Array]]:
    """The mean state at the start of each step, halfway in time, and at its end."""
    for first in range(0, len(states) - 1, 2 * stride):
        last = min(first + 2 * stride, len(states) - 1)
        before, near, after = states[first], states[(first + last) // 2], states[last]
        if after[EDGES] < _LAST * states[0][EDGES]:
            return
        if (span := after[TAU] - before[TAU]) > 1e-9:
            share = (before[TAU] + span / 2 - near[TAU]) / span
            change = _resized(after, len(near)) - _resized(before, len(near))
            yield before, near + share * change, after


def _at_the_start(left: Array, terms: Array, epsilon: float) -> tuple[Array, Array]:
    """P after the channel, and how fast z grows with epsilon.

    The erased variables of each degree are binomial. The checks get just as many erased edges, at
    random places. So they vary as if each edge were erased on its own, given that total.
    """
    i, j = np.arange(1, len(left) + 1), np.arange(1, len(terms) + 1)
    variables = np.diag(i * left * (1 - epsilon))
    shares = terms.sum(axis=0) / epsilon  # those of the checks of each first degree
    scale = np.divide(j, shares, out=np.zeros(len(j)), where=shares > 0)
    checks = np.diag(j * terms.sum(axis=1)) - (terms * scale) @ terms.T
    alone = epsilon * (1 - epsilon)  # the variance of the total, for edges on their own
    following = checks.sum(axis=1) / alone if alone else 0 * j
    both = np.outer(following, variables.sum(axis=1))
    checks += np.outer(following, following) * (variables.sum() - alone)
    return np.block([[checks, both], [both.T, variables]]), np.append(following, left / epsilon)


def _cut_off(left: Array, weight: float, least: int, most: int) -> tuple[int, float]:
    """How many degrees to tell apart, and the share of the sum of i³ l[i] that lies beyond them."""
    i = np.arange(1.0, len(left) + 1)
    cubes = (i**3 * left.clip(0)).cumsum()
    unseen = max(weight - i @ left, 0) * len(left) ** 2 * (len(left) > most)
    shares = 1 - cubes / (cubes[-1] + unseen)
    count = min(max(int(np.count_nonzero(shares > _NEGLIGIBLE)) + 1, least), most, len(left))
    return count, float(shares[count - 1])


def _resized(array: Array, size: int) -> Array:
    return np.pad(array[(slice(size),) * array.ndim], (0, max(size - len(array), 0)))


class _Linearised:
    """The drift, its Jacobian and the covariance of a step, at states of the mean path."""

    def __init__(self, trends: Trends, mode: str, checks: int) -> None:
        self._trends = right_hand_side(trends, mode, False)
        self._products, self._checks = step_products(trends, mode), checks

    def advance(
        self, state: Array, cut_off: int, step: float, P: Array, slope: Array
    ) -> tuple[Array, Array]:
        """P and the slope of z against epsilon, one step later. `state` is the mean halfway."""
        z = state[R1 : R1 + self._checks + cut_off]
        drift, one = self._drift(z), np.eye(len(z))
        rr, rl, ll = self._products(*self._arguments(z))
        noise = np.block([[rr, rl], [rl.T, ll]]) - np.outer(drift, drift)
        inverse = linalg.inv(one - step / 2 * self._jacobian(z, drift))
        forward = 2 * inverse - one
        P, slope = _resized(P, len(z)), _resized(slope, len(z))
        return forward @ P @ forward.T + step * inverse @ noise @ inverse.T, forward @ slope

    def record(self, state: Array, P: Array, slope: Array) -> tuple[float, Array, Array, Array]:
        """The time, and for e, r1, r2 and l_avg their covariance, drift and slope."""
        z = _resized(state[R1:], len(P))
        e, i = z[self._checks :].sum(), np.arange(1, len(P) - self._checks + 1)
        gradients = np.zeros((4, len(P)))
        gradients[0, self._checks :] = gradients[1, 0] = gradients[2, 1] = 1
        gradients[3, self._checks :] = (i - i @ z[self._checks :] / e) / e
        covariance = gradients @ P @ gradients.T
        with np.errstate(divide="ignore", invalid="ignore"):  # with no check to use, there is none
            return state[TAU], covariance, gradients @ self._drift(z), gradients @ slope

    def _jacobian(self, z: Array, drift: Array) -> Array:
        """By differences, which give seven digits since the drift is smooth."""
        degrees = np.maximum(np.arange(len(z)) - self._checks + 1, 1)
        sizes = 1e-7 * z[self._checks :].sum() / degrees
        return np.array([self._drift(z + move) - drift for move in np.diag(sizes)]).T / sizes

    def _drift(self, z: Array) -> Array:
        left, right, *_ = self._trends(*self._arguments(z))
        return np.append(right + 0 * z[: self._checks], left + 0 * z[self._checks :])

    def _arguments(self, z: Array) -> tuple[Any, ...]:
        """Those of `right_hand_side`."""
        checks, degrees = self._checks, len(z) - self._checks
        left, right = np.zeros(degrees + 1 + PADDING), np.zeros(checks + 1 + PADDING)
        right[1 : checks + 1], left[1 : degrees + 1] = z[:checks], z[checks:]
        k, m, e = np.arange(len(left)), np.arange(len(right)), left.sum()
        moments = k @ left / e, k * k @ left / e, m @ right / e, m * m @ right / e
        return left, right, k, k[1 : degrees + 1], m[1 : checks + 1], e, *moments, math.inf
