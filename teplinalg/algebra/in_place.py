"""The in-place engine: the literal engine's steps, taken by an `Elimination`."""

import itertools

import numpy as np

from .elimination import Elimination
from .operators import operator_for
from .state import State


def run_in_place(
    start: State, order: str, rng: np.random.Generator, max_degree: int | None
) -> State:
    """The state in which the literal engine ends, for "peel-first" or "random"."""
    if not len(start.ready_checks(max_degree)):
        return start
    elimination = Elimination(start.residual, start.syndrome.tolist())
    if order == "random":
        elimination.run_at_random(rng, max_degree)
    else:
        elimination.run_peel_first(max_degree)
    steps = *start.steps, *itertools.starmap(operator_for, elimination.steps)
    return State(steps, *elimination.end(start.transform, start.offset))
