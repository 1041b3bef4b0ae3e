"""The commutation table of A, Z and B, computed for every way in which indices can coincide.

Two operators touch four indices at most. On all others A and B are the identity and Z is zero, so
a product for any n is decided by its block on those few.
"""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import sympy

from .._runtime.tables import with_columns
from ..algebra.display import html_table
from ..algebra.notation import Symbol, as_text

_INDICES = {"A": ("s", "p"), "Z": ("or", "vz"), "B": ("or", "vz")}
"""The names of a kind's indices, as the left and as the right factor."""


@dataclass(frozen=True)
@with_columns("left", "right", "commutator", "commutes")
class Commutation:
    """One case. Indices with different names are different."""

    left: str
    right: str
    commutator: str
    """left right + right left over GF(2), as a sum of matrices Z with a single one."""

    @property
    def commutes(self) -> bool:
        return self.commutator == "0"


class CommutationTable(tuple[Commutation, ...]):
    """The cases, as a tuple that prints as a table."""

    def __repr__(self) -> str:
        rows = [("X", "Y", "XY + YX"), *((c.left, c.right, c.commutator) for c in self)]
        return "\n".join(f"{left:9}{right:9}{commutator}" for left, right, commutator in rows)

    def _repr_html_(self) -> str:
        rows = ([subscripts(text) for text in (c.left, c.right, c.commutator)] for c in self)
        return html_table(["X", "Y", "XY + YX"], rows)


def commutation_table() -> CommutationTable:
    """List which of the operators A, Z and B commute, for every length.

    Returns
    -------
    CommutationTable
        A row for each way in which the indices of two operators X and Y can coincide, with XY + YX.

    Notes
    -----
    Each case is a sympy product of matrices of size four at most. See Appendix A of the paper.

    Examples
    --------
    >>> import teplinalg as tl
    >>> [(case.right, case.commutes) for case in tl.commutation_table() if case.left == "A_s"][:3]
    [('A_s', True), ('A_p', True), ('Z_{s,z}', False)]
    """
    cases = []
    for left, right in itertools.combinations_with_replacement(_INDICES, 2):
        first = _INDICES[left][0]
        for second in _coincidences(first, _INDICES[right][1]):
            names = "".join(dict.fromkeys(first + second))
            X, Y = _matrix(left, first, names), _matrix(right, second, names)
            commutator = X * Y + Y * X
            units = [
                as_text(Symbol("Z", row + column))
                for row, column in itertools.product(names, repeat=2)
                if commutator[names.index(row), names.index(column)] % 2
            ]
            factors = as_text(Symbol(left, first)), as_text(Symbol(right, second))
            cases.append(Commutation(*factors, " + ".join(units) or "0"))
    return CommutationTable(cases)


def subscripts(text: str) -> str:
    """Operators as HTML."""
    parts = (word.partition("_") for word in text.split())
    return " ".join(f"{a}<sub>{b.strip('{}')}</sub>" if b else a for a, _, b in parts)


def _coincidences(first: str, second: str) -> Iterator[str]:
    """Each index of `second` is one of `first` or its own. An operator's two indices differ."""
    for names in itertools.product(*(first + own for own in second)):
        if len(set(names)) == len(names):
            yield "".join(names)


def _matrix(kind: str, indices: str, names: str) -> sympy.Matrix:
    def unit(row: str, column: str) -> sympy.Matrix:
        matrix = sympy.zeros(len(names))
        matrix[names.index(row), names.index(column)] = 1
        return matrix

    A, Z = sympy.eye(len(names)) - unit(indices[0], indices[0]), unit(indices[0], indices[-1])
    return {"A": A, "Z": Z, "B": A + Z}[kind]
