"""Writing the steps of BP down as sums of packets."""

import numpy as np

from ...._runtime.jit import int64, kernel
from ....gf2.graph import Graph
from ....gf2.sums import Sums
from ....gf2.words import Array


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
