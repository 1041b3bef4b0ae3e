"""Sparse elimination: order a system so that most unknowns follow by substitution.

When no equation has a single unknown, all but one unknown of a shortest equation are set aside as
inactive. See Richardson and Urbanke, "Efficient Encoding of Low-Density Parity-Check Codes" (2001).
"""

from typing import NamedTuple

import numpy as np

from .._runtime.jit import carve, inline, int64, kernel
from .graph import Graph
from .tally import longest_row
from .words import Array


class Triangulation(NamedTuple):
    """The arrays of `triangulate`. All but `unknown` are int32."""

    degrees: Array
    """Input: the unknowns in each row, or 0 to leave the row out. Ends at -1 for a pivot row."""
    unknown: Array
    """Input: a flag for each column. Ends cleared, but for columns in no row."""
    rows: Array
    columns: Array
    """Output: `rows[i]` gives `columns[i]` from the inactive columns and the earlier pivots."""
    inactive: Array
    stacks: Array
    """A stack of rows for each degree, end to end: an entry for each row and for each one."""
    bottoms: Array
    tops: Array
    """Where each stack begins and ends: two entries more than the highest degree."""


class Triangle(NamedTuple):
    """`checks[i]` gives `variables[i]` from the inactive variables and those before it."""

    checks: Array
    variables: Array
    inactive: Array
    spare: Array
    """The other checks that hold an unknown. All four arrays are int32."""

    def transposed(self) -> "Triangle":
        """The same pivots and the same core, in the transposed graph."""
        checks, variables = self.variables[::-1].copy(), self.checks[::-1].copy()
        return Triangle(checks, variables, self.spare, self.inactive)


def memory(graph: Graph) -> Triangulation:
    m, n = graph.shape
    lengths = [min(m, n)] * 2 + [n + 1, m + graph.edges] + [longest_row(graph.row_start) + 2] * 2
    return Triangulation(
        *carve((m, np.int32), (n, np.int8), *((size, np.int32) for size in lengths))
    )


@inline
def _push(space: Triangulation, row: int) -> None:
    degree = np.uint32(space.degrees[row])
    space.stacks[np.uint32(space.tops[degree])] = row
    space.tops[degree] += 1


@kernel
def triangulate(graph: Graph, space: Triangulation) -> tuple[int, int]:
    """Fill in the outputs of `space` in linear time. Returns the numbers of pivots and inactive."""
    degrees, unknown, rows, columns, inactive, stacks, bottoms, tops = space
    # A row is pushed once at each degree that it passes, and stale entries are skipped later.
    for degree in range(len(tops)):
        tops[degree] = 0
    for index in range(len(degrees)):
        tops[degrees[index]] += 1
    passing, used = len(degrees), 0
    for degree in range(len(tops)):
        room = passing
        passing -= tops[degree]
        bottoms[degree] = tops[degree] = used
        used += room
    for index in range(len(degrees)):
        _push(space, index)

    pivots = gap = 0
    degree = 1
    while degree < len(tops):
        if tops[degree] == bottoms[degree]:
            degree += 1
            continue
        tops[degree] -= 1
        row = np.uint32(stacks[np.uint32(tops[degree])])
        if degrees[row] != degree:
            continue
        # The unknowns are listed without a branch. The last becomes the pivot.
        edge, end = np.uint64(graph.row_start[row]), gap
        stop = graph.row_start[row + 1]
        while edge != stop:
            inactive[np.uint64(end)] = graph.row_variables[edge]
            end += int64(unknown[graph.row_variables[edge]])
            edge += np.uint64(1)
        degrees[row] = -1
        for position in range(gap, end):
            column = np.uint32(inactive[np.uint64(position)])
            unknown[column] = 0
            edge, stop = np.uint64(graph.column_start[column]), graph.column_start[column + 1]
            while edge != stop:
                other = graph.column_checks[edge]
                edge += np.uint64(1)
                if degrees[other] > 0:
                    degrees[other] -= 1
                    _push(space, other)
        gap = end - 1
        rows[pivots], columns[pivots] = row, inactive[gap]
        pivots += 1
        degree = 1
    return pivots, gap


def triangle_of(graph: Graph, degrees: Array, unknown: Array | bool) -> Triangle:
    """Triangulate the rows with these numbers of unknowns. A row with the degree 0 is left out."""
    space = memory(graph)
    space.degrees[:], space.unknown[:] = degrees, unknown
    count, gap = triangulate(graph, space)
    spare = np.flatnonzero((space.degrees == 0) & (degrees > 0)).astype(np.int32)
    return Triangle(space.rows[:count], space.columns[:count], space.inactive[:gap], spare)


def spanning_triangle(graph: Graph, first_column: int = 0) -> Triangle:
    """A triangle with few spare checks, whose pivots lie from `first_column` on.

    It comes from the transposed graph, where the checks are the unknowns. No variable is inactive.
    """
    weights = np.diff(graph.column_start)
    weights[:first_column] = 0
    triangle = triangle_of(graph.transposed(), weights, True).transposed()
    is_spare = np.diff(graph.row_start) > 0
    is_spare[triangle.checks] = False
    spare = np.flatnonzero(is_spare).astype(np.int32)
    return triangle._replace(inactive=spare[:0], spare=spare)
