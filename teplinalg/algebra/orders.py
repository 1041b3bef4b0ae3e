"""The literal engine's loop: a rule offers steps, and an order picks one of them."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np

from .operators import Operator
from .rules import Rule, distinct
from .state import InvalidStep, State

Order: TypeAlias = str | Callable[[Sequence[Operator]], Operator]
"""A name from `ORDERS`, or a function that returns one of the available steps it is given."""

ORDERS = ("peel-first", "random")

Choice: TypeAlias = Callable[[Sequence[Any]], Any]


def run(start: State, choose: Choice, rule: Rule) -> tuple[tuple[Any, ...], State]:
    """Take steps until the rule offers none. Returns those steps, and the state after them."""
    state, taken = start, list[Any]()
    limit = 100 + 10 * sum(start.residual.shape)  # the library's own rule takes n steps at most
    while steps := rule.available(state):
        if len(taken) == limit:
            raise ValueError(f"the rule still offers steps after {limit:,}; it must end")
        taken.append(choose(steps))
        state = rule.take(state, taken[-1])
    return tuple(taken), state


def at_random(rng: np.random.Generator) -> Choice:
    return lambda steps: steps[int(rng.integers(len(steps)))]


def peel_first(preferred: Iterable[Operator] = ()) -> Choice:
    """A step of the lowest degree: the earliest in `preferred`, or else the first on offer."""
    places = {step.terms: place for place, step in enumerate(preferred)}

    def rank(step: Any) -> tuple[int, int]:
        if not isinstance(step, Operator):
            return 0, len(places)
        return len(step.terms[1]), places.get(step.terms, len(places))

    return lambda steps: min(steps, key=rank)


def by_function(order: Callable[[Sequence[Operator]], Operator]) -> Choice:
    """A user's order, which sees each step once."""

    def choose(steps: Sequence[Any]) -> Any:
        steps = distinct(steps)
        if (step := order(list(steps))) not in steps:
            raise InvalidStep(f"order must return one of the steps it is given, got {step!r}")
        return step

    return choose
