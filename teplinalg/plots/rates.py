"""Error-rate curves."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle
from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from .._runtime.arguments import as_probabilities, as_target
from ..analysis.floor.curves import ErrorCurve
from ..analysis.scaling.laws import RefinedLaw, ScalingLaw, is_above_lowest_rate
from ..simulation.channel_points import PARAMETERS
from ..simulation.rates import ErrorRate
from ..simulation.waterfall import Waterfall
from ._style import axes, plain

Results: TypeAlias = "ErrorRate | Waterfall | Sequence[Results] | Mapping[str, Results]"

_COLOURS = ("#2166ac", "#b2182b", "0.1", "#1b7837", "#8c510a", "#762a83", "#01665e")
_NAMES = {"bp": "BP", "tep": "TEP", "ml": "ML", "tree-ep": "Tree-EP"}
_LINES, _MARKERS = ("--", "-", "-.", ":"), "osD^P"
_ERASURES = "erasure probability"


def waterfall(
    results: Results,
    epsilons: ArrayLike | None = None,
    ax: Axes | None = None,
    *,
    joined: bool = True,
) -> Axes:
    """Draw word error rates with their confidence bands.

    A point without errors is a hollow triangle at its upper bound.

    Parameters
    ----------
    results : result, list or dict
        What `simulate` or `teplinalg.waterfall` gave, a list of such, or a dict that labels them.
    epsilons : array, optional
        Where one-pass curves are drawn, by default around their fall.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.
    joined : bool, default True
        Whether simulated points are joined by lines, or have only error bars.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that it drew on.

    Examples
    --------
    >>> import teplinalg as tl
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().add_subplot()
    >>> tl.plots.waterfall(tl.simulate(tl.hamming_code(3), [0.2, 0.4], rng=1), ax=ax).get_ylabel()
    'word error rate'
    """
    series: dict[tuple[str, str, int, str], list[Any]] = {}
    for label, result in _flattened(results, ""):
        if isinstance(result, ErrorRate):
            task = result.setting.digest + result.rule
            key = label or result.label, result.method, result.setting.n, task
        else:
            key = label, result.method, result.n, f"{id(result)}"
        series.setdefault(key, []).append(result)
    if not series:
        raise ValueError("expected results to draw, got none")
    kinds = {
        item.setting.channel if isinstance(item, ErrorRate) else "bec"
        for item, *_ in series.values()
    }
    if kinds == {"bec", "burst"}:  # both are measured by the share of erased bits
        kinds = {"bec"}
    if len(kinds) > 1:
        raise ValueError(f"one axis shows one kind of channel, got {sorted(kinds)}")
    ax, lengths = axes(ax, 5.5, 3.8), {key[2] for key in series}
    handles, texts, lowest = [], [], 1.0
    x: Any
    y: Any
    low: Any
    high: Any
    styled = zip(series.items(), cycle(_COLOURS), cycle(_LINES), cycle(_MARKERS))
    for ((label, method, n, _), items), colour, line, marker in styled:
        if isinstance(items[0], Waterfall):
            x = _around(items[0]) if epsilons is None else np.sort(np.ravel(epsilons))
            y, (low, high), marker = items[0].word_error_rate(x), items[0].interval(x), ""
            bottom = max(low.min(), 0.01 / items[0].trials)
        else:
            x, y, low, high = np.array(
                sorted((r.parameter, r.word_error_rate, *r.interval) for r in items)
            ).T
            bottom = np.where(y > 0, low, high).min()
            ax.plot(x[y == 0], high[y == 0], "v", color=colour, mfc="none", ms=6)
            ax.vlines(x[y > 0], low[y > 0], high[y > 0], color=colour, lw=0.8)
        x, y, low, high = (values[y > 0] for values in (x, y, low, high))
        if joined or not marker:
            ax.fill_between(x, np.maximum(low, 1e-300), high, color=colour, alpha=0.2, lw=0)
        else:
            line = ""
        handles += ax.plot(x, y, ls=line, marker=marker, ms=4, color=colour, lw=1.4)
        name = _NAMES.get(method, method)
        parts = label, name, f"n = {n}" if len(lengths) > 1 else ""
        texts.append(plain(", ".join(filter(None, parts))))
        lowest = min(lowest, bottom)
    if any(isinstance(r, ErrorRate) and not r.errors for items in series.values() for r in items):
        handles.append(Line2D([], [], ls="", marker="v", color="0.4", mfc="none"))
        texts.append("no error: upper bound")
    ax.set(yscale="log", ylim=(max(lowest, 1e-300) / 2, 1.3))
    return _labelled(ax, handles, texts, PARAMETERS[kinds.pop()][1])


def error_curves(
    curves: ErrorCurve | Sequence[ErrorCurve], lowest: float = 1e-15, ax: Axes | None = None
) -> Axes:
    """Draw whole error curves with their intervals, and the leading term of each floor.

    Parameters
    ----------
    curves : ErrorCurve, or a list of them
        What `error_curve` gave.
    lowest : float, default 1e-15
        The lowest word error rate to show.
    ax : matplotlib.axes.Axes, optional
        Where to draw.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import teplinalg as tl
    >>> from matplotlib.figure import Figure
    >>> curve = tl.error_curve(tl.hamming_code(3), rng=1)
    >>> ax = tl.plots.error_curves(curve, ax=Figure().add_subplot())
    >>> [text.get_text() for text in ax.get_legend().texts]
    ['TEP', '7 ε$^{3}$, the leading term']
    """
    curves = list(curves) if isinstance(curves, Sequence) else [curves]
    if not curves or not all(isinstance(curve, ErrorCurve) for curve in curves):
        raise TypeError(f"expected results of error_curve, got {curves!r}")
    ax, lowest, coarse = axes(ax, 5.5, 4), as_target(lowest, "lowest"), np.linspace(0, 1, 201)
    rates = np.array([curve.word_error_rate(coarse) for curve in curves])
    first = coarse[max(int(np.argmax(rates.max(axis=0) >= lowest)) - 1, 0)]
    x = np.linspace(first, coarse[min(int(np.sum(rates.min(axis=0) < 0.99)), 200)], 300)
    handles, texts = [], []
    for curve in curves:
        style = list(_NAMES).index(curve.method)
        line, colour = _LINES[style], _COLOURS[style]
        handles += ax.plot(x, curve.word_error_rate(x), line, color=colour, lw=1.4)
        ax.fill_between(x, *np.maximum(curve.interval(x), 1e-300), color=colour, alpha=0.2, lw=0)
        texts.append(_NAMES[curve.method])
    for curve in {(c.distance.upper, c.leading_term(1)): c for c in curves}.values():
        if 0 < curve.distance.upper < np.inf:
            handles += ax.plot(x, curve.leading_term(x), ":", color="0.45", lw=1)
            name = "the leading term" if curve.distance.exact else "the least patterns found"
            texts.append(f"{curve.leading_term(1):.0f} ε$^{{{curve.distance.upper}}}$, {name}")
    ax.set(yscale="log", ylim=(lowest, 2), xlim=x[[0, -1]])
    return _labelled(ax, handles, texts)


def predictions(
    laws: ScalingLaw | Sequence[ScalingLaw],
    n: int,
    epsilons: ArrayLike,
    floor: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Draw scaling laws, alone or over the points of a `waterfall` figure.

    Parameters
    ----------
    laws : ScalingLaw, or a list of them
        What `scaling_law` gave. A refined law is left out below its `lowest_rate`.
    n : int
        The length.
    epsilons : array
        The erasure probabilities at which to draw.
    floor : bool, default False
        Whether to count the error floor too, which is the failures on small stopping sets.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that it drew on.

    Examples
    --------
    >>> import teplinalg as tl
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().add_subplot()
    >>> law = tl.scaling_law(tl.Ensemble.regular(3, 6), model="paper", gamma=3.13)
    >>> len(tl.plots.predictions(law, 1024, [0.38, 0.4, 0.42], ax=ax).lines)
    1
    """
    laws = list(laws) if isinstance(laws, Sequence) else [laws]
    if not all(isinstance(law, ScalingLaw) for law in laws):
        raise TypeError(f"expected results of scaling_law, got {laws!r}")
    ax, x = axes(ax, 5.5, 3.8), np.sort(np.ravel(epsilons))
    legend, drawn = ax.get_legend(), bool(ax.lines)
    handles: list[Any] = list(legend.legend_handles) if legend else []
    texts = [text.get_text() for text in legend.texts] if legend else []
    limits = ax.get_ylim()
    for law in laws:
        refined, tep = isinstance(law, RefinedLaw), law.method == "tep"
        style = (_LINES if refined else (":", "-."))[tep]
        handles += ax.plot(x, _trusted(law, n, x, floor), style, color=_COLOURS[tep], lw=1.3)
        texts.append(f"{law.method.upper()}, {'refined law' if refined else 'law of the paper'}")
    ax.set_yscale("log")
    ax.set_ylim(limits if drawn else (max(ax.get_ylim()[0], 1e-12), 1.3))
    return _labelled(ax, handles, texts)


