"""The Tanner graph, the forest of relations, and the diagram of all orders."""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..algebra.operators import Operator, as_step
from ..algebra.state import State
from ..gf2.matrix import MatrixLike, as_matrix
from ..gf2.words import ERASED, Array
from ..proof.search import OrderGraph
from ._style import ACCENT, FAINT, INK, axes, diagram, font_size, node, require_small, step_label

_REMOVED: dict[str, Any] = {"ec": ACCENT, "ls": "--", "lw": 2}
_USED: dict[str, Any] = {"ec": ACCENT, "lw": 2.5}


def tanner_graph(
    state: State | MatrixLike, step: Operator | None = None, ax: Axes | None = None
) -> Axes:
    """Draw the Tanner graph of a state or a matrix.

    A check shows its parity inside and its degree below. Removed nodes are faint.

    Parameters
    ----------
    state : State, Code or matrix
        It can have up to 40 variables, and as many checks.
    step : Operator, optional
        The step to mark in bold, by default the state's next one. The variable that it removes has
        a dashed circle.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that it drew on.

    Notes
    -----
    See Figures 2 to 4 of the paper.

    Examples
    --------
    >>> import teplinalg as tl
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().add_subplot()
    >>> tl.plots.tanner_graph(tl.hamming_code(3), ax=ax).get_title()
    'no step'
    """
    if not isinstance(state, State):
        H = as_matrix(state)
        state = State.start(H, np.full(H.shape[1], ERASED))
    m, n = state.residual.shape
    require_small(max(m, n), 40, "variables and as many checks")
    if step is None:
        step = next(iter(state.available(1) or state.available(2)), None)
    else:
        state.take(step := as_step(step))  # refuses a step that is not valid here
    removed, others, parity = step.terms if step else (-1, (), 0)
    entries, live, word = state.residual.toarray(), state.transform.diagonal(), state.word
    fits = (entries == np.isin(np.arange(n), (removed, *others))).all(axis=1)
    marked = (fits & (state.syndrome == parity)).argmax() if step else -1

    ax = axes(ax, max(0.62 * n, 0.85 * m, 3.6), 2.8)
    variables, checks = (np.arange(n) + 0.5) / n, (np.arange(m) + 0.5) / max(m, 1)
    for row, column in np.argwhere(entries):
        colour, width = (ACCENT, 3) if row == marked else (INK, 0.9)
        ax.plot([checks[row], variables[column]], [0, 1], color=colour, lw=width)
    for column, x in enumerate(variables):
        style = _REMOVED if column == removed else _outline(live[column])
        node(ax, x, 1, f"$x_{{{column}}}$", size=font_size(ax, n), **style)
        if word[column] != ERASED:
            ax.text(x, 1.2, f"= {word[column]}", ha="center", fontsize=9)
    for row, (x, degree) in enumerate(zip(checks, state.degrees, strict=True)):
        style = _USED if row == marked else _outline(degree or state.syndrome[row])
        node(ax, x, 0, f" {state.syndrome[row]} ", "square", **style)
        caption = f"check {row}\ndegree {degree}"
        ax.text(x, -0.16, caption, ha="center", va="top", fontsize=0.8 * font_size(ax, m))
    title = f"next: {step_label(step)}, {step.relation}" if step else "no step"
    return diagram(ax, title, xlim=(0, 1), ylim=(-0.45, 1.35))


def forest(state: State, canonical: bool = True, ax: Axes | None = None) -> Axes:
    """Draw which bits a state has tied together, each below its parent.

    A solid line joins equal bits, and a dashed one opposite bits.

    Parameters
    ----------
    state : State
        It can have up to 60 tied bits.
    canonical : bool, default True
        Whether to draw the ties that are still open, rather than each merge as it was taken.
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
    >>> tl.plots.forest(tl.reduce([[1, 1, 0], [0, 1, 1]], "???"), ax=ax).get_title()
    'solid: equal, dashed: opposite'
    """
    if not isinstance(state, State):
        raise TypeError(f"state must be a State, as reduce returns, got {type(state).__name__}")
    parents, parities = state.forest, state.offset.copy()
    if not canonical:
        parents = state.merge_forest
        for step in state.steps:
            if isinstance(step, Operator):
                parities[step.terms[0]] = step.terms[2]
    children = np.flatnonzero(parents >= 0)
    roots = np.setdiff1d(parents[children], children)
    require_small(len(children) + len(roots), 60, "related variables")
    places: dict[int, tuple[float, float]] = {}
    leaves = itertools.count()

    def place(variable: int, depth: int) -> float:
        below = [place(child, depth + 1) for child in np.flatnonzero(parents == variable).tolist()]
        places[variable] = (float(np.mean(below)) if below else next(leaves)), -depth
        return places[variable][0]

    for root in roots.tolist():
        place(root, 0)
    width, height = max(next(leaves), 1), -min((y for _, y in places.values()), default=0)
    ax = axes(ax, max(0.65 * width, 3), 0.75 * height + 1.2)
    for child in children.tolist():
        line = np.transpose([places[child], places[parents[child]]])
        ax.plot(*line, color=INK, ls="--" if parities[child] else "-")
    for variable, (x, y) in places.items():
        node(ax, x, y, f"$x_{{{variable}}}$", size=font_size(ax, width), lw=2 if y == 0 else 1)
    title = "solid: equal, dashed: opposite" if places else "no relation"
    return diagram(ax, title, xlim=(-0.6, width - 0.4), ylim=(-height - 0.4, 0.4))


