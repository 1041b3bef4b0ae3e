"""The graph that BP leaves, and the MAP threshold that follows from its size."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize, stats

from ..._runtime.arguments import as_choice, as_probability
from ...codes.code import Code
from ...codes.ensemble import Ensemble
from ...codes.protographs.protograph import Protograph
from .density_evolution import (
    GRID,
    channel_for,
    check_erasure,
    fixed_point,
    polynomial,
    stability_bound,
)
from .structure import Model, as_ensemble, map_bound, model_of


@dataclass(frozen=True)
class Residual:
    """The average graph that is left after the channel or after BP, from `residual_ensemble`.

    Attributes
    ----------
    ensemble : Ensemble or None
        Its degrees, or None if it is empty.
    edges : float
        Its edges, as a fraction of the code's.
    variables : float
        Its variables, as a fraction of n.

    Examples
    --------
    >>> import teplinalg as tl
    >>> round(tl.residual_ensemble(tl.Ensemble.regular(3, 6), 0.45).variables, 3)
    0.316
    """

    ensemble: Ensemble | None
    edges: float
    variables: float

    @property
    def pairs_per_variable(self) -> float:
        """Its checks of degree two, divided by its variables."""
        left = self.ensemble
        return left.mean_variable_degree * left.rho.get(2, 0) / 2 if left else 0.0

    @property
    def critical_pairs_per_variable(self) -> float:
        """After this many merges a variable, the urn model has a class of infinite degree."""
        branching = polynomial(self.ensemble.lam, 1.0, 1) if self.ensemble else 0
        mean = self.ensemble.mean_variable_degree if self.ensemble else 0
        return mean / (2 * branching) if branching else np.inf

    @property
    def l_avg_diverges(self) -> bool:
        """The paper's test: whether merging all its pairs makes l_avg infinite."""
        return self.pairs_per_variable >= self.critical_pairs_per_variable * (1 - 1e-7)


def residual_ensemble(ensemble: Ensemble, epsilon: float, after: str = "bp") -> Residual:
    """Return the average graph that is left of an infinitely long code.

    Parameters
    ----------
    ensemble : Ensemble or Code
        The degrees. A code stands for random codes that have its degrees.
    epsilon : float
        The erasure probability.
    after : {"bp", "channel"}, default "bp"
        Whether BP has run until it stopped, or only the received bits have been put in.

    Returns
    -------
    Residual
        Its degrees and its size.

    Notes
    -----
    It is the closed form of Luby et al., "Efficient Erasure Correcting Codes" (2001). See Sections
    IV-B and IV-D of the paper.

    Examples
    --------
    >>> import teplinalg as tl
    >>> round(tl.residual_ensemble(tl.Ensemble.regular(3, 6), 0.4295).pairs_per_variable, 3)
    0.738
    """
    ensemble, epsilon = as_ensemble(ensemble), as_probability(epsilon, "epsilon")
    peeled = as_choice(after, "after", ("bp", "channel")) == "bp"
    x = fixed_point(ensemble, epsilon) if peeled else epsilon
    y = float(check_erasure(ensemble, x)) if peeled else 1.0
    if not x * y:
        return Residual(None, 0.0, 0.0)
    left = {degree: fraction * y**degree for degree, fraction in ensemble.lam.items()}
    degrees = np.arange(1 + peeled, max(ensemble.rho) + 1)
    right: Any = sum(f * stats.binom.pmf(degrees - 1, d - 1, x) for d, f in ensemble.rho.items())
    residual = Ensemble(
        {degree: mass / sum(left.values()) for degree, mass in left.items()},
        dict(zip(degrees.tolist(), right / np.sum(right), strict=True)),
    )
    return Residual(residual, x * y, epsilon * y * polynomial(ensemble.variable_fractions, y))


def map_threshold(ensemble: Ensemble | Protograph | Code) -> float:
    """Return the highest erasure probability that the best decoder survives, as n grows.

    This is where BP leaves as many variables as checks. It is always an upper bound, and exact
    where `map_threshold_is_exact` says so.

    Parameters
    ----------
    ensemble : Ensemble, Protograph or Code
        As for `bp_threshold`.

    Returns
    -------
    float
        The threshold of maximum a posteriori (MAP) decoding, which on erasures is ML. For a code it
        is at most 1 - rate.

    Warns
    -----
    UserWarning
        As `bp_threshold` does, and if a matrix is too large for its rank to be found.

    Notes
    -----
    See Méasson, Montanari and Urbanke, "Maxwell Construction" (2008).

    Examples
    --------
    >>> import teplinalg as tl
    >>> round(tl.map_threshold(tl.Ensemble.regular(3, 6)), 6)
    0.488151
    """
    return map_threshold_of(model_of(ensemble, for_map=True))


def map_threshold_of(model: Model) -> float:
    if isinstance(evolution := model.evolution, Ensemble):
        return model.bounded(_map_threshold(evolution))
    return model.bounded(map_bound(evolution, evolution.threshold))


def _map_threshold(ensemble: Ensemble) -> float:
    bound = min(1.0, stability_bound(ensemble))
    epsilons = channel_for(ensemble, GRID)
    stops = epsilons <= np.minimum.accumulate(epsilons[::-1])[::-1]  # no larger x stops BP first
    above = np.flatnonzero(stops & (epsilons <= bound) & (_surplus(ensemble, GRID) > 1e-13))
    if not len(above):
        return bound
    low, high = GRID[max(above[0] - 1, 0)], GRID[above[0]]
    if _surplus(ensemble, low) < 0:
        high = optimize.brentq(lambda x: _surplus(ensemble, x), low, high, xtol=1e-15)
    else:  # the surplus turns positive where the fixed point jumps
        bounds = low, GRID[min(above[0] + 1, len(GRID) - 1)]
        high = optimize.minimize_scalar(lambda x: channel_for(ensemble, x), bounds=bounds).x
    return min(bound, float(channel_for(ensemble, high)))


def map_threshold_is_exact(ensemble: Ensemble | Protograph | Code) -> bool:
    """Tell whether the bound of `map_threshold` is the threshold itself.

    Parameters
    ----------
    ensemble : Ensemble, Protograph or Code
        As for `bp_threshold`.

    Returns
    -------
    bool
        For an irregular protograph or a punctured code it is not known, and the answer is False.
        So it is where the bound is cut down to the capacity of a code with dependent checks.

    Notes
    -----
    The nullity of the erased columns is the largest surplus of variables at any fixed point, not
    only at BP's (Coja-Oghlan et al., "The Rank of Sparse Random Matrices", 2020). So the bound is
    exact unless another fixed point has a surplus below it. That is checked on a grid.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.map_threshold_is_exact(tl.Ensemble.regular(3, 6))
    True
    """
    return is_exact(model_of(ensemble, for_map=True))


def is_exact(model: Model) -> bool:
    if not isinstance(evolution := model.evolution, Ensemble):
        return False
    bound = _map_threshold(evolution)
    below = channel_for(evolution, GRID) < bound - 1e-9
    return model.bounded(bound) == bound and not (below & (_surplus(evolution, GRID) > 1e-13)).any()


def _surplus(ensemble: Ensemble, x: Any) -> Any:
    """Variables less checks in the residual at the fixed point x, over n."""
    y, mean = check_erasure(ensemble, x), ensemble.mean_variable_degree
    variables = channel_for(ensemble, x) * y * polynomial(ensemble.variable_fractions, y)
    touched = 1 - (1 - x) * polynomial(ensemble.check_fractions, 1 - x)
    return variables + mean * x * (1 - y) - (1 - ensemble.design_rate) * touched
