"""Received words as text, one a line: 0, 1 and ? or -1 for an erased bit, or LLRs.

A file is read in batches, so its length does not matter for the memory.
"""

import itertools
import math
import re
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import BinaryIO, TypeAlias

import numpy as np

from ..gf2.words import ERASED, Array, parse_word
from .compression import unpacked
from .request import FormatError, Request
from .text.cells import Layout, layout_of
from .text.characters import Line, chunks, quoted, stream_lines
from .text.heading import Run, runs_in
from .text.numbers import as_number

Batch: TypeAlias = tuple[Array, list[int]]
"""Words of shape (frames, n), and the line of each."""

_BATCH_BYTES, _BATCH_WORDS = 2**21, 2048
_HEAD_LINES = 24


def read_words(file: BinaryIO, n: int, request: Request) -> Iterator[Batch]:
    return _batches(file, n, request, _word, 1, "a word of 0, 1 and ?")


def read_llrs(file: BinaryIO, n: int, request: Request) -> Iterator[Batch]:
    """Like `read_words`, for n numbers a line. They may be inf or -inf."""
    return _batches(file, n, request, _llrs, 8, f"{n} LLRs")


def _batches(
    file: BinaryIO, n: int, request: Request, parse: Callable[..., Array], itemsize: int, what: str
) -> Iterator[Batch]:
    lines = stream_lines(chunks(unpacked(file), request), longest=100 * n + 2**16)
    head = [
        (number, line.replace("∞", "inf")) for number, line in itertools.islice(lines, _HEAD_LINES)
    ]
    layout = layout_of(head)
    titles = _titles(head, layout, n)
    if titles:
        _warn_if_shuffled(head[titles - 1], layout, n)
    data, read = itertools.chain(head[titles:], lines), partial(parse, n, layout)
    size, count = min(max(_BATCH_BYTES // (itemsize * n), 64 // itemsize), _BATCH_WORDS), 0
    while batch := [(line[0], read(line)) for line in itertools.islice(data, size)]:
        count += len(batch)
        yield np.array([word for _, word in batch]), [number for number, _ in batch]
    if not count:
        raise FormatError(f"expected {what} on each line, got none")


def _titles(head: list[Line], layout: Layout, n: int) -> int:
    """How many lines come before the first word."""
    for index, (number, line) in enumerate(head[: layout.titles]):
        symbols = "".join(line.replace(",", " ").split())
        if len(symbols) == n and len(set(symbols) - set("01?")) < 2:
            return index  # a word with another sign for erasures, which must not vanish
        if any(_is_word(run, n) for run in runs_in(line)):
            raise FormatError(
                f"line {number}: there is text beside what looks like a word; remove the text, or "
                "make the line a comment with #"
            )
    first = layout.cells(*head[layout.titles]) if len(head) > layout.titles + 1 else []
    numbered = n > 2 and first[:1] == ["0"] and first == list(map(str, range(n)))  # by pandas
    return layout.titles + numbered


def _is_word(run: Run, n: int) -> bool:
    """A word of a few bits looks like any number, so it needs more to speak for it."""
    length = sum(1 if cell.strip("01?") else len(cell) for cell in run.cells)
    return length >= n and (n > 6 or run.is_labelled or "?" in "".join(run.cells))


def _warn_if_shuffled(title: Line, layout: Layout, n: int) -> None:
    """Titles such as b0, b2, b1 suggest an order, but a word is always read from left to right."""
    labels = [re.fullmatch(r"(\D+)(\d{1,9})", cell) for cell in layout.cells(*title)]
    numbers = [
        int(label[2]) for label in labels if label and labels[0] and label[1] == labels[0][1]
    ]
    if len(numbers) == n and numbers != sorted(numbers):
        message = "the numbers in the titles do not rise, but the bits are taken from left to right"
        warnings.warn(f"line {title[0]}: {message}", stacklevel=2)


def _word(n: int, layout: Layout, line: Line) -> Array:
    number, text = line
    try:
        word = parse_word(" ".join(layout.cells(*line)) if layout.margin else text)
        if len(word) == n:
            return word
        problem = f"expected a word of {n} bits, got {len(word)}"
    except ValueError as error:
        problem = str(error)
    cells = layout.cells(*line)  # numbers such as 1.0, as numpy.savetxt writes them
    if len(cells) != n:
        raise FormatError(f"line {number}: {problem}")
    symbols = {cell: _symbol(cell, number) for cell in dict.fromkeys(cells)}
    return np.array([symbols[cell] for cell in cells], np.int8)


def _symbol(cell: str, line: int) -> int:
    value = ERASED if cell == "?" else as_number(cell, line, "0, 1 or ?")
    if value not in (0, 1, ERASED) or cell == "-":
        raise FormatError(f"line {line}: expected 0, 1 or ?, got {quoted(cell)}")
    return int(value)


def _llrs(n: int, layout: Layout, line: Line) -> Array:
    number, text = line[0], line[1].replace("∞", "inf")
    cells = layout.cells(number, text)
    if layout.separator == "\t" or len(cells) != n:  # a later line may have its own separator
        cells = list(filter(None, layout_of([(number, text)]).cells(number, text)))
    if len(cells) != n:
        raise FormatError(f"line {number}: expected {n} LLRs, got {len(cells)}")
    try:
        llrs = np.array(cells, np.float64)
    except ValueError:
        llrs = np.array([_llr(cell, number) for cell in cells])
    if np.isnan(llrs).any():
        raise FormatError(
            f"line {number}: expected an LLR, got {quoted(cells[np.isnan(llrs).argmax()])}"
        )
    return llrs


def _llr(cell: str, line: int) -> float:
    """`as_number`, without the words and the dash that a matrix may hold."""
    is_number = any(map(str.isdigit, cell)) or "inf" in cell.lower()
    return as_number(cell, line, "an LLR") if is_number else math.nan
