"""Maximum-likelihood decoding: peel, triangulate the rest, and eliminate a small dense core.

Column j of the core belongs to inactive variable j, and one more column holds the constants. See
Burshtein and Miller, "An Efficient Maximum-Likelihood Decoding of LDPC Codes over the Binary
Erasure Channel" (2004).
"""

from typing import NamedTuple

import numpy as np

from .._interrupts import checkpoint
from .._jit import helper, inline, kernel, spliced
from ..gf2.matrix import Graph
from ..gf2.packed import TABLE_ROWS, eliminate
from ..gf2.tally import all_satisfied, degree_of
from ..gf2.triangulation import Triangulation, row_sum, triangulate
from ..gf2.words import ERASED, Array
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
    checkpoint(len(graph.row_variables))


@spliced
def eliminate_core(
    graph: Graph, word: Array, tallies: Array, plan: Triangulation, space: Solving, dense: Array
) -> tuple[int, int, int, int, int]:
    """Triangulate a peeled word, and reduce its core in `dense` if that has the room.

    Returns the room, the numbers of pivots and of inactive variables, the core's height and rank.
    """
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
        return room, count, gap, height, 0

    core = dense[: height * width]
    for block in range(width if height else 0):
        one = _unit(gap, block)
        for column in range(gap):
            lanes[plan.inactive[column]] = _unit(column, block)
        _spread(graph, tallies, plan, count, lanes, one)
        for row in range(height):
            core[row * width + block] = _check_sum(graph, tallies, spare[row], lanes, one)
    rank = eliminate(core, width, gap, pivots, dense[height * width :])
    return room, count, gap, height, rank


@spliced
def spread_solutions(
    graph: Graph,
    tallies: Array,
    plan: Triangulation,
    space: Solving,
    core: Array,
    sizes: tuple[int, int, int],
    block: int,
) -> None:
    """Put a solution into the lane of the constants, and a null vector into each free one."""
    count, gap, rank = sizes
    for column in range(gap):
        space.lanes[plan.inactive[column]] = _unit(column, block)
    for row in range(rank):
        space.lanes[plan.inactive[space.pivots[row]]] ^= core[row * ((gap >> 6) + 1) + block]
    _spread(graph, tallies, plan, count, space.lanes, _unit(gap, block))


@spliced
def _solve(
    graph: Graph, word: Array, tallies: Array, plan: Triangulation, space: Solving, core: Array
) -> tuple[int, bool]:
    """Fill in every determined bit. Returns the room that `core` needs, and the consistency."""
    room, count, gap, height, rank = eliminate_core(graph, word, tallies, plan, space, core)
    if room > len(core):
        return room, False
    lanes, width = space.lanes, (gap >> 6) + 1
    for block in range(width - 1, width - 2 if rank == gap else -1, -1):
        spread_solutions(graph, tallies, plan, space, core, (count, gap, rank), block)
        one = _unit(gap, block)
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
