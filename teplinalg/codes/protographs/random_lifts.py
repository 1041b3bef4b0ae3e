"""Random lifts: each edge of the protograph becomes a random permutation of its copies."""

import numpy as np

from ...gf2.graph import Graph
from ...gf2.words import Array
from ..sampling import NoGraph, Sampler


class LiftSampler(Sampler):
    """The configuration model, in which only the copies of one edge trade their sockets."""

    def __init__(self, base: Array, size: int, avoid_4_cycles: bool) -> None:
        if avoid_4_cycles and forces_4_cycles(base, size):
            raise NoGraph(f"every lift of size {size} has 4-cycles")
        variables, checks = base.sum(axis=0), base.sum(axis=1)
        self.arrange(variables.repeat(size), checks.repeat(size), avoid_4_cycles)
        columns, rows = np.nonzero(base.T)
        counts = base[rows, columns]
        rows, columns = rows.repeat(counts), columns.repeat(counts)
        self._edges = _copies(columns, variables, size)
        by_row = np.argsort(rows, kind="stable")
        self._sockets = _copies(rows[by_row], checks, size)[np.argsort(by_row)]
        self.choices = size
        self.first_partners, self.partner_steps = np.empty((2, self._edges.size), np.int64)
        self.first_partners[self._edges] = self._edges[:, :1]
        self.partner_steps[self._edges] = variables[columns, None]

    def shuffled(self, rng: np.random.Generator) -> Array:
        sockets = np.empty(self._edges.size, np.int64)
        sockets[self._edges] = rng.permuted(self._sockets, axis=1)
        return sockets

    def draw_stack(self, count: int, rng: np.random.Generator) -> Graph:
        graphs = [self.draw(rng) for _ in range(count)]
        return graphs[0]._replace(
            row_variables=np.stack([graph.row_variables for graph in graphs]),
            column_checks=np.stack([graph.column_checks for graph in graphs]),
        )


def forces_4_cycles(base: Array, size: int) -> bool:
    """Whether a node has more neighbours two steps away than there are copies to be those."""
    for side in base.astype(np.float64), base.T.astype(np.float64):
        if len(side) <= 2000:
            paths = side @ side.T - np.diag(side.sum(axis=1))
            if (paths > size - np.eye(len(side))).any():
                return True
    return False


def _copies(owners: Array, degrees: Array, size: int) -> Array:
    """Where the copies of each edge stand, if edges are numbered by their ascending `owners`."""
    starts = np.append(0, degrees.cumsum())[owners]
    first = starts * size + np.arange(len(owners)) - starts
    return first[:, None] + degrees[owners, None] * np.arange(size)
