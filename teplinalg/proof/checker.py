"""`check_order_independence`: reduce in many orders, and compare the ends."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._runtime.arguments import Seed, as_integer, require_no_method
from .._runtime.progress import progress_bar
from ..algebra.in_place import run_in_place
from ..algebra.methods import Method, chosen_rule
from ..algebra.orders import at_random, run
from ..algebra.rules import Rule, RuleLike
from ..algebra.state import State
from ..gf2.matrix import MatrixLike, as_matrix
from .counterexample import Counterexample
from .search import MAX_STATES, order_graph

LITERAL_UP_TO = 100
"""With this many erased bits at most, the first run is made by the literal engine."""


@dataclass(frozen=True)
class OrderReport:
    """What `check_order_independence` found.

    It is true just when `holds` is.

    Attributes
    ----------
    holds : bool
        Whether all runs ended in the same state.
    orders : int
        How many orders were covered.
    exhaustive : bool
        Whether those were all orders.
    counterexample : Counterexample or None
        Two runs that differ, if there are any.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.check_order_independence([[1, 1, 0], [0, 1, 1]], "??1", "all").holds
    True
    """

    holds: bool
    orders: int
    exhaustive: bool
    counterexample: Counterexample | None

    def __bool__(self) -> bool:
        return self.holds


def check_order_independence(
    code: MatrixLike,
    y: ArrayLike,
    orders: int | Literal["all"] = 100,
    rng: Seed = None,
    max_degree: int | None = 2,
    syndrome: ArrayLike | None = None,
    *,
    method: Method | None = None,
    rule: RuleLike = None,
    max_states: int = MAX_STATES,
    progress: bool = False,
) -> OrderReport:
    """Decode one word in many orders, and test that all end in exactly the same state.

    T, c, the residual and its syndrome are compared. The last two can differ if the received bits
    contradict the checks.

    Parameters
    ----------
    code : Code or matrix
        The parity checks.
    y : array of shape (n,), or str
        The received word, with -1 or ? for an erased bit.
    orders : int or "all", default 100
        How many random runs to make, or "all" to take every step from every distinct state.
    rng : int or numpy.random.Generator, optional
        The seed, or the source of random numbers.
    max_degree : int or None, default 2
        The highest degree of a check that is used: 1 is BP, 2 is TEP, and None is ML.
    syndrome : array of shape (m,), optional
        H x modulo 2, for the word x that was sent. The default is zero.
    method : str or Rule, optional
        The decoder, as in `decode`, in place of `max_degree`.
    rule : Rule or function, optional
        Your own rule, or a function ``take(state, step)`` that replaces the effect of each step.
    max_states : int, default 10000
        The most distinct states that "all" may visit.
    progress : bool, default False
        Whether to show a progress bar.

    Returns
    -------
    OrderReport
        It is true if all runs end alike, and otherwise holds a `Counterexample`.

    Raises
    ------
    ValueError
        If "all" would visit more than `max_states`, or than fit into 1 GiB. Or if one random run
        passes the limits of `reduce`, or all runs of a `rule` would take over about five minutes.

    Notes
    -----
    This is the claim of Appendix A of the paper. Each order costs as much as `reduce` in a random
    order, which is about half a second at 64,800 bits.

    Examples
    --------
    >>> import teplinalg as tl
    >>> H = [[1, 1, 1, 0, 0], [1, 0, 0, 1, 1]]
    >>> tl.check_order_independence(H, [-1, -1, -1, -1, 0], "all").holds
    True
    >>> print(tl.check_order_independence(H, [-1] * 5, "all", max_degree=3).counterexample)
    matrix: 11100
            10011
    word:   ?????
    first:  C_{0,1,2}
            x0 = x1 + x2
    second: C_{0,3,4}
            x0 = x3 + x4
    transform differs at (0, 1), (0, 2), (0, 3), (0, 4)
    residual differs at (0, 1), (0, 2), (0, 3), (0, 4), (1, 1), (1, 2), (1, 3), (1, 4)
    """
    chosen, is_literal = chosen_rule(method, rule, max_degree)
    require_no_method(orders)
    if isinstance(orders, str):
        if orders != "all":
            raise ValueError(f"orders must be a number or 'all', got {orders!r}")
        limits: dict[str, Any] = {"max_states": max_states, "progress": progress}
        graph = order_graph(code, y, max_degree, syndrome, method=method, rule=rule, **limits)
        if len(graph.ends) == 1:
            return OrderReport(True, graph.orders, True, None)
        one, other = graph.ends[:2]
        paths = graph.path_to(one), graph.path_to(other)
        ends = graph.states[one], graph.states[other]
        found = Counterexample(*paths, *ends, graph.states[0], matrix=as_matrix(code))
        return OrderReport(False, graph.orders, True, found)

    orders = as_integer(orders, "orders", 2)
    start = State.start(code, y, syndrome)
    runs = _random_runs(start, chosen, is_literal, np.random.default_rng(rng), orders)
    with progress_bar(orders, "orders", progress) as bar:
        first, first_end = next(runs)
        for count in range(2, orders + 1):
            bar.update()
            second, second_end = next(runs)
            if second_end != first_end:
                found = Counterexample(
                    first, second, first_end, second_end, start, matrix=as_matrix(code)
                )
                return OrderReport(False, count, False, found)
    return OrderReport(True, orders, False, None)


def _random_runs(
    start: State, chosen: Rule, is_literal: bool, rng: np.random.Generator, runs: int
) -> Iterator[tuple[tuple[Any, ...], State]]:
    """Both engines draw alike, so a run is the same whichever of them makes it."""
    if not is_literal and start.transform.nnz <= LITERAL_UP_TO:
        yield run(start, at_random(rng), chosen)
    while True:
        if not is_literal:
            end = run_in_place(start, "random", rng, chosen)
            yield end.steps[len(start.steps) :], end
        else:
            yield run(start, at_random(rng), chosen, sees_all=False, runs=runs)
