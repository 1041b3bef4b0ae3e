"""`prove_confluence`: the hypotheses of Newman's lemma, case by case on the code that runs."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from html import escape
from typing import Any

from .._runtime.arguments import as_integer
from ..algebra.display import html_table
from ..algebra.operators import Operator, operator_for
from ..algebra.rules import Rule, RuleLike, as_max_degree, as_rule, budget_of, is_built_in
from ..algebra.state import State
from .cases import (
    MAX_DEGREE,
    PARITIES,
    Case,
    Check,
    cases,
    cyclic_cases,
    highest_degree,
    in_company,
    start_of,
)
from .commutation import subscripts
from .counterexample import PARTS, Counterexample
from .obligations import NO_GUESSES, Trial

_BEYOND = (
    "the rule passes the cases, but they end at degree {} and it also uses higher ones; "
    "check_order_independence can test it on a matrix"
)
_ML_SCOPE = (
    "ML uses checks of any degree. If some word fits, and each step removes the {} variable of "
    "its check, then all orders end in the same state: T and c are the reduced echelon form of the "
    "checks, and the residual is zero. If a step may remove any variable, T and c can differ, but "
    "they describe the same words, and the same bits are recovered."
)


@dataclass(frozen=True)
class CriticalPair:
    """Two checks that are ready together, with parities p and q, and what follows from each."""

    checks: tuple[tuple[int, ...], tuple[int, ...]]
    situation: str
    left: str
    """The step of the first check, then that of what is left of the second."""
    right: str
    """The same, beginning with the second check."""
    commutes: bool
    """Whether both sides take the same two steps."""
    joins: bool
    """Whether both sides have the same T and c, given the `condition`."""
    joins_without_constants: bool
    """Whether they have the same T, whatever the parities."""
    condition: str
    """What the parities must obey so that no emptied check is violated, or ""."""
    removes_columns: bool
    """Whether each step zeroes a column, and changes none outside the case."""
    sound: bool = True
    """Whether each step keeps the words that fit, the residual H T and its syndrome."""

    def __str__(self) -> str:
        equation = f"{self.left} {'=' if self.joins else '!='} {self.right}"
        condition = f" if {self.condition}" if self.condition else ""
        return equation + condition + " (wrong step)" * (not self.sound or not self.removes_columns)


@dataclass(frozen=True, repr=False)
class ConfluenceProof:
    """The cases, which it iterates over. It is true just when `holds` is."""

    pairs: tuple[CriticalPair, ...]
    counterexample: Counterexample | None = None
    """Two runs that end differently, or else a step that is wrong in itself."""
    scope: str = ""
    """For ML, in what sense its result does not depend on the order."""

    @property
    def terminates(self) -> bool:
        return all(pair.removes_columns for pair in self.pairs)

    @property
    def holds(self) -> bool:
        """Whether both hypotheses of Newman's lemma have been shown, for sound steps."""
        return self.terminates and all(pair.joins and pair.sound for pair in self.pairs)

    def __iter__(self) -> Iterator[CriticalPair]:
        return iter(self.pairs)

    def __bool__(self) -> bool:
        return self.holds

    def __repr__(self) -> str:
        return f"ConfluenceProof(holds={self.holds}, pairs={len(self.pairs)})"

    def __str__(self) -> str:
        lines = [f"{pair!s:42}{pair.situation}" for pair in self.pairs]
        last = self.counterexample or self.scope
        return "\n".join(lines + ["", str(last)] * bool(last))

    def _repr_html_(self) -> str:
        rows = (
            [*pair.checks, pair.situation, subscripts(escape(str(pair)))] for pair in self.pairs
        )
        table = html_table(["first check", "second check", "situation", "both ways"], rows)
        return table + f"<p>{escape(self.scope)}</p>" * bool(self.scope)


def prove_confluence(
    max_degree: int | None = 2,
    removed: Callable[[tuple[int, ...]], int] = min,
    *,
    rule: RuleLike = None,
) -> ConfluenceProof:
    """Show for every n that two available steps meet again after one more each, and that runs end.

    By Newman's lemma ("On Theories with a Combinatorial Definition of Equivalence", 1942) every
    order then has the same result. Each way in which two checks can meet is run by the literal
    engine, with all parities and in all orders, and each step is compared with brute force.

    Parameters
    ----------
    max_degree : {2, 1, 3, None}
        The highest degree of a check that gives a step. None is ML, which has no limit.
    removed : function
        Given the variables of a check in rising order, it returns the one to remove.
    rule : Rule or function, optional
        Your own rule, or a function ``take(state, step)`` that replaces the effect of each step.

    Returns
    -------
    ConfluenceProof
        It has the cases as `pairs`, and `holds`. If that is false, it has a `counterexample`.
        For ML, its `scope` says what holds.

    Raises
    ------
    ValueError
        If your rule passes all cases, but also uses checks of a degree above three. Or if it
        takes a `Guess`, which no case of two checks can stand for.

    Notes
    -----
    The cases stand for every n if a step depends only on its check and on a fixed ranking of the
    variables. The library's rule is of that kind. For yours it is an assumption, which is tested on
    scattered indices, beside other checks, and by a search for a cycle among 100 variables.

    Examples
    --------
    >>> import teplinalg as tl
    >>> proof = tl.prove_confluence()
    >>> proof
    ConfluenceProof(holds=True, pairs=14)
    >>> print(*(pair for pair in proof.pairs if pair.checks == ((0, 1), (1, 2))))
    B_{0,1} B_{1,2} = B_{1,2} B_{0,2}
    >>> tl.prove_confluence(max_degree=3).holds
    False
    >>> tl.prove_confluence(max_degree=None)
    ConfluenceProof(holds=True, pairs=58)
    """
    max_degree = as_max_degree(max_degree)
    is_ml = isinstance(rule, Rule) and is_built_in(rule) and rule.max_degree is None
    if is_ml and max_degree in (2, None):
        max_degree, rule = None, None
    if max_degree is None:
        return _for_ml(removed, rule)
    max_degree = as_integer(max_degree, "max_degree", 1, MAX_DEGREE)
    must_use = 0 if isinstance(rule, Rule) or removed is not min else max_degree
    if removed is not min:
        rule = _Removing(removed, max_degree, rule)
    chosen = as_rule(rule, max_degree)
    if budget_of(chosen):
        raise ValueError(NO_GUESSES)
    degree = max(highest_degree(chosen), must_use)
    listed = list(cases(min(degree, MAX_DEGREE)))
    listed += [case for case in cyclic_cases(chosen) if case not in listed]
    trials = {
        case: [Trial(start_of(case, p), chosen, must_use) for p in PARITIES] for case in listed
    }
    if not (proof := _summary(trials)):
        return proof
    if degree > MAX_DEGREE:
        raise ValueError(_BEYOND.format(MAX_DEGREE))
    for case, found in trials.items():
        found += [Trial(in_company(case, p), chosen, must_use) for p in PARITIES]
    return _summary(trials)


