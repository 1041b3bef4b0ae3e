"""What the page is given to draw: a small code and a word, or the residual of a large code."""

from typing import Any, NotRequired, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from ..algebra.guesses import Guess
from ..algebra.methods import Method, name_of, plain_name
from ..algebra.operators import Operator
from ..algebra.rules import Rule, is_built_in
from ..algebra.state import State
from ..decoding.reduction import reduce
from ..gf2.matrix import MatrixLike, as_matrix, matvec_mod2
from ..gf2.words import ERASED, Array, as_one_syndrome, format_word
from ..proof.search import order_graph

MAX_NODES = 64
"""The most bits, and the most checks, that are drawn."""

MAX_STATES = 2000
"""The most states for which the steps of a user's rule are worked out."""


class Problem(TypedDict):
    """The script reads this. `variables` and `checks` are their numbers in the whole code."""

    title: str
    note: str
    method: str
    word: str
    variables: list[int]
    values: list[int]
    """The value that each of the variables has when it is revealed."""
    checks: list[int]
    rows: list[list[int]]
    """For each check, its places in `variables`."""
    parities: list[int]
    """For each check, what its bits that are drawn add up to."""
    offers: NotRequired[dict[str, list[dict[str, Any]]]]
    """The page cannot run a user's rule, so this has its steps for each state that it reaches."""
    challenge: NotRequired[dict[str, str | None]]
    """It asks for the fewest erasures on which one method "fails" and another "succeeds"."""


def problem_of(
    code: MatrixLike,
    y: ArrayLike,
    title: str,
    method: Method,
    note: str = "",
    syndrome: ArrayLike | None = None,
) -> Problem:
    H, state = as_matrix(code), State.start(code, y, syndrome)
    parities = as_one_syndrome(syndrome, H.shape[0])
    checks, variables = map(np.arange, H.shape)
    if max(H.shape) > MAX_NODES:
        state, note = _small_residual(code, state, parities)
        checks = np.flatnonzero(state.degrees | state.syndrome)
        variables = np.flatnonzero(state.word == ERASED)
    hidden = state.offset.copy()
    hidden[variables] = 0
    part = H[checks][:, variables].toarray()
    problem: Problem = {
        "title": title,
        "note": note,
        "method": name_of(method),
        "word": format_word(state.word),
        "variables": variables.tolist(),
        "values": next(state.solutions(), state.offset)[variables].tolist(),
        "checks": checks.tolist(),
        "rows": [np.flatnonzero(row).tolist() for row in part],
        "parities": (parities ^ matvec_mod2(H, hidden))[checks].tolist(),
    }
    if isinstance(method, Rule) and is_built_in(method):
        problem["method"] = plain_name(method)
    elif isinstance(method, Rule):
        problem["offers"] = _offers(code, state, parities, method, problem["variables"])
    return problem


def _offers(
    code: MatrixLike, start: State, syndrome: Array, rule: Rule, variables: list[int]
) -> dict[str, Any]:
    try:
        graph = order_graph(code, start.word, syndrome=syndrome, method=rule, max_states=MAX_STATES)
    except ValueError as error:
        reason = str(error).partition(";")[0]
        raise ValueError(f"the page must hold every step of your rule, but {reason}") from None
    place = {variable: index for index, variable in enumerate(variables)}

    def key(state: State) -> str:
        """As `stateKey` in the script."""
        T, c = state.transform[variables][:, variables].tolil().rows, state.offset[variables]
        rows = (",".join(map(str, [*ones, bit])) for ones, bit in zip(T, c, strict=True))
        return ";".join([*rows, ",".join(str(place[symbol]) for symbol in state.symbols)])

    keys = list(map(key, graph.states))
    offers: dict[str, list[Any]] = {name: [] for name in keys}
    for source, step, target in graph.edges:
        before, after = graph.states[source], graph.states[target]
        if not isinstance(step, Operator | Guess) or before.force(step) != after:
            raise ValueError(
                f"the page can only show operators and guesses with their usual effect, but the "
                f"rule {rule.name!r} does something else at {step}"
            )
        if isinstance(step, Guess):
            offers[keys[source]].append({"ones": [place[step.s]], "guess": True})
        else:
            ones = [place[variable] for variable in (step.terms[0], *step.terms[1])]
            offers[keys[source]].append({"ones": ones, "constant": step.terms[2]})
    return offers


def _small_residual(code: MatrixLike, start: State, syndrome: Array) -> tuple[State, str]:
    """The state after the received bits if it can be drawn, or else that in which BP is stuck."""

    def size(state: State) -> tuple[int, int]:
        return state.transform.nnz, int(np.count_nonzero(state.degrees | state.syndrome))

    note = (
        f"The code has {len(start.offset):,} bits, so this shows only the residual: the bits that"
    )
    if max(size(start)) <= MAX_NODES:
        return start, f"{note} are erased, and their checks."
    stuck = reduce(code, start.word, max_degree=1, syndrome=syndrome)
    if 0 < max(size(stuck)) <= MAX_NODES:
        return stuck, f"{note} BP cannot recover, and their checks."
    left = "{:,} bits in {:,} checks".format(*size(stuck)) if max(size(stuck)) else "nothing"
    raise ValueError(
        f"the code is too large to draw: the explorer shows up to {MAX_NODES} bits and as many "
        "checks, but this word has {:,} erased bits in {:,} checks".format(*size(start))
        + f", and BP leaves {left}; erase fewer bits, or take a smaller code"
    )
