"""The TEP decoder: peeling, and a merge of two columns for each check of degree two.

No column is ever rewritten. A merge joins two classes of variables and leaves its check in the
graph, so that peeling later runs through the whole class. All that a merge adds to BP is the
cancellation in a check that meets both classes. Only the smaller class is searched for such checks,
so an edge is visited O(log n) times in a run.
"""

import numpy as np

from ..._runtime.jit import carve, helper, inline, int64, kernel, prefetch, spliced
from ...gf2.graph import Graph
from ...gf2.tally import all_satisfied, degree_of, share_of
from ...gf2.words import Array
from . import merged_columns, peeling
from .batch import Batch, problem
from .merged_columns import LONG_ROW, NONE, Classes, absorb, cut_edge, extract, insert, reset
from .peeling import CACHED_CHECKS, GROUP, Peeling, any_erased, enqueue, peel, peel_word

BULK = 16
"""When over one check in BULK waits to be merged, all are, and one sweep of the rows then finds the
cancellations. A check waits only once, so a word takes at most BULK such sweeps."""

AHEAD = 16
"""How many checks ahead a row's variables are prefetched."""

Ends = tuple[int, int]


def memory(graph: Graph) -> tuple[Peeling, Classes]:
    first = peeling.layout(graph.shape[0])
    arrays = carve(*first, *merged_columns.layout(graph))
    return Peeling(*arrays[: len(first)]), Classes(*arrays[len(first) :])


@helper
def _cancel(
    graph: Graph, space: Peeling, classes: Classes, check: int, edges: Ends, parity: int, ends: Ends
) -> Ends:
    """Cut two edges of a check, whose roots sum to `parity`. Returns the ends of both queues."""
    tally = space.tallies[check] ^ parity
    for edge in edges:
        cut_edge(graph, classes, check, edge)
        variable = graph.row_variables[edge]
        tally = (tally - share_of(variable)) ^ (classes.labels[variable] & 1)
    space.tallies[check] = tally
    space.queue[ends[0]] = space.pairs[ends[1]] = check
    return ends[0] + (degree_of(tally) == 1), ends[1] + (degree_of(tally) == 2)


@inline
def _prefetch_row(graph: Graph, check: int, values: Array) -> None:
    edge, stop = np.uint64(graph.row_start[check]), graph.row_start[check + 1]
    while edge != stop:
        prefetch(values, graph.row_variables[edge])
        edge += np.uint64(1)


@inline
def _all_distinct(graph: Graph, labels: Array, check: int) -> bool:
    """True only if no class occurs twice in a row, by a 64-bit filter."""
    seen = twice = 0
    edge, stop = np.uint64(graph.row_start[check]), graph.row_start[check + 1]
    while edge != stop:
        label = labels[graph.row_variables[edge]]
        bit = int64(label >= 0) << ((label >> 1) & 63)
        twice |= seen & bit
        seen |= bit
        edge += np.uint64(1)
    return twice == 0


@helper
def _sweep(graph: Graph, word: Array, space: Peeling, classes: Classes, ends: Ends) -> Ends:
    """Enter every row of degree three or more afresh, and cancel what occurs twice in it."""
    count = 0
    for check in range(len(space.tallies) - 1):
        classes.rows[np.uint64(count)] = check
        count += degree_of(space.tallies[check]) >= 3
    for position in range(count):
        if len(space.tallies) > CACHED_CHECKS:
            _prefetch_row(graph, classes.rows[min(position + AHEAD, count - 1)], classes.labels)
        check = int64(classes.rows[position])
        start, stop = int64(graph.row_start[check]), int64(graph.row_start[check + 1])
        if stop - start > LONG_ROW:
            for edge in range(start, stop):
                classes.buckets[edge] = NONE
        elif _all_distinct(graph, classes.labels, check):
            continue
        for edge in range(start, stop):
            variable = graph.row_variables[edge]
            if word[variable] < 0 and not classes.cut[edge]:
                root = classes.labels[variable] >> 1
                twin = extract(graph.row_variables, classes, start, stop, edge, root)
                if twin == NONE:
                    insert(classes, start, stop, root, edge)
                else:
                    ends = _cancel(graph, space, classes, check, (edge, twin), int64(0), ends)
    return ends


