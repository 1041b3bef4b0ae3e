"""Local confluence and termination, by cases, with the parities as symbols.

Two checks of degree two at most involve four variables at most, and a step depends only on the
order of its variables. So the pairs of subsets of 0 < 1 < 2 < 3 are all cases, for every n. A step
is one affine matrix, whose last coordinate is the constant 1: it carries T and c, and acts alike on
a row of the residual and its parity.
"""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

import sympy

from .._arguments import as_integer
from ..algebra.display import html_table
from ..algebra.operators import operator_for
from .commutation import subscripts

Check: TypeAlias = tuple[tuple[int, ...], Any]
"""The variables of a check, rising, and its parity as a sympy expression."""

P, Q = sympy.symbols("p q")


@dataclass(frozen=True)
class CriticalPair:
    """Two checks that are ready together, with parities p and q, and what follows from each."""

    checks: tuple[tuple[int, ...], tuple[int, ...]]
    situation: str
    left: str
    """The step of the first check, then that of what is left of the second."""
    right: str
    """The same, beginning with the second check."""
    commutes: bool
    """Whether both sides take the same two steps."""
    joins: bool
    """Whether both sides have the same T and c, given the `condition`."""
    joins_without_constants: bool
    """Whether they have the same T, whatever the parities."""
    condition: str
    """What the parities must obey so that no emptied check is violated, or ""."""
    removes_columns: bool
    """Whether each step zeroes a column of its check, and changes none outside the check."""

    def __str__(self) -> str:
        equation = f"{self.left} {'=' if self.joins else '!='} {self.right}"
        return equation + (f" if {self.condition}" if self.condition else "")


@dataclass(frozen=True, repr=False)
class ConfluenceProof:
    """The cases. It is true just when `holds` is."""

    pairs: tuple[CriticalPair, ...]

    @property
    def terminates(self) -> bool:
        return all(pair.removes_columns for pair in self.pairs)

    @property
    def holds(self) -> bool:
        """Whether both hypotheses of Newman's lemma have been shown."""
        return self.terminates and all(pair.joins for pair in self.pairs)

    def __bool__(self) -> bool:
        return self.holds

    def __repr__(self) -> str:
        return f"ConfluenceProof(holds={self.holds}, pairs={len(self.pairs)})"

    def __str__(self) -> str:
        return "\n".join(f"{pair!s:42}{pair.situation}" for pair in self.pairs)

    def _repr_html_(self) -> str:
        rows = ([*pair.checks, pair.situation, subscripts(str(pair))] for pair in self.pairs)
        return html_table(["first check", "second check", "situation", "both ways"], rows)


def prove_confluence(
    max_degree: int = 2, removed: Callable[[tuple[int, ...]], int] = min
) -> ConfluenceProof:
    """Show for every n that two available steps meet again after one more each, and that runs end.

    By Newman's lemma ("On Theories with a Combinatorial Definition of Equivalence", 1942) every
    order then has the same result. `removed` picks the variable that a step removes, by the order
    of the indices alone. The cases grow exponentially with `max_degree`, which is 3 at most.

    >>> proof = prove_confluence()
    >>> proof
    ConfluenceProof(holds=True, pairs=14)
    >>> print(*(pair for pair in proof.pairs if pair.checks == ((0, 1), (1, 2))))
    B_{0,1} B_{1,2} = B_{1,2} B_{0,2}
    >>> prove_confluence(max_degree=3).holds
    False
    """
    max_degree = as_integer(max_degree, "max_degree", 1, 3)
    pairs = []
    for size, first, second in _patterns(max_degree):
        sides = [
            _side(one, other, size, max_degree, removed)
            for one, other in itertools.permutations([(first, P), (second, Q)])
        ]
        (left, left_steps, violation), (right, right_steps, _) = sides
        gap = sympy.prod(left_steps) - sympy.prod(right_steps)
        # An emptied check leaves p + q = 0 behind, which fixes q.
        assumed = gap.subs(Q, P) if violation == P + Q else gap
        pairs.append(
            CriticalPair(
                checks=(first, second),
                situation=_situation(first, second, removed),
                left=" ".join(left),
                right=" ".join(right),
                commutes=len(left) == 2 and left == right[::-1],
                joins=not any(_mod2(assumed)),
                joins_without_constants=not any(_mod2(gap[:-1, :-1])),
                condition=f"{violation} = 0" if violation else "",
                removes_columns=_removes_column(left_steps[0], first)
                and _removes_column(right_steps[0], second),
            )
        )
    return ConfluenceProof(tuple(pairs))


def _patterns(max_degree: int) -> Iterator[tuple[int, tuple[int, ...], tuple[int, ...]]]:
    for size in range(1, 2 * max_degree + 1):
        degrees = range(1, max_degree + 1)
        subsets = [subset for d in degrees for subset in itertools.combinations(range(size), d)]
        for first, second in itertools.combinations_with_replacement(subsets, 2):
            if len({*first, *second}) == size:
                yield size, first, second


def _side(
    one: Check, other: Check, size: int, max_degree: int, removed: Callable[..., int]
) -> tuple[list[str], list[sympy.Matrix], Any]:
    """The names and matrices of the steps from `one` on, and the parity of an emptied `other`."""
    name, matrix = _step(one, size, removed)
    row = _mod2(sympy.Matrix([[*(int(v in other[0]) for v in range(size)), other[1]]]) * matrix)
    rest = tuple(variable for variable in range(size) if row[variable])
    if not 0 < len(rest) <= max_degree:
        return [name], [matrix], 0 if rest else row[size]
    next_name, next_matrix = _step((rest, row[size]), size, removed)
    return [name, next_name], [matrix, next_matrix], 0


def _step(check: Check, size: int, removed: Callable[..., int]) -> tuple[str, sympy.Matrix]:
    """The matrix is the library's own, so the proof is about the code that runs."""
    variables, parity = check
    if (gone := removed(variables)) not in variables:
        raise ValueError(f"removed must return one of the variables {variables}, got {gone!r}")
    operator = operator_for([gone, *(v for v in variables if v != gone)], 0)
    matrix = sympy.diag(sympy.Matrix(operator.matrix(size).toarray().tolist()), 1)
    matrix[gone, size] = parity
    return str(operator), matrix


def _removes_column(matrix: sympy.Matrix, variables: tuple[int, ...]) -> bool:
    identity, columns = sympy.eye(matrix.rows), range(matrix.cols - 1)
    kept = all(matrix[:, j] == identity[:, j] for j in columns if j not in variables)
    return kept and any(matrix[:, j].is_zero_matrix for j in variables)


def _mod2(matrix: sympy.Matrix) -> sympy.Matrix:
    return matrix.applyfunc(
        lambda entry: (
            entry % 2 if entry.is_Integer else sympy.Poly(entry, P, Q, modulus=2).as_expr()
        )
    )


def _situation(first: tuple[int, ...], second: tuple[int, ...], removed: Callable[..., int]) -> str:
    if first == second:
        return "the same variables: each step empties the other's check"
    if not set(first) & set(second):
        return "no common variable"
    if removed(first) == removed(second):
        return "both remove the same variable"
    if removed(first) in second or removed(second) in first:
        return "one removes a variable that the other keeps"
    return "both keep the same variable"
