"""The residuals of 512 words at once, as strings of bits from which each word can read its own."""

from typing import NamedTuple

import numpy as np

from ...._runtime.jit import carve, inline, int64, kernel
from ...._runtime.lanes import WORDS, load, splat, store
from ....gf2.dense.strips import TILE, transpose_tiles
from ....gf2.graph import Graph
from ....gf2.words import Array
from .bitplanes import pack_word, plane_length, slot_of


class Residuals(NamedTuple):
    """Planes, of which the first four are the result. An edge is a one of H, counted row by row."""

    live: Array
    """The edges whose variable is erased."""
    pairs: Array
    others: Array
    """The checks with two such edges, and with any other number but none."""
    parities: Array
    """The checks whose known bits have an odd sum."""
    ones: Array
    erased: Array
    spare: Array


def memory(graph: Graph) -> Residuals:
    m, n = graph.shape
    planes = ((plane_length(size), np.uint64) for size in (graph.edges, m, m, m, n, n))
    return Residuals(*carve(*planes, (64, np.int8)))


@kernel
def describe(graph: Graph, words: Array, frames: Array, found: Residuals) -> None:
    """Fill `found` for up to 512 frames. What the other lanes hold means nothing."""
    for lane, frame in enumerate(frames):
        pack_word(words[frame], lane, found.ones, found.erased, found.spare)
    for plane in found.ones, found.erased:
        transpose_tiles(plane)
    for check in range(len(found.pairs) // WORDS):
        one = two = three = odd = splat(0)  # the words in which so many edges are live, or more
        if check + 1 < len(graph.row_start):
            for edge in range(graph.row_start[check], graph.row_start[check + 1]):
                place = WORDS * graph.row_variables[np.uint64(edge)]
                live, odd = load(found.erased, place), odd ^ load(found.ones, place)
                one, two, three = one | live, two | (one & live), three | (two & live)
                store(found.live, WORDS * edge, live)
        store(found.pairs, WORDS * check, two ^ three)
        store(found.others, WORDS * check, one ^ two ^ three)
        store(found.parities, WORDS * check, odd)
    for plane in found.live, found.pairs, found.others, found.parities:
        transpose_tiles(plane)


@inline
def bits_of(plane: Array, frame: int, first: int) -> int:
    """A word's bits of 64 edges or checks, from a multiple of 64 on."""
    return int64(plane[np.uint64((first >> 6) * TILE + slot_of(frame))])
