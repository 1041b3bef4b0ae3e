"""Progressive edge growth."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._runtime.arguments import Seed, as_integer
from .._runtime.interrupts import checkpoint
from .._runtime.jit import helper, kernel
from ..gf2.matrix import from_positions
from ..gf2.words import Array, as_numbers
from .code import Code

MAX_EDGES = 300_000
"""The construction is quadratic, and takes minutes at this size."""


class _Growth(NamedTuple):
    """Edges are numbered by column. Each row is a linked list of them that ends in -1."""

    column_start: Array
    edge_variables: Array
    edge_checks: Array
    next_in_row: Array
    first_in_row: Array
    check_degrees: Array
    distances: Array
    queue: Array


def peg_code(n: int, m: int, degrees: ArrayLike, rng: Seed = None) -> Code:
    """Build a code without short cycles, by progressive edge growth.

    Parameters
    ----------
    n, m : int
        The numbers of variables and of checks.
    degrees : int or array of shape (n,)
        The degree of all variables, or of each. There can be 300,000 edges.
    rng : int or numpy.random.Generator, optional
        The seed, or the source of random numbers.

    Returns
    -------
    Code
        The code.

    Notes
    -----
    From the lowest degree up, each new edge of a variable goes to the farthest check. Ties go to
    the check with the fewest edges, and then by `rng`. For E edges it takes O(E²). See Hu,
    Eleftheriou and Arnold, "Regular and Irregular Progressive Edge-Growth Tanner Graphs" (2005).

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.peg_code(200, 100, 3, rng=1)
    Code(n=200, m=100, ones=600)
    """
    n, m = as_integer(n, "n", 1, MAX_EDGES), as_integer(m, "m", 1, MAX_EDGES)
    given = as_numbers(degrees, "degrees")
    if given.shape not in ((), (n,)):
        raise ValueError(f"degrees must be one number or {n} numbers, got shape {given.shape}")
    for degree in np.unique(given).tolist():
        as_integer(degree, "a variable's degree", 1, m)
    weights = np.broadcast_to(given, n).astype(np.int64)
    edges = as_integer(weights.sum(), "the number of edges", 1, MAX_EDGES)
    order = np.argsort(weights, kind="stable")
    graph = _Growth(
        np.append(0, weights[order].cumsum()).astype(np.int32),
        np.repeat(np.arange(n, dtype=np.int32), weights[order]),
        *(np.full(length, -1, np.int32) for length in (edges, edges, m)),
        *(np.zeros(m, np.int32) for _ in range(3)),
    )
    _grow(graph, np.random.default_rng(rng).random(edges))
    return Code(from_positions(graph.edge_checks, order[graph.edge_variables], (m, n)))


@helper
def _measure(graph: _Growth, new: int) -> None:
    """Breadth-first distances from the variable of edge `new`. A check out of reach gets m."""
    distances, queue, m = graph.distances, graph.queue, len(graph.distances)
    for check in range(m):
        distances[check] = m
    head = end = 0
    for edge in range(graph.column_start[graph.edge_variables[new]], new):
        distances[graph.edge_checks[edge]] = 0
        queue[end] = graph.edge_checks[edge]
        end += 1
    while head < end < m:
        check = queue[head]
        head += 1
        edge = graph.first_in_row[check]
        while edge >= 0:
            variable = graph.edge_variables[edge]
            stop = min(new, graph.column_start[variable + 1])
            for other in graph.edge_checks[graph.column_start[variable] : stop]:
                if distances[other] == m:
                    distances[other] = distances[check] + 1
                    queue[end] = other
                    end += 1
            edge = graph.next_in_row[edge]


@kernel
def _grow(graph: _Growth, draws: Array) -> None:
    for edge in range(len(draws)):
        checkpoint(edge + len(graph.distances))
        _measure(graph, edge)
        best, ties = -1, 0
        for check in range(len(graph.distances)):
            merit = (np.int64(graph.distances[check]) + 1) * len(draws) - graph.check_degrees[check]
            if merit > best:
                best, ties = merit, 0
            if merit == best:
                graph.queue[ties] = check
                ties += 1
        check = graph.queue[int(draws[edge] * ties)]
        graph.edge_checks[edge] = check
        graph.next_in_row[edge], graph.first_in_row[check] = graph.first_in_row[check], edge
        graph.check_degrees[check] += 1
