"""Copying the packets that arrived into the rows that the sums work on."""

import numpy as np

from ...._runtime.interrupts import checkpoint
from ...._runtime.jit import int64, kernel
from ...._runtime.lanes import load, store
from ....gf2.words import Array


def placed(given: Array, places: Array, count: int) -> Array:
    """`count` new rows, of which row `places[i]` is row i of `given`, unless that is negative."""
    size, frozen = given.shape[1], given.ravel()
    frozen.setflags(write=False)  # as bytes are, so that one compiled kernel serves both
    memory = np.empty(count * size + 64, np.uint8)
    start = _copy_rows(frozen, places, memory, size)
    return memory[start : start + count * size].reshape(count, size)


@kernel
def _copy_rows(given: Array, places: Array, memory: Array, size: int) -> int:
    """Returns where the rows begin, which is at a cache line."""
    start = -int64(memory.ctypes.data) & 63
    for index, place in enumerate(places):
        source, target = index * size, start + place * size
        if place >= 0 and size < 64:
            for at in range(size):
                memory[target + at] = given[source + at]
        elif place >= 0:
            for at in range(0, size - 64, 64):
                store(memory, target + at, load(given, source + at))
            store(memory, target + size - 64, load(given, source + size - 64))
            checkpoint(size >> 6)
    return start
