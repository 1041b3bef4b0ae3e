"""`read_code`: a matrix with what its file says of the code."""

from __future__ import annotations

import os
import warnings

from .._runtime.messages import Keyword, Message
from ..codes.code import Code, Details, adding, hidden_codewords, with_details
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
    request = Request(*hints, max_size, max_ones, max_bytes, is_told)
    _, code, cautions = read_code_named(path, request)
    if punctured is None:
        cautions += missing_puncturing(path, code)
    if is_told:
        code = with_details(
            code, adding(code, *(() if c is None else c for c in (punctured, shortened)))
        )
    for caution in cautions + [UserWarning(flaw) for flaw in [hidden_codewords(code)] if flaw]:
        warnings.warn(caution, stacklevel=2)
    return code


def read_code_named(
    path: str | os.PathLike[str], request: Request
) -> tuple[str, Code, list[Warning]]:
    """Like `read_named`, with the code in place of its matrix."""
    format, H, cautions = read_named(path, request)
    details = Details(*(getattr(request.findings, name) for name in Details._fields))
    try:
        return format, with_details(H, details), cautions
    except ValueError as error:
        raise FormatError(f"{os.fspath(path)}: {error}") from None


def missing_puncturing(path: str | os.PathLike[str], code: Code) -> list[Warning]:
    """Most files of 5G and AR4JA codes lack their puncturing, and so give another rate."""
    if len(code.punctured) or not (namesake := punctured_namesake(code)):
        return []
    name, columns = namesake
    message = Message(
        f"{os.fspath(path)}: this is the matrix of {name}, which does not send its columns "
        f"{columns[0]} to {columns[-1]}, but the file does not say so; use that name, or give ",
        Keyword("punctured", range(columns[0], columns[-1] + 1)),
        ", or ",
        Keyword("punctured", ()),
        " to send all bits",
    )
    return [UserWarning(message)]
