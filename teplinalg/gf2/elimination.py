"""`Elimination`: a whole matrix, factored once, for its rank and for any number of right sides.

A sparse matrix is triangulated, which leaves a small core. A dense matrix is all core. Either way
the result is a generalised inverse: a matrix G with A G A = A, so that G b solves A x = b if
anything does.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from .._runtime.lanes import LANES, WORDS
from .core import missed_columns, take_in
from .dense.echelon import Echelon
from .dense.packed_matrix import Packed, by_strips, dense_product, units
from .dense.strips import aligned, strip_of
from .graph import Graph
from .sums import Sums, check_sums, run
from .triangulation import Triangle, spanning_triangle
from .words import Array

Matrix: TypeAlias = Graph | Packed

SPLIT_FROM = 4096
"""A core with this many rows is split, if the graph of the matrix is not connected."""

_NONE = np.empty(0, np.int32)


class Block(NamedTuple):
    """One eliminated core."""

    echelon: Echelon
    rows: Array
    columns: Array
    """Those that hold a pivot, in the order of the pivot rows."""


@dataclass(frozen=True, eq=False)
class Elimination:
    matrix: Matrix
    triangle: Triangle
    """Only its pivots count."""
    blocks: list[Block]
    turned: bool = False
    """Whether the blocks are those of the transposed matrix."""

    @property
    def rank(self) -> int:
        return len(self.triangle.checks) + sum(block.echelon.rank for block in self.blocks)

    def transposed(self) -> "Elimination":
        matrix, triangle = self.matrix.transposed(), self.triangle.transposed()
        return Elimination(matrix, triangle, self.blocks, not self.turned)

    def independent_rows(self) -> Array:
        """Sorted rows that are a basis of all rows."""
        return self._independent(self.triangle.checks, not self.turned)

    def independent_columns(self) -> Array:
        return self._independent(self.triangle.variables, self.turned)

    def solve(self, right: Packed) -> Packed:
        """G times `right`. It is zero outside the independent columns."""
        return by_strips(self._solve_strip, right, self.matrix.shape[1])

    def misses(self, right: Packed, solution: Packed) -> Packed:
        """A x + b, which is zero in the columns that are solved."""
        return Packed(product(self.matrix, solution).words ^ right.words, right.columns)

    def null_vectors(self, columns: Array) -> Packed:
        """As rows, the null vectors that have one of these columns, and else independent ones."""
        chosen = units(self.matrix.shape[1], columns)
        rest = self.solve(product(self.matrix, chosen))
        return Packed(chosen.words ^ rest.words, len(columns)).transposed()

    def _independent(self, pivots: Array, as_rows: bool) -> Array:
        cores = (b.rows[b.echelon.pivot_rows()] if as_rows else b.columns for b in self.blocks)
        return np.sort(np.concatenate([pivots, *cores]))

    def _solve_strip(self, right: Packed) -> Array:
        """Substitute with the cores' unknowns at zero, solve for those, and substitute again."""
        n = self.matrix.shape[1]
        rows, (substitution, spare_sums) = _stacked(n, right, 0), self._sums
        run(substitution, rows)
        run(spare_sums, rows)
        for echelon, *sides in self.blocks:
            sources, targets = sides[::-1] if self.turned else sides
            strip = aligned(WORDS * echelon.height)
            octets = strip.view(np.uint8).reshape(-1, 64)[:, : rows.shape[1]]
            octets[: len(sources)] = rows[n + sources]
            echelon.apply(strip, self.turned)
            rows[targets] = octets[: len(targets)]
        if any(block.echelon.rank for block in self.blocks):
            run(substitution, rows)
        return _as_words(rows[:n])

    @cached_property
    def _sums(self) -> tuple[Sums, Sums]:
        """The substitution and the sums at the cores' rows, where row n + i is right side i."""
        graph, (checks, variables, _, _) = self.matrix, self.triangle
        if not isinstance(graph, Graph):
            return (Sums(*[_NONE.view(np.uint32)] * 3),) * 2
        n, spare = graph.shape[1], [b.columns if self.turned else b.rows for b in self.blocks]
        places = n + np.concatenate(spare)
        return (
            check_sums(graph, checks, variables, plus=n + checks),
            check_sums(graph, places - n, places, plus=places),
        )


def product(left: Matrix, right: Packed) -> Packed:
    if isinstance(left, Packed):
        return dense_product(left, right)
    m, n = left.shape
    sums = Sums(np.arange(n, n + m, dtype=np.uint32), np.diff(left.row_start), left.row_variables)

    def of_strip(part: Packed) -> Array:
        run(sums, rows := _stacked(0, part, m))
        return _as_words(rows[n:])

    return by_strips(of_strip, right, m)