def orders(graph: OrderGraph, ax: Axes | None = None) -> Axes:
    """Draw all orders of decoding, from the start at the top to the ends.

    With 16 steps at most, each is named, and each state shows what the erased bits equal in it.
    Several steps between two states share one line.

    Parameters
    ----------
    graph : OrderGraph
        What `order_graph` gave, with up to 200 states.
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
    >>> tl.plots.orders(tl.order_graph([[1, 1, 0], [0, 1, 1]], "???"), ax).get_title()
    'orders: 2, states: 4, ends: 1'
    """
    if not isinstance(graph, OrderGraph):
        raise TypeError(f"graph must come from order_graph, got {type(graph).__name__}")
    require_small(len(graph.states), 200, "states")
    places = _layers(graph)
    depth, widest = -places[:, 1].min(), np.ptp(places[:, 0]) + 1
    names: dict[tuple[int, int], list[str]] = {}
    for source, step, target in graph.edges:
        names.setdefault((source, target), []).append(step_label(step))
    named = len(graph.edges) <= 16
    across, down = (2.2, 1.3) if named else (0.45, 0.8)
    ax = axes(ax, max(widest * across, 3.6), down * depth + 1.2)
    taken = list(places)
    for (source, target), labels in names.items():
        ax.plot(*places[[source, target]].T, color=FAINT, lw=1, zorder=1)
        if named:  # where the line is clear of the other lines and names, near its middle
            others = [
                np.linspace(places[a], places[b], 30) for a, b in {*names} - {(source, target)}
            ]
            spots = np.linspace(places[source], places[target], 21)[[10, 8, 12, 6, 14, 5, 15]]
            room = np.linalg.norm(spots[:, None] - np.vstack(taken + others), axis=2).min(axis=1)
            taken.append(spots[np.minimum(room, 0.25).argmax()])
            node(ax, taken[-1][0], taken[-1][1], ", ".join(labels), "square", ec="none")
    erased = np.flatnonzero(graph.states[0].word == ERASED)
    if named and 0 < len(erased) <= 6:
        for number, (state, (x, y)) in enumerate(zip(graph.states, places, strict=True)):
            style: dict[str, Any] = {"ec": ACCENT, "lw": 2} if number in graph.ends else {}
            node(ax, x, y, _values(state, erased), "square" if style else "round", 9, **style)
    else:
        ax.plot(*places.T, "o", mfc="white", mec=INK, ms=8)
        ax.plot(*places[list(graph.ends)].T, "s", color=ACCENT, ms=11)
    ax.text(0, 0.2, "start", ha="center")
    for end in graph.ends:
        ax.text(places[end, 0], places[end, 1] - 0.2, "end", ha="center", va="top")
    counts = f"orders: {graph.orders:,}, states: {len(graph.states)}, ends: {len(graph.ends)}"
    return diagram(ax, counts, xlim=(-widest / 2, widest / 2), ylim=(-depth - 0.5, 0.5))


def _outline(is_left: Any) -> dict[str, Any]:
    return {"lw": 1} if is_left else {"ec": "0.8", "fc": "0.93", "lw": 1}


def _values(state: State, bits: Array) -> str:
    """Those entries of T z + c."""
    sums = []
    for row, constant in zip(state.transform[bits].toarray(), state.offset[bits], strict=True):
        terms = [f"x_{{{column}}}" for column in np.flatnonzero(row)] + ["1"] * int(constant)
        sums.append("{+}".join(terms) or "0")
    return "$" + r",\ ".join(sums) + "$"


def _layers(graph: OrderGraph) -> Array:
    """A state lies below all that lead to it, and near their middle."""
    sources, targets = (np.array([edge[side] for edge in graph.edges], int) for side in (0, 2))
    depths = np.zeros(len(graph.states), int)
    while (depths[targets] <= depths[sources]).any():
        np.maximum.at(depths, targets, depths[sources] + 1)
    x = np.zeros(len(depths))
    for depth in range(1, depths.max() + 1):
        layer = np.flatnonzero(depths == depth)
        middles = [x[sources[targets == state]].mean() for state in layer]
        x[layer[np.argsort(middles, kind="stable")]] = np.arange(len(layer)) - (len(layer) - 1) / 2
    return np.column_stack([x, -depths])
