"""`scaling_law`: the word error rate of an ensemble at any length, from a few constants."""

from __future__ import annotations

import math
import numbers
import warnings
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from ..._runtime.arguments import (
    Floats,
    Seed,
    as_choice,
    as_integer,
    as_length,
    as_probabilities,
    as_probability,
    as_target,
)
from ...algebra.methods import as_monotone
from ...codes.ensemble import Ensemble
from ...gf2.words import Array
from ..floor.ensemble_floor import error_floor
from ..thresholds.structure import as_ensemble
from .calibration import Calibration, calibrate
from .critical_constants import large_from, only_critical_point
from .finite_length_bounds import MAX_LENGTH, first_length

START_OFFSET = 0.0015
"""How far above the threshold the integral for gamma starts. It gives about the paper's values."""


@dataclass(frozen=True, eq=False, repr=False)
class ScalingLaw(ABC):
    """A formula for the word error rate of an ensemble at any length.

    `scaling_law` returns one of its two kinds, a `RefinedLaw` or a `PaperLaw`.

    Attributes
    ----------
    ensemble : Ensemble
        The codes that it describes.
    method : str
        The decoder.
    threshold : float
        The erasure probability at which the rate falls, for infinite length.
    alpha : float
        The width of that fall, times the square root of the length.
    delta : float
        The variance of r1 at the critical point, times the number of edges.
    beta : float
        BP's curve lies beta n^(-2/3) below the threshold.
    limit_shift : float
        The decoder's shift s as n grows, without simulation. For BP it is minus beta.
    residual : float
        The fraction of the bits that are erased at the critical point.

    Notes
    -----
    See Sections V-B and V-C of the paper.

    Examples
    --------
    >>> import teplinalg as tl
    >>> law = tl.scaling_law(tl.Ensemble.regular(3, 6), model="paper", gamma=3.13)
    >>> round(law.threshold, 4), round(law.alpha, 4)
    (0.4294, 0.5604)
    """

    ensemble: Ensemble
    method: str
    threshold: float
    alpha: float
    delta: float
    beta: float
    limit_shift: float
    residual: float

    @abstractmethod
    def _waterfall(self, n: float, epsilon: Array) -> Array: ...

    def _check_range(self, n: float, rates: ArrayLike) -> None:  # noqa: B027
        """Warn if the law is not to be trusted at n, or at these rates."""

    def word_error_rate(self, n: ArrayLike, epsilon: ArrayLike, floor: bool = False) -> Floats:
        """Predict the share of words that are lost, averaged over the ensemble.

        Parameters
        ----------
        n : int or array
            Lengths.
        epsilon : float or array
            Erasure probabilities. They broadcast with the lengths.
        floor : bool, default False
            Whether to count the error floor too, which is the failures on small stopping sets.

        Returns
        -------
        float or ndarray
            The predicted rates.

        Examples
        --------
        >>> import teplinalg as tl
        >>> law = tl.scaling_law(tl.Ensemble.regular(3, 6), model="paper", gamma=3.13)
        >>> law.word_error_rate([1024, 2048], 0.4).round(4).tolist()
        [0.0175, 0.0037]
        """
        lengths, points = np.broadcast_arrays(n, as_probabilities(epsilon, "epsilon"))
        rates = np.empty(points.shape)
        for length in np.unique(lengths).tolist():
            own = lengths == length
            rates[own] = self._rate(as_length(length), points[own], floor)
            self._check_range(length, rates[own & (points > 0)])
        return rates[()]

    def min_residual(self, n: int) -> int:
        """Return the `min_residual` with which a simulation counts just the large failures.

        Parameters
        ----------
        n : int
            The length.

        Returns
        -------
        int
            A quarter of the bits that are erased at the critical point.

        Examples
        --------
        >>> import teplinalg as tl
        >>> law = tl.scaling_law(tl.Ensemble.regular(3, 6), model="paper", gamma=3.13)
        >>> law.min_residual(1024)
        51
        """
        return large_from(as_length(n), self.residual)

    def shortest_length(self, epsilon: float, target: float, floor: bool = False) -> int:
        """Find the length from which the word error rate is at most a target.

        Parameters
        ----------
        epsilon : float
            The erasure probability.
        target : float
            The word error rate to meet.
        floor : bool, default False
            Whether to count the error floor too, which is the failures on small stopping sets.

        Returns
        -------
        int
            The length.

        Raises
        ------
        ValueError
            If `epsilon` is not below the threshold.

        Examples
        --------
        >>> import teplinalg as tl
        >>> law = tl.scaling_law(tl.Ensemble.regular(3, 6), model="paper", gamma=3.13)
        >>> law.shortest_length(0.4, 1e-3)
        2918
        """
        point, target = np.array(as_probability(epsilon, "epsilon")), as_target(target)
        if point >= self.threshold:
            raise ValueError(
                f"epsilon must be below the threshold {self.threshold:.6f}, got {epsilon}"
            )
        n = first_length(lambda n: float(self._rate(n, point, floor)) <= target, MAX_LENGTH, 64)
        self._check_range(n, target)
        return n

    def largest_epsilon(self, n: int, target: float, floor: bool = False) -> float:
        """Find the erasure probability at which the word error rate reaches a target.

        Parameters
        ----------
        n : int
            The length.
        target : float
            The word error rate to meet.
        floor : bool, default False
            Whether to count the error floor too, which is the failures on small stopping sets.

        Returns
        -------
        float
            The erasure probability.

        Examples
        --------
        >>> import teplinalg as tl
        >>> law = tl.scaling_law(tl.Ensemble.regular(3, 6), model="paper", gamma=3.13)
        >>> round(law.largest_epsilon(1024, 1e-3), 4)
        0.3828
        """
        target = as_target(target)
        self._check_range(as_length(n), target)

        def excess(epsilon: float) -> float:
            return float(self._rate(n, np.array(epsilon), floor)) - target

        if excess(0) > 0 or excess(1) < 0:
            raise ValueError(f"the law never gives {target:g} at n = {n}; choose a larger n")
        return optimize.brentq(excess, 0, 1, xtol=1e-12)

    def _summary(self) -> str:
        return f"{self.method}, threshold={self.threshold:.6f}, alpha={self.alpha:.4f}"

    def _rate(self, n: float, epsilon: Array, floor: bool) -> Array:
        if math.isinf(n):
            raise ValueError("n must be finite, got inf")
        large = self._waterfall(n, epsilon)
        if not floor:
            return large
        return large + (1 - large) * error_floor(self.ensemble, round(n), epsilon, self.method)


