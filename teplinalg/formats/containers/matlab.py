"""MATLAB files of level 5, as `save` writes them up to -v7, and of level 4. -v7.3 is HDF5.

Level 5 is parsed here, because `scipy.io.loadmat` can crash the interpreter on a damaged file. It
is a sequence of elements, each a type, a length and data, padded to eight bytes.
"""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from ..document import Document
from ..request import FormatError, Request
from . import hdf5
from .members import field_name, item_name

_MATRIX, _COMPRESSED = 14, 15
_TYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_SPARSE_CLASS, _NUMERIC_CLASSES, _OPAQUE_CLASS = 5, range(6, 16), 17
_CELL_CLASS, _STRUCT_CLASS = 1, 2
_DAMAGE = (
    ValueError,
    TypeError,
    LookupError,
    ArithmeticError,
    RecursionError,
    struct.error,
    zlib.error,
)
_COMPLEX_FLAG, _LOGICAL_FLAG = 0x800, 0x200


def resembles(document: Document) -> bool:
    data = document.data
    return (data.startswith(b"MATLAB ") and b"MAT-file" in data[:24]) or _is_level_4(data)


def read(document: Document, request: Request) -> dict[str, Any]:
    data = document.data
    if data.startswith(b"MATLAB 7.3"):
        return hdf5.read(document, request)
    try:
        return _level_4(data) if _is_level_4(data) else dict(_level_5(data, request))
    except FormatError:
        raise
    except _DAMAGE as error:
        raise FormatError(f"the MATLAB file is damaged ({error})") from error


def _is_level_4(data: bytes) -> bool:
    for order, machine in ("<", 0), (">", 1000):
        header = struct.unpack(order + "5i", data[:20].ljust(20, b"\xff"))
        kind, rows, columns, imaginary, name = header
        is_known = 0 <= kind - machine < 60 and kind % 10 < 3 and imaginary in (0, 1)
        if is_known and 1 < name <= 64 and min(rows, columns) >= 0 and rows * columns < len(data):
            return True
    return False


def _level_4(data: bytes) -> dict[str, Any]:
    from scipy.io import loadmat  # slow to import

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)
            warnings.simplefilter("error", UserWarning)
            arrays = loadmat(io.BytesIO(data), spmatrix=False)
    except Exception as error:
        raise ValueError(str(error)) from error
    # scipy.sparse takes only the byte order of this machine.
    return {
        name: array.astype(float) if array.dtype.kind in "biuf" else None
        for name, array in arrays.items()
    }


def _level_5(data: bytes, request: Request) -> Iterator[tuple[str, Any]]:
    order = {b"IM": "<", b"MI": ">"}.get(data[126:128])
    if order is None:
        raise ValueError("its header is incomplete")
    unpacked = 0
    for kind, body in _elements(memoryview(data)[128:], order):
        if kind == _COMPRESSED:
            (_, size) = struct.unpack(order + "II", zlib.decompressobj().decompress(body, 8))
            request.admit_bytes(unpacked := unpacked + size)
            stream = zlib.decompressobj()
            body = memoryview(stream.decompress(body, size + 16))
            if not stream.eof:
                raise ValueError("a compressed variable does not end where it should")
            ((kind, body),) = _elements(body, order)
        if kind != _MATRIX:
            raise ValueError(f"expected a variable, got an element of type {kind}")
        if len(body):
            yield from _variables(body, order, request)


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    position = 0
    while position < len(data):
        kind, size = struct.unpack_from(order + "II", data, position)
        start, stop = position + 8, position + 8 + size + (0 if kind == _COMPRESSED else -size % 8)
        if kind >> 16:  # up to four bytes share their eight with the tag
            kind, size, start, stop = kind & 0xFFFF, kind >> 16, position + 4, position + 8
        if start + size > min(len(data), stop):
            raise ValueError("it is cut short")
        yield kind, data[start : start + size]
        position = stop


def _variables(
    body: memoryview, order: str, request: Request, name: str | None = None
) -> Iterator[tuple[str, Any]]:
    """A variable, or those inside a struct or a cell, named as in MATLAB: `code.H`, `codes{2}`."""
    parts = list(_elements(body, order))
    kind = np.frombuffer(parts[0][1], order + "u4")[0] & 0xFF
    if name is None:
        name = bytes(parts[1 if kind == _OPAQUE_CLASS else 2][1]).decode("latin-1")
    if kind == _CELL_CLASS and name:
        members = [(item_name(name, index), part) for index, part in enumerate(parts[3:], 1)]
    elif kind == _STRUCT_CLASS and name and parts[5:]:
        length = int(np.frombuffer(parts[3][1], order + "i4")[0])
        fields = [field.decode("latin-1") for field in np.frombuffer(parts[4][1], f"S{length}")]
        count = len(parts[5:]) // len(fields)
        owners = [f"{name}({index + 1})" for index in range(count)] if count > 1 else [name]
        names = (field_name(owner, field) for owner in owners for field in fields)
        members = list(zip(names, parts[5:], strict=False))
    else:
        yield name, _array(parts, name, order, request)
        return
    for member, (_, content) in members:
        if len(content):
            yield from _variables(content, order, request, member)


def _array(parts: list[tuple[int, memoryview]], name: str, order: str, request: Request) -> Any:
    def numbers(index: int) -> np.ndarray:
        return np.frombuffer(parts[index][1], order + _TYPES[parts[index][0]])

    flags = int(numbers(0)[0])
    kind = flags & 0xFF
    if not name or flags & _COMPLEX_FLAG or kind not in (_SPARSE_CLASS, *_NUMERIC_CLASSES):
        return None
    shape = tuple(map(int, numbers(1)))
    if kind != _SPARSE_CLASS:
        if min(shape) < 0 or math.prod(shape) != len(numbers(3)):
            raise ValueError(f"{name!r} has shape {shape}, but {len(numbers(3))} entries")
        return numbers(3).reshape(shape, order="F") if 0 not in shape[1:] else None
    rows, columns = shape
    starts = numbers(4).astype(np.int64, casting="safe")
    count = int(starts[-1])
    request.admit(rows, max(columns, 1), count)
    # MATLAB labels the bytes of a logical sparse matrix as doubles.
    is_bytes = flags & _LOGICAL_FLAG and len(parts[5][1]) < 8 * count
    values = np.frombuffer(parts[5][1], np.uint8) if is_bytes else numbers(5)
    indices = numbers(3)[:count].astype(np.int64, casting="safe")
    with np.errstate(invalid="ignore"):
        return sparse.csc_array((values[:count].astype(float), indices, starts), shape=shape)
