"""Rules that choose the next step of the literal engine."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from .operators import Operator
from .state import InvalidStep, State

Order: TypeAlias = str | Callable[[Sequence[Operator]], Operator]
"""A name from `ORDERS`, or a function that returns one of the available steps it is given."""

ORDERS = ("peel-first", "random")


def run(state: State, order: Order, rng: np.random.Generator, max_degree: int | None) -> State:
    """Take steps until no check of degree one to `max_degree` is left."""
    while len(checks := state.ready_checks(max_degree)):
        if callable(order):
            available = state.available(max_degree)
            step = order(list(available))
            if not isinstance(step, Operator) or step not in available:
                raise InvalidStep(f"order must return one of the steps it is given, got {step!r}")
        elif order == "random":
            step = state.step_for(checks[rng.integers(len(checks))])
        else:
            step = state.step_for(checks[state.degrees[checks].argmin()])
        state = state.take(step)
    return state
