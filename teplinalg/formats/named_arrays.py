"""The matrix among the named arrays of a .mat or .npz file."""

from typing import Any

import numpy as np
from scipy import sparse

from ..gf2.matrix import as_matrix, matrices_equal
from .request import FormatError, Request
from .tables.quasi_cyclic import expand


def choose(arrays: dict[str, Any], request: Request) -> sparse.csr_array:
    """H, or a table of shifts lifted. A value of None stands for something that is no matrix."""
    names = ", ".join(map(repr, arrays)) or "nothing"
    lifting = request.lifting or _stored_lifting(arrays)
    if request.variable is not None:
        if request.variable not in arrays:
            raise FormatError(f"there is no variable {request.variable!r}; the file holds {names}")
        if getattr(arrays[request.variable], "ndim", 0) != 2:
            raise FormatError(f"variable {request.variable!r} is not a matrix of real numbers")
        return _convert(arrays[request.variable], lifting, request)

    found = {name: array for name, array in arrays.items() if getattr(array, "ndim", 0) == 2}
    if not found:
        raise FormatError(f"expected a matrix of real numbers; the file holds {names}")
    # Scalars and vectors beside a matrix are its parameters.
    rank = {name: sum(length != 1 for length in array.shape) for name, array in found.items()}
    found = {name: array for name, array in found.items() if rank[name] == max(rank.values())}
    binary = [name for name, array in found.items() if _is_binary(array)]
    tables = [name for name, array in found.items() if name not in binary and _is_table(array)]
    if tables and request.lifting is not None:
        binary = []
    elif binary:
        tables = [t for t in tables if _competes(found[t], found[binary[0]], lifting, request)]
    candidates = binary + tables or list(found)
    if len(candidates) > 1:
        listed = " and ".join(map(repr, candidates))
        raise FormatError(f"the matrix could be {listed}; say which with variable=")
    return _convert(found[candidates[0]], lifting, request)


def _stored_lifting(arrays: dict[str, Any]) -> int | None:
    value = arrays.get("Z", arrays.get("z"))
    if isinstance(value, np.ndarray) and value.size == 1 and _is_table(value) and value.item() > 0:
        return int(value.item())
    return None


def _is_binary(array: Any) -> bool:
    values = array.data if sparse.issparse(array) else array
    return bool(((values == 0) | (values == 1)).all())


def _is_table(array: Any) -> bool:
    if sparse.issparse(array):
        return False
    with np.errstate(invalid="ignore"):
        values = array.astype(np.float64)
        return bool((abs(values) < 2**53).all() and (values == np.floor(values)).all())


def _competes(table: Any, H: Any, lifting: int | None, request: Request) -> bool:
    """Whether a table of whole numbers could be what is meant, rather than the binary matrix."""
    if lifting is None or H.shape != (table.shape[0] * lifting, table.shape[1] * lifting):
        return lifting is not None or table.shape == H.shape
    return not matrices_equal(expand(table.astype(np.int64), lifting, request), as_matrix(H))


def _convert(array: Any, lifting: int | None, request: Request) -> sparse.csr_array:
    m, n = array.shape
    request.admit(m, n)
    is_binary = _is_binary(array)
    if _is_table(array) and (request.lifting is not None or not is_binary):
        if lifting is None and array.min() >= 0:
            row, column = np.argwhere(array > 1)[0]
            raise FormatError(
                f"expected 0 or 1, got {array[row, column]:g} at row {row}, column {column}; "
                "if this is a table of shifts, give its lifting size with lifting="
            )
        return expand(array.astype(np.int64), lifting, request)
    if request.lifting is not None and is_binary:
        raise FormatError("lifting= is for tables of shifts, but the file holds a sparse matrix")
    request.admit(m, n, array.nnz if sparse.issparse(array) else int(np.count_nonzero(array)))
    return as_matrix(array)
