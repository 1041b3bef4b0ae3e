"""The course of any rule on one word, in the counts that `sample_trajectories` records.

The compiled sampler knows only BP and TEP. Here the rule runs as in `reduce`, and its residual is
counted after each step. Symbols count as known bits, and an equation between them is no step.
"""

from collections import Counter
from typing import Any

import numpy as np

from ...algebra.elimination import Elimination
from ...algebra.guesses import Guess
from ...algebra.in_place import run_in_place
from ...algebra.orders import at_random, peel_first, run
from ...algebra.rules import Rule, as_rule, is_built_in
from ...algebra.state import State
from ...gf2.words import Array


def course_of(
    start: State, rule: Rule, order: str, rng: np.random.Generator
) -> tuple[Array, State]:
    """The end state, after a row for the start and for each step.

    A row has the edges, the checks of degree one and two, and the sum of squared left degrees.
    """
    if is_built_in(rule):
        end = run_in_place(start, order, rng, rule)
        return np.array(_replayed(start, end.steps[len(start.steps) :]), float), end
    record: list[list[Any]] = []

    def note(state: State) -> State:
        columns = np.bincount(state.residual.indices, minlength=len(state.offset))
        columns[list(state.symbols)] = 0
        degrees = state.degrees
        counts = [columns.sum(), (degrees == 1).sum(), (degrees == 2).sum(), columns @ columns]
        if not (state.symbols and counts == record[-1]):
            record.append(counts)
        return state

    choose = at_random(rng) if order == "random" else peel_first()
    end = run(start, choose, as_rule(rule, 2), order != "random", settle=note)[1]
    return np.array(record, float), end


def _replayed(start: State, steps: tuple[Any, ...]) -> list[list[int]]:
    """The same counts from the library's steps, at the cost of the entries that they change."""
    residual, symbols = Elimination(start.residual, [0] * len(start.syndrome)), set()
    rows, columns = residual.rows, residual.columns
    checks, sizes = Counter(map(len, rows)), list(map(len, columns))
    edges, squares = sum(sizes), sum(size * size for size in sizes)
    record = [[edges, checks[1], checks[2], squares]]
    for step in steps:
        if isinstance(step, Guess):
            symbols.add(step.s)
            variables = [step.s]
        elif not (variables := [v for v in (step.terms[0], *step.terms[1]) if v not in symbols]):
            continue
        changed = list(columns[variables[0]])
        checks.subtract(len(rows[check]) for check in changed)
        residual.apply(variables, 0)
        checks.update(len(rows[check]) for check in changed)
        for variable in variables:
            before, sizes[variable] = sizes[variable], len(columns[variable])
            edges, squares = (
                edges + sizes[variable] - before,
                squares + sizes[variable] ** 2 - before**2,
            )
        record.append([edges, checks[1], checks[2], squares])
    return record
