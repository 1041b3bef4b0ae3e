"""Going through the cases in the time that there is, and looking into the first that fails."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from .._runtime.clock import now
from .._runtime.interrupts import until
from ..gf2.words import ERASED
from .cases import Case, Plan
from .contract import ContractViolation, Fault
from .explanation import violation
from .report import Verification
from .shrinking import shrink
from .trial import Broken, Skipped, Trial


def cases_of(plan: Plan, seed: int, index: int) -> Iterator[Case]:
    """Each plan has a stream of its own, so that leaving one out changes no other."""
    return iter(plan.make(plan.given, np.random.default_rng([seed, index])))


class _OutOfTime(Exception):
    pass


class Run:
    """One verification, which has to end within some seconds."""

    def __init__(self, trial: Trial, seconds: float) -> None:
        self._trial, self._began = trial, now()
        self._deadline = self._began + seconds
        self._tried, self._largest, self._skipped = Counter[str](), Counter[str](), 0
        self._passed: set[bytes] = set()
        self._last: Case | None = None
        """The last case that passed."""
        self._slowest: dict[Any, tuple[Plan, float]] = {}
        """For each family its last plan, and the seconds of the slowest call in that."""

    def through(self, plans: list[Plan], seed: int) -> Verification:
        unfinished = [
            plan.kind
            for index, plan in enumerate(plans)
            if not self._follow(plan, cases_of(plan, seed, index))
        ]
        if not self._tried:
            cause = "accepts or assume turned each down" if self._skipped else "time ran out"
            raise ValueError(f"no problem was tried, since {cause}")
        tried, not_tried = dict(self._tried), tuple(dict.fromkeys(unfinished))
        sizes = {name: int(self._largest[name]) for name in ("checks", "bits", "erasures")}
        promise = str(self._trial.promise)
        return Verification(promise, tried, not_tried, self._skipped, sizes, now() - self._began)

    def _follow(self, plan: Plan, cases: Iterator[Case]) -> bool:
        """Whether there was time for all its cases. One that would overrun it is not begun."""
        earlier, seconds = self._slowest.get(plan.make, (plan, 0.0))
        expected, slowest = seconds * plan.growth_from(earlier), 0.0
        while now() + expected < self._deadline:
            made = []
            with until(self._deadline):
                made.append(next(cases, None))
            if made == [None]:
                return True
            if not made or (began := now()) > self._deadline:
                break
            with suppress(Skipped):
                self._skipped += 1
                self._try(made[0], plan.kind)
                self._skipped -= 1
                self._slowest[plan.make] = plan, (slowest := max(slowest, now() - began))
        return False

    def _try(self, case: Any, kind: str) -> None:
        if fault := self._trial.fault(case):
            found, cause = self._look_into(case, fault, kind)
            raise found from (None if isinstance(cause, Broken) else cause)
        self._tried[kind] += 1
        self._passed.add(_key(case))
        self._last, erased = case, int(np.count_nonzero(case.received == ERASED))
        self._largest |= Counter(checks=case.code.m, bits=case.code.n, erasures=erased)

    def _look_into(self, case: Case, fault: Fault, kind: str) -> tuple[ContractViolation, Any]:
        first, earlier = (case, fault), ""
        notes = [f"It first failed among these problems: {kind}."]

        def fails(smaller: Case) -> bool:
            """In the same way, since a decoder may well refuse a matrix that has lost too much."""
            nonlocal case, fault
            found = self._again(smaller)
            if is_alike := found is not None and type(found.error) is type(fault.error):
                case, fault = smaller, found or fault
            return is_alike

        try:
            if not isinstance(fault.error, Broken) and not (earlier := self._history(case, fault)):
                shrink(case, fails, not self._trial.takes_matrix)
                if self._last and case is not first[0] and (earlier := self._history(case, fault)):
                    case, fault = first
        except _OutOfTime:
            notes.append("The time ended before the problem was as small as it can be.")
        except Broken as error:
            notes.append(f"While the problem was being made smaller, {error}.")
        if earlier:
            notes.insert(0, f"The result depends on earlier calls, or on chance: {earlier}.")
        cases = [self._last, case] if earlier and self._last else [case]
        return violation(self._trial, cases, fault, notes), fault.error

    def _history(self, case: Case, fault: Fault) -> str:
        """What shows that the decoder has a memory, or no text."""
        last = self._last
        if _key(case) in self._passed:
            return "the same problem passed before"
        erased = case.received == ERASED
        if last and fault.word is not None and np.array_equal(erased, last.received == ERASED):
            before = last.sent[erased]  # a few equal bits can be chance, and so can all zeros
            if len(before) >= 16 and np.ptp(before) and np.array_equal(fault.word[erased], before):
                return "the bits that came are the answer to the problem before"
        if not self._again(case):
            return "the same problem passes in the next call"
        if last and self._again(last):
            return "the problem before it passed, and fails now"
        return "" if self._again(case) else "the same problem passes after another one"

    def _again(self, case: Case) -> Fault | None:
        if now() > self._deadline:
            raise _OutOfTime
        with suppress(Skipped):
            if (fault := self._trial.fault(case)) and isinstance(fault.error, Broken):
                raise fault.error
            return fault
        return None


def _key(case: Case) -> bytes:
    H = case.code.H
    return hashlib.sha256(b"|".join(map(bytes, (H.indptr, H.indices, case.received)))).digest()
