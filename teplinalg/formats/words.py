"""Received words as text: one a line, of 0, 1 and ? for an erased bit."""

import re
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from ..algebra.words import ERASED
from .request import FormatError, Request
from .text import as_text, content_lines, quoted, read_bytes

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
