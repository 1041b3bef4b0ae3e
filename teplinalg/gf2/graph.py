"""`Graph`: a binary matrix as the kernels take it, alone or in a stack of one shape."""

from typing import NamedTuple

from .words import Array


class Graph(NamedTuple):
    """The Tanner graph: H in CSR and in CSC form.

    The arrays are unsigned, which spares numba a test for negative indices at every access. In a
    *stack* of graphs with the same degrees, the variables and the checks have a row for each graph.
    """

    row_start: Array
    row_variables: Array
    column_start: Array
    column_checks: Array

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.row_start) - 1, len(self.column_start) - 1

    @property
    def edges(self) -> int:
        return self.row_variables.shape[-1]

    def transposed(self) -> "Graph":
        return Graph(self.column_start, self.column_checks, self.row_start, self.row_variables)


def as_stack(graph: Graph) -> Graph:
    """A stack as it is, or the stack that has just this graph."""
    rows, variables, columns, checks = graph
    return graph if checks.ndim == 2 else Graph(rows, variables[None], columns, checks[None])


def layer(stack: Graph, index: int) -> Graph:
    """One graph of a stack."""
    return Graph(
        stack.row_start, stack.row_variables[index], stack.column_start, stack.column_checks[index]
    )
