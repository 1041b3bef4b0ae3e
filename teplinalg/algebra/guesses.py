"""`Guess`: the step that makes a variable a symbol, and the choice of that variable."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from .._runtime.arguments import as_integer
from .expression import Expression
from .normal_form import NormalForm
from .notation import Formula, Symbol, as_html, written


@dataclass(frozen=True, eq=False)
class Guess(Expression):
    """The step G_s, which makes a bit a symbol: an unknown that decoding carries along.

    A symbol does not count toward the degree of a check, so checks that were stuck can become
    ready. It is never given a value by chance. A check that holds only symbols is an equation
    between them, and gives a step like any other. A guess changes no column, so its matrix is I.

    Parameters
    ----------
    s : int
        The bit, counted from 0.

    Examples
    --------
    >>> import teplinalg as tl
    >>> state = tl.State.start([[1, 1, 1]], "???").take(tl.Guess(0))
    >>> state.symbols, state.degrees.tolist(), state.available()[0].relation
    ((0,), [2], 'x1 = x0 + x2')
    """

    s: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "s", as_integer(self.s, "s"))

    @property
    def relation(self) -> str:
        """What the step says, such as "x2 is a symbol"."""
        return f"x{self.s} is a symbol"

    @property
    def _form(self) -> NormalForm:
        return NormalForm(True, {})

    def __eq__(self, other: object) -> bool:
        return self.s == other.s if isinstance(other, Guess) else super().__eq__(other)

    __hash__ = Expression.__hash__

    def _formula(self) -> Formula:
        return [[Symbol("G", [self.s])]]

    def _html(self) -> str:
        return f'<span title="{self.relation}">{written(self._formula(), as_html)}</span>'


def heaviest_column(
    residual: sparse.csr_array, transform: sparse.csr_array, symbols: Collection[int]
) -> int | None:
    """The column with the most ones that is no symbol, or None if there is no such one left.

    Among equals it is the one that stands for the lowest bit, which is the first one of its column
    of T. Past TEP two columns can share that bit, and then the lower column is taken.
    """
    n = residual.shape[1]
    ones = np.bincount(residual.indices, minlength=n)
    ones[list(symbols)] = 0
    if not ones.any():
        return None
    lowest = np.full(n, n)
    np.minimum.at(lowest, transform.indices, np.arange(n).repeat(np.diff(transform.indptr)))
    heaviest = np.flatnonzero(ones == ones.max())
    return int(heaviest[lowest[heaviest].argmin()])


def in_order_of_removal(variables: Collection[int], symbols: Collection[int]) -> list[int]:
    """The variables of a check in rising order, after the lowest that is no symbol, if any is."""
    ordered = sorted(variables)
    if symbols:
        first = next((place for place, one in enumerate(ordered) if one not in symbols), 0)
        ordered.insert(0, ordered.pop(first))
    return ordered