@dataclass(frozen=True, eq=False, repr=False)
class PaperLaw(ScalingLaw):
    """The scaling law of the paper, Q(√n (threshold - ε) / alpha + gamma / √(n delta)).

    It has the attributes of every `ScalingLaw`. It can be off by a factor of several, and is here
    to redraw the paper's figures.

    Attributes
    ----------
    gamma : float
        TEP's spare checks of degree one at the critical point. It is 0 for BP.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.scaling_law(tl.Ensemble.regular(3, 6), model="paper", gamma=3.13)
    PaperLaw(tep, threshold=0.429440, alpha=0.5604, gamma=3.13)
    """

    gamma: float

    def _waterfall(self, n: float, epsilon: Array) -> Array:
        gain = self.gamma / math.sqrt(n * self.delta)
        return special.ndtr(math.sqrt(n) * (epsilon - self.threshold) / self.alpha - gain)

    def __repr__(self) -> str:
        return f"PaperLaw({self._summary()}, gamma={self.gamma:.3g})"


@dataclass(frozen=True, eq=False, repr=False)
class RefinedLaw(ScalingLaw):
    """A scaling law whose shift, variance and skew are calibrated on short simulations.

    It has the attributes of every `ScalingLaw`, and warns outside `lengths` and below
    `lowest_rate`.

    Attributes
    ----------
    calibration : Calibration
        The measured constants, with their uncertainty.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.scaling_law(tl.Ensemble.regular(3, 6), "bp", trials=100).lengths
    (256, inf)
    """

    calibration: Calibration

    @property
    def shift(self) -> float:
        """s: the waterfall lies s n^(-2/3) above the threshold. For BP it is about -beta."""
        return float(self.calibration.coefficients[0])

    @property
    def shift_error(self) -> float:
        """Its standard error."""
        return float(self.calibration.standard_error(self.calibration.replicates[:, 0]))

    @property
    def variance_correction(self) -> float:
        """c: the waterfall's variance is (alpha² - c n^(-1/3)) / n."""
        return float(self.calibration.coefficients[2])

    @property
    def lengths(self) -> tuple[int, float]:
        """Where the law can be trusted. Its corrections fade as n grows, so it has no end."""
        return self.calibration.shortest, math.inf

    def lowest_rate(self, n: float) -> float:
        """The lowest word error rate down to which the law was found to hold. Below, it warns.

        Further down, stopping sets of middling size take over, the sooner the shorter the code.

        Parameters
        ----------
        n : int
            The length.

        Returns
        -------
        float
            1e-4 at the shortest trusted length, 1e-8 at twice that, and 1e-10 at best.

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.scaling_law(tl.Ensemble.regular(3, 6), "bp", trials=100).lowest_rate(256)
        0.0001
        """
        return max(10 ** (-4 * as_length(n) / self.lengths[0]), 1e-10)

    def interval(
        self, n: int, epsilon: ArrayLike, confidence: float = 0.95
    ) -> tuple[Floats, Floats]:
        """Return the uncertainty of `word_error_rate` that comes from the calibration's trials.

        Parameters
        ----------
        n : int
            The length.
        epsilon : float or array
            Erasure probabilities.
        confidence : float, default 0.95
            How often the bounds are meant to hold.

        Returns
        -------
        tuple
            The lower and the upper bounds. They leave out any error in the form of the law.

        Examples
        --------
        >>> import teplinalg as tl
        >>> law = tl.scaling_law(tl.Ensemble.regular(3, 6), "bp", trials=100)
        >>> low, high = law.interval(1024, 0.4)
        >>> bool(low < law.word_error_rate(1024, 0.4) < high)
        True
        """
        points = as_probabilities(epsilon, "epsilon")
        self._check_range(n, self._rate(as_length(n), points[points > 0], False))
        return self.calibration.interval(n, points, as_target(confidence, "confidence"))

    def _waterfall(self, n: float, epsilon: Array) -> Array:
        return self.calibration.rate(n, epsilon)

    def _check_range(self, n: float, rates: ArrayLike) -> None:
        if n < self.lengths[0]:
            message = f"this law holds from n = {self.lengths[0]} on, got {n:g}; simulate instead"
        elif (np.asarray(rates) < self.lowest_rate(n)).any():
            message = (
                f"at n = {n:g}, this law holds down to a word error rate of "
                f"{self.lowest_rate(n):.0e}, and can be far too low below that; error_curve gives "
                "the rate of one code"
            )
        else:
            return
        warnings.warn(message, RuntimeWarning, stacklevel=3)

    def __repr__(self) -> str:
        shift = f"{self.shift:.2f} ± {self.shift_error:.2f}"
        return f"RefinedLaw({self._summary()}, shift={shift}, n >= {self.lengths[0]})"


