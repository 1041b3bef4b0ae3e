"""What a user's trend functions must satisfy before they are integrated."""

from functools import cache
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from .identities import edge_imbalance
from .symbols import E, e, i, j, l, l_avg, l_sq, p_B, p_C, r, r_avg, r_sq
from .trends import Trends, derived_trends

_SCALARS = e, E, l_avg, l_sq, r_avg, r_sq, p_B, p_C


def as_trends(trends: Any) -> Trends:
    """The library's own trends for None. Any others must be closed, and must conserve edges."""
    if trends is None:
        return derived_trends()
    if not isinstance(trends, Trends):
        raise TypeError(f"trends must be Trends, as derived_trends() gives, got {trends!r}")
    _check(trends := Trends(tuple(trends.scenarios)))
    return trends


@cache
def _check(trends: Trends) -> None:
    if not trends.scenarios:
        raise ValueError("trends must have a scenario, got none")
    for scenario in trends.scenarios:
        alone = Trends((scenario,))
        unknown = _unknown(alone.left(), i) | _unknown(alone.right(), j)
        unknown |= _unknown(alone.left_moment(0) + alone.left_moment(1), None)
        if unknown:
            raise ValueError(
                f"the scenario {scenario.name!r} has the free symbol {', '.join(sorted(unknown))}; "
                f"put in a number, or use those of symbolic.symbols: l, r, {str(_SCALARS)[1:-1]}"
            )
    # Scenarios may make up for each other, since only their mean is integrated.
    if not _is_zero(trends.left_moment(0) - trends.right_moment(0)):
        gaps = edge_imbalance(trends).items()
        causes = " and ".join(f"{gap} in {name!r}" for name, gap in gaps if not _is_zero(gap))
        raise ValueError(
            "the trends do not conserve edges: what the variables gain, less what the checks "
            f"gain, must be 0, but is {causes}"
        )


def _unknown(trend: sympy.Expr, degree: sympy.Symbol | None) -> set[str]:
    known = {*_SCALARS, degree, l.label, r.label}
    names = {str(free) for free in trend.free_symbols - known if isinstance(free, sympy.Symbol)}
    return names | {str(call.func) for call in trend.atoms(AppliedUndef)}


def _is_zero(expression: sympy.Expr) -> bool:
    exact = sympy.cancel(sympy.nsimplify(expression, rational=True))
    return bool(exact == 0 or sympy.simplify(exact) == 0)
