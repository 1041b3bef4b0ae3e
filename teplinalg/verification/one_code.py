"""The cases for a decoder of one fixed code. Only the erasures and the codeword can vary."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from ..codes.code import Code
from .cases import (
    EDGES,
    FAR_EDGES,
    Case,
    Plan,
    again,
    around_a_stopping_set,
    at_the_limits,
    case_of,
    left_by,
    most_survived,
    random_order,
)

_MOST_TRIES = 1500
"""How many bits are tried for a pattern that takes many rounds."""

_LONGEST_CHAIN = 4096


def plans(code: Code) -> list[Plan]:
    """Each kind once, and then the random ones several times more."""
    kinds = {
        "repeated calls": _repeated,
        "erasure counts": _counted,
        "each check alone": _each_check,
        "the limits of BP, TEP and ML": at_the_limits,
        "stopping sets": around_a_stopping_set,
        "long chains": _slowest,
    }
    drawn = [Plan(kind, 1, make, code) for kind, make in kinds.items()]
    once = {"single bits": _single, "bursts": _bursts}
    return [
        *drawn,
        *(Plan(kind, 1, make, code) for kind, make in once.items()),
        *drawn * 2,
        *drawn[3:5] * 8,
    ]


def _repeated(code: Code, rng: Generator) -> Iterator[Case]:
    order = random_order(code, rng)
    yield from again(code, order[: (most_survived(code, order, "bp") + 1) // 2], rng)


def _single(code: Code, rng: Generator) -> Iterator[Case]:
    yield case_of(code, np.arange(0), rng, np.zeros(code.n, np.int8))
    for bit in sorted({0, *EDGES, *FAR_EDGES, code.n - 1}):
        if bit < code.n:
            yield case_of(code, np.array([bit]), rng)


def _counted(code: Code, rng: Generator) -> Iterator[Case]:
    order = random_order(code, rng)
    counts = [count - len(code.punctured) for count in (*EDGES, *FAR_EDGES)]
    for count in sorted({0, 2, *counts, *(len(order) * eighths // 8 for eighths in range(1, 8))}):
        if 0 <= count <= len(order):
            yield case_of(code, order[:count], rng)


def _bursts(code: Code, rng: Generator) -> Iterator[Case]:
    """The longest that BP recovers at each end, and all parity bits, which is to encode."""
    sent = np.sort(random_order(code, rng))
    for order in sent, sent[::-1]:
        longest = most_survived(code, order[:_LONGEST_CHAIN], "bp")
        for length in longest // 2, longest, longest + 1:
            yield case_of(code, order[:length], rng)
    parities = np.delete(np.arange(code.n), code.message_positions)
    yield case_of(code, parities[-_LONGEST_CHAIN:], rng)


def _each_check(code: Code, rng: Generator) -> Iterator[Case]:
    """Nearly everything is erased, so a bit that one check gives has no other way to come back."""
    H, is_punctured = code.H, np.isin(np.arange(code.n), code.punctured)
    count = int(np.clip(6 * H.nnz // code.n, 1, 64))
    for checks in np.array_split(rng.permutation(code.m), max(min(count, code.m), 1)):
        erased, last = np.ones(code.n, np.bool_), []
        for row in np.split((part := H[checks]).indices, part.indptr[1:-1]):
            if len(row := np.setdiff1d(row, code.shortened, assume_unique=True)):
                last.append(row[(rng.random(len(row)) + is_punctured[row]).argmax()])
                erased[row] = False
        erased[last] = True
        yield case_of(code, erased, rng)


def _slowest(code: Code, rng: Generator) -> Iterator[Case]:
    """Add every erasure that BP still survives. Few checks are then ready in each round."""
    order = random_order(code, rng)
    count = most_survived(code, order, "bp")
    erased = order[:count]
    for bit in order[count + 1 :][: min(_MOST_TRIES, 2**23 // code.n)]:
        if not len(left_by(code, more := np.append(erased, bit), "bp")):
            erased = more
    yield case_of(code, erased, rng)
