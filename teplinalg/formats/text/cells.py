"""From lines to cells: separators, quotes, titles and labels, as spreadsheets write them."""

import csv
import re
from collections.abc import Iterator
from itertools import chain

from ..request import FormatError
from .characters import Line

_LABEL = re.compile(r"[^\W\d]+ ?\d*")
_VALUE = re.compile(r"(?i)\b(true|false|nan|inf)\b")
_DECIMAL_COMMAS = re.compile(r"-?\d+,\d+([eE][-+]?\d+)?(\s+(-|-?\d+,\d+([eE][-+]?\d+)?))+")


def split_cells(lines: list[Line]) -> Iterator[tuple[int, list[str]]]:
    """The number and the cells of each line of data, without empty cells at its end."""
    titles = next((i for i, (_, line) in enumerate(lines) if not _is_title(line)), len(lines))
    data = lines[titles:]
    if not data:
        return
    separator = _separator([line for _, line in data])
    rows: Iterator[tuple[int, list[str]]]
    rows = ((number, _split(number, line, separator)) for number, line in data)
    margin = 0
    if separator:
        leading = f"{separator} \t"
        margin = min(
            line[: len(line) - len(line.lstrip(leading))].count(separator) for _, line in data
        )

    # pandas and R begin with a row of labels that has no first cell, and then label every row.
    first = next(rows)
    head = first[1][margin:]
    if head[:1] == [""] and head[1:] == list(map(str, range(len(head) - 1))) and len(data) > 1:
        margin += 1
    else:
        rows = chain([first], rows)
        labels = _split(*lines[titles - 1], separator)[margin:] if titles and separator else []
        if len(labels) == len(head) > 1 and (not labels[0] or _is_label(head[0])):
            margin += 1
    for number, cells in rows:
        yield number, cells[margin:]


def _is_label(cell: str) -> bool:
    return bool(_LABEL.fullmatch(cell)) and not _VALUE.fullmatch(cell)


def _is_title(line: str) -> bool:
    """Whether a line is words. A line of numbers with a typing slip must not pass."""
    cells = re.findall(r"[^\s,;|\"']+", line)
    if len(cells) > 1 and all(map(_is_label, cells)):
        return True
    if len(cells) > 2 and _is_label(cells[0]) and all(map(str.isdigit, cells[1:])):
        return False
    plain = _VALUE.sub("0", line)
    return sum(map(str.isalpha, plain)) > max(2, sum(map(str.isdigit, plain)))


def _separator(lines: list[str]) -> str | None:
    """The separator of cells, or None for white space."""
    if _DECIMAL_COMMAS.fullmatch(lines[0].replace('"', "")):
        return None
    for separator in ";|,":
        if any(separator in line and separator in line.rstrip(";|, \t") for line in lines):
            return separator
    return None


def _split(number: int, line: str, separator: str | None) -> list[str]:
    line = line.rstrip(";|, \t")
    if separator is None:
        return line.replace('"', " ").replace(",", ".").split()
    if '"' not in line and " " not in line and (separator == "," or "," not in line):
        return line.split(separator)
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error as error:
        raise FormatError(f"line {number}: {error}") from None
    cells = [cell.strip().replace(",", ".") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells
