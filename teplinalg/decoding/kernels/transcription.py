"""From the trace of a run to its steps. It decides nothing: the trace says which checks to use."""

from ..._runtime.jit import inline, int64, kernel
from ...gf2.graph import Graph
from ...gf2.words import Array


@inline
def _find(parents: Array, offsets: Array, variable: int) -> tuple[int, int]:
    """The root of a variable and their difference. The path is halved on the way."""
    difference = 0
    while parents[variable] != variable:
        parent = parents[variable]
        offsets[variable] ^= offsets[parent]
        parents[variable] = parents[parent]
        difference ^= offsets[variable]
        variable = parents[variable]
    return variable, difference


@kernel
def transcribe(
    graph: Graph,
    syndrome: Array,
    checks: Array,
    parents: Array,
    offsets: Array,
    odd: Array,
    found: Array,
) -> int:
    """Write (removed, kept, parity) for each check that is not empty at its turn."""
    n = len(parents) - 1
    count = 0
    for check in checks:
        variables = graph.row_variables[graph.row_start[check] : graph.row_start[check + 1]]
        parity = int64(syndrome[check])
        for variable in variables:
            root, difference = _find(parents, offsets, int64(variable))
            parity ^= difference
            odd[root] = not odd[root]
        removed = kept = n
        for variable in variables:
            root, _ = _find(parents, offsets, int64(variable))
            if odd[root]:
                odd[root] = False
                removed, kept = min(removed, root), min(kept, max(removed, root))
        if removed < n:
            parents[removed], offsets[removed] = kept, parity
            found[count, 0], found[count, 1], found[count, 2] = removed, kept, parity
            count += 1
    for variable in range(n - 1, -1, -1):  # a parent has the higher index, so it is final
        offsets[variable] ^= offsets[parents[variable]]
        parents[variable] = parents[parents[variable]]
    return count
