"""`predict` for one given code: one-pass curves where those are enough, or whole ones."""

import argparse
import sys
import warnings
from functools import partial
from typing import Any

import numpy as np
from scipy import optimize

from ...analysis.floor.curves import ErrorCurve
from ...analysis.floor.error_curve import error_curve
from ...analysis.scaling.finite_length_bounds import BOUNDS, largest_epsilon
from ...codes.code import Code
from ...decoding.decode import METHODS
from ...simulation.code_source import spawn
from ...simulation.waterfall import Waterfall, waterfall
from ..arguments.grid import parse_methods
from ..gaps import Gaps
from ..notes import note
from ..report import curves_of, report
from .law import rate_table

_LOWEST = 1e-3
"""The trials go on until the curve is precise to 10% at this rate, or their work is used up."""

_WORK = {"bp": 10**8, "tep": 4 * 10**7, "ml": 2 * 10**7}
"""The trials times the ones of H in the first round. All rounds together get four times that."""

_DEEPEST = 1e-15
_STEPS = np.outer([1, 2, 5], 10.0 ** np.arange(-5, 0)).ravel()


def predict(
    options: argparse.Namespace, code: Code, points: list[float], target: float | None
) -> None:
    if target is not None and options.plot:
        raise ValueError("--target goes without --plot")
    is_plain = options.trials is not None or not options.floor
    if is_plain and options.time_limit is not None:
        raise ValueError("--time-limit is for the error floor, so not with --trials or --no-floor")
    methods = parse_methods(options.method or ["bp", "tep"], METHODS)
    is_whole = not is_plain and (options.time_limit is not None or bool(options.plot))
    curves: list[Any] = [] if is_whole else [_measure(code, method, options) for method in methods]
    if is_whole or (not is_plain and any(_is_unsure(c, points, target) for c in curves)):
        curves, is_whole = _whole_curves(code, methods, options), True
        source = "a search for small failing patterns and rare-event sampling"
    else:
        trials = " and ".join(f"{curve.trials:,} for {curve.method}" for curve in curves)
        source = f"one-pass trials: {trials}"
    if target is not None:
        report(options, _inverse(code, curves, target, gaps := Gaps()), None)
        gaps.explain()
    else:
        points = points or _around(curves, _DEEPEST if is_whole else _LOWEST)
        draw = partial(_draw, curves) if is_whole else curves_of(curves, points)
        report(options, _forward(code, curves, points), draw)
    note(f"this is the code's own curve, with 95% intervals, from {source}")


def _is_unsure(curve: Waterfall, points: list[float], target: float | None) -> bool:
    asked = np.array(points if target is None else [_crossing(curve.word_error_rate, target)])
    asked = asked[asked > 0]
    return bool((curve.interval(asked)[1] > 2 * curve.word_error_rate(asked)).any())


def _whole_curves(code: Code, methods: list[str], options: argparse.Namespace) -> list[ErrorCurve]:
    seconds = 30 * len(methods) if options.time_limit is None else options.time_limit
    shown = sys.stderr.isatty() if options.progress is None else options.progress
    run = partial(error_curve, time_limit=seconds / len(methods), workers=-1, progress=shown)
    return [run(code, method, options.seed) for method in methods]


def _draw(curves: list[ErrorCurve], ax: Any) -> None:
    from ...plots import error_curves

    error_curves(curves, _DEEPEST, ax)


def _measure(code: Code, method: str, options: argparse.Namespace) -> Waterfall:
    floor = 1 if options.floor else max(code.n // 20, 1)
    run = partial(waterfall, code, None, method, min_residual=floor, workers=-1)
    if options.trials is not None:
        return run(options.trials, rng=options.seed)
    first = max(_WORK[method] // max(code.H.nnz, 1), 64)
    curve = run(min(first, 2**14), rng=options.seed)
    while curve.trials <= min(2 * first, 2**18):
        if curve.interval(_crossing(curve.word_error_rate, _LOWEST))[0] >= 0.9 * _LOWEST:
            break
        curve += run(curve.trials, rng=spawn(options.seed, curve.trials))
    return curve


def _crossing(rising: Any, rate: float) -> float:
    """The erasure probability at which a curve reaches a rate."""
    if rising(0.0) >= rate or rising(1.0) <= rate:
        return float(rising(0.0) < rate)
    return float(optimize.brentq(lambda epsilon: rising(epsilon) - rate, 0, 1, xtol=1e-12))


def _around(curves: list[Any], lowest: float) -> list[float]:
    """Round numbers from where the rates are `lowest` to where they near 1."""
    first = max(_crossing(curve.word_error_rate, lowest) for curve in curves)
    last = max(_crossing(curve.word_error_rate, 0.7) for curve in curves)
    step = min(_STEPS, key=lambda step: abs(np.log(max(last - first, 1e-4) / 6 / step)))
    steps = np.arange(round(first / step), round(last / step) + 1)
    return np.unique(np.clip(steps * step, 0, 1).round(9)).tolist()


def _forward(code: Code, curves: list[Any], points: list[float]) -> list[dict[str, Any]]:
    rates = {curve.method: curve.word_error_rate(points) for curve in curves}
    intervals: dict[str, Any] = {}
    doubtful: set[float] = set()
    for curve in curves:
        low, high = curve.interval(points)
        intervals |= {f"{curve.method}_low": low, f"{curve.method}_high": high}
        doubtful.update(np.array(points)[high > 2 * rates[curve.method]].tolist())
    if doubtful - {0}:
        warnings.warn(
            f"up to epsilon {max(doubtful):g}, some rates are extrapolated past what was measured, "
            "and can be far too low; trust only the intervals, which more effort may narrow",
            stacklevel=1,
        )
    return rate_table(code.transmitted, min(code.k, code.transmitted), points, rates, **intervals)


def _inverse(code: Code, curves: list[Any], target: float, gaps: Gaps) -> list[dict[str, Any]]:
    found = {}
    for curve in curves:
        epsilon = _crossing(curve.word_error_rate, target)
        sides = (partial(lambda side, c, x: c.interval(x)[side], side, curve) for side in (1, 0))
        found[curve.method] = epsilon, *(_crossing(side, target) for side in sides)
        if curve.interval(epsilon)[1] > 2 * target:
            warnings.warn(
                f"the rate {target:g} is extrapolated past what was measured for {curve.method}, "
                "and its epsilon can be far too high; trust only the interval",
                stacklevel=1,
            )
    sizes = code.transmitted, min(code.k, code.transmitted)
    for bound in BOUNDS:
        if (limit := gaps.attempt(bound, largest_epsilon, *sizes, target, bound)) is not None:
            found[bound] = (limit,) * 3
    return [
        {"epsilon": round(value, 5), "reached_by": name}
        | {"epsilon_low": round(low, 5), "epsilon_high": round(high, 5)}
        for name, (value, low, high) in found.items()
    ]
