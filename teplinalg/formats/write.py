"""`write_matrix`, and writing that leaves either the old file or the whole new one."""

import errno
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO

from scipy import sparse

from .._arguments import as_choice
from ..gf2.matrix import MatrixLike, as_matrix
from .containers import npz
from .marked import matrix_market
from .tables import alist, dense

WRITERS: dict[str, Callable[[BinaryIO, sparse.csr_array], None]] = {
    "alist": alist.write,
    "mtx": matrix_market.write,
    "npz": npz.write,
    "dense": dense.write,
}
_SUFFIXES = {"": "alist", ".txt": "dense", ".csv": "dense"} | {f".{name}": name for name in WRITERS}


def write_matrix(path: str | os.PathLike[str], H: MatrixLike, format: str | None = None) -> None:
    """Write a matrix as "alist" (zero-padded), "mtx", "npz" or "dense" text, in linear time.

    By default the suffix gives the format: .txt and .csv are dense, and no suffix is alist. If
    writing fails, a file that was at `path` is left as it was.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_matrix(pathlib.Path(folder, "H.csv"), [[1, 1, 0]])
    ...     pathlib.Path(folder, "H.csv").read_text()
    '1,1,0\\n'
    """
    format = format_for(path, format)
    write = WRITERS[format]
    if (format, Path(path).suffix.lower()) == ("dense", ".csv"):
        write = partial(dense.write, separator=b",")
    H = as_matrix(H)
    with replacing(path) as file:
        write(file, H)


def format_for(path: str | os.PathLike[str], format: str | None, option: str = "format=") -> str:
    suffix = Path(path).suffix.lower()
    if format is None and suffix not in _SUFFIXES:
        raise ValueError(
            f"the suffix {suffix!r} names no format that can be written; use .alist, .mtx, .npz, "
            f".txt or .csv, or give {option}"
        )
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
