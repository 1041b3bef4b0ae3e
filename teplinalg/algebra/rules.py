"""Reduction rules: which steps a state offers, and what each one does."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias

from .._runtime.arguments import as_choice, as_integer
from ..gf2.matrix import as_matrix
from ..gf2.words import as_bits
from .state import State

MAX_DEGREES = {"bp": 1, "tep": 2, "ml": None}
"""The highest degree of the checks that each method uses."""


class Rule:
    """What says which steps a state offers, and what each of them does.

    This class is the library's own rule. Override `available`, `take` or both to try another
    decoder, whose steps can be any values. Build new states with `State.force`, which asks for no
    check, or with ``dataclasses.replace``.

    Parameters
    ----------
    max_degree : int or None, default 2
        The highest degree of a check that is used: 1 is BP, 2 is TEP, and None is ML.

    Examples
    --------
    >>> import teplinalg as tl
    >>> class PairsOnly(tl.Rule):
    ...     def available(self, state):
    ...         return [step for step in state.available() if len(step.terms[1]) == 1]
    >>> PairsOnly().available(tl.State.start([[1, 0], [1, 1]], [-1, -1]))
    [Merge(o=0, r=1, parity=0)]
    """

    max_degree: int | None = 2

    def __init__(self, max_degree: int | None = 2) -> None:
        self.max_degree = as_max_degree(max_degree)

    def available(self, state: State) -> Sequence[Any]:
        """Return the steps that may come next.

        Parameters
        ----------
        state : State
            Where decoding stands.

        Returns
        -------
        sequence
            One step for each check that is ready. At the end of a run it is empty.

        Examples
        --------
        >>> import teplinalg as tl
        >>> list(tl.Rule().available(tl.State.start([[1, 1]], "?1")))
        [Zero(s=0, value=1)]
        """
        return _ReadySteps(state, self.max_degree)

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


def as_max_degree(max_degree: Any, method: str | None = None) -> int | None:
    """The highest degree that is asked for, by its number or by the name of a method."""
    if isinstance(max_degree, str) and max_degree in MAX_DEGREES:
        number = MAX_DEGREES[max_degree]
        raise TypeError(f"max_degree is a number: for {max_degree!r}, write max_degree={number}")
    if method is None:
        return None if max_degree is None else as_integer(max_degree, "max_degree", 1)
    named = MAX_DEGREES[as_choice(method, "method", MAX_DEGREES)]
    if max_degree not in (2, named):
        raise ValueError(f"method={method!r} means max_degree={named}, got {max_degree}")
    return named


def as_rule(rule: RuleLike, max_degree: int | None) -> Rule:
    """A `Rule`, where a function stands for its `take`."""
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
    return _Checked(Rule(max_degree), rule)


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


class _Checked(Rule):
    """A user's rule. Its states are put into the one form in which they can be compared."""

    def __init__(self, rule: Rule, take: Callable[[State, Any], State]) -> None:
        self._rule, self._take, self.max_degree = rule, take, rule.max_degree

    def available(self, state: State) -> Sequence[Any]:
        steps = self._rule.available(state)
        return steps if isinstance(steps, Sequence) else list(steps)

    def take(self, state: State, step: Any) -> State:
        result = self._take(state, step)
        if not isinstance(result, State):
            raise TypeError(f"a rule must return a State, got {type(result).__name__}")
        try:
            transform, residual = as_matrix(result.transform), as_matrix(result.residual)
            offset = as_bits(result.offset, "the offset", transform.shape[0])
            syndrome = as_bits(result.syndrome, "the syndrome", residual.shape[0])
        except ValueError as error:
            raise ValueError(f"after {step} the rule gave no state over GF(2): {error}") from None
        return State(tuple(result.steps), transform, offset, residual, syndrome)
