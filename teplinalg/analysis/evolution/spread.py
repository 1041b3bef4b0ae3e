"""`Spread`: the mean course of decoding, and how far a run strays from it."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline

from ..._runtime.arguments import Floats, as_choice
from ..._runtime.caller import warn_caller
from ...codes.ensemble import Ensemble
from ...gf2.words import Array, as_numbers
from .trajectory import Trajectory

WATCHED = ("e", "r1", "r2", "l_avg")

_TRUSTED_TAIL = {"e": 0.03, "r1": 0.03, "r2": 0.03, "l_avg": 0.01}
"""Up to this `Spread.tail`, the cut-off changes the variance by about 2% at most."""

_ENDS = {
    "decoded": "the run has all but ended, and each run ends at a time of its own",
    "stuck": "the mean run is stuck",
    "diverged": "the degrees diverge",
    "cut off": "the degrees are far beyond the cut-off; raise max_cut_off=",
}


@dataclass(frozen=True, eq=False, repr=False)
class Spread:
    """The mean of a run, and its variance, from `evolve_covariance`.

    On a code with E edges, a quantity is close to normal, with this mean and with this variance
    over E. The quantities are "r1", "r2", "e" and "l_avg", as in a `Trajectory`.

    Attributes
    ----------
    path : Trajectory
        The mean course.
    ensemble : Ensemble
        Its degrees.
    tau : ndarray
        The times at which the covariance was computed. They end where the method stops holding.
    covariances : ndarray of shape (times, 4, 4)
        E times the covariance of e, r1, r2 and l_avg at each of those times.
    cut_off : int
        The most degrees of variables that were told apart.
    tail : ndarray
        Up to each of the times, the largest share of the sum of i³ l[i] that lay beyond the
        cut-off. From 3% on `variance` warns, and for "l_avg" from 1% on.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.evolve_covariance(tl.Ensemble.regular(3, 6), 0.415, "bp")
    Spread(decoded, tau up to 0.1382, cut_off=3)
    """

    path: Trajectory
    ensemble: Ensemble
    tau: Array
    covariances: Array
    cut_off: int
    tail: Array
    _drifts: Array
    """How fast the mean of each quantity changes with tau."""
    _slopes: Array
    """And how fast with epsilon."""
    _end: str

    def mean(self, tau: ArrayLike, quantity: str) -> Floats:
        """Return the mean of a quantity after some steps.

        Parameters
        ----------
        tau : float or array
            The steps, divided by the number of edges in the code.
        quantity : {"r1", "r2", "e", "l_avg"}
            What to look up.

        Returns
        -------
        float or ndarray
            The mean. Past the end of the run it is NaN, with a warning.

        Examples
        --------
        >>> import teplinalg as tl
        >>> spread = tl.evolve_covariance(tl.Ensemble.regular(3, 6), 0.415, "bp")
        >>> round(float(spread.mean(0.02, "e")), 3)
        0.355
        """
        values = getattr(self.path, as_choice(quantity, "quantity", WATCHED))
        times = self._checked(tau, self.path.tau[-1], self.path.outcome)
        return np.interp(times, self.path.tau, values)

    def variance(self, tau: ArrayLike, quantity: str) -> Floats:
        """Return the variance of a quantity after some steps, times the edges of the code.

        Parameters
        ----------
        tau : float or array
            The steps, divided by the number of edges in the code.
        quantity : {"r1", "r2", "e", "l_avg"}
            What to look up.

        Returns
        -------
        float or ndarray
            E times the variance.

        Warns
        -----
        RuntimeWarning
            Where the cut-off was too low. And past the time at which the run ends, is stuck or has
            degrees that diverge, where the result is NaN.

        Examples
        --------
        >>> import teplinalg as tl
        >>> spread = tl.evolve_covariance(tl.Ensemble.regular(3, 6), 0.415, "bp")
        >>> spread.variance([0.02, 0.06], "r1").round(3).tolist()
        [0.046, 0.053]
        """
        index = WATCHED.index(as_choice(quantity, "quantity", WATCHED))
        times = self._checked(tau, self.tau[-1], self._end)
        trusted = self.tau[self.tail <= _TRUSTED_TAIL[quantity]][-1]
        if (times > trusted).any():
            warn_caller(
                RuntimeWarning(
                    f"past tau = {trusted:.4g}, degrees beyond the cut-off of {self.cut_off} "
                    f"can make the variance of {quantity} wrong by over 2%; raise max_cut_off="
                )
            )
        return self._smooth(self.covariances[:, index, index], times)

    def alpha(self) -> float:
        """Return the scaling parameter at the lowest dip of r1, or where the run is stuck.

        It is the standard deviation of r1 there, times √n, over how fast r1 falls with epsilon. For
        BP at its threshold, that is the width alpha of the waterfall in `scaling_law`.

        Returns
        -------
        float

        Raises
        ------
        ValueError
            If r1 has no dip.

        Examples
        --------
        >>> import teplinalg as tl
        >>> ensemble = tl.Ensemble.regular(3, 6)
        >>> round(tl.evolve_covariance(ensemble, tl.bp_threshold(ensemble), "bp").alpha(), 4)
        0.5604
        """
        r1 = self.path.r1
        dips = [*np.flatnonzero((r1[1:-1] <= r1[:-2]) & (r1[1:-1] < r1[2:])) + 1]
        dips += [len(r1) - 1] * (self.path.outcome != "decoded")
        if not dips or len(self.tau) < 2:
            raise ValueError("r1 has no dip on this run; take an epsilon nearer to the threshold")
        tau = self.path.tau[min(dips, key=r1.__getitem__)]
        turns = CubicSpline(self.tau, self._drifts[:, 1]).roots(extrapolate=False)
        tau = min(turns[abs(turns - tau) < 0.002], key=lambda turn: abs(turn - tau), default=tau)
        deviation = math.sqrt(self.variance(tau, "r1") / self.ensemble.mean_variable_degree)
        return deviation / abs(float(self._smooth(self._slopes[:, 1], tau)))

    def _checked(self, tau: ArrayLike, last: float, end: str) -> Array:
        times = as_numbers(tau, "tau").astype(float)
        if not (times >= 0).all():
            raise ValueError(f"tau must be at least 0, got {times[~(times >= 0)].flat[0]}")
        if (times > last).any():
            warn_caller(RuntimeWarning(f"past tau = {last:.4g}, {_ENDS[end]}; the result is NaN"))
        return np.where(times > last, np.nan, times)

    def _smooth(self, values: Array, times: ArrayLike) -> Floats:
        if len(self.tau) < 2:
            return values[0] + 0 * np.asarray(times)
        return CubicSpline(self.tau, values)(times)[()]

    def __repr__(self) -> str:
        return f"Spread({self._end}, tau up to {self.tau[-1]:.4g}, cut_off={self.cut_off})"


def band(spread: Spread, quantity: str, n: float) -> tuple[Array, Array, Array]:
    """The edges left, with the mean and the standard deviation of a quantity when a run gets there.

    A run with more edges than the mean gets there later, by which time the quantity has drifted.
    """
    weights = np.zeros((len(spread.tau), len(WATCHED)))
    index = WATCHED.index(as_choice(quantity, "a quantity with a band", WATCHED[1:]))
    weights[:, 0], weights[:, index] = -spread._drifts[:, index] / spread._drifts[:, 0], 1
    spread.variance(spread.tau[-1], quantity)  # for its warning
    variances = np.einsum("ti,tij,tj->t", weights, spread.covariances, weights).clip(0)
    e, mean = (np.asarray(spread.mean(spread.tau, name)) for name in ("e", quantity))
    return e, mean, np.sqrt(variances / (n * spread.ensemble.mean_variable_degree))
