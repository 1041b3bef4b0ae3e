"""The state of the ODE, with a cut-off on the left degrees.

The state is tau, e, e l_avg, then r[1..J] and l[1..D]. Since e and e l_avg have trends of their
own, the edges beyond the cut-off D and their mean degree are known. Only the spread of those
degrees is assumed. It is that of a tail like i^(-3/2) exp(-i / c), as random trees have, in the
limits of small and of large c. Time runs as s, with ds = d tau / e, so that the end is no
singularity.
"""

import math
from typing import Any

import numpy as np

from ...gf2.words import Array
from ..symbolic.codegen import PADDING, right_hand_side
from ..symbolic.trends import Trends

TAU, EDGES, WEIGHT, R1, R2 = range(5)


class System:
    """The right-hand side for one mode of choosing steps, and one cut-off."""

    def __init__(self, trends: Trends, mode: str, edges: float, checks: int, cut_off: int) -> None:
        self._function = right_hand_side(trends, mode, bool(np.isfinite(edges)))
        self._edges, self.first, self.cut_off = edges, R1 + checks, cut_off
        self._k = np.arange(cut_off + 1 + PADDING)
        self._i, self._j = np.arange(1, cut_off + 1), np.arange(1, checks + 1)
        self._left, self._right = np.zeros(len(self._k)), np.zeros(checks + 1 + PADDING)
        self._left_powers = self._i ** np.arange(3.0)[:, None]
        self._right_powers = self._j ** np.arange(1.0, 3)[:, None]
        self._last: tuple[Any, Any] = None, None

    def __call__(self, s: float, state: Array) -> Array:
        left, right, edges, weight, *_ = self.trends(state)
        change = np.empty(len(state))
        change[:R1], change[R1 : self.first], change[self.first :] = (1, edges, weight), right, left
        return state[EDGES] * change

    def trends(self, state: Array) -> Any:
        """What `right_hand_side` gives. Events ask for the state that the solver just had."""
        if state is not self._last[0]:
            try:
                self._last = state, self._evaluate(state)
            except (OverflowError, ZeroDivisionError):  # a wild trial step, which NaN rejects
                self._last = state, [math.nan] * 6
        return self._last[1]

    def tail(self, state: Array, share: float = 1) -> float:
        """The part of l_avg that comes from beyond this share of the cut-off."""
        count = int(share * len(self._i))
        return 1 - self._left_powers[1, :count] @ state[self.first :][:count] / state[WEIGHT]

    def headroom(self, state: Array) -> float:
        """Positive while a variable at the cut-off expects to share one check at most in a merge.

        Past that, the first order in 1 / E has negative rates, and only the moments stay stable.
        """
        return state[WEIGHT] / state[EDGES] - 1 - self.trends(state)[4] * self.cut_off + 1e-9

    def _evaluate(self, state: Array) -> Any:
        left, right, cut_off = state[self.first :], state[R1 : self.first], len(self._i)
        self._left[1 : cut_off + 1], self._right[1 : len(right) + 1] = left, right
        e, weight = state[EDGES : WEIGHT + 1].tolist()
        resolved = (self._left_powers @ left).tolist()
        # On very short codes the mass can dip below zero, and a floor there would be stiff.
        mass, moment = max(abs(e - resolved[0]), 1e-8 * abs(e)), weight - resolved[1]
        mean = max(moment / mass, cut_off)
        variance = (mean - cut_off) ** 2 * (1 + 2 / math.pi * (mean / cut_off - 1))
        squares = resolved[2] + moment * (mean + variance / mean)
        r_avg, r_sq = (self._right_powers @ right / e).tolist()
        vectors = self._left, self._right, self._k, self._i, self._j
        return self._function(*vectors, e, weight / e, squares / e, r_avg, r_sq, self._edges)
