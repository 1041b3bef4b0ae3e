"""Choosing a forest: the pairs of a check that depend on each other most, by Kruskal's rule."""

import math
from typing import NamedTuple

import numpy as np

from ...._runtime.jit import helper, inline, int64
from ....gf2.graph import Graph
from ....gf2.words import Array
from .arithmetic import SLACK, add, probabilities
from .forest import NONE, Forest


class Policy(NamedTuple):
    """How the decoder chooses and renews its forest."""

    first: int
    """Iterations of BP before the first forest, and a quarter of all at most."""
    period: int
    """Iterations on each forest."""
    candidates: int
    """Pairs are formed among this many of a check's least reliable bits."""
    least: float
    """The mutual information, in nats, below which a pair is left out."""
    largest: int
    """The most variables in a tree."""
    damping: float


class Candidates(NamedTuple):
    weights: Array
    pairs: Array
    """A heap, of the mutual information and of two variables in 64 bits."""
    row: Array
    weakest: Array
    groups: Array
    sizes: Array


def allocate(m: int, n: int, longest_row: int, policy: Policy) -> Candidates:
    count = min(policy.candidates, longest_row)
    pairs = m * count * (count - 1) // 2
    indices = (np.empty(length, np.int64) for length in (longest_row, n, n))
    return Candidates(
        np.empty(pairs), np.empty(pairs, np.int64), np.empty((longest_row, 3)), *indices
    )


@inline
def _term(joint: float, product: float) -> float:
    return joint * math.log(joint / product) if joint > 1e-12 else 0.0


@inline
def _information(a: Array, b: Array, even: float, odd: float) -> float:
    """Of two bits with probabilities a and b, given a check whose other bits have this parity."""
    p00, p11 = a[0] * b[0] * even, a[1] * b[1] * even
    p01, p10 = a[0] * b[1] * odd, a[1] * b[0] * odd
    scale = 1 / (p00 + p01 + p10 + p11 + SLACK)
    p00, p01, p10, p11 = p00 * scale, p01 * scale, p10 * scale, p11 * scale
    a0, a1, b0, b1 = p00 + p01, p10 + p11, p00 + p10, p01 + p11
    return _term(p00, a0 * b0) + _term(p01, a0 * b1) + _term(p10, a1 * b0) + _term(p11, a1 * b1)


@helper
def _sift(space: Candidates, place: int, count: int) -> None:
    weights, pairs = space.weights, space.pairs
    weight, pair = weights[place], pairs[place]
    while 2 * place + 1 < count:
        child = 2 * place + 1
        child += child + 1 < count and weights[child + 1] > weights[child]
        if weights[child] <= weight:
            break
        weights[place], pairs[place], place = weights[child], pairs[child], child
    weights[place], pairs[place] = weight, pair


@helper
def _propose(graph: Graph, llrs: Array, messages: Array, space: Candidates, policy: Policy) -> int:
    count, row, weakest = 0, space.row, space.weakest
    for check in range(len(graph.row_start) - 1):
        start = int64(graph.row_start[check])
        variables = graph.row_variables[start : graph.row_start[check + 1]]
        chosen = min(policy.candidates, len(variables))
        for member in range(len(variables)):
            llr = llrs[variables[member]] - messages[start + member]
            row[member, 0], row[member, 1] = probabilities(llr)
            row[member, 2], weakest[member] = abs(llr), member
        for place in range(chosen):
            for other in range(place + 1, len(variables)):
                if row[weakest[other], 2] < row[weakest[place], 2]:
                    weakest[place], weakest[other] = weakest[other], weakest[place]
        for place in range(chosen):
            for earlier in range(place):
                one, two, rest = weakest[earlier], weakest[place], (1.0, 0.0)
                for member in range(len(variables)):
                    if member != one and member != two:
                        rest = add(rest, (row[member, 0], row[member, 1]))
                space.weights[count] = _information(row[one], row[two], rest[0], rest[1])
                space.pairs[count] = int64(variables[one]) << 32 | int64(variables[two])
                count += space.weights[count] > policy.least
    return count


@inline
def _group(groups: Array, variable: int) -> int:
    while groups[variable] != variable:
        variable = groups[variable]
    return variable


@helper
def choose(
    graph: Graph, llrs: Array, messages: Array, forest: Forest, space: Candidates, policy: Policy
) -> None:
    """Set the parents, from the marginals `llrs` and the checks' `messages` within them."""
    count, parents = _propose(graph, llrs, messages, space, policy), forest.parents
    for variable in range(len(llrs)):
        parents[variable], space.groups[variable], space.sizes[variable] = NONE, variable, 1
    for place in range(count // 2 - 1, -1, -1):
        _sift(space, place, count)
    for last in range(count - 1, -1, -1):
        one, two = space.pairs[0] >> 32, space.pairs[0] & 0xFFFFFFFF
        space.weights[0], space.pairs[0] = space.weights[last], space.pairs[last]
        _sift(space, int64(0), last)
        small, large = _group(space.groups, one), _group(space.groups, two)
        if small == large or space.sizes[small] + space.sizes[large] > policy.largest:
            continue
        if space.sizes[small] > space.sizes[large]:
            small, large, one, two = large, small, two, one
        space.groups[small] = large
        space.sizes[large] += space.sizes[small]
        while one != NONE:  # hang the smaller tree from its end of the new edge
            above, parents[one] = parents[one], two
            one, two = above, one
