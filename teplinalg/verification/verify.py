"""`verify_decoder`: go through the hard cases, and look into the first that fails."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._runtime.arguments import as_choice, as_integer
from .._runtime.clock import as_seconds, now
from .._runtime.interrupts import until
from ..algebra.methods import Method, as_method
from ..codes.code import Code, as_code
from ..gf2.matrix import MatrixLike
from ..gf2.words import ERASED, Array
from . import any_code, one_code
from .cases import Case, Plan
from .contract import ContractViolation, Fault
from .explanation import violation
from .shrinking import shrink
from .trial import Broken, Promise, Skipped, Trial

_NEVER = (
    "words that contradict the checks, syndromes other than zero, or calls from several threads"
)


@dataclass(frozen=True, repr=False)
class Verification:
    """What a decoder that passed `verify_decoder` was given. It prints as a summary.

    A pass is evidence, and no proof.

    Attributes
    ----------
    promise : str
        The decoder whose bits it had to recover.
    tried : dict
        For each kind of problem, how many it passed.
    not_tried : tuple of str
        The kinds of which some or all were left out for lack of time.
    skipped : int
        The problems that ``accepts`` or an ``assume`` turned down.
    largest : dict
        The most "checks", "bits" and "erasures" in any problem that it passed.
    seconds : float
        The time that it took, without compiling.

    Examples
    --------
    >>> import teplinalg as tl
    >>> code = tl.hamming_code(3)
    >>> report = tl.verify_decoder(lambda y: tl.decode(code, y), code)
    >>> report.not_tried, report.largest
    ((), {'checks': 3, 'bits': 7, 'erasures': 7})
    """

    promise: str
    tried: dict[str, int]
    not_tried: tuple[str, ...]
    skipped: int
    largest: dict[str, int]
    seconds: float

    @property
    def problems(self) -> int:
        """How many problems it passed."""
        return sum(self.tried.values())

    def __repr__(self) -> str:
        counts = f"problems={self.problems}, skipped={self.skipped}"
        return f"Verification({self.promise}, {counts}, complete={not self.not_tried})"

    def __str__(self) -> str:
        sizes = ", ".join(f"{count:,} {name}" for name, count in self.largest.items())
        lines = [
            f"Passed {self.problems:,} problems in {self.seconds:.1f} s, held to {self.promise}."
        ]
        lines += [f"{count:7,}  {kind}" for kind, count in self.tried.items()]
        lines += [f"They had up to {sizes}."]
        lines += [f"Skipped, as not meant for this decoder: {self.skipped:,}."] * bool(self.skipped)
        if self.not_tried:
            lines.append(f"Not tried in full, for lack of time: {'; '.join(self.not_tried)}.")
        return "\n".join([*lines, f"Never tried: {_NEVER}."])


def verify_decoder(
    decoder: Callable[..., Any],
    code: MatrixLike | None = None,
    at_least: Method | None = "bp",
    inputs: str = "bits",
    outputs: str = "bits",
    iterations: int | None = None,
    accepts: Callable[[Array], bool] | None = None,
    time_limit: float | None = 30,
    seed: int = 0,
) -> Verification:
    """Test an erasure decoder on small problems, and then on those where decoders break.

    It must leave its input alone, keep the received bits, set no bit wrongly or by a guess, and
    recover what it promises. If its result has ``success`` and ``consistent``, they must be right.

    Parameters
    ----------
    decoder : function
        It is called as ``decoder(H, y)`` with a dense H of uint8, or as ``decoder(y)`` if `code` is
        given. It returns a word, or an object with a ``word``. Hypothesis's ``assume`` inside it
        skips a problem.
    code : Code or matrix, optional
        The one code that the decoder is for. Words have all its columns: the punctured bits are
        erased, and the shortened ones are 0.
    at_least : str, Rule or None, default "bp"
        It must recover every bit that this method does.
    inputs : {"bits", "llr"}, default "bits"
        Whether y holds 0, 1 and -1 for an erasure, or else the floats 20, -20 and 0.
    outputs : {"bits", "llr", "hard"}, default "bits"
        The same for the result, in which any positive float is 0. With "hard" it holds only 0 and
        1, so only the promised bits are judged.
    iterations : int, optional
        Lowers the promise to what flooding BP recovers in this many rounds.
    accepts : function, optional
        ``accepts(H)`` says whether the decoder is meant for a matrix.
    time_limit : float or None, default 30
        The most seconds, without compiling. No call of the decoder begins after them.
    seed : int, default 0
        The seed of the problems.

    Returns
    -------
    Verification
        What was tried, and what was not.

    Raises
    ------
    ContractViolation
        If the decoder fails. It shows the smallest failing problem, and how to repeat the call.
    ValueError
        If no problem at all was tried.

    Examples
    --------
    >>> import teplinalg as tl
    >>> try:
    ...     tl.verify_decoder(lambda H, y: tl.decode(H, y, "tep"), at_least="ml")
    ... except tl.ContractViolation as violation:
    ...     print("but ml recovers it" in violation.reason)
    True
    """
    if not callable(decoder) or not (accepts is None or callable(accepts)):
        name, value = ("accepts", accepts) if callable(decoder) else ("decoder", decoder)
        raise TypeError(f"{name} must be a function, got {value!r}")
    if isinstance(code, str):
        raise TypeError(f"code must be a Code or a matrix, got {code!r}; a method is at_least=")
    if code is not None and accepts is not None:
        raise ValueError("accepts chooses among matrices, so it does not go with one fixed code")
    inputs = as_choice(inputs, "inputs", ("bits", "llr"))
    outputs = as_choice(outputs, "outputs", ("bits", "llr", "hard"))
    trial = Trial(decoder, code is None, as_promise(at_least, iterations), inputs, outputs, accepts)
    run = _Run(trial, as_seconds(time_limit))
    return run.through(plans_for(None if code is None else as_code(code)), as_integer(seed, "seed"))


def as_promise(at_least: Any, iterations: Any) -> Promise:
    method = None if at_least is None else as_method(at_least, "at_least")
    return Promise(method, None if iterations is None else as_integer(iterations, "iterations"))


def plans_for(code: Code | None) -> list[Plan]:
    return any_code.plans() if code is None else one_code.plans(code)


def cases_of(plan: Plan, seed: int, index: int) -> Iterator[Case]:
    """Each plan has a stream of its own, so that leaving one out changes no other."""
    return iter(plan.make(plan.given, np.random.default_rng([seed, index])))


class _OutOfTime(Exception):
    pass


class _Run:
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
            cause = (
                "accepts or assume turned down each" if self._skipped else "the time was too short"
            )
            raise ValueError(
                f"no problem was tried, since {cause}; nothing is known of the decoder"
            )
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
        first, notes, earlier = (
            (case, fault),
            [f"It first failed among these problems: {kind}."],
            "",
        )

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
