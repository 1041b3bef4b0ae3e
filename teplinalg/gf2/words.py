"""Vectors of bits: messages, received words and syndromes."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]

ERASED = -1
"""The value of a bit that is not known."""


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


def format_word(word: ArrayLike) -> str:
    """One word as text, with ? for an erased bit.

    >>> format_word([1, 0, ERASED])
    '10?'
    """
    return np.frombuffer(b"01?", np.uint8)[np.asarray(word, np.int8)].tobytes().decode()


def _as_symbols(values: ArrayLike, name: str, length: int | None, lowest: int) -> NDArray[np.int8]:
    array = as_numbers(values, name)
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
