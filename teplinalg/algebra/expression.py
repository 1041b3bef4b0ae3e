"""Sums and products of operators, which obey the algebra of matrices over GF(2)."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, NoReturn, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from .._runtime.arguments import as_integer
from ..gf2.matrix import (
    MAX_INDEX,
    IndexedMatrix,
    MatrixLike,
    as_matrix,
    from_rows,
    matmul_mod2,
    matvec_mod2,
)
from ..gf2.words import as_bits, as_one_syndrome
from .normal_form import NormalForm
from .notation import Formula, as_latex, formula_of, written

if TYPE_CHECKING:
    import galois
    import sympy

MAX_DENSE_SIZE = 2**15
"""The largest n for `to_galois` and `to_sympy`. A galois matrix then takes 1 GiB."""

_SHOWN = 48
_ZERO = NormalForm(False, {})


class Expression(ABC):
    """An affine map P(z) = M z + c over GF(2), on any number of bits.

    `Zero`, `Merge`, `Substitute`, `Entry` and `Identity` are expressions, and so is every sum
    `P + Q` and product `P @ Q` of them. ``(P + Q)(z) = P(z) + Q(z)`` and ``(P @ Q)(z) = P(Q(z))``.
    Two expressions are equal when they are the same map for every n, and 0 stands for the zero map.
    For any matrix or `Code` H, `H @ P` is H M mod 2 and acts on its columns, and `P @ H` is M H
    mod 2 and acts on its rows. Both give a `csr_array`, and leave out the constant.

    Notes
    -----
    Without constants these are the matrices of the first appendix of Olmos, Murillo-Fuentes and
    Pérez-Cruz. With a constant in P, ``P @ (Q + R)`` is not ``P @ Q + P @ R``. An operation costs
    as much as the indices that its operands mention, however large those indices are.

    Examples
    --------
    >>> import teplinalg as tl
    >>> A, B = tl.Zero(5), tl.Merge(2, 5)
    >>> B @ A == A @ tl.Zero(2)
    True
    >>> A @ B + B @ A
    Z_{2,5}
    >>> ((tl.Identity() + tl.Entry(0, 1)) @ [[1, 1, 0], [0, 1, 1]]).toarray().tolist()
    [[1, 0, 1], [0, 1, 1]]
    """

    __array_ufunc__ = None  # numpy then leaves `H @ P` to `__rmatmul__`

    @property
    @abstractmethod
    def _form(self) -> NormalForm: ...

    def matrix(self, n: int) -> sparse.csr_array:
        """Return the matrix M of the expression, on a given number of bits.

        Parameters
        ----------
        n : int
            The number of bits.

        Returns
        -------
        scipy.sparse.csr_array
            The n x n matrix of uint8. scipy does not take its products modulo 2.

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.Merge(0, 2).matrix(3).toarray().tolist()
        [[0, 0, 1], [0, 1, 0], [0, 0, 1]]
        """
        form = self._form_on(n)
        rows, lengths = form.changed_rows(), np.full(n, form.identity, np.int32)
        for row, ones in rows.items():
            lengths[row] = len(ones)
        start, columns = np.append(0, lengths.cumsum()), np.arange(n).repeat(lengths)
        for row, ones in rows.items():
            columns[start[row] : start[row + 1]] = ones
        return from_rows(start, columns, n)

    def offset(self, n: int) -> NDArray[np.int8]:
        """Return the constant c of the expression, which is what it makes of the zero word.

        Parameters
        ----------
        n : int
            The number of bits.

        Returns
        -------
        ndarray of int8
            The vector, of shape (n,).

        Examples
        --------
        >>> import teplinalg as tl
        >>> (tl.Merge(0, 1) @ tl.Zero(1, 1)).offset(3).tolist()
        [1, 1, 0]
        """
        constants = list(self._form_on(n).constants)
        offset = np.zeros(n, np.int8)
        offset[constants] = 1
        return offset

    def to_galois(self, n: int) -> galois.FieldArray:
        """Return the matrix of the expression as a galois array, which calculates modulo 2.

        Parameters
        ----------
        n : int
            The number of bits, up to 32,768.

        Returns
        -------
        galois.GF2
            The dense n x n matrix.

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.Entry(0, 1).to_galois(2).tolist()
        [[0, 1], [0, 0]]
        """
        matrix = self.matrix(as_integer(n, "n", 1, MAX_DENSE_SIZE))
        import galois  # slow to import

        return galois.GF2(matrix.toarray())

    def to_sympy(self, n: int) -> sympy.Matrix:
        """Return the matrix of the expression as a sympy matrix.

        Parameters
        ----------
        n : int
            The number of bits, up to 32,768.

        Returns
        -------
        sympy.Matrix
            The n x n matrix, of the integers 0 and 1.

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.Entry(0, 1).to_sympy(2).tolist()
        [[0, 1], [0, 0]]
        """
        rows, columns = self.matrix(as_integer(n, "n", 1, MAX_DENSE_SIZE)).nonzero()
        import sympy  # slow to import

        ones = dict.fromkeys(zip(rows.tolist(), columns.tolist(), strict=True), 1)
        return sympy.Matrix(sympy.SparseMatrix(n, n, ones))

    def apply(self, H: MatrixLike) -> sparse.csr_array:
        """Multiply a matrix by the expression, modulo 2. This is also written ``H @ P``.

        Parameters
        ----------
        H : Code or matrix
            The parity checks.

        Returns
        -------
        scipy.sparse.csr_array
            H M. The time is linear in the size of H.

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.Merge(0, 1).apply([[1, 1, 0], [1, 0, 1]]).toarray().tolist()
        [[0, 0, 0], [0, 1, 1]]
        """
        H = as_matrix(H)
        return matmul_mod2(H, self.matrix(H.shape[1]))

    def apply_syndrome(self, H: MatrixLike, syndrome: ArrayLike | None = None) -> NDArray[np.int8]:
        """Return the parities that go with the matrix ``apply(H)``.

        Parameters
        ----------
        H : Code or matrix
            The parity checks.
        syndrome : array of shape (m,), optional
            Their parities before, by default zero.

        Returns
        -------
        ndarray of int8
            Those parities plus H c.

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.Zero(0, 1).apply_syndrome([[1, 1, 0], [0, 1, 1]], [0, 1]).tolist()
        [1, 1]
        """
        H = as_matrix(H)
        return as_one_syndrome(syndrome, H.shape[0]) ^ matvec_mod2(H, self.offset(H.shape[1]))

    def __call__(self, z: ArrayLike) -> NDArray[np.int8]:
        """M z + c, for a word of shape (n,) or a batch of shape (frames, n)."""
        z = as_bits(z, "the word", None)
        return matvec_mod2(self.matrix(z.shape[-1]), z.T).T ^ self.offset(z.shape[-1])

    @property
    def T(self) -> Expression:
        """The transpose. A map with a constant has none."""
        if self._form.constants:
            raise ValueError(
                f"{self!r} has a constant, so it is no matrix and has no transpose; "
                "matrix(n).T is that of its matrix part"
            )
        return Computed(self._form.transposed())

    @overload
    def __matmul__(self, other: Expression) -> Expression: ...

    @overload
    def __matmul__(self, other: MatrixLike) -> sparse.csr_array: ...

    def __matmul__(self, other: Expression | MatrixLike) -> Expression | sparse.csr_array:
        if isinstance(other, Expression):
            return Computed(self._form @ other._form)
        if not isinstance(other, IndexedMatrix) and np.ndim(other) < 2:
            raise TypeError(
                f"P @ H needs an operator or a matrix H, got {type(other).__name__} of shape "
                f"{np.shape(other)}; P(z) maps a word"
            )
        H = as_matrix(other)
        self._form_on(H.shape[0], "rows")
        return matmul_mod2(self.matrix(H.shape[0]), H)

    def __rmatmul__(self, H: MatrixLike) -> sparse.csr_array:
        return self.apply(H)

    def __add__(self, other: Expression | int) -> Expression:
        return Computed(self._form + (_ZERO if _is_zero(other) else _summand(other)))

    __radd__ = __sub__ = __rsub__ = __add__  # -1 is 1, and `sum` begins with 0

    def __mul__(self, other: object) -> NoReturn:
        raise TypeError("the product of operators is written with @, not *")

    __rmul__ = __mul__

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Expression):
            return self._form == other._form
        return self._form == _ZERO if _is_zero(other) else NotImplemented

    def __hash__(self) -> int:
        form = self._form
        return hash(0 if form == _ZERO else form)

    def __bool__(self) -> bool:
        return self._form != _ZERO

    def __str__(self) -> str:
        return written(self._formula())

    def __repr__(self) -> str:
        return written(self._formula(), limit=_SHOWN)

    def _repr_latex_(self) -> str:
        return f"${written(self._formula(), as_latex, _SHOWN)}$"

    def _formula(self) -> Formula:
        return formula_of(self._form)

    def _form_on(self, n: int, lines: str = "columns") -> NormalForm:
        form = self._form
        if (highest := form.highest_index()) >= as_integer(n, "n", 1, MAX_INDEX):
            shown = written(self._formula(), limit=_SHOWN)
            raise ValueError(f"{shown} needs more than {highest} {lines}, got {n}")
        return form


@dataclass(frozen=True, eq=False, repr=False)
class Computed(Expression):
    """A sum, a product or a transpose. It keeps its normal form, and not how it was written."""

    _result: NormalForm

    @property
    def _form(self) -> NormalForm:
        return self._result


def _is_zero(value: object) -> bool:
    return isinstance(value, int | np.integer) and bool(value == 0)


def _summand(value: object) -> NormalForm:
    if not isinstance(value, Expression):
        raise TypeError(
            f"an operator P can be added to another operator only, got {type(value).__name__}; "
            "H @ P multiplies a matrix by P, P(z) maps a word, and P.matrix(n) is P as a matrix"
        )
    return value._form
