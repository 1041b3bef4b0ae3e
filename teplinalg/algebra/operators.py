"""The operators from which expressions are built: the decoder's steps, `Entry` and `Identity`."""

from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass

from .._runtime.arguments import as_bit, as_integer
from .expression import Expression
from .normal_form import EMPTY, NormalForm
from .notation import Formula, as_html, step_symbol, written


class Operator(Expression):
    """A step of a decoder, which replaces one variable by a sum of others and a constant.

    `Zero`, `Merge` and `Substitute` are the steps. The matrix of one is the identity, with the row
    of the removed variable replaced by that sum. Its name, as in B_{2,5}, leaves out the constant.

    Examples
    --------
    >>> import teplinalg as tl
    >>> step = tl.Merge(2, 5, 1)
    >>> isinstance(step, tl.Operator), step.terms, step.relation
    (True, (2, (5,), 1), 'x2 = x5 + 1')
    """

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

    @property
    def _form(self) -> NormalForm:
        removed, others, constant = self.terms
        row = frozenset([removed])
        return NormalForm(True, dict.fromkeys((removed, *others), row), row if constant else EMPTY)

    def __eq__(self, other: object) -> bool:
        return self.terms == other.terms if isinstance(other, Operator) else super().__eq__(other)

    __hash__ = Expression.__hash__

    def _formula(self) -> Formula:
        return [[step_symbol(*self.terms[:2])]]

    def _html(self) -> str:
        return f'<span title="{self.relation}">{written(self._formula(), as_html)}</span>'


@dataclass(frozen=True, eq=False)
class Zero(Operator):
    """The step A_s, which puts in a known bit and so zeroes its column.

    Parameters
    ----------
    s : int
        The bit, counted from 0.
    value : {0, 1}, default 0
        Its value.

    Notes
    -----
    See Appendix A of the paper.

    Examples
    --------
    >>> import teplinalg as tl
    >>> print(tl.Zero(3, 1), tl.Zero(3, 1).relation)
    A_3 x3 = 1
    """

    s: int
    value: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "s", as_integer(self.s, "s"))
        object.__setattr__(self, "value", as_bit(self.value, "value"))

    @property
    def terms(self) -> tuple[int, tuple[int, ...], int]:
        return self.s, (), self.value


@dataclass(frozen=True, eq=False)
class Merge(Operator):
    """The step B_{o,r}, which writes one bit for another: x_o = x_r + parity.

    Column o is added to column r, and then zeroed.

    Parameters
    ----------
    o, r : int
        The bit that is removed, and the bit that is kept. They must differ.
    parity : {0, 1}, default 0
        0 if the bits are equal, and 1 if they are opposite.

    Notes
    -----
    See Appendix A of the paper.

    Examples
    --------
    >>> import teplinalg as tl
    >>> print(tl.Merge(2, 5, 1), tl.Merge(2, 5, 1).relation)
    B_{2,5} x2 = x5 + 1
    """

    o: int
    r: int
    parity: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "o", as_integer(self.o, "o"))
        object.__setattr__(self, "r", as_integer(self.r, "r"))
        object.__setattr__(self, "parity", as_bit(self.parity, "parity"))
        if self.o == self.r:
            raise ValueError(f"a merge needs two different variables, got {self.o} twice")

    @property
    def terms(self) -> tuple[int, tuple[int, ...], int]:
        return self.o, (self.r,), self.parity


@dataclass(frozen=True, eq=False, init=False)
class Substitute(Operator):
    """The step C_{o,r,z,...} of Gaussian elimination, for a check of degree three or more.

    Column o is added to each of the others, and then zeroed.

    Parameters
    ----------
    o : int
        The bit that is removed.
    others : sequence of int
        Two or more bits, whose sum replaces it.
    parity : {0, 1}, default 0
        The constant that is added to that sum.

    Examples
    --------
    >>> import teplinalg as tl
    >>> print(tl.Substitute(1, [6, 4]), tl.Substitute(1, [6, 4]).relation)
    C_{1,4,6} x1 = x4 + x6
    """

    o: int
    others: tuple[int, ...]
    parity: int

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


@dataclass(frozen=True, eq=False)
class Entry(Expression):
    """Z_{o,r}: the matrix whose only one is in row `o` and column `r`.

    It is no step of a decoder, but the part of a merge that copies a column: H Z_{o,r} holds column
    o of H in column r. See the first appendix of Olmos, Murillo-Fuentes and Pérez-Cruz.

    Parameters
    ----------
    o, r : int
        The row and the column, from 0. They may be equal.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.Zero(2) + tl.Entry(2, 5) == tl.Merge(2, 5)
    True
    >>> tl.Entry(2, 5) @ tl.Entry(5, 7), tl.Entry(5, 7) @ tl.Entry(2, 5)
    (Z_{2,7}, 0)
    """

    o: int
    r: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "o", as_integer(self.o, "o"))
        object.__setattr__(self, "r", as_integer(self.r, "r"))

    @property
    def _form(self) -> NormalForm:
        return NormalForm(False, {self.r: frozenset([self.o])})


@dataclass(frozen=True, eq=False)
class Identity(Expression):
    """I: the identity matrix of any size.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.Identity() + tl.Entry(3, 3)
    A_3
    """

    @property
    def _form(self) -> NormalForm:
        return NormalForm(True, {})


def operator_for(variables: list[int], parity: int) -> Operator:
    """The operator that removes the first of `variables`, given that they sum to `parity`."""
    if len(variables) == 1:
        return Zero(variables[0], parity)
    if len(variables) == 2:
        return Merge(variables[0], variables[1], parity)
    return Substitute(variables[0], variables[1:], parity)


def as_step(value: object) -> Operator:
    """The step that `value` is, or that it equals, as `Zero(2) + Entry(2, 5)` equals a merge."""
    if isinstance(value, Operator):
        return value
    if isinstance(value, Expression) and len(rows := value._form.changed_rows()) == 1:
        ((removed, others),) = rows.items()
        if removed not in others:
            step = operator_for([removed, *others], removed in value._form.constants)
            if step == value:
                return step
    raise TypeError(f"a step must be a Zero, a Merge or a Substitute, got {value!r}")
