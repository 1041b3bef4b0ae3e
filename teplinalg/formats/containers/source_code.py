"""Literal matrices in MATLAB, Python or C, and what those print. The text is parsed, never run.

A file that goes on to change its matrix, or to compute another one from it, is refused: the
literal is then not what its author means. The caller can still ask for the literal by its name.
"""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..._runtime.messages import Keyword
from ..document import Document
from ..request import FormatError, Request
from ..tables.shifts import NAMES_OF_MATRICES
from ..text.characters import quoted
from ..text.table import Table
from .later_use import CHECK_NAMES, KEYWORDS, Statement, Use, uses
from .literals import Token, assignment, literal, statements
from .members import Inner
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


@dataclass
class _Script:
    """What a file does, apart from the values of its literals."""

    text: str
    spelled: set[str] = field(default_factory=set)
    """The names that a literal is assigned to."""
    respelled: list[Statement] = field(default_factory=list)
    """Where one of those gets another literal."""
    others: list[Statement] = field(default_factory=list)
    outputs: set[str] = field(default_factory=set)
    """The names that its MATLAB functions return."""

    def refusal(self, statement: Statement, deed: str, literal: str | None = None) -> FormatError:
        number = statement.tokens[0].line
        line = quoted(self.text.split("\n")[number - 1].strip(), 60)
        way = "; if you mean the matrix that it spells out, say ", Keyword("variable", literal)
        problem = f"line {number}: the file {deed} in {line}, and it is not run"
        return FormatError(problem, *(way if literal else ()))


def resembles(document: Document) -> bool:
    if not _OPENING.search(document.head):
        return False
    try:
        return not document.table  # the brackets of a table are in its title
    except FormatError:
        return True


def read(document: Document, request: Request) -> dict[str, Any]:
    values: dict[str, Any] = {name: int(value) for name, value in _DEFINE.findall(document.text)}
    script, printed = _Script(document.text), []
    for statement in statements(document.text):
        target, source = assignment(statement)
        if statement[0].text in ("function", "def"):
            script.outputs.update(token.text for token in target[1:])
            continue
        name, sizes = _target(target, values)
        value = literal(source)
        if value is None or sizes is None:
            script.others.append(Statement(statement, name, source, sizes is None))
        elif not target:
            printed.append(value)
        else:
            if name in script.spelled:
                script.respelled.append(Statement(statement, name, source, False))
            script.spelled.add(name)
            values[name] = _sized(value, sizes, statement[0].line, request)
    if len(printed) > 1 and all(np.ndim(as_array(row, "")) == 1 or row == [] for row in printed):
        printed = [printed]  # one row a line
    values |= {_UNNAMED + f"_{i + 1}" * (len(printed) > 1): v for i, v in enumerate(printed)}
    arrays = {Inner(name) if "." in name else name: as_array(v, name) for name, v in values.items()}
    _require_final(arrays, script, request)
    return arrays


def _target(tokens: list[Token], values: dict[str, Any]) -> tuple[str, list[int] | None]:
    """The name that is assigned, and the sizes that C declares; or None if only a part is set."""
    text = " ".join(token.text for token in tokens[:100])
    if not (first := _NAME.search(text)):
        return "", []
    if text.startswith(f"{first[0]} : ") and not text.startswith(f"{first[0]} : :"):
        return first[0], []  # Python's annotation
    declared = _DECLARATION.fullmatch(text)
    has_type = declared and declared["type"] and first[0] not in KEYWORDS
    if not declared or (declared["sizes"] and not has_type):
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


def _require_final(arrays: dict[str, Any], script: _Script, request: Request) -> None:
    """Refuse where running the file would give another matrix than reading it."""
    found = [name for name, a in arrays.items() if isinstance(a, Table) or np.ndim(a) == 2]
    matrices = [name for name in found if 1 not in getattr(arrays[name], "shape", ())] or found
    wanted = matrices if request.variable is None else [request.variable]
    liftings = script.spelled & ({"Z", "z"} if request.lifting is None else set())
    for statement in script.respelled + [one for one in script.others if one.result in liftings]:
        if statement.result in (*wanted, *liftings):
            raise script.refusal(statement, f"sets {statement.result!r} more than once")
    for statement in script.others if not matrices else ():
        if any(token.text in ("[", "{") for token in statement.tokens):
            raise FormatError(
                f"line {statement.tokens[0].line}: expected a matrix of plain numbers, got an "
                "expression, which is not run"
            )
    for name in matrices if request.variable is None else ():
        _require_unused(str(name), arrays[name], script, request)


def _require_unused(name: str, array: Any, script: _Script, request: Request) -> None:
    is_named = bool(NAMES_OF_MATRICES.search(name))
    is_plain = is_named and isinstance(array, np.ndarray) and bool(np.isin(array, (0, 1)).all())
    unknown = []
    for use, statement in uses(name, is_plain, script.others, script.outputs):
        if use == Use.CHANGES:
            raise script.refusal(statement, f"sets {name!r} more than once", name)
        if use == Use.COMPUTES:
            made = repr(statement.result) if statement.result else f"with {name!r}"
            raise script.refusal(statement, f"computes {made}", name)
        unknown.append(statement.tokens[0].line)
    for statement in script.others:  # a matrix that is computed without the literal
        is_output = statement.result in script.outputs and not script.outputs & script.spelled
        is_renamed = any(f"{token.text}.".startswith(f"{name}.") for token in statement.source)
        is_check = statement.result == "H" or (
            not is_named and CHECK_NAMES.fullmatch(statement.result)
        )
        if (is_output or is_check) and not is_renamed:
            raise script.refusal(statement, f"computes {statement.result!r}", name)
    if unknown:
        request.findings.assume(
            f"line {unknown[0]} goes on to use it, and is not run", variable=name
        )
