"""Encoding as erasure decoding, with the same parity positions erased every time.

Triangulating the transpose of H leaves g spare checks. Every other check gives one parity bit by
substitution. The spare ones are met by at most g core bits, through a dense g x g inverse.
"""

from dataclasses import dataclass

import numpy as np

from .core import missed_columns, solve_core, spare_sums
from .dense.packed_matrix import Packed
from .graph import Graph
from .matrix import MatrixLike, graph_of
from .packed import multiply, pack, unpack
from .triangulation import Triangle, spanning_triangle
from .words import Array

SMALL_GAP = 2048
"""Up to this many spare checks, parity bits in the last m columns count for more than speed."""


@dataclass(frozen=True)
class Encoder:
    graph: Graph
    triangle: Triangle
    """Its inactive variables are the core bits."""
    inverse: Array
    """The packed matrix that takes the sums at the spare checks to the core bits."""
    message_positions: Array

    def encode(self, messages: Array) -> Array:
        n, core = self.graph.shape[1], self.triangle.inactive
        words, correction = np.empty((len(messages), n), np.int8), np.empty(len(core), np.uint64)
        for first in range(0, len(messages), 64):
            block, lanes = messages[first : first + 64], np.zeros(n, np.uint64)
            lanes[self.message_positions] = pack(block)
            misses = spare_sums(self.graph, self.triangle, lanes)
            if len(core):
                multiply(self.inverse, misses, correction)
                lanes[core] = correction
                spare_sums(self.graph, self.triangle, lanes)
            words[first : first + 64] = unpack(lanes, len(block))
        return words


def build_encoder(graph: Graph, parity_last: bool = False) -> Encoder:
    """With `parity_last`, the last m columns come first as parity bits, whatever their gap."""
    triangle = _last_triangle(graph)
    if not parity_last:
        triangle = _faster_than(graph, triangle) or triangle
    is_message = np.ones(graph.shape[1], np.bool_)
    is_message[triangle.variables] = False
    free = np.flatnonzero(is_message)[::-1].astype(np.int32)

    # A few more columns than spare checks nearly always reach the full rank. The sums of spare
    # checks that they leave at zero are then tried on all columns, which makes the rank exact.
    candidates = free[: len(triangle.spare) + 64]
    while True:
        core = solve_core(graph, triangle._replace(inactive=candidates), "encoding this code")
        null = Packed(core.null, len(triangle.spare)).transposed().words.T if len(core.null) else ()
        if not len(missed := missed_columns(graph, triangle, null, free)):
            break
        candidates = np.concatenate([core.solved, missed])
    is_message[core.solved] = False
    positions = np.flatnonzero(is_message)
    positions.flags.writeable = False
    return Encoder(graph, triangle._replace(inactive=core.solved), core.inverse.copy(), positions)


def moves_parity(H: MatrixLike) -> bool:
    """Whether `parity_last` makes a difference to `build_encoder`. This takes linear time."""
    graph = graph_of(H)
    return _faster_than(graph, _last_triangle(graph)) is not None


def _last_triangle(graph: Graph) -> Triangle:
    m, n = graph.shape
    return spanning_triangle(graph, first_column=max(n - m, 0))


def _faster_than(graph: Graph, last: Triangle) -> Triangle | None:
    """A triangle on all columns, if the gap of the one on the last columns is wide and wider."""
    if len(last.spare) <= SMALL_GAP:
        return None
    free = spanning_triangle(graph)
    return free if len(free.spare) < len(last.spare) else None
