"""The literal engine's loop: a rule offers steps, and an order picks one of them."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np

from .elimination import Elimination
from .operators import Operator
from .rules import Rule, _ReadySteps, distinct
from .state import InvalidStep, State, size_of

Order: TypeAlias = str | Callable[[Sequence[Operator]], Operator]
"""A name from `ORDERS`, or a function that returns one of the available steps it is given."""

ORDERS = ("peel-first", "random")

Choice: TypeAlias = Callable[[Sequence[Any], State], Any]

MAX_LITERAL_WORK = 4 * 10**9
"""The most steps of a run times the entries that each copies, which takes about a minute."""

_FULL_RUNS = 5
"""Any number of runs may take as long as this many at the limit."""

_OFFER = 200
"""What it costs to look at a step on offer, in such entries."""

_TRIAL_STEPS = 8
"""A rule that ends within this many steps is never refused."""


def run(
    start: State,
    choose: Choice,
    rule: Rule,
    sees_all: bool = True,
    runs: int = 1,
    settle: Callable[[State], State] = lambda state: state,
) -> tuple[tuple[Any, ...], State]:
    """Take steps until the rule offers none. Returns those steps, and the state after them.

    `sees_all` says whether `choose` looks at every step on offer, and `runs` how many runs like
    this one are planned. Each state goes through `settle` before the rule sees it.
    """
    state, taken = settle(start), list[Any]()
    limit = 100 + 10 * sum(start.residual.shape)  # the library's own rule takes n steps at most
    while steps := rule.available(state):
        if len(taken) == limit:
            raise ValueError(f"the rule still offers steps after {limit:,}; it must end")
        if len(taken) == _TRIAL_STEPS:
            is_listed = sees_all or isinstance(steps, list | tuple)
            require_short_run(state, rule.max_degree, len(steps) * is_listed, runs)
        taken.append(choose(steps, state))
        state = settle(rule.take(state, taken[-1]))
    return tuple(taken), state


def require_short_run(state: State, max_degree: int | None, offers: int, runs: int = 1) -> None:
    """Refuse a run that the literal engine would take too long for, with `offers` at each step."""
    work = MAX_LITERAL_WORK * _FULL_RUNS // max(runs, _FULL_RUNS)
    most = work // (size_of(state) + _OFFER * offers)
    if (steps := min(state.transform.nnz, np.count_nonzero(state.degrees))) <= most:
        return
    if max_degree is not None:
        elimination = Elimination(state.residual, state.syndrome.tolist(), state.symbols)
        elimination.run_peel_first(min(max_degree, 2))
        steps = len(elimination.steps)
    if steps > most:
        fewer = f"fewer orders than {runs:,}, " if runs > _FULL_RUNS else ""
        raise ValueError(
            f"this run needs about {steps:,} steps, each a product of whole matrices, and the "
            f"limit at this size is {most:,}; take {fewer}a shorter code or fewer erasures, or "
            "leave out the rule and name the order"
        )


def at_random(rng: np.random.Generator) -> Choice:
    return lambda steps, state: steps[int(rng.integers(len(steps)))]


def peel_first(preferred: Iterable[Operator] = ()) -> Choice:
    """A step of the lowest degree: the earliest in `preferred`, or else the first on offer."""
    places = {step.terms: place for place, step in enumerate(preferred)}

    def choose(steps: Sequence[Any], state: State) -> Any:
        def rank(step: Any) -> tuple[int, int]:
            if not isinstance(step, Operator):
                return 1, len(places)
            variables = {step.terms[0], *step.terms[1]}.difference(state.symbols)
            return len(variables), places.get(step.terms, len(places))

        return min(steps.lowest() if isinstance(steps, _ReadySteps) else steps, key=rank)

    return choose


def by_function(order: Callable[[Sequence[Operator]], Operator]) -> Choice:
    """A user's order, which sees each step once."""

    def choose(steps: Sequence[Any], state: State) -> Any:
        steps = distinct(steps)
        if (step := order(list(steps))) not in steps:
            raise InvalidStep(f"order must return one of the steps it is given, got {step!r}")
        return step

    return choose
