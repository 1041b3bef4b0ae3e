"""JSON: a list of rows, or objects that hold such lists. An object may also be a sparse matrix."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from ..document import Document
from ..request import FormatError, Request
from .nested_lists import as_array

_REMARK = re.compile(r"(?m)^[ \t]*(?://|#|```).*")
"""A line of comment, or the fence of a Markdown page. No line of JSON begins like that."""


def resembles(document: Document) -> bool:
    """An object, that is. A bare list is source code too, which allows more."""
    return bool(re.match(r'\s*(\[\s*)?\{\s*"', _REMARK.sub("", document.head)))


def read(document: Document, request: Request) -> dict[str, Any]:
    try:
        return dict(_members(json.loads(_REMARK.sub("", document.text)), "", request))
    except json.JSONDecodeError as error:
        raise FormatError(f"line {error.lineno}: the JSON is damaged ({error.msg})") from None
    except RecursionError:
        raise FormatError("the JSON is nested too deeply") from None


def _members(value: Any, name: str, request: Request) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict) and (matrix := _sparse(value, request)) is not None:
        yield name or "matrix", matrix
    elif isinstance(value, dict):
        for key, member in value.items():
            yield from _members(member, f"{name}.{key}" if name else key, request)
    elif isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
        for index, member in enumerate(value, 1):
            yield from _members(member, f"{name}{{{index}}}", request)
    else:
        yield name or "matrix", as_array(value, name or "matrix")


def _sparse(members: dict[str, Any], request: Request) -> Any:
    """The arrays of scipy's CSR, CSC or COO form under their own names, with the `shape`."""
    keys = ("indices", "indptr") if "indptr" in members else ("row", "col")
    if not {"shape", *keys} <= members.keys():
        return None
    try:
        m, n, first, second = (
            np.array(part).astype(np.int64, casting="safe")
            for part in (*members["shape"], *(members[key] for key in keys))
        )
        request.admit(int(m), int(n), len(first))
        data, shape = np.array(members.get("data", np.ones(len(first))), float), (int(m), int(n))
        if keys[0] == "row":
            return sparse.coo_array((data, (first, second)), shape=shape)
        by_column = members.get("format") == "csc" or len(second) != m + 1
        return (sparse.csc_array if by_column else sparse.csr_array)(
            (data, first, second), shape=shape
        )
    except FormatError:
        raise
    except (TypeError, ValueError) as error:
        raise FormatError(f"the sparse matrix in the JSON is damaged ({error})") from None
