"""A residual that steps change in place, at the cost of the entries that they change.

A product with a step's matrix copies the whole residual to change a few columns. Here the residual
is a set of variables for each check and a set of checks for each variable, and a step adds its
check to every check of the removed variable. T and c are multiplied out once, at the end.

It is needed where the steps themselves or T are asked for on a long code, as by `reduce`, `replay`
and `recovery`. The general decoder cannot serve there, since it follows no given or random order of
steps and builds no T, and the literal engine's time grows as the square of the length.
"""

import heapq
import itertools
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import NoReturn

import numpy as np
from scipy import sparse

from ..gf2.matrix import from_rows, matmul_mod2, matvec_mod2
from ..gf2.words import Array
from .guesses import in_order_of_removal
from .ranked_set import RankedSet

MAX_FILL = 3_000_000
"""The most ones that the residual may gain. Only steps past TEP add any."""

MAX_CHANGES = 250_000_000
"""The most entries that all steps together may change, which takes about half a minute."""

MAX_TRANSFORM = 30_000_000
"""The most ones in the product of the steps."""

_AUDIT = 2**19
"""The changes between two counts of the residual's ones."""


class Elimination:
    """A residual that steps change in place.

    Parities are only ever added. So they can be bits, or integers whose bits stand for
    received bits. The `symbols` are the variables that were guessed.
    """

    def __init__(
        self, residual: sparse.csr_array, parities: Iterable[int], symbols: Iterable[int] = ()
    ) -> None:
        self._symbols = frozenset(symbols)
        self.rows, self.columns = _as_sets(residual), _as_sets(residual.tocsc())
        self.parities = list(parities)
        self.steps: list[tuple[list[int], int]] = []
        """The variables of each step, with the removed one first, and their parity."""
        self._first_ones, self._changes, self._next_audit = residual.nnz, 0, _AUDIT

    def take(self, check: int, first: int | None = None) -> set[int]:
        """Empty a check by removing `first`, or its lowest variable. Returns the changed checks."""
        ordered = in_order_of_removal(self.rows[check], self._symbols)
        if first is not None:
            ordered.insert(0, ordered.pop(ordered.index(first)))
        return self.apply(ordered, self.parities[check])

    def apply(self, ordered: list[int], parity: int) -> set[int]:
        """Remove the first of some variables that add up to a parity, whatever the checks say."""
        rows, columns, parities = self.rows, self.columns, self.parities
        variables = frozenset(ordered)
        removed, *others = ordered
        self._changes += (changes := len(columns[removed]) * len(variables))
        if self._changes > self._next_audit:
            self._audit(changes)
        changed, columns[removed] = columns[removed], set()
        for other in others:
            columns[other] ^= changed
        for row in changed:
            rows[row] ^= variables
            parities[row] ^= parity
        self.steps.append((ordered, parity))
        return changed

    def follow(self, removed: int, others: Collection[int], parity: int) -> bool:
        """Take a step if some check says just what it says. Returns whether one did."""
        variables = {removed, *others}
        for check in self.columns[removed] if removed < len(self.columns) else ():
            if self.rows[check] == variables and self.parities[check] == parity:
                self.take(check, removed)
                return True
        return False

    def run_at_random(self, rng: np.random.Generator, max_degree: int | None) -> None:
        """Draw each check from the ready ones in rising order, just as the literal engine does."""
        rows, limit, size = self.rows, max_degree or len(self.columns), self._size()
        ready = RankedSet([bool(row) and size(row) <= limit for row in rows])
        while count := len(ready):
            for check in self.take(ready[int(rng.integers(count))]):
                ready.put(check, bool(rows[check]) and size(rows[check]) <= limit)

    def run_peel_first(self, max_degree: int | None) -> None:
        """Always take the first check of the lowest degree."""
        rows, limit, size = self.rows, max_degree or len(self.columns), self._size()
        waiting = [(size(row), i) for i, row in enumerate(rows) if row and size(row) <= limit]
        heapq.heapify(waiting)
        while waiting:
            degree, check = heapq.heappop(waiting)
            if rows[check] and degree == size(rows[check]):  # otherwise it has changed since
                for changed in self.take(check):
                    if rows[changed] and (degree := size(rows[changed])) <= limit:
                        heapq.heappush(waiting, (degree, changed))

    def _size(self) -> Callable[[set[int]], int]:
        """The function that gives the degree of a row."""
        return (lambda row: len(row - self._symbols)) if self._symbols else len

    def multiply_steps(self) -> tuple[list[Collection[int]], list[int]]:
        """The rows of the steps' product, and its constants. The last step is substituted first."""
        rows: list[Collection[int]] = [(variable,) for variable in range(len(self.columns))]
        constants, ones = [0] * len(rows), 0
        for (removed, *others), parity in reversed(self.steps):
            row: set[int] = set()
            for other in others:
                row.symmetric_difference_update(rows[other])
                self._changes += len(rows[other]) // 4  # these cost less than those of a step
                parity ^= constants[other]
            rows[removed], constants[removed] = tuple(row), parity
            if (ones := ones + len(row)) > MAX_TRANSFORM:
                self._refuse(f"multiply to a matrix of over {MAX_TRANSFORM:,} ones")
            self._require_few_changes()
        return rows, constants

    def end(
        self, transform: sparse.csr_array, offset: Array
    ) -> tuple[sparse.csr_array, Array, sparse.csr_array, Array]:
        """T, c, the residual and its syndrome after the steps, from T and c before them."""
        n, (rows, constants) = len(offset), self.multiply_steps()
        return (
            matmul_mod2(transform, _from_sets(rows, n)),
            offset ^ matvec_mod2(transform, np.array(constants)),
            _from_sets(self.rows, n),
            np.array(self.parities, np.int8),
        )

    def _audit(self, coming: int) -> None:
        """Refuse a run that is bound to pass a limit. The next step makes the `coming` changes."""
        ones, self._next_audit = sum(map(len, self.rows)), self._changes + _AUDIT
        if (fill := max(ones, coming - ones) - self._first_ones) > MAX_FILL:
            self._refuse(f"add over {MAX_FILL:,} ones to the residual")
        # Spread over g rows and columns, the fill takes g steps that begin at (fill / g)² changes.
        side = max(sum(map(bool, self.rows)), sum(map(bool, self.columns)))
        self._require_few_changes(max(fill, 0) ** 2 // (3 * side))

    def _require_few_changes(self, expected: int = 0) -> None:
        if self._changes + expected > MAX_CHANGES:
            self._refuse(f"change over {MAX_CHANGES:,} entries")

    def _refuse(self, excess: str) -> NoReturn:
        raise ValueError(
            f"these steps would {excess}, which is the limit; stop at TEP, or use decode(), which "
            "finds the same bits without recording its steps"
        )


def _as_sets(matrix: sparse.csr_array | sparse.csc_array) -> list[set[int]]:
    indices = matrix.indices.tolist()
    return [set(indices[start:stop]) for start, stop in itertools.pairwise(matrix.indptr.tolist())]


def _from_sets(rows: Sequence[Collection[int]], n: int) -> sparse.csr_array:
    start = np.cumsum([0, *map(len, rows)])
    matrix = from_rows(start, np.fromiter(itertools.chain.from_iterable(rows), np.int32), n)
    matrix.sort_indices()
    return matrix
