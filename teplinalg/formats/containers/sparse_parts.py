"""A sparse matrix that a file holds as its separate arrays, under the names of scipy or Julia."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import sparse

from ...gf2.words import Array
from ..request import FormatError, Request
from ..tables.compressed import from_pointers
from ..text.heading import SIZE_NAMES

_POINTERS = re.compile(r"(?i)(?P<side>ind|col|column|row)_?(?:ptr|pointers?|starts?)")
_INDICES = re.compile(r"(?i)indices|(?:row|col|column)_?(?:val|ind|idx|index|indices)")
_VALUES = re.compile(r"(?i)data|nzval|vals?|values")
_SHAPE = re.compile(r"(?i)shape|size|dims")


def assembled(members: Mapping[str, Any], request: Request) -> Any:
    """The matrix, or None if these members are not the parts of one. A value may be None."""
    shape = _shape(members)
    pointers, indices = _key(members, _POINTERS), _key(members, _INDICES)
    if shape is None or not ((pointers and indices) or {"row", "col"} <= members.keys()):
        return None
    if any(re.search("(?i)expansion", key) for key in members):
        raise FormatError("the sparse matrix holds shifts, in a layout that is not known")
    try:
        m, n = map(int, _whole(shape))
        values = members.get(_key(members, _VALUES))
        values = None if values is None else np.ravel(np.array(values, float))
        if not (pointers and indices):
            return _from_pairs(
                _whole(members["row"]), _whole(members["col"]), values, (m, n), request
            )
        starts = _whole(members[pointers])
        by_column = _is_by_column(members, pointers, len(starts) - 1, (m, n), request)
        return from_pointers(starts, _whole(members[indices]), values, (m, n), by_column, request)
    except FormatError:
        raise
    except (TypeError, ValueError) as error:
        raise FormatError(f"the sparse matrix is damaged ({error})") from None


def _from_pairs(
    rows: Array, columns: Array, values: Array | None, shape: tuple[int, int], request: Request
) -> sparse.coo_array:
    request.admit(*shape, len(rows))
    values, first = np.ones(len(rows)) if values is None else values, request.index_base or 0
    return sparse.coo_array((values, (rows - first, columns - first)), shape=shape)


def _is_by_column(
    members: Mapping[str, Any], name: str, lists: int, shape: tuple[int, int], request: Request
) -> bool:
    """The name of the pointers tells, or the caller, or a member such as "csc", or their number."""
    said = " ".join(
        str(members.get(key, "")) for key in ("format", "encoding-type", "h5sparse_format")
    )
    if not name.lower().startswith("ind"):
        return name.lower().startswith("col")
    if request.format in ("compressed_columns", "compressed_rows"):
        return request.format == "compressed_columns"
    if "csc" in said or "csr" in said:
        return "csc" in said
    if shape[0] == shape[1]:
        request.findings.assume("the lists of a square matrix could be its columns")
        request.findings.arguments["format"] = "compressed_rows"
    return lists != shape[0]


def _shape(members: Mapping[str, Any]) -> Any:
    if key := _key(members, _SHAPE) or "h5sparse_shape" * ("h5sparse_shape" in members):
        return members[key]
    sides = (("rows", "m"), ("columns", "n"))
    keys = [_key(members, SIZE_NAMES[side]) or letter for side, letter in sides]
    return [members[key] for key in keys] if set(keys) <= members.keys() else None


def _key(members: Mapping[str, Any], pattern: re.Pattern[str]) -> str:
    return next(filter(pattern.fullmatch, members), "")


def _whole(values: Any) -> Array:
    numbers = np.ravel(np.array(values, float))
    if not (abs(numbers) < 2**53).all() or (numbers != np.floor(numbers)).any():
        raise ValueError("its sizes and indices must be whole numbers")
    return numbers.astype(np.int64)
