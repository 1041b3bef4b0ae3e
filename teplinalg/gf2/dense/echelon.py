"""Gaussian elimination, one strip at a time.

A *step* clears 64 columns. It swaps their pivot rows into place, reduces those against each other,
and adds sums of them to all other rows. Steps are recorded, so that they can be replayed on later
strips of the matrix, or on right sides.
"""

from typing import NamedTuple

import numpy as np

from ..._runtime.interrupts import checkpoint
from ..._runtime.jit import helper, inline, int64, kernel, spliced
from ..._runtime.lanes import WORDS, any_set, load, lowest_one, splat, store
from ..words import Array
from .strips import TABLES, TILE, add_sums, aligned, collect_sums, require_room

# numba would compile a callee once more for each bare literal that it is called with.
_TO_BASIS, _BACK = int64(0), int64(1)


class Steps(NamedTuple):
    """The record of the steps that one strip needed, one for each of its words."""

    choices: Array
    """For each step and each row, the pivot rows that are added to it, by their column's bit."""
    ranks: Array
    """Step s makes the pivot rows from `ranks[s]` to `ranks[s + 1]`. It has WORDS + 1 entries."""
    partners: Array
    """For each pivot row, the row that was swapped into its place."""
    pivots: Array
    """For each pivot row, the column of its leading one, counted within the strip."""


@inline
def _swap(strip: Array, one: int, other: int) -> None:
    kept = load(strip, WORDS * one)
    store(strip, WORDS * one, load(strip, WORDS * other))
    store(strip, WORDS * other, kept)


@helper
def _exchange(strip: Array, pivots: Array, first: int, end: int, basis: Array, back: int) -> bool:
    """Copy the pivot rows to their places in the basis, or `back`. False if all are zero."""
    seen = splat(0)
    for row in range(first, end):
        place = WORDS * (pivots[row] & 63)
        value = load(basis, place) if back else load(strip, WORDS * row)
        store(basis, place, value)
        store(strip, WORDS * row, value)
        seen = seen | value
    return any_set(seen)


@spliced
def _plan(choices: Array, step: int, count: int, steps: Steps, scratch: Array) -> int:
    """Find the pivots in the low `count` bits of `choices`, and turn it into the step's record.

    Only these words are reduced, and only as far as they are looked at. The search starts again for
    each eight columns. Encoders depend on the rows that this order picks, so it must not change.
    """
    first = end = steps.ranks[step]
    reduced, recipes, found, one = scratch[:64], scratch[64:128], np.uint64(0), np.uint64(1)
    for low in range(0, count, 8):
        wanted, row = np.uint64((1 << min(count - low, 8)) - 1) << np.uint64(low), end
        while row < len(choices) and wanted & ~found:
            value, recipe, bits = choices[row], np.uint64(0), choices[row] & found
            while bits:
                value ^= reduced[lowest_one(bits)]
                recipe ^= recipes[lowest_one(bits)]
                bits &= bits - one
            if value & wanted:
                bit = np.uint64(lowest_one(value & wanted))
                recipe ^= one << bit
                for other in range(min(low + 8, count)):
                    holds = ~np.uint64(0) * ((reduced[other] >> bit) & one)
                    reduced[other] ^= value & holds
                    recipes[other] ^= recipe & holds
                reduced[bit], recipes[bit], found = value, recipe, found | (one << bit)
                choices[row], steps.partners[end] = choices[end], row
                steps.pivots[end] = 64 * step + int64(bit)
                end += 1
            row += 1
    for row in range(len(choices)):
        choices[row] &= found
    for row in range(first, end):
        bit = np.uint64(steps.pivots[row] & 63)
        choices[row] = recipes[bit] ^ (one << bit)
    return end


