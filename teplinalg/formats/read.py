"""`read_matrix`: from a file of any supported format to a matrix."""

import os

from scipy import sparse

from .._runtime.arguments import as_choice
from .._runtime.caller import warn_caller
from .._runtime.messages import Keyword, Message
from ..codes.puncturing import unsent_bits
from ..gf2.matrix import as_matrix
from . import named_arrays
from .catalogue import CONTAINERS, FORMATS, MARKED, TABLES
from .compression import unpacked
from .document import Document
from .inference import InferredFormatWarning
from .recognise import read_table_as
from .request import MAX_BYTES, MAX_ONES, MAX_SIZE, Findings, FormatError, Request
from .text.characters import chunks

_WITHOUT_LINES = "npz", "mat", "hdf5", "pchk"


def read_matrix(
    path: str | os.PathLike[str],
    format: str | None = None,
    lifting: int | None = None,
    variable: str | None = None,
    transpose: bool | None = None,
    *,
    skip_lines: int = 0,
    index_base: int | None = None,
    max_size: int = MAX_SIZE,
    max_ones: int = MAX_ONES,
    max_bytes: int = MAX_BYTES,
) -> sparse.csr_array:
    r"""Read a parity-check matrix, as a `csr_array` of uint8. Time is near-linear.

    The format is recognised by content, never by name. A file says what it is by a signature, by a
    header that its contents confirm, or by holding plain 0 and 1. Any other reading is inferred,
    and gives a warning. A file that could be two different matrices is refused, and the message
    names the `format` of each.

    Parameters
    ----------
    path : str or path
        The file, which may be compressed with gzip, bzip2 or xz.
    format : str, optional
        Decides the format. For a file of named arrays, it can also say what its array holds, such
        as "shifts".
    lifting : int, optional
        The size of the circulants of a table of shifts.
    variable : str, optional
        The name of the array, or of the sheet, in a file that has several.
    transpose : bool, optional
        Whether to swap rows and columns. Either value also accepts a matrix with more checks than
        variables, which is otherwise a reason for a warning or a refusal.
    skip_lines : int, default 0
        How many lines to leave out at the top of a text or a sheet, counted as an editor does.
    index_base : {0, 1}, optional
        What the indices of a list count from. One less than that pads the end of a line.
    max_size, max_ones, max_bytes : int
        The most rows or columns, ones, and bytes after unpacking.

    Returns
    -------
    scipy.sparse.csr_array

    Raises
    ------
    FormatError
        If the file is damaged, ambiguous or past a limit. Limits apply before memory is allocated.

    Warns
    -----
    InferredFormatWarning
        If the reading is inferred. The message gives the arguments that make it explicit.
    UserWarning
        If the file has punctured or shortened bits or a place for its message, which only
        `read_code` keeps, or a shift that is not below the lifting size.

    Examples
    --------
    >>> import teplinalg as tl
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "checks").write_text("1 2 3\n3 4\n")
    ...     tl.read_matrix(pathlib.Path(folder, "checks"), "rows").toarray().tolist()
    [[1, 1, 1, 0], [0, 0, 1, 1]]
    """
    hints = format, lifting, variable, transpose, skip_lines, index_base
    request = Request(*hints, max_size, max_ones, max_bytes)
    H = read_named(path, request)[1]
    if lost := _beyond_the_matrix(H, request.findings):
        message = f"the file has {lost}, which a matrix cannot hold; read_code keeps them"
        warn_caller(f"{os.fspath(path)}: {message}")
    return H


