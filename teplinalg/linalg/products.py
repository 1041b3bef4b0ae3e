"""Products modulo 2."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..gf2.dense.strips import MAX_DENSE_BYTES
from ..gf2.elimination import Matrix, product
from ..gf2.graph import Graph
from ..gf2.matrix import MatrixLike, matmul_mod2
from .operands import (
    BYTES_A_ONE,
    Result,
    as_packed,
    as_sparse,
    dense_result,
    kind_of,
    require_packed_room,
    require_result_room,
    result,
    rows_of,
    spread,
    vector_or_operand,
)

_PURPOSE = "the product"


def matmul(A: MatrixLike | ArrayLike, B: MatrixLike | ArrayLike) -> Result:
    """Return the product A B over GF(2).

    The `@` of numpy and scipy adds whole numbers instead, so that 1 + 1 is 2.

    Parameters
    ----------
    A, B : Code, matrix or vector
        As with `@`, a vector is a row on the left and a column on the right.

    Returns
    -------
    matrix or vector
        A matrix has the kind of A, and a vector is dense. Two vectors give an array without axes.

    Examples
    --------
    >>> from teplinalg import linalg as la
    >>> A = [[1, 1, 0], [0, 1, 1]]
    >>> la.matmul(A, [1, 1, 0]).tolist(), la.matmul([1, 1], A).tolist()
    ([0, 1], [1, 0, 1])
    """
    (left, is_row), (right, is_column) = vector_or_operand(A, "A"), vector_or_operand(B, "B")
    kind, (m, inner), n = kind_of(A), left.shape[:: -1 if is_row else 1], right.shape[1]
    if inner != right.shape[0]:
        shapes = left.shape[: 2 - is_row], right.shape[: 2 - is_column]
        raise ValueError(
            f"A needs a column for each row of B, got shapes {shapes[0]} and {shapes[1]}"
        )
    if is_row or is_column:
        matrix, vector = (right.transposed(), left) if is_row else (left, right)
        bits = product(matrix, as_packed(vector, _PURPOSE)).words[:, 0].astype(np.uint8)
        return dense_result(kind, bits.reshape(()) if is_row and is_column else bits)
    require_result_room(kind, m, n, _PURPOSE, lambda: _ones(left, right))
    if isinstance(right, Graph) and _is_best_sparse(left, right):
        return result(kind, matmul_mod2(as_sparse(left), as_sparse(right)), _PURPOSE)
    require_packed_room(m, n, _PURPOSE)
    return result(kind, product(left, as_packed(right, _PURPOSE)), _PURPOSE)


def _is_best_sparse(left: Matrix, right: Graph) -> bool:
    """Whether scipy's product, with its step for each pair of ones that meet, is the cheaper."""
    (m, inner), n = left.shape, right.shape[1]
    if not isinstance(left, Graph):
        return inner * n > 8 * MAX_DENSE_BYTES
    pairs = np.diff(left.column_start).astype(float) @ np.diff(right.row_start)
    return bool(100 * pairs < (m + inner + left.edges / 8) * n) and BYTES_A_ONE * pairs < 2**32


def _ones(left: Matrix, right: Matrix) -> float:
    """About how many ones the product has, from a sample of its rows."""
    rows = spread(left.shape[0])
    sample = as_packed(rows_of(left, rows), _PURPOSE).transposed()
    return product(right.transposed(), sample).edges * left.shape[0] / len(rows)
