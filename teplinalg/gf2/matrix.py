"""Binary matrices: validation, indexing and products mod 2."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .._runtime.arguments import require_binary_field
from .graph import Graph
from .words import ERASED, Array, as_numbers

MAX_INDEX = 2**30 - 1
"""The most rows, columns or ones that a matrix can have: kernels index with 32 bits."""


NO_COLUMNS = np.empty(0, np.int64)
NO_COLUMNS.flags.writeable = False


class IndexedMatrix:
    """A binary matrix that is validated once, read-only, and indexed by row and by column."""

    def __init__(self, H: "MatrixLike | Graph") -> None:
        if isinstance(H, Graph):  # one of our own, whose rows and columns are sorted
            start, variables = H.row_start.view(np.int32), H.row_variables.view(np.int32)
            self._H, self._graph = freeze(from_rows(start, variables, H.shape[1])), H
            return
        self._H = as_matrix(H)
        # Its views stay writable: numba compiles a function again for a read-only argument.
        self._graph = indexed(self._H)
        freeze(self._H)

    @property
    def H(self) -> sparse.csr_array:
        """The matrix, as a read-only `csr_array` of uint8."""
        return shallow_copy(self._H)


MatrixLike: TypeAlias = IndexedMatrix | sparse.sparray | sparse.spmatrix | ArrayLike
"""A `Code`, any scipy.sparse format, a numpy or galois array, or nested lists."""


def indexed(matrix: sparse.csr_array) -> Graph:
    """The graph of a result of `as_matrix`, on the same arrays."""
    columns = matrix.tocsc()
    arrays = matrix.indptr, matrix.indices, columns.indptr, columns.indices
    return Graph(*(array.view(np.uint32) for array in arrays))


def graph_of(H: MatrixLike) -> Graph:
    """The graph of any matrix. That of a `Code` is there already."""
    return (H if isinstance(H, IndexedMatrix) else IndexedMatrix(H))._graph


def shortened_columns(H: MatrixLike) -> Array:
    """The columns that are 0 in every word. Only a `Code` has any."""
    return getattr(H, "shortened", NO_COLUMNS) if isinstance(H, IndexedMatrix) else NO_COLUMNS


def with_shortened(H: MatrixLike, words: Array) -> Array:
    """Received words in which the shortened bits of a `Code` are 0, even if they came erased."""
    columns = shortened_columns(H)
    if not len(columns) or not words[..., columns].any():
        return words
    if (wrong := ~np.isin(words[..., columns], (0, ERASED))).any():
        column, value = columns[np.nonzero(wrong)[-1][0]], words[..., columns][wrong][0]
        raise ValueError(f"bit {column} is shortened, so it is 0 in every word, got {value}")
    words = words.copy()
    words[..., columns] = 0
    return words


def as_matrix(H: Any, name: str = "the matrix", empty: bool = False) -> sparse.csr_array:
    """A new `csr_array` of uint8 with sorted int32 indices and no stored zeros.

    Duplicate entries are summed first. Any entry but 0 or 1 is an error, and so is a matrix without
    a column, unless it may be `empty`. Time is linear in what the input stores.

    >>> as_matrix([[1, 0], [1, 2]])
    Traceback (most recent call last):
    ValueError: the matrix may hold only 0 and 1, got 2 at row 1, column 1
    """
    if isinstance(H, IndexedMatrix):
        return H.H.copy()
    if not sparse.issparse(H):
        H = as_dense_matrix(H, name, empty)
        n, ones = H.shape[1], np.flatnonzero(H != 0)
        _require_shape(H, len(ones), name, empty)
        return from_rows(np.searchsorted(ones, n * np.arange(len(H) + 1)), ones % max(n, 1), n)
    _require_shape(H, H.nnz, name, empty)
    if H.format == "csr" and _is_plain(H):  # this spares three of scipy's slow constructors
        return from_rows(H.indptr.copy(), H.indices.copy(), H.shape[1])
    matrix = _summed(H)
    wrong = (matrix.data != 0) & (matrix.data != 1)
    if wrong.any():
        entry = wrong.argmax()
        row = np.searchsorted(matrix.indptr, entry, side="right") - 1
        raise _wrong_entry(name, matrix.data[entry], row, matrix.indices[entry])
    matrix.eliminate_zeros()
    return from_rows(matrix.indptr, matrix.indices, matrix.shape[1])


def as_dense_matrix(H: Any, name: str, empty: bool) -> Array:
    """A dense input as an array, without a copy where possible, checked as in `as_matrix`."""
    require_binary_field(H, name)
    H = as_numbers(H, name)
    _require_shape(H, 0, name, empty)
    kind = H.dtype.kind
    if H.size and (kind == "f" or H.max() > 1 or (kind == "i" and H.min() < 0)):
        wrong = (H != 0) & (H != 1)
        if wrong.any():
            row, column = np.unravel_index(wrong.argmax(), H.shape)
            raise _wrong_entry(name, H[row, column], row, column)
    return H


def _require_shape(H: Any, ones: int, name: str, empty: bool) -> None:
    if H.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, got entries of type {H.dtype}")
    if H.ndim != 2 or not (empty or H.shape[1]):
        expected = "two dimensions" if empty else "two dimensions and a column"
        raise ValueError(f"{name} must have {expected}, got shape {H.shape}")
    if max(*H.shape, ones) > MAX_INDEX:
        raise ValueError(
            f"a matrix can have {MAX_INDEX:,} rows, columns and ones at most, got shape {H.shape}"
        )


def _wrong_entry(name: str, value: float, row: Any, column: Any) -> ValueError:
    return ValueError(
        f"{name} may hold only 0 and 1, got {value:.15g} at row {row}, column {column}"
    )


def from_rows(start: Array, variables: Array, columns: int) -> sparse.csr_array:
    """The matrix with ones at `variables[start[i]:start[i + 1]]` in row i. Nothing is checked."""
    indices = (np.ascontiguousarray(array, np.int32) for array in (variables, start))
    arrays = np.ones(len(variables), np.uint8), *indices
    return sparse.csr_array(arrays, shape=(len(start) - 1, columns))


def from_positions(rows: Array, columns: Array, shape: tuple[int, int]) -> sparse.csr_array:
    """The matrix with ones at the given positions, which must be distinct."""
    return as_matrix(sparse.coo_array((np.ones(len(rows), np.uint8), (rows, columns)), shape=shape))


def matmul_mod2(left: sparse.csr_array, right: sparse.csr_array) -> sparse.csr_array:
    """`left @ right` over GF(2). A uint8 sum that wraps around keeps its parity."""
    result = left @ right
    result.data &= 1
    result.eliminate_zeros()
    result.sort_indices()
    return result


def matvec_mod2(matrix: sparse.csr_array, bits: Array) -> Array:
    """`matrix @ bits` over GF(2), as int8."""
    return ((matrix @ bits.astype(np.uint8)) & 1).astype(np.int8)


def rows_with(matrix: sparse.csr_array, column: int) -> Array:
    """The rows that have a one in `column`."""
    return np.searchsorted(matrix.indptr, np.flatnonzero(matrix.indices == column), "right") - 1


def column_of(matrix: sparse.csr_array, column: int) -> Array:
    """One column as a dense int8 vector."""
    bits = np.zeros(matrix.shape[0], np.int8)
    bits[rows_with(matrix, column)] = 1
    return bits


def matrices_equal(left: sparse.csr_array, right: sparse.csr_array) -> bool:
    """Whether two matrices with sorted indices and no stored zeros are equal."""
    return (
        left.shape == right.shape
        and np.array_equal(left.indptr, right.indptr)
        and np.array_equal(left.indices, right.indices)
    )


def freeze(matrix: sparse.csr_array) -> sparse.csr_array:
    """Make the arrays of a compressed matrix read-only, and return it."""
    for array in matrix.data, matrix.indices, matrix.indptr:
        array.flags.writeable = False
    return matrix


def shallow_copy(matrix: sparse.csr_array) -> sparse.csr_array:
    """Another matrix on the same arrays: inserting into it leaves `matrix` alone."""
    return sparse.csr_array(matrix)


def _is_plain(H: sparse.csr_array) -> bool:
    """Whether it stores only ones, and each row lists valid columns in rising order."""
    start, columns, ones = H.indptr, H.indices, len(H.data)
    if (len(start), start[0], start[-1], len(columns)) != (H.shape[0] + 1, 0, ones, ones):
        return False
    if not ones or (start[1:] < start[:-1]).any() or not (H.data == 1).all():
        return False
    is_rising = np.ones(ones + 1, np.bool_)
    np.less(columns[:-1], columns[1:], out=is_rising[1:-1])
    is_rising[start] = True
    return bool(is_rising.all() and columns.min() >= 0 and columns.max() < H.shape[1])


def _summed(H: Any) -> sparse.csr_array:
    """A CSR copy of H with duplicates added up in a type that cannot overflow."""
    if H.format in ("csr", "csc", "bsr"):
        H = H.copy()
        H.check_format(full_check=True)  # scipy's own loops trust the indices
        if H.indptr[-1] < 0 or (np.diff(H.indptr) < 0).any():
            raise ValueError("the index pointer of the matrix must not decrease")
        if H.has_canonical_format:
            return sparse.csr_array(H)
    entries = H.tocoo()
    data = entries.data.astype(np.float64)
    return sparse.csr_array((data, (entries.row, entries.col)), shape=H.shape)
