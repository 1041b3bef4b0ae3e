"""Identities that the trend functions must satisfy. Each function returns what should be zero."""

from typing import Any

import sympy

from ..._runtime.arguments import as_integer
from .symbols import e, epsilon, i, j, l, l_avg, lam, r, spelled_out
from .trends import Trends, derived_trends


def edge_imbalance(
    trends: Trends | None = None, degrees: tuple[int, int] | None = None
) -> dict[str, sympy.Expr]:
    """Check that variables and checks lose the same number of edges in each scenario.

    Parameters
    ----------
    trends : Trends, optional
        The trend functions, by default the library's own.
    degrees : pair of int, optional
        The highest degree of a variable and of a check. With them, the trend functions themselves
        are added up. By default the sums run over all degrees, through the moments.

    Returns
    -------
    dict
        For each scenario, the edges that the variables gain less those that the checks gain. It
        should be 0.

    Examples
    --------
    >>> from teplinalg.analysis import symbolic
    >>> symbolic.edge_imbalance()
    {'peel': 0, 'merge': 0, 'shared': 0}
    """
    trends = trends or derived_trends()
    result = {}
    for name in (scenario.name for scenario in trends.scenarios):
        if degrees is None:
            result[name] = sympy.cancel(trends.left_moment(0, name) - trends.right_moment(0, name))
            continue
        left, right = (as_integer(degree, "a degree", 2, 12) for degree in degrees)
        gains = [trends.left(degree, name) for degree in range(1, 2 * left + 1)]
        gains += [-trends.right(degree, name) for degree in range(1, right + 1)]
        result[name] = _on_a_graph(sympy.Add(*gains), left, right)
    return result


def covariance_imbalance(
    trends: Trends | None = None, degrees: tuple[int, int] = (3, 4)
) -> dict[str, sympy.Expr]:
    """Check that the fluctuations of a step conserve edges too, in every direction.

    The edges that the variables gain, less those that the checks gain, must be zero in each single
    step. So that difference must have the product zero with the change of every count.

    Parameters
    ----------
    trends : Trends, optional
        The scenarios, by default the library's own.
    degrees : pair of int, default (3, 4)
        The highest degree of a variable and of a check.

    Returns
    -------
    dict
        For each scenario, the sum of the squares of those products. It should be 0.

    Examples
    --------
    >>> from teplinalg.analysis import symbolic
    >>> symbolic.covariance_imbalance(degrees=(2, 2))
    {'peel': 0, 'merge': 0, 'shared': 0}
    """
    trends = trends or derived_trends()
    left, right = (as_integer(degree, "a degree", 2, 6) for degree in degrees)
    signs = {l[degree]: 1 for degree in range(1, 2 * left + 1)}
    signs |= {r[degree]: -1 for degree in range(1, right + 1)}
    result = {}
    for name in (scenario.name for scenario in trends.scenarios):
        general = {(x, y): trends.product(x[i], y[j], name) for x in (l, r) for y in (l, r)}
        result[name] = sympy.S.Zero
        for y in signs:
            products = (
                sign * general[x.base, y.base].subs({i: x.indices[0], j: y.indices[0]}).doit()
                for x, sign in signs.items()
            )
            result[name] += _on_a_graph(sympy.Add(*products), left, right) ** 2
    return result


def _on_a_graph(expression: sympy.Expr, left: int, right: int) -> sympy.Expr:
    """The expression for degrees up to these, where both sides have the same edges."""
    balanced = spelled_out(e, left, right) - sum(r[degree] for degree in range(2, right + 1))
    terms = sympy.together(spelled_out(expression, left, right).subs(r[1], balanced))
    top, bottom = terms.as_numer_denom()
    return sympy.expand(top) / bottom


class _Rho(sympy.Function):
    """`_Rho(n, x)` is the n-th derivative at x of any check polynomial."""

    def fdiff(self, argindex: int = 2) -> Any:
        return _Rho(self.args[0] + 1, self.args[1])


def luby_defects(trends: Trends | None = None) -> dict[str, sympy.Expr]:
    """Check that the known solution for BP satisfies the equations of peeling, for any ensemble.

    Parameters
    ----------
    trends : Trends, optional
        The trend functions, by default the library's own.

    Returns
    -------
    dict
        By how much it fails each equation, which should be 0.

    Notes
    -----
    With x = epsilon lambda(u) and d tau = -x du, the solution is l[i] = epsilon lambda_i u^i, r[1]
    = x (u - 1 + rho(1 - x)), and r[j] = x^j rho^(j-1)(1 - x) / (j - 1)! above that. See Luby et
    al., "Efficient Erasure Correcting Codes" (2001).

    Examples
    --------
    >>> from teplinalg.analysis import symbolic
    >>> symbolic.luby_defects()
    {'l[i]': 0, 'r[1]': 0, 'r[j + 1]': 0}
    """
    trends, u = trends or derived_trends(), sympy.Symbol("u", positive=True)
    x = epsilon * sympy.Function("lambda")(u)

    def solution(entry: sympy.Indexed) -> sympy.Expr:
        (degree,) = entry.indices
        if entry.base == l:
            return epsilon * lam[degree] * u**degree
        own = x**degree * _Rho(degree - 1, 1 - x) / sympy.factorial(degree - 1)
        return own + x * (u - 1) if degree == 1 else own

    equations = {
        l[i]: trends.left(scenario="peel"),
        r[1]: trends.right(1, "peel"),
        r[j + 1]: trends.right(scenario="peel").subs(j, j + 1),
    }
    defects = {}
    for entry, trend in equations.items():
        values = {other: solution(other) for other in trend.atoms(sympy.Indexed)}
        values |= {e: x * u, l_avg: u * (x * u).diff(u) / (x * u)}
        defect = solution(entry).diff(u) / -x - trend.xreplace(values)
        defects[str(entry)] = sympy.simplify(defect)
    return defects
