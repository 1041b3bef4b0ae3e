"""Empty cells, which keep their place in a table."""

import re

import numpy as np

from ...gf2.words import Array
from ..request import Request
from .cells import Layout
from .characters import Line
from .plain_digits import LARGE
from .table import Blanks, Table


def blanks_of(layout: Layout, data: list[Line]) -> Blanks | None:
    """The places of the numbers, unless the table has no empty cell."""
    separator = layout.separator
    if separator is None:
        return _aligned([line for _, line in data])
    counts = {line.count(separator) + 1 - layout.margin for _, line in data}
    rows = (layout.cells(*line) for line in data)
    if not any("" in cells or (len(counts) == 1 and len(cells) < max(counts)) for cells in rows):
        return None
    places = [place for line in data for place, cell in enumerate(layout.cells(*line)) if cell]
    ruled = len(counts) == 1
    indented = layout.margin > 0 and not data[-1][1].partition(separator)[0].strip()
    edge = indented or (ruled and max(places) + 1 < max(counts))
    return Blanks(np.array(places), ruled, edge, soft=separator == "\t")


def has_holes(table: Table) -> bool:
    """Whether a column has both numbers and empty cells."""
    if table.blanks is None or not (table.blanks.ruled or table.after_gap().any()):
        return False
    return len(table.values) < len(table) * len(np.unique(table.blanks.places))


def filled(table: Table, blank: int, request: Request) -> Array:
    """The table as a 2-D array, with `blank` in its empty cells.

    A table that writes `blank` out has no need of empty cells, so there they are an error.
    """
    blanks, holes = table.blanks, has_holes(table)
    if blanks is None:
        return table.rectangle()
    is_written = (table.values < 0 if blank < 0 else table.values == blank).any()
    used = np.unique(blanks.places)
    if is_written and (blank == 0 or (blanks.soft and table.is_rectangle and not blanks.ruled)):
        if not blanks.soft or (holes and blanks.ruled):
            table.require_no_gap()
        return table.rectangle()
    if not holes and (is_written or not table.is_rectangle or len(set(np.diff(used))) < 2):
        return table.rectangle()  # doubled separators, or a gap between two parts
    request.admit_bytes(8 * len(table) * (int(used[-1]) + 1))
    if blanks.edge or len(used) <= used[-1]:
        request.doubt(
            "a whole column of the table is empty; it is kept between other columns, and dropped "
            f"at an edge, which leaves {used[-1] + 1} columns. Write {blank} into it to be sure"
        )
    grid = np.full((len(table), used[-1] + 1), blank)
    grid[table.rows, blanks.places] = table.values
    return grid


def _aligned(lines: list[str]) -> Blanks | None:
    """Between spaces, a cell is empty if the numbers stand in columns and one is missing."""
    width = max(map(len, lines))
    if not 0 < width * len(lines) < LARGE or len(lines) < 2 or any("\t" in line for line in lines):
        return None
    inked = np.array([[character != " " for character in line.ljust(width)] for line in lines])
    column_at = np.cumsum(np.diff(inked.any(axis=0).astype(int), prepend=0) > 0) - 1
    rows = [[int(column_at[word.start()]) for word in re.finditer(r"\S+", line)] for line in lines]
    if any(len(set(row)) < len(row) for row in rows) or any('"' in line for line in lines):
        return None
    # A paste often loses the indentation of the first line, which is no empty cell.
    pasted = lines[0][0] != " " and len(rows[0]) == len(rows[1])
    if len(set(map(tuple, rows[pasted:]))) == 1:
        return None
    return Blanks(np.concatenate(rows), ruled=False, edge=False, soft=True)
