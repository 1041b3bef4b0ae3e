"""Literal matrices in MATLAB, Python or C, and what those print. The text is parsed, never run.

A file that goes on to change its matrix, or to compute another one from it, is refused: the
literal is then not what its author means.
"""

import re
from collections import Counter
from typing import Any

import numpy as np

from ..document import Document
from ..request import FormatError, Request
from ..text.table import Table
from .literals import Token, assignment, literal, statements
from .nested_lists import as_array

_OPENING = re.compile(r"(?m)(?:^|=)[ \t]*(?:[\w.]+\([ \t]*)*\n?[ \t]*[\[{(]")
_DEFINE = re.compile(
    r"(?m)^[ \t]*#[ \t]*define[ \t]+(\w+)[ \t]+\(?(\d{1,15})\)?[ \t]*(?:/[/*].*)?$"
)
_NAME = re.compile(r"[^\W\d][\w.]*")
_DECLARATION = re.compile(
    rf"(?P<type>[\w:<>*, ]* )?(?P<name>{_NAME.pattern})(?P<sizes>(?: \[[^\[\]]*\])*)"
)
_UNNAMED = "matrix"


def resembles(document: Document) -> bool:
    if not _OPENING.search(document.head):
        return False
    try:
        return not document.table  # the brackets of a table are in its title
    except FormatError:
        return True


def read(document: Document, request: Request) -> dict[str, Any]:
    values: dict[str, Any] = {name: int(value) for name, value in _DEFINE.findall(document.text)}
    assigned: Counter[str] = Counter()
    computed: list[tuple[str, list[Token]]] = []
    printed = []
    for statement in statements(document.text):
        if statement[0].text in ("function", "def"):
            continue
        target, source = assignment(statement)
        name, sizes = _target(target, values)
        value = literal(source)
        if value is None or sizes is None:
            computed.append((name, statement if sizes is None else source))
        elif not target:
            printed.append(value)
        else:
            values[name] = _sized(value, sizes, statement[0].line, request)
        assigned[name] += bool(target)
    if len(printed) > 1 and all(np.ndim(as_array(row, "")) == 1 or row == [] for row in printed):
        printed = [printed]  # one row a line
    values |= {_UNNAMED + f"_{i + 1}" * (len(printed) > 1): v for i, v in enumerate(printed)}
    arrays = {name: as_array(value, name) for name, value in values.items()}
    _require_final(arrays, assigned, computed, request.variable)
    return arrays


def _target(tokens: list[Token], values: dict[str, Any]) -> tuple[str, list[int] | None]:
    """The name that is assigned, and the sizes that C declares; or None if only a part is set."""
    text = " ".join(token.text for token in tokens[:100])
    if not (first := _NAME.search(text)):
        return "", []
    if text.startswith(f"{first[0]} : ") and not text.startswith(f"{first[0]} : :"):
        return first[0], []  # Python's annotation
    declared = _DECLARATION.fullmatch(text)
    if not declared or (declared["sizes"] and not declared["type"]):
        return first[0], None
    sizes = (values.get(size, size) for size in re.findall(r"\[ (.*?) ?\]", declared["sizes"]))
    return declared["name"], [
        int(size) if re.fullmatch(r"\d+(\.0)?", str(size)) else 0 for size in sizes
    ]


def _sized(value: Any, sizes: list[int], line: int, request: Request) -> Any:
    """C allows a flat list for a matrix, and fills short rows with zeros."""
    if len(sizes) != 2 or not sizes[1] or not isinstance(value, list) or not value:
        return value
    m, n = sizes
    if not isinstance(value[0], list):
        value = [value[start : start + n] for start in range(0, len(value), n)]
    if m not in (0, len(value)) or not all(
        isinstance(row, list) and len(row) <= n for row in value
    ):
        raise FormatError(f"line {line}: the {len(value)} rows do not fit the declared {m} x {n}")
    request.admit_bytes(8 * len(value) * n)
    return [row + [0] * (n - len(row)) for row in value]


def _require_final(
    arrays: dict[str, Any],
    assigned: Counter[str],
    computed: list[tuple[str, list[Token]]],
    wanted: str | None,
) -> None:
    """Refuse where running the file would give another matrix than reading it."""
    matrices = [
        name for name, array in arrays.items() if isinstance(array, Table) or np.ndim(array) == 2
    ]
    for name in [*(matrices if wanted is None else [wanted]), "Z", "z"]:
        if name in arrays and assigned[name] > 1:
            raise FormatError(f"the file sets {name!r} more than once, and it is not run")
    for result, tokens in computed:
        words = {word for token in tokens for word in token.text.split(".")}
        if not matrices and words & {"[", "{"}:
            raise FormatError(
                f"line {tokens[0].line}: expected a matrix of plain numbers, got an expression, "
                "which is not run"
            )
        used = [name for name in matrices if name in words and not words & {"size", "shape", "len"}]
        if result and wanted is None and matrices and (result == "H" or (used and "H" not in used)):
            raise FormatError(
                f"the file computes {result!r}, and it is not run; if you mean the "
                f"matrix that it spells out, say variable={(used or matrices)[0]!r}"
            )
