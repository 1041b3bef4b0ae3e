"""Writing checks down as sums of packets."""

import numpy as np

from ...._runtime.jit import int64, kernel
from ....gf2.graph import Graph
from ....gf2.words import Array
from .schedule import Sums


def check_sums(
    graph: Graph,
    checks: Array,
    targets: Array,
    among: Array | None = None,
    plus: Array | None = None,
) -> Sums:
    """Each target sums its check's other packets that are `among` some, `plus` one more row."""
    checks, targets = checks.astype(np.uint32), targets.astype(np.uint32)
    most = int((graph.row_start[checks + 1] - graph.row_start[checks]).sum()) + len(checks)
    sums = Sums(targets, np.empty(len(checks), np.uint32), np.empty(most + 1, np.uint32))
    among = np.ones(len(graph.column_start), np.bool_) if among is None else among
    count = _list_sources(
        graph, checks, among, targets[:0] if plus is None else plus.astype(np.uint32), sums
    )
    return sums._replace(sources=sums.sources[:count])


@kernel
def _list_sources(graph: Graph, checks: Array, among: Array, plus: Array, sums: Sums) -> int:
    end = 0
    for index, check in enumerate(checks):
        start = end
        for variable in graph.row_variables[graph.row_start[check] : graph.row_start[check + 1]]:
            sums.sources[np.uint64(end)] = variable
            end += among[variable] & (variable != sums.targets[index])
        if len(plus):
            sums.sources[end] = plus[index]
            end += 1
        sums.lengths[index] = end - start
    return end


def peeling_sums(graph: Graph, checks: Array, known: Array) -> Sums:
    """The steps of BP, from its trace. `known` gains the packets that they give."""
    targets, lengths = np.empty(len(checks), np.uint32), np.empty(len(checks), np.uint32)
    sources = np.empty(graph.edges + 1, np.uint32)
    count, end = _list_steps(graph, checks, known, Sums(targets, lengths, sources))
    return Sums(targets[:count], lengths[:count], sources[:end])


@kernel
def _list_steps(graph: Graph, checks: Array, known: Array, sums: Sums) -> tuple[int, int]:
    count = end = 0
    for check in checks:
        start, target = end, -1
        for variable in graph.row_variables[graph.row_start[check] : graph.row_start[check + 1]]:
            sums.sources[np.uint64(end)] = variable
            end += known[variable]
            target = max(target, int64(variable) | (known[variable] * -1))
        if target < 0:  # another check gave its packet first
            end = start
        else:
            sums.targets[count], sums.lengths[count], known[target] = target, end - start, True
            count += 1
    return count, end
