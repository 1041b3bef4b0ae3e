"""The chance that w random erasures contain at least one of some listed patterns.

Adding up the patterns' chances counts an overlap more than once. So a sample erases one pattern,
erases further bits at random, and is shared among the patterns that it then contains. See Karp and
Luby, "Monte-Carlo Algorithms for Enumeration and Reliability Problems" (1983).
"""

import itertools

import numpy as np
from scipy import special

from ..._runtime.interrupts import checkpoint, stop_if_asked
from ..._runtime.jit import kernel
from ...gf2.words import Array
from .small_patterns import Pattern


def chance_of_one(size: Array | int, weights: Array, bits: int) -> Array:
    """The chance that each number of random erasures among `bits` covers `size` given ones."""
    spare = np.maximum(weights - size, 0)
    logs = special.gammaln(weights + 1) - special.gammaln(spare + 1)
    logs = logs - special.gammaln(bits + 1) + special.gammaln(np.maximum(bits - size, 0) + 1)
    return np.where(weights >= size, np.exp(np.minimum(logs, 0)), 0)


class Union:
    """Patterns, smallest first, among the `sent` columns of n."""

    def __init__(self, patterns: list[Pattern], sent: Array, n: int) -> None:
        self.sizes = np.array([len(pattern) for pattern in patterns], np.int64)
        self._start = np.append(0, self.sizes.cumsum())
        self._bits = np.fromiter(itertools.chain.from_iterable(patterns), np.uint32)
        self._sent, self._n = sent, n

    def shares(self, size: int, top: int, samples: int, rng: np.random.Generator) -> Array:
        """The chance that the smallest pattern in w erasures has a size, for each w below `top`.

        The estimate is unbiased.
        """
        weights, (first, end) = np.arange(top), np.searchsorted(self.sizes, [size, size + 1])
        chances = (end - first) * chance_of_one(size, weights, len(self._sent))
        if not chances.any():  # below the range of floats
            return chances
        times = np.full((samples, self._n), top, np.int32)
        for row, chosen in zip(times, rng.integers(first, end, samples), strict=True):
            stop_if_asked()
            row[self._bits[self._start[chosen] : self._start[chosen + 1]]] = size
            rest = self._sent[row[self._sent] == top]
            row[rng.choice(rest, top - 1 - size, replace=False)] = weights[size + 1 :]
        # A sample that contains a smaller pattern has been counted with those.
        smaller = self._contained(times, 0, first, top)
        alike = self._contained(times, first, end, top)
        return chances * ((smaller == 0) / np.maximum(alike, 1)).mean(axis=0)

    def is_met_by(self, words: Array) -> Array:
        """Whether the erasures of each word contain a pattern."""
        return self._contained((words >= 0).astype(np.int32), 0, len(self.sizes), 1)[:, 0] > 0

    def _contained(self, times: Array, first: int, end: int, top: int) -> Array:
        counts = np.zeros((len(times), top), np.int64)
        _count_completions(self._start[first : end + 1], self._bits, times, counts)
        return counts.cumsum(axis=1)


@kernel
def _count_completions(start: Array, bits: Array, times: Array, counts: Array) -> None:
    """Count for each row of `times` the patterns whose last bit is erased at each time."""
    for row in range(len(times)):
        for pattern in range(len(start) - 1):
            last = 0
            for entry in range(start[pattern], start[pattern + 1]):
                last = max(last, times[row, bits[entry]])
                if last >= counts.shape[1]:
                    break
            else:
                counts[row, last] += 1
        checkpoint(len(start))
