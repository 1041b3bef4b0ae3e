"""Sparse algebra on many vectors at once: a list of sums of rows, and its run on rows of bytes."""

from typing import NamedTuple

import numpy as np

from .._runtime.interrupts import checkpoint
from .._runtime.jit import inline, int64, kernel, prefetch
from .._runtime.lanes import load, splat, store
from .graph import Graph
from .words import Array

_CACHE, _NARROWEST = 2**22, 2048
"""Long packets are worked on in slices, so that a slice of all rows stays in the cache."""

_AHEAD = 24
"""How many sources ahead a row is prefetched."""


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


def check_sums(
    graph: Graph,
    checks: Array,
    targets: Array,
    among: Array | None = None,
    plus: Array | None = None,
) -> Sums:
    """Each target sums its check's other variables that are `among` some, `plus` one more row."""
    checks, targets = checks.astype(np.uint32), targets.astype(np.uint32)
    most = int((graph.row_start[checks + 1] - graph.row_start[checks]).sum()) + len(checks)
    sums = Sums(targets, np.empty(len(checks), np.uint32), np.empty(most + 1, np.uint32))
    among = np.ones(len(graph.column_start), np.bool_) if among is None else among
    count = _list_sources(
        graph, checks, among, targets[:0] if plus is None else plus.astype(np.uint32), sums
    )
    return sums._replace(sources=sums.sources[:count])


@kernel
def _list_sources(graph: Graph, checks: Array, among: Array, plus: Array, sums: Sums) -> int:
    end = 0
    for index, check in enumerate(checks):
        start = end
        for variable in graph.row_variables[graph.row_start[check] : graph.row_start[check + 1]]:
            sums.sources[np.uint64(end)] = variable
            end += among[variable] & (variable != sums.targets[index])
        if len(plus):
            sums.sources[end] = plus[index]
            end += 1
        sums.lengths[index] = end - start
    return end


def run(sums: Sums, rows: Array) -> None:
    """Work out the sums in place, in a C-contiguous array of bytes."""
    if not len(sums.targets):
        return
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
        for edge in range(start, stop):
            ahead = sums.sources[np.uint64(min(edge + _AHEAD, len(sums.sources) - 1))]
            prefetch(data, ahead * size + first)
            last = last ^ load(data, sums.sources[np.uint64(edge)] * size + end - 64)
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
