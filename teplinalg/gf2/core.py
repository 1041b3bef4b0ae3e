"""The dense core that triangulation leaves. ML decoding, packets and the encoder all solve it here.

The core has a row for each spare check. Its column j belongs to inactive variable j, and one more
column holds the constants. See Burshtein and Miller, "An Efficient Maximum-Likelihood Decoding of
LDPC Codes over the Binary Erasure Channel" (2004).
"""

from typing import NamedTuple

import numpy as np

from .._runtime.interrupts import checkpoint
from .._runtime.jit import inline, kernel
from .graph import Graph
from .packed import TABLE_ROWS, dense_block, eliminate
from .triangulation import Triangle
from .words import Array

_NO_PARITIES = np.empty(0, np.int64)


@inline
def unit(column: int, block: int) -> np.uint64:
    """The part of a unit vector that lies in one block of 64 columns."""
    return np.uint64(column >> 6 == block) << np.uint64(column & 63)


@inline
def _check_sum(
    graph: Graph, check: int, lanes: Array, parities: Array, one: np.uint64
) -> np.uint64:
    total = one * np.uint64(parities[check] & 1) if one else one
    edge, stop = np.uint64(graph.row_start[check]), graph.row_start[check + 1]
    while edge != stop:
        total ^= lanes[graph.row_variables[edge]]
        edge += np.uint64(1)
    return total


@kernel
def substitute(
    graph: Graph,
    triangle: Triangle,
    lanes: Array,
    parities: Array,
    one: np.uint64,
    sums: Array,
    stride: int,
) -> None:
    """Complete 64 vectors, a bit of each in every lane, so that the triangle's checks hold.

    The vector at bit `one`, if any, has the lowest bits of `parities` as its right side. Unless
    `sums` is empty, every `stride`-th entry of it gets the sum of a spare check.
    """
    for pivot, check in enumerate(triangle.checks):
        lanes[triangle.variables[pivot]] ^= _check_sum(graph, check, lanes, parities, one)
    for row in range(len(triangle.spare) if len(sums) else 0):
        sums[row * stride] = _check_sum(graph, triangle.spare[row], lanes, parities, one)
    checkpoint(len(graph.row_variables))


@kernel
def reduce_core(
    graph: Graph,
    triangle: Triangle,
    lanes: Array,
    parities: Array,
    dense: Array,
    width: int,
    pivots: Array,
) -> int:
    """Build the core in `dense`, with rows of `width` words, and eliminate. Returns its rank.

    `lanes` must be zero for the known variables. Empty `parities` make the constants zero.
    """
    gap, end = len(triangle.inactive), len(triangle.spare) * width
    for block in range((gap >> 6) + 1 if end else 0):
        for column in range(gap):
            lanes[triangle.inactive[column]] = unit(column, block)
        one = unit(gap, block) * np.uint64(len(parities) > 0)
        substitute(graph, triangle, lanes, parities, one, dense[block:end], width)
    return eliminate(dense[:end], width, gap, pivots, dense[end:])


def spare_sums(graph: Graph, triangle: Triangle, lanes: Array) -> Array:
    """Complete 64 words in place, and return their sums at the spare checks."""
    sums = np.empty(len(triangle.spare), np.uint64)
    substitute(graph, triangle, lanes, _NO_PARITIES, np.uint64(0), sums, 1)
    return sums


class Core(NamedTuple):
    """A solved core. Its packed matrices have a column for each spare check, or none."""

    solved: Array
    """The inactive variables that the spare checks give, if the others are zero."""
    inverse: Array
    """For each of those, the spare checks that add up to it."""
    null: Array
    """The sums of spare checks that no inactive variable changes."""


def solve_core(graph: Graph, triangle: Triangle, purpose: str, with_sums: bool = True) -> Core:
    """`purpose` names the work if it is past the limit. Without sums, only `solved` is found."""
    height, own = len(triangle.spare), (len(triangle.inactive) >> 6) + 1
    width = own + with_sums * -(-height // 64)
    dense = dense_block((height + TABLE_ROWS) * width, purpose)
    core, rows = dense[: height * width].reshape(height, width), np.arange(height * with_sums)
    # An identity matrix beside the core records what the elimination adds up.
    core[rows, own + rows // 64] = np.uint64(1) << (rows % 64).astype(np.uint64)
    lanes, pivots = np.zeros(graph.shape[1], np.uint64), np.empty(height, np.int32)
    rank = reduce_core(graph, triangle, lanes, _NO_PARITIES, dense, width, pivots)
    return Core(triangle.inactive[pivots[:rank]], core[:rank, own:], core[rank:, own:])
