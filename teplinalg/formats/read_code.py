"""`read_code`: a matrix with what its file says of the code."""

from __future__ import annotations

import os

from .._runtime.caller import warn_caller
from .._runtime.messages import Keyword, Message
from ..codes.code import Code, Details, adding, with_details
from ..codes.hidden_codewords import warn_of_hidden_codewords
from ..codes.puncturing import Positions
from ..codes.standards.names import punctured_namesake
from .read import read_named
from .request import MAX_BYTES, MAX_ONES, MAX_SIZE, FormatError, Request


def read_code(
    path: str | os.PathLike[str],
    format: str | None = None,
    lifting: int | None = None,
    variable: str | None = None,
    transpose: bool | None = None,
    *,
    punctured: Positions | None = None,
    shortened: Positions | None = None,
    skip_lines: int = 0,
    index_base: int | None = None,
    max_size: int = MAX_SIZE,
    max_ones: int = MAX_ONES,
    max_bytes: int = MAX_BYTES,
) -> Code:
    r"""Read a code: its matrix, the bits that are not sent, and the protograph of its shifts.

    A table of shifts may end in a line of 0 and 1, where a 0 marks a punctured column of blocks.
    An .npz file of `write_matrix` gives back the very code that was written, with its encoder.

    Parameters
    ----------
    path : str or path
        The file, in any format that `read_matrix` reads.
    format : str, optional
        The format. By default it is recognised by content.
    lifting : int, optional
        The size of the circulants of a table of shifts.
    variable : str, optional
        The name of the array, or of the sheet, in a file that has several.
    transpose : bool, optional
        Whether to swap rows and columns.
    punctured, shortened : sequence of int, optional
        Columns that are not sent, besides those that the file names.
    skip_lines : int, default 0
        How many lines to leave out at the top of a text or a sheet.
    index_base : {0, 1}, optional
        What the indices of a list count from.
    max_size, max_ones, max_bytes : int
        The most rows or columns, ones, and bytes after unpacking. The defaults are 20 million, 200
        million and 2 GiB.

    Returns
    -------
    Code

    Raises
    ------
    FormatError
        As for `read_matrix`.

    Warns
    -----
    InferredFormatWarning
        As for `read_matrix`.
    UserWarning
        If the matrix is that of a standard which punctures it, and neither the file nor the caller
        says so. `punctured=()` says that all bits are meant to be sent.

    Examples
    --------
    >>> import teplinalg as tl
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "H.qc").write_text("3 2 5\n0 1 2\n0 2 -1\n1 1 0\n")
    ...     tl.read_code(pathlib.Path(folder, "H.qc"))
    Code(n=15, m=10, ones=25, punctured=5)
    """
    hints = format, lifting, variable, transpose, skip_lines, index_base
    is_told = punctured is not None or shortened is not None
    code = read_code_named(path, Request(*hints, max_size, max_ones, max_bytes, is_told))[1]
    if punctured is None:
        doubt_puncturing(path, code)
    added = (() if columns is None else columns for columns in (punctured, shortened))
    return warn_of_hidden_codewords(with_details(code, adding(code, *added)) if is_told else code)


def read_code_named(path: str | os.PathLike[str], request: Request) -> tuple[str, Code]:
    """Like `read_named`, with the code in place of its matrix."""
    format, H = read_named(path, request)
    details = Details(*(getattr(request.findings, name) for name in Details._fields))
    try:
        return format, with_details(H, details)
    except ValueError as error:
        raise FormatError(f"{os.fspath(path)}: {error}") from None


def doubt_puncturing(path: str | os.PathLike[str], code: Code) -> None:
    """Most files of 5G and AR4JA codes lack their puncturing, and so give another rate."""
    if not len(code.punctured) and (namesake := punctured_namesake(code)):
        name, (first, *_, last) = namesake
        problem = (
            f"{os.fspath(path)}: this is the matrix of {name}, which does not send its columns "
            f"{first} to {last}, but the file does not say so; use that name, or give "
        )
        some, none = Keyword("punctured", range(first, last + 1)), Keyword("punctured", ())
        warn_caller(Message(problem, some, ", or ", none, " to send all bits"))
