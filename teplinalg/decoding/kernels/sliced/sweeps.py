"""Peeling 512 words at once, a bit of each in every machine word.

All words sweep the checks in the same order, which is allowed because the order does not matter.
This is for batches of at least 48 words on one graph, where it is many times faster than `peeling`.
"""

from typing import Any, NamedTuple

import numpy as np

from ...._runtime.jit import carve, helper, inline, int64, kernel, prefetch
from ...._runtime.lanes import LANES, WORDS, any_set, load, ones_in, splat, store
from ....gf2.dense.strips import transpose_tiles
from ....gf2.graph import Graph
from ....gf2.words import Array
from ..batch import Batch, problem
from .bitplanes import pack, plane_length, unpack

STRAGGLERS = 2
"""A sweep costs about as much as one word on its own, so this many are left to that path."""

_AHEAD = 24
"""How many edges ahead the planes are prefetched."""


class Planes(NamedTuple):
    """The working memory for one block of words."""

    ones: Array
    erased: Array
    parities: Array
    unused: Array
    """Both are planes over the checks, or empty if the syndrome is zero."""
    active: Array
    """The checks that still have an erasure in some word."""
    marks: Array
    """Which lanes are open, which violate a check, and which moved in the last sweep."""
    spare: Array


@inline
def _parity(graph: Graph, planes: Planes, check: int) -> Any:
    parity = load(planes.parities, WORDS * check) if len(planes.parities) else splat(0)
    edge, stop = np.uint64(graph.row_start[check]), graph.row_start[check + 1]
    while edge != stop:
        parity = parity ^ load(planes.ones, WORDS * graph.row_variables[edge])
        edge += np.uint64(1)
    return parity


@helper
def _sweep(graph: Graph, planes: Planes, count: int) -> int:
    """Peel at each of the first `count` active checks. Returns how many stay active."""
    variables, last = graph.row_variables, np.uint64(max(len(graph.row_variables) - 1, 0))
    moved, kept = splat(0), 0
    for position in range(count):
        check = int64(planes.active[position])
        start, stop = np.uint64(graph.row_start[check]), graph.row_start[check + 1]
        some = several = splat(0)
        edge = start
        while edge != stop:
            coming = WORDS * variables[min(edge + np.uint64(_AHEAD), last)]
            prefetch(planes.erased, coming)
            prefetch(planes.ones, coming)
            erased = load(planes.erased, WORDS * variables[edge])
            several = several | (some & erased)
            some = some | erased
            edge += np.uint64(1)
        planes.active[np.uint64(kept)] = check
        kept += any_set(several)
        single = some ^ several
        if any_set(single):
            moved = moved | single
            parity = _parity(graph, planes, check) & single
            edge = start
            while edge != stop:
                place = WORDS * variables[edge]
                erased = load(planes.erased, place)
                store(planes.ones, place, load(planes.ones, place) | (erased & parity))
                store(planes.erased, place, erased & several)
                edge += np.uint64(1)
    store(planes.marks, 2 * WORDS, moved)
    return kept


@helper
def _judge(graph: Graph, planes: Planes) -> None:
    left = violated = splat(0)
    for place in range(0, len(planes.erased), WORDS):
        left = left | load(planes.erased, place)
    for check in range(len(planes.active)):
        odd = _parity(graph, planes, check)
        if any_set(odd):
            for edge in range(graph.row_start[check], graph.row_start[check + 1]):
                odd = odd ^ (odd & load(planes.erased, WORDS * graph.row_variables[edge]))
            violated = violated | odd
    store(planes.marks, 0, left)
    store(planes.marks, WORDS, violated)


@inline
def _count(words: Array) -> int:
    count = 0
    for word in words:
        count += ones_in(word)
    return count


@inline
def _is_clear(marks: Array, row: int, lane: int) -> bool:
    return not marks[row * WORDS + (lane >> 6)] >> np.uint64(lane & 63) & np.uint64(1)


@kernel
def peel_blocks(
    stack: Graph, received: Array, batch: Batch, settled: Array, planes: Planes
) -> bool:
    """Peel `received` into the batch, up to 512 words of one graph at a time."""
    last, owners = 0, batch.owners
    while last < len(received):
        first, last = last, min(last + LANES, len(received))
        while len(owners) > 1 and owners[last - 1] != owners[first]:
            last -= 1
        graph = problem(stack, batch, first)[0]
        if not pack(received[first:last], planes.ones, planes.erased, planes.spare):
            return False
        if len(planes.parities):
            pack(batch.syndromes[first:last], planes.parities, planes.unused, planes.spare)
        for plane in planes.ones, planes.erased, planes.parities:
            transpose_tiles(plane)
        count = len(planes.active)
        for check in range(count):
            planes.active[check] = check
        for _ in range(last - first):  # a long chain is better peeled word by word
            count = _sweep(graph, planes, count)
            if _count(planes.marks[2 * WORDS :]) <= STRAGGLERS:
                break
        _judge(graph, planes)
        for plane in planes.ones, planes.erased:
            transpose_tiles(plane)
        unpack(batch.words[first:last], planes.ones, planes.erased, planes.spare)
        for lane in range(last - first):
            batch.complete[first + lane] = _is_clear(planes.marks, int64(0), lane)
            batch.consistent[first + lane] = _is_clear(planes.marks, int64(1), lane)
            settled[first + lane] = _is_clear(planes.marks, int64(2), lane)
    return True


def peel_batch(stack: Graph, received: Array, batch: Batch) -> Array | None:
    """Peel nearly to the end. Returns which words have reached it, or None on a bad symbol."""
    (m, n), settled = stack.shape, np.empty(len(received), np.bool_)
    if has_syndrome := bool(batch.syndromes.any()):
        batch = batch._replace(
            syndromes=np.broadcast_to(batch.syndromes, (len(received), m)).copy()
        )
    lengths = [plane_length(n)] * 2 + [plane_length(m) * has_syndrome] * 2
    others = (m, np.uint32), (3 * WORDS, np.uint64), (64, np.int8)
    planes = Planes(*carve(*((length, np.uint64) for length in lengths), *others))
    if not received.flags.writeable:  # numba would compile once more for a read-only array
        received = received.copy()
    return settled if peel_blocks(stack, received, batch, settled, planes) else None
