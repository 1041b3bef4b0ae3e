"""`verify_decoder`: its arguments, and the cases that it chooses."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .._runtime.arguments import as_choice, as_integer
from .._runtime.clock import as_seconds
from ..algebra.methods import Method, as_method
from ..codes.code import Code, as_code
from ..gf2.matrix import MatrixLike
from ..gf2.words import Array
from . import any_code, one_code
from .cases import Plan
from .report import Verification
from .run import Run
from .trial import Promise, Trial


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
    run = Run(trial, as_seconds(time_limit))
    return run.through(plans_for(None if code is None else as_code(code)), as_integer(seed, "seed"))


def as_promise(at_least: Any, iterations: Any) -> Promise:
    method = None if at_least is None else as_method(at_least, "at_least")
    return Promise(method, None if iterations is None else as_integer(iterations, "iterations"))


def plans_for(code: Code | None) -> list[Plan]:
    return any_code.plans() if code is None else one_code.plans(code)
