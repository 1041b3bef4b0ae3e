"""Reduction rules: which steps a state offers, and what each one does."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Generic, TypeAlias, TypeVar, cast

import numpy as np

from .._runtime.arguments import as_choice, as_integer, require_no_method
from ..gf2.matrix import as_matrix
from ..gf2.words import as_bits
from .guesses import Guess, heaviest_column
from .state import State

T = TypeVar("T")

MAX_DEGREES = {"bp": 1, "tep": 2, "ml": None}
"""The highest degree of the checks that each method uses."""


class _Default(Generic[T]):
    """A property that a subclass, or an instance, may replace by a value of its own."""

    def __init__(self, function: Callable[[Any], T]) -> None:
        self._function, self.__doc__ = function, function.__doc__

    def __get__(self, instance: Any, owner: type) -> T:
        if instance is not None:
            return self._function(instance)
        if owner is Rule:
            return cast(T, self)
        # A dataclass that inherits this would take it for the default of its field.
        raise AttributeError(f"only an instance of a rule has {self._function.__name__}")


class Rule:
    """A rule decides which steps may come next, and what each does.

    Wherever a method is taken, so is a rule. This class is the library's own family, all of which
    is compiled. Override `available`, `take` or both to try another decoder, whose steps can be any
    values. Build new states with `State.force`, which asks for no check, or with
    ``dataclasses.replace``.

    Parameters
    ----------
    max_degree : int or None, default 2
        The highest degree of a check that is used: 1 is BP, 2 is TEP, and None is ML.
    guesses : int, default 0
        How often the rule may take a `Guess` when it is stuck. It picks the column of the residual
        with the most ones, and among equals the one that stands for the lowest bit.

    Attributes
    ----------
    name : str
        Such as "tep+4", "bp+8" or "degree3+2", which also stand for the rule wherever a method is
        taken. A subclass has the name of its class, unless it sets another.
    guesses : int
        As given to the constructor.
    starts_after : {None, "bp", "tep"}
        A subclass sets this if it only acts once that decoder is stuck. The library then takes the
        steps of that decoder itself, fast, and asks the subclass only in states that have none.

    Notes
    -----
    From degree three on, the result depends on the order of the steps. Unless you give another, the
    next step is always that of the first check of the lowest degree, and removes its lowest bit.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.Rule(max_degree=2, guesses=4).name
    'tep+4'
    >>> class PairsOnly(tl.Rule):
    ...     def available(self, state):
    ...         return [step for step in state.available() if len(step.terms[1]) == 1]
    >>> PairsOnly().available(tl.State.start([[1, 0], [1, 1]], [-1, -1]))
    [Merge(o=0, r=1, parity=0)]
    """

    max_degree: int | None = 2
    starts_after: str | None = None
    _budget = 0  # private, since a subclass may count guesses of its own under the public name

    def __init__(self, max_degree: int | None = 2, guesses: int = 0) -> None:
        self.max_degree = as_max_degree(max_degree)
        self._budget = as_integer(guesses, "guesses", 0, 2**62)

    @_Default
    def guesses(self) -> int:
        """The most guesses for one word, as given to the constructor."""
        return self._budget

    @_Default
    def name(self) -> str:
        """The name of the rule in results."""
        if type(self) is not Rule:
            return type(self).__name__
        names = {degree: name for name, degree in MAX_DEGREES.items()}
        more = f"+{self._budget}" if self._budget and self.max_degree else ""
        return names.get(self.max_degree, f"degree{self.max_degree}") + more

    def __repr__(self) -> str:
        return f"{type(self).__name__}(max_degree={self.max_degree}, guesses={self._budget})"

    def available(self, state: State) -> Sequence[Any]:
        """Return the steps that may come next.

        Parameters
        ----------
        state : State
            Where decoding stands.

        Returns
        -------
        sequence
            One step for each check that is ready, or else a `Guess` while some are left. At the end
            of a run it is empty.

        Examples
        --------
        >>> import teplinalg as tl
        >>> list(tl.Rule().available(tl.State.start([[1, 1]], "?1")))
        [Zero(s=0, value=1)]
        """
        steps = _ReadySteps(state, self.max_degree)
        if steps or len(state.symbols) >= self._budget:
            return steps
        column = heaviest_column(state.residual, state.transform, state.symbols)
        return [] if column is None else [Guess(column)]

    def take(self, state: State, step: Any) -> State:
        """Return the state after one of the available steps.

        Parameters
        ----------
        state : State
            Where decoding stands.
        step : object
            A step that `available` gave.

        Returns
        -------
        State
            The next state.

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.Rule().take(tl.State.start([[1, 1]], "?1"), tl.Zero(0, 1)).word.tolist()
        [1, 1]
        """
        return state.take(step)


RuleLike: TypeAlias = Rule | Callable[[State, Any], State] | None


def as_max_degree(max_degree: Any) -> int | None:
    if isinstance(max_degree, str) and max_degree in MAX_DEGREES:
        number = MAX_DEGREES[max_degree]
        raise TypeError(f"max_degree is a number: for {max_degree!r}, write max_degree={number}")
    require_no_method(max_degree)
    return None if max_degree is None else as_integer(max_degree, "max_degree", 1)


def is_built_in(rule: Rule) -> bool:
    """Whether it is the library's own rule, with none of its methods replaced."""
    return type(rule) is Rule and not {"available", "take"} & vars(rule).keys()


