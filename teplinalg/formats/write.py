"""`write_matrix`, and writing that leaves either the old file or the whole new one."""

from __future__ import annotations

import errno
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO

import numpy as np

from .._runtime.arguments import as_choice
from .._runtime.caller import warn_caller
from .._runtime.messages import Keyword, Message
from ..codes.code import Code, Details, details_of, with_details
from ..codes.puncturing import unsent_bits
from ..gf2.encoder import moves_parity
from ..gf2.matrix import MatrixLike, as_matrix
from .containers import npz
from .marked import matrix_market
from .tables import alist, dense, quasi_cyclic

WRITERS = ("alist", "mtx", "npz", "dense", "qc")
_SUFFIXES = {"": "alist", ".txt": "dense", ".csv": "dense"} | {f".{name}": name for name in WRITERS}


def write_matrix(path: str | os.PathLike[str], H: MatrixLike, format: str | None = None) -> None:
    r"""Write a matrix, in linear time. If that fails, a file that was at `path` is left as it was.

    Parameters
    ----------
    path : str or path
        The file.
    H : Code or matrix
        The parity checks.
    format : {"alist", "mtx", "npz", "dense", "qc"}, optional
        By default the suffix gives it: .txt and .csv are dense text, and no suffix is an alist,
        padded with zeros. "qc" is a table of shifts, for a matrix of circulant blocks.

    Warns
    -----
    UserWarning
        If the file will not give back the same `Code`, because the format cannot hold its punctured
        or shortened bits, its lifting size or its message positions. "npz" holds all of them. "qc"
        holds all but shortened bits, and punctured columns that do not fill whole blocks.

    Examples
    --------
    >>> import teplinalg as tl
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     tl.write_matrix(pathlib.Path(folder, "H.csv"), [[1, 1, 0]])
    ...     pathlib.Path(folder, "H.csv").read_text()
    '1,1,0\n'
    """
    format = format_for(path, format)
    matrix, details = as_matrix(H), details_of(H)
    write, kept = _writer(H, details, format, Path(path).suffix.lower())
    with replacing(path) as file:
        write(file, matrix)
    if isinstance(H, Code) and (lost := _lost(H, kept)):
        problem = f"the code has {' and '.join(lost)}, which the format {format!r} cannot hold"
        warn_caller(f"{problem}; an .npz file keeps them")


def _writer(
    H: MatrixLike, details: Details, format: str, suffix: str
) -> tuple[Callable[..., None], Details]:
    """A function of a file and a matrix, and the details that the file will hold."""
    if format == "npz":
        return partial(npz.write, details=details), details
    if format == "qc":
        size, punctured = Code(H).circulant_size, np.array(details.punctured, np.int64)
        fits = size and len(np.unique(punctured // size)) * size == len(punctured)
        kept = details._replace(punctured=punctured if fits else (), shortened=())
        return partial(quasi_cyclic.write, size=size, details=kept), kept
    if format == "dense":
        return partial(dense.write, separator=b"," if suffix == ".csv" else b" "), Details()
    return alist.write if format == "alist" else matrix_market.write, Details()


def _lost(code: Code, kept: Details) -> list[str]:
    """What a reader of the file misses. It finds most liftings, and most messages, by itself."""
    details, lost = details_of(code), []
    if unsent := unsent_bits(
        len(details.punctured) - len(kept.punctured), len(details.shortened) - len(kept.shortened)
    ):
        lost.append(f"{unsent} bits")
    if details.lifting != kept.lifting:
        found = with_details(code, details._replace(lifting=None))
        if (found.circulant_size, found.protograph) != (code.circulant_size, code.protograph):
            lost.append(f"the lifting size {details.lifting}")
    if details.parity_last > kept.parity_last and moves_parity(code):
        lost.append("message positions of its own")
    return lost


def format_for(path: str | os.PathLike[str], format: str | None, option: str = "format") -> str:
    suffix = Path(path).suffix.lower()
    if format is None and suffix not in _SUFFIXES:
        problem = f"the suffix {suffix!r} names no format that can be written"
        ways = "; use .alist, .mtx, .npz, .qc, .txt or .csv, or give ", Keyword(option)
        raise ValueError(Message(problem, *ways))
    return _SUFFIXES[suffix] if format is None else as_choice(format, "format", WRITERS)


def require_writable(path: str | os.PathLike[str]) -> None:
    """Raise now what `replacing` would raise after the work, and change nothing."""
    if os.path.isdir(path):
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), os.fspath(path))
    if os.path.isfile(path) or not os.path.exists(path):
        with suppress(_Rehearsed), replacing(path):
            raise _Rehearsed


class _Rehearsed(Exception):
    """Leaves `replacing` before it replaces anything."""


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once it is complete. Links and permissions stay."""
    if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device is written as it is
        with open(path, "wb") as file:
            yield file
        return
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".{target.name[:32]}.{os.urandom(6).hex()}.part")
    try:
        if target.exists():
            open(target, "ab").close()  # renaming would overwrite even a write-protected file
        with open(temporary, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
    except OSError as error:
        if error.errno is not None:
            error.filename = os.fspath(path)
        raise
    finally:
        if os.path.lexists(temporary):
            temporary.unlink()
