"""TEP for the words of a batch, on a code that fits in the cache and has short rows.

There the time goes into instructions and wrong branches, and not into memory as in `merging`. A
stuck word has many checks of degree two. They are all merged first, by a union-find that touches no
column. One sweep then writes the other checks in the roots that are left, and decoding goes on in
that much smaller matrix. `suits` gives the limits, within which this is about twice as fast.
"""

from typing import Any

import numpy as np

from ...._runtime.jit import inline, int64, kernel
from ...._runtime.lanes import LANES, SLOTS, lowest_one, ones_in, slots_holding
from ....gf2.graph import Graph
from ....gf2.tally import longest_row
from ....gf2.words import Array
from ..batch import Batch
from ..merging import Ends
from ..peeling import any_erased
from . import residuals
from .residuals import Residuals, bits_of

_at = np.uint64  # an unsigned index saves the test for a negative one

_DEGREE = 2**16
"""A row is this times its degree, plus the XOR of its parity and of twice each root in it."""

_GONE = 2**16 - 1
"""Stands for the root of an edge that has cancelled with another."""

_LIMIT = 2**15
"""A code must have fewer variables, checks and edges. An edge is a one of H, counted row by row."""

_TABLE = _LIMIT + 224  # the excess keeps the beginnings of the tables in different cache sets

