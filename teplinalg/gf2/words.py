"""Vectors of bits: messages, received words and syndromes."""

import re
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._runtime.arguments import require_binary_field

Array: TypeAlias = NDArray[Any]

ERASED = -1
"""The value of a bit that is not known."""

_SEPARATORS = str.maketrans("", "", " \t\r\n,;|\"'[]")
_MINUS_ONE = re.compile(r"(?<![\w.?-])-1(?![\w.?-])")


def as_numbers(values: Any, name: str) -> Array:
    """`values` as a plain numpy array of real numbers, without a copy where possible."""
    if np.ma.isMaskedArray(values) and values.mask.any():
        raise TypeError(f"{name} has masked entries; fill them in first")
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{name} must be rectangular, got rows of different lengths") from error
    if array.dtype.kind == "O" and array.ndim and None not in array:
        try:
            return array.astype(np.float64)
        except (TypeError, ValueError, OverflowError):
            pass
    if array.dtype.kind not in "biuf":
        came = f"entries of type {array.dtype}" if array.ndim else type(values).__name__
        raise TypeError(f"{name} must be an array of real numbers, got {came}")
    return array


def as_bits(values: ArrayLike, name: str, length: int | None) -> NDArray[np.int8]:
    """A new int8 array of 0 and 1, of shape (length,) or (frames, length)."""
    return _as_symbols(values, name, length, lowest=0)


def as_received(values: ArrayLike, length: int | None) -> NDArray[np.int8]:
    """A new int8 array of 0, 1 and ERASED, of shape (length,) or (frames, length)."""
    return _as_symbols(values, "the received word", length, lowest=ERASED)


def as_one_word(values: ArrayLike, length: int) -> NDArray[np.int8]:
    """Like `as_received`, where a batch makes no sense."""
    word = as_received(values, length)
    if word.ndim != 1:
        raise ValueError(f"expected one received word of shape ({length},), got {word.shape}")
    return word


def as_one_syndrome(values: ArrayLike | None, length: int) -> NDArray[np.int8]:
    """A new int8 array of shape (length,). None is the zero syndrome."""
    if values is None:
        return np.zeros(length, np.int8)
    syndrome = as_bits(values, "the syndrome", length)
    if syndrome.ndim != 1:
        raise ValueError(f"expected one syndrome of shape ({length},), got {syndrome.shape}")
    return syndrome


def as_erasure_mask(values: ArrayLike, length: int) -> NDArray[np.bool_]:
    """A new boolean array of shape (length,), from flags or from the ? of a word as text."""
    if isinstance(values, str):
        return as_one_word(values, length) == ERASED
    if type(values) is np.ndarray and values.dtype == np.bool_ and values.shape == (length,):
        return values.copy()
    mask = as_numbers(values, "erased")
    if mask.shape != (length,) or not np.isin(mask, (0, 1)).all():
        came = "other values" if mask.shape == (length,) else f"shape {mask.shape}"
        raise ValueError(
            f"erased must be True or False for each of {length} bits, as in y == ERASED, got {came}"
        )
    return mask.astype(np.bool_)


def parse_word(text: str) -> NDArray[np.int8]:
    """One word from text of 0, 1 and ? or -1, with or without separators.

    >>> parse_word("10? 1, -1").tolist()
    [1, 0, -1, 1, -1]
    """
    text = (_MINUS_ONE.sub("?", text) if "-" in text else text).translate(_SEPARATORS)
    if stray := re.search("[^01?]", text):
        raise ValueError(f"expected 0, 1 or ?, got {stray[0]!r} as symbol {stray.end()}")
    symbols = np.frombuffer(text.encode(), np.int8)
    return np.where(symbols == ord("?"), np.int8(ERASED), symbols & 1)


def format_word(word: ArrayLike) -> str:
    """One word as text, with ? for an erased bit.

    >>> format_word([1, 0, ERASED])
    '10?'
    """
    return np.frombuffer(b"01?", np.uint8)[np.asarray(word, np.int8)].tobytes().decode()


def _as_symbols(values: ArrayLike, name: str, length: int | None, lowest: int) -> NDArray[np.int8]:
    require_binary_field(values, name)
    array = as_numbers(_parsed(values, name, length), name)
    if array.ndim not in (1, 2) or length not in (None, array.shape[-1]):
        size = "n" if length is None else length
        raise ValueError(f"{name} must have shape ({size},) or (frames, {size}), got {array.shape}")
    if array.size and (array.dtype.kind == "f" or int(array.min()) < lowest or array.max() > 1):
        wrong = ~np.isin(array, range(lowest, 2))
        if wrong.any():
            index = np.unravel_index(wrong.argmax(), array.shape)
            place = f"position {index[-1]}" + (f" of frame {index[0]}" if array.ndim == 2 else "")
            allowed = "0, 1 and ERASED (-1)" if lowest == ERASED else "0 and 1"
            raise ValueError(f"{name} may hold only {allowed}, got {array[index]} at {place}")
    return np.array(array, dtype=np.int8, order="C")


def _parsed(values: Any, name: str, length: int | None) -> Any:
    """Text is a word, and several lines or a list of texts are a batch. All else stays as it is."""
    if isinstance(values, np.ndarray) and values.dtype.kind == "U":
        values = values.tolist()
    if isinstance(values, str):
        texts = [line for line in values.splitlines() if line.strip()]
        single = len(texts) < 2
    elif isinstance(values, list | tuple) and values and all(isinstance(v, str) for v in values):
        texts = list(values)
        single = length != 1 and all(len(text) == 1 or text == "-1" for text in texts)
    else:
        return values
    try:
        return parse_word(" ".join(texts)) if single else list(map(parse_word, texts))
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
