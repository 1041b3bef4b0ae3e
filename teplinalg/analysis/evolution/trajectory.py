"""The path of a residual graph, whether from the ODE or from a decoder."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._arguments import as_choice
from ..._tables import rows_of
from ...codes.ensemble import Ensemble
from ...gf2.words import Array
from ..thresholds.residual_graph import Residual, residual_ensemble

SCHEDULES = ("uniform", "peel-first", "merge-only")
QUANTITIES = ("tau", "r1", "r2", "l_avg")


@dataclass(frozen=True, eq=False, repr=False)
class Trajectory:
    """Arrays along a run. All but `l_avg` are fractions of the E edges of the code."""

    tau: Array
    """The steps so far."""
    e: Array
    """The edges left."""
    r1: Array
    r2: Array
    """The edges at checks of degree one, and of degree two."""
    l_avg: Array
    """The mean degree of an edge's variable."""
    outcome: str
    """ "decoded" (no edge is left), "stuck", or "diverged": l_avg has outgrown the ODE."""
    cut_off: int | None = None
    """The highest left degree that the ODE resolved."""
    tail: float = 0.0
    """The largest share of l_avg that came from degrees beyond the cut-off."""

    def at(self, e: ArrayLike, quantity: str) -> Any:
        """ "tau", "r1", "r2" or "l_avg" when `e` edges are left, or NaN where the run never was."""
        values = getattr(self, as_choice(quantity, "quantity", QUANTITIES))
        return np.interp(np.asarray(e, float), self.e[::-1], values[::-1], np.nan, np.nan)

    def __iter__(self) -> Iterator[dict[str, float]]:
        """A row for each point, so that `pandas.DataFrame` takes the path."""
        return rows_of(self, "tau", "e", "r1", "r2", "l_avg")

    def __repr__(self) -> str:
        return (
            f"Trajectory({self.outcome} at e={self.e[-1]:.4g}, l_avg up to {self.l_avg.max():.4g})"
        )


def as_schedule(method: str, schedule: str) -> str:
    """One of SCHEDULES, or "bp"."""
    as_choice(schedule, "schedule", SCHEDULES)
    if as_choice(method, "method", ("bp", "tep")) == "bp" and schedule == "merge-only":
        raise ValueError("the schedule 'merge-only' needs method='tep'")
    return "bp" if method == "bp" else schedule


def as_start(ensemble: Ensemble, epsilon: float, start: "str | Residual") -> Residual:
    if isinstance(start, Residual):
        return start
    return residual_ensemble(ensemble, epsilon, as_choice(start, "start", ("channel", "bp")))
