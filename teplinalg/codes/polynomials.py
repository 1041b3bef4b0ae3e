"""Degree distributions as people write them. Text is parsed, never evaluated."""

import math
import numbers
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._runtime.arguments import as_integer
from ..gf2.words import as_numbers

MAX_DEGREE = 10**7
SUM_TOLERANCE = 0.005
"""How far from 1 rounded coefficients may sum."""

# Possessive, or a long number takes quadratic time.
_NUMBER = r"(?>\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?"
_TERM = re.compile(
    rf"""(?: (?P<open>\()? \s* (?P<top>{_NUMBER}) \s* (?: / \s* (?P<bottom>{_NUMBER}) \s* )?
             (?(open)\)) \s* (?: \* \s* (?=[a-z]) )? )?
         (?: (?P<symbol>[a-z]) \s*
             (?: (?:\^|\*\*) \s* [{{(]? \s* (?P<power>\d{{1,9}}) \s* [}})]? \s* )?
             (?: / \s* (?P<divisor>{_NUMBER}) )? )?""",
    re.VERBOSE,
)


def as_distribution(fractions: Any, name: str, normalised: bool = True) -> dict[int, float]:
    """Positive fractions by rising degree, scaled to sum to 1. If `normalised`, they nearly do."""
    if not isinstance(fractions, Mapping):
        raise TypeError(
            f"{name} must map each degree to its fraction, as in {{3: 1}}, got "
            f"{type(fractions).__name__}; see also Ensemble.from_polynomials"
        )
    result = {}
    for key, value in fractions.items():
        degree = as_integer(key, f"a degree in {name}", 1, MAX_DEGREE)
        if not isinstance(value, numbers.Number):
            raise TypeError(f"{name}[{degree}] must be a number, got {value!r}")
        if not 0 <= (fraction := float(fractions[key])) < math.inf:
            raise ValueError(f"{name}[{degree}] must be finite and not negative, got {value}")
        if fraction:
            result[degree] = fraction
    total = math.fsum(result.values())
    if not total or (normalised and abs(total - 1) > SUM_TOLERANCE):
        raise ValueError(f"the fractions of {name} must sum to 1, got {total:.6g}")
    if abs(total - 1) < 1e-15:  # so that normalising twice changes nothing
        total = 1
    return {degree: result[degree] / total for degree in sorted(result)}


def as_text(fractions: Mapping[int, float]) -> str:
    """An edge-perspective distribution as its polynomial.

    >>> as_text({2: 0.25, 4: 0.75})
    '0.25x + 0.75x^3'
    """
    terms = []
    for degree, fraction in fractions.items():
        power = {1: "", 2: "x"}.get(degree, f"x^{degree - 1}")
        terms.append(power if power and fraction == 1 else f"{fraction:.6g}{power}")
    return " + ".join(terms)


def coefficients(polynomial: Any, name: str) -> dict[int, float]:
    """The coefficient of each power, from text, a sympy or numpy polynomial, or a rising list.

    >>> coefficients("x/4 + 3x^3/4", "lam")
    {1: 0.25, 3: 0.75}
    """
    if hasattr(polynomial, "as_expr"):
        polynomial = str(polynomial.as_expr().expand())
    if isinstance(polynomial, str):
        return _parse(polynomial, name)
    if isinstance(polynomial, np.poly1d):
        polynomial = polynomial.coefficients[::-1]
    elif hasattr(polynomial, "convert"):
        polynomial = polynomial.convert(kind=np.polynomial.Polynomial).coef
    values = as_numbers(polynomial, name)
    if values.ndim != 1:
        raise ValueError(f"{name} must be a polynomial or its coefficients, got {polynomial!r}")
    return {power: float(value) for power, value in enumerate(values) if value}


def _parse(text: str, name: str) -> dict[int, float]:
    plain = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^\g<0>", text).translate(
        str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹·", "0123456789*")
    )
    result: dict[int, float] = {}
    symbols = set()
    for term in re.split(r"(?<![\d.][eE])\+", " ".join(plain.split())):
        match = _TERM.fullmatch(term.strip())
        divisor = float(match["bottom"] or 1) * float(match["divisor"] or 1) if match else 0
        if not match or not term.strip() or not divisor:
            raise ValueError(
                f"{name} must be a sum of terms like 0.2x^3 or 5x^3/6, got {term.strip()[:60]!r}"
            )
        power = int(match["power"] or bool(match["symbol"]))
        result[power] = result.get(power, 0) + float(match["top"] or 1) / divisor
        symbols |= set(match["symbol"] or "")
    if len(symbols) > 1:
        raise ValueError(f"{name} must have one variable, got {', '.join(sorted(symbols))}")
    return result
