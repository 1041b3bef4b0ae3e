"""The in-place engine: the literal engine's steps, at the cost of the entries that they change.

A product with a step's matrix copies the whole residual to change a few columns. Here the residual
is a set of variables for each check and a set of checks for each variable, and a step adds its
check to every check of the removed variable. T and c are multiplied out once, at the end.
"""

import heapq
import itertools
from collections.abc import Collection, Iterable, Sequence

import numpy as np
from scipy import sparse

from ..gf2.matrix import from_rows, matmul_mod2, matvec_mod2
from .operators import operator_for
from .ranked_set import RankedSet
from .state import State


class Elimination:
    """A residual that steps change in place.

    Parities are only ever added. So they can be bits, or integers whose bits stand for symbols.
    """

    def __init__(self, residual: sparse.csr_array, parities: Iterable[int]) -> None:
        self.rows, self.columns = _as_sets(residual), _as_sets(residual.tocsc())
        self.parities = list(parities)
        self.steps: list[tuple[list[int], int]] = []
        """The variables of each step, with the removed one first, and their parity."""

    def take(self, check: int) -> set[int]:
        """Empty a check by removing its lowest variable. Returns the checks that changed."""
        rows, columns, parities = self.rows, self.columns, self.parities
        variables, parity = frozenset(rows[check]), parities[check]
        removed, *others = ordered = sorted(variables)
        changed, columns[removed] = columns[removed], set()
        for other in others:
            columns[other] ^= changed
        for row in changed:
            rows[row] ^= variables
            parities[row] ^= parity
        self.steps.append((ordered, parity))
        return changed

    def run_at_random(self, rng: np.random.Generator, max_degree: int | None) -> None:
        """Draw each check from the ready ones in rising order, just as the literal engine does."""
        rows, limit = self.rows, max_degree or len(self.columns)
        ready = RankedSet([0 < len(row) <= limit for row in rows])
        while count := len(ready):
            for check in self.take(ready[int(rng.integers(count))]):
                ready.put(check, 0 < len(rows[check]) <= limit)

    def run_peel_first(self, max_degree: int | None) -> None:
        """Always take the first check of the lowest degree."""
        rows, limit = self.rows, max_degree or len(self.columns)
        waiting = sorted(
            (len(row), check) for check, row in enumerate(rows) if 0 < len(row) <= limit
        )
        while waiting:
            degree, check = heapq.heappop(waiting)
            if degree == len(rows[check]):  # otherwise the check has changed since
                for changed in self.take(check):
                    if 0 < len(rows[changed]) <= limit:
                        heapq.heappush(waiting, (len(rows[changed]), changed))

    def multiply_steps(self) -> tuple[list[Collection[int]], list[int]]:
        """The rows of the steps' product, and its constants. The last step is substituted first."""
        rows: list[Collection[int]] = [(variable,) for variable in range(len(self.columns))]
        constants = [0] * len(rows)
        for (removed, *others), parity in reversed(self.steps):
            row: set[int] = set()
            for other in others:
                row.symmetric_difference_update(rows[other])
                parity ^= constants[other]
            rows[removed], constants[removed] = tuple(row), parity
        return rows, constants


def run_in_place(
    start: State, order: str, rng: np.random.Generator, max_degree: int | None
) -> State:
    """The state in which the literal engine ends, for "peel-first" or "random"."""
    if not len(start.ready_checks(max_degree)):
        return start
    elimination, n = Elimination(start.residual, start.syndrome.tolist()), len(start.offset)
    if order == "random":
        elimination.run_at_random(rng, max_degree)
    else:
        elimination.run_peel_first(max_degree)
    rows, constants = elimination.multiply_steps()
    return State(
        steps=(*start.steps, *itertools.starmap(operator_for, elimination.steps)),
        transform=matmul_mod2(start.transform, _from_sets(rows, n)),
        offset=start.offset ^ matvec_mod2(start.transform, np.array(constants)),
        residual=_from_sets(elimination.rows, n),
        syndrome=np.array(elimination.parities, np.int8),
    )


def _as_sets(matrix: sparse.csr_array | sparse.csc_array) -> list[set[int]]:
    indices = matrix.indices.tolist()
    return [set(indices[start:stop]) for start, stop in itertools.pairwise(matrix.indptr.tolist())]


def _from_sets(rows: Sequence[Collection[int]], n: int) -> sparse.csr_array:
    start = np.cumsum([0, *map(len, rows)])
    matrix = from_rows(start, np.fromiter(itertools.chain.from_iterable(rows), np.int32), n)
    matrix.sort_indices()
    return matrix
