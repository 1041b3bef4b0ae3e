"""Maximum-likelihood decoding: peel, triangulate the rest, and solve the core of `gf2.core`."""

from typing import NamedTuple

import numpy as np

from ..._runtime.jit import carve, int64, kernel, spliced
from ..._runtime.lanes import WORDS
from ...gf2 import triangulation
from ...gf2.core import place, reduce_core, room_for, substitute, unit
from ...gf2.dense.echelon import Steps
from ...gf2.dense.strips import MAX_DENSE_BYTES, aligned, require_room
from ...gf2.graph import Graph
from ...gf2.tally import all_satisfied, degree_of
from ...gf2.triangulation import Triangle, Triangulation, triangulate
from ...gf2.words import ERASED, Array
from . import peeling
from .batch import Batch, problem
from .peeling import Peeling, any_erased, peel_word


class Solving(NamedTuple):
    """The working memory of ML decoding, beside the triangulation and the core."""

    lanes: Array
    """For each variable, its dependence on 64 columns of the core."""
    spare: Array
    """The checks that are not pivots, one for each row of the core."""
    record: Steps
    """The pivots of the core. The rest of the record is scratch."""


def memory(graph: Graph) -> tuple[Peeling, Triangulation, Solving]:
    m, n = graph.shape
    lanes, ranks, spare, *rows = carve((n, np.uint64), (WORDS + 1, np.int64), *[(m, np.int32)] * 3)
    solving = Solving(lanes, spare, Steps(lanes[:0], ranks, *rows))
    return peeling.memory(graph), triangulation.memory(graph), solving


def first_room() -> Array:
    """A dense block for the cores of short codes. A kernel asks for `more_room` if it must."""
    return aligned(2**16, zeroed=False)


def more_room(room: int, purpose: str) -> Array:
    """A dense block of at least this length, and likely enough for the next words too."""
    require_room(8 * room, purpose)
    return aligned(min(2 * room, MAX_DENSE_BYTES // 8), zeroed=False)


@spliced
def eliminate_rest(
    graph: Graph, word: Array, tallies: Array, plan: Triangulation, space: Solving, dense: Array
) -> tuple[Triangle, int, int]:
    """Triangulate a peeled word, and reduce its core in `dense` if that has the room.

    Returns the triangle, the room that it needs, and the rank of the core.
    """
    lanes, spare, record = space
    for check in range(len(plan.degrees)):
        plan.degrees[check] = degree_of(tallies[check])
    for variable in range(len(word)):
        plan.unknown[variable] = word[variable] < 0
        lanes[variable] = 0
    count, gap = triangulate(graph, plan)
    height = rank = 0
    for check in range(len(plan.degrees)):
        spare[height] = check
        height += (plan.degrees[check] == 0) & (degree_of(tallies[check]) > 0)
    triangle = Triangle(
        plan.rows[:count], plan.columns[:count], plan.inactive[:gap], spare[:height]
    )
    room = room_for(triangle)
    if room <= len(dense):
        rank = reduce_core(graph, triangle, lanes, tallies, dense, record)
    return triangle, room, rank


@spliced
def spread_solutions(
    graph: Graph,
    tallies: Array,
    triangle: Triangle,
    space: Solving,
    core: Array,
    rank: int,
    block: int,
) -> None:
    """Put a solution into the lane of the constants, and a null vector into each free one."""
    gap = len(triangle.inactive)
    for column in range(gap):
        space.lanes[triangle.inactive[column]] = unit(column, block)
    for row in range(rank):
        variable = triangle.inactive[space.record.pivots[row]]
        space.lanes[variable] ^= core[place(row, block, len(triangle.spare))]
    substitute(graph, triangle, space.lanes, tallies, unit(gap, block), core[:0], int64(0))


@spliced
def _solve(
    graph: Graph, word: Array, tallies: Array, plan: Triangulation, space: Solving, core: Array
) -> tuple[int, bool]:
    """Fill in every determined bit. Returns the room that `core` needs, and the consistency."""
    triangle, room, rank = eliminate_rest(graph, word, tallies, plan, space, core)
    if room > len(core):
        return room, False
    lanes, gap = space.lanes, len(triangle.inactive)
    width = (gap >> 6) + 1
    for block in range(width - 1, width - 2 if rank == gap else -1, -1):
        spread_solutions(graph, tallies, triangle, space, core, rank, block)
        one = unit(gap, block)
        for variables in triangle.variables, triangle.inactive:
            for solved in variables:
                if lanes[solved] & ~one:
                    word[solved] = ERASED
                elif one:
                    word[solved] = lanes[solved] != 0
    consistent = True
    for row in range(rank, len(triangle.spare)):
        consistent &= core[place(row, width - 1, len(triangle.spare))] == 0
    return room, consistent


@kernel
def decode_ml(
    stack: Graph,
    batch: Batch,
    frames: Array,
    usable: Array,
    queues: Peeling,
    plan: Triangulation,
    space: Solving,
    dense: Array,
) -> tuple[int, int]:
    """Decode some `frames`, up to one for which `dense` is too short.

    Returns the position of that frame, and the length that it needs. `usable` is empty, or has a
    flag for each of the frames and each check, and then only those checks go beyond peeling.
    """
    for position, frame in enumerate(frames):
        graph, word, syndrome = problem(stack, batch, frame)
        peel_word(graph, word, syndrome, queues)
        for check in range(len(syndrome) if len(usable) else 0):
            queues.tallies[check] *= usable[position, check]
        consistent = True
        if any_erased(word):
            room, consistent = _solve(graph, word, queues.tallies, plan, space, dense)
            if room > len(dense):
                return position, room
        batch.complete[frame] = not any_erased(word)
        batch.consistent[frame] = consistent and all_satisfied(queues.tallies)
    return len(frames), 0
