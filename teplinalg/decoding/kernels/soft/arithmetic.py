"""What both soft decoders compute with.

An LLR is log P(0) / P(1). A parity is a pair of probabilities, of even and of odd, so that a
small one keeps its digits. A violated check weighs SLACK and not zero. That bounds every message by
230, and lets even certain bits contradict each other without a division by zero.
"""

import math
from typing import NamedTuple

import numpy as np

from ...._runtime.jit import helper, inline
from ....gf2.graph import Graph
from ....gf2.words import Array

SLACK = 1e-100
CERTAIN = 200.0
"""From this LLR on a bit counts as known, so that certainty does not wear off along a chain."""
LARGEST = 1e4
"""Input is clipped to this, and gets the excess back at the end."""
NOISE = 1e-12
"""A smaller message is rounding error, and must not decide a bit."""

Parity = tuple[float, float]


class Options(NamedTuple):
    max_iter: int
    damping: float
    tolerance: float
    parallel: bool
    early_stop: bool


@inline
def probabilities(llr: float) -> Parity:
    odds = math.exp(-abs(llr)) if abs(llr) < CERTAIN else 0.0
    likely = 1 / (1 + odds)
    return (likely, odds * likely) if llr >= 0 else (odds * likely, likely)


@inline
def add(a: Parity, b: Parity) -> Parity:
    """The parity of two independent parities together."""
    return a[0] * b[0] + a[1] * b[1], a[0] * b[1] + a[1] * b[0]


@inline
def weight(a: Parity, b: Parity) -> float:
    """The mean weight of a check whose bits are two independent parts."""
    return a[0] * b[0] + a[1] * b[1] + SLACK


@inline
def cleaned(llr: float) -> float:
    return llr if abs(llr) > NOISE else 0.0


@inline
def through(llr: float, coupling: float) -> float:
    """What an LLR says of a neighbour, which equals its bit with the LLR `coupling`."""
    agree, differ = abs(llr + coupling), abs(llr - coupling)
    smaller = math.copysign(min(abs(llr), abs(coupling)), llr * coupling)
    if smaller == 0 or min(agree, differ) > 40:
        return smaller
    return smaller + math.log((1 + math.exp(-agree)) / (1 + math.exp(-differ)))


@inline
def moved(previous: Array, place: int, llr: float) -> float:
    """How far an LLR is from the one before, which it replaces. All certain ones count as equal."""
    llr = min(max(llr, -CERTAIN), CERTAIN)
    change, previous[place] = abs(llr - previous[place]), llr
    return change


@helper
def is_codeword(graph: Graph, llrs: Array) -> bool:
    """Whether every bit is decided and every check holds."""
    for check in range(len(graph.row_start) - 1):
        odd, edge = False, np.uint64(graph.row_start[check])
        while edge != graph.row_start[check + 1]:
            odd ^= llrs[graph.row_variables[edge]] < 0
            edge += np.uint64(1)
        if odd:
            return False
    undecided = False
    for llr in llrs:
        undecided |= llr == 0
    return not undecided
