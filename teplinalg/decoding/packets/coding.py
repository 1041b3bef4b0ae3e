"""`encode_packets` and `decode_packets`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._runtime.arguments import require_no_method
from ...algebra.methods import Method, as_method
from ...codes.code import Code, as_code
from ...gf2.matrix import MatrixLike, graph_of
from ...gf2.sums import run
from ...gf2.words import Array, as_erasure_mask
from ..decode import decode
from ..kernels.packets.placing import placed
from .planning import plan, violations

Bytes: TypeAlias = bytes | bytearray | memoryview | NDArray[np.uint8]

_CHECKED_TOGETHER = 64


@dataclass(frozen=True, eq=False, repr=False)
class DecodedPackets:
    """What `decode_packets` found.

    Attributes
    ----------
    packets : ndarray of uint8, of shape (n, size)
        The packets that were received or recovered. The other rows are zero.
    recovered : ndarray of bool
        Which packets are known, the received ones included.
    success : bool
        Whether all are known, and no contradiction was found.
    consistent : bool or None
        Whether the packets agree with each other, or None if that was not checked.
    xors : int
        How many times one row of bytes was added to another.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.decode_packets([[1, 1, 1]], [b"ab", None, b"  "])
    DecodedPackets(n=3, size=2, missing=0, success=True, xors=1)
    """

    packets: NDArray[np.uint8]
    recovered: NDArray[np.bool_]
    success: bool
    consistent: bool | None
    xors: int

    def __repr__(self) -> str:
        shape = "n={}, size={}".format(*self.packets.shape)
        outcome = f"missing={np.count_nonzero(~self.recovered)}, success={self.success}"
        return f"DecodedPackets({shape}, {outcome}, xors={self.xors})"


def encode_packets(code: MatrixLike, source: Bytes | Sequence[Bytes]) -> NDArray[np.uint8]:
    """Add repair packets to k source packets, so that the packets of each check XOR to zero.

    Parameters
    ----------
    code : Code or matrix
        Any code, such as `staircase_code`. It has a column for each packet.
    source : array of uint8 of shape (k, size), list of bytes, or bytes
        The source packets, all of one size. A single bytes object is cut into k equal parts.

    Returns
    -------
    ndarray of uint8, of shape (n, size)
        All packets. The source is in the rows ``code.message_positions``, which for a staircase
        code are the first k.

    Examples
    --------
    >>> import teplinalg as tl
    >>> [bytes(packet) for packet in tl.encode_packets([[1, 1, 1]], [b"ab", b"  "])]
    [b'ab', b'  ', b'AB']
    """
    code = as_code(code)
    erased, places = np.ones(code.n, np.bool_), code.message_positions.astype(np.int64)
    erased[places] = False
    given = _as_rows(source, "source", np.zeros(len(places), np.bool_))
    return _fill(code, given, places, erased, "ml", False).packets


def decode_packets(
    code: MatrixLike,
    packets: Bytes | Sequence[Bytes | None],
    erased: ArrayLike | None = None,
    method: Method = "ml",
    *,
    check: bool = False,
) -> DecodedPackets:
    """Recover lost packets. The same ones come back as bits do in `decode`.

    Parameters
    ----------
    code : Code or matrix
        The code that they were encoded with.
    packets : array of uint8 of shape (n, size), list of bytes, or bytes
        The packets in their order. The content of an erased one is never read, and in a list it may
        be None. A single bytes object is cut into n equal parts.
    erased : array of bool, optional
        True for each lost packet. It can be left out if `packets` is a list with None for those.
    method : str or Rule, default "ml"
        The decoder, as in `decode`. ML recovers the most, and costs no more than BP wherever BP
        succeeds. A rule past TEP only decides which packets come back, and ML's sums give them.
    check : bool, default False
        Whether to test that the packets agree with each other. Without it, a damaged packet spoils
        those that are recovered from it, unnoticed. Only packets to spare can reveal damage.

    Returns
    -------
    DecodedPackets
        It holds what could be recovered, even if that is not everything.

    Examples
    --------
    >>> import teplinalg as tl
    >>> code = tl.staircase_code(4, 8)
    >>> packets = list(tl.encode_packets(code, b"Lost and found! "))
    >>> packets[0] = packets[2] = None
    >>> tl.decode_packets(code, packets).packets[:4].tobytes()
    b'Lost and found! '
    """
    require_no_method(erased)
    code, method = as_code(code), as_method(method)
    n = code.n
    if erased is not None:
        mask = as_erasure_mask(erased, n)
    elif isinstance(packets, list | tuple):
        mask = np.array([packet is None for packet in packets[:n]] + [False] * (n - len(packets)))
    else:
        raise ValueError("erased must say which packets are lost, unless a list has None for them")
    places = np.arange(n) | -mask.view(np.int8)  # -1 for a lost packet
    return _fill(code, _as_rows(packets, "packets", mask), places, mask, method, check)


def _fill(
    code: Code, given: Array, places: Array, erased: Array, method: Method, check: bool
) -> DecodedPackets:
    n = len(erased)
    if len(zeros := code.shortened):
        zeros = zeros[erased[zeros]]
        erased[zeros] = False
    planned = method if isinstance(method, str) else "ml"
    sums, count, recovered, checks = plan(graph_of(code), erased, planned, check)
    if planned is not method:
        recovered = recovered & (decode(code, -erased.view(np.int8), method).word >= 0)
    rows = placed(given, places, max(count, n + min(_CHECKED_TOGETHER, n) * check))
    if len(zeros):
        rows[zeros] = 0
    run(sums, rows)
    consistent, more = _test(code, np.flatnonzero(checks), rows) if check else (None, 0)
    if not (is_whole := np.count_nonzero(recovered) == n):
        rows[:n][~recovered] = 0
    success = bool(is_whole) and consistent is not False
    return DecodedPackets(rows[:n], recovered, success, consistent, sums.xors + more)


def _test(code: Code, checks: Array, rows: Array) -> tuple[bool, int]:
    """Whether the packets of these checks XOR to zero, and the XORs that it took to see."""
    n, xors = code.n, 0
    for first in range(0, len(checks), batch := min(_CHECKED_TOGETHER, n)):
        run(sums := violations(graph_of(code), checks[first : first + batch], n), rows)
        xors += sums.xors
        if rows[n : n + len(sums.targets)].any():
            return False, xors
    return True, xors


def as_bytes(payload: Any, name: str) -> Array:
    """A view of the bytes of a bytes-like object or a uint8 array, in its own shape."""
    if isinstance(payload, bytes | bytearray | memoryview):
        is_whole = not isinstance(payload, memoryview) or payload.c_contiguous
        return np.frombuffer(payload if is_whole else bytes(payload), np.uint8)
    if not isinstance(payload, np.ndarray) or payload.dtype != np.uint8:
        kind = getattr(payload, "dtype", type(payload).__name__)
        raise TypeError(f"{name} must be bytes or an array of uint8, got {kind}")
    return np.asarray(payload)


def _as_rows(packets: Any, name: str, erased: Array) -> Array:
    count = len(erased)
    if not isinstance(packets, list | tuple):
        rows = as_bytes(packets, name)
        if rows.ndim == 1 and count and not len(rows) % count:
            return rows.reshape(count, -1 if len(rows) else 0)
        if rows.ndim == 1:
            raise ValueError(
                f"{name} has {len(rows):,} bytes, which {count:,} equal packets cannot hold; pad it"
            )
        if rows.ndim != 2 or len(rows) != count:
            raise ValueError(f"{name} must have the shape ({count}, size), got {rows.shape}")
        return np.ascontiguousarray(rows)
    if len(packets) != count:
        raise ValueError(
            f"expected {count:,} {name.replace('source', 'source packets')}, got {len(packets):,}"
        )
    present = {i: as_bytes(packets[i], f"packet {i}") for i in np.flatnonzero(~erased).tolist()}
    # The odd one out is to blame, and among equally many the shorter, which may have been cut.
    sizes = Counter(payload.size for payload in present.values())
    size = max(sizes, key=lambda size: (size > 0, sizes[size], size), default=0)
    rows = np.empty((count, size), np.uint8)
    for index, payload in present.items():
        if payload.shape != (size,):
            came = f"{payload.size:,}" if payload.ndim == 1 else f"shape {payload.shape}"
            raise ValueError(f"packet {index} must have {size:,} bytes like the others, got {came}")
        rows[index] = payload
    return rows
