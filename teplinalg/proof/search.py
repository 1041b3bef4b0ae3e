"""Every order at once, as a search over distinct states."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from typing import Any

from numpy.typing import ArrayLike

from .._runtime.arguments import as_integer
from .._runtime.progress import progress_bar
from ..algebra.methods import Method, chosen_rule
from ..algebra.rules import Rule, RuleLike, distinct
from ..algebra.state import State, size_of
from ..gf2.matrix import MatrixLike

MAX_STATES = 10_000

MAX_BYTES = 2**30
"""The most that the arrays and the steps of all states may take."""


@dataclass(frozen=True, repr=False)
class OrderGraph:
    """The distinct states that a decoder can reach from one word, as `order_graph` found them.

    Attributes
    ----------
    states : tuple of State
        The states. The first is the start.
    edges : tuple
        Each step as (from, step, to), in the order in which a breadth-first search met them.
    ends : tuple of int
        The states that offer no step.
    orders : int
        How many different sequences of steps lead from the start to an end.

    Examples
    --------
    >>> import teplinalg as tl
    >>> len(tl.order_graph([[1, 1, 0], [0, 1, 1]], "???").ends)
    1
    """

    states: tuple[State, ...]
    edges: tuple[tuple[int, Any, int], ...]
    ends: tuple[int, ...]
    orders: int

    def path_to(self, state: int) -> tuple[Any, ...]:
        """Return a shortest sequence of steps from the start to a state.

        Parameters
        ----------
        state : int
            Its index in `states`.

        Returns
        -------
        tuple of steps
            They can be given to `State.replay`.

        Examples
        --------
        >>> import teplinalg as tl
        >>> graph = tl.order_graph([[1, 1, 0], [0, 1, 1]], "???")
        >>> print(*graph.path_to(graph.ends[0]))
        B_{0,1} B_{1,2}
        """
        state = as_integer(state, "state", 0, len(self.states) - 1)
        first = {target: (source, step) for source, step, target in reversed(self.edges)}
        steps = []
        while state:
            state, step = first[state]
            steps.append(step)
        return tuple(reversed(steps))

    def __repr__(self) -> str:
        return f"OrderGraph(states={len(self.states)}, orders={self.orders}, ends={len(self.ends)})"


def order_graph(
    code: MatrixLike,
    y: ArrayLike,
    max_degree: int | None = 2,
    syndrome: ArrayLike | None = None,
    *,
    method: Method | None = None,
    rule: RuleLike = None,
    max_states: int = MAX_STATES,
    progress: bool = False,
) -> OrderGraph:
    """Take every available step from every state, and return the graph of all orders.

    Parameters
    ----------
    code : Code or matrix
        The parity checks.
    y : array of shape (n,), or str
        The received word, with -1 or ? for an erased bit.
    max_degree : int or None, default 2
        The highest degree of a check that is used: 1 is BP, 2 is TEP, and None is ML.
    syndrome : array of shape (m,), optional
        H x modulo 2, for the word x that was sent. The default is zero.
    method : str or Rule, optional
        The decoder, as in `decode`, in place of `max_degree`.
    rule : Rule or function, optional
        Your own rule, or a function ``take(state, step)`` that replaces the effect of each step.
    max_states : int, default 10000
        The most distinct states.
    progress : bool, default False
        Whether to show a progress bar.

    Returns
    -------
    OrderGraph
        The states and the steps between them. `teplinalg.plots.orders` draws it.

    Raises
    ------
    ValueError
        If there are more states than that or than fit into 1 GiB, or if a rule can return to an
        earlier state.

    Notes
    -----
    This is the reduction graph of Baader and Nipkow, "Term Rewriting and All That", chapter 2.
    Figure 12 of the paper is an example.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.order_graph([[1, 1, 0], [0, 1, 1], [0, 0, 1]], [-1, -1, -1])
    OrderGraph(states=8, orders=6, ends=1)
    """
    limit = as_integer(max_states, "max_states", 1)
    chosen, is_literal = chosen_rule(method, rule, max_degree)
    states = [State.start(code, y, syndrome)]
    room = MAX_BYTES // (5 * size_of(states[0]) + 8 * len(states[0].steps))
    advice = "raise max_states=" if limit <= room else "erase fewer bits, as no more fit into 1 GiB"
    limit, is_own = min(limit, room), not is_literal or type(rule) is Rule
    numbers = {states[0]: 0}
    edges, ends = [], []
    with progress_bar(None, "states", progress) as bar:
        for source, state in enumerate(states):
            steps = chosen.available(state)
            if not steps:
                ends.append(source)
            too_many = is_own and len(steps) > 1 and _has_disjoint(steps, limit.bit_length())
            for step in distinct(() if too_many else steps):
                after = chosen.take(state, step)
                target = numbers.setdefault(after, len(states))
                if target == len(states):
                    states.append(after)
                edges.append((source, step, target))
            if too_many or len(states) > limit:
                raise ValueError(
                    f"all orders pass through over {limit:,} distinct states; sample some, as with "
                    f"orders=100, or {advice}"
                )
            bar.update()
    return OrderGraph(tuple(states), tuple(edges), tuple(ends), _count_orders(edges, ends))


def _has_disjoint(steps: Sequence[Any], count: int) -> bool:
    """Whether `count` steps share no variable, so that each subset gives a state of its own."""
    used: set[int] = set()
    for step in steps:
        removed, others, _ = step.terms
        if used.isdisjoint(variables := {removed, *others}):
            used |= variables
            count -= 1
            if not count:
                return True
    return False


def _count_orders(edges: list[tuple[int, Any, int]], ends: list[int]) -> int:
    """Paths are added up in topological order, which exists only if no run can loop."""
    sources: dict[int, list[int]] = defaultdict(list)
    for source, _, target in edges:
        sources[target].append(source)
    paths = {0: 1}
    try:
        for state in TopologicalSorter(sources).static_order():
            paths.setdefault(state, sum(paths[source] for source in sources[state]))
    except CycleError:
        message = "the rule can return to an earlier state, so some runs never end"
        raise ValueError(message) from None
    return sum(paths[end] for end in ends)
