"""The dense core that triangulation leaves, for ML decoding, packets, the encoder and `linalg`.

The core has a row for each spare check, and its column j belongs to inactive variable j. See
Burshtein and Miller, "An Efficient Maximum-Likelihood Decoding of LDPC Codes over the Binary
Erasure Channel" (2004).
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from .._runtime.interrupts import checkpoint
from .._runtime.jit import inline, int64, kernel, spliced
from .._runtime.lanes import LANES, WORDS
from .dense.echelon import Echelon, Steps, eliminate
from .dense.packed_matrix import Packed, by_strips, units
from .dense.strips import TABLES, aligned, require_room, strip_of
from .graph import Graph
from .sums import check_sums, run
from .triangulation import Triangle
from .words import Array

WIDE_FROM = 256
"""From this many inactive variables on, it pays to list the sums and add 512 columns at once."""

_NO_PARITIES = np.empty(0, np.int64)


@inline
def unit(column: int, block: int) -> np.uint64:
    """The part of a unit vector that lies in one block of 64 columns."""
    return np.uint64(column >> 6 == block) << np.uint64(column & 63)


@inline
def place(row: int, block: int, height: int) -> int:
    """Where strips that lie end to end hold one block of 64 columns of a row."""
    return WORDS * (block // WORDS * height + row) + block % WORDS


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


@spliced
def _fill(graph: Graph, triangle: Triangle, lanes: Array, parities: Array, strips: Array) -> None:
    """Build the core 64 columns at a time, with the constants in one more column.

    `lanes` must be zero for the known variables. Empty `parities` make the constants zero.
    """
    gap, height = len(triangle.inactive), len(triangle.spare)
    for block in range((gap >> 6) + 1 if height else 0):
        for column in range(gap):
            lanes[triangle.inactive[column]] = unit(column, block)
        one = unit(gap, block) * np.uint64(len(parities) > 0)
        sums = strips[place(0, block, height) :]
        substitute(graph, triangle, lanes, parities, one, sums, int64(WORDS))


@kernel
def _fill_strip(graph: Graph, triangle: Triangle, lanes: Array, none: Array, strip: Array) -> None:
    _fill(graph, triangle, lanes, none, strip)


@inline
def room_for(triangle: Triangle) -> int:
    """The words that `reduce_core` needs: the strips, the record of one of them, and the tables."""
    return WORDS * len(triangle.spare) * (len(triangle.inactive) // LANES + 2) + TABLES


@spliced
def reduce_core(
    graph: Graph, triangle: Triangle, lanes: Array, parities: Array, dense: Array, record: Steps
) -> int:
    """Inside a kernel, build the core with its constants in `dense`, and reduce it there.

    Returns its rank. `record.pivots` ends with columns of the whole core.
    """
    gap, size, room = len(triangle.inactive), WORDS * len(triangle.spare), room_for(triangle)
    end, tables = room - TABLES - size, dense[room - TABLES : room]
    steps = Steps(dense[end : end + size], record.ranks, record.partners, record.pivots)
    _fill(graph, triangle, lanes, parities, dense)
    rank, reduced = int64(0), bool(np.True_)
    for first in range(0, gap if size else 0, LANES):
        start = first // LANES * size
        for later in range(start, end, size):
            columns = (gap - first) * (later == start)
            rank = eliminate(dense[later : later + size], columns, rank, steps, reduced, tables)
        for row in range(steps.ranks[0], rank):
            steps.pivots[row] += first
    return rank


def spare_sums(graph: Graph, triangle: Triangle, lanes: Array) -> Array:
    """Complete 64 words in place, and return their sums at the spare checks."""
    sums = np.empty(len(triangle.spare), np.uint64)
    substitute(graph, triangle, lanes, _NO_PARITIES, np.uint64(0), sums, 1)
    return sums


def _strips(graph: Graph, triangle: Triangle) -> Iterator[Array]:
    """The core, a strip at a time."""
    checks, variables, inactive, spare = triangle
    n, gap = graph.shape[1], len(inactive)
    if gap < WIDE_FROM:
        strip = aligned(WORDS * len(spare))
        _fill_strip(graph, triangle, np.zeros(n, np.uint64), _NO_PARITIES, strip)
        yield strip
        return
    # The rows are numbered in the order in which they are written, and the others are left out.
    order, end = np.concatenate([inactive, variables]), gap + len(variables)
    among, numbers = np.zeros(n + 1, np.bool_), np.empty(n, np.uint32)
    among[order], numbers[order] = True, np.arange(end)
    targets = np.append(variables, np.full(len(spare), n))
    sums = check_sums(graph, np.append(checks, spare), targets, among)
    written = np.arange(gap, end + len(spare), dtype=np.uint32)
    sums = sums._replace(targets=written, sources=numbers[sums.sources])
    rows = aligned(WORDS * (end + len(spare))).reshape(-1, WORDS)
    for first in range(0, gap, LANES):
        block = units(gap, np.arange(first, min(first + LANES, gap))).words
        rows[:gap] = strip_of(block, gap).reshape(gap, WORDS)
        run(sums, rows.view(np.uint8))
        yield rows[end:].ravel()


def take_in(graph: Graph, triangle: Triangle, echelon: Echelon) -> Array:
    """Extend an elimination by the columns of a core. Returns the variables that hold a pivot."""
    solved, strips = [triangle.inactive[:0]], _strips(graph, triangle)
    for first in range(0, len(triangle.inactive), LANES):
        if echelon.rank < echelon.height:
            variables = triangle.inactive[first : first + LANES]
            solved.append(variables[echelon.extend(next(strips), len(variables))])
    return np.concatenate(solved)


def missed_columns(graph: Graph, triangle: Triangle, null: Iterable[Array], free: Array) -> Array:
    """Free columns that change some sums of spare checks: a basis for every 64 of those sums.

    Each array of `null` has a word for each spare check, with one bit for each sum.
    """
    missed, turned = [], triangle._replace(inactive=free).transposed()
    for sums in null:
        lanes = np.zeros(graph.shape[0], np.uint64)
        lanes[triangle.spare] = sums
        effects = spare_sums(graph.transposed(), turned, lanes)
        columns, effects = free[effects != 0], effects[effects != 0]
        while effects.any():
            index = (effects != 0).argmax()
            missed.append(columns[index])
            effects = np.minimum(effects, effects ^ effects[index])  # clears its highest bit in all
    return np.unique(np.array(missed, np.int32))[::-1]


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
    height, gap = len(triangle.spare), len(triangle.inactive)
    require_room(height * (gap + height * with_sums) / 8, purpose)
    solved = take_in(graph, triangle, echelon := Echelon(height, gap, purpose, with_sums))

    def operations(part: Packed) -> Array:
        echelon.apply(strip := strip_of(part.words, height))
        return strip.reshape(height, WORDS)

    sums = by_strips(operations, units(height, np.arange(height * with_sums)), height).words
    return Core(solved, sums[: len(solved)], sums[len(solved) :])
