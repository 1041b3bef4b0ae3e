"""The rank, and bases of the spaces of a matrix."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .._runtime.lanes import LANES
from ..gf2.dense.echelon import Echelon
from ..gf2.dense.packed_matrix import Packed, zeros
from ..gf2.dense.strips import strip_of
from ..gf2.elimination import Matrix, eliminated
from ..gf2.matrix import MatrixLike
from ..gf2.words import Array
from .factorisation import Factorisation, null_ones
from .operands import (
    Result,
    as_packed,
    kind_of,
    operand,
    require_packed_room,
    require_result_room,
    result,
    rows_of,
)
from .reduced_form import as_basis, reduced


def rank(A: MatrixLike) -> int:
    """Return the rank of a matrix over GF(2).

    Parameters
    ----------
    A : Code or matrix
        Of any shape.

    Returns
    -------
    int
        The most rows, or columns, that are independent.

    Examples
    --------
    >>> from teplinalg import linalg as la
    >>> la.rank([[1, 1, 0], [0, 1, 1], [1, 0, 1]])
    2
    """
    return eliminated(operand(A), "the rank of this matrix", solves=False).rank


def null_space(A: MatrixLike) -> Result:
    """Return a basis of the vectors x with A x = 0.

    Parameters
    ----------
    A : Code or matrix of shape (m, n)
        Of any shape.

    Returns
    -------
    matrix of shape (n - rank, n)
        The basis in its rows, of the kind of A. Up to 2**24 entries it is in reduced row echelon
        form, as in galois. A larger one is left as the elimination gives it.

    Examples
    --------
    >>> from teplinalg import linalg as la
    >>> la.null_space([[1, 1, 0, 1], [0, 1, 1, 0]]).tolist()
    [[1, 0, 0, 1], [0, 1, 1, 1]]
    """
    m, n = (matrix := operand(A)).shape
    require_packed_room(n - m, n, "the null space")  # it has at least this dimension
    return Factorisation(eliminated(matrix, "the null space"), kind_of(A)).null_space()


def row_space(A: MatrixLike) -> Result:
    """Return a basis of the sums of rows of a matrix.

    Parameters
    ----------
    A : Code or matrix of shape (m, n)
        Of any shape.

    Returns
    -------
    matrix of shape (rank, n)
        The basis in its rows, of the kind of A. Up to 2**24 entries it is in reduced row echelon
        form, as in galois. A larger one consists of rows of A, so it stays sparse.

    Examples
    --------
    >>> from teplinalg import linalg as la
    >>> la.row_space([[1, 1, 0], [0, 1, 1], [1, 0, 1]]).tolist()
    [[1, 0, 1], [0, 1, 1]]
    """
    matrix, purpose = operand(A), "the row space"
    rows = rows_of(matrix, eliminated(matrix, purpose, solves=False).independent_rows())
    return result(kind_of(A), as_basis(rows, purpose), purpose)


def row_reduce(A: MatrixLike) -> Result:
    """Return the reduced row echelon form of a matrix.

    Parameters
    ----------
    A : Code or matrix of shape (m, n)
        The form fixes the order of the columns, so this is dense work even for a sparse matrix.

    Returns
    -------
    matrix of shape (m, n)
        The form, of the kind of A. Its rows of zeros come last.

    Examples
    --------
    >>> from teplinalg import linalg as la
    >>> la.row_reduce([[0, 1, 1], [1, 1, 0], [1, 0, 1]]).tolist()
    [[1, 0, 1], [0, 1, 1], [0, 0, 0]]
    """
    matrix, kind, purpose = operand(A), kind_of(A), "the reduced form"
    require_packed_room(*matrix.shape, purpose)
    # Beside its pivots, the form is the transpose of a basis of the null space.
    require_result_room(
        kind, *matrix.shape, purpose, lambda: null_ones(eliminated(matrix, purpose))
    )
    rows, form = reduced(as_packed(matrix, purpose), purpose).words, zeros(*matrix.shape)
    form.words[: len(rows)] = rows
    return result(kind, form, purpose)


def complement(A: MatrixLike, B: MatrixLike) -> Result:
    """Return the fewest rows of B that, together with A, span all rows of both.

    Parameters
    ----------
    A, B : Code or matrix
        With the same number of columns.

    Returns
    -------
    matrix
        Each row of B that is no sum of rows of A and of earlier rows of B, in their order. The
        result has the kind of A, and no rows if A spans B.

    Examples
    --------
    >>> from teplinalg import linalg as la
    >>> la.complement([[1, 1, 0]], [[1, 1, 0], [0, 1, 1], [1, 0, 1]]).tolist()
    [[0, 1, 1]]
    """
    given, more = operand(A, "A"), operand(B, "B")
    if given.shape[1] != more.shape[1]:
        raise ValueError(
            f"A and B need the same number of columns, got shapes {given.shape} and {more.shape}"
        )
    rows = np.concatenate([np.empty(0, np.int64), *new_rows(given, more, "the complement")])
    return result(kind_of(A), rows_of(more, rows), "the complement")


def new_rows(
    given: Matrix, more: Matrix, purpose: str, at_most: int | None = None
) -> Iterator[Array]:
    """The rows of `more` that raise the rank of `given`, from each 512 of them in turn."""
    columns = eliminated(given.transposed(), purpose)
    # What is left of a row, after a sum of given rows is taken off, lies in these columns.
    free = np.delete(np.arange(more.shape[1]), columns.independent_rows())
    echelon = Echelon(len(free), at_most or more.shape[0], purpose, reduced=False)
    for first in range(0, more.shape[0], LANES):
        if echelon.rank < len(free):
            block: Packed = as_packed(
                rows_of(more, slice(first, first + LANES)), purpose
            ).transposed()
            rest = columns.misses(block, columns.solve(block)).words[free]
            yield first + np.sort(echelon.extend(strip_of(rest, len(free)), block.columns))
