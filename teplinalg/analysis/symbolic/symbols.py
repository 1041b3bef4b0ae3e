"""The symbols of the paper, and sums over all degrees in terms of them.

l[i] and r[j] are the edges of left degree i and right degree j, as fractions of the E edges of the
code. They both sum to e. l_avg is the mean left degree of an edge, and l_sq its mean square.
"""

import sympy

l, r = sympy.IndexedBase("l"), sympy.IndexedBase("r")  # noqa: E741
lam, rho = sympy.IndexedBase("lambda"), sympy.IndexedBase("rho")
i, j, k, m = sympy.symbols("i j k m", integer=True, positive=True)
a, b, d = sympy.symbols("a b d", integer=True, positive=True)
"""The degrees of the variables in a step, and of another check that the step touches."""
e, E, epsilon = sympy.symbols("e E epsilon", positive=True)
l_avg, l_sq, r_avg, r_sq = sympy.symbols("l_avg l_sq r_avg r_sq", positive=True)
p_B, p_C = sympy.symbols("p_B p_C", nonnegative=True)
"""The probabilities that a merge meets a second shared check, and that a step peels."""

_MOMENTS = {l: (1, l_avg, l_sq), r: (1, r_avg, r_sq)}


def total(term: sympy.Expr, degree: sympy.Symbol) -> sympy.Expr:
    """The sum over all degrees of a polynomial times l[degree] or r[degree].

    >>> total((k - 1) * l[k] / e, k)
    l_avg - 1
    """
    for base, moments in _MOMENTS.items():
        weight = sympy.cancel(term / base[degree])
        if not weight.has(l[degree], r[degree]) and weight.is_polynomial(degree):
            coefficients = sympy.Poly(weight, degree).all_coeffs()[::-1]
            if len(coefficients) <= len(moments):
                return sympy.factor(e * sum(map(sympy.Mul, coefficients, moments)))
    raise ValueError(f"expected l or r times a polynomial of degree two at most, got {term}")


def spelled_out(expression: sympy.Expr, left: int, right: int) -> sympy.Expr:
    """The expression for degrees up to `left` and `right`, in l[i] and r[j] alone.

    >>> spelled_out(e * l_avg + r[5], 2, 4)
    l[1] + 2*l[2]
    """
    values = {e: sum(l[degree] for degree in range(1, left + 1))}
    highest = {l: left, r: right}
    for base, moments in _MOMENTS.items():
        for power in 1, 2:
            terms = (degree**power * base[degree] for degree in range(1, highest[base] + 1))
            values[moments[power]] = sum(terms) / values[e]
    for entry in expression.atoms(sympy.Indexed):
        if entry.base in highest and entry.indices[0].is_Integer:
            values[entry] = entry if 1 <= entry.indices[0] <= highest[entry.base] else sympy.S.Zero
    return expression.xreplace(values)