_SPACE = np.dtype(
    [
        # Which edges have an erased variable. Entry i holds 64 of them, from edge 32 i on.
        ("windows", np.int64, _LIMIT // 32),
        ("rows", np.int32, _TABLE),
        # For each edge its check, the root that stands there now, and that root's next edge.
        ("checks", np.uint16, _TABLE),
        ("roots", np.uint16, _TABLE),
        ("links", np.uint16, _TABLE),
        # For each root its first edge, and the size of its class. Links count from 1, and end at 0.
        ("heads", np.uint16, _TABLE),
        ("sizes", np.uint16, _TABLE),
        # 2 r + p for a variable that equals variable r plus p.
        ("labels", np.uint16, _TABLE),
        # The merged variables, and the checks that come to degree one and two, each in its order.
        ("removed", np.uint16, _TABLE),
        ("singles", np.uint16, _TABLE),
        ("pairs", np.uint16, _TABLE),
    ]
)

Space = Any
"""The working memory: one record of `_SPACE`, so that one register reaches all its tables."""


def suits(graph: Graph) -> bool:
    return max(*graph.shape, graph.edges) < _LIMIT and longest_row(graph.row_start) <= SLOTS


@inline
def _begin(graph: Graph, space: Space, found: Residuals, lane: int) -> None:
    """Take up one word, in which each variable is still its own root."""
    for variable in range(len(graph.column_start) - 1):
        space.labels[variable], space.sizes[variable], space.heads[variable] = 2 * variable, 1, 0
    for check in range(len(graph.row_start) - 1):
        space.rows[check] = 0
    after = 0
    for index in range((len(graph.row_variables) - 1) // 64 * 2, -1, -2):
        bits = bits_of(found.live, lane, 32 * index)
        space.windows[_at(index)] = bits
        space.windows[_at(index + 1)] = bits >> 32 & 0xFFFFFFFF | after << 32
        after = bits


@inline
def _live_from(space: Space, edge: int) -> int:
    """Which of the next 32 edges, or more, have an erased variable."""
    return int64(space.windows[_at(edge >> 5)]) >> (edge & 31)


@inline
def _live_in(graph: Graph, space: Space, check: int) -> int:
    first = int64(graph.row_start[_at(check)])
    return _live_from(space, first) & (1 << int64(graph.row_start[_at(check + 1)]) - first) - 1


@inline
def _find(labels: Array, variable: int) -> int:
    """The label in terms of the root. Two hops nearly always do, and a longer path is halved."""
    odd = 0
    while True:
        label = int64(labels[_at(variable)])
        label = int64(labels[_at(label >> 1)]) ^ (label & 1)
        if int64(labels[_at(label >> 1)]) == label & -2:
            return label ^ odd
        labels[_at(variable)] = label
        variable, odd = label >> 1, odd ^ (label & 1)


@inline
def _join(space: Space, one: int, other: int, odd: int) -> int:
    """Tie the root of the smaller class to the other root, and return the first."""
    sizes = space.sizes
    swap = (one ^ other) & -int64(sizes[_at(one)] > sizes[_at(other)])
    small, large = one ^ swap, other ^ swap
    space.labels[_at(small)] = 2 * large + odd
    sizes[_at(large)] += sizes[_at(small)]
    return small


@inline
def _join_pairs(
    graph: Graph, space: Space, found: Residuals, lane: int, syndrome: Array
) -> tuple[int, int]:
    """Use all checks of degree two. Returns the number of merges, and 1 after a contradiction."""
    labels, variables, count, violated = space.labels, graph.row_variables, 0, 0
    for block in range(0, len(syndrome), 64):
        mask, odds = _at(bits_of(found.pairs, lane, block)), bits_of(found.parities, lane, block)
        while mask:
            check, mask = block + lowest_one(mask), mask & (mask - _at(1))
            first = int64(graph.row_start[_at(check)])
            live, odd = _live_from(space, first), odds >> (check & 63) ^ int64(syndrome[_at(check)])
            one = _find(labels, int64(variables[_at(first + lowest_one(live))]))
            other = _find(labels, int64(variables[_at(first + lowest_one(live & (live - 1)))]))
            odd = (odd ^ one ^ other) & 1
            if one >> 1 == other >> 1:
                violated |= odd
            else:
                space.removed[_at(count)] = later = max(one, other) >> 1
                labels[_at(later)], count = min(one, other) & -2 | odd, count + 1
    for index in range(count - 1, -1, -1):  # backwards, so that each parent's label is final
        merged = space.removed[_at(index)]
        labels[merged] = label = labels[labels[merged] >> 1] ^ (labels[merged] & 1)
        space.sizes[label >> 1] += 1
    return count, violated


@inline
def _enter(space: Space, check: int, row: int, ends: Ends) -> Ends:
    """Store a row whose degree has changed, and queue it if that is one or two."""
    space.rows[_at(check)] = row
    space.singles[_at(ends[0])] = space.pairs[_at(ends[1])] = check
    return ends[0] + (row >> 16 == 1), ends[1] + (row >> 16 == 2)


@inline
def _contract(graph: Graph, space: Space, found: Residuals, lane: int, syndrome: Array) -> Ends:
    """Write the other checks in roots, and list each root's edges. Returns the queues' ends."""
    heads, links, roots, ends = space.heads, space.links, space.roots, (0, 0)
    for block in range(0, len(syndrome), 64):
        mask, odds = _at(bits_of(found.others, lane, block)), bits_of(found.parities, lane, block)
        while mask:
            check, mask = block + lowest_one(mask), mask & (mask - _at(1))
            first, live = int64(graph.row_start[_at(check)]), _live_in(graph, space, check)
            row = ones_in(live) * _DEGREE + (odds >> (check & 63) & 1 ^ int64(syndrome[_at(check)]))
            while live:
                edge, live = first + lowest_one(live), live & (live - 1)
                label = int64(space.labels[graph.row_variables[_at(edge)]])
                root, row = _at(label >> 1), row ^ label
                link = int64(heads[root])
                if link > first:  # the root is in this row already, so both cancel
                    roots[_at(edge)] = roots[_at(link - 1)] = _GONE
                    heads[root], row = links[_at(link - 1)], row - 2 * _DEGREE
                else:
                    roots[_at(edge)], links[_at(edge)], heads[root] = root, link, edge + 1
            space.rows[_at(check)] = row
            if row < 3 * _DEGREE:
                ends = _enter(space, check, row, ends)
    return ends


@inline
def _zero(space: Space, label: int, ends: Ends) -> Ends:
    """Take a root out of every row. The label is twice the root, plus its value."""
    link = int64(space.heads[_at(label >> 1)])
    while link:
        edge, link = _at(link - 1), int64(space.links[_at(link - 1)])
        if space.roots[edge] != _GONE:
            check = int64(space.checks[edge])
            ends = _enter(space, check, (int64(space.rows[_at(check)]) ^ label) - _DEGREE, ends)
    return ends


@inline
def _open_root(graph: Graph, word: Array, space: Space, check: int) -> int:
    """The first root of a row that has neither cancelled nor been decoded. There must be one."""
    first, live = int64(graph.row_start[_at(check)]), _live_in(graph, space, check)
    while True:
        root, live = int64(space.roots[_at(first + lowest_one(live))]), live & (live - 1)
        if root != _GONE and word[_at(root)] < 0:
            return root


@inline
def _merge(graph: Graph, space: Space, small: int, ends: Ends) -> Ends:
    """Write its label for `small` in every row, and cancel both where that root is already."""
    link, label = int64(space.heads[_at(small)]), int64(space.labels[_at(small)])
    large, roots = label >> 1, space.roots
    while link:
        edge, link = _at(link - 1), int64(space.links[_at(link - 1)])
        if roots[edge] != _GONE:
            check = int64(space.checks[edge])
            space.rows[_at(check)] = row = int64(space.rows[_at(check)]) ^ 2 * small ^ label
            first = int64(graph.row_start[_at(check)])
            twin = slots_holding(roots, first, large) & _live_in(graph, space, check)
            if twin:
                roots[edge] = roots[_at(first + lowest_one(twin))] = _GONE
                ends = _enter(space, check, row - 2 * _DEGREE, ends)
            else:
                roots[edge], space.links[edge] = large, space.heads[_at(large)]
                space.heads[_at(large)] = edge + _at(1)
    return ends


@inline
def _finish(graph: Graph, word: Array, space: Space, ends: Ends, count: int) -> None:
    """Peel where possible, and else merge. The merged bits are filled in last."""
    peeled = paired = 0
    while peeled < ends[0] or paired < ends[1]:
        while peeled < ends[0]:
            label, peeled = int64(space.rows[space.singles[_at(peeled)]]) - _DEGREE, peeled + 1
            if label >= 0:
                word[_at(label >> 1)] = label & 1
                ends = _zero(space, label, ends)
        while paired < ends[1] and peeled == ends[0]:
            check, paired = int64(space.pairs[_at(paired)]), paired + 1
            both = int64(space.rows[_at(check)]) - 2 * _DEGREE
            if both >= 0:
                one = _open_root(graph, word, space, check)
                space.removed[_at(count)] = small = _join(space, one, one ^ both >> 1, both & 1)
                ends, count = _merge(graph, space, small, ends), count + 1
    for index in range(count - 1 if peeled else -1, -1, -1):
        small = space.removed[_at(index)]
        label = space.labels[small]
        bit = int64(word[label >> 1])
        word[small] = (bit ^ (label & 1)) | (bit >> 1)  # -1 stays -1


@kernel
def decode_short(graph: Graph, batch: Batch, frames: Array, found: Residuals, space: Space) -> None:
    """Like `decode_tep`, for words whose checks without an erasure are known to hold."""
    for check in range(len(graph.row_start) - 1):
        for edge in range(graph.row_start[check], graph.row_start[check + 1]):
            space.checks[edge] = check
    for lane, frame in enumerate(frames):
        word, syndrome = batch.words[frame], batch.syndromes[frame % len(batch.syndromes)]
        _begin(graph, space, found, lane)
        count, violated = _join_pairs(graph, space, found, lane, syndrome)
        ends = _contract(graph, space, found, lane, syndrome)
        _finish(graph, word, space, ends, count)
        for check in range(len(syndrome)):
            violated += space.rows[check] == 1
        batch.complete[frame], batch.consistent[frame] = not any_erased(word), violated == 0


def merge_batch(graph: Graph, batch: Batch, frames: Array) -> None:
    """Finish these frames of a peeled batch, 512 at a time."""
    if len(frames):
        found, space = residuals.memory(graph), np.recarray(1, _SPACE)[0]
        for start in range(0, len(frames), LANES):
            residuals.describe(graph, batch.words, block := frames[start : start + LANES], found)
            decode_short(graph, batch, block, found, space)
