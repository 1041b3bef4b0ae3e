"""`factor`: eliminate once, and use the result many times."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._runtime.lanes import LANES
from ..gf2.dense.packed_matrix import Packed, zeros
from ..gf2.elimination import Elimination, eliminated
from ..gf2.matrix import MatrixLike
from ..gf2.words import Array
from .operands import (
    Kind,
    Result,
    as_packed,
    dense_result,
    kind_of,
    operand,
    require_packed_room,
    require_result_room,
    result,
    spread,
    vector_or_operand,
    vector_result,
)
from .reduced_form import as_basis


class NoSolution(np.linalg.LinAlgError):
    """A linear system has no solution, and `certificate` proves it.

    It is a `ValueError`, and also the `LinAlgError` that numpy and galois raise.

    Attributes
    ----------
    certificate : ndarray
        A vector u with u A = 0 and u b = 1. The equations that it picks add up to 0 = 1.
    column : int
        A column of b that has no solution, to which the certificate belongs. It is 0 for a
        vector. For `inv`, b is the identity matrix.

    Examples
    --------
    >>> from teplinalg import linalg as la
    >>> try:
    ...     la.solve([[1, 1], [0, 1], [1, 0]], [1, 1, 1])
    ... except la.NoSolution as error:
    ...     print(error.certificate)
    [1 1 1]
    """

    def __init__(self, message: str, certificate: Array, column: int = 0) -> None:
        super().__init__(message)
        self.certificate, self.column = certificate, column

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.certificate, self.column)


@dataclass(frozen=True, eq=False, repr=False)
class Factorisation:
    """An eliminated matrix A, as `factor` returns it. Threads may share it.

    Attributes
    ----------
    shape : tuple of int
        That of A.
    rank : int
        Its rank over GF(2).

    Examples
    --------
    >>> from teplinalg import linalg as la
    >>> la.factor([[1, 1, 0], [0, 1, 1], [1, 0, 1]])
    Factorisation(shape=(3, 3), rank=2)
    """

    _elimination: Elimination
    _kind: Kind

    @property
    def shape(self) -> tuple[int, int]:
        """The rows and the columns of A."""
        return self._elimination.matrix.shape

    @property
    def rank(self) -> int:
        """The rank of A."""
        return self._elimination.rank

    def solve(self, b: MatrixLike | ArrayLike) -> Result:
        """Return one x with A x = b, as `linalg.solve` does.

        Parameters
        ----------
        b : vector of length m, or matrix with m rows
            One right side, or one in each column.

        Returns
        -------
        vector of length n, or matrix with n rows
            The solution. It is linear in b.

        Raises
        ------
        NoSolution
            If there is none.

        Examples
        --------
        >>> from teplinalg import linalg as la
        >>> f = la.factor([[1, 1], [0, 1]])
        >>> f.solve([0, 1]).tolist(), f.solve([1, 1]).tolist()
        ([1, 1], [0, 1])
        """
        (m, n), purpose = self.shape, "the solution"
        given, is_vector = vector_or_operand(b, "b")
        if given.shape[0] != m:
            came = f"length {given.shape[0]}" if is_vector else f"shape {given.shape}"
            raise ValueError(f"b needs an entry for each of the {m} rows of A, got {came}")
        count = given.shape[1]
        require_packed_room(n, count, purpose)
        right = as_packed(given, purpose)

        def ones() -> float:
            sample = right.words[:, spread(right.words.shape[1])[::8]]
            part = Packed(np.ascontiguousarray(sample), 64 * sample.shape[1])
            return self._elimination.solve(part).edges * count / min(part.columns, count)

        require_result_room(self._kind, n, count, purpose, ones)
        x = self._elimination.solve(right)
        if self.rank < m and (misses := self._elimination.misses(right, x)).words.any():
            raise self._no_solution(misses, is_vector)
        return vector_result(self._kind, x) if is_vector else result(self._kind, x, purpose)

    def null_space(self) -> Result:
        """Return a basis of the x with A x = 0, as `linalg.null_space` does.

        Returns
        -------
        matrix of shape (n - rank, n)
            The basis, in its rows.

        Examples
        --------
        >>> from teplinalg import linalg as la
        >>> la.factor([[1, 1, 0], [0, 1, 1]]).null_space().tolist()
        [[1, 1, 1]]
        """
        elimination, n, purpose = self._elimination, self.shape[1], "the null space"
        free = np.delete(np.arange(n), elimination.independent_columns())
        require_packed_room(len(free), n, purpose)
        require_result_room(self._kind, len(free), n, purpose, lambda: null_ones(elimination))
        basis = zeros(len(free), n)
        for first in range(0, len(free), LANES):
            block = slice(first, first + LANES)
            basis.words[block] = elimination.null_vectors(free[block]).words
        return result(self._kind, as_basis(basis, purpose), purpose)

    def _no_solution(self, misses: Packed, is_vector: bool) -> NoSolution:
        failed = Packed(np.bitwise_or.reduce(misses.words)[None], misses.columns).to_bits()
        column = int(failed.argmax())
        row = (misses.words[:, column // 64] >> np.uint64(column % 64) & np.uint64(1)).argmax()
        # That row is a sum of independent rows, which all hold.
        u = self._elimination.transposed().null_vectors(np.array([row])).to_bits()[0]
        message = (
            f"A x = b has no solution{'' if is_vector else f' for column {column} of b'}: the "
            f"error's certificate picks {np.count_nonzero(u):,} of the equations, which add up to "
            "0 = 1"
        )
        return NoSolution(message, dense_result(self._kind, u), column)

    def __repr__(self) -> str:
        return f"Factorisation(shape={self.shape}, rank={self.rank})"


def null_ones(elimination: Elimination) -> float:
    """About how many ones a basis of the null space has, from a sample of its vectors."""
    free = np.delete(np.arange(elimination.matrix.shape[1]), elimination.independent_columns())
    sample = free[spread(len(free))]
    return elimination.null_vectors(sample).edges * len(free) / max(len(sample), 1)


def factor(A: MatrixLike) -> Factorisation:
    """Eliminate a matrix once, for its rank, its null space and any number of solutions.

    Parameters
    ----------
    A : Code or matrix
        Of any shape. A later change to it does not reach the result.

    Returns
    -------
    Factorisation
        It has `rank`, `solve(b)` and `null_space()`.

    Notes
    -----
    A sparse matrix is ordered into a triangle and a dense core of g rows, which takes O(g³). Each
    solution then costs three passes over the ones of A, and O(g²).

    Examples
    --------
    >>> from teplinalg import linalg as la
    >>> f = la.factor([[1, 1, 0], [0, 1, 1]])
    >>> f.rank, f.solve([1, 0]).tolist(), f.null_space().tolist()
    (2, [1, 0, 0], [[1, 1, 1]])
    """
    return Factorisation(eliminated(operand(A), "eliminating this matrix"), kind_of(A))
