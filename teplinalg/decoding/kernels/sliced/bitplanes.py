"""Between int8 words and bit planes, in which a variable's 512 frames lie side by side.

A plane has WORDS uint64 for each variable, and is padded to whole tiles of 64 variables. Frame f is
bit f % 64 of word f // 64. A frame is read as one mask for each tile, and the tiles are transposed.
"""

from typing import Any

import numpy as np

from ...._runtime.jit import helper, inline, spliced
from ...._runtime.lanes import WORDS, matches, spell, splat, store
from ....gf2.dense.strips import TILE
from ....gf2.words import ERASED, Array


def plane_length(n: int) -> int:
    return (n + 63) // 64 * TILE


@inline
def slot_of(frame: int) -> int:
    return (frame & 63) * WORDS + (frame >> 6)


@inline
def pack_word(word: Array, lane: int, ones: Array, erased: Array, spare: Array) -> Any:
    """Write a word into two planes that are yet to be transposed. Not zero on a bad symbol.

    `spare` has 64 entries, for the last tile of the word.
    """
    n, slot, valid = len(word), slot_of(lane), ~np.uint64(0)
    for first in range(0, n - 63, 64):
        one, open_ = matches(word, first, 1), matches(word, first, ERASED)
        valid &= one | open_ | matches(word, first, 0)
        ones[np.uint64(slot)], erased[np.uint64(slot)] = one, open_
        slot += TILE
    if n & 63:
        spell(spare, 0, 0, 0)
        for index in range(n & 63):
            spare[index] = word[np.uint64((n & -64) + index)]
        ones[slot], erased[slot] = matches(spare, 0, 1), matches(spare, 0, ERASED)
        valid &= ones[slot] | erased[slot] | matches(spare, 0, 0)
    return ~valid


@helper
def pack(words: Array, ones: Array, erased: Array, spare: Array) -> bool:
    """`pack_word` for up to 512 words, with zeros in the other lanes. False on a bad symbol."""
    if len(words) < 64 * WORDS:
        for index in range(0, len(ones), WORDS):
            store(ones, index, splat(0))
            store(erased, index, splat(0))
    bad = np.uint64(0)
    for frame in range(len(words)):
        bad |= pack_word(words[frame], frame, ones, erased, spare)
    return not bad


@spliced
def unpack(words: Array, ones: Array, erased: Array, spare: Array) -> None:
    """The inverse of `pack`."""
    n = words.shape[1]
    for frame in range(len(words)):
        word, slot = words[frame], slot_of(frame)
        for first in range(0, n - 63, 64):
            spell(word, first, ones[np.uint64(slot)], erased[np.uint64(slot)])
            slot += TILE
        if n & 63:
            spell(spare, 0, ones[slot], erased[slot])
            for index in range(n & 63):
                word[np.uint64((n & -64) + index)] = spare[index]
