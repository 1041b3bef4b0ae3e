"""Decoders that go on as bits are revealed, to find the most erasures that each survives.

A trial is an order of the variables. With k erasures, its first k are erased. A decoder survives if
it leaves fewer than `floor` bits erased. Which bits it recovers does not depend on the codeword, so
these kernels take the zero word. A stack of graphs has one for all trials, or one for each.

They are for callers that need every number of erasures, since `decode_words` would start afresh for
each. The peeling, the merging and the elimination are those of its general kernels.
"""

import numpy as np

from ..._runtime.interrupts import checkpoint
from ..._runtime.jit import helper, inline, int64, kernel
from ...gf2.graph import Graph, as_stack
from ...gf2.tally import degree_of, share_of
from ...gf2.triangulation import Triangulation
from ...gf2.words import ERASED, Array
from . import inactivation, merging
from .batch import pick
from .inactivation import Solving, eliminate_rest, spread_solutions
from .merged_columns import Classes, reset
from .merging import merge_all
from .peeling import Peeling, enqueue, peel, peel_word


@helper
def _erase(order: Array, count: int, word: Array) -> None:
    for variable in range(len(word)):
        word[variable] = 0
    for position in range(count):
        word[order[position]] = ERASED


@helper
def _count_erased(word: Array) -> int:
    count = 0
    for variable in range(len(word)):
        count += word[variable] < 0
    return count


_END, _PAIRS_END, _HEAD, _LEFT = range(4)
"""A run's `progress`: the ends of both queues, the next pair, and the bits that are erased."""


@inline
def begin(
    graph: Graph, word: Array, zeros: Array, space: Peeling, classes: Classes, progress: Array
) -> None:
    progress[_END] = peel_word(graph, word, zeros, space)
    progress[_PAIRS_END] = enqueue(space.tallies, int64(2), space.pairs)
    progress[_HEAD], progress[_LEFT] = 0, _count_erased(word)
    reset(graph, word, classes)


@inline
def learn(
    graph: Graph, word: Array, variable: int, space: Peeling, classes: Classes, progress: Array
) -> None:
    """Put in one more bit, and peel on."""
    word[variable], end, pairs_end = 0, progress[_END], progress[_PAIRS_END]
    for edge in range(graph.column_start[variable], graph.column_start[variable + 1]):
        check = classes.column_checks[edge]
        space.tallies[check] -= share_of(variable)
        space.queue[end] = space.pairs[pairs_end] = check
        end += degree_of(space.tallies[check]) == 1
        pairs_end += degree_of(space.tallies[check]) == 2
    progress[_END], progress[_PAIRS_END], recovered = peel(
        graph.column_start, classes.column_checks, word, space, progress[_END], end, pairs_end
    )
    progress[_LEFT] -= 1 + recovered


@kernel
def merge_on(graph: Graph, word: Array, space: Peeling, classes: Classes, progress: Array) -> None:
    """Go on by TEP until it is stuck."""
    head, ends = progress[_HEAD], (progress[_END], progress[_PAIRS_END])
    if head < ends[1]:
        ends, recovered, _ = merge_all(graph, word, space, classes, head, ends, head > 0, False)
        progress[_END], progress[_PAIRS_END], progress[_HEAD] = ends[0], ends[1], ends[1]
        progress[_LEFT] -= recovered


@kernel
def survive_peeling(
    stack: Graph,
    orders: Array,
    floor: int,
    survived: Array,
    word: Array,
    zeros: Array,
    space: Peeling,
    classes: Classes,
    progress: Array,
    merges: bool,
    resumed: bool,
) -> None:
    """Fill `survived` for BP, or with `merges` for TEP. `zeros` is the syndrome.

    A `resumed` run goes on from where the last one ended, and reveals the bits of its order.
    """
    for trial, order in enumerate(orders):
        graph, count = pick(stack, trial % len(stack.row_variables)), len(order)
        if not resumed:
            count = min(count, len(zeros) + floor)  # m checks determine m bits at most
            _erase(order, count, word)
            begin(graph, word, zeros, space, classes, progress)
        while True:
            if merges:
                merge_on(graph, word, space, classes, progress)
            if progress[_LEFT] < floor or count == 0:
                break
            count -= 1
            if word[order[count]] == ERASED:
                learn(graph, word, order[count], space, classes, progress)
        survived[trial] = count


