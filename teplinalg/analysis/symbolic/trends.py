"""Trend functions: the expected change in one step, taken by sympy from the scenarios."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import sympy

from ..._runtime.arguments import as_choice, as_integer
from .scenarios import Change, Scenario, tep_scenarios
from .second_moments import product_terms
from .symbols import i, j, k, l, r, total


@dataclass(frozen=True, repr=False)
class Trends:
    """The trend functions of some scenarios: the expected change of each count in one step.

    Change a scenario, and all of them follow, with the covariance of a step.

    Parameters
    ----------
    scenarios : tuple of Scenario
        The kinds of step.

    Notes
    -----
    See Section IV-C of the paper.

    Examples
    --------
    >>> from teplinalg.analysis import symbolic
    >>> import sympy
    >>> symbolic.derived_trends().left(scenario="peel")
    -i*l[i]/e
    >>> sympy.factor(symbolic.derived_trends().right(1, "shared"))
    2*r[3]/(e*(r_avg - 1))
    """

    scenarios: tuple[Scenario, ...]

    def left(self, degree: int | None = None, scenario: str | None = None) -> sympy.Expr:
        """Return the expected change in the number of edges at variables of one degree.

        Parameters
        ----------
        degree : int, optional
            The degree, by default the symbol i.
        scenario : str, optional
            The name of the scenario that is given. By default, the mean over all is taken.

        Returns
        -------
        sympy.Expr
            The trend function.

        Examples
        --------
        >>> from teplinalg.analysis import symbolic
        >>> symbolic.derived_trends().left(3, "peel")
        -3*l[3]/e
        """
        return _at(self._mean("variables", scenario, partial(_edges, i)), i, degree)

    def right(self, degree: int | None = None, scenario: str | None = None) -> sympy.Expr:
        """Return the expected change in the number of edges at checks of one degree.

        Parameters
        ----------
        degree : int, optional
            The degree, by default the symbol j.
        scenario : str, optional
            The name of the scenario that is given. By default, the mean over all is taken.

        Returns
        -------
        sympy.Expr
            The trend function.

        Examples
        --------
        >>> from teplinalg.analysis import symbolic
        >>> symbolic.derived_trends().right(2, "merge")
        2*p_B/(1 - p_B) - 2/(1 - p_B)
        """
        return _at(self._mean("checks", scenario, partial(_edges, j)), j, degree)

    def left_moment(self, power: int, scenario: str | None = None) -> sympy.Expr:
        """Return the sum of ``i**power * left(i)`` over all degrees i.

        Parameters
        ----------
        power : {0, 1}
            The power of the degree.
        scenario : str, optional
            The name of the scenario that is given. By default, the mean over all is taken.

        Returns
        -------
        sympy.Expr
            For the power 0, it is the change in the number of edges.

        Examples
        --------
        >>> from teplinalg.analysis import symbolic
        >>> symbolic.derived_trends().left_moment(0, "peel")
        -l_avg
        """
        return self._mean("variables", scenario, partial(_moment, as_integer(power, "power", 0, 1)))

    def right_moment(self, power: int, scenario: str | None = None) -> sympy.Expr:
        """Return the sum of ``j**power * right(j)`` over all degrees j.

        Parameters
        ----------
        power : {0, 1}
            The power of the degree.
        scenario : str, optional
            The name of the scenario that is given. By default, the mean over all is taken.

        Returns
        -------
        sympy.Expr
            For the power 0, it is the change in the number of edges.

        Examples
        --------
        >>> from teplinalg.analysis import symbolic
        >>> symbolic.derived_trends().right_moment(0, "peel")
        -l_avg
        """
        return self._mean("checks", scenario, partial(_moment, as_integer(power, "power", 0, 1)))

    def product(
        self, x: sympy.Indexed, y: sympy.Indexed, scenario: str | None = None
    ) -> sympy.Expr:
        """Return the mean product of the changes of two counts of edges, in one step.

        Parameters
        ----------
        x, y : sympy.Indexed
            Such as ``symbols.r[1]``, or ``symbols.l[symbols.i]``.
        scenario : str, optional
            The name of the scenario that is given. By default, the mean over all is taken.

        Returns
        -------
        sympy.Expr
            The second moment. An l or r of a degree below 1 in it stands for 0.

        Examples
        --------
        >>> from teplinalg.analysis import symbolic
        >>> l = symbolic.symbols.l
        >>> symbolic.derived_trends().product(l[3], l[3], "peel")
        9*l[3]/e
        """
        for entry in x, y:
            if not isinstance(entry, sympy.Indexed) or entry.base not in (l, r) or entry.has(k):
                raise TypeError(f"expected l or r of a degree, such as symbols.r[1], got {entry!r}")
        terms = self._sum(scenario, lambda own, law: product_terms(own, law, x, y))
        if x.indices[0].is_Integer and y.indices[0].is_Integer:
            terms = terms.doit()
        entries = terms.atoms(sympy.Indexed)
        return terms.xreplace({one: 0 for one in entries if one.indices[0].is_nonpositive})

    def covariance(
        self, x: sympy.Indexed, y: sympy.Indexed, scenario: str | None = None
    ) -> sympy.Expr:
        """Return the covariance of the changes of two counts of edges, in one step.

        Parameters
        ----------
        x, y : sympy.Indexed
            Such as ``symbols.r[1]``, or ``symbols.l[symbols.i]``.
        scenario : str, optional
            The name of the scenario that is given. By default, all are mixed.

        Returns
        -------
        sympy.Expr
            Their `product`, less the product of their trend functions.

        Examples
        --------
        >>> from teplinalg.analysis import symbolic
        >>> l = symbolic.symbols.l
        >>> symbolic.derived_trends().covariance(l[3], l[3], "peel")
        9*l[3]/e - 9*l[3]**2/e**2
        """
        product = self.product(x, y, scenario)
        return product - self._trend(x, scenario) * self._trend(y, scenario)

    def _trend(self, entry: sympy.Indexed, scenario: str | None) -> sympy.Expr:
        trend, symbol = (self.left, i) if entry.base == l else (self.right, j)
        (degree,) = entry.indices
        return (
            trend(int(degree), scenario)
            if degree.is_Integer
            else trend(None, scenario).subs(symbol, degree)
        )

    def _mean(self, side: str, name: str | None, terms: Callable[..., Any]) -> sympy.Expr:
        return self._sum(name, lambda scenario, law: terms(getattr(scenario, side), law))

    def _sum(self, name: str | None, terms: Callable[..., Any]) -> sympy.Expr:
        """The terms of each scenario and each of its laws, with their weights."""
        if name is not None:
            as_choice(name, "scenario", [scenario.name for scenario in self.scenarios])
        return sympy.Add(
            *(
                sympy.Mul(1 if name else scenario.probability, weight, term)
                for scenario in self.scenarios
                if name in (None, scenario.name)
                for weight, law in scenario.laws
                for term in terms(scenario, law)
            )
        )

    def __repr__(self) -> str:
        return f"Trends({', '.join(scenario.name for scenario in self.scenarios)})"


def derived_trends() -> Trends:
    """Return the trend functions of TEP, which `teplinalg.evolve` uses.

    Returns
    -------
    Trends
        With p_C = 1 they are those of BP.

    Examples
    --------
    >>> from teplinalg.analysis import symbolic
    >>> symbolic.derived_trends()
    Trends(peel, merge, shared)
    """
    return Trends(tep_scenarios())


def _at(expression: sympy.Expr, symbol: sympy.Symbol, degree: int | None) -> sympy.Expr:
    if degree is None:
        return expression
    return expression.subs(symbol, as_integer(degree, "degree", 1)).doit()


@cache
def _edges(target: sympy.Symbol, changes: tuple[Change, ...], law: Any) -> list[sympy.Expr]:
    """A node brings `target` edges when it arrives at that degree, and takes them on leaving."""
    return [
        sign * target * _chance(sympy.S(change.count), sympy.S(degree), target, dict(law))
        for change in changes
        for sign, degree in ((1, change.new), (-1, change.old))
    ]


def _chance(count: sympy.Expr, degree: sympy.Expr, target: sympy.Symbol, law: Any) -> sympy.Expr:
    """The mean of `count` on the event that `degree` equals `target`."""
    drawn = [symbol for symbol in law if degree.has(symbol)]
    weight = _expected(count, {symbol: law[symbol] for symbol in law if symbol not in drawn})
    if not drawn:
        return weight * sympy.KroneckerDelta(degree, target)
    if len(drawn) > 2 or any(degree.diff(symbol) != 1 for symbol in drawn):
        raise ValueError(f"a degree must be one or two random ones plus a constant, got {degree}")
    weight *= sympy.Mul(*(law[symbol].subs(k, symbol) for symbol in drawn))
    last = target - (degree - drawn[-1])
    weight = weight.subs(drawn[-1], last)
    if len(drawn) == 1:
        return weight
    outside, inside = weight.subs(drawn[0], k).as_independent(k, as_Add=False)
    return outside * sympy.Sum(inside, (k, 1, last.subs(drawn[0], 1)))


@cache
def _moment(power: int, changes: tuple[Change, ...], law: Any) -> list[sympy.Expr]:
    gain = sum(c.count * (c.new ** (power + 1) - c.old ** (power + 1)) for c in changes)
    return [sympy.factor(_expected(sympy.expand(gain), dict(law)))]


def _expected(polynomial: sympy.Expr, law: Any) -> sympy.Expr:
    for symbol, probability in law.items():
        if polynomial.has(symbol):
            polynomial = total(polynomial * probability.subs(k, symbol), symbol)
    return polynomial
