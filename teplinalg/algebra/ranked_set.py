"""A set of checks whose k-th smallest member is found in logarithmic time."""

from collections.abc import Sequence

import numpy as np


class RankedSet:
    """A Fenwick tree: entry i counts the members among the `i & -i` numbers below i."""

    def __init__(self, members: Sequence[bool]) -> None:
        self._members = list(members)
        self._size = 1 << len(members).bit_length()
        below = np.cumsum(np.pad(np.array(members, np.int64), (1, self._size - len(members))))
        ends = np.arange(self._size + 1)
        self._counts: list[int] = (below - below[ends & (ends - 1)]).tolist()

    def __len__(self) -> int:
        return self._counts[-1]

    def __getitem__(self, rank: int) -> int:
        """The member that has `rank` smaller ones."""
        counts, number, stride = self._counts, 0, self._size
        while stride := stride >> 1:
            if (count := counts[number + stride]) <= rank:
                number += stride
                rank -= count
        return number

    def put(self, number: int, member: bool) -> None:
        """Add a number, or remove it."""
        if change := member - self._members[number]:
            self._members[number] = member
            counts, size, entry = self._counts, self._size, number + 1
            while entry <= size:
                counts[entry] += change
                entry += entry & -entry
