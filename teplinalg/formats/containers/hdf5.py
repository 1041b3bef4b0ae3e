"""HDF5, which is also what MATLAB's `save -v7.3` writes."""

import io
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from ..document import Document
from ..request import FormatError, Request, import_extra
from .members import field_name, item_name
from .sparse_parts import assembled

_MAX_DEPTH, _MAX_MEMBERS = 16, 10_000


def resembles(document: Document) -> bool:
    """The signature may follow a user block of 512 bytes, or of a higher power of two."""
    places = [0, *(2**power for power in range(9, len(document.data).bit_length()))]
    return any(document.data.startswith(b"\x89HDF\r\n\x1a\n", place) for place in places)


def read(document: Document, request: Request) -> dict[str, Any]:
    h5py = import_extra("h5py", "HDF5 and MATLAB's -v7.3")
    try:
        with h5py.File(io.BytesIO(document.data), "r") as file:
            return dict(_Reader(h5py, file, request).members(file, "", 0))
    except FormatError:
        raise
    except Exception as error:  # h5py has many ways to fail
        cause = " ".join(str(error).split())
        raise FormatError(f"the HDF5 or -v7.3 file is damaged ({cause})") from error


class _Reader:
    def __init__(self, h5py: Any, file: Any, request: Request) -> None:
        self._h5py, self._file, self._request = h5py, file, request
        self._bytes = self._members = 0
        self._visited: set[Any] = set()

    def members(self, node: Any, name: str, depth: int) -> Iterator[tuple[str, Any]]:
        self._members += 1
        if depth > _MAX_DEPTH or self._members > _MAX_MEMBERS:
            raise FormatError("the file has too many arrays, or nests them too deeply")
        if isinstance(node, self._h5py.Group):
            yield from self._group(node, name, depth)
        elif not isinstance(node, self._h5py.Dataset) or node.shape is None:
            yield name, None  # a named type, or a dataset without a shape
        elif self._h5py.check_ref_dtype(node.dtype):
            for index, reference in enumerate(np.ravel(self._values(node)), 1):
                if reference:
                    yield from self.members(
                        self._file[reference], item_name(name, index), depth + 1
                    )
        elif (
            node.dtype.kind not in "biuf"
            or str(kind := node.attrs.get("MATLAB_class")) in ("b'char'", "char")
            or "MATLAB_empty" in node.attrs
        ):
            yield name, None
        else:  # MATLAB stores column by column
            yield name, self._values(node) if kind is None else self._values(node).T

    def _group(self, group: Any, name: str, depth: int) -> Iterator[tuple[str, Any]]:
        if "MATLAB_sparse" in group.attrs:
            yield name, self._sparse(group)
            return
        if group.id in self._visited:  # hard links may form a loop
            return
        self._visited.add(group.id)
        arrays: dict[str, Any] = {}
        for key in group:
            # Other links can lead to other files. MATLAB keeps its own things in #refs#.
            is_own = key[0] == key[-1] == "#"
            if not is_own and isinstance(group.get(key, getlink=True), self._h5py.HardLink):
                arrays.update(self.members(group[key], field_name(name, key), depth + 1))
        parts = {key: arrays.get(field_name(name, key)) for key in group}
        matrix = assembled(dict(group.attrs) | parts, self._request)
        yield from arrays.items() if matrix is None else [(name or "matrix", matrix)]

    def _values(self, dataset: Any) -> np.ndarray:
        if dataset.external or dataset.is_virtual:
            raise FormatError(f"{dataset.name} lies in another file, which is not read")
        self._bytes += dataset.size * dataset.dtype.itemsize
        self._request.admit_bytes(self._bytes)
        return np.asarray(dataset[()])

    def _sparse(self, group: Any) -> sparse.csc_array | None:
        starts, rows, values = (
            np.ravel(self._values(group[key])) if key in group else np.zeros(0)
            for key in ("jc", "ir", "data")
        )
        if values.dtype.kind not in "biuf":
            return None
        shape, count = (int(group.attrs["MATLAB_sparse"]), len(starts) - 1), int(starts[-1])
        self._request.admit(shape[0], max(shape[1], 1), count)
        indices = rows[:count].astype(np.int64), starts.astype(np.int64)
        return sparse.csc_array((values[:count].astype(float), *indices), shape=shape)
