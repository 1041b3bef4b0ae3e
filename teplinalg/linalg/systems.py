"""Solutions and inverses."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ..gf2.elimination import eliminated
from ..gf2.matrix import MatrixLike
from .factorisation import Factorisation, NoSolution, factor
from .operands import (
    Result,
    dense_result,
    kind_of,
    operand,
    require_packed_room,
    require_result_room,
)


def solve(A: MatrixLike, b: MatrixLike | ArrayLike) -> Result:
    """Return one x with A x = b over GF(2).

    All others are x plus a sum of rows of `null_space`.

    Parameters
    ----------
    A : Code or matrix of shape (m, n)
        Of any shape and rank.
    b : vector of length m, or matrix with m rows
        One right side, or one in each column.

    Returns
    -------
    vector of length n, or matrix with n rows
        The solution. A vector is dense, and a matrix has the kind of A.

    Raises
    ------
    NoSolution
        If there is none. Its `certificate` is a vector u with u A = 0 and u b = 1.

    See Also
    --------
    factor : Eliminates once, for right sides that come later.

    Examples
    --------
    >>> from teplinalg import linalg as la
    >>> la.solve([[1, 1, 0], [0, 1, 1], [0, 0, 1]], [1, 0, 1]).tolist()
    [0, 1, 1]
    """
    return factor(A).solve(b)


def inv(A: MatrixLike) -> Result:
    """Return the inverse of a square matrix over GF(2).

    Parameters
    ----------
    A : Code or matrix of shape (n, n)
        The inverse of a sparse matrix is usually about half ones.

    Returns
    -------
    matrix of shape (n, n)
        The inverse, of the kind of A.

    Raises
    ------
    NoSolution
        If A is singular. Its `certificate` picks rows of A that add up to zero.

    Examples
    --------
    >>> from teplinalg import linalg as la
    >>> la.inv([[1, 1, 0], [0, 1, 1], [0, 0, 1]]).tolist()
    [[1, 1, 1], [0, 1, 1], [0, 0, 1]]
    """
    matrix, kind, purpose = operand(A), kind_of(A), "the inverse"
    m, n = matrix.shape
    if m != n:
        raise ValueError(f"only a square matrix has an inverse, got shape {(m, n)}")
    require_packed_room(n, n, purpose)
    require_result_room(kind, n, n, purpose)
    factored = Factorisation(elimination := eliminated(matrix, purpose), kind)
    if factored.rank < n:
        row = np.delete(np.arange(n), elimination.independent_rows())[:1]
        u = elimination.transposed().null_vectors(row).to_bits()[0]
        message = (
            f"the matrix is singular, with rank {factored.rank:,} of {n:,}; the error's "
            "certificate picks rows that add up to zero"
        )
        raise NoSolution(message, dense_result(kind, u), int(u.argmax()))
    return factored.solve(sparse.eye_array(n, dtype=np.uint8, format="csr"))
