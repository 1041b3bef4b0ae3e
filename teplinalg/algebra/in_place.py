"""The in-place engine: the literal engine's steps, taken by an `Elimination`."""

import itertools
from functools import partial

import numpy as np

from .elimination import Elimination
from .operators import operator_for
from .orders import at_random, peel_first, run
from .rules import Rule, budget_of, is_built_in, routine_degree
from .state import State


def run_in_place(start: State, order: str, rng: np.random.Generator, rule: Rule) -> State:
    """The state in which the literal engine ends, for "peel-first" or "random".

    The rule is the library's, or one that starts after BP or TEP. It is asked only when the steps
    that need no decision of its own are used up.
    """
    settle = partial(_until_stuck, order=order, rng=rng, max_degree=routine_degree(rule))
    if is_built_in(rule) and not budget_of(rule):
        return settle(start)
    choose = at_random(rng) if order == "random" else peel_first()
    return run(start, choose, rule, settle=settle)[1]


def _until_stuck(
    start: State, order: str, rng: np.random.Generator, max_degree: int | None
) -> State:
    if not len(start.ready_checks(max_degree)):
        return start
    elimination = Elimination(start.residual, start.syndrome.tolist(), start.symbols)
    if order == "random":
        elimination.run_at_random(rng, max_degree)
    else:
        elimination.run_peel_first(max_degree)
    steps = *start.steps, *itertools.starmap(operator_for, elimination.steps)
    return State(steps, *elimination.end(start.transform, start.offset), start.symbols)
