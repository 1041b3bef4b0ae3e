"""Maximum-likelihood decoding: peel, triangulate the rest, and eliminate a small dense core.

Column j of the core belongs to inactive variable j, and one more column holds the constants. See
Burshtein and Miller, "An Efficient Maximum-Likelihood Decoding of LDPC Codes over the Binary
Erasure Channel" (2004).
"""

from typing import NamedTuple

import numpy as np

from .._jit import helper, inline, kernel, spliced
from ..algebra.matrix import Graph
from ..algebra.packed import TABLE_ROWS, eliminate
from ..algebra.tally import all_satisfied, degree_of
from ..algebra.triangulation import Triangulation, row_sum, triangulate
from ..algebra.words import ERASED, Array
from .peeling import Peeling, any_erased, peel_word


class Solving(NamedTuple):
    """The working memory of ML decoding, beside the triangulation and the core."""

    lanes: Array
    """For each variable, its dependence on 64 columns of the core."""
    spare: Array
    """The checks that are not pivots, one for each row of the core."""
    pivots: Array


def layout(graph: Graph) -> list[tuple[int, type]]:
    """The lengths and types of `Solving`, for `carve`."""
    m, n = len(graph.row_start) - 1, len(graph.column_start) - 1
    return [(n, np.uint64), (m, np.int32), (m, np.int32)]


@inline
def _unit(column: int, block: int) -> np.uint64:
    """The part of a unit vector that lies in one block of 64 columns."""
    return np.uint64(column >> 6 == block) << np.uint64(column & 63)


@inline
def _check_sum(graph: Graph, tallies: Array, check: int, lanes: Array, one: np.uint64) -> np.uint64:
    return row_sum(graph, check, lanes) ^ (one * np.uint64(tallies[check] & 1))


@helper
def _spread(
    graph: Graph, tallies: Array, plan: Triangulation, count: int, lanes: Array, one: np.uint64
) -> None:
    """Carry the lanes of the inactive variables to the others. The constants use lane `one`."""
    for pivot in range(count):
        lanes[plan.columns[pivot]] ^= _check_sum(graph, tallies, plan.rows[pivot], lanes, one)


@spliced
def _solve(
    graph: Graph, word: Array, tallies: Array, plan: Triangulation, space: Solving, dense: Array
) -> tuple[int, bool]:
    """Fill in every determined bit. Returns the room that `dense` needs, and the consistency."""
    lanes, spare, pivots = space
    for check in range(len(plan.degrees)):
        plan.degrees[check] = degree_of(tallies[check])
    for variable in range(len(word)):
        plan.unknown[variable] = word[variable] < 0
        lanes[variable] = 0
    count, gap = triangulate(graph, plan)
    height = 0
    for check in range(len(plan.degrees)):
        spare[height] = check
        height += (plan.degrees[check] == 0) & (degree_of(tallies[check]) > 0)
    width = (gap >> 6) + 1
    room = (height + TABLE_ROWS) * width
    if room > len(dense):
        return room, False

    core = dense[: height * width]
    for block in range(width if height else 0):
        one = _unit(gap, block)
        for column in range(gap):
            lanes[plan.inactive[column]] = _unit(column, block)
        _spread(graph, tallies, plan, count, lanes, one)
        for row in range(height):
            core[row * width + block] = _check_sum(graph, tallies, spare[row], lanes, one)
    rank = eliminate(core, width, gap, pivots, dense[height * width :])

    # Now the lane of the constants carries a solution, and that of each free column a null vector.
    for block in range(width - 1, width - 2 if rank == gap else -1, -1):
        one = _unit(gap, block)
        for column in range(gap):
            lanes[plan.inactive[column]] = _unit(column, block)
        for row in range(rank):
            lanes[plan.inactive[pivots[row]]] ^= core[row * width + block]
        _spread(graph, tallies, plan, count, lanes, one)
        for index in range(count + gap):
            solved = plan.columns[index] if index < count else plan.inactive[index - count]
            if lanes[solved] & ~one:
                word[solved] = ERASED
            elif one:
                word[solved] = lanes[solved] != 0
    consistent = True
    for row in range(rank, height):
        consistent &= core[row * width + width - 1] == 0
    return room, consistent


@kernel
def decode_ml(
    graph: Graph,
    words: Array,
    syndromes: Array,
    flags: Array,
    frames: Array,
    peeling: Peeling,
    plan: Triangulation,
    space: Solving,
    dense: Array,
) -> tuple[int, int]:
    """Decode some `frames` of `words` in place. The rows of `flags` become complete and consistent.

    Stops at a frame for which `dense` is too short. Returns its position and the length it needs.
    """
    for position, frame in enumerate(frames):
        word = words[frame]
        peel_word(graph, word, syndromes[frame % len(syndromes)], peeling)
        consistent = True
        if any_erased(word):
            room, consistent = _solve(graph, word, peeling.tallies, plan, space, dense)
            if room > len(dense):
                return position, room
        flags[0, frame] = not any_erased(word)
        flags[1, frame] = consistent and all_satisfied(peeling.tallies)
    return len(frames), 0
