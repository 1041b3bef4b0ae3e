"""Merged columns as classes of variables, and the search for a class in a row.

A row of the residual holds a class when an odd number of its edges lead there. Two such edges are
cut as soon as they meet, so each class has at most one live edge in a row of degree three or more.
A short row is scanned for it. A long row is a hash table, so that dense rows cost no more.
"""

from typing import NamedTuple

import numpy as np

from ..._runtime.jit import helper, inline, int64
from ...gf2.graph import Graph
from ...gf2.tally import longest_row
from ...gf2.words import Array

NONE = -1
LONG_ROW = 24


class Classes(NamedTuple):
    """The working memory of merging."""

    labels: Array
    """2 root + offset for an erased variable that equals its root plus that offset, or NONE."""
    rings: Array
    """The next variable of the same class at 2 v, and the size of root v's class at 2 v + 1."""
    cut: Array
    """A flag for each edge, in CSR order."""
    column_checks: Array
    """The graph's own, except that a cut edge leads to the spare tally."""
    rows: Array
    """The rows that a sweep has to visit."""
    buckets: Array
    chains: Array
    """The hash tables of the long rows, each at the places of its row's edges."""


def layout(graph: Graph) -> list[tuple[int, type]]:
    """The lengths and types of `Classes`, for `carve`."""
    n, edges = graph.shape[1], graph.edges
    hashed = (edges if longest_row(graph.row_start) > LONG_ROW else 0, np.int32)
    by_variable = (n, np.int32), (2 * n, np.uint32)
    by_edge = (edges, np.uint8), (edges, np.uint32)
    return [*by_variable, *by_edge, (len(graph.row_start), np.uint32), hashed, hashed]


@helper
def reset(graph: Graph, word: Array, classes: Classes) -> None:
    """Put each erased variable into a class of its own."""
    for variable in range(len(word)):
        classes.labels[variable] = (2 * variable) | (word[variable] >= 0) * NONE
    for variable in range(len(word)):
        classes.rings[2 * variable] = variable
        classes.rings[2 * variable + 1] = 1
    for edge in range(len(classes.cut)):
        classes.cut[edge] = 0
    for edge in range(len(classes.cut)):
        classes.column_checks[edge] = graph.column_checks[edge]


@inline
def _bucket(start: int, stop: int, root: int) -> int:
    scrambled = (int64(root) * 0x9E3779B1) & 0xFFFFFFFF
    return int64(start) + ((scrambled * int64(stop - start)) >> 32)


@inline
def insert(classes: Classes, start: int, stop: int, root: int, edge: int) -> None:
    """Enter `edge` under `root` in the row `start:stop`."""
    if stop - start > LONG_ROW:
        bucket = _bucket(start, stop, root)
        classes.chains[edge] = classes.buckets[bucket]
        classes.buckets[bucket] = edge


@helper
def extract(
    row_variables: Array, classes: Classes, start: int, stop: int, before: int, root: int
) -> int:
    """The live edge of class `root` in the row `start:stop`, or NONE. It leaves the hash table.

    Only the edges below `before` have been entered yet.
    """
    if stop - start <= LONG_ROW:
        for edge in range(start, before):
            if classes.labels[row_variables[edge]] >> 1 == root and not classes.cut[edge]:
                return edge
        return NONE
    bucket = _bucket(start, stop, root)
    previous, edge = NONE, classes.buckets[bucket]
    while edge != NONE and classes.labels[row_variables[edge]] >> 1 != root:
        previous, edge = edge, classes.chains[edge]
    if edge != NONE and previous == NONE:
        classes.buckets[bucket] = classes.chains[edge]
    elif edge != NONE:
        classes.chains[previous] = classes.chains[edge]
    return edge


@inline
def cut_edge(graph: Graph, classes: Classes, check: int, edge: int) -> None:
    """Take an edge out of its row and of its column."""
    classes.cut[edge] = 1
    variable = graph.row_variables[edge]
    low, high = int64(graph.column_start[variable]), int64(graph.column_start[variable + 1])
    while high - low > 1:
        middle = (low + high) >> 1
        if graph.column_checks[middle] <= check:
            low = middle
        else:
            high = middle
    classes.column_checks[low] = len(graph.row_start) - 1


@inline
def absorb(classes: Classes, small: int, large: int, parity: int) -> None:
    """Move the class of root `small` into that of `large`, given that they differ by `parity`."""
    labels, rings = classes.labels, classes.rings
    change = (2 * (small ^ large)) | parity
    member = small
    for _ in range(rings[2 * small + 1]):
        labels[member] ^= change
        member = rings[2 * member]
    rings[2 * small], rings[2 * large] = rings[2 * large], rings[2 * small]
    rings[2 * large + 1] += rings[2 * small + 1]
