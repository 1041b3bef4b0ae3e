"""The channel parameters of a table: typed as lists and ranges, or found for a code."""

import math
import re
from collections.abc import Collection, Iterable

import numpy as np

from ..._runtime.arguments import as_choice
from ...algebra.methods import as_monotone
from ...codes.code import Code
from ...codes.puncturing import mark_unsent
from ...decoding.decode import decode
from ...gf2.words import Array
from .methods import split_methods

MAX_POINTS = 10_000


def parse_points(texts: Iterable[str]) -> list[float]:
    """Numbers, and ranges FIRST:LAST:STEP that include both ends.

    >>> parse_points(["0.1,0.2", "0.5:0.75:0.125"])
    [0.1, 0.2, 0.5, 0.625, 0.75]
    """
    points: list[float] = []
    for text in re.findall(r"[^,;\s]+", " ".join(texts)):
        try:
            numbers = [float(part) for part in text.split(":")]
        except ValueError:
            numbers = []
        if len(numbers) not in (1, 3) or not all(map(math.isfinite, numbers)):
            raise ValueError(f"expected a number or FIRST:LAST:STEP, got {text!r}")
        first, last, step = numbers if len(numbers) == 3 else (numbers[0], numbers[0], 1)
        if not step or not 0 <= (last - first) / step <= MAX_POINTS - len(points):
            raise ValueError(
                f"the step must lead to the end in up to {MAX_POINTS:,} points, got {text!r}"
            )
        steps = range(int((last - first) / step + 1e-9) + 1)
        points += (
            [round(first + step * index, 14) for index in steps] if len(steps) > 1 else [first]
        )
    if not points:
        raise ValueError("expected a number or FIRST:LAST:STEP, got nothing")
    return points


def parse_matrix(text: str) -> list[list[float]]:
    """Rows of numbers, between semicolons or brackets.

    >>> parse_matrix("1 0; 0.2 0.8") == parse_matrix("[[1, 0], [0.2, 0.8]]")
    True
    """
    rows = (row.replace(",", " ").split() for row in re.split(r"[];[\n]", text))
    try:
        return [list(map(float, row)) for row in rows if row]
    except ValueError:
        raise ValueError(f"expected rows of numbers between semicolons, got {text!r}") from None


def parse_methods(texts: Iterable[str], choices: Collection[str]) -> list[str]:
    """Those of a calculation that takes only some of BP, TEP and ML."""
    return [
        as_monotone(name, choices)
        if re.fullmatch(r".*\+\d+|degree\d+", name)
        else as_choice(name, "--method", choices)
        for name in split_methods(texts)
    ]


def near_waterfall(code: Code, method: str, frames: int, rng: np.random.Generator) -> Array:
    """Erasure probabilities from where a method begins to fail to where it nearly always does."""
    draws = rng.random((min(frames, max(2**23 // code.n, 4)), code.n), np.float32)
    mark_unsent(draws, code, -1, 2)
    low, high = np.zeros(len(draws)), np.ones(len(draws))
    for _ in range(12):  # bisection for the probability at which each word is lost
        middle = (low + high) / 2
        success = decode(code, -(draws < middle[:, None]).view(np.int8), method).success
        low, high = np.where(success, middle, low), np.where(success, high, middle)
    first, centre, last = np.quantile(low, [0.1, 0.5, 0.9])
    spacing = max((last - first) / 3, 0.001)
    return np.unique(np.clip(centre + spacing * np.arange(-2, 4), 0, 1).round(3))
