"""Decoding many small erasure patterns, at a cost that does not grow with the length of the code.

Only the erased columns and their checks decide whether a pattern is recovered. So each pattern gets
a matrix of just those, and many such matrices stand along the diagonal of one.
"""

import itertools
from collections.abc import Iterable, Iterator
from typing import TypeAlias

import numpy as np

from ..._runtime.interrupts import stop_if_asked
from ...codes.code import Code
from ...decoding.decode import decode
from ...gf2.matrix import IndexedMatrix, from_rows, graph_of
from ...gf2.words import ERASED, Array

Pattern: TypeAlias = tuple[int, ...]

_COLUMNS = 2**12
"""A diagonal takes no further pattern once it has this many columns."""

_CHUNK = 2**22
"""The most bits that are decoded at once."""


def only_failing(code: Code, patterns: Iterable[Pattern], method: str) -> Iterator[Pattern]:
    """Those patterns that the decoder does not recover."""
    for group in _groups(code, patterns):
        (fails,) = _Diagonal(code, group, method).fails(np.array([-1]))
        yield from itertools.compress(group, fails)


def only_minimal(code: Code, patterns: Iterable[Pattern], method: str) -> Iterator[Pattern]:
    """Those failing patterns that the decoder recovers once any one of their bits is known."""
    for group in _groups(code, patterns):
        diagonal, is_minimal = _Diagonal(code, group, method), np.ones(len(group), bool)
        done, longest = 0, max(map(len, group))
        while done < longest and is_minimal.any():
            # A pattern that is not minimal mostly shows it at once, so the rounds begin small.
            count = min(done + 16, longest - done, _CHUNK // diagonal.columns + 1)
            places = np.arange(done, done := done + count)
            has_place = places[:, None] < diagonal.sizes
            is_minimal &= ~(diagonal.fails(places) & has_place).any(axis=0)
        yield from itertools.compress(group, is_minimal)


def _groups(code: Code, patterns: Iterable[Pattern]) -> Iterator[list[Pattern]]:
    group, columns = [], 0
    for pattern in patterns:
        group.append(pattern)
        if (columns := columns + len(pattern) + len(code.punctured)) >= _COLUMNS:
            yield group
            group, columns = [], 0
    if group:
        yield group


class _Diagonal:
    """A block for each pattern, whose columns are its bits and then the punctured ones."""

    def __init__(self, code: Code, patterns: list[Pattern], method: str) -> None:
        self.sizes, self._method = np.array(list(map(len, patterns))), method
        bits = np.concatenate([part for own in patterns for part in (own, code.punctured)])
        bits, widths = bits.astype(np.int64), self.sizes + len(code.punctured)
        self.columns, self._first = len(bits), widths.cumsum() - widths
        self._places = np.arange(len(bits)) - self._first.repeat(widths)

        first, end = (graph_of(code).column_start[bits + side].astype(np.int64) for side in (0, 1))
        start = np.append(0, (degrees := end - first).cumsum())
        edges = np.arange(start[-1]) + (first - start[:-1]).repeat(degrees)
        blocks = np.arange(len(patterns)).repeat(widths).repeat(degrees)
        checks = blocks * code.m + graph_of(code).column_checks[edges]
        rows, checks = np.unique(checks, return_inverse=True)
        self._matrix = IndexedMatrix(from_rows(start, checks, len(rows)).T)

    def fails(self, places: Array) -> Array:
        """For each place and each block, whether it fails with only the bit at that place known."""
        stop_if_asked()
        words = np.where(places[:, None] == self._places, np.int8(0), np.int8(ERASED))
        decoded = decode(self._matrix, words, self._method).word
        return np.minimum.reduceat(decoded, self._first, axis=1) == ERASED
