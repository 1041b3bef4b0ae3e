"""gzip, bzip2 and xz, unpacked as the file is read."""

import bz2
import gzip
import io
import lzma
import zlib
from typing import Any, BinaryIO, cast

from .request import FormatError

_OPENERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
_OTHERS = b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf", b"Rar!\x1a", b"\x1f\x9d"


class _Unpacking(io.RawIOBase):
    """Reports damage as a `FormatError`, where the three libraries each have their own errors."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def read(self, size: int = -1) -> bytes:
        try:
            return bytes(self._stream.read(size))
        except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
            raise FormatError(f"the compressed file is damaged ({error})") from error


def unpacked(file: BinaryIO) -> BinaryIO:
    """The content of a compressed file, or else the file itself."""
    if isinstance(file, io.BufferedReader):  # as a pipe is, which cannot seek
        start = file.peek(8)
    else:
        start = file.read(8)
        file.seek(-len(start), io.SEEK_CUR)
    if start.startswith(_OTHERS):
        raise FormatError("the file is compressed, but not with gzip, bzip2 or xz; unpack it first")
    for magic, opener in _OPENERS.items():
        if start.startswith(magic):
            return cast(BinaryIO, _Unpacking(opener(file)))
    return file
