"""The search for small stopping sets and codewords, by branch and bound.

A set grows from one variable. A check is open if it meets the set once, or for a codeword an odd
number of times, and then one of its other variables has to join. See Rosnes and Ytrehus, "An
Efficient Algorithm to Find All Small-Size Stopping Sets of Low-Density Parity-Check Matrices"
(2009).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._runtime.interrupts import checkpoint
from ..._runtime.jit import helper, inline, int64, kernel
from ...gf2.graph import Graph
from ...gf2.words import Array

_FREE, _NEVER = -1, -2
_NOWHERE, _ANYWHERE = -1, -2
_LEVEL, _OPEN, _SIZE, _STEPS, _NEXT_SIZE, _ORBIT = range(6)
_UNIT = 720_720
"""One variable, in the bound. It divides by every number of checks up to 16."""

UNBOUNDED = 2**40
PAUSE = 2**17
"""The most steps between two returns to Python."""


class _State(NamedTuple):
    costs: Array
    """What each variable adds to the size."""
    blocked: Array
    """The level at which a variable was tried, or _FREE, or _NEVER."""
    covers: Array
    """How many open checks each variable is in."""
    counts: Array
    open_checks: Array
    places: Array
    """How often each check meets the set, the list of open checks, and where each is in it."""
    members: Array
    branches: Array
    cursors: Array
    """For each level: its variable, the check that gives the next one, and how far that is read."""
    totals: Array


class Search:
    """Sets of one graph. `costs` is 0 for a variable that does not count towards the size."""

    def __init__(self, graph: Graph, costs: Array, even: bool) -> None:
        m, n = len(graph.row_start) - 1, len(costs)
        arrays = (np.zeros(length + 1, np.int32) for length in (n, n, m, m, m, n, n, n))
        self._state = _State(costs.astype(np.int32), *arrays, np.zeros(6, np.int64))  # type: ignore[call-arg]
        self._graph, self._even = graph, even

    @property
    def steps(self) -> int:
        return int(self._state.totals[_STEPS])

    @property
    def next_size(self) -> int:
        """The least size at which the last search could have found more, or UNBOUNDED."""
        return int(self._state.totals[_NEXT_SIZE])

    def sets(self, orbits: Array, excluded: Array, size: int) -> Iterator[Array | None]:
        """Closed sets that hold the first variable of an orbit, and none of an earlier orbit.

        They include all minimal ones. None comes now and then, so that the caller can give up.
        """
        state, totals = self._state, self._state.totals
        state.blocked[:], state.covers[:], state.counts[:] = _FREE, 0, 0
        state.blocked[excluded], totals[_NEXT_SIZE] = _NEVER, UNBOUNDED
        totals[_LEVEL] = totals[_ORBIT] = -1
        orbits = np.array(orbits, np.int64, order="C")
        while totals[_ORBIT] < len(orbits):
            is_closed = _advance(self._graph, state, orbits, size, self._even)
            yield state.members[: totals[_LEVEL] + 1] if is_closed else None

    def extend(self) -> None:
        """Also look for larger sets that contain the one just found."""
        level = self._state.totals[_LEVEL]
        self._state.branches[level], self._state.cursors[level] = _ANYWHERE, 0


@inline
def _count(graph: Graph, state: _State, variable: int, step: int, even: bool) -> None:
    """Add a variable to the set, or take it out."""
    totals = state.totals
    totals[_SIZE] += step * state.costs[variable]
    for entry in range(graph.column_start[variable], graph.column_start[variable + 1]):
        check = graph.column_checks[entry]
        before = state.counts[check]
        state.counts[check] = after = before + step
        change = (after & 1) - (before & 1) if even else int64(after == 1) - int64(before == 1)
        if change == 0:
            continue
        if change > 0:
            state.open_checks[np.uint64(totals[_OPEN])], state.places[check] = check, totals[_OPEN]
        else:
            last = np.uint32(state.open_checks[np.uint64(totals[_OPEN] - 1)])
            state.open_checks[np.uint32(state.places[check])] = last
            state.places[last] = state.places[check]
        totals[_OPEN] += change
        edge, stop = np.uint64(graph.row_start[check]), graph.row_start[check + 1]
        while edge != stop:
            state.covers[graph.row_variables[edge]] += change
            edge += np.uint64(1)


@inline
def _branch(graph: Graph, state: _State, size: int) -> int:
    """The open check with the fewest choices, or _NOWHERE if the set cannot close within `size`.

    A variable that is in c open checks pays 1 / c for each, so the best price of each check bounds
    the variables still to come. A check with one choice forces it, and one with none ends the set.
    """
    bound, best, fewest = state.totals[_SIZE] * _UNIT, _NOWHERE, UNBOUNDED
    for index in range(state.totals[_OPEN]):
        check = np.uint32(state.open_checks[index])
        choices, most, cost = 0, 0, 1
        edge, stop = np.uint64(graph.row_start[check]), graph.row_start[check + 1]
        while edge != stop:
            variable = graph.row_variables[edge]
            is_free = int64(state.blocked[variable] == _FREE)
            choices, most = choices + is_free, max(most, state.covers[variable] & -is_free)
            cost &= state.costs[variable] | (is_free - 1)
            edge += np.uint64(1)
        if choices == 0:
            return _NOWHERE
        bound += cost * int64(np.uint32(_UNIT) // np.uint32(most))
        if bound > size * _UNIT:
            state.totals[_NEXT_SIZE] = min(state.totals[_NEXT_SIZE], -(-bound // _UNIT))
            return _NOWHERE
        if 4 * choices + most < fewest:
            best, fewest = int64(check), 4 * choices + most
    return best


@helper
def _next_neighbour(graph: Graph, state: _State, level: int) -> int:
    """The next free variable that shares a check with the set. At the end, all are freed again."""
    checkpoint(len(graph.column_checks))
    for variable in range(state.cursors[level], len(state.costs)):
        for entry in range(graph.column_start[variable], graph.column_start[variable + 1]):
            if state.counts[graph.column_checks[entry]] and state.blocked[variable] == _FREE:
                state.cursors[level] = variable + 1
                return variable
    for variable in range(len(state.costs)):
        if state.blocked[variable] == level + 1:
            state.blocked[variable] = _FREE
    state.totals[_STEPS] += len(state.costs) // 16
    return _FREE


@inline
def _next_choice(graph: Graph, state: _State, level: int) -> int:
    """Likewise for the variables of the check on which a level branches."""
    check = np.uint32(state.branches[level])
    for edge in range(state.cursors[level], graph.row_start[check + 1]):
        if state.blocked[graph.row_variables[np.uint64(edge)]] == _FREE:
            state.cursors[level] = edge + 1
            return int64(graph.row_variables[np.uint64(edge)])
    for edge in range(graph.row_start[check], graph.row_start[check + 1]):
        if state.blocked[graph.row_variables[edge]] == level + 1:
            state.blocked[graph.row_variables[edge]] = _FREE
    return _FREE


@kernel
def _advance(graph: Graph, state: _State, orbits: Array, size: int, even: bool) -> bool:
    """Go on with the search, orbit by orbit. Returns True at a set without open checks."""
    totals, variable = state.totals, int64(_FREE)
    level, pause = totals[_LEVEL], totals[_STEPS] + PAUSE
    mean_row = len(graph.row_variables) // len(graph.row_start) + 1
    while True:
        if level < 0:
            if totals[_ORBIT] >= 0:
                for member in orbits[totals[_ORBIT]]:
                    state.blocked[member] = _NEVER
            totals[_ORBIT] += 1
            if totals[_ORBIT] == len(orbits):
                return False
            level = totals[_OPEN] = totals[_SIZE] = 0
            variable = orbits[totals[_ORBIT], 0]
        if variable != _FREE:
            state.members[level], state.blocked[variable] = variable, level
            state.branches[level], totals[_LEVEL] = _NOWHERE, level
            totals[_STEPS] += 1
            _count(graph, state, variable, 1, even)
            checkpoint(mean_row * (totals[_OPEN] + 1))
            if totals[_SIZE] > size:
                totals[_NEXT_SIZE] = size + 1
            elif totals[_OPEN] == 0:
                return True
            else:
                state.branches[level] = check = _branch(graph, state, size)
                state.cursors[level] = graph.row_start[check]
            if totals[_STEPS] >= pause:
                return False
        if state.branches[level] >= 0:
            variable = _next_choice(graph, state, level)
        elif state.branches[level] == _ANYWHERE:
            variable = _next_neighbour(graph, state, level)
        else:
            variable = _FREE
        if variable == _FREE:
            _count(graph, state, int64(state.members[level]), -1, even)
        level += 1 if variable != _FREE else -1