def budget_of(rule: Rule) -> int:
    return rule._budget


def start_of(rule: Rule) -> str | None:
    """The decoder after which a user's rule starts, if it names one."""
    if rule.starts_after is None or is_built_in(rule):
        return None
    return as_choice(rule.starts_after, "starts_after", ("bp", "tep"))


def routine_degree(rule: Rule) -> int | None:
    """Up to which degree the checks of a rule that can run in place give the library's steps."""
    return MAX_DEGREES[base] if (base := start_of(rule)) else rule.max_degree


def as_rule(rule: RuleLike, max_degree: int | None, offering: Rule | None = None) -> Rule:
    """A `Rule`, where a function stands for the `take` of the library's rule or of `offering`."""
    if rule is None:
        return Rule(max_degree)
    if isinstance(rule, type):
        raise TypeError(f"rule must be an instance, got the class; write {rule.__name__}()")
    if isinstance(rule, Rule):
        if max_degree not in (2, rule.max_degree):
            raise ValueError(f"give max_degree={max_degree} to the Rule itself, which decides")
        return _Checked(rule, rule.take)
    if not callable(rule):
        raise TypeError(f"rule must be a Rule or a function of a state and a step, got {rule!r}")
    return _Checked(offering or Rule(max_degree), rule)


def distinct(steps: Iterable[Any]) -> list[Any]:
    """Each step once, in the order given."""
    steps = list(steps)
    try:
        return list(dict.fromkeys(steps))
    except TypeError:  # a rule's steps need not be hashable
        return [step for index, step in enumerate(steps) if steps.index(step) == index]


class _ReadySteps(Sequence[Any]):
    """Made on demand, since a random order looks at just one of thousands."""

    def __init__(self, state: State, max_degree: int | None) -> None:
        self._state, self._checks = state, state.ready_checks(max_degree).tolist()

    def __len__(self) -> int:
        return len(self._checks)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return list(map(self._state.step_for, self._checks[index]))
        return self._state.step_for(self._checks[index])

    def lowest(self) -> Sequence[Any]:
        """Those of the lowest degree."""
        degrees = self._state.degrees[self._checks]
        return [self[index] for index in np.flatnonzero(degrees == degrees.min()).tolist()]


class _Checked(Rule):
    """A user's rule. Its states are put into the one form in which they can be compared."""

    def __init__(self, rule: Rule, take: Callable[[State, Any], State]) -> None:
        self._rule, self._take, self.max_degree = rule, take, rule.max_degree
        self._budget, self.starts_after = rule._budget, start_of(rule)

    def available(self, state: State) -> Sequence[Any]:
        steps = self._routine(state) or self._rule.available(state)
        return steps if isinstance(steps, Sequence) else list(steps)

    def _routine(self, state: State) -> Sequence[Any]:
        return _ReadySteps(state, MAX_DEGREES[self.starts_after]) if self.starts_after else ()

    def take(self, state: State, step: Any) -> State:
        if getattr(self._take, "__func__", None) is Rule.take or self._routine(state):
            return state.take(step)
        result = self._take(state, step)
        if not isinstance(result, State):
            raise TypeError(f"a rule must return a State, got {type(result).__name__}")
        try:
            transform, residual = as_matrix(result.transform), as_matrix(result.residual)
            offset = as_bits(result.offset, "the offset", transform.shape[0])
            syndrome = as_bits(result.syndrome, "the syndrome", residual.shape[0])
        except ValueError as error:
            raise ValueError(f"after {step} the rule gave no state over GF(2): {error}") from None
        symbols = tuple(sorted(result.symbols))
        return State(tuple(result.steps), transform, offset, residual, syndrome, symbols)
