"""Simulated trajectories: a compiled decoder that follows the schedules of the ODE.

It tracks only the graph, since the path does not depend on the values of the bits. It is needed
for `sample_trajectories`, on codes of any length: the general decoder takes its steps in a fixed
order and shows only its end, while the ODE needs each check drawn at random by the schedule's
weights, and the counts of degrees after every step.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from ..._runtime.arguments import Seed, as_integer, as_probability, require_no_method
from ..._runtime.jit import helper, kernel
from ...algebra.methods import Method, as_method
from ...algebra.rules import Rule
from ...algebra.state import State
from ...codes.ensemble import Ensemble
from ...decoding.reduction import reduce
from ...gf2.words import Array
from ..thresholds.residual_graph import Residual
from ..thresholds.structure import as_ensemble
from .rule_trajectories import course_of
from .trajectory import Trajectory, as_schedule

_NONE = -1
_PEEL_WEIGHTS = {"bp": (1, 0), "uniform": (1, 1), "peel-first": (2**40, 1), "merge-only": (0, 1)}
"""How much a check of degree one, and one of degree two, weighs in the choice of the next."""


class _Residual(NamedTuple):
    """Edges are numbered by row. A column is a linked list of them, which may hold dead ones."""

    row_start: Array
    checks: Array
    owners: Array
    """The column of each edge, or _NONE once it is dead."""
    heads: Array
    links: Array
    column_degrees: Array
    check_degrees: Array
    pools: Array
    """Row d lists the checks of degree d, for d = 1 and 2."""
    places: Array
    counts: Array
    """The edges, the checks of degree one and two, and the sum of squared left degrees."""


def sample_trajectories(
    ensemble: Ensemble,
    epsilon: float,
    n: int,
    method: Method = "tep",
    schedule: str = "uniform",
    start: str | Residual = "channel",
    *,
    runs: int = 20,
    rng: Seed = None,
) -> tuple[Trajectory, ...]:
    """Decode real graphs, and record what `evolve` predicts.

    Parameters
    ----------
    ensemble : Ensemble or Code
        The degrees. A code stands for random codes that have its degrees.
    epsilon : float
        The erasure probability.
    n : int
        The length.
    method : str or Rule, default "tep"
        The decoder: "bp", "tep", "ml", a name such as "tep+4" or "degree3", or any `Rule`.
        Past TEP it runs as in `reduce`, which is slower. A guess is then a step that takes its
        column's edges away, and a run is "decoded" only if every bit is recovered.
    schedule : {"uniform", "peel-first", "merge-only"}, default "uniform"
        Which check comes next: any that is ready as in the paper, one of the lowest degree, or for
        TEP only those of degree two.
    start : {"channel", "bp"} or Residual, default "channel"
        Where the run begins: after the channel, where BP stops, or at a given graph.
    runs : int, default 20
        How many. Each has a new code and new erasures.
    rng : int or numpy.random.Generator, optional
        The seed, or the source of random numbers.

    Returns
    -------
    tuple of Trajectory
        The runs, each thinned to 2000 points.

    Notes
    -----
    For E edges and bounded degrees of the checks, a run takes O(E log n). See Figure 6 of the
    paper.

    Examples
    --------
    >>> import teplinalg as tl
    >>> runs = tl.sample_trajectories(tl.Ensemble.regular(3, 6), 0.35, 1000, runs=3, rng=1)
    >>> [run.outcome for run in runs]
    ['decoded', 'decoded', 'decoded']
    """
    require_no_method(epsilon, n)
    ensemble, epsilon = as_ensemble(ensemble), as_probability(epsilon, "epsilon")
    method, generator = as_method(method), np.random.default_rng(rng)
    rule = Rule(None) if method == "ml" else method if isinstance(method, Rule) else None
    weights = _PEEL_WEIGHTS[as_schedule("bp" if rule else method, schedule)]
    if not isinstance(start, Residual) and start not in ("channel", "bp"):
        raise ValueError(f"start must be 'channel', 'bp' or a Residual, got {start!r}")
    edges = as_integer(n, "n", 1) * ensemble.mean_variable_degree
    if isinstance(start, Residual):
        ensemble, epsilon = (start.ensemble, 1.0) if start.ensemble else (ensemble, 0.0)
        n = round(n * start.variables) if start.ensemble else n
    paths = []
    for _ in range(as_integer(runs, "runs", 1)):
        H = ensemble.sample(n, generator).H
        erased = generator.random(n) < epsilon
        if rule:
            first = (partial(reduce, method="bp") if start == "bp" else State.start)(H, -1 * erased)
            order = "random" if schedule == "uniform" else schedule
            record, end = course_of(first, rule, order, generator)
            is_decoded = end.success
        else:
            graph, record = _prepare(H.indptr, H.indices, erased), np.empty((n + 1, 4))
            if start == "bp":
                _run(graph, *_PEEL_WEIGHTS["bp"], generator.random(n + 1), record)
            record = record[: _run(graph, *weights, generator.random(n + 1), record) + 1]
            is_decoded = not record[-1, 0]
        kept = np.unique(np.linspace(0, len(record) - 1, 2000).round().astype(int))
        e, singles, pairs, squares = record[kept].T
        tau, left, r1, r2 = np.array([kept, e, singles, 2 * pairs]) / edges
        outcome = "decoded" if is_decoded else "stuck"
        paths.append(Trajectory(tau, left, r1, r2, squares / np.maximum(e, 1), outcome))
    return tuple(paths)


def _prepare(row_start: Array, variables: Array, erased: Array) -> _Residual:
    m, n, live = len(row_start) - 1, len(erased), erased[variables]
    checks = np.repeat(np.arange(m, dtype=np.int32), np.diff(row_start))[live]
    owners = variables[live]
    check_degrees = np.bincount(checks, minlength=m).astype(np.int32)
    column_degrees = np.bincount(owners, minlength=n)
    graph = _Residual(
        np.append(0, check_degrees.cumsum()),
        checks,
        owners,
        np.full(n, _NONE, np.int32),
        np.empty(len(owners), np.int32),
        column_degrees,
        check_degrees,
        np.empty((3, m), np.int32),
        np.empty(m, np.int32),
        np.array([len(owners), 0, 0, column_degrees @ column_degrees]),
    )
    _link(graph)
    return graph


@helper
def _enter(graph: _Residual, check: int) -> None:
    degree = graph.check_degrees[check]
    if 0 < degree <= 2:
        graph.places[check] = graph.counts[degree]
        graph.pools[degree, graph.counts[degree]] = check
        graph.counts[degree] += 1


@kernel
def _link(graph: _Residual) -> None:
    for edge in range(len(graph.owners)):
        graph.links[edge], graph.heads[graph.owners[edge]] = graph.heads[graph.owners[edge]], edge
    for check in range(len(graph.check_degrees)):
        _enter(graph, check)


@helper
def _resize(graph: _Residual, column: int, change: int) -> None:
    graph.counts[0] += change
    graph.counts[3] += change * (2 * graph.column_degrees[column] + change)
    graph.column_degrees[column] += change


@helper
def _kill(graph: _Residual, edge: int) -> None:
    check = graph.checks[edge]
    degree = graph.check_degrees[check]
    if degree <= 2:
        graph.counts[degree] -= 1
        last = graph.pools[degree, graph.counts[degree]]
        graph.pools[degree, graph.places[check]], graph.places[last] = last, graph.places[check]
    graph.check_degrees[check] -= 1
    _enter(graph, check)
    _resize(graph, graph.owners[edge], -1)
    graph.owners[edge] = _NONE


@helper
def _remove(graph: _Residual, gone: int, kept: int) -> None:
    """Add column `gone` to column `kept`, if there is one, and zero it."""
    edge = graph.heads[gone]
    while edge != _NONE:
        following, check = graph.links[edge], graph.checks[edge]
        if graph.owners[edge] == gone:
            twin = _NONE
            for other in range(graph.row_start[check], graph.row_start[check + 1]):
                if graph.owners[other] == kept != _NONE:
                    twin = other
            if twin != _NONE:
                _kill(graph, twin)
            if twin != _NONE or kept == _NONE:
                _kill(graph, edge)
            else:
                _resize(graph, gone, -1)
                _resize(graph, kept, 1)
                graph.owners[edge], graph.links[edge] = kept, graph.heads[kept]
                graph.heads[kept] = edge
        edge = following


@kernel
def _run(graph: _Residual, single: int, pair: int, draws: Array, record: Array) -> int:
    """Take a step for each draw while a check has weight, and record the counts.

    Returns how many it took.
    """
    counts, steps = graph.counts, 0
    while True:
        for index in range(4):
            record[steps, index] = counts[index]
        singles, pairs = float(single) * counts[1], float(pair) * counts[2]
        if singles + pairs == 0 or steps == len(draws):
            return steps
        point = draws[steps] * (singles + pairs)
        degree, place = (1, point / single) if point < singles else (2, (point - singles) / pair)
        check = graph.pools[degree, min(int(place), counts[degree] - 1)]
        gone = kept = _NONE
        for edge in range(graph.row_start[check], graph.row_start[check + 1]):
            if graph.owners[edge] != _NONE:
                gone, kept = graph.owners[edge], gone
        if kept != _NONE and graph.column_degrees[gone] > graph.column_degrees[kept]:
            gone, kept = kept, gone
        _remove(graph, gone, kept)
        steps += 1
