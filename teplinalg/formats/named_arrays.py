"""The matrix among the named arrays of a file.

A value is a numpy or a sparse array, a `Table` if its rows may differ in length, or None if it
holds no real numbers. What lies inside a struct or a cell has an `Inner` name, as `code.H`.
"""

import re
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from .._runtime.messages import Keyword
from ..gf2.matrix import as_matrix, matrices_equal
from .containers.members import Inner
from .recognise import read_table_as
from .request import FormatError, Request
from .tables.shifts import NAMES_OF_MATRICES, NAMES_OF_TABLES, expand
from .text.table import Table


def read(arrays: dict[str, Any], format: str | None, request: Request) -> sparse.csr_array:
    """`format` says what the array holds, if the caller knows."""
    if request.variable is None:
        _doubt_choice(arrays, name := _chosen(arrays, request), request)
    else:
        name = _named(arrays, request.variable)
    array, lifting = arrays[name], _stored_lifting(arrays, name)
    _doubt_unsent_bits(arrays, request)
    if not isinstance(array, Table):
        (m, n), is_sparse = array.shape, sparse.issparse(array)
        request.admit(m, n)
        if is_sparse and request.lifting is not None:
            raise FormatError(
                Keyword("lifting"), " is for tables of shifts, but the file holds a sparse matrix"
            )
        is_told = format or request.lifting or request.index_base is not None
        is_plain = _is_binary(array) and not (is_told or lifting)
        if is_plain or not (array.size and _is_table(array)):
            request.admit(m, n, array.nnz if is_sparse else int(np.count_nonzero(array)))
            return as_matrix(array)
        array = Table.of_array(array, name)
    table = replace(array, lifting=array.lifting or lifting)
    H, format = read_table_as(format, table, request), str(request.findings.format)
    n = _beside(arrays, name, ("n", "N"))
    if "rows" in format and n is not None and n > H.shape[1]:
        request.doubt(f"the file gives n = {n}, but its lists reach only {H.shape[1]} variables")
    return H


def _doubt_unsent_bits(arrays: dict[str, Any], request: Request) -> None:
    for name, array in arrays.items():
        is_empty = isinstance(array, np.ndarray) and not array.size
        if re.search(r"(?i)punct|shorten", name) and not is_empty:
            request.doubt_unsent_bits(f"its array {name!r}")


def _doubt_choice(arrays: dict[str, Any], name: str, request: Request) -> None:
    """Only its name can say that an array is the one that is meant, and holds checks."""
    others = [key for key, array in arrays.items() if key != name and _dimensions(array) == 2]
    is_named = NAMES_OF_MATRICES.search(name) or NAMES_OF_TABLES.search(name)
    if others and (not is_named or any(map(NAMES_OF_MATRICES.search, others))):
        request.findings.assume(f"{name!r} is chosen over {_listed(others)}", variable=str(name))
    elif re.search(r"(?i)\b(g|gen|generator\w*)$", name):
        request.findings.assume(f"{name!r} is named like a generator matrix", variable=str(name))


def _named(arrays: dict[str, Any], variable: str) -> str:
    """The full name. The name of a field will do, and so will that of a struct with one matrix."""
    inner: list[str] = [name for name in arrays if isinstance(name, Inner)]
    names = [variable] if variable in arrays else [n for n in inner if n.endswith(f".{variable}")]
    prefixes = tuple(variable + mark for mark in ".({")
    inside = {name: arrays[name] for name in inner if name.startswith(prefixes)}
    if inside and not names:
        return _chosen(inside, Request())
    if not names:
        raise FormatError(f"there is no variable {variable!r}; the file holds {_listed(arrays)}")
    if not _is_matrix(arrays[_only(names)]):
        raise FormatError(f"variable {variable!r} is not a matrix of real numbers")
    return names[0]


def _chosen(arrays: dict[str, Any], request: Request) -> str:
    found = {name: array for name, array in arrays.items() if _is_matrix(array)}
    if not found:
        raise FormatError(f"expected a matrix of real numbers; the file holds {_listed(arrays)}")
    rank = {name: _prominence(name, array) for name, array in found.items()}
    found = {name: array for name, array in found.items() if rank[name] == max(rank.values())}
    binary = [name for name, array in found.items() if _is_binary(array)]
    tables = [name for name, array in found.items() if name not in binary and _is_table(array)]
    if tables and request.lifting is not None:
        binary = []
    elif binary:
        lifting = _stored_lifting(arrays, binary[0])
        tables = [t for t in tables if _competes(found[t], found[binary[0]], lifting, request)]
    return _only(binary + tables or list(found))


def _only(names: list[str]) -> str:
    if len(names) > 1:
        problem = f"the matrix could be {_listed(names, ' and ')}"
        raise FormatError(f"{problem}; say which with ", Keyword("variable"))
    return names[0]


def _prominence(name: str, array: Any) -> tuple[int, bool]:
    """Scalars and vectors beside a matrix are its parameters, and so are structs beside it."""
    return _dimensions(array), not isinstance(name, Inner)


def _dimensions(array: Any) -> int:
    shape = (0, 0) if isinstance(array, Table) else getattr(array, "shape", ())
    return sum(length != 1 for length in shape)


def _listed(names: Any, separator: str = ", ") -> str:
    return (
        separator.join(map(repr, list(names)[:20])) + " and more" * (len(names) > 20) or "nothing"
    )


def _stored_lifting(arrays: dict[str, Any], name: str) -> int | None:
    return _beside(arrays, name, ("Z", "z", "Zc", "lifting", "lifting_size"))


def _beside(arrays: dict[str, Any], name: str, keys: tuple[str, ...]) -> int | None:
    """A positive whole number in the same struct as an array, or else at the top."""
    for key in (prefix + key for prefix in (name[: name.rfind(".") + 1], "") for key in keys):
        value = arrays.get(key)
        if (
            isinstance(value, np.ndarray)
            and value.size == 1
            and _is_table(value)
            and value.item() > 0
        ):
            return int(value.item())
    return None


def _is_matrix(array: Any) -> bool:
    return isinstance(array, Table) or getattr(array, "ndim", 0) == 2


def _is_binary(array: Any) -> bool:
    if isinstance(array, Table):
        return False  # it competes with every other array, as its format is not known yet
    values = array.data if sparse.issparse(array) else array
    return bool(((values == 0) | (values == 1)).all())


def _is_table(array: Any) -> bool:
    if not isinstance(array, np.ndarray):
        return isinstance(array, Table)
    with np.errstate(invalid="ignore"):
        values = array.astype(np.float64)
        return bool((abs(values) < 2**53).all() and (values == np.floor(values)).all())


def _competes(table: Any, H: Any, lifting: int | None, request: Request) -> bool:
    """Whether a table of whole numbers could be what is meant, rather than the binary matrix."""
    if isinstance(table, Table):
        return True
    if lifting is None or H.shape != (table.shape[0] * lifting, table.shape[1] * lifting):
        return lifting is not None or table.shape == H.shape
    return not matrices_equal(expand(table, lifting, request.tentative()), as_matrix(H))