def _for_ml(removed: Callable[[Check], int], rule: RuleLike) -> ConfluenceProof:
    """The cases stand for all degrees only if each step removes the lowest, or each the highest."""
    chosen = as_rule(rule if removed is min else _Removing(removed, None, rule), None)
    must_use = 4 if rule is None and removed in (min, max) else 0
    proof = _summary(
        {
            case: [Trial(start_of(case, p), chosen, must_use) for p in PARITIES]
            for case in cases(None)
        }
    )
    if not proof:
        return proof
    if not must_use:
        raise ValueError(_BEYOND.format(4))
    return replace(proof, scope=_ML_SCOPE.format("lowest" if removed is min else "highest"))


def _summary(trials: dict[Case, list[Trial]]) -> ConfluenceProof:
    """The trials of a case go through PARITIES, once or more."""
    pairs, forks, faults = [], [], []
    for (first, second), found in trials.items():
        # Checks on the same variables contradict each other unless their parities agree.
        fitting = [t for i, t in enumerate(found) if first != second or sum(PARITIES[i % 4]) != 1]
        linear = [fork for trial in found if (fork := trial.fork({"transform", "residual"}))]
        affine = [fork for trial in fitting if (fork := trial.fork(set(PARTS)))]
        unsound = [fault for trial in found for fault in trial.unsound]
        endless = [fault for trial in found for fault in trial.endless]
        runs = [run.steps for run in found[0].runs] or [()]
        left, right = list(map(str, runs[0])), list(map(str, runs[-1]))
        pairs.append(
            CriticalPair(
                checks=(first, second),
                situation=_situation(first, second, [run[0] for run in runs if run]),
                left=" ".join(left) or "I",
                right=" ".join(right) or "I",
                commutes=len(left) == 2 and left == right[::-1],
                joins=not (affine or linear),
                joins_without_constants=not linear,
                condition="p + q = 0" if first == second else "",
                removes_columns=not endless,
                sound=not unsound,
            )
        )
        forks += affine + linear
        faults += unsound + endless
    return ConfluenceProof(tuple(pairs), next(iter(forks + faults), None))


def _situation(first: Check, second: Check, steps: Sequence[Any]) -> str:
    if first == second:
        return "the same variables: each step empties the other's check"
    if not set(first) & set(second):
        return "no common variable"
    terms = [step.terms for step in steps if isinstance(step, Operator)]
    removed = {tuple(sorted((gone, *others))): gone for gone, others, _ in terms}
    if first not in removed or second not in removed:
        return "a common variable"
    if removed[first] == removed[second]:
        return "both remove the same variable"
    if removed[first] in second or removed[second] in first:
        return "one removes a variable that the other keeps"
    return "both keep the same variable"


class _Removing(Rule):
    """The library's steps, but a function picks the variable that each one removes."""

    def __init__(
        self, removed: Callable[[Check], int], max_degree: int | None, effect: RuleLike
    ) -> None:
        if isinstance(effect, Rule):
            raise ValueError("give either removed= or a Rule, whose steps say what they remove")
        super().__init__(max_degree)
        self._removed, self._effect = removed, as_rule(effect, max_degree)
        self._needed = 2 * (max_degree or 2)

    def available(self, state: State) -> list[Operator]:
        steps = []
        for lowest, others, parity in (step.terms for step in super().available(state)):
            variables = (lowest, *others)
            try:
                gone = self._removed(variables)
            except (LookupError, ValueError):
                if variables[-1] < self._needed:
                    raise
                continue  # a table need only cover the indices of the plain cases
            if gone not in variables:
                raise ValueError(
                    f"removed must return one of the variables {variables}, got {gone!r}"
                )
            steps.append(operator_for([gone, *(v for v in variables if v != gone)], parity))
        return steps

    def take(self, state: State, step: Any) -> State:
        return self._effect.take(state, step)
