"""What source code does with a literal matrix after it has spelled it out.

The code is never run, so a use counts as harmless only if it is known to be: asking for the size,
printing, saving, or giving the matrix another name. A change is refused, and so is anything that
makes another matrix of it. What is left, such as decoding with a plain H, gives a warning.
"""

import re
from collections.abc import Iterator
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from .literals import CLOSING, WRAPPER, Token

CHECK_NAMES = re.compile(r"(?:\w+\.)*(?:H\w*|(?i:pcm|parity|check)\w*)")
_OTHER_RESULTS = re.compile(r"(?:\w+\.)*(?:G\w*|s|(?i:gen|syn)\w*)")
_LOOKS = re.compile(
    r"size|sizeof|shape|len|length|numel|ndims?|dtype|nnz|sum|count_nonzero|\w*rank|any|all|max|min|"
    r"isequal|assert\w*|\w*print\w*|disp\w*|spy|imshow|matshow|imagesc|\w*save\w*|\w*write\w*|dumps?"
)
_BUILDS = re.compile(
    r"kron|[hv]stack|column_stack|block\w*|blkdiag|bmat|concatenate|(horz|vert)?cat|circshift|roll|"
    r"repmat|tile|repeat|reshape|transpose|flip\w*|rot90|pad|delete|insert|append|extend|pop|remove|"
    r"reverse|sort|shuffle|fill\w*|put|resize|clear|mem(set|cpy|move)|swap\w*|expand\w*|lift\w*"
)
_CONVERTS = re.compile(r"astype|copy|full|tocs[rc]|tocoo|toarray|tolist")
KEYWORDS = "if", "elif", "elseif", "else", "while", "for", "switch", "return"


class Use(Enum):
    CHANGES = auto()
    COMPUTES = auto()
    UNKNOWN = auto()


class Statement(NamedTuple):
    """One that assigns no literal."""

    tokens: list[Token]
    result: str
    """The name that it assigns, or no text."""
    source: list[Token]
    is_partial: bool
    """Whether it sets only a part of its result."""


def uses(
    name: str, is_plain: bool, statements: list[Statement], outputs: set[str]
) -> Iterator[tuple[Use, Statement]]:
    """The uses of a literal that are not harmless.

    It `is_plain` if it is binary and has a name such as H. `outputs` are the names that the
    functions of the file return.
    """
    names, others = {name}, []
    for statement in statements:
        words = [token.text for token in statement.tokens]
        if words[0] == "for" and "in" in words and _places(words, names):
            names.update(filter(str.isidentifier, words[1 : words.index("in")]))  # its rows
        is_whole = statement.result and not statement.is_partial
        if is_whole and _is_renaming([token.text for token in statement.source], names):
            names.add(statement.result)
        else:
            others.append((statement, words))
    fills_a_matrix = any(_sets_an_entry(statement) for statement in statements)
    for statement, words in others:
        result = statement.result
        if any(_is_set_at(words, place) for place in _places(words, names)):
            yield Use.CHANGES, statement
        elif _places(words, names) and not _OTHER_RESULTS.fullmatch(result * is_plain):
            if any(map(_BUILDS.fullmatch, _calls(words))):
                yield Use.COMPUTES, statement
            elif _does_more_than_look(words := _without_looks(words), names, bool(result)):
                is_matrix = (
                    words[0] == "return" or result in outputs or CHECK_NAMES.fullmatch(result)
                )
                is_built = is_matrix or fills_a_matrix or _is_cut_or_joined(words, names)
                yield Use.UNKNOWN if is_plain and not is_built else Use.COMPUTES, statement


def _places(words: list[str], names: set[str]) -> list[int]:
    """Where one of the names stands, perhaps with an attribute."""
    return [
        place
        for place, word in enumerate(words)
        if word in names or (word.rpartition(".")[0] in names and not _LOOKS.fullmatch(_last(word)))
    ]


