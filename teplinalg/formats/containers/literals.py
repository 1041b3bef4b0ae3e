"""Statements and bracketed lists of numbers, as MATLAB, Python and C all write them."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..request import FormatError

_TOKEN = re.compile(
    r"""(?P<skip> [ \t\f]+ | /\*[\s\S]*?\*/ | (?:"{3}|'{3})[\s\S]*?(?:"{3}|'{3})
        | (?m:^[ \t]*%\{[ \t]*\n[\s\S]*?^[ \t]*%\}) | (?:\#|%|//|```).* | \\\n )
    | (?P<more> \.\.\.[ \t]*(?:%.*)?\n )
    | (?P<number> (?<![\w.\])])[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?[uUlLf]{0,3}(?![\w.]) )
    | (?P<word> "[^"\n]*" | (?<![\w\])}.])'[^'\n]*' | \w+(?:\.\w+)*
        | \.T\b | \.' | [=~!<>]= | \.\.\. | [\s\S] )""",
    re.VERBOSE,
)
CLOSING = {"[": "]", "{": "}", "(": ")"}
_TRUTH = {"true": 1.0, "false": 0.0}
WRAPPER = re.compile(
    r"(?i)(as)?array|(cs[rc]_|coo_)?(matrix|array)|sparse|logical|double|single|u?int\d+|gf2?|tensor"
)
"""Calls that leave the entries as they are."""
_MAX_DEPTH = 50


class Token(NamedTuple):
    text: str
    line: int
    value: float | None = None


def statements(text: str) -> Iterator[list[Token]]:
    """The tokens up to each semicolon or line end outside brackets. A block of C is no bracket."""
    tokens: list[Token] = []
    opened: list[Token] = []
    for token in _tokens(text + "\n"):
        word, last = token.text, tokens[-1].text if tokens else ""
        if word.startswith("..."):
            # At the end of a line of MATLAB it goes on. Anywhere else numpy has left entries out.
            nested = sum(bracket.text == "[" for bracket in opened) > 1
            if opened and (word == "..." or nested or last == "\n"):
                raise FormatError(
                    f"line {token.line}: the matrix is printed with ..., which leaves out entries"
                )
            continue
        if not opened:
            is_block = word == "{" and tokens and all(other.text != "=" for other in tokens)
            if is_block or word in ";}" or (word == "\n" and last != "="):
                yield from [tokens] if tokens else []
                tokens = []
            if is_block or word in ";}\n":
                continue
        tokens.append(token)
        if word in CLOSING:
            opened.append(token)
        elif opened and word == CLOSING[opened[-1].text]:
            opened.pop()
        if len(opened) > _MAX_DEPTH:
            raise FormatError(f"line {token.line}: the brackets are nested too deeply")
    if opened:
        raise FormatError(
            f"line {opened[0].line}: a bracket is never closed; the file may be cut short"
        )


def assignment(statement: list[Token]) -> tuple[list[Token], list[Token]]:
    """What stands before and after the = outside brackets. Without one, nothing stands before."""
    depth = 0
    for place, token in enumerate(statement):
        depth += (token.text in CLOSING) - (token.text in CLOSING.values())
        if token.text == "=" and not depth:
            return statement[:place], statement[place + 1 :]
    return [], statement


def literal(tokens: list[Token]) -> Any:
    """A number or nested lists, or None if the tokens are any other expression."""
    texts = [token.text for token in tokens]
    if len(tokens) < 2:
        return tokens[0].value if tokens else None
    if texts[-1] in ("'", ".'", ".T"):
        return _transposed(literal(tokens[:-1])) if texts[-2] in "])" else None
    if texts[1] == "(" and WRAPPER.fullmatch(texts[0].rpartition(".")[2]):
        return literal(_first_argument(tokens)) if texts[-1] == ")" else None
    if texts[0] not in CLOSING:
        return None
    rest = iter(tokens[1:])
    value = _list(rest, CLOSING[texts[0]], outermost=True)
    return None if next(rest, None) else value


def _tokens(text: str) -> Iterator[Token]:
    line = 1
    for match in _TOKEN.finditer(text):
        kind, word = match.lastgroup, match[0]
        if kind == "number" and not re.match(r"0\d", word):  # which is octal, or a row of bits
            yield Token(word, line, float(word.rstrip("uUlLf").lower().replace("d", "e")))
        elif kind != "skip":
            yield Token(word, line, _TRUTH.get(word.lower()))
        line += word.count("\n")


def _transposed(rows: Any) -> list[Any] | None:
    if isinstance(rows, list) and all(
        isinstance(row, list) and len(row) == len(rows[0]) for row in rows
    ):
        return [list(column) for column in zip(*rows, strict=True)]
    return None


def _first_argument(call: list[Token]) -> list[Token]:
    """That of a call, if nothing but a type follows it."""
    inner = call[2:-1]
    kept = [place for place, token in enumerate(inner) if token.text not in ("\n", ",")]
    for ending in (["dtype", "="], [","]):
        before = [token.text for token in inner[: kept[-1]]][-len(ending) :] if kept else []
        if (
            before == ending
            and inner[kept[-1]].value is None
            and inner[kept[-1]].text[-1] not in "])}"
        ):
            del kept[-3 if "=" in ending else -1 :]
            break
    return inner[kept[0] : kept[-1] + 1] if kept else []


def _list(tokens: Iterator[Token], closing: str, outermost: bool) -> list[Any] | None:
    """In MATLAB's matrices, semicolons and line ends part the rows."""
    rows: list[list[Any]] = [[]]
    has_semicolon, last = False, ""
    for token in tokens:
        if token.text == closing:
            break
        if token.text in CLOSING:
            rows[-1].append(_list(tokens, CLOSING[token.text], outermost=False))
        elif token.value is not None:
            rows[-1].append(token.value)
        elif token.text[0] in "\"'" and len(token.text) > 2:
            rows[-1].append(token.text[1:-1])
        elif token.text == ";" or (
            token.text == "\n" and outermost and closing == "]" and last != ","
        ):
            has_semicolon |= token.text == ";"
            rows.append([])
        elif token.text not in (",", "\n"):
            return None
        last = token.text
    rows, items = [row for row in rows if row], [item for row in rows for item in row]
    if any(item is None for item in items):
        return None
    is_flat = all(isinstance(item, float) for item in items)
    if is_flat and (len(rows) > 1 or has_semicolon):
        return rows
    return None if has_semicolon and any(len(row) > 1 for row in rows) else items
