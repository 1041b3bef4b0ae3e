"""Received words as text: one a line, of 0, 1 and ? for an erased bit, or of LLRs."""

import math
import re
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from ..gf2.words import ERASED
from .request import FormatError, Request
from .text.cells import split_cells
from .text.characters import as_text, content_lines, quoted, read_bytes

_SEPARATORS = str.maketrans("", "", " \t,;|\"'")


def read_words(file: BinaryIO, n: int, request: Request) -> tuple[NDArray[np.int8], list[int]]:
    """The words, of shape (frames, n), and the line of each. -1 also stands for an erased bit."""
    lines = content_lines(as_text(read_bytes(file, request)))
    if lines and re.fullmatch(r"(?i)sep=.", lines[0][1]):
        del lines[0]
    if not lines:
        raise FormatError("expected a word of 0, 1 and ? on each line, got none")
    words = []
    for number, line in lines:
        word = re.sub(r"(?<![^\s,;|\"'])-1(?![^\s,;|\"'])", "?", line) if "-" in line else line
        word = word.translate(_SEPARATORS)
        if stray := re.search("[^01?]", word):
            raise FormatError(
                f"line {number}: expected 0, 1 or ?, got {quoted(stray[0])} as symbol {stray.end()}"
            )
        if len(word) != n:
            raise FormatError(f"line {number}: expected a word of {n} bits, got {len(word)}")
        words.append(word)
    symbols = np.frombuffer("".join(words).encode(), np.int8).reshape(len(words), n)
    return np.where(symbols == ord("?"), np.int8(ERASED), symbols & 1), [line for line, _ in lines]


def read_llrs(file: BinaryIO, n: int, request: Request) -> tuple[NDArray[np.float64], list[int]]:
    """Like `read_words`, for n numbers a line. They may be inf or -inf."""
    lines = content_lines(as_text(read_bytes(file, request)).replace("∞", "inf"))
    rows = list(split_cells(lines))
    if not rows:
        raise FormatError(f"expected {n} LLRs on each line, got none")
    llrs = []
    for number, cells in rows:
        if len(cells) != n:
            raise FormatError(f"line {number}: expected {n} LLRs, got {len(cells)}")
        llrs.append([_llr(cell, number) for cell in cells])
    return np.array(llrs), [number for number, _ in rows]


def _llr(cell: str, line: int) -> float:
    try:
        value = float(cell)
    except ValueError:
        value = math.nan
    if math.isnan(value):
        raise FormatError(f"line {line}: expected an LLR, got {quoted(cell)}")
    return value
