"""Encoding as erasure decoding, with the same parity positions erased every time.

Triangulating the transpose of H leaves g spare checks. Every other check gives one parity bit by
substitution. The spare ones are met by at most g core bits, through a dense g x g inverse.
"""

from dataclasses import dataclass

import numpy as np

from .._jit import carve
from .matrix import Graph, MatrixLike, as_indexed
from .packed import TABLE_ROWS, dense_block, eliminate, multiply, pack, unpack
from .triangulation import Triangulation, layout, row_sums, substitute, triangulate
from .words import Array

SMALL_GAP = 2048
"""Up to this many spare checks, parity bits in the last m columns count for more than speed."""


@dataclass(frozen=True)
class Triangle:
    """`checks[i]` gives `variables[i]` from the variables before it and those not listed."""

    graph: Graph
    checks: Array
    variables: Array
    spare: Array

    def lanes(self) -> Array:
        return np.zeros(len(self.graph.column_start) - 1, np.uint64)

    def misses(self, lanes: Array) -> Array:
        """Complete 64 words in place, and return their sums at the spare checks."""
        substitute(self.graph, self.checks, self.variables, lanes)
        sums = np.empty(len(self.spare), np.uint64)
        row_sums(self.graph, self.spare, lanes, sums)
        return sums

    def effects(self, weights: Array, free: Array) -> Array:
        """How each `free` variable changes 64 sums of spare checks: the transpose of `misses`."""
        lanes, graph = np.zeros(len(self.graph.row_start) - 1, np.uint64), self.graph.transposed()
        lanes[self.spare] = weights
        substitute(graph, self.variables[::-1].copy(), self.checks[::-1].copy(), lanes)
        sums = np.empty(len(free), np.uint64)
        row_sums(graph, free, lanes, sums)
        return sums


@dataclass(frozen=True)
class Encoder:
    triangle: Triangle
    core: Array
    inverse: Array
    """The packed matrix that takes the sums at the spare checks to the core bits."""
    message_positions: Array

    def encode(self, messages: Array) -> Array:
        n = len(self.triangle.graph.column_start) - 1
        words = np.empty((len(messages), n), np.int8)
        correction = np.empty(len(self.core), np.uint64)
        for first in range(0, len(messages), 64):
            block, lanes = messages[first : first + 64], self.triangle.lanes()
            lanes[self.message_positions] = pack(block)
            misses = self.triangle.misses(lanes)
            if len(self.core):
                multiply(self.inverse, misses, correction)
                lanes[self.core] = correction
                self.triangle.misses(lanes)
            words[first : first + 64] = unpack(lanes, len(block))
        return words


def build_encoder(graph: Graph, parity_last: bool = False) -> Encoder:
    """With `parity_last`, the last m columns come first as parity bits, whatever their gap."""
    triangle = _last_triangle(graph)
    if not parity_last:
        triangle = _faster_than(triangle) or triangle
    is_message = np.ones(len(graph.column_start) - 1, np.bool_)
    is_message[triangle.variables] = False
    free = np.flatnonzero(is_message)[::-1].astype(np.int32)

    # A few more columns than spare checks nearly always reach the full rank. The sums of spare
    # checks that they leave at zero are then tried on all columns, which makes the rank exact.
    candidates = free[: len(triangle.spare) + 64]
    while True:
        core, inverse, null = _invert(triangle, candidates)
        missed = _missed_columns(triangle, null, free)
        if not len(missed):
            break
        candidates = np.concatenate([core, missed])
    is_message[core] = False
    positions = np.flatnonzero(is_message)
    positions.flags.writeable = False
    return Encoder(triangle, core, inverse, positions)


def moves_parity(H: MatrixLike) -> bool:
    """Whether `parity_last` makes a difference to `build_encoder`. This takes linear time."""
    matrix = as_indexed(H)
    is_large = matrix._H.shape[0] > SMALL_GAP
    return is_large and _faster_than(_last_triangle(matrix._graph)) is not None


def _last_triangle(graph: Graph) -> Triangle:
    return _triangle(graph, first_column=max(len(graph.column_start) - len(graph.row_start), 0))


def _faster_than(last: Triangle) -> Triangle | None:
    """A triangle on all columns, if the gap of the one on the last columns is wide and wider."""
    if len(last.spare) <= SMALL_GAP:
        return None
    free = _triangle(last.graph, first_column=0)
    return free if len(free.spare) < len(last.spare) else None


def _triangle(graph: Graph, first_column: int) -> Triangle:
    """A triangle whose parity bits lie from `first_column` on."""
    weights, transposed = np.diff(graph.column_start), graph.transposed()
    space = Triangulation(*carve(*layout(transposed, int(weights.max()))))
    space.degrees[:], space.unknown[:] = weights, 1
    space.degrees[:first_column] = 0
    count, _ = triangulate(transposed, space)
    checks, variables = space.columns[:count][::-1].copy(), space.rows[:count][::-1].copy()
    is_spare = np.diff(graph.row_start) > 0
    is_spare[checks] = False
    return Triangle(graph, checks, variables, np.flatnonzero(is_spare).astype(np.int32))


def _invert(triangle: Triangle, candidates: Array) -> tuple[Array, Array, Array]:
    """The independent candidates, their inverse, and the sums of spare checks that none changes."""
    gap, left = len(triangle.spare), (len(candidates) + 63) // 64
    width = left + gap // 64 + 1
    block = dense_block((gap + TABLE_ROWS) * width, "the rank of this matrix")
    matrix = block[: gap * width].reshape(gap, width)
    units = np.uint64(1) << np.arange(64, dtype=np.uint64)
    for word in range(left):
        lanes, columns = triangle.lanes(), candidates[64 * word : 64 * word + 64]
        lanes[columns] = units[: len(columns)]
        matrix[:, word] = triangle.misses(lanes)
    rows = np.arange(gap)
    matrix[rows, left + rows // 64] = units[rows % 64]
    pivots = np.empty(gap, np.int32)
    rank = eliminate(block[: gap * width], width, len(candidates), pivots, block[gap * width :])
    return candidates[pivots[:rank]], matrix[:rank, left:].copy(), matrix[rank:, left:]


def _missed_columns(triangle: Triangle, null: Array, free: Array) -> Array:
    """Free columns that change some of the `null` sums: a basis for every 64 of those."""
    missed = []
    for first in range(0, len(null), 64):
        octets = null[first : first + 64].astype("<u8").view(np.uint8)
        bits = np.unpackbits(octets, axis=1, count=len(triangle.spare), bitorder="little")
        effects = triangle.effects(pack(bits), free)
        columns, effects = free[effects != 0], effects[effects != 0]
        while effects.any():
            index = (effects != 0).argmax()
            missed.append(columns[index])
            effects = np.minimum(effects, effects ^ effects[index])  # clears its highest bit in all
    return np.unique(np.array(missed, np.int32))[::-1]
