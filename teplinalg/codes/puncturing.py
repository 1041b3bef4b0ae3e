"""Bits that are not sent: a punctured bit is always erased, and a shortened one is always 0."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from ..gf2.words import Array, as_numbers

Positions: TypeAlias = Iterable[int] | Array
"""Column indices, or True and False for each column."""


def as_positions(values: Any, name: str, n: int) -> Array:
    """The sorted, distinct and read-only indices that `values` names among n columns."""
    if isinstance(values, Iterable) and not isinstance(values, np.ndarray | str | Mapping):
        if isinstance(values, range) and values:  # its ends decide, however long it is
            as_positions([values[0], values[-1]], name, n)
        values = list(values)
    array = np.atleast_1d(as_numbers(values, name))
    if array.ndim != 1:
        raise ValueError(f"{name} must be a list of column indices, got shape {array.shape}")
    if array.dtype.kind == "b":
        if len(array) != n:
            raise ValueError(f"{name} must be True or False for each of {n} bits, got {len(array)}")
        array = np.flatnonzero(array)
    if (wrong := ~((array >= 0) & (array < n) & (array == np.floor(array)))).any():
        raise ValueError(f"{name} must be column indices from 0 to {n - 1}, got {array[wrong][0]}")
    positions, counts = np.unique(array.astype(np.int64), return_counts=True)
    if (counts > 1).any():
        # A mask of 0 and 1 would otherwise pass for the columns 0 and 1.
        hint = "; a mask must have the type bool" if len(array) == n else ""
        raise ValueError(f"{name} names column {positions[counts > 1][0]} more than once{hint}")
    positions.flags.writeable = False
    return positions


def require_a_sent_bit(punctured: Array, shortened: Array, n: int) -> None:
    if len(both := np.intersect1d(punctured, shortened)):
        raise ValueError(f"column {both[0]} cannot be both punctured and shortened")
    if len(punctured) + len(shortened) == n:
        raise ValueError(f"all {n} columns are punctured or shortened, so nothing would be sent")


def unsent_bits(punctured: int, shortened: int) -> str:
    """The counts in words, or no text if every bit is sent.

    >>> unsent_bits(2, 5), unsent_bits(0, 0)
    ('2 punctured and 5 shortened', '')
    """
    counts = {"punctured": punctured, "shortened": shortened}
    return " and ".join(f"{count} {kind}" for kind, count in counts.items() if count)


def unsent_columns(code: Any) -> tuple[Array, Array]:
    """The punctured and the shortened columns of a `Code`. A plain matrix has none."""
    none = np.empty(0, np.int64)
    return getattr(code, "_punctured", none), getattr(code, "_shortened", none)


def sent_columns(n: int, punctured: Array, shortened: Array) -> Array:
    return np.delete(np.arange(n), np.append(punctured, shortened))


def mark_unsent(words: Array, code: Any, punctured: float, shortened: float) -> Array:
    """Write these two values into the columns of `words` that a code does not send."""
    for columns, value in zip(unsent_columns(code), (punctured, shortened), strict=True):
        words[..., columns] = value
    return words


def column_kinds(code: Any, n: int) -> Array:
    """For each column 0 if it is sent, 1 if it is punctured and 2 if it is shortened."""
    return mark_unsent(np.zeros(n, np.int64), code, 1, 2)
