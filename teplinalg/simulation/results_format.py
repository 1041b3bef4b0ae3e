"""The text of a results file. A row holds all counts so far of one point, method and seed."""

import codecs
import csv
import io
import math
import re
from collections.abc import Iterable
from dataclasses import astuple, fields
from operator import attrgetter
from typing import Any

from ..formats.request import FormatError
from ..formats.text.characters import as_text, decoded, quoted
from .channel_points import PARAMETERS
from .label_encoding import as_utf8
from .rates import Counts, ErrorRate, Setting, stored_punctured
from .rule_digests import DIGITS

VERSION = 1
_COUNTS = [field.name for field in fields(Counts)]
_SETTING = ["source", "n", "channel", "min_residual", "frames_per_code"]
COLUMNS = ["teplinalg_results", "label", *_SETTING, "parameter", "method", *_COUNTS, "seed", "task"]
"""The task comes last and has a fixed length, so a line that is cut anywhere is no row."""

HEADER = (",".join(COLUMNS) + "\n").encode()
MAX_LABEL = 1000

_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\W*\d"
_NOT_TEXT = re.compile(rf"[\W\d]|{_MONTH}|(true|false)$|.*\s$", re.IGNORECASE)


def as_label(text: Any, name: str) -> str:
    if not isinstance(text, str):
        raise TypeError(f"{name} must be text, got {text!r}")
    if len(text) > MAX_LABEL or re.search(r"[\x00-\x08\x0a-\x1f\ud800-\udfff]", text):
        raise ValueError(
            f"{name} must be one line of up to {MAX_LABEL} characters, got {quoted(text)}"
        )
    return text


def cell(text: str) -> str:
    """Text behind an apostrophe, if a spreadsheet could take it for a formula, number or date."""
    return "'" + text if _NOT_TEXT.match(text) else text


def csv_bytes(rows: Iterable[Iterable[Any]]) -> bytes:
    """Text is quoted wherever a spreadsheet might split it, whichever separator it expects."""

    def field(value: Any) -> str:
        text = cell(value) if isinstance(value, str) else str(value)
        return '"' + text.replace('"', '""') + '"' if re.search(r'[,;\t"]', text) else text

    return "".join(",".join(map(field, row)) + "\n" for row in rows).encode()


def format_rows(rates: Iterable[ErrorRate]) -> bytes:
    def row(rate: ErrorRate) -> tuple[Any, ...]:
        method = f"{rate.method} [rule {rate.rule}]" if rate.rule else rate.method
        point = *attrgetter(*_SETTING)(rate.setting), rate.parameter, method
        keys = f"s{min(rate.seeds):016x}", f"t{rate.setting.digest}"
        return VERSION, rate.label, *point, *astuple(rate.counts), *keys

    return csv_bytes(map(row, rates))


def parse_rows(data: bytes, encoding: str | None) -> tuple[list[ErrorRate], bool, int | None]:
    """The rows, whether more can be appended as the file is, and a line of unknown code page."""
    original = data
    if HEADER.startswith(data):
        return [], False, None
    if data.startswith(HEADER):  # a crash can leave zero bytes, or half a character
        data = data.rstrip(b"\0")
        data = data.rstrip(bytes(range(128, 256)))
    data, doubt = as_utf8(data.removeprefix(codecs.BOM_UTF8), encoding)
    lines = decoded(data).split("\n")
    first = next((i for i, line in enumerate(lines[:20]) if COLUMNS[0] in line.lower()), None)
    if first is None:
        raise FormatError(f"expected a results file, whose header has the column {COLUMNS[0]}")
    separator = max(",;\t|", key=lines[first].count)
    header, rates, whole = _cells(lines[first].lower(), separator), [], True
    for number, line in enumerate(lines[first + 1 :], first + 2):
        if not line.strip(',;"\t| \xa0') or line.startswith(("#", "```")):
            continue
        if _cells(line.lower().lstrip("\ufeff"), separator) == header:  # files joined end to end
            continue
        row = dict(zip(header, _cells(line, separator), strict=False))
        version = row.get(COLUMNS[0], "")
        if version.isdecimal() and len(version) < 9 and int(version) > VERSION:
            raise FormatError(
                f"the file has version {version}; upgrade teplinalg, which reads up to {VERSION}"
            )
        try:
            rates.append(_parse(row))
        except ValueError as error:
            is_cut = number == len(lines) and len(row.get("task", "")) < 17
            if not (is_cut and set(COLUMNS) <= set(header)):
                raise FormatError(f"line {number}: {error}") from None
            whole = False
    if missing := [column for column in COLUMNS if column not in header]:
        raise FormatError(f"line {first + 1}: the header lacks the column {missing[0]}")
    plain = original.startswith(HEADER) and original.endswith(b"\n")
    return rates, whole and plain and data == original, doubt


def _cells(line: str, separator: str) -> list[str]:
    try:
        cells = next(csv.reader(io.StringIO(line), delimiter=separator, skipinitialspace=True), [])
    except csv.Error as error:
        raise FormatError(f"expected a line of CSV, got {quoted(line)}: {error}") from None
    return [text if text.startswith("'") else text.strip() for text in cells]


def _parse(row: dict[str, str]) -> ErrorRate:
    def get(column: str, pattern: str, expected: str) -> str:
        text = as_text(row[column].encode()).strip()
        if not (match := re.fullmatch(pattern, text, re.IGNORECASE | re.ASCII)):
            raise ValueError(f"{column} must be {expected}, got {quoted(text)}")
        return match[1]

    def whole(column: str) -> int:
        grouped = r"(\d{1,60}|[1-9]\d{0,2}(?:[,. ']\d{3})+)(?:[.,]00?)?"
        return int(re.sub(r"\D", "", get(column, grouped, "a whole number with all its digits")))

    if missing := [column for column in COLUMNS if column not in row]:
        raise ValueError(f"the column {missing[0]} is missing")
    if whole(COLUMNS[0]) != VERSION:
        raise ValueError(f"the version must be {VERSION}, got {row[COLUMNS[0]]}")
    label, source, method = (row[key].removeprefix("'") for key in ("label", "source", "method"))
    digest = get("task", "t([0-9a-f]{16})", "t and 16 hex digits").lower()
    seed = int(get("seed", "s([0-9a-f]{16})", "s and 16 hex digits"), 16)
    point = float(
        get("parameter", r"([-+]?\d*[.,]?\d+(?:e[-+]?\d+)?)", "a number").replace(",", ".")
    )
    channel = get("channel", f"({'|'.join(PARAMETERS)})", " or ".join(PARAMETERS)).lower()
    n, floor, each = map(whole, ("n", "min_residual", "frames_per_code"))
    setting = Setting(source, n, channel, floor, each, digest, stored_punctured(source))
    counts = Counts(*map(whole, _COUNTS))
    if not counts.is_possible() or not setting.n or counts.bit_errors > counts.errors * setting.n:
        raise ValueError("the counts contradict each other")
    if not math.isfinite(point) or (channel != "awgn" and not 0 <= point <= 1):
        raise ValueError(f"parameter must be a probability, got {point}")
    marked = re.fullmatch(rf"(.*) \[rule ([0-9a-f]{{{DIGITS}}})]", method)
    method, rule = marked.groups() if marked else (method, "")
    return ErrorRate(method, point, counts, setting, frozenset([seed]), label, rule=rule)
