"""Density evolution on the erasure channel: fixed points, thresholds, EXIT curve.

x is the erasure probability of a message from a variable, and y = 1 - rho(1 - x) that of one from a
check. See Richardson and Urbanke, "Modern Coding Theory", chapter 3.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from ..._runtime.arguments import Floats, as_integer, as_probabilities, as_probability
from ...codes.code import Code
from ...codes.ensemble import Ensemble
from ...codes.protographs.protograph import Protograph
from ...gf2.words import Array
from .structure import Model, as_ensemble, model_of

GRID = np.concatenate([np.geomspace(1e-7, 0.01, 200, endpoint=False), np.linspace(0.01, 1, 991)])
"""Where sign changes are looked for, before a root finder refines them."""


@dataclass(frozen=True)
class CriticalPoint:
    """Where the fixed point of BP jumps: at `epsilon`, BP runs out of checks at this x and y."""

    epsilon: float
    x: float
    y: float


def polynomial(fractions: dict[int, float], z: Any, derivative: int = 0) -> Any:
    """A derivative of the sum of `fractions[d]` z^(d-1)."""
    terms = (
        fraction * math.perm(degree - 1, derivative) * z ** (degree - 1 - derivative)
        for degree, fraction in fractions.items()
        if degree > derivative
    )
    return sum(terms, 0 * z)


def check_erasure(ensemble: Ensemble, x: Any) -> Any:
    """y, without cancellation at small x."""
    kept = np.log1p(-np.minimum(x, 1 - 1e-16))
    return 0.0 - sum(share * np.expm1((d - 1) * kept) for d, share in ensemble.rho.items())


def channel_for(ensemble: Ensemble, x: Any) -> Any:
    """The erasure probability at which x is a fixed point."""
    return x / np.maximum(polynomial(ensemble.lam, check_erasure(ensemble, x)), 1e-300)


def stability_bound(ensemble: Ensemble) -> float:
    """Return the erasure probability above which cycles of degree-two variables defeat any decoder.

    Parameters
    ----------
    ensemble : Ensemble or Code
        The degrees. A code stands for random codes that have its degrees.

    Returns
    -------
    float
        1 / (lambda'(0) rho'(1)). It is infinite without variables of degree two, and 0 with some of
        degree one.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.stability_bound(tl.Ensemble.regular(2, 5))
    0.25
    """
    ensemble = as_ensemble(ensemble)
    slope = ensemble.lam.get(2, 0) * polynomial(ensemble.rho, 1.0, 1)
    has_floor = 1 in ensemble.lam and max(ensemble.rho) > 1
    return 0.0 if has_floor else 1 / slope if slope else math.inf


def critical_points(ensemble: Ensemble) -> tuple[CriticalPoint, ...]:
    """Find the places at which BP runs out of checks, as the channel gets worse.

    Parameters
    ----------
    ensemble : Ensemble or Code
        The degrees. A code stands for random codes that have its degrees.

    Returns
    -------
    tuple of CriticalPoint
        Each has the erasure probability `epsilon`, and the erasure probabilities `x` and `y` of the
        messages from variables and from checks. The lowest comes first. It is at the BP threshold,
        unless the stability bound is lower.

    Notes
    -----
    They are the local minima of the erasure probability over the fixed points of density evolution.
    See Definition 1 of the paper.

    Examples
    --------
    >>> import teplinalg as tl
    >>> [round(point.x, 4) for point in tl.critical_points(tl.Ensemble.regular(3, 6))]
    [0.2606]
    """
    ensemble = as_ensemble(ensemble)
    lam, rho = ensemble.lam, ensemble.rho

    def rise(x: Any) -> Any:
        y = check_erasure(ensemble, x)
        value, slope = polynomial(lam, y), x * polynomial(lam, y, 1) * polynomial(rho, 1 - x, 1)
        return (value - slope) / np.maximum(value + slope, 1e-300)

    rises = rise(GRID)
    xs, signs = GRID[abs(rises) > 1e-13], np.sign(rises[abs(rises) > 1e-13])
    points = []
    for index in np.flatnonzero(np.diff(signs) > 0):
        x = optimize.brentq(rise, xs[index], xs[index + 1], xtol=1e-15)
        epsilon, y = float(channel_for(ensemble, x)), float(check_erasure(ensemble, x))
        points.append(CriticalPoint(epsilon, x, y))
    return tuple(sorted((p for p in points if p.epsilon <= 1), key=lambda point: point.epsilon))


def bp_threshold(ensemble: Ensemble | Protograph | Code) -> float:
    """The highest erasure probability at which BP leaves no fraction of bits erased, as n grows.

    Parameters
    ----------
    ensemble : Ensemble, Protograph or Code
        A code stands for its protograph. If it has none, it stands for random codes with its
        degrees, or for lifts of its own graph if that is far from random. Punctured and shortened
        bits count, and repeated rows do not.

    Returns
    -------
    float
        For a code it is at most 1 - rate.

    Warns
    -----
    UserWarning
        If many checks of a code are sums of others, if a share of its bits stays erased on every
        channel, or if decoding it contradicts the result. Also if BP is so slow on a protograph,
        such as a chain of several hundred positions, that the result may be off by more than 1e-4.

    Examples
    --------
    >>> import teplinalg as tl
    >>> round(tl.bp_threshold(tl.Ensemble.regular(3, 6)), 6)
    0.42944
    >>> round(tl.bp_threshold(tl.Protograph.coupled(3, 6, length=17)), 4)
    0.4888
    """
    return bp_threshold_of(model_of(ensemble))


def bp_threshold_of(model: Model) -> float:
    if not isinstance(evolution := model.evolution, Ensemble):
        return model.bounded(evolution.threshold)
    jumps = (point.epsilon for point in critical_points(evolution))
    return model.bounded(min([stability_bound(evolution), *jumps]))


def fixed_point(ensemble: Ensemble, epsilon: float) -> float:
    """The x at which BP stops: the largest fixed point."""
    xs = np.sort([*GRID, *(point.x for point in critical_points(ensemble))])
    reached = np.flatnonzero(channel_for(ensemble, xs) <= epsilon * (1 + 1e-14))
    if not len(reached):
        return epsilon * ensemble.lam.get(1, 0)
    low = float(xs[reached[-1]])
    if low == 1 or channel_for(ensemble, low) >= epsilon:
        return low
    high = xs[reached[-1] + 1]
    return optimize.brentq(lambda x: channel_for(ensemble, x) - epsilon, low, high, xtol=1e-15)


def density_evolution(ensemble: Ensemble, epsilon: float, iterations: int = 100) -> Array:
    """Follow parallel BP on an infinitely long code, iteration by iteration.

    Parameters
    ----------
    ensemble : Ensemble or Code
        The degrees. A code stands for random codes that have its degrees.
    epsilon : float
        The erasure probability.
    iterations : int, default 100
        How many to follow.

    Returns
    -------
    ndarray
        The erasure probability of a message from a variable, before the first iteration and after
        each.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.density_evolution(tl.Ensemble.regular(3, 6), 0.4, 2).round(4).tolist()
    [0.4, 0.3402, 0.3062]
    """
    ensemble, epsilon = as_ensemble(ensemble), as_probability(epsilon, "epsilon")
    xs = np.full(as_integer(iterations, "iterations", 0, 10**6) + 1, epsilon)
    for index in range(iterations):
        xs[index + 1] = epsilon * polynomial(ensemble.lam, check_erasure(ensemble, xs[index]))
    return xs


def exit_curve(ensemble: Ensemble, epsilon: ArrayLike) -> Floats:
    """Return BP's EXIT function: how likely the other bits leave a given bit open.

    Parameters
    ----------
    ensemble : Ensemble or Code
        The degrees. A code stands for random codes that have its degrees.
    epsilon : float or array
        Erasure probabilities.

    Returns
    -------
    float or ndarray
        Its values. Times `epsilon`, they are the share of the bits that BP leaves erased.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.exit_curve(tl.Ensemble.regular(3, 6), [0.4, 0.5]).round(4).tolist()
    [0.0, 0.8585]
    """
    ensemble, epsilons = as_ensemble(ensemble), as_probabilities(epsilon, "epsilon")
    xs = np.reshape([fixed_point(ensemble, value) for value in epsilons.flat], epsilons.shape)
    y = check_erasure(ensemble, xs)
    return y * polynomial(ensemble.variable_fractions, y)
