"""From the numbers and lists that JSON and source code spell out, to arrays."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ..request import FormatError
from ..text.numbers import from_cells


def as_array(value: Any, name: str) -> Any:
    """A scalar, a vector or a matrix; a `Table` if the rows differ in length; or else None."""
    if _are_numbers([value]) or (isinstance(value, list) and value and _are_numbers(value)):
        return _floats(value)
    if not isinstance(value, list) or not value:
        return None
    if all(isinstance(row, str) and row and not row.strip("01") for row in value):
        value = [list(map(int, row)) for row in value]
    if all(isinstance(row, list) and all(map(_is_quoted_number, row)) for row in value):
        value = [list(map(int, row)) for row in value]
    if not all(isinstance(row, list) and _are_numbers(row) for row in value) or not any(value):
        return None
    if len(set(map(len, value))) == 1:
        return _floats(value)
    try:
        return replace(from_cells(enumerate([list(map(str, row)) for row in value])), name=name)
    except FormatError:
        return None


def _is_quoted_number(value: Any) -> bool:
    return isinstance(value, str) and bool(re.fullmatch(r"-?[1-9]\d{0,14}|0", value))


def _are_numbers(values: list[Any]) -> bool:
    return set(map(type, values)) <= {int, float, bool}


def _floats(value: Any) -> np.ndarray | None:
    try:
        return np.array(value, np.float64)
    except OverflowError:
        return None
