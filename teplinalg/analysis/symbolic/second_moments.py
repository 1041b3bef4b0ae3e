"""The mean product of two changes in one step, from the same scenarios as the trends.

A step changes l[x] by x for each node that arrives at degree x, and by -x for each that leaves it.
So the product of two changes is a sum over pairs of such moves. Where a `Change` has several nodes,
each draws afresh the degrees that occur in that change alone.
"""

import itertools
from collections.abc import Iterator
from functools import cache
from typing import Any

import sympy

from .scenarios import Change, Law, Scenario
from .symbols import k, l, total


@cache
def product_terms(scenario: Scenario, law: Law, x: sympy.Indexed, y: sympy.Indexed) -> list[Any]:
    """Terms that add up to the mean of (change of x) (change of y), under one law."""
    changes = [(l, change) for change in scenario.variables]
    changes += [(None, change) for change in scenario.checks]
    sides = (
        [place for place, (base, _) in enumerate(changes) if (base == l) == (entry.base == l)]
        for entry in (x, y)
    )
    targets, terms = (x.indices[0], y.indices[0]), []
    for first, second in itertools.product(*sides):
        one, other = changes[first][1], changes[second][1]
        rest = [change for place, (_, change) in enumerate(changes) if place != first]
        pairs = (
            _within(one, rest, law) if first == second else [(one.count * other.count, other, law)]
        )
        for count, partner, drawn in pairs:
            for (sign, degree), (other_sign, other_degree) in itertools.product(
                _moves(one), _moves(partner)
            ):
                chance = _chance(sympy.S(count), [degree, other_degree], targets, dict(drawn))
                terms.append(sign * other_sign * sympy.Mul(*targets) * chance)
    return terms


def _moves(change: Change) -> list[tuple[int, sympy.Expr]]:
    moves = (1, sympy.S(change.new)), (-1, sympy.S(change.old))
    return [move for move in moves if move[1] != 0]


def _within(change: Change, rest: list[Change], law: Law) -> Iterator[tuple[Any, Change, Law]]:
    """The pairs of nodes of one change: each with itself, and each with every other."""
    yield change.count, change, law
    if change.count != 1:
        shared = sympy.Tuple(
            change.count, *(part for c in rest for part in (c.old, c.new, c.count))
        )
        own = {symbol: sympy.Dummy(integer=True) for symbol, _ in law if not shared.has(symbol)}
        twin = Change(*(sympy.S(degree).xreplace(own) for degree in (change.old, change.new)))
        copies = tuple((own[symbol], chance) for symbol, chance in law if symbol in own)
        yield change.count * (change.count - 1), twin, law + copies


def _chance(count: sympy.Expr, degrees: list[Any], targets: Any, law: dict[Any, Any]) -> sympy.Expr:
    """The mean of `count` on the event that each degree equals its target."""
    drawn = [symbol for symbol in law if sympy.Tuple(count, *degrees).has(symbol)]
    weight = count * sympy.Mul(*(law[symbol].subs(k, symbol) for symbol in drawn))
    equations = [degree - target for degree, target in zip(degrees, targets, strict=True)]
    while equations:  # each fixes one random degree, those with the fewest first
        equations.sort(key=lambda equation: sum(map(equation.has, drawn)))
        equation = equations.pop(0)
        if (symbol := next(filter(equation.has, drawn), None)) is None:
            weight *= sympy.KroneckerDelta(equation, 0)
            continue
        if equation.diff(symbol) not in (1, -1):
            raise ValueError(f"a degree must be a sum of random ones and a constant, got {degrees}")
        value = sympy.expand(symbol - equation / equation.diff(symbol))
        weight, equations = weight.subs(symbol, value), [e.subs(symbol, value) for e in equations]
        drawn.remove(symbol)
    for symbol in drawn:
        outside, inside = sympy.factor_terms(weight).as_independent(symbol, as_Add=False)
        indices = {entry.indices[0] for entry in inside.atoms(sympy.Indexed) if entry.has(symbol)}
        if len(others := indices - {symbol}) > 1:
            raise ValueError(f"a degree can hold two random ones at most, got {degrees}")
        # The other degree falls as this one rises, and must stay above 0.
        ends = [(k, 1, other + symbol - 1) for other in others]
        weight = outside * (
            sympy.Sum(inside.subs(symbol, k), *ends) if ends else total(inside, symbol)
        )
    return weight
