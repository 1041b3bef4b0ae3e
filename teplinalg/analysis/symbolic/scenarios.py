"""What one step of the decoder does to the degrees, and with what probability."""

from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias

import sympy

from .symbols import E, a, b, d, e, epsilon, i, j, k, l, lam, m, p_B, p_C, r, rho, total

Law: TypeAlias = tuple[tuple[Any, Any], ...]
"""Independent degrees, each as its symbol and the probability that it equals k."""


@dataclass(frozen=True)
class Change:
    """Part of a `Scenario`: some nodes change their degree.

    Parameters
    ----------
    old, new : int or sympy.Expr
        The degree before and after the step. Degree 0 is no node at all.
    count : int or sympy.Expr, default 1
        How many nodes change so. Each draws afresh the random degrees that occur only here.

    Examples
    --------
    >>> from teplinalg.analysis import symbolic
    >>> symbolic.derived_trends().scenarios[0].checks[1]
    Change(old=d, new=d - 1, count=a - 1)
    """

    old: Any
    new: Any
    count: Any = 1


@dataclass(frozen=True)
class Scenario:
    """One kind of step, described by the nodes that change their degree.

    Parameters
    ----------
    name : str
        Its name.
    probability : sympy.Expr
        The chance that a step is of this kind.
    laws : tuple
        The distribution of the random degrees, as pairs of a weight and a law. A law pairs each
        degree's symbol with the chance that it equals k.
    variables, checks : tuple of Change
        What happens on the two sides of the graph.

    Notes
    -----
    See Section IV-C of the paper.

    Examples
    --------
    >>> from teplinalg.analysis import symbolic
    >>> [scenario.name for scenario in symbolic.derived_trends().scenarios]
    ['peel', 'merge', 'shared']
    """

    name: str
    probability: Any
    laws: tuple[tuple[Any, Law], ...]
    variables: tuple[Change, ...]
    checks: tuple[Change, ...]


def peeling_probability() -> sympy.Expr:
    """Return the chance p_C that a step peels, rather than merges.

    Returns
    -------
    sympy.Expr
        It holds if the next check is drawn uniformly from those of degree one or two.

    Examples
    --------
    >>> from teplinalg.analysis import symbolic
    >>> symbolic.peeling_probability()
    r[1]/(r[1] + r[2]/2)
    """
    checks = {degree: r[degree] / degree for degree in (1, 2)}
    return checks[1] / sum(checks.values())


def sharing_probability() -> sympy.Expr:
    """Return the chance p_B that the two variables of a merge share a further check.

    Returns
    -------
    sympy.Expr
        It is right to first order in 1 / E.

    Notes
    -----
    See Appendix B of the paper.

    Examples
    --------
    >>> from teplinalg.analysis import symbolic
    >>> symbolic.sharing_probability()
    (l_avg - 1)**2*(r_avg - 1)/(E*e)
    """
    return total(total(total(_sharing(), a), b), d)


def initial_conditions() -> tuple[sympy.Expr, sympy.Expr]:
    """Return the shares of edges of each degree, right after the channel.

    Returns
    -------
    tuple of sympy.Expr
        The shares l[i] and r[j]. An edge stays if its variable is erased.

    Examples
    --------
    >>> from teplinalg.analysis import symbolic
    >>> symbolic.initial_conditions()[0]
    epsilon*lambda[i]
    """
    # Its check of degree m then has degree j if j - 1 of the m - 1 other edges stay too.
    others = sympy.binomial(m - 1, j - 1) * epsilon ** (j - 1) * (1 - epsilon) ** (m - j)
    return epsilon * lam[i], sympy.Sum(sympy.powsimp(epsilon * rho[m] * others), (m, j, sympy.oo))


@cache
def tep_scenarios() -> tuple[Scenario, ...]:
    left, right = l[k] / e, r[k] / e  # the degrees at the ends of a random edge
    free = ((a, left), (b, left))
    # Sharing a check favours high degrees: these are the marginals, given that it happens.
    joint = _sharing() / sharing_probability()
    sharing = tuple(
        (degree, total(total(joint, one), other).subs(degree, k))
        for degree, one, other in ((a, b, d), (b, a, d), (d, a, b))
    )
    return (
        Scenario(
            "peel",
            p_C,
            laws=((1, ((a, left), (d, right))),),
            variables=(Change(a, 0),),
            checks=(Change(1, 0), Change(d, d - 1, count=a - 1)),
        ),
        Scenario(
            "merge",
            (1 - p_C) * (1 - p_B),
            laws=((1 / (1 - p_B), free), (-p_B / (1 - p_B), sharing)),  # all, less those that share
            variables=(Change(a, a + b - 2), Change(b, 0)),
            checks=(Change(2, 0),),
        ),
        Scenario(
            "shared",
            (1 - p_C) * p_B,
            laws=((1, sharing),),
            variables=(Change(a, a + b - 4), Change(b, 0)),
            checks=(Change(2, 0), Change(d, d - 2)),
        ),
    )


@cache
def _sharing() -> sympy.Expr:
    """The probability that the variables have degrees a and b, and share a check of degree d."""
    z, alpha, beta = sympy.symbols("z alpha beta")
    # Of their other edges, alpha and beta lead to degree d. Each such pair meets with this chance.
    meeting = alpha * beta * (d - 1) / (E * r[d])
    for count, degree in (alpha, a), (beta, b):
        binomial = (1 - r[d] / e + z * r[d] / e) ** (degree - 1)  # its generating function
        meeting = meeting.diff(count) * binomial.diff(z).subs(z, 1)
    return l[a] / e * l[b] / e * meeting
