"""The small erasure patterns on which a decoder fails, found size by size.

A pattern is a set of sent bits, and is minimal if the decoder recovers all that it contains. Those
of BP are stopping sets, and those of ML are codewords. Those of TEP are stopping sets too, but may
contain smaller ones that TEP resolves.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from ..._runtime.interrupts import stop_if_asked
from ...codes.code import Code, orbits
from ...codes.puncturing import sent_columns
from ...decoding.decode import decode
from ...gf2.matrix import graph_of
from ...gf2.words import ERASED, Array
from .branch_and_bound import UNBOUNDED, Search
from .small_patterns import Pattern, only_minimal

_GROUPS = 64
_STEPS_A_SET = 300
"""What a visit to Python costs, in steps of the search."""


class FailingPatterns:
    """The search goes through groups of first variables, and each group has its own depth.

    A set is looked for only from the first group that it meets, and with circulant symmetry only in
    one of its shifts. Variables of high degree come first, since they are soon ruled out.
    """

    def __init__(self, code: Code, method: str) -> None:
        self.code, self.method = code, method
        self.sent = sent_columns(code.n, code.punctured, code.shortened)
        self._costs = np.isin(np.arange(code.n), self.sent)
        self._search = Search(graph_of(code), self._costs, even=method == "ml")
        blocks = orbits(code)[~np.isin(orbits(code)[:, 0], code.shortened)]
        degrees = np.diff(graph_of(code).column_start)[blocks[:, 0]].astype(np.int64)
        blocks = blocks[np.lexsort((-degrees, self._costs[blocks[:, 0]]))]
        self._groups = np.array_split(blocks, min(len(blocks), _GROUPS))
        self._depths, self._prices = [0] * len(self._groups), [0] * len(self._groups)
        self._visits, self._spent = 0, [0, 0]
        self.found: set[Pattern] = set()
        """Failing patterns, not all minimal, each in at least one of its shifts."""
        self.held = 0
        """About the bytes that they take."""
        self.smallest, self.example = math.inf, Pattern()
        self._known: set[Pattern] = set()
        """Those that are minimal for certain."""
        self._nodes, self._phases = np.divmod(np.argsort(orbits(code).ravel()), blocks.shape[1])
        if len(code.punctured) and self._fails(code.punctured):
            self.add(())
            self._depths = [UNBOUNDED] * len(self._groups)

    @property
    def steps(self) -> int:
        return self._search.steps + _STEPS_A_SET * self._visits

    @property
    def complete_to(self) -> float:
        """Every minimal pattern of up to this size has been found."""
        return min(self._depths) if min(self._depths) < len(self.sent) else math.inf

    def add(self, pattern: Iterable[int], is_minimal: bool = False) -> None:
        pattern = tuple(sorted(pattern))
        self.held += (120 + 40 * len(pattern)) * (pattern not in self.found)
        self.found.add(pattern)
        if is_minimal:
            self._known.add(pattern)
        self.smallest, self.example = min((self.smallest, self.example), (len(pattern), pattern))

    def complete(self, size: int, go_on: Callable[[], bool]) -> bool:
        """Find all patterns of up to `size` bits, unless `go_on` turns false."""
        return all(self._deepen(group, size, go_on) for group in range(len(self._groups)))

    def deepen(self, go_on: Callable[[], bool], beyond: int = 0) -> None:
        """Search ever larger sizes while `go_on` is true.

        A quarter of the work takes the cheap groups ahead, up to `beyond` the smallest pattern so
        far. They hold the variables of low degree, and often the smallest patterns.
        """
        while self.complete_to < math.inf and go_on():
            limit = min(self.smallest + beyond, len(self.sent))
            ahead = [group for group, depth in enumerate(self._depths) if depth < limit]
            is_ahead = bool(ahead) and 3 * self._spent[1] < self._spent[0]
            lowest = self._depths.index(min(self._depths))
            group = min(ahead, key=self._prices.__getitem__) if is_ahead else lowest
            self._deepen(group, self._depths[group] + 1, go_on)
            self._spent[is_ahead] += self._prices[group]

    def minimal(self, largest: float) -> Iterator[list[Pattern]]:
        """The minimal patterns found, smallest first, each as the list of its shifts."""
        turns, seen = np.arange(orbits(self.code).shape[1]), set[Pattern]()
        for size, alike in itertools.groupby(sorted(self.found, key=len), len):
            if size > largest:
                break
            patterns = set(alike)
            is_least = size == self.smallest <= self.complete_to + 1
            known = patterns if is_least else patterns & self._known
            tested = only_minimal(self.code, sorted(patterns - known), self.method)
            for pattern in itertools.chain(sorted(known), tested):
                stop_if_asked()
                if pattern not in seen:
                    shifts = set(self._shifted(pattern, turns))
                    seen |= shifts
                    yield list(shifts)

    def count_smallest(self) -> int:
        """How many patterns of the smallest size were found, with their shifts."""
        patterns = [pattern for pattern in self.found if len(pattern) == self.smallest]
        if (size := orbits(self.code).shape[1]) == 1 or self.smallest == 0:
            return len(patterns)
        shifts = {}
        for pattern in patterns:
            stop_if_asked()
            # Whichever shift it is, the same ones begin at the start of its first circulant.
            nodes, phases = self._nodes[list(pattern)], self._phases[list(pattern)]
            forms = self._shifted(pattern, -phases[nodes == nodes.min()])
            shifts[min(forms)] = size // forms.count(forms[0])
        return sum(shifts.values())

    def _shifted(self, pattern: Pattern, turns: Array) -> list[Pattern]:
        blocks, bits = orbits(self.code), list(pattern)
        phases = (self._phases[bits] + turns[:, None]) % blocks.shape[1]
        return list(map(tuple, np.sort(blocks[self._nodes[bits], phases]).tolist()))

    def _deepen(self, group: int, size: int, go_on: Callable[[], bool]) -> bool:
        excluded = np.concatenate([self.code.shortened, *map(np.ravel, self._groups[:group])])
        before = self.steps
        for members in self._search.sets(self._groups[group], excluded, size):
            if members is not None:
                self._visits += 1
                pattern = tuple(sorted(members[self._costs[members]].tolist()))
                if self.method != "tep" or self._fails(members):
                    self.add(pattern)
                else:
                    self._search.extend()
            stop_if_asked()
            if not go_on():
                return False
        self._depths[group] = self._search.next_size - 1
        self._prices[group] = self.steps - before + _STEPS_A_SET
        return True

    def _fails(self, erased: Array) -> bool:
        word = np.zeros(self.code.n, np.int8)
        word[erased] = ERASED
        return not decode(self.code, word, self.method).success
