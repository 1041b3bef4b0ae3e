"""A search for circulant shifts that leave no 4-cycle.

Two edges of one variable, with shifts s and t, join their two rows of blocks at the difference
s - t. A 4-cycle is one difference that occurs twice between the same rows (Fossorier, 2004).
"""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from ...gf2.words import Array
from ..circulants import from_circulants

_MOVES = 20_000
"""How often a shift that lies in a 4-cycle is chosen anew, before the search gives up."""


def circulant_lift(
    base: Array, size: int, rng: np.random.Generator, persist: bool
) -> tuple[sparse.csr_array, bool]:
    """The lift with the fewest 4-cycles that the search met, and whether it has none."""
    search = _Shifts(base, size, rng)
    edges = range(len(search.rows))
    for edge in edges:
        search.place(edge)
    best, fewest = search.shifts.copy(), search.repeats
    for edge in rng.integers(0, max(len(edges), 1), 20 * _MOVES * persist).tolist():
        if not search.repeats or search.moves > _MOVES + len(edges):
            break
        if search.is_in_a_cycle(edge):
            search.remove(edge)
            search.place(edge)
            if search.repeats < fewest:
                best, fewest = search.shifts.copy(), search.repeats
    shifts = np.array(best, np.int64)
    rows, columns = np.array(search.rows, np.int64), np.array(search.columns, np.int64)
    return from_circulants(rows, columns, shifts, size, base.shape), not fewest


class _Shifts:
    """The shift of each edge, or -1, and how often each difference occurs between two rows."""

    def __init__(self, base: Array, size: int, rng: np.random.Generator) -> None:
        columns, rows = np.nonzero(base.T)
        counts = base[rows, columns]
        self.rows, self.columns = rows.repeat(counts).tolist(), columns.repeat(counts).tolist()
        self.starts = np.append(0, base.sum(axis=0).cumsum()).tolist()
        self.size, self.rng, self.shifts = size, rng, [-1] * len(self.rows)
        self.differences: dict[tuple[int, int], Counter[int]] = defaultdict(Counter)
        self.repeats = self.moves = 0

    def place(self, edge: int) -> None:
        """Give an edge one of the shifts that repeat the fewest differences."""
        row, others = self.rows[edge], list(self._others(edge))
        parallel = [shift for other_row, shift in others if other_row == row]
        repeating = [
            (shift + difference) % self.size
            for other_row, shift in others
            for difference in self.differences[row, other_row]
        ]
        # Halfway between two parallel edges, the new differences would repeat each other.
        sums = [(a + b) % self.size for a in parallel for b in parallel]
        doubled = sums + [total + self.size for total in sums]
        repeating += [twice // 2 for twice in doubled if twice % 2 == 0]
        # Noise of a little over one repeat lets the search leave a local minimum now and then.
        costs = np.bincount(repeating, minlength=self.size) + 1.2 * self.rng.random(self.size)
        costs[parallel] = np.inf
        self.shifts[edge], self.moves = int(costs.argmin()), self.moves + 1
        for counter, difference in self._differences_of(edge):
            self.repeats += difference in counter
            counter[difference] += 1

    def remove(self, edge: int) -> None:
        for counter, difference in self._differences_of(edge):
            counter[difference] -= 1
            if counter[difference]:
                self.repeats -= 1
            else:
                del counter[difference]
        self.shifts[edge] = -1

    def is_in_a_cycle(self, edge: int) -> bool:
        return any(counter[difference] > 1 for counter, difference in self._differences_of(edge))

    def _others(self, edge: int) -> Iterator[tuple[int, int]]:
        """The row and the shift of each other edge of the same variable that has one."""
        column = self.columns[edge]
        for other in range(self.starts[column], self.starts[column + 1]):
            if other != edge and self.shifts[other] >= 0:
                yield self.rows[other], self.shifts[other]

    def _differences_of(self, edge: int) -> Iterator[tuple[Counter[int], int]]:
        row, own = self.rows[edge], self.shifts[edge]
        for other_row, shift in self._others(edge):
            yield self.differences[row, other_row], (own - shift) % self.size
            yield self.differences[other_row, row], (shift - own) % self.size
