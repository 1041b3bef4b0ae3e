"""What any erasure decoder must do, and how its answer to one problem is judged."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..gf2.words import ERASED, Array, format_word

_SHOWN = 1024
"""The most entries of a matrix that the repr of a problem spells out."""


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """One case for testing a decoder.

    Attributes
    ----------
    H : ndarray of uint8
        The parity checks, as a dense matrix. A fixed code of over 2**24 entries stays sparse.
    sent : ndarray of int8
        The word that was sent.
    received : ndarray of int8
        That word, with -1 for each erased bit.
    syndrome : ndarray of int8
        H times the word that was sent.

    Examples
    --------
    >>> from teplinalg import strategies
    >>> from hypothesis import find
    >>> problem = find(strategies.problems(), lambda problem: problem.sent.any())
    >>> bool((problem.H @ problem.sent % 2 == problem.syndrome).all())
    True
    """

    H: Array
    sent: Array
    received: Array
    syndrome: Array

    def __repr__(self) -> str:
        if (shape := self.H.shape)[0] * shape[1] > _SHOWN:
            erased = np.count_nonzero(self.received == ERASED)
            return f"Problem(checks={shape[0]}, bits={shape[1]}, erased={erased})"
        syndrome = f", syndrome={format_word(self.syndrome)}" if self.syndrome.any() else ""
        words = f"sent={format_word(self.sent)}, received={format_word(self.received)}"
        return f"Problem(H={self.H.tolist()}, {words}{syndrome})"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))  # Hypothesis would spell out the arrays


class ContractViolation(AssertionError):
    """A decoder failed `verify_decoder` or `strategies.check_decoder`.

    It is an ``AssertionError``, so it fails a test in pytest.

    Attributes
    ----------
    reason : str
        What the decoder did wrong.
    problem : Problem
        The smallest failing problem that was found, with its `H`, `sent` and `received`.
    details : str
        From `verify_decoder`: what came and what was right, and the checks that give the bit.
    repeat : str
        From `verify_decoder`: Python source that makes the call again, on the name ``decoder``.

    Examples
    --------
    >>> import teplinalg as tl
    >>> try:
    ...     tl.verify_decoder(lambda H, y: y)
    ... except tl.ContractViolation as violation:
    ...     print(violation.problem)
    Problem(H=[[1]], sent=0, received=?)
    """

    def __init__(self, reason: str, problem: Problem, details: str = "", repeat: str = "") -> None:
        super().__init__(reason, problem, *[details, repeat] * bool(details))
        self.reason, self.problem, self.details, self.repeat = reason, problem, details, repeat

    def __str__(self) -> str:
        if not self.details:
            return f"{self.reason}, on {self.problem}"
        lines = "".join(f"\n    {line}" for line in self.repeat.splitlines())
        if len(lines) > 2000:
            lines = " run the source in this error's .repeat"
        return f"{self.reason}\n{self.details}" + f"\nTo repeat it:{lines}" * bool(lines)


class Fault(NamedTuple):
    reason: str
    bits: Array = np.empty(0, np.int64)
    """All bits of which the reason is true, if it is about bits."""
    word: Array | None = None
    error: BaseException | None = None

    def about(self, bit: int | None = None) -> str:
        """The reason, for one of its bits or else the first."""
        if not len(self.bits):
            return self.reason
        return f"bit {self.bits[0] if bit is None else bit} {self.reason}"


def fault_in(
    word: Array,
    result: Any,
    problem: Any,
    promised: Array,
    by: str,
    determined: Callable[[], Array],
) -> Fault | None:
    """What is wrong with a decoded word, and with the flags of the `result` that held it.

    The `promised` bits are those that the decoder `by` recovers, and the `determined` those of ML.
    """
    known = word != ERASED
    beyond = known & ~promised
    for reason, is_faulty in (
        ("was received, but is erased", ~known & (problem.received != ERASED)),
        ("is wrong", known & (word != problem.sent)),
        (
            "is a guess: its other value fits too",
            beyond & ~determined() if beyond.any() else beyond,
        ),
        (f"is erased, but {by} recovers it", promised & ~known),
    ):
        if is_faulty.any():
            return Fault(reason, np.flatnonzero(is_faulty), word)
    for flag, right in ("success", known.all()), ("consistent", True):
        if not np.all(getattr(result, flag, right) == right):
            return Fault(f"the flag {flag} is wrong", word=word)
    return None


def is_assumption(error: BaseException) -> bool:
    """Whether it comes from Hypothesis's `assume` or `reject`, which skip a problem."""
    errors = sys.modules.get("hypothesis.errors")
    return errors is not None and isinstance(error, errors.UnsatisfiedAssumption)
