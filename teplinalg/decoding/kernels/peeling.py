"""Belief propagation on the erasure channel: remove checks of degree one until none is left."""

from itertools import starmap
from typing import NamedTuple

import numpy as np

from ..._runtime.jit import carve, helper, int64, kernel, prefetch, spliced
from ...gf2.graph import Graph
from ...gf2.tally import all_satisfied, count_erasures, degree_of, share_of, variable_of
from ...gf2.words import Array
from .batch import Batch, problem

GROUP = 64
"""How many checks are peeled together, so that their cache misses overlap."""

CACHED_CHECKS = 16384
"""Up to this many checks the working set stays in the cache, and prefetching only costs time."""

UNTRACKED = -1
"""The end of the queue of pairs, where nobody needs that queue."""


class Peeling(NamedTuple):
    """The working memory of peeling."""

    tallies: Array
    """One for each check, and a spare that never falls to degree two."""
    queue: Array
    """The checks in the order in which they reach degree one."""
    pairs: Array
    """Likewise for degree two."""
    group: Array


def layout(m: int) -> list[tuple[int, type]]:
    """The lengths and types of a `Peeling`, for `carve`. TEP queues a check up to twice."""
    return [(m + 1, np.int64), (2 * m + 1, np.uint32), (m + 1, np.uint32), (GROUP + 1, np.int64)]


def memory(graph: Graph) -> Peeling:
    parts = layout(m := len(graph.row_start) - 1)
    # To carve a small block takes about as long as to peel its word.
    return Peeling._make(carve(*parts) if m > CACHED_CHECKS else starmap(np.empty, parts))


@helper
def enqueue(tallies: Array, degree: int, queue: Array) -> int:
    """List the checks of one degree at the front of `queue`, and return how many there are."""
    # Whether a check joins a queue is a coin toss to the processor. So here and below it is always
    # written, and only the end of the queue depends on the degree.
    end = 0
    for check in range(len(tallies) - 1):
        queue[np.uint64(end)] = check
        end += degree_of(tallies[check]) == degree
    return end


@helper
def any_erased(word: Array) -> bool:
    signs = np.int8(0)
    for variable in range(len(word)):
        signs = np.int8(signs | word[variable])
    return bool(signs < 0)


@helper
def peel(
    column_start: Array,
    column_checks: Array,
    word: Array,
    space: Peeling,
    head: int,
    end: int,
    pairs_end: int,
) -> tuple[int, int, int]:
    """Work through `queue[head:end]` and all that follows from it, filling in `word`.

    Returns the new ends of both queues, and how many bits it recovered.
    """
    tallies, queue, pairs, group = space
    recovered = 0
    while head < end:
        count = 0
        stop = min(end, head + GROUP)
        for position in range(head, stop):
            tally = tallies[queue[np.uint64(position)]]
            alive = degree_of(tally)  # 0 or 1; at 0 the variable reads as 0 and is left alone
            variable = variable_of(tally)
            bit = word[variable]
            fresh = alive & (bit < 0)
            word[variable] = bit + fresh * (1 + (tally & 1))
            prefetch(column_start, variable)
            group[np.uint64(count)] = tally
            count += fresh
        head = stop
        recovered += count
        if len(tallies) > CACHED_CHECKS:
            for index in range(count):
                prefetch(column_checks, column_start[variable_of(group[index])])
            for index in range(count):
                variable = variable_of(group[index])
                for edge in range(column_start[variable], column_start[variable + 1]):
                    prefetch(tallies, column_checks[edge])
            for position in range(head, min(end, head + GROUP)):
                prefetch(tallies, queue[position])
        for index in range(count):
            variable, value = variable_of(group[index]), group[index] & 1
            for edge in range(column_start[variable], column_start[variable + 1]):
                check = column_checks[edge]
                tally = (tallies[check] - share_of(variable)) ^ value
                tallies[check] = tally
                queue[np.uint64(end)] = check
                end += degree_of(tally) == 1
                if pairs_end != UNTRACKED:
                    pairs[np.uint64(pairs_end)] = check
                    pairs_end += degree_of(tally) == 2
    return end, pairs_end, recovered


@spliced
def peel_word(graph: Graph, word: Array, syndrome: Array, space: Peeling) -> int:
    """Decode one word in place by BP. Returns the end of the queue."""
    count_erasures(graph, word, syndrome, space.tallies)
    space.tallies[len(syndrome)] = 0xFFFFFFFE
    # numba would compile a callee once more for each bare literal that it is called with.
    head, pairs_end = int64(0), int64(UNTRACKED)
    end = enqueue(space.tallies, int64(1), space.queue)
    return peel(graph.column_start, graph.column_checks, word, space, head, end, pairs_end)[0]


@kernel
def decode_bp(stack: Graph, batch: Batch, frames: Array, space: Peeling) -> int:
    """Decode some `frames`. Returns how many checks of the queue are the trace of the last."""
    end = 0
    for frame in frames:
        graph, word, syndrome = problem(stack, batch, frame)
        end = peel_word(graph, word, syndrome, space)
        batch.complete[frame] = not any_erased(word)
        batch.consistent[frame] = all_satisfied(space.tallies)
    return end
