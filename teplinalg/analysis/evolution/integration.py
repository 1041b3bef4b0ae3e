"""`evolve`: the expected path of the residual graph, from the generated ODE."""

import math
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import sympy
from scipy import integrate, special

from ..._runtime.arguments import as_integer, as_length, as_probability, require_no_method
from ...codes.ensemble import Ensemble
from ...gf2.words import Array
from ..symbolic import symbols
from ..symbolic.scenarios import initial_conditions
from ..symbolic.trends import Trends
from ..symbolic.validation import as_trends
from ..thresholds.residual_graph import Residual
from ..thresholds.structure import as_ensemble
from .trajectory import Trajectory, as_schedule, as_start
from .truncated_ode import EDGES, R1, R2, TAU, WEIGHT, System

MAX_DEGREE = 1000
_TIMES = np.arange(0, 40, 0.001)
_NEGLIGIBLE = 1e-6
"""The cut-off is doubled before the degrees near it give this part of l_avg."""
_TOLERANCE = 0.01


def evolve(
    ensemble: Ensemble,
    epsilon: float,
    n: float | None = None,
    method: str = "tep",
    schedule: str = "uniform",
    start: str | Residual = "channel",
    *,
    trends: Trends | None = None,
    max_cut_off: int = 2048,
) -> Trajectory:
    """Predict the average course of decoding, by integrating its differential equations.

    Parameters
    ----------
    ensemble : Ensemble or Code
        The degrees. A code stands for random codes that have its degrees.
    epsilon : float
        The erasure probability.
    n : int, optional
        The length. By default it is infinite.
    method : {"tep", "bp"}, default "tep"
        The decoder.
    schedule : {"uniform", "peel-first", "merge-only"}, default "uniform"
        Which check comes next: any of degree one or two as in the paper, one of the lowest degree,
        or only those of degree two.
    start : {"channel", "bp"} or Residual, default "channel"
        Where the run begins: after the channel, where BP stops, or at a given graph.
    trends : Trends, optional
        Your own trend functions, from `teplinalg.analysis.symbolic`.
    max_cut_off : int, default 2048
        The most degrees of variables to tell apart. The time grows about as its square.

    Returns
    -------
    Trajectory
        The shares of edges along the run, and how it ends.

    Raises
    ------
    ValueError
        If `trends` have a free symbol, or do not conserve edges.

    Warns
    -----
    RuntimeWarning
        If `max_cut_off` leaves an error of over 1%.

    Notes
    -----
    See Section IV-F and Figure 6 of the paper.

    Examples
    --------
    >>> import teplinalg as tl
    >>> path = tl.evolve(tl.Ensemble.regular(3, 6), 0.415)
    >>> path.outcome, round(float(path.at(0.15, "r1")), 5)
    ('decoded', 0.00434)
    """
    require_no_method(epsilon, n)
    ensemble, epsilon = as_ensemble(ensemble), as_probability(epsilon, "epsilon")
    schedule = as_schedule(method, schedule)
    limit = as_integer(max_cut_off, "max_cut_off", 16, 2**16)
    trends = as_trends(trends)
    edges = as_length(n) * ensemble.mean_variable_degree
    graph = as_start(ensemble, epsilon, start)
    if graph.ensemble is None:
        zero = np.zeros(1)
        return Trajectory(zero, zero, zero, zero, zero, "decoded")
    as_integer(max(*graph.ensemble.lam, *graph.ensemble.rho), "the highest degree", 1, MAX_DEGREE)
    if start == "channel":
        left, terms = after_channel(ensemble, epsilon)
        right = terms.sum(axis=1)
    else:
        left = graph.edges * _vector(graph.ensemble.lam)
        right = graph.edges * _vector(graph.ensemble.rho)
    solve = partial(solve_mean, trends, schedule, edges, left, right)
    cut_off = max(min(limit, 512), 8 * len(left))
    path, coarser = solve(cut_off), None
    while path.tail > _TOLERANCE / 10:
        error = _distance(path, coarser or solve(cut_off // 2))
        if error <= _TOLERANCE:
            break
        if 2 * cut_off > limit:
            warnings.warn(
                f"up to {path.tail:.0%} of l_avg comes from beyond the cut-off of {cut_off}, and "
                f"the curves may be off by {error:.0%}; raise max_cut_off=",
                RuntimeWarning,
                stacklevel=2,
            )
            break
        cut_off *= 2
        path, coarser = solve(cut_off), path
    return path


def _vector(fractions: dict[int, float]) -> Array:
    return np.array([fractions.get(degree, 0.0) for degree in range(1, max(*fractions, 2) + 1)])


_LEFT, _RIGHT = initial_conditions()
_INITIAL = sympy.lambdify(
    (symbols.epsilon, symbols.lam, symbols.rho, symbols.i, symbols.j, symbols.m),
    (_LEFT, _RIGHT.function),
    [{"binomial": special.binom}, "scipy"],  # as gamma functions, it overflows from degree 172
)


def after_channel(ensemble: Ensemble, epsilon: float) -> tuple[Array, Array]:
    """l, and a table whose rows add up to r. Its columns are the degrees that the checks had."""
    lam, rho = (np.append(0, _vector(side)) for side in (ensemble.lam, ensemble.rho))
    j, m = np.triu_indices(len(rho) - 1)
    left, terms = _INITIAL(epsilon, lam, rho, np.arange(1, len(lam)), j + 1.0, m + 1)
    table = np.zeros((len(rho) - 1,) * 2)
    table[j, m] = terms
    return left, table


def solve_mean(
    trends: Trends,
    schedule: str,
    edges: float,
    left: Array,
    right: Array,
    limit: int,
    kept: list[Array] | None = None,
) -> Trajectory:
    """The path, with a cut-off of `limit` at most. `kept` gains the whole state at each point."""
    mode = {"uniform": "uniform", "merge-only": "merge"}.get(schedule, "peel")
    state = np.concatenate([[0, left.sum(), left @ np.arange(1, len(left) + 1)], right, left])
    end = min(max(1e-5 * left.sum(), 4 / edges), left.sum() / 10)
    cut_off = len(left) if mode == "peel" else 4 * len(left)
    first, s, event = R1 + len(right), 0.0, ""
    pieces, highest, tail = [state[: R2 + 1, None]], 0, 0.0
    while event not in ("decoded", "stuck", "diverged"):
        state = np.pad(state, (0, max(first + cut_off - len(state), 0)))[: first + cut_off]
        system = System(trends, mode, edges, len(right), cut_off)
        events = _events(system, mode, end, len(left), can_grow=cut_off < limit)
        event, s, states = _advance(system, events, s, state)
        pieces.append(states[: R2 + 1])
        if kept is not None:
            kept += [state] * (not kept) + list(states.T)
        state, highest = states[:, -1].copy(), max(highest, cut_off)
        tail = max(tail, np.max(system.tail(states)))
        if event == "grow":
            cut_off = min(2 * cut_off, limit)
        elif event == "crowded":
            cut_off = limit = 3 * cut_off // 4
        elif event == "shrink":
            cut_off //= 2
        elif event == "revived":
            mode, state[R1] = "peel", 1e-12
        elif event == "stuck" and mode == "peel" and schedule == "peel-first":
            mode, event, state[R1] = "balanced", "", 0
            cut_off = max(cut_off, 4 * len(left))
    path = np.hstack(pieces)
    r1, r2 = np.maximum(path[[R1, R2]], 0)
    l_avg = path[WEIGHT] / path[EDGES]
    return Trajectory(path[TAU], path[EDGES], r1, r2, l_avg, event, highest, float(tail))


def _events(
    system: System, mode: str, end: float, smallest: int, can_grow: bool
) -> dict[str, Callable[[Array], float]]:
    """Functions of the state that are positive until their event."""
    ready = {"peel": (1, 0), "uniform": (1, 0.5)}.get(mode, (0, 1))
    margin = 1e-7 * (mode == "uniform")  # p_C is 0 / 0 at the very end
    events = {
        "decoded": lambda y: y[EDGES] - end,
        "stuck": lambda y: ready[0] * y[R1] + ready[1] * y[R2] - margin * y[EDGES],
    }
    if mode != "peel":
        events["diverged"] = lambda y: min(1 - system.trends(y)[4], 1e6 - y[WEIGHT] / y[EDGES])
        if system.cut_off > 2 * smallest:
            events["crowded"] = system.headroom
        if can_grow:
            events["grow"] = lambda y: _NEGLIGIBLE - system.tail(y, 0.75)
    if system.cut_off >= 64:
        events["shrink"] = lambda y: max(system.tail(y, 0.3) - _NEGLIGIBLE / 10, -1)
    if mode == "balanced":
        events["revived"] = lambda y: 1e-6 - system.trends(y)[5]
    return events


def _advance(
    system: System, events: dict[str, Any], s: float, state: Array
) -> tuple[str, float, Array]:
    """The first event, its time, and the states up to it as columns."""
    for name, event in events.items():
        if name != "shrink" and event(state) <= 0:
            return name, s, state[:, None]
    functions: list[Any] = [lambda s, y, event=event: event(y) for event in events.values()]
    for function in functions:
        function.terminal, function.direction = True, -1
    times = _TIMES[s < _TIMES]
    tolerances = {"rtol": 1e-7, "atol": 1e-10 * state[EDGES]}
    with np.errstate(all="ignore"):  # in trial steps that the solver rejects
        solution = integrate.solve_ivp(
            system, (s, times[-1]), state, t_eval=times, events=functions, **tolerances
        )
    if solution.status != 1:
        raise RuntimeError(f"the ODE reached no end: {solution.message}")
    index = next(index for index, found in enumerate(solution.t_events) if len(found))
    times = np.concatenate([[s], solution.t, solution.t_events[index]])
    states = np.column_stack(
        [state, np.reshape(solution.y, (len(state), -1)), *solution.y_events[index]]
    )
    # The solver can step over a shallow dip of r[1] below zero, but the finer output shows it.
    margins = events["stuck"](states[:, :-1])
    if (margins < 0).any():
        stop = int((margins < 0).argmax())
        share = margins[stop - 1] / (margins[stop - 1] - margins[stop])
        states[:, stop] += (1 - share) * (states[:, stop - 1] - states[:, stop])
        return "stuck", times[stop], states[:, 1 : stop + 1]
    return list(events)[index], times[-1], states[:, 1:]


def _distance(path: Trajectory, other: Trajectory) -> float:
    """The largest difference of two solutions, relative to the peak of each curve."""
    if path.outcome != other.outcome:
        return 1.0
    finite = path.l_avg < (10 * path.l_avg[0] if path.outcome == "diverged" else math.inf)
    gaps = [abs(path.e[-1] - other.e[-1]) / path.e[0]]
    for name in "r1", "r2", "l_avg":
        values = getattr(path, name)[finite]
        if values.max() > 0:
            gaps.append(np.nanmax(abs(other.at(path.e[finite], name) - values)) / values.max())
    return float(max(gaps))
