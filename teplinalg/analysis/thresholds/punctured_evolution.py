"""Density evolution for random codes that share a code's degrees and its unsent bits."""

from typing import Any

import numpy as np
from scipy import optimize, special

from ...codes.code import Code
from .premises import column_degrees, design_rate_of
from .protograph_evolution import Remainder

_GRID = np.concatenate([np.geomspace(1e-9, 0.01, 2000, endpoint=False), np.linspace(0.01, 1, 9901)])


class PuncturedEvolution:
    """Of the variables of each degree, the same shares are punctured and shortened as in a code."""

    resolution = 1e-7

    def __init__(self, code: Code) -> None:
        H = code.H
        degrees, kinds = np.unique(column_degrees(code), return_inverse=True)
        everything, punctured, shortened = (
            np.bincount(kinds[bits], minlength=len(degrees)) / code.n
            for bits in (slice(None), code.punctured, code.shortened)
        )
        self._degrees, self._punctured = degrees, punctured
        self._sent = (everything - punctured - shortened).round(14)
        self._check_degrees, counts = np.unique(np.diff(H.indptr), return_counts=True)
        self._checks, self._edges = counts / code.n, max(H.nnz, 1) / code.n
        self.design_rate = design_rate_of(code)

    @property
    def threshold(self) -> float:
        """The least erasure probability at which some x above zero is a fixed point."""
        if self._check_degrees[-1] == 1:  # every check gives its bit away
            return 1.0
        if (self._punctured + self._sent)[self._degrees < 2].any():
            return 0.0
        y = self._y(_GRID)
        spare = _GRID - self._x(y, self._punctured)
        return float(np.clip((spare / np.maximum(self._x(y, self._sent), 1e-300)).min(), 0, 1))

    def remainder(self, epsilon: float) -> Remainder:
        erased = self._punctured + epsilon * self._sent

        def rise(x: Any) -> Any:
            return self._x(self._y(x), erased) - x

        x = 0.0
        if len(held := np.flatnonzero(rise(_GRID) >= 0)):
            x = _GRID[held[-1]]
            x = 1.0 if x == 1 else optimize.brentq(rise, x, _GRID[held[-1] + 1], xtol=1e-15)
        degrees = self._check_degrees
        two, three = special.bdtrc(np.minimum([[1], [2]], degrees), degrees, x)
        left, checks = erased @ self._y(x) ** self._degrees, self._checks @ two
        return Remainder(float(left), float(checks), float(checks - self._checks @ three))

    def _x(self, y: Any, erased: Any) -> Any:
        powers = np.asarray(y)[..., None] ** np.maximum(self._degrees - 1, 0)
        return powers @ (erased * self._degrees) / self._edges

    def _y(self, x: Any) -> Any:
        kept = np.log1p(-np.minimum(x, 1 - 1e-16))[..., None] * (self._check_degrees - 1)
        return -np.expm1(kept) @ (self._checks * self._check_degrees) / self._edges
