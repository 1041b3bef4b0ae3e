"""What the lines above a table hold: sizes, a lifting size, unsent bits, or a stray row."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..request import FormatError

_KEY = r"[^\W\d]+(?:[ _-][^\W\d]+)*"
_SCALARS = re.compile(r"(?:[^\W\d]\w* *[=:] *[\d./]+(?: +|$))+|[Zz]\W+\d+\W*")
_SCALAR = re.compile(rf"({_KEY}) *[=:] *(\d{{1,15}})(?=$| +[^\W\d]\w* *[=:])")
_LIST = re.compile(rf"({_KEY}) *(?:\[(\d{{1,15}})\])? *[=:]((?: *\d{{1,15}}\b)*)")
_UNSENT = re.compile(r"(?i)punct|shorten")
_LIFTING = re.compile(
    r"(?im)(?:\b(?:z|zc|(?:lifting|circulant|expansion)(?:[ _](?:size|factor))?)\W{0,3}[=:]|^\W*z)"
    r"[ \t,;\"]*(\d{1,9})\b(?![.,]\d)"
)
_COUNT_OF = r"(?i)(?:n|num|number)?[ _-]?(?:of[ _-])?"
SIZE_NAMES = {
    "rows": re.compile(_COUNT_OF + r"(?:rows|checks|check[ _]nodes)|mc|nrow"),
    "columns": re.compile(_COUNT_OF + r"(?:columns|cols|variables|variable[ _]nodes)|nc|ncol"),
    "ones": re.compile(_COUNT_OF + r"(?:ones|edges|non-?zeros|(?:stored[ _])?entries)|nnz"),
}
_NUMBER = r"(?:[-+]?(?:[\d?]+(?:\.\d*)?(?:[eE][-+]?\d+)?|inf))"
_RUN = re.compile(rf"(?:^|(?<=[ :=(\[])){_NUMBER}(?: +{_NUMBER})*(?![\w.?])")


class UnsentList(NamedTuple):
    kind: str
    """Either "punctured" or "shortened"."""
    line: int
    numbers: list[int]
    is_counted: bool
    """Whether its length stands before it. Otherwise it could be a count, a range or a mask."""


@dataclass(frozen=True)
class Settings:
    """The lines such as `columns: 36` and `puncture [2]: 34 35` above a table."""

    rows: int | None = None
    columns: int | None = None
    ones: int | None = None
    is_firm: bool = True
    """False for the letters m and n, which may stand for other things."""
    unsent: tuple[UnsentList, ...] = ()


class Run(NamedTuple):
    """Numbers that follow each other in a title."""

    cells: list[str]
    is_labelled: bool
    """Whether a colon or an equals sign stands before them."""


def is_setting(line: str) -> bool:
    plain = _spaced(line)
    listed = _LIST.fullmatch(plain)
    return bool(_SCALARS.fullmatch(plain) or (listed and (listed[2] or _UNSENT.search(listed[1]))))


def stated_lifting(heading: str) -> int | None:
    """The lifting size that a title or a comment gives, as in `Z = 27`."""
    sizes = {int(size) for size in _LIFTING.findall(heading)}
    return sizes.pop() or None if len(sizes) == 1 else None


def settings_of(heading: list[str]) -> Settings:
    """The settings among the first lines of a file, in titles and comments alike."""
    scalars: dict[str, int] = {}
    unsent = []
    for number, line in enumerate((_spaced(line).lstrip("#%/ ") for line in heading), 1):
        scalars |= {key.lower(): int(value) for key, value in _SCALAR.findall(line)}
        if (listed := _LIST.fullmatch(line)) and (kind := _UNSENT.search(listed[1])):
            numbers = list(map(int, listed[3].split()))
            if listed[2] and int(listed[2]) != len(numbers):
                raise FormatError(
                    f"line {number}: expected {listed[2]} columns, got {len(numbers)}"
                )
            if numbers and (listed[2] or numbers != [0]):
                name = "punctured" if kind[0].lower() == "punct" else "shortened"
                unsent.append(UnsentList(name, number, numbers, bool(listed[2])))
    rows, columns, ones = (
        next((value for key, value in scalars.items() if names.fullmatch(key)), None)
        for names in SIZE_NAMES.values()
    )
    if rows is None and columns is None and "n" in scalars:
        return Settings(scalars.get("m"), scalars["n"], ones, False, tuple(unsent))
    return Settings(rows, columns, ones, True, tuple(unsent))


def runs_in(title: str) -> list[Run]:
    """The runs that could be data. Settings are not, and neither are the numbers of the columns."""
    plain = _spaced(title)
    return [
        Run(run[0].split(), plain[: run.start()].rstrip(" [(").endswith((":", "=")))
        for run in _RUN.finditer("" if is_setting(title) else plain)
        if not _counts_up(run[0].split())
    ]


def _counts_up(cells: list[str]) -> bool:
    is_plain = len(cells) > 2 and all(cell.isdecimal() and len(cell) < 10 for cell in cells)
    return is_plain and cells[0] in "01" and bool((np.diff(list(map(int, cells))) == 1).all())


def _spaced(line: str) -> str:
    """The line with plain spaces in place of the separators and quotes of a spreadsheet."""
    return " ".join(re.sub(r'[,;|"]', " ", line).split())
