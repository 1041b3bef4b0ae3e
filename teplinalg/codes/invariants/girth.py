"""The shortest cycle of a Tanner graph."""

from __future__ import annotations

import math

import numpy as np

from ..._runtime.interrupts import checkpoint
from ..._runtime.jit import helper, kernel
from ...gf2.matrix import MatrixLike, graph_of, shortened_columns
from ...gf2.words import Array


def girth(code: MatrixLike) -> int | float:
    """Return the length of the shortest cycle in the graph of a code.

    The graph has a node for each check and each bit, and an edge for each one of the matrix. The
    girth is even, and 4 if two checks share two bits. It belongs to the matrix: other checks for
    the same words can have another.

    Parameters
    ----------
    code : Code or matrix
        Its shortened bits are left out, since a decoder knows them. Punctured bits count.

    Returns
    -------
    int or float
        The number of edges in that cycle, or ``math.inf`` if there is no cycle.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.girth(tl.tanner_code()), tl.girth(tl.hamming_code(3)), tl.girth(tl.repetition_code(5))
    (8, 4, inf)
    """
    graph = graph_of(code)
    m, n = graph.shape
    # Node j is bit j, and node n + i is check i.
    start = np.append(graph.column_start, graph.edges + graph.row_start[1:].astype(np.int64))
    neighbours = np.append(graph.column_checks + np.uint32(n), graph.row_variables)
    memory = np.diff(start), np.full(n + m, -1, np.int32), np.empty(n + m, np.int32)
    length = _shortest_cycle(start, neighbours, shortened_columns(code).copy(), n, *memory)
    return length if length <= n + m else math.inf


@helper
def _remove(start: Array, neighbours: Array, node: int, degrees: Array, stack: Array) -> None:
    """Take a node out of the graph, and with it all that is then left on no cycle."""
    stack[0], end, degrees[node] = node, np.int64(degrees[node] > 0), 0
    while end:
        end -= 1
        for other in neighbours[start[stack[end]] : start[stack[end] + 1]]:
            degrees[other] -= 1
            if degrees[other] == 1:
                stack[end], degrees[other] = other, 0
                end += 1


@helper
def _cycle_from(
    start: Array,
    neighbours: Array,
    root: int,
    best: int,
    degrees: Array,
    depths: Array,
    queue: Array,
) -> int:
    """Search breadth first until two paths meet, or a cycle would be no shorter than `best`."""
    queue[0], depths[root], head, end = root, 0, 0, 1
    while head < end and 2 * depths[queue[head]] + 2 < best:
        depth = depths[queue[head]] + 1
        for other in neighbours[start[queue[head]] : start[queue[head] + 1]]:
            if depths[other] == depth:
                best = 2 * depth
            elif depths[other] < 0 and degrees[other] > 0:
                queue[end], depths[other] = other, depth
                end += 1
        head += 1
    for node in queue[:end]:
        depths[node] = -1
    checkpoint(end)
    return best


@kernel
def _shortest_cycle(
    start: Array,
    neighbours: Array,
    known: Array,
    n: int,
    degrees: Array,
    depths: Array,
    queue: Array,
) -> int:
    """Each check is removed once its cycles are known, so a long ring takes linear time."""
    for node in known:
        _remove(start, neighbours, node, degrees, queue)
    for node in range(len(degrees)):
        if degrees[node] == 1:
            _remove(start, neighbours, node, degrees, queue)
    best = len(degrees) + 1
    for check in range(n, len(degrees)):
        if degrees[check] > 0:
            best = _cycle_from(start, neighbours, check, best, degrees, depths, queue)
            _remove(start, neighbours, check, degrees, queue)
    return best