def _trusted(law: ScalingLaw, n: int, x: Any, floor: bool) -> Any:
    """The law's rates, with a gap where they are too low for it to hold."""
    is_shown = np.ones(len(x), np.bool_)
    if isinstance(law, RefinedLaw) and n >= law.lengths[0]:
        is_shown = is_above_lowest_rate(law, n, as_probabilities(x, "epsilons"), floor)
    rates = np.full(len(x), np.nan)
    rates[is_shown] = law.word_error_rate(n, x[is_shown], floor)
    return rates


def _labelled(ax: Axes, handles: list[Any], texts: list[str], x: str = _ERASURES) -> Axes:
    ax.set(xlabel=x, ylabel="word error rate")
    ax.grid(color="0.9", lw=0.6)
    legend = ax.legend(handles, ["-"] * len(texts), frameon=False, fontsize="small")
    for text, label in zip(legend.texts, texts, strict=True):
        text.set_text(label)  # matplotlib may hide a label that begins with an underscore
    return ax


def _flattened(results: Any, label: str) -> Iterator[tuple[str, ErrorRate | Waterfall]]:
    if isinstance(results, ErrorRate | Waterfall):
        yield label, results
    elif isinstance(results, Mapping):
        for key, value in results.items():
            yield from _flattened(value, str(key))
    elif isinstance(results, list | tuple):
        for value in results:
            yield from _flattened(value, label)
    else:
        raise TypeError(f"expected results of simulate or waterfall, got {type(results).__name__}")


def _around(curve: Waterfall) -> Any:
    n = curve.transmitted
    centre = (max(curve.samples.mean(), 0) + 0.5) / (n + 1)
    spread = np.sqrt(curve.samples.var() + n * centre * (1 - centre)) / n
    return np.linspace(max(centre - 4.2 * spread, 0), min(centre + 2.5 * spread, 1), 200)