def _last(word: str) -> str:
    return word.rpartition(".")[2]


def _calls(words: list[str]) -> list[str]:
    return [_last(word) for word, after in pairwise(words) if after == "("]


def _after_brackets(words: list[str], place: int) -> int:
    """The first place from this one on that lies outside the brackets which open there."""
    depth = 0
    while place < len(words) and (depth or words[place] in CLOSING):
        depth += (words[place] in CLOSING) - (words[place] in CLOSING.values())
        place += 1
    return place


def _is_set_at(words: list[str], place: int) -> bool:
    """Whether the name there is assigned, counted up or deleted, whole or in part."""
    end = _after_brackets(words, place + 1)
    after = "".join(words[end : end + 3])
    is_argument = after.startswith("=") and words[:place].count("(") > words[:place].count(")")
    is_one_of_several = (
        "=" in words[place:] and after[:1] in (",", "]") and "(" not in words[:place]
    )
    is_assigned = re.match(r"[-+*/^&|@]{0,2}=(?!=)|\+\+|--", after) and not is_argument
    is_counted = "".join(words[max(place - 2, 0) : place]) in ("++", "--")
    is_deleted = words[0] == "del" and end > place + 1
    return bool(is_assigned or is_one_of_several or is_counted or is_deleted)


def _is_renaming(words: list[str], names: set[str]) -> bool:
    """Whether an expression is the matrix itself, at most in another container."""
    if len(places := _places(words, names)) != 1:
        return False
    word, after = words[places[0]], words[places[0] + 1 :]
    is_whole = _CONVERTS.fullmatch(_last(word)) or (
        word in names and after[:1] in ([], [")"], [","])
    )
    keeps = (WRAPPER.fullmatch(call) or _CONVERTS.fullmatch(call) for call in _calls(words))
    is_wrapped = all(keeps) and (places[0] == 0 or words[1] == "(")
    return bool(is_whole and is_wrapped and not set(words) & {*"+-*/@^&|~'[", ".T", ".'"})


def _without_looks(words: list[str]) -> list[str]:
    """Without the arguments of calls that only look at them."""
    kept, place = [], 0
    while place < len(words):
        kept.append(word := words[place])
        is_look = _LOOKS.fullmatch(_last(word)) and words[place + 1 : place + 2] == ["("]
        place = _after_brackets(words, place + 1) if is_look else place + 1
    return kept


def _does_more_than_look(words: list[str], names: set[str], has_result: bool) -> bool:
    if not (places := _places(words, names)) or words[0] == "assert":
        return False
    if words[0] == "return":
        is_listed = all(
            words[p - 1] in ("return", ",") and words[p + 1 : p + 2] in ([], [","]) for p in places
        )
        return not (_is_renaming(words[1:], names) or (is_listed and words[places[0]] in names))
    if words[0] == "for" and "in" in words:
        return ":" in words[: places[-1]]  # in a body on the same line
    is_called = any(call not in KEYWORDS for call in _calls(words))
    return has_result or is_called or words[0] in KEYWORDS


def _is_cut_or_joined(words: list[str], names: set[str]) -> bool:
    """Whether the matrix is sliced, put beside another in brackets, or only transposed."""
    for place in _places(words, names):
        index = words[place + 1 : _after_brackets(words, place + 1)]
        is_joined = words[:place].count("[") > words[:place].count("]") and not index
        is_transposed = re.fullmatch(r"=[\w.]+(\.?'|\.T)", "".join(words[place - 1 :]))
        if ":" in index or is_joined or is_transposed:
            return True
    return False


def _sets_an_entry(statement: Statement) -> bool:
    """Whether it assigns to something with two indices."""
    target = "".join(token.text for token in statement.tokens[: -len(statement.source) or None])
    return statement.is_partial and bool(
        re.search(r"(\]\[[^\]]*\]|\w[(\[].*,.*[)\]])\W?=$", target)
    )
