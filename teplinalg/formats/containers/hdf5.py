"""HDF5, which is also what MATLAB's `save -v7.3` writes."""

import io
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from ..document import Document
from ..request import FormatError, Request, import_extra

_MAX_DEPTH, _MAX_MEMBERS = 16, 10_000


def resembles(document: Document) -> bool:
    return document.data.startswith(b"\x89HDF\r\n")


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

    def members(self, node: Any, name: str, depth: int) -> Iterator[tuple[str, Any]]:
        self._members += 1
        if depth > _MAX_DEPTH or self._members > _MAX_MEMBERS:
            raise FormatError("the file has too many arrays, or nests them too deeply")
        kind = node.attrs.get("MATLAB_class")
        if "MATLAB_sparse" in node.attrs:
            yield name, self._sparse(node)
        elif isinstance(node, self._h5py.Group):
            for key in node:
                # Other links can lead to other files.
                if key[0] != "#" and isinstance(node.get(key, getlink=True), self._h5py.HardLink):
                    yield from self.members(node[key], f"{name}.{key}".lstrip("."), depth + 1)
        elif self._h5py.check_ref_dtype(node.dtype):
            for index, reference in enumerate(np.ravel(self._values(node)), 1):
                yield from self.members(self._file[reference], f"{name}{{{index}}}", depth + 1)
        elif (
            node.dtype.kind not in "biuf"
            or kind in (b"char", "char")
            or "MATLAB_empty" in node.attrs
        ):
            yield name, None
        else:  # MATLAB stores column by column
            yield name, self._values(node) if kind is None else self._values(node).T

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
