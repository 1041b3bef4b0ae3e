"""The files of `scipy.sparse.save_npz`, `numpy.savez` and `numpy.save`. Pickles are refused."""

import io
import math
import warnings
import zipfile
from typing import IO, TYPE_CHECKING, Any, BinaryIO

import numpy as np
from scipy import sparse

from ...codes.puncturing import as_positions
from ..document import Document
from ..request import FormatError, Request, as_lifting
from .sparse_parts import assembled

if TYPE_CHECKING:
    from ...codes.code import Details

_MAGIC = b"PK\x03\x04", b"PK\x05\x06", b"\x93NUMPY"


def resembles(document: Document) -> bool:
    return document.data.startswith(_MAGIC)


def read(document: Document, request: Request) -> dict[str, Any]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # numpy and ast warn of what a damaged header holds
            return _load(document.data, request)
    except FormatError:
        raise
    except Exception as error:  # zipfile, zlib and numpy each have their own ways to fail
        raise FormatError(f"the npz file is damaged ({type(error).__name__}: {error})") from error


def write(file: BinaryIO, H: sparse.csr_array, details: "Details") -> None:
    """What `save_npz` writes, and the details of the code, which `load_npz` passes over."""
    archive = io.BytesIO()
    sparse.save_npz(archive, H)
    with zipfile.ZipFile(archive, "a", zipfile.ZIP_DEFLATED) as members:
        for name, value in details._asdict().items():
            if np.size(value) if np.ndim(value) else value:
                with members.open(f"{name}.npy", "w") as member:
                    np.save(member, value)
    file.write(archive.getbuffer())


def _load(data: bytes, request: Request) -> dict[str, Any]:
    if data.startswith(b"\x93NUMPY"):
        _claim(io.BytesIO(data), len(data))
        return {"arr_0": _real(np.load(io.BytesIO(data), allow_pickle=False))}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
        if not members:
            raise FormatError("expected an npz file, got another zip archive; unpack it first")
        request.admit_bytes(sum(member.file_size for member in members))
        counts = {}
        for member in members:
            with archive.open(member) as file:
                counts[member.filename[:-4]] = _claim(file, member.file_size)
    with np.load(io.BytesIO(data), allow_pickle=False) as file:
        if not {"format", "shape", "data"} <= counts.keys():
            arrays = {name: file[name] for name in counts}
            if (matrix := assembled(arrays, request)) is not None:
                return {"H": matrix}
            return {name: _real(array) for name, array in arrays.items()}
        rows, columns = map(int, file["shape"])
        request.admit(rows, columns, counts["data"])
        for name in counts.keys() & {"punctured", "shortened"}:
            setattr(request.findings, name, as_positions(file[name], name, columns))
        if "lifting" in counts:
            request.findings.lifting = as_lifting(int(file["lifting"].item()), (rows, columns))
        request.findings.parity_last = "parity_last" in counts and bool(file["parity_last"].item())
    return {"H": _real(sparse.load_npz(io.BytesIO(data)))}


def _claim(file: IO[bytes], size: int) -> int:
    """The number of entries that an array's header claims, if the file has room for them."""
    headers = np.lib.format
    is_first = headers.read_magic(file) == (1, 0)
    reader = headers.read_array_header_1_0 if is_first else headers.read_array_header_2_0
    shape, _, dtype = reader(file)
    if dtype.hasobject:
        raise FormatError(
            "the file holds pickled objects, which are not loaded as they can run code"
        )
    if math.prod(shape) * max(dtype.itemsize, 1) > size:
        raise FormatError(f"the file is cut short: it is too small for an array of shape {shape}")
    return math.prod(shape)


def _real(array: Any) -> Any:
    return array if array.dtype.kind in "biuf" else None
