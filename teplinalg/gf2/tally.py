"""One int64 a check that says all that peeling needs to know about it.

Bit 0 is the parity, bits 1 to 31 the number of erased variables, and the upper half the sum of
their indices. At degree one that sum is the variable itself. At high degrees it may wrap around,
and is right again once the degree has fallen.
"""

import numpy as np

from .._runtime.jit import inline, int64, kernel
from .graph import Graph
from .words import Array


@inline
def degree_of(tally: int) -> int:
    return (tally & 0xFFFFFFFF) >> 1


@inline
def variable_of(tally: int) -> int:
    return (tally >> 32) & 0x7FFFFFFF


@inline
def share_of(variable: int) -> int:
    """What one erased variable adds to the tally of each of its checks."""
    return (int64(variable) << 32) | 2


@kernel
def count_erasures(graph: Graph, word: Array, syndrome: Array, tallies: Array) -> None:
    """Fill `tallies` for a received word, reading H row by row."""
    edge = np.uint64(0)
    for check in range(len(syndrome)):
        tally = 0
        ones = int64(syndrome[check])
        stop = graph.row_start[check + 1]
        while edge != stop:  # LLVM would unroll a range, which is slower on rows this short
            variable = graph.row_variables[edge]
            edge += np.uint64(1)
            bit = int64(word[variable])
            tally += bit & share_of(variable)  # ERASED is all ones, and a share is even
            ones ^= bit
        # Each erasure was counted as a one too, so the degree takes those out again.
        tallies[check] = tally | ((ones ^ (tally >> 1)) & 1)


@kernel
def all_satisfied(tallies: Array) -> bool:
    """Whether no check has degree zero and parity one."""
    violated = 0
    for check in range(len(tallies)):
        violated += (tallies[check] & 0xFFFFFFFF) == 1
    return violated == 0


@kernel
def longest_row(row_start: Array) -> int:
    longest = np.uint32(0)
    for row in range(len(row_start) - 1):
        longest = max(longest, np.uint32(row_start[row + 1] - row_start[row]))
    return int64(longest)


def degrees_of(tallies: Array) -> Array:
    """`degree_of`, for an array outside a kernel."""
    return (tallies & 0xFFFFFFFF) >> 1
