"""JSON: a list of rows, or objects that hold such lists. An object may also be a sparse matrix."""

import json
import re
from collections.abc import Iterator
from typing import Any

from ..document import Document
from ..request import FormatError, Request
from .members import field_name, item_name
from .nested_lists import as_array
from .sparse_parts import assembled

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
    if isinstance(value, dict) and (matrix := assembled(value, request)) is not None:
        yield name or "matrix", matrix
    elif isinstance(value, dict):
        for key, member in value.items():
            yield from _members(member, field_name(name, key), request)
    elif isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
        for index, member in enumerate(value, 1):
            yield from _members(member, item_name(name, index), request)
    else:
        yield name or "matrix", as_array(value, name or "matrix")
