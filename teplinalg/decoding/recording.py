"""The operators of a compiled run, in canonical form.

The kernels record only the order in which they use the checks, and they merge by size. This module
reads the checks again in that order, and removes the lower index each time.
"""

import numpy as np

from ..algebra.operators import Merge, Zero
from ..algebra.state import State
from ..gf2.graph import Graph
from ..gf2.matrix import IndexedMatrix, from_rows, graph_of, matmul_mod2, matvec_mod2
from ..gf2.words import ERASED, Array
from .kernels.dispatch import decode_words
from .kernels.transcription import transcribe


def _run(
    graph: Graph, y: Array, method: str, syndrome: Array | None = None
) -> tuple[Array, Array, Array, Array]:
    """The checks in the order of their use, the steps found, and each bit's root and offset."""
    m, n = graph.shape
    syndrome = np.zeros(m, np.int8) if syndrome is None else syndrome
    used = decode_words(graph, y[None], method, syndrome[None], in_order=True).trace.checks
    # Variable n is the constant zero, so that fixing a bit is a merge with it.
    parents = np.append(np.where(y == ERASED, np.arange(n), n), n)
    offsets = np.append(np.maximum(y, 0), 0).astype(np.int64)
    found = np.empty((n, 3), np.int64)
    odd = np.zeros(n + 1, np.bool_)
    count = transcribe(graph, syndrome, used, parents, offsets, odd, found)
    return used, found[:count], parents, offsets


def merges_and_order(graph: Graph, y: Array) -> tuple[Array, Array]:
    """The forest of TEP's merges, and all checks, beginning with those it used in their order."""
    (m, n), (used, found, *_) = graph.shape, _run(graph, y, "tep")
    forest = np.full(n, -1)
    forest[found[:, 0]] = np.where(found[:, 1] < n, found[:, 1], -1)
    checks = np.concatenate([used, np.arange(m)])
    return forest, checks[np.sort(np.unique(checks, return_index=True)[1])]


def recovery_steps(graph: Graph, y: Array, method: str) -> Array:
    """For each bit, the step that gives its value: 0 if it was received, and inf if none does."""
    found = _run(graph, np.minimum(y, 0), method)[1]
    steps = [*np.where(y == ERASED, np.inf, 0).tolist(), 0]
    for step, (removed, kept, _) in reversed(list(enumerate(found.tolist(), 1))):
        steps[removed] = max(step, steps[kept])  # a merged bit waits for the one that was kept
    return np.array(steps[:-1], float)


def record(code: IndexedMatrix, y: Array, syndrome: Array, method: str) -> State:
    """The end state of BP or TEP, from the compiled kernels."""
    n, (_, found, parents, offsets) = len(y), _run(graph_of(code), y, method, syndrome)
    known = np.flatnonzero(y != ERASED)
    steps = (
        *map(Zero, known.tolist(), y[known].tolist()),
        *(Zero(o, bit) if r == n else Merge(o, r, bit) for o, r, bit in found.tolist()),
    )
    free = parents[:n] < n
    transform = from_rows(np.append(0, free.cumsum()), parents[:n][free], n)
    offset, H = offsets[:n].astype(np.int8), code.H
    left: Array = syndrome ^ matvec_mod2(H, offset)
    return State(steps, transform, offset, matmul_mod2(H, transform), left)
