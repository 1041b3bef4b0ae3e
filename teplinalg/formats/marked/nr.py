"""The base graphs of 5G NR (3GPP TS 38.212, section 5.3.2).

A line holds a block's row, its column, and its shift in each of eight sets. A blank row is the row
of the line before. The lifting size selects the set.
"""

import re

import numpy as np
from scipy import sparse

from ..._runtime.messages import Keyword
from ...codes.standards.tables import NR_SETS
from ..document import Document
from ..request import FormatError, Request
from ..tables.shifts import expand
from ..text.characters import Line, content_lines
from ..text.numbers import from_cells
from ..text.plain_digits import LARGE
from ..text.table import Table

_ENTRIES = {(46, 68): 316, (42, 52): 197}
"""The shapes of the two base graphs, and how many blocks each has."""


def resembles(document: Document) -> bool:
    lines = content_lines(document.head) if len(document.data) < LARGE else []
    # A list of coordinates can have this heading too, but not the shifts.
    if any(re.search(r"(?i)row.?index.*col", line) for _, line in lines[:5]):
        return not any(len(cells) < 4 for _, cells in _data(lines)[:1])
    if len(lines) > max(_ENTRIES.values()) + 5:
        return False
    widths = [len(cells) for _, cells in _data(lines)]
    if set(widths) == {9, 10}:
        return widths[0] == 10 and widths.count(9) > widths.count(10) > 3
    return set(widths) == {10} and len(widths) in _ENTRIES.values() and _ascending(lines)


def read(document: Document, request: Request) -> sparse.csr_array:
    table = from_cells(_data(content_lines(document.text)))
    table.require_plain()
    if not len(table):
        raise FormatError("expected the lines of a 5G table, got none")
    table.require(table.values >= 0, "no negative number in a 5G table")
    blocks = _blocks(table)
    if request.lifting is None:
        raise FormatError("this is a 5G table: give its lifting size with ", Keyword("lifting"))
    if request.lifting not in NR_SETS:
        sizes = ", ".join(map(str, sorted(NR_SETS)))
        raise FormatError(
            f"5G has the lifting sizes {sizes}; got ", Keyword("lifting", request.lifting)
        )
    shape = max(row for row, _ in blocks) + 1, max(column for _, column in blocks) + 1
    request.admit(shape[0] * request.lifting, shape[1] * request.lifting)
    request.admit_bytes(8 * shape[0] * shape[1])
    shifts = np.full(shape, -1)
    for position, sets in blocks.items():
        shifts[position] = sets[NR_SETS[request.lifting]]
    if _ENTRIES.get(shape) != len(blocks):
        request.doubt(
            f"the table ends on line {table.lines[-1]} with {len(blocks)} blocks, but the 5G base "
            "graphs have 316 and 197; it may be cut short"
        )
    return expand(shifts, request.lifting, request)


def _data(lines: list[Line]) -> list[tuple[int, list[str]]]:
    """The cells of each line below the headings, without the empty ones at either end."""
    rows: list[tuple[int, list[str]]] = []
    for number, line in lines:
        cells = re.split(r"\s*[;,|]\s*|\s+", line.replace('"', "").strip(";,| \t"))
        is_heading = re.search(r"[^\W\d]{3}", line) or len(cells) == 8
        if rows or not is_heading:
            rows.append((number, cells))
    return rows


def _ascending(lines: list[Line]) -> bool:
    try:
        blocks = list(_blocks(from_cells(_data(lines))))
    except FormatError:
        return False
    return blocks == sorted(blocks)


def _blocks(table: Table) -> dict[tuple[int, int], list[int]]:
    blocks: dict[tuple[int, int], list[int]] = {}
    last = None
    for index in range(len(table)):
        numbers = table.row(index)
        if len(numbers) == 10:
            position = numbers[0], numbers[1]
        elif len(numbers) == 9 and last is not None and numbers[0] > last[1]:
            position = last[0], numbers[0]
        else:
            raise table.error(index, "expected a row, a column and eight shifts, by rising column")
        if position in blocks:
            raise table.error(index, f"row {position[0]}, column {position[1]} is given twice")
        blocks[position], last = numbers[-8:], position
    return blocks
