"""What any erasure decoder must do, checked on one problem."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..algebra.orders import run
from ..algebra.state import State
from ..gf2.words import ERASED, Array, as_one_word, format_word

MAX_DEGREES = {"bp": 1, "tep": 2, "ml": None}


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """A dense matrix, a word with that syndrome, and what the erasure channel left of it."""

    H: Array
    sent: Array
    received: Array
    syndrome: Array

    def __repr__(self) -> str:
        syndrome = f", syndrome={format_word(self.syndrome)}" if self.syndrome.any() else ""
        words = f"sent={format_word(self.sent)}, received={format_word(self.received)}"
        return f"Problem(H={self.H.tolist()}, {words}{syndrome})"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))  # Hypothesis would spell out the arrays


class ContractViolation(AssertionError):
    """A decoder broke the contract on `problem`."""

    def __init__(self, reason: str, problem: Problem) -> None:
        super().__init__(reason, problem)
        self.reason, self.problem = reason, problem

    def __str__(self) -> str:
        return f"{self.reason}, on {self.problem}"


def check_problem(
    decoder: Callable[..., Any], problem: Problem, at_least: str | None, syndromes: bool
) -> None:
    """Raise `ContractViolation` unless the decoder does right, by the literal engine."""

    def require(good: Any, reason: str) -> None:
        if not np.all(good):
            place = f"bit {np.argmin(good)} " if np.ndim(good) else ""
            raise ContractViolation(place + reason, problem)

    originals = problem.H, problem.received, problem.syndrome
    H, y, syndrome = (array.copy() for array in originals)
    try:
        result = decoder(H, y, syndrome=syndrome) if syndromes else decoder(H, y)
    except Exception as error:
        raise ContractViolation(f"the decoder raised {error!r}", problem) from error
    require(all(map(np.array_equal, (H, y, syndrome), originals)), "the decoder changed its input")
    try:
        word = as_one_word(getattr(result, "word", result), len(y))
    except (TypeError, ValueError) as error:
        reason = str(error).replace("received word", "decoded word")
        raise ContractViolation(reason, problem) from None

    known = word != ERASED
    require(known | (y == ERASED), "was received, but is erased")
    require(~known | (word == problem.sent), "is wrong")
    require(~known | _recovered(problem, "ml"), "is a guess: its other value fits too")
    if at_least is not None:
        require(known | ~_recovered(problem, at_least), f"is erased, but {at_least} recovers it")
    require(getattr(result, "success", known.all()) == known.all(), "the flag success is wrong")
    require(bool(getattr(result, "consistent", True)), "the flag consistent is wrong")


def _recovered(problem: Problem, method: str) -> Array:
    start = State.start(problem.H, problem.received, problem.syndrome)
    return run(start, "peel-first", np.random.default_rng(0), MAX_DEGREES[method]).word != ERASED