@helper
def _search(
    graph: Graph, space: Peeling, classes: Classes, small: int, large: int, parity: int, ends: Ends
) -> Ends:
    """Before two classes are joined, cancel them in each check that meets both."""
    member = small
    for _ in range(classes.rings[2 * small + 1]):
        for entry in range(graph.column_start[member], graph.column_start[member + 1]):
            check = int64(classes.column_checks[entry])
            if check == len(space.tallies) - 1 or degree_of(space.tallies[check]) < 3:
                continue
            start, stop = int64(graph.row_start[check]), int64(graph.row_start[check + 1])
            twin = extract(graph.row_variables, classes, start, stop, stop, large)
            if twin != NONE or stop - start > LONG_ROW:
                edge = extract(graph.row_variables, classes, start, stop, stop, small)
                if twin == NONE:
                    insert(classes, start, stop, large, edge)
                else:
                    ends = _cancel(graph, space, classes, check, (edge, twin), parity, ends)
        member = classes.rings[2 * member]
    return ends


@inline
def _pair(graph: Graph, word: Array, classes: Classes, check: int, tally: int) -> tuple[int, int]:
    """The two variables of a check of degree two."""
    last = 0
    edge, stop = np.uint64(graph.row_start[check]), graph.row_start[check + 1]
    while edge != stop:
        variable = int64(graph.row_variables[edge])
        last = max(last, variable & (word[variable] >> 1) & (int64(classes.cut[edge]) - 1))
        edge += np.uint64(1)
    return (tally >> 32) - last, last


@inline
def _labels(classes: Classes, relation: int) -> tuple[int, int]:
    """The labels of a relation's variables. It packs those two and a parity into 64 bits."""
    return classes.labels[relation >> 32], classes.labels[(relation & 0xFFFFFFFF) >> 1]


@helper
def _gather(graph: Graph, word: Array, space: Peeling, classes: Classes, checks: Array) -> int:
    """Put the relations of those `checks` that still have degree two into the group."""
    count = 0
    if len(space.tallies) > CACHED_CHECKS:
        for check in checks:
            _prefetch_row(graph, check, word)
    for check in checks:
        tally = space.tallies[check]
        if degree_of(tally) == 2:
            first, second = _pair(graph, word, classes, check, tally)
            prefetch(classes.labels, first)
            prefetch(classes.labels, second)
            space.group[count] = (first << 32) | (second << 1) | (tally & 1)
            count += 1
    for relation in space.group[:count]:
        for label in _labels(classes, relation):
            prefetch(classes.rings, label)
    return count


@spliced
def merge_all(
    graph: Graph,
    word: Array,
    space: Peeling,
    classes: Classes,
    head: int,
    ends: Ends,
    swept: bool,
    in_order: bool,
) -> tuple[Ends, int, bool]:
    """Go on by TEP where peeling stopped, with the pairs from `head` on.

    `swept` says that the rows have been entered. With `in_order`, a merge waits until nothing can
    be peeled, and joins the queue as its record. Returns the ends of both queues, how many bits
    were recovered, and whether the pairs agree.
    """
    tallies, rings = space.tallies, classes.rings
    end, pairs_end = ends
    recovered, agreed = 0, True
    while head < pairs_end:
        bulk = not in_order and BULK * (pairs_end - head) > len(tallies)
        stop = pairs_end if bulk else head + swept
        if in_order and swept:
            space.queue[end] = space.pairs[head]
            end += 1
        ends = end, pairs_end
        for first in range(head, stop, GROUP):
            checks = space.pairs[first : min(first + GROUP, stop)]
            for relation in space.group[: _gather(graph, word, space, classes, checks)]:
                one, other = _labels(classes, relation)
                small, large, parity = one >> 1, other >> 1, (relation ^ one ^ other) & 1
                if small == large:
                    agreed &= parity == 0
                    continue
                if rings[2 * small + 1] > rings[2 * large + 1]:
                    small, large = large, small
                if not bulk:
                    ends = _search(graph, space, classes, small, large, parity, ends)
                absorb(classes, small, large, parity)
        if bulk or not swept:
            ends = _sweep(graph, word, space, classes, ends)
        head, swept = stop, True
        end, pairs_end, count = peel(
            graph.column_start, classes.column_checks, word, space, end, ends[0], ends[1]
        )
        recovered += count
    return (end, pairs_end), recovered, agreed


@kernel
def decode_tep(
    stack: Graph, batch: Batch, frames: Array, space: Peeling, classes: Classes, in_order: bool
) -> int:
    """Like `decode_bp`. The trace holds the merges only with `in_order`."""
    end = 0
    for frame in frames:
        graph, word, syndrome = problem(stack, batch, frame)
        end = peel_word(graph, word, syndrome, space)
        complete = agreed = True
        if any_erased(word):
            ends = end, enqueue(space.tallies, int64(2), space.pairs)
            if ends[1]:
                reset(graph, word, classes)
            ends, _, agreed = merge_all(
                graph, word, space, classes, int64(0), ends, False, in_order
            )
            end = ends[0]
            complete = not any_erased(word)
        batch.complete[frame] = complete
        batch.consistent[frame] = agreed and all_satisfied(space.tallies)
    return end