def read_named(path: str | os.PathLike[str], request: Request) -> tuple[str, sparse.csr_array]:
    """The name of the format, and the matrix. What else the file says goes into the findings."""
    path, found = os.fspath(path), request.findings
    if request.format is not None:
        as_choice(request.format, "format", FORMATS)
    try:
        with open(path, "rb") as file:
            data = b"".join(chunks(unpacked(file), request))
        document = Document(data, request.skip_lines)
        del data  # so that the document can let go of it
        format, H = _parse(document, request)
        _require_fitting_hints(format, request)
        H = as_matrix(H.T) if request.transpose else H
    except ValueError as error:
        raise FormatError(f"{path}: ", error) from None
    if request.transpose is None:
        _doubt_shape(H, format, request)
    elif request.transpose:
        if unsent := unsent_bits(len(found.punctured), len(found.shortened)):
            request.doubt(f"its {unsent} columns are now checks, so every bit counts as sent")
        found.punctured, found.shortened, found.parity_last = (), (), False
    if found.assumptions:
        warn_caller(_inference(path, format, H, request))
    for doubt in request.doubts:
        warn_caller(Message(f"{path}: ", doubt))
    return format, H


def _parse(document: Document, request: Request) -> tuple[str, sparse.csr_array]:
    """A signature decides first. Without one, the file is a table of numbers."""
    if (format := request.format) is None or format in TABLES:
        signed = CONTAINERS if format else MARKED | CONTAINERS
        outer = next((name for name, entry in signed.items() if entry.evidence(document)), None)
    else:
        outer, format = format, None
    if request.skip_lines and outer in _WITHOUT_LINES:
        raise FormatError(
            Keyword("skip_lines"), f" is for text and sheets, but the format is {outer!r}"
        )
    if outer in MARKED:
        return outer, MARKED[outer].read(document, request)
    if outer in CONTAINERS:
        return outer, named_arrays.read(CONTAINERS[outer].read(document, request), format, request)
    H = read_table_as(format, document.into_table(), request)
    return str(request.findings.format), H


def _require_fitting_hints(format: str, request: Request) -> None:
    inner = request.findings.format or format
    for name, fits, purpose, found in (
        ("lifting", FORMATS[inner].takes_lifting, "tables of shifts", inner),
        ("variable", format in CONTAINERS, "files of named arrays", format),
        ("index_base", FORMATS[inner].takes_index_base, "lists of indices", inner),
    ):
        if getattr(request, name) is not None and not fits:
            raise FormatError(Keyword(name), f" is for {purpose}, but the format is {found!r}")


def _inference(path: str, format: str, H: sparse.csr_array, request: Request) -> Warning:
    """The one warning of an inferred reading."""
    found = request.findings
    names = "format", "lifting", "variable", "transpose", "skip_lines", "index_base"
    given = {name: getattr(request, name) for name in names}
    given["skip_lines"] = request.skip_lines or None
    arguments = {k: v for k, v in (given | found.arguments).items() if v is not None}
    reading = FORMATS[found.arguments.get("format") or found.format or format].meaning
    if "skip_lines" in found.arguments:
        reading += f" below line {arguments['skip_lines']}"
    if "index_base" in arguments:
        reading += f", counting from {arguments['index_base']}"
    reading = f"read as {reading}, which gives a {H.shape[0]} x {H.shape[1]} matrix"
    reading = f"{path}: {reading}; but {', and '.join(found.assumptions)}"
    return InferredFormatWarning(reading, H.shape, arguments)


def _beyond_the_matrix(H: sparse.csr_array, found: Findings) -> str:
    """What the file says of its code that would change a result."""
    if unsent := unsent_bits(len(found.punctured), len(found.shortened)):
        return f"{unsent} bits"
    if not found.parity_last:
        return ""
    from ..gf2.encoder import moves_parity  # loads the compiler, which most files do without

    return "message positions" * moves_parity(H)


def _doubt_shape(H: sparse.csr_array, format: str, request: Request) -> None:
    m, n = H.shape
    if format == "alist" and m > n:
        problem = f"{m} checks on {n} variables: the file may be transposed; if so"
        request.doubt(f"{problem}, read it with ", Keyword("transpose", True))
    elif format == "dense" and min(m, n) == 1 and max(m, n) >= 64 and H.nnz < m * n:
        problem = f"the matrix is {m} x {n}: the file may have lost its line breaks; if not"
        request.doubt(f"{problem}, read it with ", Keyword("transpose", False))
