"""A schedule of sums of rows, and the kernel that runs it on bytes."""

from typing import NamedTuple

import numpy as np

from ...._runtime.interrupts import checkpoint
from ...._runtime.jit import inline, int64, kernel
from ...._runtime.lanes import load, splat, store
from ....gf2.words import Array

_CACHE, _NARROWEST = 2**22, 2048
"""Long packets are worked on in slices, so that a slice of all rows stays in the cache."""


class Sums(NamedTuple):
    """Row `targets[i]` becomes the XOR of the next `lengths[i]` rows that `sources` names."""

    targets: Array
    lengths: Array
    sources: Array

    @property
    def xors(self) -> int:
        return len(self.sources) - int(np.count_nonzero(self.lengths))


def joined(parts: list[Sums]) -> Sums:
    fields = zip(*parts, strict=True)
    return Sums(*(np.concatenate(arrays, dtype=np.uint32, casting="unsafe") for arrays in fields))


def run(sums: Sums, rows: Array) -> None:
    """Work out the sums in place, in a C-contiguous array of bytes."""
    size = rows.shape[1]
    slices = max(size // max(_CACHE // len(rows), _NARROWEST), 1)
    for index in range(slices if size else 0):
        _add_rows(sums, rows.ravel(), size, size * index // slices, size * (index + 1) // slices)


@inline
def _narrow(sources: Array, data: Array, target: int, size: int, first: int, end: int) -> None:
    for at in range(first, end):
        total = 0
        for source in sources:
            total ^= data[source * size + at]
        data[target + at] = total


@kernel
def _add_rows(sums: Sums, data: Array, size: int, first: int, end: int) -> None:
    """The bytes from `first` to `end` of each sum. They add up in registers, 256 at a time."""
    stop = 0
    for index in range(len(sums.targets)):
        start, stop = stop, stop + int64(sums.lengths[index])
        sources, target = sums.sources[start:stop], int64(sums.targets[index]) * size
        checkpoint((stop - start) * (end - first) >> 6)
        if end - first < 64:
            _narrow(sources, data, target, size, first, end)
            continue
        # The last 64 bytes may overlap others, so they are read before any is written.
        last = splat(0)
        for source in sources:
            last = last ^ load(data, source * size + end - 64)
        at = first
        while at + 256 <= end:
            a = b = c = d = splat(0)
            for source in sources:
                place = source * size + at
                a, b = a ^ load(data, place), b ^ load(data, place + 64)
                c, d = c ^ load(data, place + 128), d ^ load(data, place + 192)
            store(data, target + at, a)
            store(data, target + at + 64, b)
            store(data, target + at + 128, c)
            store(data, target + at + 192, d)
            at += 256
        while at + 64 < end:
            a = splat(0)
            for source in sources:
                a = a ^ load(data, source * size + at)
            store(data, target + at, a)
            at += 64
        store(data, target + end - 64, last)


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
