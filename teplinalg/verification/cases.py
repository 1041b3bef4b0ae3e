"""`Case`: a problem with a sparse matrix, and what all makers of cases share."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ..codes.code import Code
from ..codes.puncturing import mark_unsent, sent_columns
from ..decoding.decode import decode
from ..gf2.words import ERASED, Array
from ..linalg import row_space

EDGES = [size + step for size in (8, 16, 32, 64, 128, 256) for step in (-1, 0, 1)]
"""The numbers on both sides of the widths of machine words, and of the ranges of bytes."""

FAR_EDGES = [size + step for size in (2**15, 2**16) for step in (-1, 0, 1)]


class Case(NamedTuple):
    code: Code
    sent: Array
    received: Array


class Plan(NamedTuple):
    """Some cases that follow each other, and are made only when their turn comes."""

    kind: str
    cost: float
    """About the work of a plain decoder on one of them, which visits all of H in each round."""
    make: Callable[[Any, np.random.Generator], Iterable[Case]]
    """The family of the cases."""
    given: Any
    """Their size, or their code."""

    def growth_from(self, earlier: "Plan") -> float:
        """By how much a call may be slower than in an earlier plan of the same family."""
        squared = (self.given / earlier.given) ** 2 if isinstance(self.given, int) else 1
        return max(self.cost / earlier.cost, squared)


def case_of(code: Code, erased: Array, rng: np.random.Generator, sent: Array | None = None) -> Case:
    """A codeword with these erasures. It is drawn, and is not zero unless that is hard to avoid."""
    if sent is None:
        # An encoder would keep a dense row for each dependent check.
        is_tall = code.m > 2 * code.n and not len(code.shortened)
        words = (Code(row_space(code)) if is_tall else code).random_codewords(4, rng)
        sent = words[words.any(axis=1).argmax()]
    mask = np.zeros(code.n, np.bool_)
    mask[erased] = True
    return Case(code, sent, mark_unsent(np.where(mask, np.int8(ERASED), sent), code, ERASED, 0))


def random_order(code: Code, rng: np.random.Generator) -> Array:
    return rng.permutation(sent_columns(code.n, code.punctured, code.shortened))


def left_by(code: Code, erased: Array, method: str) -> Array:
    """The bits that a method does not recover."""
    word = np.zeros(code.n, np.int8)
    word[erased] = word[code.punctured] = ERASED
    return np.flatnonzero(decode(code, word, method).word == ERASED)


def most_survived(code: Code, order: Array, method: str) -> int:
    """How many of the first bits of an order can be erased. That is 0 if even none is too many."""
    low, high = 0, min(len(order), code.m) + 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if len(left_by(code, order[:middle], method)) else (middle, high)
    return low


def at_the_limits(code: Code, rng: np.random.Generator) -> Iterator[Case]:
    """The last pattern that each of BP, TEP and ML finishes in a random order, and the next."""
    order = random_order(code, rng)
    limits = [most_survived(code, order, method) for method in ("bp", "tep", "ml")]
    for count in sorted({*limits, *(limit + 1 for limit in limits), limits[2] * 9 // 8}):
        yield case_of(code, order[:count], rng)


def around_a_stopping_set(code: Code, rng: np.random.Generator) -> Iterator[Case]:
    """A set on which BP is stuck, then that set with one bit less, and with one more."""
    order = random_order(code, rng)
    stuck = left_by(code, order[: most_survived(code, order, "bp") + 1], "bp")
    inside = np.isin(order, stuck)
    for erased in stuck, order[inside][:-1], np.append(stuck, order[~inside][:1]):
        yield case_of(code, erased, rng)


def again(code: Code, erased: Array, rng: np.random.Generator) -> Iterator[Case]:
    """A problem, its erasures on another codeword, everything erased, and the first again."""
    yield (first := case_of(code, erased, rng))
    yield case_of(code, erased, rng)
    yield case_of(code, np.arange(code.n), rng)
    yield first
    yield first
