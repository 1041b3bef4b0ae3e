"""`Trial`: one decoder with its conventions and its promise, which is called and judged."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..algebra.methods import Method, name_of
from ..decoding.decode import decode
from ..gf2.words import ERASED, Array, as_numbers, as_one_word
from .cases import Case
from .contract import Fault, fault_in, is_assumption

LLR = 20.0
"""The size of a received bit's log-likelihood ratio. Its tanh is still below 1 in a double."""


class Skipped(Exception):
    """The decoder is not meant for this problem."""


class Broken(Exception):
    """The decoder cannot be called again. Its message is a reason for a violation."""


@dataclass(frozen=True)
class Promise:
    at_least: Method | None
    iterations: int | None

    def __str__(self) -> str:
        if self.iterations is not None:
            return f"bp in {self.iterations} round{'s' * (self.iterations != 1)}"
        return "nothing" if self.at_least is None else name_of(self.at_least)

    def word(self, case: Case) -> Array:
        """The word that was sent, with the bits that need not be recovered erased."""
        erased = case.received == ERASED
        if self.iterations is not None:
            H = case.code.H.astype(np.int32)
            for _ in range(self.iterations):
                if not (ready := H @ erased.view(np.int8) == 1).any():
                    break
                erased = erased & (ready.view(np.int8) @ H == 0)
        elif self.at_least is not None:
            erased = decode(case.code, case.received, self.at_least).word == ERASED
        return np.where(erased, np.int8(ERASED), case.sent)


@dataclass(frozen=True)
class Trial:
    decoder: Callable[..., Any]
    takes_matrix: bool
    promise: Promise
    inputs: str = "bits"
    outputs: str = "bits"
    accepts: Callable[[Array], Any] | None = None

    def fault(self, case: Case) -> Fault | None:
        """Call the decoder once. Raises `Skipped` if it is not meant for the case."""
        y = (
            case.received.copy()
            if self.inputs == "bits"
            else LLR * np.array([1, -1, 0])[case.received]
        )
        arguments = (case.code.H.toarray(), y) if self.takes_matrix else (y,)
        originals = [array.copy() for array in arguments]
        if self.accepts and not self.accepts(arguments[0]):
            raise Skipped
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Using `(assume|reject)` outside")
                result = self.decoder(*arguments)
        except Broken as error:
            return Fault(str(error), error=error)
        except Exception as error:
            if is_assumption(error):
                raise Skipped from None
            return Fault(f"the decoder raised {error!r}", error=error)
        if not all(map(np.array_equal, arguments, originals)):
            return Fault("the decoder changed its input")
        try:
            word = self._word(result, len(y))
        except (TypeError, ValueError) as error:
            return Fault(str(error).replace("received word", "decoded word"))
        promised = self.promise.word(case) != ERASED
        if self.outputs == "hard":  # its other bits are guesses by design, and so are its flags
            word, result = np.where(promised, word, np.int8(ERASED)), None
        best = Promise("ml", None)
        return fault_in(
            word, result, case, promised, str(self.promise), lambda: best.word(case) != ERASED
        )

    def _word(self, result: Any, n: int) -> Array:
        if self.outputs == "llr":
            llrs = as_numbers(getattr(result, "llr", result), "the decoded LLRs")
            if llrs.shape != (n,) or np.isnan(llrs).any():
                came = "a NaN" if llrs.shape == (n,) else f"shape {llrs.shape}"
                raise ValueError(f"the decoded LLRs must be {n} numbers, got {came}")
            return np.where(llrs == 0, ERASED, llrs < 0).astype(np.int8)
        word = as_one_word(getattr(result, "word", result), n)
        if self.outputs == "hard" and (word == ERASED).any():
            raise ValueError(f"a hard decision is 0 or 1, got -1 at position {word.argmin()}")
        return word
