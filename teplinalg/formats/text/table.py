"""`Table`: lines of whole numbers, which is what most formats consist of."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...gf2.words import Array
from ..request import FormatError
from .heading import Settings


@dataclass(frozen=True)
class Blanks:
    """Where the numbers of a table stand, if some of its cells are empty."""

    places: Array
    """The column of each number, counted from the margin."""
    ruled: bool
    """Whether separators give each line the same number of cells."""
    edge: bool
    """Whether a column at the left or the right edge is empty, and has been left out."""
    soft: bool
    """Whether the separator is white space, which may be there for looks alone."""


@dataclass(frozen=True)
class Table:
    """Row i is `values[starts[i]:starts[i + 1]]`, and stands on line `lines[i]` of the file."""

    values: Array
    """int64, or int32 in a large file."""
    starts: Array
    lines: Array
    bits_only: bool = False
    """The numbers are 0 and 1, spelled as no index is: as floats, as words, or without spaces."""
    blanks: Blanks | None = None
    sums: tuple[tuple[int, int], ...] = ()
    """For a cell such as 1&3: where its first number is in `values`, and each further one."""
    groups: int = 0
    """If the bits have no spaces between them, and come in several groups a line: their length."""
    lifting: int | None = None
    """The Z that the file states beside the table."""
    name: str | None = None
    """The name of the array, if the table is one and not a text."""
    settings: Settings = field(default_factory=Settings)
    note: str = ""
    """What follows `# teplinalg:` in a comment that `write_matrix` left."""
    index_base: int | None = None
    """What the indices count from, if the caller says."""

    @classmethod
    def of_array(cls, array: Array, name: str) -> "Table":
        """The rows of a 2-D array of whole numbers."""
        rows = np.arange(len(array) + 1)
        return cls(array.astype(np.int64).ravel(), rows * array.shape[1], rows[:-1], name=name)

    def __len__(self) -> int:
        return len(self.lines)

    def row(self, index: int) -> list[int]:
        """One row, or an empty list past the end."""
        if index >= len(self):
            return []
        return self.values[self.starts[index] : self.starts[index + 1]].tolist()

    def part(self, first: int, stop: int | None = None) -> "Table":
        stop = len(self) if stop is None else stop
        starts = self.starts[first : stop + 1]
        low, high = starts[0], starts[-1]
        return replace(
            self,
            values=self.values[low:high],
            starts=starts - low,
            lines=self.lines[first:stop],
            blanks=self.blanks and replace(self.blanks, places=self.blanks.places[low:high]),
            sums=tuple((index - low, value) for index, value in self.sums if low <= index < high),
        )

    def keeping(self, kept: Array) -> "Table":
        """The same rows with only some of their numbers."""
        starts = np.append(0, kept.cumsum())[self.starts]
        return replace(self, values=self.values[kept], starts=starts, blanks=None, sums=())

    def counting_from(self, index_base: int | None) -> "Table":
        return self if index_base == self.index_base else replace(self, index_base=index_base)

    @cached_property
    def base(self) -> int:
        """What the numbers count from, taken as indices: 0 if a zero occurs, and else 1."""
        return int(self.values.min(initial=1)) if self.index_base is None else self.index_base

    @cached_property
    def span(self) -> int:
        """How many things the numbers count, taken as indices."""
        return int(self.values.max(initial=0)) - self.base + 1

    @cached_property
    def widths(self) -> Array:
        return np.diff(self.starts)

    @cached_property
    def rows(self) -> Array:
        """The row of each value."""
        return np.repeat(np.arange(len(self)), self.widths)

    @cached_property
    def is_rectangle(self) -> bool:
        return bool(len(self) and self.widths.min() == self.widths.max())

    @cached_property
    def is_binary(self) -> bool:
        return bool(((self.values == 0) | (self.values == 1)).all())

    def where(self, row: int) -> str:
        return f"{'line' if self.name is None else 'row'} {self.lines[row]}"

    def error(self, row: int, *parts: Any) -> FormatError:
        return FormatError(f"{self.where(row)}: ", *parts)

    def cut_short(self, expected: str) -> FormatError:
        return FormatError(f"the file is cut short after {self.where(-1)}: expected {expected}")

    def require(self, good: Array, expected: str) -> None:
        """Refuse the first value that is not `good`."""
        if not good.all():
            index = int(good.argmin())
            row = int(np.searchsorted(self.starts, index, side="right")) - 1
            column = index - self.starts[row]
            came = f"expected {expected}, got {self.values[index]:.15g}"
            if self.name is None:
                raise self.error(row, f"{came} as number {column + 1}")
            raise FormatError(f"{came} at {self.where(row)}, column {column}")

    def require_plain(self) -> None:
        """Refuse sums, and empty cells between numbers, which only some formats have."""
        if self.sums:
            raise self.error(self.rows[self.sums[0][0]], "expected a number, got a sum of shifts")
        if self.blanks and not self.blanks.soft:
            self.require_no_gap()

    def require_no_gap(self) -> None:
        if (gaps := self.after_gap()).any():
            raise self.error(self.rows[gaps.argmax()], "expected a number, got an empty cell")

    def after_gap(self) -> Array:
        """Which numbers have an empty cell before them in their row."""
        if self.blanks is None:
            return np.zeros(len(self.values), np.bool_)
        return self.blanks.places != np.arange(len(self.values)) - self.starts[self.rows]

    def rectangle(self, width: int | None = None) -> Array:
        """The values as a 2-D array. By default its width is that of most rows."""
        width = int(np.bincount(self.widths, minlength=1).argmax()) if width is None else width
        if (self.widths != width).any():
            row = int((self.widths != width).argmax())
            raise self.error(row, f"expected {width} numbers, got {self.widths[row]}")
        return self.values.reshape(len(self), width)

    def repeats(self) -> Array:
        """Which values have occurred in their row before."""
        order = np.lexsort((self.values, self.rows))
        repeated = np.zeros(len(order), np.bool_)
        repeated[order[1:]] = (np.diff(self.values[order]) == 0) & (np.diff(self.rows) == 0)
        return repeated
