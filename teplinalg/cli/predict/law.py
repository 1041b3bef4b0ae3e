"""`predict` for an ensemble: its scaling laws."""

import argparse
import math
from functools import partial
from typing import Any

import numpy as np

from ..._runtime.arguments import as_integer
from ...analysis.scaling.finite_length_bounds import (
    BOUNDS,
    converse_bound,
    dt_bound,
    largest_epsilon,
    shortest_length,
)
from ...codes.ensemble import Ensemble
from ..arguments.grid import parse_methods
from ..gaps import Gaps
from ..report import report


def predict(
    options: argparse.Namespace,
    ensemble: Ensemble,
    n: int | None,
    points: list[float],
    target: float | None,
) -> None:
    from ...analysis.floor.ensemble_floor import expected_stopping_sets  # slow to import
    from ...analysis.scaling.laws import scaling_law

    if target is None and n is None:
        raise ValueError("give a length with --n, or --epsilon and --target to find one")
    if target is not None and (bool(points) == (n is not None) or options.plot):
        raise ValueError("--target goes with either --n or --epsilon, and without --plot")
    n = None if n is None else as_integer(n, "--n", 2, 10**8)
    methods = parse_methods(options.method or ["bp", "tep"], ("bp", "tep"))
    if options.gamma is not None and "tep" in methods:  # a wrong flag is an error, and no gap
        scaling_law(ensemble, "tep", options.model, gamma=options.gamma)
    make, gaps = partial(scaling_law, rng=options.seed, workers=-1), Gaps()
    makers = {"bp": make, "tep": partial(make, gamma=options.gamma)}
    laws = [gaps.attempt(name, makers[name], ensemble, name, options.model) for name in methods]
    gaps.require_any(laws)
    laws = [law for law in laws if law is not None]
    sets = partial(gaps.attempt, "the error floor", expected_stopping_sets, ensemble, 1000, 1)
    floor = options.floor and sets() is not None
    if target is None:
        assert n is not None
        _report_rates(options, laws, n, points, floor)
    elif n is None:
        report(options, _lengths(laws, points, target, floor, gaps), None)
    else:
        report(options, _epsilons(laws, n, target, floor, gaps), None)
    gaps.explain()


def _report_rates(
    options: argparse.Namespace, laws: list[Any], n: int, points: list[float], floor: bool
) -> None:
    if not points:
        step = float(f"{laws[0].alpha / math.sqrt(n):.1g}")
        points = np.unique(
            np.clip((round(laws[0].threshold / step) + np.arange(-4, 2)) * step, 0, 1).round(9)
        ).tolist()
    rates = {law.method: law.word_error_rate(n, points, floor) for law in laws}
    rows = rate_table(n, _message_bits(laws, n), points, rates)
    report(options, rows, partial(_draw, laws, n, points, floor))


def rate_table(
    n: int, k: int, points: list[float], rates: dict[str, Any], **more: Any
) -> list[dict[str, Any]]:
    """A row for each point: the rates, the bounds for any code of this size, and more columns."""
    bounds = {"dt_bound": dt_bound(n, k, points), "converse": converse_bound(n, k, points)}
    columns: dict[str, Any] = rates | bounds | more
    return [
        {"epsilon": point} | {name: float(values[index]) for name, values in columns.items()}
        for index, point in enumerate(points)
    ]


def _epsilons(
    laws: list[Any], n: int, target: float, floor: bool, gaps: Gaps
) -> list[dict[str, Any]]:
    found = {
        law.method: gaps.attempt(law.method, law.largest_epsilon, n, target, floor) for law in laws
    }
    gaps.require_any(list(found.values()))
    k = _message_bits(laws, n)
    found |= {bound: gaps.attempt(bound, largest_epsilon, n, k, target, bound) for bound in BOUNDS}
    return [
        {"epsilon": round(value, 5), "reached_by": name}
        for name, value in found.items()
        if value is not None
    ]


def _lengths(
    laws: list[Any], points: list[float], target: float, floor: bool, gaps: Gaps
) -> list[dict[str, Any]]:
    rate = laws[0].ensemble.design_rate
    finders = {f"n_{law.method}": partial(law.shortest_length, floor=floor) for law in laws}
    finders |= {f"n_{bound}": partial(shortest_length, rate, bound=bound) for bound in BOUNDS}
    rows = [
        {"epsilon": point}
        | {
            name: gaps.attempt(f"{name} at {point:g}", find, point, target)
            for name, find in finders.items()
        }
        for point in points
    ]
    gaps.require_any([row[f"n_{law.method}"] for row in rows for law in laws])
    return [{name: "" if value is None else value for name, value in row.items()} for row in rows]


def _message_bits(laws: list[Any], n: int) -> int:
    return max(round(n * laws[0].ensemble.design_rate), 0)


def _draw(laws: list[Any], n: int, points: list[float], floor: bool, ax: Any) -> None:
    from ...plots import predictions

    predictions(laws, n, np.linspace(min(points), max(points), 200), floor, ax)
