"""Lines of whole numbers, which is what every text format consists of."""

import re
from array import array
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...gf2.words import Array
from ..request import FormatError
from .cells import split_cells
from .characters import Line, quoted

_WORDS = {"-": -1.0, "true": 1.0, "false": 0.0}


@dataclass(frozen=True)
class Table:
    """Row i is `values[starts[i]:starts[i + 1]]`, and stands on line `lines[i]` of the file."""

    values: Array
    starts: Array
    lines: Array
    bits_only: bool = False
    """The numbers are 0 and 1, spelled as no index is: as floats, as words, or without spaces."""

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
        values = self.values[starts[0] : starts[-1]]
        return Table(values, starts - starts[0], self.lines[first:stop], self.bits_only)

    @cached_property
    def widths(self) -> Array:
        return np.diff(self.starts)

    @cached_property
    def rows(self) -> Array:
        """The row of each value."""
        return np.repeat(np.arange(len(self)), self.widths)

    def error(self, row: int, message: str) -> FormatError:
        return FormatError(f"line {self.lines[row]}: {message}")

    def cut_short(self, expected: str) -> FormatError:
        return FormatError(
            f"the file is cut short after line {self.lines[-1]}: expected {expected}"
        )

    def require(self, good: Array, expected: str) -> None:
        """Refuse the first value that is not `good`."""
        if not good.all():
            index = int(good.argmin())
            row = int(np.searchsorted(self.starts, index, side="right")) - 1
            place = f"{self.values[index]:.15g} as number {index - self.starts[row] + 1}"
            raise self.error(row, f"expected {expected}, got {place}")

    def rectangle(self, width: int | None = None) -> Array:
        """The values as a 2-D array. By default its width is that of most rows."""
        width = int(np.bincount(self.widths).argmax()) if width is None else width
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


def read_table(lines: list[Line]) -> Table:
    """The numbers of a file of unknown layout."""
    rows = split_cells(lines)
    if _packed(lines):
        rows = ((number, list("".join(cells))) for number, cells in rows)
    table = from_cells(rows)
    if not len(table.values):
        found = f"{quoted(lines[0][1])} on line {lines[0][0]}" if lines else "an empty file"
        raise FormatError(f"expected the numbers of a matrix, got {found}")
    if table.values.min() < 0 or table.values.max() > 1:
        return table
    data = (line for number, line in lines if number >= table.lines[0])
    spelled = any(re.search(r"[.eE]|[01]{2}", line) for line in data)
    return Table(table.values, table.starts, table.lines, spelled)


def from_cells(rows: Iterable[tuple[int, list[str]]]) -> Table:
    values, starts, lines = array("d"), array("q", [0]), array("q")
    for number, cells in rows:
        try:
            if "_" in "".join(cells):  # float() would read 1_0 as 10
                raise ValueError
            values.extend(map(float, cells))
        except ValueError:
            del values[starts[-1] :]
            values.extend(_number(cell, number) for cell in cells)
        starts.append(len(values))
        lines.append(number)
    table = Table(np.array(values), np.array(starts), np.array(lines))
    table.require(table.values == np.floor(table.values), "a whole number")
    table.require(abs(table.values) < 2**53, "a number below the limit of 2^53")
    return Table(table.values.astype(np.int64), table.starts, table.lines)


def _number(cell: str, line: int) -> float:
    cell = cell.strip().strip("'")
    try:
        return _WORDS[cell.lower()] if cell.lower() in _WORDS else float(cell.replace("_", "?"))
    except ValueError:
        came = quoted(cell) if cell else "an empty cell"
        raise FormatError(f"line {line}: expected a number, got {came}") from None


def _packed(lines: list[Line]) -> bool:
    """Whether the rows are bits without spaces between them, such as 0110 or 0110 1001."""
    single, longest, leading_zero = True, 0, False
    for _, cells in split_cells(lines):
        if "".join(cells).strip("01") or "" in cells:
            return False
        single &= len(cells) == 1
        longest = max(longest, *map(len, cells), 0)
        leading_zero |= longest > 1 and any(cell[0] == "0" and cell[1:] for cell in cells)
    return longest > 1 and (single or leading_zero)
