"""Density evolution on a protograph, which keeps one erasure probability for each edge.

x is that of the message from the edge's variable, and y that of the message from its check.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..._runtime.caller import warn_caller
from ..._runtime.interrupts import checkpoint
from ..._runtime.jit import inline, kernel
from ...codes.code import Code
from ...codes.protographs.protograph import Protograph
from ...gf2.words import Array

_WORK = 2 * 10**8
"""The most updates of an edge at one erasure probability."""


class Remainder(NamedTuple):
    """What BP leaves of a long code, as fractions of all its variables."""

    variables: float
    checks: float
    pairs: float
    """The checks of degree two."""


class _Edges(NamedTuple):
    """The edges are numbered check by check, and `by_variable` lists them variable by variable."""

    check_start: Array
    variable_start: Array
    by_variable: Array


class ProtographEvolution:
    """BP on ever larger lifts of a protograph."""

    resolution = 1e-7
    _promised = 1e-4
    """A threshold that is less certain than this comes with a warning."""
    _nothing = 1e-18
    """BP has succeeded once fewer variables than this are left."""

    def __init__(self, protograph: Protograph) -> None:
        shares = protograph.punctured_shares, protograph.sent_shares
        self._prepare(sparse.csr_array(protograph.base), *shares)

    def _prepare(self, base: sparse.csr_array, punctured: Array, sent: Array) -> None:
        self._punctured, self._sent = punctured, sent
        self.design_rate = float((punctured.sum() + sent.sum() - base.shape[0]) / sent.sum())
        variables = np.repeat(base.indices, base.data)
        starts = (np.append(0, base.sum(axis).cumsum()) for axis in (1, 0))
        self._edges = _Edges(next(starts), next(starts), np.argsort(variables, kind="stable"))
        self._x = np.empty(len(variables))

    @cached_property
    def threshold(self) -> float:
        """Bisection. BP slows down near the threshold, so a long chain may miss the resolution."""
        if self.has_a_floor():
            return 0.0
        low, high, start = 0.0, 1.0, np.ones_like(self._x)

        def probe(epsilon: float) -> bool:
            nonlocal low, high, start
            left = self._settle(epsilon, y := start.copy())
            if left == 0:
                low = epsilon
            elif left > 0:  # at a lower probability BP gets at least this far
                high, start = epsilon, y
            return left >= 0

        probe(1.0)
        while high - low > self.resolution and probe((low + high) / 2):
            pass
        middle = (low + high) / 2
        for distance in 4e-5, 4e-4, 4e-3:  # where the middle is too slow, close in from both sides
            for epsilon in middle + distance, middle - distance:
                if low < epsilon < high:
                    probe(epsilon)
        if high - low > self._promised:
            message = f"BP is so slow here that the threshold is only known to lie from {low:.5f}"
            warn_caller(f"{message} to {high:.5f}")
        return (low + high) / 2 if low else 0.0

    def remainder(self, epsilon: float) -> Remainder:
        left = abs(self._settle(epsilon, np.ones_like(self._x)))
        # The chances that a check has 0, 1 and 2 erased edges, taking in one edge after another.
        start, degrees = self._edges.check_start[:-1], np.diff(self._edges.check_start)
        counts = np.zeros((3, len(degrees)))
        counts[0] = 1
        for index in range(degrees.max() if left else 0):
            x = self._x[start[degrees > index] + index]
            some = counts[:, degrees > index]
            counts[:, degrees > index] = some * (1 - x) + np.vstack([0 * x, some[:2]]) * x
        totals = left, (1 - counts[0] - counts[1]).sum(), counts[2].sum()
        return Remainder(*(float(total) / len(self._sent) for total in totals))

    def _settle(self, epsilon: float, y: Array) -> float:
        channel, rounds = self._punctured + epsilon * self._sent, max(_WORK // max(len(y), 1), 100)
        return _settle(self._edges, channel, self._x, y, rounds, self._nothing)

    def has_a_floor(self) -> bool:
        """Whether variables of degree one keep some variable erased on even the best channel.

        Such a floor can be too low to tell from zero. So this follows, upwards from y = 0, only
        whether each message is above zero.
        """
        channel, y = 1.0 * (self._punctured + self._sent > 0), np.zeros_like(self._x)
        while True:
            before = y.sum()
            if _settle(self._edges, channel, self._x, y, 1, self._nothing):
                return True
            if y.sum() == before:
                return False


class GraphEvolution(ProtographEvolution):
    """BP on ever larger lifts of a code's own graph, which keep whatever structure it has."""

    resolution, _promised, _nothing = 2e-4, 2e-3, 1e-3

    def __init__(self, code: Code) -> None:
        punctured, sent = np.zeros(code.n), np.ones(code.n)
        punctured[code.punctured] = 1
        sent[code.punctured] = sent[code.shortened] = 0
        self._prepare(code.H.astype(np.int64), punctured, sent)

    def decodes(self, epsilon: float) -> bool:
        return not self.has_a_floor() and self._settle(epsilon, np.ones_like(self._x)) == 0


@inline
def _update_variables(edges: _Edges, channel: Array, x: Array, y: Array) -> float:
    """Each x is the channel times the y of the other edges. Returns the variables left erased."""
    left = 0.0
    for variable in range(len(channel)):
        first, end = edges.variable_start[variable], edges.variable_start[variable + 1]
        before, after = channel[variable], 1.0
        for index in range(first, end):
            x[edges.by_variable[index]] = before
            before *= y[edges.by_variable[index]]
        for index in range(end - 1, first - 1, -1):
            x[edges.by_variable[index]] *= after
            after *= y[edges.by_variable[index]]
        left += before
    return left


@inline
def _update_checks(edges: _Edges, x: Array, y: Array) -> None:
    """Each y is the chance that any other x is erased, in a form that keeps small values exact."""
    for check in range(len(edges.check_start) - 1):
        first, end = edges.check_start[check], edges.check_start[check + 1]
        before = after = 0.0
        for edge in range(first, end):
            y[edge] = before
            before += x[edge] * (1 - before)
        for edge in range(end - 1, first - 1, -1):
            y[edge] += after * (1 - y[edge])
            after += x[edge] * (1 - after)


@kernel
def _settle(
    edges: _Edges, channel: Array, x: Array, y: Array, iterations: int, nothing: float
) -> float:
    """The variables left erased once nothing changes, or minus their number if time runs out."""
    left = np.inf
    for _ in range(iterations):
        before, left = left, _update_variables(edges, channel, x, y)
        _update_checks(edges, x, y)
        if left < nothing:
            return 0.0
        if left > before * (1 - 1e-12):
            return left
        checkpoint(len(x))
    return -left
