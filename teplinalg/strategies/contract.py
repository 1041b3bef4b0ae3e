"""`check_decoder`: the quick search for a small problem on which a decoder breaks its contract."""

from collections.abc import Callable
from typing import Any

import hypothesis
import numpy as np

from .._runtime.arguments import as_choice, as_integer
from ..algebra.orders import peel_first, run
from ..algebra.rules import MAX_DEGREES, Rule
from ..algebra.state import State
from ..gf2.words import ERASED, Array, as_one_word
from ..verification.contract import ContractViolation, Problem, fault_in, is_assumption
from .decoding_problems import problems, tep_only_problems


def check_decoder(
    decoder: Callable[..., Any],
    at_least: str | None = "bp",
    syndromes: bool = False,
    max_examples: int = 200,
    seed: int = 0,
) -> None:
    """Test a decoder of your own on many small problems.

    It must leave its input alone, keep the received bits, and set no bit wrongly or by a guess. If
    its result has the flags ``success`` and ``consistent``, they must be right. The problems
    have up to 8 checks and 10 bits, so this misses the faults that need more: `verify_decoder`
    looks for those.

    Parameters
    ----------
    decoder : function
        It is called as ``decoder(H, y)``, with a dense matrix and -1 for each erased bit. It
        returns a word, or an object with a ``word``.
    at_least : {"bp", "tep", "ml"} or None, default "bp"
        It must recover every bit that this decoder does.
    syndromes : bool, default False
        Whether it also gets ``syndrome=``, for words that are no codewords.
    max_examples : int, default 200
        How many problems to try.
    seed : int, default 0
        The seed of the problems.

    Raises
    ------
    ContractViolation
        If it fails. The message has the reason, and a problem that is shrunk as far as possible.

    Examples
    --------
    >>> from teplinalg import strategies
    >>> strategies.check_decoder(lambda H, y: y)
    Traceback (most recent call last):
    teplinalg.verification.contract.ContractViolation: bit 0 is erased, but bp recovers it, on
    Problem(H=[[1]], sent=0, received=?)
    """
    if not callable(decoder):
        raise TypeError(f"decoder must be a function of H and y, got {decoder!r}")
    if at_least is not None:
        as_choice(at_least, "at_least", MAX_DEGREES)

    settings = hypothesis.settings(
        max_examples=(as_integer(max_examples, "max_examples", 1) + 1) // 2,
        deadline=None,
        database=None,
        report_multiple_bugs=False,
        print_blob=False,  # Its advice is to decorate `contract`, which the caller cannot reach.
        verbosity=hypothesis.Verbosity.quiet,
        phases=[hypothesis.Phase.generate, hypothesis.Phase.shrink],
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    found: list[ContractViolation] = []
    # The plain problems come first and alone, because they shrink further.
    for cases in problems(syndromes=syndromes), tep_only_problems(syndromes=syndromes):

        @hypothesis.seed(seed)
        @settings
        @hypothesis.given(cases)
        def contract(problem: Problem) -> None:
            try:
                check_problem(decoder, problem, at_least, syndromes)
            except ContractViolation as violation:
                found.append(violation)
                raise

        try:
            contract()
        except hypothesis.errors.Flaky:
            reason = f"the result depends on earlier calls, or on chance: once {found[0].reason}"
            raise ContractViolation(reason, found[0].problem) from None


def check_problem(
    decoder: Callable[..., Any], problem: Problem, at_least: str | None, syndromes: bool
) -> None:
    """Raise `ContractViolation` unless the decoder does right, by the literal engine."""
    originals = problem.H, problem.received, problem.syndrome
    H, y, syndrome = (array.copy() for array in originals)
    try:
        result = decoder(H, y, syndrome=syndrome) if syndromes else decoder(H, y)
    except Exception as error:
        if is_assumption(error):
            raise
        raise ContractViolation(f"the decoder raised {error!r}", problem) from error
    if not all(map(np.array_equal, (H, y, syndrome), originals)):
        raise ContractViolation("the decoder changed its input", problem)
    try:
        word = as_one_word(getattr(result, "word", result), len(y))
    except (TypeError, ValueError) as error:
        reason = str(error).replace("received word", "decoded word")
        raise ContractViolation(reason, problem) from None

    promised = y != ERASED if at_least is None else _recovered(problem, at_least)
    if fault := fault_in(
        word, result, problem, promised, str(at_least), lambda: _recovered(problem, "ml")
    ):
        raise ContractViolation(fault.about(), problem)


def _recovered(problem: Problem, method: str) -> Array:
    start = State.start(problem.H, problem.received, problem.syndrome)
    return run(start, peel_first(), Rule(MAX_DEGREES[method]))[1].word != ERASED