@kernel
def eliminate(
    strip: Array, columns: int, rank: int, steps: Steps, reduced: bool, tables: Array
) -> int:
    """Clear the first `columns` columns of a strip below `rank` earlier pivots. Returns the rank.

    With `reduced` they are cleared above the pivots too. With no columns, this replays the `steps`
    of another strip instead. `tables` has TABLES words.
    """
    height, ranks = len(strip) // WORDS, steps.ranks
    for step in range(WORDS):
        choices = steps.choices[step * height : (step + 1) * height]
        if columns:
            ranks[step] = ranks[step + 1] = rank
        if 64 * step < columns:
            for row in range(height):
                choices[row] = strip[WORDS * row + step]
            rank = ranks[step + 1] = _plan(
                choices, step, min(columns - 64 * step, 64), steps, tables
            )
        first, end = ranks[step], ranks[step + 1]
        for row in range(first, end):
            _swap(strip, row, int64(steps.partners[row]))
        # The pivot rows reduce each other, and then all rows. After that they are put back.
        if first < end:
            for low, high in (first, end), (0 if reduced else end, height):
                if _exchange(strip, steps.pivots, first, end, tables, _TO_BASIS):
                    add_sums(strip, choices, low, high, tables)
            _exchange(strip, steps.pivots, first, end, tables, _BACK)
            checkpoint(height)
    return rank


@kernel
def _replay_transposed(strip: Array, steps: Steps, reduced: bool, tables: Array) -> None:
    height = len(strip) // WORDS
    for step in range(WORDS - 1, -1, -1):
        first, end = steps.ranks[step], steps.ranks[step + 1]
        if first == end:
            continue
        choices = steps.choices[step * height : (step + 1) * height]
        _exchange(strip, steps.pivots, first, end, tables, _TO_BASIS)
        for low, high in (0 if reduced else first, first), (end, height), (first, end):
            collect_sums(strip, choices, low, high, tables)
            _exchange(strip, steps.pivots, first, end, tables, _BACK)
        for row in range(end - 1, first - 1, -1):
            _swap(strip, row, int64(steps.partners[row]))
        checkpoint(height + TILE)


class Echelon:
    """The row operations E that bring a matrix to echelon form, found as its strips come in.

    The form is the reduced one, up to the order of its rows, unless `reduced` is false. `columns`
    are those that are expected, so that work past the limit is refused before it begins.
    """

    def __init__(self, height: int, columns: int, purpose: str, reduced: bool = True) -> None:
        require_room(8 * height * min(-(-columns // 64), height), purpose)
        self.height, self.rank = height, 0
        self._purpose, self._reduced = purpose, reduced
        self._partners, self._pivots = np.empty(height, np.int32), np.empty(height, np.int32)
        self._record: list[Steps] = []

    def extend(self, strip: Array, columns: int) -> Array:
        """Take in the next columns, and reduce them in place. Returns those that hold a pivot."""
        self.apply(strip)
        size, first = self.height * -(-columns // 64), self.rank
        require_room(8 * (size + sum(len(steps.choices) for steps in self._record)), self._purpose)
        ranks = np.empty(WORDS + 1, np.int64)
        steps = Steps(np.empty(size, np.uint64), ranks, self._partners, self._pivots)
        self.rank = eliminate(strip, columns, first, steps, self._reduced, aligned(TABLES, False))
        if self.rank > first:
            self._record.append(steps)
        return self._pivots[first : self.rank]

    def apply(self, strip: Array, transposed: bool = False) -> None:
        """Multiply a strip by E, or by its transpose, in place."""
        for steps in self._record[:: -1 if transposed else 1]:
            if transposed:
                _replay_transposed(strip, steps, self._reduced, aligned(TABLES, False))
            else:
                eliminate(strip, 0, 0, steps, self._reduced, aligned(TABLES, False))

    def pivot_rows(self) -> Array:
        """The rows of the matrix that became the pivot rows."""
        order = list(range(self.height))
        for row, partner in enumerate(self._partners[: self.rank].tolist()):
            order[row], order[partner] = order[partner], order[row]
        return np.array(order[: self.rank], np.int32)
