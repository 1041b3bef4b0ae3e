"""Random Tanner graphs with given degrees: the configuration model, repaired by swaps."""

from typing import NamedTuple

import numpy as np

from .._runtime.jit import helper, inline, int64, kernel
from ..gf2.graph import Graph
from ..gf2.words import Array


class _Sockets(NamedTuple):
    """Edges are numbered by column. Each is plugged into a socket, numbered by row."""

    column_start: Array
    row_start: Array
    edge_variables: Array
    edge_checks: Array
    edge_sockets: Array
    socket_variables: Array
    marks: Array
    first_partners: Array
    partner_steps: Array
    """An edge swaps with its first partner, or one some steps further. If empty, with any edge."""


class NoGraph(ValueError):
    """No graph without the flaws that were to be avoided was found."""


class Sampler:
    """Draws graphs with these falling column and row weights, which must have one sum."""

    def __init__(self, variables: Array, checks: Array, avoid_4_cycles: bool) -> None:
        _require_possible(variables, checks, avoid_4_cycles)
        self.arrange(variables, checks, avoid_4_cycles)
        self.choices = len(self._edge_variables)
        self.first_partners = self.partner_steps = np.empty(0, np.int64)

    def arrange(self, variables: Array, checks: Array, avoid_4_cycles: bool) -> None:
        self.n, self.m = len(variables), len(checks)
        self._avoid_4_cycles = bool(avoid_4_cycles)
        self._starts = [
            np.append(0, side.cumsum()).astype(np.uint32) for side in (variables, checks)
        ]
        self._edge_variables = np.repeat(np.arange(self.n, dtype=np.uint32), variables)
        self._socket_checks = np.repeat(np.arange(self.m, dtype=np.uint32), checks)

    def shuffled(self, rng: np.random.Generator) -> Array:
        return rng.permutation(len(self._edge_variables))

    def draw(self, rng: np.random.Generator) -> Graph:
        edges, sockets = len(self._edge_variables), self.shuffled(rng)
        graph = self._plugged(self._socket_checks[sockets], sockets)
        graph.socket_variables[sockets] = graph.edge_variables
        draws = 256 + edges // 16
        while not _repair(graph, rng.integers(0, self.choices, draws), self._avoid_4_cycles):
            draws *= 4
            if draws > 2**22 + 16 * edges:
                flaws = "4-cycles" if self._avoid_4_cycles else "double edges"
                raise NoGraph(f"found no graph without {flaws} at n = {self.n}; choose a larger n")
        drawn = Graph(
            graph.row_start, graph.socket_variables, graph.column_start, graph.edge_checks
        )
        _sort_rows(drawn, drawn.row_start.copy())
        _sort_rows(drawn.transposed(), drawn.column_start.copy())
        return drawn

    def draw_stack(self, count: int, rng: np.random.Generator) -> Graph:
        """Many graphs in one kernel call. The variables and the checks have a row for each."""
        edges = len(self._edge_variables)
        rows, columns = (np.empty((count, edges), np.uint32) for _ in range(2))
        stack = Graph(self._starts[1], rows, self._starts[0], columns)
        shuffles = rng.random((count, edges))
        draws = rng.integers(0, edges, (count, 256 + edges // 16))
        work = self._plugged(np.empty(edges, np.uint32), np.empty(edges, np.int64))
        ends, mended = np.empty(max(self.n, self.m), np.uint32), np.empty(count, np.bool_)
        _fill(stack, work, self._socket_checks, shuffles, draws, ends, mended, self._avoid_4_cycles)
        for index in np.flatnonzero(~mended):
            _, rows[index], _, columns[index] = self.draw(rng)
        return stack

    def _plugged(self, edge_checks: Array, edge_sockets: Array) -> _Sockets:
        return _Sockets(
            column_start=self._starts[0],
            row_start=self._starts[1],
            edge_variables=self._edge_variables,
            edge_checks=edge_checks,
            edge_sockets=edge_sockets,
            socket_variables=np.empty(len(edge_sockets), np.uint32),
            marks=np.zeros(self.m, np.bool_),
            first_partners=self.first_partners,
            partner_steps=self.partner_steps,
        )


def _require_possible(variables: Array, checks: Array, avoid_4_cycles: bool) -> None:
    n, m = len(variables), len(checks)
    # Gale and Ryser: the k heaviest checks can take at most k edges from each variable.
    heavier = n - np.bincount(variables, minlength=m).cumsum()[:m]
    if (checks.cumsum() > heavier.cumsum()).any():
        raise ValueError(
            f"no graph without double edges has these degrees with {n} variables and {m} checks; "
            "choose a larger n"
        )
    # Without 4-cycles no two nodes of one side meet the same pair on the other.
    crowded = variables @ (variables - 1) > m * (m - 1) or checks @ (checks - 1) > n * (n - 1)
    if avoid_4_cycles and crowded:
        raise ValueError(
            f"every graph with these degrees has 4-cycles at n = {n}; choose a larger n"
        )


@inline
def _flawed(graph: _Sockets, edge: int, avoid_4_cycles: bool) -> bool:
    variable, check = graph.edge_variables[edge], graph.edge_checks[edge]
    start, stop = int64(graph.column_start[variable]), int64(graph.column_start[variable + 1])
    for other in range(start, stop):
        if other != edge and graph.edge_checks[other] == check:
            return True
    found = False
    if avoid_4_cycles:
        for other in range(start, stop):
            graph.marks[graph.edge_checks[other]] = other != edge
        for socket in range(graph.row_start[check], graph.row_start[check + 1]):
            neighbour = graph.socket_variables[socket]
            if neighbour != variable:
                for other in range(
                    graph.column_start[neighbour], graph.column_start[neighbour + 1]
                ):
                    found |= graph.marks[graph.edge_checks[other]]
        for other in range(start, stop):
            graph.marks[graph.edge_checks[other]] = False
    return found


@helper
def _swap(graph: _Sockets, one: int, other: int) -> None:
    checks, sockets = graph.edge_checks, graph.edge_sockets
    checks[one], checks[other] = checks[other], checks[one]
    sockets[one], sockets[other] = sockets[other], sockets[one]
    graph.socket_variables[sockets[one]] = graph.edge_variables[one]
    graph.socket_variables[sockets[other]] = graph.edge_variables[other]


@kernel
def _repair(graph: _Sockets, draws: Array, avoid_4_cycles: bool) -> bool:
    """Swap each flawed edge with the next of `draws` that mends it. False if they run out."""
    used = 0
    for first in range(len(graph.edge_checks)):
        edge = first
        while _flawed(graph, edge, avoid_4_cycles):
            if used == len(draws):
                return False
            other = draws[used]
            used += 1
            if len(graph.first_partners):
                other = graph.first_partners[edge] + other * graph.partner_steps[edge]
            _swap(graph, edge, other)
            if _flawed(graph, edge, avoid_4_cycles):
                _swap(graph, edge, other)
            else:
                edge = other  # any new flaw lies on this edge
    return True


@kernel
def _sort_rows(graph: Graph, ends: Array) -> None:
    """Write the rows anew from the columns, which sorts them. `ends` has room for each row."""
    for check in range(len(graph.row_start) - 1):
        ends[check] = graph.row_start[check]
    for variable in range(len(graph.column_start) - 1):
        for edge in range(graph.column_start[variable], graph.column_start[variable + 1]):
            check = graph.column_checks[edge]
            graph.row_variables[ends[check]] = variable
            ends[check] += 1


@kernel
def _fill(
    stack: Graph,
    work: _Sockets,
    socket_checks: Array,
    shuffles: Array,
    draws: Array,
    ends: Array,
    mended: Array,
    avoid_4_cycles: bool,
) -> None:
    sockets = work.edge_sockets
    for index, shuffle in enumerate(shuffles):
        for edge in range(len(sockets)):
            other = np.uint64(int64(shuffle[edge] * (edge + 1)))
            sockets[edge] = sockets[other]
            sockets[other] = edge
        for edge in range(len(sockets)):
            work.edge_checks[edge] = socket_checks[np.uint64(sockets[edge])]
            work.socket_variables[np.uint64(sockets[edge])] = work.edge_variables[edge]
        mended[index] = _repair(work, draws[index], avoid_4_cycles)
        rows, columns = stack.row_variables[index], stack.column_checks[index]
        _sort_rows(Graph(stack.row_start, rows, stack.column_start, work.edge_checks), ends)
        _sort_rows(Graph(stack.column_start, columns, stack.row_start, rows), ends)
