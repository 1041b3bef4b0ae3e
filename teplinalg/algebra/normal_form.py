"""The normal form of an affine map over GF(2), which does not depend on the number of bits.

Far from the indices that it mentions, a sum of products of A, Z and B is either the identity or
zero. So it is one of those two, plus finitely many ones, plus finitely many constants. Each map has
just one such form, which makes equality exact.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

Indices: TypeAlias = frozenset[int]

EMPTY: Indices = frozenset()


@dataclass(frozen=True)
class NormalForm:
    """The map z -> M z + c, where M is the identity or zero with some entries flipped."""

    identity: bool
    flips: Mapping[int, Indices]
    """For each column that has any, the rows of its flipped entries."""
    constants: Indices = EMPTY
    """Where c is 1."""

    def times(self, vector: Indices) -> Indices:
        """M times the vector with ones at these indices, which is a sum of columns."""
        total = set(vector) if self.identity else set()
        for column in vector:
            total ^= self.flips.get(column, EMPTY)
        return frozenset(total)

    def __add__(self, other: "NormalForm") -> "NormalForm":
        flips = _added(self.flips, other.flips)
        return NormalForm(self.identity ^ other.identity, flips, self.constants ^ other.constants)

    def __matmul__(self, other: "NormalForm") -> "NormalForm":
        # With F for the flips of `other`, M (I + F) = M + M F.
        changes = {column: self.times(rows) for column, rows in other.flips.items()}
        flips = _added(self.flips if other.identity else {}, changes)
        constants = self.constants
        if other.constants:
            constants ^= self.times(other.constants)
        return NormalForm(self.identity and other.identity, flips, constants)

    def transposed(self) -> "NormalForm":
        """The transpose of M, without the constants."""
        flips: dict[int, list[int]] = {}
        for column, rows in self.flips.items():
            for row in rows:
                flips.setdefault(row, []).append(column)
        return NormalForm(self.identity, {row: frozenset(flips[row]) for row in flips})

    def changed_rows(self) -> dict[int, list[int]]:
        """For each row of M that has a flip, the columns of its ones. Both are in rising order."""
        flips = self.transposed().flips
        return {
            row: sorted(flips[row] ^ {row} if self.identity else flips[row])
            for row in sorted(flips)
        }

    def highest_index(self) -> int:
        """The highest index that the map mentions, or -1."""
        parts: Iterable[Iterable[int]] = self.flips, self.constants, *self.flips.values()
        return max(max(part, default=-1) for part in parts)

    def __hash__(self) -> int:
        return hash((self.identity, frozenset(self.flips.items()), self.constants))


def _added(one: Mapping[int, Indices], other: Mapping[int, Indices]) -> dict[int, Indices]:
    total = dict(one)
    for column, rows in other.items():
        total[column] = total.get(column, EMPTY) ^ rows
        if not total[column]:
            del total[column]
    return total
