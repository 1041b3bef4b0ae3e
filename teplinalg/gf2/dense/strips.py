"""Strips, and the one loop in which dense algebra spends its time.

A *strip* is 512 columns of a matrix, as a flat array with WORDS uint64 for each row. A row is then
one cache line and one vector. Every dense operation adds sums of 64 *basis* rows to the rows of a
strip, where one word for each row says which of the 64 to take.
"""

import numpy as np

from ..._runtime.jit import helper, inline, int64
from ..._runtime.lanes import WORDS, load, lowest_one, splat, store
from ..words import Array

MAX_DENSE_BYTES = 2**30
"""The most memory that one dense matrix, or one result, may take."""

TILE = 64 * WORDS
"""The words of 64 rows."""

TABLES = TILE + 8 * 256 * WORDS
"""The words of working memory: the basis, and all 256 sums for each eight of its rows."""

_FEW_ROWS = 160
"""Up to this many rows, it does not pay to fill the tables."""


def require_room(size: float, purpose: str, what: str = "a dense matrix") -> None:
    """Refuse to hold this many bytes, if that is past the limit."""
    if size > MAX_DENSE_BYTES:
        raise ValueError(
            f"{purpose} needs {what} of {size / 2**20:,.0f} MiB; "
            f"the limit is {MAX_DENSE_BYTES / 2**20:,.0f} MiB"
        )


def aligned(words: int, zeroed: bool = True) -> Array:
    """A new array of uint64 that begins a cache line."""
    block = (np.zeros if zeroed else np.empty)(words + WORDS, np.uint64)
    first = -block.__array_interface__["data"][0] % 64 // 8
    return block[first : first + words]


def strip_of(words: Array, height: int) -> Array:
    """A new strip of `height` rows, with `words` in its upper left corner and zeros elsewhere."""
    strip = aligned(WORDS * height)
    strip.reshape(height, WORDS)[: len(words), : words.shape[1]] = words
    return strip


@inline
def _entry(word: np.uint64, octet: int) -> int:
    """Where the tables hold the sum that one octet of a word asks for."""
    return TILE + WORDS * (256 * octet + ((int64(word) >> (8 * octet)) & 255))


@helper
def add_sums(strip: Array, choices: Array, first: int, end: int, tables: Array) -> None:
    """To each row r from `first` to `end`, add the basis rows at the bits of `choices[r]`.

    Many rows take eight sums from the tables, in place of 32 basis rows (the Four Russians method).
    The tables and the strip's rows stay in the second-level cache while that runs.
    """
    if end - first <= _FEW_ROWS:
        for row in range(first, end):
            total, bits = load(strip, WORDS * row), choices[row]
            while bits:
                total = total ^ load(tables, WORDS * lowest_one(bits))
                bits &= bits - np.uint64(1)
            store(strip, WORDS * row, total)
        return
    for bit in range(64):
        start, known = TILE + 256 * WORDS * (bit >> 3), WORDS << (bit & 7)
        store(tables, start, splat(0))
        added = load(tables, WORDS * bit)
        for entry in range(start, start + known, WORDS):
            store(tables, entry + known, load(tables, entry) ^ added)
    for row in range(first, end):
        bits = choices[np.uint64(row)]
        if bits:
            total = load(strip, WORDS * row)
            for octet in range(8):
                total = total ^ load(tables, _entry(bits, octet))
            store(strip, WORDS * row, total)


@helper
def collect_sums(strip: Array, choices: Array, first: int, end: int, tables: Array) -> None:
    """The transpose of `add_sums`: add each row r to the basis rows at the bits of `choices[r]`."""
    for entry in range(TILE, TABLES, WORDS):
        store(tables, entry, splat(0))
    for row in range(first, end):
        for octet in range(8):
            entry = _entry(choices[row], octet)
            store(tables, entry, load(tables, entry) ^ load(strip, WORDS * row))
    for bit in range(63, -1, -1):
        start, known = TILE + 256 * WORDS * (bit >> 3), WORDS << (bit & 7)
        total = load(tables, WORDS * bit)
        for entry in range(start, start + known, WORDS):
            total = total ^ load(tables, entry + known)
            store(tables, entry, load(tables, entry) ^ load(tables, entry + known))
        store(tables, WORDS * bit, total)


@helper
def transpose_tiles(strip: Array) -> None:
    """Transpose the eight 64 x 64 matrices of every 64 rows, by swapping ever smaller blocks."""
    for tile in range(0, len(strip), TILE):
        size, mask = 32, 0xFFFFFFFF
        while size:
            shift, low_bits = splat(size), splat(mask)
            for pair in range(32):
                row = tile + WORDS * (pair + (pair & -size))
                low, high = load(strip, row), load(strip, row + WORDS * size)
                swapped = ((low >> shift) ^ high) & low_bits
                store(strip, row, low ^ (swapped << shift))
                store(strip, row + WORDS * size, high ^ swapped)
            size >>= 1
            mask ^= mask << size
