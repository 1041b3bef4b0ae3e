"""`check_order_independence`: run the literal engine in many orders, and compare the ends."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Seed, as_integer
from ..algebra.rules import Rule, RuleLike, as_rule, step_limit
from ..algebra.state import State
from ..gf2.matrix import MatrixLike
from .search import MAX_STATES, order_graph

PARTS = ("transform", "offset", "residual", "syndrome")


@dataclass(frozen=True, repr=False)
class Counterexample:
    """Two complete runs that end differently. Their steps follow those of the received bits."""

    first: tuple[Any, ...]
    second: tuple[Any, ...]
    first_end: State
    second_end: State

    @property
    def differences(self) -> dict[str, list[Any]]:
        """For each of transform, offset, residual and syndrome that differs, the positions."""
        found: dict[str, list[Any]] = {}
        for part in PARTS:
            one, other = getattr(self.first_end, part), getattr(self.second_end, part)
            if one.shape != other.shape:
                found[part] = ["shape"]
                continue
            places = zip(*(axis.tolist() for axis in (one != other).nonzero()), strict=True)
            found[part] = sorted(place if one.ndim == 2 else place[0] for place in places)
        return {part: places for part, places in found.items() if places}

    def __repr__(self) -> str:
        steps = len(self.first), len(self.second)
        return f"Counterexample(steps={steps}, differences={list(self.differences)})"

    def __str__(self) -> str:
        lines = [f"first:  {_some(self.first, ' ')}", f"second: {_some(self.second, ' ')}"]
        if lines[0][8:] == lines[1][8:]:  # the names of operators leave out their constants
            runs = zip(("first: ", "second:"), (self.first, self.second), strict=True)
            lines = [f"{name} {_some(_relations(run), '; ')}" for name, run in runs]
        lines += [f"{part} differs at {_some(at, ', ')}" for part, at in self.differences.items()]
        if not (self.first_end.consistent or self.second_end.consistent):
            lines.append("both runs end at a violated check")
        return "\n".join(lines)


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
) -> OrderReport:
    """Whether T, c, the residual and its syndrome are exactly the same in every order tried.

    `orders` is a number of random runs, each O(n E) for E ones in H, or "all" for a search of up to
    `max_states` distinct states. `rule` is a `Rule`, or a function `take(state, step)` that
    replaces the effect of each step. The first appendix of Olmos, Murillo-Fuentes and Pérez-Cruz
    makes this claim for TEP. It needs received bits that fit H: otherwise c and the syndrome can
    differ.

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
        graph = order_graph(code, y, max_degree, syndrome, rule=rule, max_states=max_states)
        if len(graph.ends) == 1:
            return OrderReport(True, graph.orders, True, None)
        one, other = graph.ends[:2]
        paths = graph.path_to(one), graph.path_to(other)
        found = Counterexample(*paths, graph.states[one], graph.states[other])
        return OrderReport(False, graph.orders, True, found)

    orders = as_integer(orders, "orders", 2)
    start = State.start(code, y, syndrome)
    runs = _random_runs(start, as_rule(rule, max_degree), np.random.default_rng(rng))
    first, first_end = next(runs)
    for count in range(2, orders + 1):
        second, second_end = next(runs)
        if second_end != first_end:
            found = Counterexample(first, second, first_end, second_end)
            return OrderReport(False, count, False, found)
    return OrderReport(True, orders, False, None)


def _random_runs(
    start: State, rule: Rule, rng: np.random.Generator
) -> Iterator[tuple[tuple[Any, ...], State]]:
    while True:
        state, taken = start, list[Any]()
        while steps := rule.available(state):
            if len(taken) == step_limit(start):
                raise ValueError(f"the rule still offers steps after {len(taken):,}; it must end")
            taken.append(steps[int(rng.integers(len(steps)))])
            state = rule.take(state, taken[-1])
        yield tuple(taken), state


def _relations(steps: tuple[Any, ...]) -> list[Any]:
    return [getattr(step, "relation", step) for step in steps]


def _some(items: Any, separator: str) -> str:
    rest = f" and {len(items) - 16:,} more" if len(items) > 16 else ""
    return separator.join(map(str, items[:16])) + rest