def is_above_lowest_rate(law: RefinedLaw, n: int, epsilon: Array, floor: bool) -> Array:
    """Where the law gives a rate that it can be trusted with. Asking does not warn."""
    return law._rate(n, epsilon, floor) >= law.lowest_rate(n)


def scaling_law(
    ensemble: Ensemble,
    method: str = "tep",
    model: str = "refined",
    *,
    gamma: float | None = None,
    start: float | None = None,
    trials: int = 6000,
    rng: Seed = 0,
    workers: int = 1,
) -> RefinedLaw | PaperLaw:
    """Return a formula for the word error rate of an ensemble at any length.

    Parameters
    ----------
    ensemble : Ensemble or Code
        The degrees. A code stands for random codes that have its degrees.
    method : {"tep", "bp"}, default "tep"
        The decoder.
    model : {"refined", "paper"}, default "refined"
        The refined law is calibrated on simulations, in a few seconds. The paper's law is less
        accurate.
    gamma : float, optional
        The constant of the paper's law for TEP. By default it is computed from `start`.
    start : float, optional
        The erasure probability at which that computation starts. By default it is 0.0015 above the
        threshold.
    trials : int, default 6000
        The one-pass trials of the refined law's calibration.
    rng : int or numpy.random.Generator, default 0
        The seed, or the source of random numbers.
    workers : int, default 1
        The number of threads, or -1 for all cores.

    Returns
    -------
    RefinedLaw or PaperLaw
        The law.

    Raises
    ------
    ValueError
        Unless the ensemble has exactly one critical point, below its stability bound.

    Notes
    -----
    See Sections V-B and V-C, and Appendix E, of the paper.

    Examples
    --------
    >>> import teplinalg as tl
    >>> law = tl.scaling_law(tl.Ensemble.regular(3, 6), model="paper", gamma=3.13)
    >>> round(law.alpha, 6), round(float(law.word_error_rate(1024, 0.394)), 4)
    (0.560355, 0.0071)
    """
    ensemble, method = as_ensemble(ensemble), as_monotone(method, ("bp", "tep"))
    model, c = as_choice(model, "model", ("refined", "paper")), only_critical_point(ensemble)
    given = (gamma is not None) + (start is not None)
    if given > ((model, method) == ("paper", "tep")):
        raise ValueError("only the paper model of TEP takes gamma= or start=, and only one of them")
    shared = ensemble, method, c.threshold, c.alpha, c.delta, c.beta, c.shift(method), c.residual
    if model == "refined":
        trials = as_integer(trials, "trials", 100, 10**8)
        return RefinedLaw(*shared, calibrate(ensemble, method, c, trials, rng, workers))
    if gamma is None:
        gamma = 0.0 if method == "bp" else _gamma(ensemble, c.threshold, start)
    if not isinstance(gamma, numbers.Real) or not 0 <= float(gamma) < math.inf:
        raise ValueError(f"gamma must be a number of at least 0, got {gamma!r}")
    return PaperLaw(*shared, float(gamma))


def _gamma(ensemble: Ensemble, threshold: float, start: float | None) -> float:
    """n r1 after BP and then all merges, with the paper's trend functions, for a very long code."""
    from ..evolution.integration import evolve  # these load sympy
    from ..symbolic import paper_trends

    start = min(threshold + START_OFFSET, 1) if start is None else as_probability(start, "start")
    if start <= threshold:
        raise ValueError(
            f"start must be above the threshold {threshold:.6f}, where gamma diverges, got {start}"
        )
    n = 1e12
    path = evolve(ensemble, start, n, "tep", "merge-only", "bp", trends=paper_trends())
    if path.outcome == "diverged":
        raise ValueError(f"l_avg diverges from start={start}; start further above the threshold")
    return float(n * path.r1[-1])
