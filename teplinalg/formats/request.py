"""What the caller of `read_matrix` asked for, as each format's reader needs it."""

from copy import deepcopy
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import Any

from .._runtime.arguments import as_integer
from .._runtime.messages import Keyword, Message
from ..gf2.matrix import MAX_INDEX

MAX_SIZE = 20_000_000
MAX_ONES = 200_000_000
MAX_BYTES = 2**31


class FormatError(ValueError):
    """A file cannot be read as it stands.

    The message says where, and why. It is a ``ValueError``.

    Examples
    --------
    >>> import teplinalg as tl
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     pathlib.Path(folder, "empty").touch()
    ...     try:
    ...         tl.read_matrix(pathlib.Path(folder, "empty"))
    ...     except tl.FormatError as error:
    ...         print(str(error).rpartition(": ")[2])
    expected the numbers of a matrix, got an empty file
    """

    def __init__(self, *parts: Any) -> None:
        super().__init__(Message(*parts))


@dataclass
class Findings:
    """What reading a file brought to light, besides the matrix."""

    lifting: int | None = None
    parity_last: bool = False
    punctured: Any = ()
    shortened: Any = ()
    """Columns of the matrix as the file holds it, before any transposition."""
    format: str | None = None
    """The format of the table of numbers, if the matrix came from one."""
    assumptions: list[str] = field(default_factory=list)
    """Why the reading is inferred. It is empty if the file or the caller says all."""
    arguments: dict[str, Any] = field(default_factory=dict)
    """The arguments of `read_matrix` that ask for exactly this reading."""

    def assume(self, *reasons: str, **arguments: Any) -> None:
        self.assumptions.extend(reasons)
        self.arguments.update(arguments)


@dataclass
class Request:
    """The arguments of `read_matrix`, checked, and what comes of reading with them."""

    format: str | None = None
    lifting: int | None = None
    variable: str | None = None
    transpose: bool | None = None
    skip_lines: int = 0
    index_base: int | None = None
    max_size: int = MAX_SIZE
    max_ones: int = MAX_ONES
    max_bytes: int = MAX_BYTES
    names_unsent_bits: bool = False
    """Whether the caller says which bits are punctured or shortened."""
    doubts: list[str] = field(default_factory=list)
    """What the caller is warned of, if the file is read."""
    findings: Findings = field(default_factory=Findings)

    def __post_init__(self) -> None:
        if self.transpose not in (None, True, False):
            raise TypeError(f"transpose must be True, False or None, got {self.transpose!r}")
        if not isinstance(self.variable, str | None):
            raise TypeError(f"variable must be a name, got {self.variable!r}")
        if self.lifting is not None:
            self.lifting = as_integer(self.lifting, "lifting", 1)
        if self.index_base is not None:
            self.index_base = as_integer(self.index_base, "index_base", 0, 1)
        self.skip_lines = as_integer(self.skip_lines, "skip_lines")
        self.max_size = min(as_integer(self.max_size, "max_size", 1), MAX_INDEX)
        self.max_ones = min(as_integer(self.max_ones, "max_ones"), MAX_INDEX)
        self.max_bytes = as_integer(self.max_bytes, "max_bytes", 1)

    def tentative(self) -> "Request":
        """The same request, for a reading whose doubts and findings may be thrown away."""
        return replace(self, doubts=[], findings=deepcopy(self.findings))

    def adopt(self, tentative: "Request") -> None:
        self.doubts.extend(tentative.doubts)
        vars(self.findings).update(vars(tentative.findings))

    def doubt(self, *parts: Any) -> None:
        self.doubts.append(Message(*parts))

    def doubt_unsent_bits(self, place: str) -> None:
        """Such a list may count from 0 or 1, or mark the sent bits, so it is not applied."""
        if not self.names_unsent_bits:
            problem = f"{place} is not applied; name the columns that are not sent with "
            self.doubt(problem, Keyword("punctured"), " or ", Keyword("shortened"))

    def admit(self, rows: int, columns: int, ones: int = 0) -> None:
        """Refuse a size past the limits. Readers call this before they allocate."""
        if rows < 0 or columns < 1 or ones < 0:
            raise FormatError(f"a matrix cannot be {rows} x {columns} with {ones} entries")
        subject = f"a {rows:,} x {columns:,} matrix is"
        self._limit("max_size", max(rows, columns), subject, " rows or columns")
        self._limit("max_ones", ones, f"{ones:,} entries are")

    def admit_bytes(self, count: int) -> None:
        """Refuse a file, or a compressed part of one, that is too large."""
        self._limit("max_bytes", count, f"{count:,} bytes are")

    def _limit(self, name: str, count: int, subject: str, unit: str = "") -> None:
        if count > (limit := getattr(self, name)):
            raise FormatError(
                f"{subject} past the limit of {limit:,}{unit}; ", Keyword(name), " raises it"
            )


def as_lifting(size: int, shape: tuple[int, int]) -> int:
    """A lifting size that a file holds beside its matrix."""
    if size < 1 or shape[0] % size or shape[1] % size:
        raise FormatError(f"a {shape[0]} x {shape[1]} matrix cannot have the lifting size {size}")
    return size


def import_extra(module: str, kind: str) -> Any:
    """The library that one kind of file needs, or an error with the command that installs it."""
    try:
        return import_module(module)
    except ImportError:
        raise FormatError(f"reading {kind} needs {module}: pip install {module}") from None