@helper
def _reveal(rows: Array, width: int, position: int) -> None:
    """Keep the null vectors that are zero at a position. Row p has their bits at position p."""
    own = rows[position * width : (position + 1) * width]
    for first in range(width):
        if own[first]:
            pivot = own[first] & (~own[first] + np.uint64(1))
            for start in range(0, position * width, width):
                row = rows[start : start + width]
                mask = ~np.uint64(0) * np.uint64(row[first] & pivot != 0)
                for block in range(first, width):
                    row[np.uint64(block)] ^= own[np.uint64(block)] & mask
            return


@helper
def _still_open(
    rows: Array, width: int, count: int, alone: Array, order: Array, floor: int
) -> bool:
    """Whether `floor` of the first `count` positions lie in a null vector, or in no check."""
    for position in range(count - 1, -1, -1):
        some = np.uint64(alone[order[position]])
        for block in range(width):
            some |= rows[position * width + block]
        floor -= some != 0
        if floor == 0:
            return True
    return False


@kernel
def survive_ml(
    stack: Graph,
    orders: Array,
    floor: int,
    survived: Array,
    word: Array,
    zeros: Array,
    peeling: Peeling,
    plan: Triangulation,
    space: Solving,
    dense: Array,
) -> int:
    """Fill `survived` for ML: one elimination, then each bit cuts down the null space.

    Trials that are filled already are skipped. Stops if `dense` is too short, and returns the
    length that it needs.
    """
    tallies = peeling.tallies
    for trial, order in enumerate(orders):
        graph = pick(stack, trial % len(stack.row_variables))
        if survived[trial] >= 0:
            continue
        surplus = min(floor, 16)  # a small null space is cheap, and nearly always spreads widely
        while True:
            count = start = min(len(order), len(zeros) + surplus)
            _erase(order, count, word)
            peel_word(graph, word, zeros, peeling)
            triangle, room, rank = eliminate_rest(graph, word, tallies, plan, space, dense)
            width = (len(triangle.inactive) >> 6) + 1
            if room + count * width > len(dense):
                return room + count * width
            rows = dense[room:]
            for block in range(width):
                spread_solutions(graph, tallies, triangle, space, dense, rank, block)
                for position in range(count):
                    rows[position * width + block] = space.lanes[order[position]]
            while _still_open(rows, width, count, plan.unknown, order, floor):
                count -= 1
                _reveal(rows, width, count)
                checkpoint(count * width)
            if count < start or count == len(order):
                break
            surplus *= 4
        survived[trial] = count
    return 0


def survivals(graph: Graph, orders: Array, punctured: Array, method: str, floor: int) -> Array:
    """The most erasures that a method survives, for each order of the bits that are sent.

    The `punctured` columns are always erased, and a trial that is lost to them alone gives -1. Any
    other bit that an order lacks is always known.
    """
    stack, (m, n), (trials, sent) = as_stack(graph), graph.shape, orders.shape
    if len(punctured):
        orders = np.hstack([np.tile(punctured, (trials, 1)), orders])
    survived = np.full(trials, -1)
    arguments = stack, orders, floor, survived, np.empty(n, np.int8), np.zeros(m, np.int8)
    if method == "ml":
        memory, dense = inactivation.memory(stack), inactivation.first_room()
        while room := survive_ml(*arguments, *memory, dense):
            dense = inactivation.more_room(room, "an ML waterfall")
    else:
        progress = np.zeros(4, np.int64)
        survive_peeling(*arguments, *merging.memory(stack), progress, method == "tep", False)
    return np.clip(survived - len(punctured), -1, sent)


class Revealing:
    """BP or TEP on one pattern, which goes on as the caller reveals bits."""

    def __init__(self, graph: Graph, erased: Array, method: str) -> None:
        (m, n), self._progress = graph.shape, np.zeros(4, np.int64)
        self._stack, self._word = as_stack(graph), np.empty(n, np.int8)
        survived, zeros = np.zeros(1, np.int64), np.zeros(m, np.int8)
        self._memory = survived, self._word, zeros, *merging.memory(graph)
        self._merging = method == "tep"
        self._run(np.flatnonzero(erased), n + 1, resumed=False)  # a floor that stops it at once

    @property
    def left(self) -> int:
        """The bits that are still erased."""
        return int(self._progress[_LEFT])

    def reveal(self, variable: int) -> None:
        if self._word[variable] == ERASED:
            self._run(np.array([variable]), 1, resumed=True)

    def _run(self, order: Array, floor: int, resumed: bool) -> None:
        state = *self._memory, self._progress
        survive_peeling(self._stack, order[None], floor, *state, self._merging, resumed)
