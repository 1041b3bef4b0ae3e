"""From the trend functions to a numpy function of whole vectors.

The degrees i and j become index arrays. A sum over k of f(k) g(i + c - k) stays one convolution, so
a call costs O(D log D) for a cut-off D.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import sympy
from scipy import fft

from ...gf2.words import Array
from .scenarios import peeling_probability, sharing_probability
from .symbols import E, e, i, j, k, l, l_avg, l_sq, p_B, p_C, r, r_avg, r_sq
from .trends import Trends

PADDING = 8
"""How many zeros must follow the entries of l and r, which also begin with a zero for degree 0."""

_PICK, _CONVOLVE, _DELTA = map(sympy.Function, ("pick", "convolve", "delta"))
_VECTORS = {l: sympy.Symbol("left"), r: sympy.Symbol("right")}
_ARGUMENTS = (*_VECTORS.values(), k, i, j, e, l_avg, l_sq, r_avg, r_sq, E)


def mode_probability(trends: Trends, mode: str) -> sympy.Expr:
    """p_C in a mode. In "balanced", peeling just uses up the checks that the merges free."""
    if mode == "balanced":
        freed, used = (trends.right(1).subs({r[1]: 0, p_C: value}) for value in (0, 1))
        return freed / (freed + sympy.Max(-used, 1e-12))
    return {"peel": sympy.S.One, "merge": sympy.S.Zero, "uniform": peeling_probability()}[mode]


@cache
def right_hand_side(trends: Trends, mode: str, finite: bool) -> Callable[..., Any]:
    """A function of l, r, the ranges k, i and j, e, l_avg, l_sq, r_avg, r_sq and E.

    It gives the trends of l, r, e and e l_avg, then p_B, and the trend of r[1] under peeling.
    """
    sharing = sharing_probability() if finite else sympy.S.Zero
    outputs = [trends.left(), trends.right(), trends.left_moment(0), trends.left_moment(1)]
    outputs = [output.subs(p_C, mode_probability(trends, mode)) for output in outputs]
    outputs += [p_B, trends.right(1).subs(p_C, 1)]
    vectors = [_vectorised(output.subs(p_B, sharing)) for output in outputs]
    names = {"pick": np.ndarray.__getitem__, "convolve": _convolve, "delta": np.equal, "Max": max}
    return sympy.lambdify(_ARGUMENTS, vectors, [names, "math"], cse=True)


@cache
def step_products(trends: Trends, mode: str) -> Callable[..., tuple[Array, ...]]:
    """A function of the same arguments, for an infinite length.

    It gives the mean products of the changes in a step: of r with r, r with l, and l with l.
    """
    chance, blocks = mode_probability(trends, mode), []
    for x, y in (r[i], r[j]), (r[i], l[j]), (l[i], l[j]):
        product = _vectorised(trends.product(x, y).subs(p_B, 0).subs(p_C, chance))
        names = {"pick": _pick_or_zero, "convolve": _convolve, "delta": np.equal}
        blocks.append(sympy.lambdify(_ARGUMENTS, product, [names, "math"], cse=True))

    def products(
        left: Array, right: Array, k: Array, i: Array, j: Array, *scalars: float
    ) -> tuple[Array, ...]:
        return tuple(
            block(left, right, k, rows[:, None], columns, *scalars)
            + np.zeros((len(rows), len(columns)))
            for block, (rows, columns) in zip(blocks, ((j, j), (j, i), (i, i)), strict=True)
        )

    return products


def _pick_or_zero(vector: Array, degrees: Array) -> Array:
    """Both ends of a vector are zero."""
    return vector.take(degrees, mode="clip")


def _vectorised(expression: sympy.Expr) -> sympy.Expr:
    expression = expression.replace(sympy.Sum, _as_convolution)
    expression = expression.replace(sympy.KroneckerDelta, _DELTA)
    entries = expression.atoms(sympy.Indexed)
    expression = expression.xreplace({x: _PICK(_VECTORS[x.base], x.indices[0]) for x in entries})
    # Scalars are gathered in front of each vector, which saves passes over it.
    groups: dict[sympy.Expr, sympy.Expr] = {}
    for term in sympy.Add.make_args(expression):
        scalar, vector = term.as_independent(i, j, as_Add=False)
        groups[vector] = groups.get(vector, 0) + scalar
    return sympy.Add(*(sympy.UnevaluatedExpr(s) * vector for vector, s in groups.items()))


def _as_convolution(term: sympy.Expr, limits: tuple[Any, ...]) -> sympy.Expr:
    target = j if limits[2].has(j) else i
    first, second = term.as_independent(target, as_Add=False)
    position = limits[2] + 1  # i + c
    second = second.subs(target, target - position + 2 * k)
    if second.has(i, j):
        raise ValueError(f"expected a convolution, got the sum of {term}")
    return _PICK(_CONVOLVE(first, second), position)


def _convolve(first: Array, second: Array) -> Array:
    if len(first) <= 400:
        return np.convolve(first, second)
    size = fft.next_fast_len(2 * len(first), real=True)
    return fft.irfft(fft.rfft(first, size) * fft.rfft(second, size), size)
