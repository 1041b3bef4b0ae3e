"""The column operators. Each replaces one variable by a sum of others and a constant."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from .._arguments import as_bit, as_integer
from ..gf2.matrix import MAX_INDEX, MatrixLike, as_matrix, column_of, from_rows, matmul_mod2
from ..gf2.words import as_one_syndrome


class Operator(ABC):
    """What `Zero`, `Merge` and `Substitute` share: x[removed] = sum(x[others]) + constant."""

    _letter: str

    @property
    @abstractmethod
    def terms(self) -> tuple[int, tuple[int, ...], int]:
        """The removed variable, the variables whose sum replaces it, and the constant."""

    @property
    def relation(self) -> str:
        """The equation that the operator stands for, such as "x2 = x5 + 1"."""
        removed, others, constant = self.terms
        summands = [f"x{other}" for other in others] + ["1"] * constant
        return f"x{removed} = {' + '.join(summands) or 0}"

    def matrix(self, n: int) -> sparse.csr_array:
        """The n x n identity with the row of the removed variable replaced by its sum. O(n).

        >>> Merge(0, 2).matrix(3).toarray().tolist()
        [[0, 0, 1], [0, 1, 0], [0, 0, 1]]
        """
        n = self._fitted(as_integer(n, "n", 1, MAX_INDEX))
        removed, others, _ = self.terms
        start = np.arange(n + 1, dtype=np.int32)
        columns = np.concatenate(
            [start[:removed], np.array(others, np.int32), start[removed + 1 : n]]
        )
        start[removed + 1 :] += len(others) - 1
        return from_rows(start, columns, n)

    def apply(self, H: MatrixLike) -> sparse.csr_array:
        """H times the operator's matrix, mod 2. Linear in the size of H.

        >>> Merge(0, 1).apply([[1, 1, 0], [1, 0, 1]]).toarray().tolist()
        [[0, 0, 0], [0, 1, 1]]
        """
        H = as_matrix(H)
        return matmul_mod2(H, self.matrix(H.shape[1]))

    def apply_syndrome(self, H: MatrixLike, syndrome: ArrayLike | None = None) -> NDArray[np.int8]:
        """The syndrome that goes with `apply(H)`: a constant of 1 flips the variable's checks.

        >>> Zero(0, 1).apply_syndrome([[1, 1, 0], [0, 1, 1]], [0, 1]).tolist()
        [1, 1]
        """
        H = as_matrix(H)
        self._fitted(H.shape[1])
        removed, _, constant = self.terms
        return as_one_syndrome(syndrome, H.shape[0]) ^ (constant * column_of(H, removed))

    def __str__(self) -> str:
        subscript = self._subscript()
        return f"{self._letter}_{subscript if len(subscript) == 1 else '{' + subscript + '}'}"

    def _repr_latex_(self) -> str:
        return rf"$\mathbf{{{self._letter}}}_{{{self._subscript()}}}$"

    def _html(self) -> str:
        return f'<span title="{self.relation}">{self._letter}<sub>{self._subscript()}</sub></span>'

    def _subscript(self) -> str:
        removed, others, _ = self.terms
        return ",".join(map(str, (removed, *others)))

    def _fitted(self, n: int) -> int:
        removed, others, _ = self.terms
        if (highest := max((removed, *others))) >= n:
            raise ValueError(f"{self} needs more than {highest} columns, got {n}")
        return n


@dataclass(frozen=True)
class Zero(Operator):
    """A_s: bit `s` is known to be `value`, so column s becomes zero.

    See the first appendix of Olmos, Murillo-Fuentes and Pérez-Cruz, "Tree-Structure Expectation
    Propagation for LDPC Decoding over the BEC".

    >>> print(Zero(3, 1), Zero(3, 1).relation)
    A_3 x3 = 1
    """

    s: int
    value: int = 0
    _letter = "A"

    def __post_init__(self) -> None:
        object.__setattr__(self, "s", as_integer(self.s, "s"))
        object.__setattr__(self, "value", as_bit(self.value, "value"))

    @property
    def terms(self) -> tuple[int, tuple[int, ...], int]:
        return self.s, (), self.value


@dataclass(frozen=True)
class Merge(Operator):
    """B_{o,r}: bit `o` is bit `r` plus `parity`, so column o is added to column r, then zeroed.

    See the first appendix of Olmos, Murillo-Fuentes and Pérez-Cruz.

    >>> print(Merge(2, 5, 1), Merge(2, 5, 1).relation)
    B_{2,5} x2 = x5 + 1
    """

    o: int
    r: int
    parity: int = 0
    _letter = "B"

    def __post_init__(self) -> None:
        object.__setattr__(self, "o", as_integer(self.o, "o"))
        object.__setattr__(self, "r", as_integer(self.r, "r"))
        object.__setattr__(self, "parity", as_bit(self.parity, "parity"))
        if self.o == self.r:
            raise ValueError(f"a merge needs two different variables, got {self.o} twice")

    @property
    def terms(self) -> tuple[int, tuple[int, ...], int]:
        return self.o, (self.r,), self.parity


@dataclass(frozen=True, init=False)
class Substitute(Operator):
    """C_{o,r,z,...}: column `o` is added to each of two or more `others`, then zeroed.

    This is a step of Gaussian elimination, for a check of degree three or more.

    >>> print(Substitute(1, [6, 4]), Substitute(1, [6, 4]).relation)
    C_{1,4,6} x1 = x4 + x6
    """

    o: int
    others: tuple[int, ...]
    parity: int
    _letter = "C"

    def __init__(self, o: int, others: Iterable[int], parity: int = 0) -> None:
        others = tuple(sorted(as_integer(other, "each of others") for other in others))
        object.__setattr__(self, "o", as_integer(o, "o"))
        object.__setattr__(self, "others", others)
        object.__setattr__(self, "parity", as_bit(parity, "parity"))
        if len(others) < 2:
            raise ValueError(f"expected two or more others, got {others}; use Zero or Merge")
        if len({self.o, *others}) <= len(others):
            raise ValueError(f"the variables must all differ, got {self.o} and {others}")

    @property
    def terms(self) -> tuple[int, tuple[int, ...], int]:
        return self.o, self.others, self.parity


def operator_for(variables: list[int], parity: int) -> Operator:
    """The operator that removes the first of `variables`, given that they sum to `parity`."""
    if len(variables) == 1:
        return Zero(variables[0], parity)
    if len(variables) == 2:
        return Merge(variables[0], variables[1], parity)
    return Substitute(variables[0], variables[1:], parity)
