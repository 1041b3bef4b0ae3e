"""`check_order_independence`: reduce in many orders, and compare the ends."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Seed, as_integer
from .._progress import progress_bar
from ..algebra.in_place import run_in_place
from ..algebra.orders import at_random, run
from ..algebra.rules import RuleLike, as_rule
from ..algebra.state import State
from ..gf2.matrix import MatrixLike
from .counterexample import Counterexample
from .search import MAX_STATES, order_graph

LITERAL_UP_TO = 100
"""With this many erased bits at most, the first run is made by the literal engine."""


@dataclass(frozen=True)
class OrderReport:
    """What `check_order_independence` found. It is true just when `holds` is."""

    holds: bool
    orders: int
    """How many runs were made, or with `exhaustive` how many there are."""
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
    rule: RuleLike = None,
    max_states: int = MAX_STATES,
    progress: bool = False,
) -> OrderReport:
    """Whether T, c, the residual and its syndrome are exactly the same in every order tried.

    The first appendix of Olmos, Murillo-Fuentes and Pérez-Cruz makes this claim for TEP. It needs
    received bits that fit H: otherwise c and the syndrome can differ.

    Parameters
    ----------
    code, y, rng, max_degree, syndrome, rule
        As for `reduce`.
    orders : int or "all"
        How many random runs to make, or "all" to take every step from every distinct state.
    max_states : int
        The most distinct states that "all" may visit.
    progress : bool
        Whether to show a progress bar.

    Returns
    -------
    OrderReport
        It is true if all runs end alike, and otherwise holds a `Counterexample`.

    Examples
    --------
    >>> H = [[1, 1, 1, 0, 0], [1, 0, 0, 1, 1]]
    >>> check_order_independence(H, [-1, -1, -1, -1, 0], "all").holds
    True
    >>> print(check_order_independence(H, [-1] * 5, "all", max_degree=3).counterexample)
    first:  C_{0,1,2}
    second: C_{0,3,4}
    transform differs at (0, 1), (0, 2), (0, 3), (0, 4)
    residual differs at (0, 1), (0, 2), (0, 3), (0, 4), (1, 1), (1, 2), (1, 3), (1, 4)
    """
    if isinstance(orders, str):
        if orders != "all":
            raise ValueError(f"orders must be a number or 'all', got {orders!r}")
        graph = order_graph(
            code, y, max_degree, syndrome, rule=rule, max_states=max_states, progress=progress
        )
        if len(graph.ends) == 1:
            return OrderReport(True, graph.orders, True, None)
        one, other = graph.ends[:2]
        paths = graph.path_to(one), graph.path_to(other)
        found = Counterexample(*paths, graph.states[one], graph.states[other], graph.states[0])
        return OrderReport(False, graph.orders, True, found)

    orders = as_integer(orders, "orders", 2)
    start = State.start(code, y, syndrome)
    runs = _random_runs(start, rule, max_degree, np.random.default_rng(rng))
    with progress_bar(orders, "orders", progress) as bar:
        first, first_end = next(runs)
        for count in range(2, orders + 1):
            bar.update()
            second, second_end = next(runs)
            if second_end != first_end:
                found = Counterexample(first, second, first_end, second_end, start)
                return OrderReport(False, count, False, found)
    return OrderReport(True, orders, False, None)


def _random_runs(
    start: State, rule: RuleLike, max_degree: int | None, rng: np.random.Generator
) -> Iterator[tuple[tuple[Any, ...], State]]:
    """Both engines draw alike, so a run is the same whichever of them makes it."""
    chosen = as_rule(rule, max_degree)
    if rule is None and start.transform.nnz <= LITERAL_UP_TO:
        yield run(start, at_random(rng), chosen)
    while True:
        if rule is None:
            end = run_in_place(start, "random", rng, chosen.max_degree)
            yield end.steps[len(start.steps) :], end
        else:
            yield run(start, at_random(rng), chosen)
