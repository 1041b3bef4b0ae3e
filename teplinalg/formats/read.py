"""`read_matrix`: from a file of any supported format to a matrix."""

import os
import warnings

from scipy import sparse

from .._arguments import as_choice, as_integer
from ..gf2.matrix import MAX_INDEX, as_matrix
from .containers import matlab, npz
from .marked import matrix_market, nr
from .recognise import READERS, recognise
from .request import MAX_BYTES, MAX_ONES, MAX_SIZE, FormatError, Request
from .tables import quasi_cyclic
from .text.characters import as_text, content_lines, read_bytes
from .text.table import read_table

FORMATS = (*READERS, "5g", "mtx", "npz", "mat")

_COMPRESSED = b"\x1f\x8b", b"BZh", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"


def read_matrix(
    path: str | os.PathLike[str],
    format: str | None = None,
    lifting: int | None = None,
    variable: str | None = None,
    transpose: bool | None = None,
    *,
    max_size: int = MAX_SIZE,
    max_ones: int = MAX_ONES,
    max_bytes: int = MAX_BYTES,
) -> sparse.csr_array:
    """Read a parity-check matrix, as a `csr_array` of uint8. Time is near-linear.

    The format is recognised by content, never by name. A file that fits two needs `format`:
    "alist", "qc", "shifts", "5g", "rows", "dense", "mtx", "npz" or "mat". `lifting` is the size of
    the circulants of a table of shifts, and `variable` picks an array of a .mat or .npz file. An
    alist with more checks than variables gives a warning, unless `transpose` is True or False.

    A damaged file raises `FormatError`. So does one with over `max_size` rows or columns,
    `max_ones` ones or `max_bytes` bytes, before the matrix is allocated.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "checks").write_text("1 2 3\\n3 4\\n")
    ...     read_matrix(pathlib.Path(folder, "checks")).toarray().tolist()
    [[1, 1, 1, 0], [0, 0, 1, 1]]
    """
    return read_named(path, format, lifting, variable, transpose, max_size, max_ones, max_bytes)[1]


def read_named(
    path: str | os.PathLike[str],
    format: str | None,
    lifting: int | None,
    variable: str | None,
    transpose: bool | None,
    max_size: int,
    max_ones: int,
    max_bytes: int,
) -> tuple[str, sparse.csr_array]:
    """`read_matrix`, with the name of the format that it found."""
    path = os.fspath(path)
    if format is not None:
        as_choice(format, "format", FORMATS)
    if transpose not in (None, True, False):
        raise TypeError(f"transpose must be True, False or None, got {transpose!r}")
    if not isinstance(variable, str | None):
        raise TypeError(f"variable must be a name, got {variable!r}")
    request = Request(
        None if lifting is None else as_integer(lifting, "lifting", 1),
        variable,
        min(as_integer(max_size, "max_size", 1), MAX_INDEX),
        min(as_integer(max_ones, "max_ones"), MAX_INDEX),
        as_integer(max_bytes, "max_bytes", 1),
    )
    try:
        with open(path, "rb") as file:
            format, H = _parse(read_bytes(file, request), format, request)
        if lifting is not None and format in ("alist", "rows", "dense", "mtx"):
            raise FormatError(f"lifting= is for tables of shifts, but the format is {format!r}")
        if variable is not None and format not in ("npz", "mat"):
            raise FormatError(f"variable= is for .mat and .npz files, but the format is {format!r}")
        H = as_matrix(H.T) if transpose else H
    except ValueError as error:
        raise FormatError(f"{path}: {error}") from None
    if transpose is None and format == "alist" and H.shape[0] > H.shape[1]:
        request.doubts.append(
            f"{H.shape[0]} checks on {H.shape[1]} variables: the file may be transposed; "
            "if so, read it with transpose=True"
        )
    for doubt in request.doubts:
        warnings.warn(f"{path}: {doubt}", stacklevel=3)
    return format, H


def _parse(data: bytes, format: str | None, request: Request) -> tuple[str, sparse.csr_array]:
    if format == "npz" or (format is None and data.startswith(npz.MAGIC)):
        return "npz", npz.read(data, request)
    if format == "mat" or (format is None and matlab.resembles(data)):
        return "mat", matlab.read(data, request)
    if data.startswith(_COMPRESSED):
        raise FormatError("the file is compressed; unpack it first")
    text = as_text(data)
    if format == "mtx" or (format is None and matrix_market.resembles(text)):
        return "mtx", matrix_market.read(text, request)
    if format is None and ("\n# type: sparse" in text or text.count("\n# type: ") > 1):
        raise FormatError("this is Octave's text format; save the file again with -v7")
    lines = content_lines(text)
    if format == "5g" or (format is None and nr.resembles(lines)):
        return "5g", nr.read(lines, request)
    table = read_table(lines)
    if format is None:
        return recognise(table, request)
    if format == "qc" and request.lifting and not quasi_cyclic.has_header(table):
        format = "shifts"
    return format, READERS[format](table, request)
