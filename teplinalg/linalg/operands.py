"""From the caller's matrix to the one that is worked on, and from a result to the caller's kind.

Whether the work is sparse or dense depends on the entries alone, so every container gives the same
answer.
"""

import sys
from collections.abc import Callable
from typing import Any, Literal, TypeAlias

import numpy as np
from scipy import sparse

from .._runtime.arguments import require_binary_field
from ..gf2.dense.packed_matrix import Packed, from_bits, from_lists
from ..gf2.dense.strips import MAX_DENSE_BYTES, require_room
from ..gf2.elimination import Matrix
from ..gf2.graph import Graph
from ..gf2.matrix import IndexedMatrix, as_dense_matrix, as_matrix, from_rows, graph_of, indexed
from ..gf2.words import Array, as_bits, as_numbers

Kind: TypeAlias = Literal["sparse", "galois", "numpy"]

Result: TypeAlias = sparse.csr_array | Array
"""A `csr_array`, a galois array or a numpy array of uint8."""

BYTES_A_ONE = 5
"""What a `csr_array` needs for an entry and its column."""

SAMPLE = 64
"""The rows of a sparse result from which its size is estimated."""


def kind_of(A: Any) -> Kind:
    if isinstance(A, IndexedMatrix) or sparse.issparse(A):
        return "sparse"
    galois = sys.modules.get("galois")  # no such array exists before it is imported
    return "galois" if galois and isinstance(A, galois.FieldArray) else "numpy"


def is_dense(shape: tuple[int, int], ones: int) -> bool:
    """Whether a matrix is so small, or so full, that triangulating it would not pay."""
    return shape[0] * shape[1] <= 2**17 + 128 * ones


def operand(A: Any, name: str = "the matrix") -> Matrix:
    if kind_of(A) != "sparse":
        packed = from_bits(as_dense_matrix(A, name, empty=True))
        is_kept = is_dense(packed.shape, 0) or is_dense(packed.shape, packed.edges)
        return packed if is_kept else indexed(packed.to_sparse())
    if isinstance(A, IndexedMatrix):
        graph = graph_of(A)
        return as_packed(graph, name) if is_dense(graph.shape, graph.edges) else graph
    matrix = as_matrix(A, name, empty=True)
    return as_packed(matrix, name) if is_dense(matrix.shape, matrix.nnz) else indexed(matrix)


def vector_or_operand(b: Any, name: str) -> tuple[Matrix, bool]:
    """The operand, and whether it came as a vector. That becomes a single column."""
    if kind_of(b) == "sparse":
        if getattr(b, "ndim", 2) == 2:
            return operand(b, name), False
        b = b.toarray()
    require_binary_field(b, name)
    if not isinstance(b, str) and (b := as_numbers(b, name)).ndim != 1:
        if b.ndim != 2:
            raise ValueError(f"{name} must be a vector or a matrix, got shape {b.shape}")
        return operand(b, name), False
    if (bits := as_bits(b, name, None)).ndim != 1:
        raise ValueError(f"{name} as text must be one line of 0 and 1, got {len(bits)} lines")
    return Packed(bits.astype(np.uint64)[:, None], 1), True


def as_packed(matrix: Matrix | sparse.csr_array, purpose: str) -> Packed:
    if isinstance(matrix, Packed):
        return matrix
    m, n = matrix.shape
    require_packed_room(m, n, purpose)
    lists = matrix[:2] if isinstance(matrix, Graph) else (matrix.indptr, matrix.indices)
    start, columns = (array.astype(np.uint32) for array in lists)
    return from_lists(start, columns, n)


def as_sparse(matrix: Matrix) -> sparse.csr_array:
    """It may share its arrays with the operand."""
    if isinstance(matrix, Packed):
        return matrix.to_sparse()
    start, variables = matrix.row_start.view(np.int32), matrix.row_variables.view(np.int32)
    return from_rows(start, variables, matrix.shape[1])


def rows_of(matrix: Matrix, rows: Array | slice) -> Packed | sparse.csr_array:
    if isinstance(matrix, Packed):
        return Packed(matrix.words[rows], matrix.columns)
    return as_sparse(matrix)[rows]


def spread(count: int) -> Array:
    """Up to SAMPLE of the numbers below `count`, at even distances."""
    return np.arange(0, count, max(-(-count // SAMPLE), 1))


def require_packed_room(m: int, n: int, purpose: str) -> None:
    require_room(8 * m * -(-n // 64), purpose)


def require_result_room(
    kind: Kind, m: int, n: int, purpose: str, ones: Callable[[], float] | None = None
) -> None:
    """Refuse a result past the limit. `ones` is asked only if a sparse one could be that large."""
    if kind != "sparse":
        require_room(m * n, purpose, f"a {m:,} x {n:,} result")
    elif ones and BYTES_A_ONE * m * n > MAX_DENSE_BYTES:
        require_room(BYTES_A_ONE * ones(), purpose, f"a sparse {m:,} x {n:,} result")


def result(kind: Kind, matrix: Packed | sparse.csr_array, purpose: str) -> Result:
    m, n = matrix.shape
    if not isinstance(matrix, Packed):
        require_result_room(kind, m, n, purpose)
        return matrix if kind == "sparse" else dense_result(kind, matrix.toarray())
    require_result_room(kind, m, n, purpose, lambda: matrix.edges)
    return matrix.to_sparse() if kind == "sparse" else dense_result(kind, matrix.to_bits())


def dense_result(kind: Kind, bits: Array) -> Array:
    return bits.view(sys.modules["galois"].GF2) if kind == "galois" else bits


def vector_result(kind: Kind, column: Packed) -> Array:
    return dense_result(kind, column.words[:, 0].astype(np.uint8))
