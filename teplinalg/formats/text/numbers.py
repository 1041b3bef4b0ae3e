"""From text to a `Table`, for a file whose layout is not known yet."""

import re
from array import array
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..._runtime.messages import Keyword
from ..request import FormatError
from .blanks import blanks_of
from .cells import Layout, layout_of
from .characters import Line, content_lines, quoted
from .heading import runs_in, settings_of, stated_lifting
from .plain_digits import LARGE, read_plain
from .table import Table

_WORDS = {"-": -1.0, "true": 1.0, "false": 0.0}
_FORTRAN = str.maketrans("dD_", "ee?")  # and float() would read 1_0 as 10
_SUM = re.compile(r"\d{1,15}(?: *[&+] *\d{1,15})+")
_NOTE = re.compile(r"#[^\w\n]*teplinalg:(.*)")
_JOINED_ROWS = re.compile(r"\d(?:[ \t]+|,[\d ]+,) *-?\d[^;]*;\s*-?\d")


def read_table(text: str) -> Table:
    table = read_plain(text) if len(text) > LARGE else None
    if table is None:
        table = _read_lines(_one_row_a_line(content_lines(text)))
    lines = text[:LARGE].split("\n", table.lines[0] - 1)[: table.lines[0] - 1]
    for title in content_lines(heading := "\n".join(lines)):
        _require_no_row(title, table)
    note = found[1] if "teplinalg:" in text and (found := _NOTE.search(text)) else ""
    return replace(table, lifting=stated_lifting(heading), settings=settings_of(lines), note=note)


def _require_no_row(title: Line, table: Table) -> None:
    """Refuse a first row that has a label, since it would be dropped as a title."""
    low, high = table.widths.min(), table.widths.max()
    for cells, is_labelled in runs_in(title[1]):
        bits = "".join(cells)
        is_dense_row = table.is_binary and not bits.strip("01") and len(bits) == high > 3
        is_list = is_labelled and max(low - 1, 3) <= len(cells) <= high + 1 <= 3 * low
        if is_dense_row or is_list:
            raise FormatError(
                f"line {title[0]}: there is text beside what looks like a row; remove the "
                "text, or leave the line out with ",
                Keyword("skip_lines", title[0]),
            )


def from_cells(rows: Iterable[tuple[int, list[str]]]) -> Table:
    """The numbers of each line. A cell may also be a sum of shifts."""
    values, starts, lines, sums = array("d"), array("q", [0]), array("q"), []
    for line, cells in rows:
        try:
            if "_" in "".join(cells):
                raise ValueError
            values.extend(map(float, cells))
        except ValueError:
            del values[starts[-1] :]
            for cell in cells:
                if _SUM.fullmatch(cell):
                    cell, *others = re.findall(r"\d+", cell)
                    sums += [(len(values), int(other)) for other in others]
                values.append(as_number(cell, line))
        starts.append(len(values))
        lines.append(line)
    table = Table(np.array(values), np.array(starts), np.array(lines))
    table.require(table.values == np.floor(table.values), "a whole number")
    table.require(abs(table.values) < 2**53, "a number below the limit of 2^53")
    return Table(table.values.astype(np.int64), table.starts, table.lines, sums=tuple(sums))


def as_number(cell: str, line: int, expected: str = "a number") -> float:
    cell = cell.strip().strip("'")
    try:
        return _WORDS[cell.lower()] if cell.lower() in _WORDS else float(cell.translate(_FORTRAN))
    except ValueError:
        came = quoted(cell) if cell else "an empty cell"
        raise FormatError(f"line {line}: expected {expected}, got {came}") from None


def _one_row_a_line(lines: list[Line]) -> list[Line]:
    """Split at semicolons where they stand between rows, as in `1 0 1; 0 1 1`."""
    if not any(";" in line and _JOINED_ROWS.search(line, 0, 10**5) for _, line in lines[-2:]):
        return lines
    first = layout_of(lines).titles
    rows = [(number, row) for number, line in lines[first:] for row in line.split(";")]
    return lines[:first] + [(number, row.strip()) for number, row in rows if row.strip()]


def _read_lines(lines: list[Line]) -> Table:
    layout = layout_of(lines)
    data = lines[layout.titles :]
    if (groups := _packed(layout, data)) is not None:
        table = from_cells((line[0], list("".join(layout.cells(*line)))) for line in data)
        return replace(table, bits_only=True, groups=groups)
    rows = ((line[0], layout.cells(*line)) for line in data)
    table = from_cells((number, list(filter(None, cells))) for number, cells in rows)
    if not len(table.values):
        found = f"{quoted(lines[0][1])} on line {lines[0][0]}" if lines else "an empty file"
        raise FormatError(f"expected the numbers of a matrix, got {found}")
    spelled = table.is_binary and any(re.search(r"[.eEdD]|[01]{2}", line) for _, line in data)
    return replace(table, bits_only=spelled, blanks=blanks_of(layout, data))


def _packed(layout: Layout, data: list[Line]) -> int | None:
    """`Table.groups` if the bits have no spaces between them, as in 0110 1001, and else None."""
    single, lengths, leading_zero = True, set[int](), False
    for line in data:
        cells = layout.cells(*line)
        if "".join(cells).strip("01") or "" in cells:
            return None
        single &= len(cells) == 1
        lengths.update(map(len, cells))
        leading_zero |= lengths != {1} and any(cell[0] == "0" and cell[1:] for cell in cells)
    longest = max(lengths, default=0)
    alike = len(lengths) == 1
    if longest > 1 and (single or leading_zero or (alike and longest > 3)):
        return longest if alike and not single else 0
    return None
