"""What the proof must show of one case, found by running a rule on it in every order.

The steps are judged with dense integer matrices and brute force, which owe nothing to the engine.
"""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..algebra.guesses import Guess
from ..algebra.rules import Rule, distinct
from ..algebra.state import InvalidStep, State
from ..gf2.words import Array
from .counterexample import Counterexample

NO_GUESSES = (
    "the cases do not cover guesses, which look at the whole residual; prove the rule without "
    "them, and test it with them by check_order_independence"
)


@dataclass(frozen=True)
class Run:
    steps: tuple[Any, ...]
    end: State


class Trial:
    """All runs of a rule from a state whose first two checks are a case.

    With `must_use`, a run may not end while a check of that degree or less is left.
    """

    def __init__(self, start: State, rule: Rule, must_use: int) -> None:
        self._start, self._rule, self._must_use = start, rule, must_use
        self._H = _dense(start.residual)
        self._inside = self._H[:2].any(axis=0)
        values = [(0, 1) if inside else (0,) for inside in np.ravel(self._inside)]
        self._words = np.array(list(itertools.product(*values)))
        self.runs: list[Run] = []
        self.unsound: list[Counterexample] = []
        """Steps that are refused, missing, or do not keep the words that fit."""
        self.endless: list[Counterexample] = []
        """Steps that remove no column, so that nothing shows that runs end."""
        self._follow(Run((), start))

    def fork(self, parts: set[str]) -> Counterexample | None:
        """Two runs whose ends differ in one of these parts."""
        first = self.runs[:1]
        forks = (self._pair(a, b) for a in first for b in self.runs[1:] if a.end != b.end)
        return next((fork for fork in forks if parts & fork.differences.keys()), None)

    def _follow(self, run: Run) -> None:
        steps = distinct(self._rule.available(run.end))
        if any(isinstance(step, Guess) for step in steps):
            raise ValueError(NO_GUESSES)
        if not steps:
            self.runs.append(run)
            degrees = _dense(run.end.residual).sum(axis=1)
            if ((degrees > 0) & (degrees <= self._must_use)).any():
                self.unsound.append(self._pair(run, run, "a check is ready, but offers no step"))
        elif len(run.steps) >= 2 and self.unsound:
            return  # two checks justify two steps, and a rule that guesses may have thousands
        for step in steps:
            taken = (*run.steps, step)
            try:
                after = Run(taken, self._rule.take(run.end, step))
            except InvalidStep as error:
                self.unsound.append(self._pair(Run(taken, run.end), run, str(error)))
                continue
            if not self._removes_column(run.end, after.end):
                reason = f"{step} must zero a column of T, and change none outside its checks"
                self.endless.append(self._pair(after, run, reason))
                continue
            if reason := self._flaw(after.end):
                self.unsound.append(self._pair(after, run, f"after {step}, {reason}"))
            self._follow(after)

    def _removes_column(self, before: State, after: State) -> bool:
        old, new = _dense(before.transform), _dense(after.transform)
        if old.shape != new.shape or (old != new)[:, ~self._inside].any():
            return False
        return set(np.flatnonzero(new.any(axis=0))) < set(np.flatnonzero(old.any(axis=0)))

    def _flaw(self, state: State) -> str:
        H, syndrome, words = self._H, self._start.syndrome, self._words
        T, c = _dense(state.transform), state.offset
        if not np.array_equal(_dense(state.residual), H @ T % 2):
            return "the residual is not H T"
        if not np.array_equal(state.syndrome, (syndrome + H @ c) % 2):
            return "the syndrome is not the first one plus H c"
        reached = ((words @ T.T + c) % 2).tolist()
        for word in words[(words @ H[:2].T % 2 == syndrome[:2]).all(axis=1)].tolist():
            if word not in reached:
                return f"the word {''.join(map(str, word))} fits the checks, but is no T z + c"
        return ""

    def _pair(self, one: Run, other: Run, reason: str = "") -> Counterexample:
        return Counterexample(one.steps, other.steps, one.end, other.end, self._start, reason)


def _dense(matrix: Any) -> Array:
    return matrix.toarray().astype(np.int64)
