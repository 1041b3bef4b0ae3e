"""`reduce`: decoding that keeps its operators."""

from __future__ import annotations

import re

import numpy as np
from numpy.typing import ArrayLike

from .._runtime.arguments import FAMILY, Seed
from ..algebra.in_place import run_in_place
from ..algebra.methods import Method, chosen_rule
from ..algebra.orders import ORDERS, Order, at_random, by_function, peel_first, run
from ..algebra.rules import Rule, RuleLike, routine_degree
from ..algebra.state import State
from ..codes.code import as_code
from ..gf2.matrix import MatrixLike, with_shortened
from ..gf2.words import as_one_syndrome, as_one_word
from .recording import record


def reduce(
    code: MatrixLike,
    y: ArrayLike,
    order: Order | Rule = "peel-first",
    rng: Seed = None,
    max_degree: int | None = 2,
    syndrome: ArrayLike | None = None,
    *,
    method: Method | None = None,
    rule: RuleLike = None,
) -> State:
    """Apply column operators until no check of degree one to `max_degree` is left.

    Parameters
    ----------
    code : Code or matrix
        The parity checks.
    y : array of shape (n,), or str
        The received word, of 0, 1 and `ERASED`. In text, ? is an erased bit.
    order : {"peel-first", "random"} or function
        Which step comes next: one of the lowest degree, or that of a ready check drawn with `rng`.
        A function is given the list of available steps, and returns one of them. As in `decode`,
        a method may stand here.
    rng : int or numpy.random.Generator, optional
        The randomness of the order "random".
    max_degree : int or None
        1 is BP, 2 is TEP and None is ML. Up to 2 the result is the same for every `order` (first
        appendix of Olmos, Murillo-Fuentes and Pérez-Cruz).
    syndrome : array of shape (m,), optional
        H x for the word that was sent. The default is zero.
    method : str or Rule, optional
        The decoder, as in `decode`, in place of `max_degree`.
    rule : Rule or function, optional
        Your own rule, or a function ``take(state, step)`` that replaces the effect of each step.
        `Rule()` takes the same steps as the default, by the literal engine.

    Returns
    -------
    State
        The state in which no step is left, with the `steps` that led to it.

    Raises
    ------
    ValueError
        If steps past TEP would add over 3 million ones to the residual, change over 250 million
        entries, or multiply to over 30 million ones. Or if a run with a `rule`, or with a function
        as the order, would take over about a minute. `decode` has none of these limits.

    Notes
    -----
    With a `rule`, a subclass or a function as the order, each step is a sparse product, which is
    O(E) for E ones in H. Otherwise a step costs only as much as the entries that it changes.

    Examples
    --------
    >>> import teplinalg as tl
    >>> result = tl.reduce([[1, 1, 0, 1], [1, 1, 1, 0]], "???1")
    >>> print(*result.steps)
    A_3 B_{0,1} A_2
    >>> result.word.tolist(), result.forest.tolist()
    ([-1, -1, 1, 1], [1, -1, -1, -1])
    """
    is_rule = isinstance(order, Rule) and not callable(order)
    is_name = isinstance(order, str) and re.fullmatch(FAMILY, order)
    if (is_rule or is_name) and method in (None, order):
        order, method = "peel-first", order
    if not callable(order) and not (isinstance(order, str) and order in ORDERS):
        raise ValueError(f"order must be 'peel-first', 'random' or a function, got {order!r}")
    chosen, is_literal = chosen_rule(method, rule, max_degree)
    is_literal &= chosen.starts_after is None
    generator = np.random.default_rng(rng)
    code = as_code(code)
    y, syndrome = with_shortened(code, as_one_word(y, code.n)), as_one_syndrome(syndrome, code.m)
    if callable(order):
        choose = by_function(order)
    elif order == "random":
        if not is_literal:
            return run_in_place(State.start(code, y, syndrome), order, generator, chosen)
        choose = at_random(generator)
    else:
        compiled = record(code, y, syndrome, "bp" if routine_degree(chosen) == 1 else "tep")
        if not is_literal:
            return run_in_place(compiled, order, generator, chosen)
        # Ties go as in the default run, so that a rule can be compared with it step by step.
        choose = peel_first(compiled.steps)
    return run(State.start(code, y, syndrome), choose, chosen, sees_all=order != "random")[1]
