"""Codes that follow from a rule."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._runtime.arguments import as_integer
from ..gf2.matrix import MAX_INDEX, from_rows
from ..gf2.words import Array, as_numbers
from .circulants import from_circulants
from .code import Code, Details, with_details


def repetition_code(n: int) -> Code:
    """Return the code that sends one bit n times.

    Parameters
    ----------
    n : int
        The length.

    Returns
    -------
    Code
        A chain of n - 1 checks, each of which joins two neighbours.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.repetition_code(3).H.toarray().tolist()
    [[1, 1, 0], [0, 1, 1]]
    """
    n = as_integer(n, "n", 1, MAX_INDEX // 2)
    return Code(from_rows(2 * np.arange(n), (np.arange(2 * n - 2) + 1) // 2, n))


def hamming_code(m: int) -> Code:
    """Return a Hamming code, whose column j is j + 1 in binary.

    Parameters
    ----------
    m : int
        The number of checks, from 2 to 20.

    Returns
    -------
    Code
        It has 2**m - 1 bits.

    Examples
    --------
    >>> import teplinalg as tl
    >>> code = tl.hamming_code(3)
    >>> code.n, code.k
    (7, 4)
    """
    m = as_integer(m, "m", 2, 20)
    numbers = np.arange(1, 2**m, dtype=np.int32)
    columns = np.concatenate([np.flatnonzero((numbers >> bit) & 1) for bit in reversed(range(m))])
    return Code(from_rows(np.arange(m + 1) << (m - 1), columns, len(numbers)))


def quasi_cyclic_code(shifts: ArrayLike | Sequence[Sequence[Any]], lifting: int) -> Code:
    """Build a code from a table of shifts, each of which becomes a shifted identity matrix.

    Parameters
    ----------
    shifts : array of int
        A shift s puts the one of row i of its block in column (i + s) mod `lifting`. A negative
        entry is an empty block. An entry may also be a list of shifts, whose circulants are added
        mod 2.
    lifting : int
        The size of each block.

    Returns
    -------
    Code
        It knows its protograph and its circulant size.

    Notes
    -----
    See Fossorier, "Quasi-Cyclic LDPC Codes from Circulant Permutation Matrices" (2004).

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.quasi_cyclic_code([[1, -1, 0]], 2).H.toarray().tolist()
    [[0, 1, 0, 0, 1, 0], [1, 0, 0, 0, 0, 1]]
    >>> tl.quasi_cyclic_code([[[0, 1, 3, 7]]], 15).k
    7
    """
    table = _as_layers(shifts)
    wrong = ~(abs(table) < 2**53) | (table != np.floor(table))
    if wrong.any():
        row, column, _ = np.argwhere(wrong)[0]
        raise ValueError(
            f"shifts must be integers, got {table[wrong][0]} at row {row}, column {column}"
        )
    rows, columns, _ = np.nonzero(table >= 0)
    lifting = as_integer(lifting, "lifting", 1, MAX_INDEX // max(*table.shape[:2], len(rows)))
    terms = rows, columns, table[table >= 0].astype(np.int64) % lifting
    distinct, counts = np.unique(terms, axis=1, return_counts=True)
    rows, columns, kept = distinct[:, counts % 2 == 1]
    H = from_circulants(rows, columns, kept, lifting, table.shape[:2])
    return with_details(H, Details(lifting=lifting))


def _as_layers(shifts: Any) -> Array:
    """The table with a third axis for the shifts of each block, padded with -1."""

    def is_list(value: Any) -> bool:
        return isinstance(value, list | tuple | set | range) or np.ndim(value) > 0

    is_nested = isinstance(shifts, list | tuple) or getattr(shifts, "dtype", None) == np.object_
    if is_nested and all(map(is_list, shifts)):
        cells = [[list(cell) if is_list(cell) else [cell] for cell in row] for row in shifts]
        depth = max([1, *(len(cell) for row in cells for cell in row)])
        shifts = [[cell + [-1] * (depth - len(cell)) for cell in row] for row in cells]
    table = as_numbers(shifts, "shifts")
    if table.ndim not in (2, 3) or not table.size:
        raise ValueError(f"shifts must be a table with rows and columns, got shape {table.shape}")
    return np.atleast_3d(table)


def tanner_code() -> Code:
    """Return Tanner's code, which has 155 bits and 64 message bits.

    Returns
    -------
    Code
        Its variables have degree 3 and its checks degree 5, and its shortest cycles have length 8.

    Notes
    -----
    Its shifts are 5^i 2^j mod 31. See Tanner, Sridhara and Fuja, "A Class of Group-Structured LDPC
    Codes" (2001).

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.tanner_code().k
    64
    """
    return quasi_cyclic_code(np.outer(5 ** np.arange(3), 2 ** np.arange(5)), 31)