def _stacked(above: int, part: Packed, below: int) -> Array:
    """Up to 512 columns as rows of bytes, between rows of zeros. Up to 8 take a single byte."""
    height, size = above + len(part.words) + below, 1 if part.columns <= 8 else 64
    rows = aligned(-(-height * size // 8)).view(np.uint8)[: height * size].reshape(height, size)
    octets = part.words.view(np.uint8)[:, :size]
    rows[above : height - below, : octets.shape[1]] = octets
    return rows


def _as_words(rows: Array) -> Array:
    return rows.astype(np.uint64) if rows.shape[1] == 1 else rows.view(np.uint64)


def eliminated(matrix: Matrix, purpose: str, solves: bool = True) -> Elimination:
    """`purpose` names the work if it is past the limit. Unless it `solves`, this takes less time,
    and gives only the rank and the independent rows and columns."""
    m, n = matrix.shape
    if isinstance(matrix, Packed):
        echelon, pivots = Echelon(m, n, purpose, solves), [_NONE]
        for index, part in enumerate(matrix.strips()):
            if echelon.rank < m:
                pivots.append(LANES * index + echelon.extend(strip_of(part.words, m), part.columns))
        block = Block(echelon, np.arange(m), np.concatenate(pivots))
        return Elimination(matrix, Triangle(_NONE, _NONE, _NONE, _NONE), [block])
    if m > n:  # the core has a row for each spare check, so those should be few
        return eliminated(matrix.transposed(), purpose, solves).transposed()
    triangle, is_free = spanning_triangle(matrix), np.diff(matrix.column_start) > 0
    is_free[triangle.variables] = False
    triangle = triangle._replace(inactive=np.flatnonzero(is_free).astype(np.int32))
    parts = _parts(matrix, triangle) if len(triangle.spare) >= SPLIT_FROM else [triangle]
    return Elimination(matrix, triangle, [_block(matrix, part, purpose, solves) for part in parts])


def _block(graph: Graph, triangle: Triangle, purpose: str, solves: bool) -> Block:
    """A few more columns than the core has rows nearly always reach its rank. The sums of rows
    that they leave at zero are then tried on all other columns, which makes the rank exact."""
    height, free = len(triangle.spare), triangle.inactive
    tried = free[:: max(len(free) // (height + 64), 1)][: height + 64]
    echelon, solved = Echelon(height, len(tried), purpose, solves), [_NONE]
    is_tried = np.zeros(graph.shape[1], np.bool_)
    while len(tried):
        solved.append(take_in(graph, triangle._replace(inactive=tried), echelon))
        is_tried[tried] = True
        tried = free = free[~is_tried[free]]
        # One pass through the graph tries 64 sums, or takes in 512 columns.
        if len(free) > WORDS * (height - echelon.rank):
            tried = missed_columns(graph, triangle, _null_sums(echelon), free)
    return Block(echelon, triangle.spare, np.concatenate(solved))


def _null_sums(echelon: Echelon) -> Iterator[Array]:
    """The sums of rows that the elimination has brought to zero, 64 at a time."""
    height = echelon.height
    for first in range(echelon.rank, height, LANES):
        chosen = units(height, np.arange(first, min(first + LANES, height))).words
        echelon.apply(strip := strip_of(chosen, height), transposed=True)
        yield from strip.reshape(height, WORDS).T[: chosen.shape[1]]


def _parts(graph: Graph, triangle: Triangle) -> list[Triangle]:
    """The triangles of the connected parts. Small ones go together, to about a strip of core."""
    m, n = graph.shape
    start = np.append(np.zeros(n, np.int32), graph.row_start.view(np.int32))
    edges = np.ones(graph.edges), graph.row_variables.view(np.int32), start
    count, labels = connected_components(sparse.csr_array(edges, (n + m, n + m)), directed=False)
    groups = np.bincount(labels[n + triangle.spare], minlength=count).cumsum() // LANES
    if len(kept := np.unique(groups[labels[n + triangle.spare]])) == 1:
        return [triangle]
    fields = []
    for nodes, offset in zip(triangle, (n, 0, 0, n), strict=True):
        own = groups[labels[offset + nodes]]
        order = np.argsort(own, kind="stable")
        ends = (np.searchsorted(own[order], kept, side) for side in ("left", "right"))
        fields.append([nodes[order[first:end]] for first, end in zip(*ends, strict=True)])
    return [Triangle(*part) for part in zip(*fields, strict=True)]
