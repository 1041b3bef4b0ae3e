"""The path of a residual graph, whether from the ODE or from a decoder."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..._runtime.arguments import Floats, as_choice
from ..._runtime.tables import rows_of
from ...algebra.methods import Method, as_monotone
from ...codes.ensemble import Ensemble
from ...gf2.words import Array
from ..thresholds.residual_graph import Residual, residual_ensemble

SCHEDULES = ("uniform", "peel-first", "merge-only")
QUANTITIES = ("tau", "r1", "r2", "l_avg")


@dataclass(frozen=True, eq=False, repr=False)
class Trajectory:
    """The course of decoding, from `evolve` or `sample_trajectories`.

    All arrays but `l_avg` are fractions of the number of edges in the code.

    Attributes
    ----------
    tau : ndarray
        The steps so far.
    e : ndarray
        The edges that are left.
    r1, r2 : ndarray
        The edges at checks of degree one, and of degree two.
    l_avg : ndarray
        The mean degree of the variable at a random edge.
    outcome : {"decoded", "stuck", "diverged"}
        How it ended. After "diverged", the curves hold only up to their last point.
    cut_off : int
        The most degrees of variables that the ODE told apart.
    tail : float
        The largest share of `l_avg` that came from degrees beyond that.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.evolve(tl.Ensemble.regular(3, 6), 0.4, method="bp").outcome
    'decoded'
    """

    tau: Array
    e: Array
    r1: Array
    r2: Array
    l_avg: Array
    outcome: str
    cut_off: int | None = None
    tail: float = 0.0

    def at(self, e: ArrayLike, quantity: str) -> Floats:
        """Interpolate a quantity at the moments when given shares of the edges are left.

        Parameters
        ----------
        e : float or array
            The shares of the edges.
        quantity : {"tau", "r1", "r2", "l_avg"}
            What to look up.

        Returns
        -------
        float or ndarray
            Its values, or NaN where the run never was.

        Examples
        --------
        >>> import teplinalg as tl
        >>> path = tl.evolve(tl.Ensemble.regular(3, 6), 0.4, method="bp")
        >>> path.at([0.3, 0.2], "r1").round(4).tolist()
        [0.0143, 0.007]
        """
        values = getattr(self, as_choice(quantity, "quantity", QUANTITIES))
        return np.interp(np.asarray(e, float), self.e[::-1], values[::-1], np.nan, np.nan)

    def __iter__(self) -> Iterator[dict[str, float]]:
        """A row for each point, so that `pandas.DataFrame` takes the path."""
        return rows_of(self, "tau", "e", "r1", "r2", "l_avg")

    def __repr__(self) -> str:
        return (
            f"Trajectory({self.outcome} at e={self.e[-1]:.4g}, l_avg up to {self.l_avg.max():.4g})"
        )


def as_schedule(method: Method, schedule: str) -> str:
    """One of SCHEDULES, or "bp"."""
    as_choice(schedule, "schedule", SCHEDULES)
    if (method := as_monotone(method, ("bp", "tep"))) == "bp" and schedule == "merge-only":
        raise ValueError("the schedule 'merge-only' needs method='tep'")
    return "bp" if method == "bp" else schedule


def as_start(ensemble: Ensemble, epsilon: float, start: str | Residual) -> Residual:
    if isinstance(start, Residual):
        return start
    return residual_ensemble(ensemble, epsilon, as_choice(start, "start", ("channel", "bp")))
