"""Octave's text format: for each variable `# name:` and `# type:`, then its sizes and data."""

import re
from typing import Any

import numpy as np

from ..document import Document
from ..request import FormatError, Request
from ..tables.coordinates import from_entries
from ..text.characters import content_lines
from ..text.numbers import from_cells
from .members import item_name

_VARIABLE = re.compile(r"(?m)^[#%] name: (\S+)\s*\n\s*[#%] type: (?:global )?(.*?)\s*$")
_SIZE = re.compile(r"(?m)^[#%] (nnz|rows|columns|ndims): (\d{1,15})\s*$")
_KINDS = re.compile(r"matrix|scalar|bool|string|struct|cell|range")
_NUMERIC = re.compile(r"(sparse )?(bool |float |u?int\d+ )?(matrix|scalar)|bool")


def resembles(document: Document) -> bool:
    first = _VARIABLE.search(document.head[:10_000])
    return bool(first and _KINDS.search(first[2]))


def read(document: Document, request: Request) -> dict[str, Any]:
    text, arrays = document.text, dict[str, Any]()
    found = list(_VARIABLE.finditer(text))
    line = text.count("\n", 0, found[0].end()) + 1 if found else 1
    for variable, following in zip(found, [*found[1:], None], strict=True) if found else ():
        name, kind = variable[1], variable[2]
        if name in arrays or name == "<cell-element>":  # the fields of structs have no full names
            name = item_name(name.strip("<>"), len(arrays) + 1)
        body = text[variable.end() : following.start() if following else len(text)]
        arrays[name] = _array(kind, body, line, request) if _NUMERIC.fullmatch(kind) else None
        line += text.count("\n", variable.end(), following.end()) if following else 0
    return arrays


def _array(kind: str, body: str, line: int, request: Request) -> Any:
    sizes = {key: int(value) for key, value in _SIZE.findall(body[:1000])}
    rows = [(number, text.split()) for number, text in content_lines(body, line)]
    if kind.startswith("sparse"):
        m, n, count = (sizes.get(key, -1) for key in ("rows", "columns", "nnz"))
        request.admit(m, n, count)
        if len(rows) != count:
            raise FormatError(
                f"line {line}: the matrix has {count} entries, but {len(rows)} follow"
            )
        table = from_cells(rows)
        return from_entries(table, table.rectangle(3), (m, n), first=1)
    try:
        values = np.array([cell for _, cells in rows for cell in cells], float)
        if not kind.endswith("matrix"):
            return values.reshape(1, 1)
        if "ndims" in sizes:  # the sizes, then one entry a line, column by column
            shape, values = np.split(values, [sizes["ndims"]])
            return values.reshape(np.maximum(shape, 0).astype(int), order="F")
        return values.reshape(sizes.get("rows", len(rows)), sizes.get("columns", -1))
    except ValueError as error:
        raise FormatError(f"line {line}: the {kind} is damaged or cut short ({error})") from None
