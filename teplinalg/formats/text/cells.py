"""From lines to cells: separators, quotes, titles and labels, as spreadsheets write them."""

import csv
import re
from dataclasses import dataclass

from ..request import FormatError
from .characters import Line
from .heading import is_setting

_LABEL = re.compile(r"[^\W\d]+ ?\d*")
_LETTER = re.compile(r"[^\W\d]")
_SPACED = re.compile(r"\S +\S")
_VALUE = re.compile(r"(?i)\b(true|false|nan|inf)\b")
_DECIMAL_COMMAS = re.compile(r"-?\d+,\d+([eE][-+]?\d+)?(\s+(-|-?\d+,\d+([eE][-+]?\d+)?))+")


@dataclass(frozen=True)
class Layout:
    """How the lines of a file fall into cells."""

    titles: int
    """How many lines come before the data."""
    separator: str | None = None
    """None stands for white space."""
    margin: int = 0
    """How many cells of each line come before the data, being empty or labels."""

    def cells(self, number: int, line: str) -> list[str]:
        """The cells of a line of data, without the empty ones at its end."""
        return _split(number, line, self.separator)[self.margin :]


def layout_of(lines: list[Line]) -> Layout:
    titles = next((i for i, (_, line) in enumerate(lines) if not is_title(line)), len(lines))
    data = [line for _, line in lines[titles:]]
    if not data or (separator := _separator(data)) is None:
        return Layout(titles)
    if titles and _is_spoilt_row(lines[titles - 1], lines[titles], separator):
        titles, data = titles - 1, [lines[titles - 1][1], *data]
    leading = f"{separator} \t"
    margin = min(line[: len(line) - len(line.lstrip(leading))].count(separator) for line in data)

    # pandas and R begin with a row of labels that has no first cell, and then label every row.
    head = _split(*lines[titles], separator)[margin:]
    if head[:1] == [""] and head[1:] == list(map(str, range(len(head) - 1))) and len(data) > 1:
        return Layout(titles + 1, separator, margin + 1)
    labels = _split(*lines[titles - 1], separator)[margin:] if titles else []
    last = _split(*lines[-1], separator)[margin:] or [""]
    labelled = len(labels) == len(head) > 1 and (
        not labels[0] or (_is_label(head[0]) and not last[0].lstrip("-").isdecimal())
    )
    return Layout(titles, separator, margin + labelled)


def _is_spoilt_row(title: Line, below: Line, separator: str) -> bool:
    """Whether what looks like a title is a row with text in some cells, as in `about 0,6`."""
    cells = _split(*title, separator)
    numbers = sum(cell.lstrip("-").isdecimal() for cell in cells)
    is_alike = len(cells) == len(_split(*below, separator)) > 1 and 2 * numbers >= len(cells)
    return is_alike and not is_setting(title[1])


def _is_label(cell: str) -> bool:
    return bool(_LABEL.fullmatch(cell)) and not _VALUE.fullmatch(cell)


def is_title(line: str) -> bool:
    """Whether a line is words. A line of numbers with a typing slip must not pass."""
    if not _LETTER.search(line):
        return False
    if is_setting(line):
        return True
    cells = re.findall(r"[^\s,;|\"']+", line)
    if len(cells) > 1 and all(map(_is_label, cells)):
        return True
    if len(cells) > 2 and _is_label(cells[0]) and all(map(str.isdigit, cells[1:])):
        return False
    plain = _VALUE.sub("0", line)
    return sum(map(str.isalpha, plain)) > max(2, sum(map(str.isdigit, plain)))


def _separator(lines: list[str]) -> str | None:
    """The separator of cells, or None for white space."""
    if not _DECIMAL_COMMAS.fullmatch(lines[0].replace('"', "").strip()):
        for separator in ";|,":
            if any(separator in line and separator in line.rstrip(";|, \t") for line in lines):
                return separator
    tabbed = any("\t" in line.strip() for line in lines)
    return (
        "\t" if tabbed and not any(_SPACED.search(line) for line in lines if " " in line) else None
    )


def _split(number: int, line: str, separator: str | None) -> list[str]:
    line = line.rstrip().rstrip(";|, \t")
    if separator is None:
        return line.replace('"', " ").replace(",", ".").split()
    if '"' not in line and " " not in line and (separator == "," or "," not in line):
        return (line if separator == "\t" else line.replace("\t", " ").strip()).split(separator)
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error as error:
        raise FormatError(f"line {number}: {error}") from None
    cells = [cell.strip().replace(",", ".") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells
