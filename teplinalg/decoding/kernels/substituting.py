"""Which checks a rule of degree three or more empties, with or without guesses.

Such steps add ones to the residual, which the kernel of TEP cannot hold. So the residual of the
erased bits is packed here, once by rows and once by columns. Only its pattern is followed. As in
`guessing`, the ML kernel then solves the checks that were emptied.
"""

from typing import Any, NamedTuple

import numpy as np

from ..._runtime.interrupts import checkpoint
from ..._runtime.jit import carve, helper, inline, int64, kernel
from ..._runtime.lanes import lowest_one, ones_in
from ...gf2.dense.strips import require_room
from ...gf2.graph import Graph
from ...gf2.words import Array
from .batch import Batch, problem


class Pattern(NamedTuple):
    """The residual. Its columns are the erased bits, numbered in rising order."""

    rows: Array
    columns: Array
    """Each is followed by its column of T, if there may be a guess."""
    degrees: Array
    waiting: Array
    """A stack of the checks that have reached degree one or two."""
    is_waiting: Array
    variables: Array
    """Those of the step at hand, with the removed one first."""


@inline
def _flip(words: Array, place: int) -> int:
    """Flip a bit. Returns by how much that changes the number of ones."""
    index, bit = np.uint64(place >> 6), np.uint64(place & 63)
    words[index] ^= np.uint64(1) << bit
    return 2 * int64((words[index] >> bit) & np.uint64(1)) - 1


@inline
def _push(pattern: Pattern, check: Any, end: int) -> int:
    is_new = (np.uint32(pattern.degrees[check] - 1) < 2) & (not pattern.is_waiting[check])
    pattern.waiting[np.uint64(end)] = check
    pattern.is_waiting[check] |= is_new
    return end + int64(is_new)


@helper
def _load(graph: Graph, word: Array, pattern: Pattern) -> int:
    """Returns how many checks are waiting."""
    rows, columns, degrees = pattern.rows, pattern.columns, pattern.degrees
    for words in rows.reshape(rows.size), columns.reshape(columns.size):
        for index in range(len(words)):
            words[index] = 0
    for check in range(len(degrees)):
        degrees[check], pattern.is_waiting[check] = 0, False
    column, end, height = 0, int64(0), (len(degrees) + 63) >> 6
    for variable in range(len(word)):
        if word[variable] < 0:
            for edge in range(graph.column_start[variable], graph.column_start[variable + 1]):
                check = graph.column_checks[edge]
                degrees[check] += _flip(rows[check], column)
                _flip(columns[column], int64(check))
            if columns.shape[1] > height:
                _flip(columns[column], 64 * height + column)
            column += 1
    for check in range(len(degrees)):
        end = _push(pattern, check, end)
    return end


@helper
def _step(pattern: Pattern, count: int, end: int) -> int:
    """Add the column of the first of `count` variables to the others, and zero it."""
    removed = pattern.columns[np.uint32(pattern.variables[0])]
    for word in range((len(pattern.degrees) + 63) >> 6):
        bits = removed[word]
        while bits:
            check, bits = np.uint64(64 * word + lowest_one(bits)), bits & (bits - np.uint64(1))
            for index in range(count):
                pattern.degrees[check] += _flip(pattern.rows[check], pattern.variables[index])
            end = _push(pattern, check, end)
    for index in range(count - 1, -1, -1):
        column = pattern.columns[np.uint32(pattern.variables[index])]
        for word in range(len(column)):
            column[word] ^= removed[word]
    checkpoint(count * len(removed))
    return end


@helper
def _first_of_lowest_degree(degrees: Array, max_degree: int) -> int:
    lowest = np.uint32(max_degree)  # less one, so that an empty check wraps around
    for check in range(len(degrees)):
        lowest = min(lowest, np.uint32(degrees[check] - 1))
    for check in range(len(degrees) if lowest < max_degree else 0):
        if degrees[check] == lowest + 1:
            return check
    return -1


@helper
def _heaviest(columns: Array, height: int) -> int:
    """As `heaviest_column`, or -1."""
    best, most, lowest = -1, 0, 0
    for column in range(len(columns)):
        ones, word = 0, height
        for index in range(height):
            ones += ones_in(columns[column, index])
        if ones and ones >= most:
            while not columns[column, word]:
                word += 1
            bit = 64 * word + lowest_one(columns[column, word])
            if ones > most or bit < lowest:
                best, most, lowest = column, ones, bit
    checkpoint(columns.size >> 2)
    return best


@kernel
def _follow(
    stack: Graph,
    batch: Batch,
    frames: Array,
    max_degree: int,
    budget: int,
    emptied: Array,
    guesses: Array,
    pattern: Pattern,
) -> None:
    """Up to degree two the order does not matter. Beyond, it is that of `run_peel_first`."""
    degrees, variables = pattern.degrees, pattern.variables
    for position, frame in enumerate(frames):
        graph, word, _ = problem(stack, batch, frame)
        end, guesses[position] = _load(graph, word, pattern), 0
        while True:
            if end:
                end -= 1
                check = int64(pattern.waiting[end])
                pattern.is_waiting[check] = False
                if not 0 < degrees[check] <= 2:
                    continue
            else:
                check = _first_of_lowest_degree(degrees, max_degree)
            count = int64(check < 0)
            if check >= 0:
                for index, bits in enumerate(pattern.rows[check]):
                    while bits:
                        variables[count] = 64 * index + lowest_one(bits)
                        count, bits = count + 1, bits & (bits - np.uint64(1))
            elif guesses[position] == budget:
                break
            else:
                variables[0] = _heaviest(pattern.columns, (len(degrees) + 63) >> 6)
                if variables[0] < 0:
                    break
                guesses[position] += 1
            end = _step(pattern, count, end)
        for check in range(len(degrees)):
            emptied[position, check] = degrees[check] == 0


def emptied_by_substituting(
    stack: Graph, batch: Batch, frames: Array, max_degree: int, budget: int
) -> tuple[Array, Array]:
    """As `emptied_by_guessing`."""
    m, n = stack.shape[0], int(np.count_nonzero(batch.words[frames] < 0, axis=1).max())
    width, height = -(-n // 64), -(-m // 64) + (budget > 0) * -(-n // 64)
    require_room(
        8 * (m * width + n * height), f"a rule of degree {max_degree} on {n:,} erased bits"
    )
    by_check = (m, np.int32), (m + 1, np.uint32), (m, np.bool_)
    rows, columns, *rest = carve(
        (m * width, np.uint64), (n * height, np.uint64), *by_check, (n, np.int32)
    )
    pattern = Pattern(rows.reshape(m, width), columns.reshape(n, height), *rest)
    found = np.empty((len(frames), m), np.bool_), np.empty(len(frames), np.int64)
    _follow(stack, batch, frames, max_degree, budget, *found, pattern)
    return found
