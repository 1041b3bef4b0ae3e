"""`Receiver`: packets that come one at a time."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..._runtime.arguments import as_integer, require_no_method
from ...algebra.methods import Method, as_monotone
from ...codes.code import as_code
from ...gf2.matrix import MatrixLike, graph_of
from ..decode import decode
from ..kernels.revealing import Revealing
from .coding import Bytes, DecodedPackets, as_bytes, decode_packets
from .planning import freedom


class Receiver:
    """Collect the packets of one block, in any order, until they can be decoded.

    While packets arrive, only their pattern is followed. The bytes are decoded once, when you ask
    for `source`.

    Parameters
    ----------
    code : Code or matrix
        The code that they were encoded with.
    size : int
        The bytes in each packet.
    method : {"ml", "tep", "bp"}, default "ml"
        The decoder. ML needs the fewest packets.

    Examples
    --------
    >>> import teplinalg as tl
    >>> code = tl.staircase_code(4, 8)
    >>> packets, receiver = tl.encode_packets(code, b"Lost and found! "), tl.Receiver(code, 4)
    >>> [receiver.add(index, packets[index]) for index in (7, 1, 1, 4, 0)]
    [False, False, False, False, True]
    >>> receiver.source.tobytes()
    b'Lost and found! '
    """

    def __init__(self, code: MatrixLike, size: int, method: Method = "ml") -> None:
        require_no_method(size)
        self._code = as_code(code)
        self._method, self._size = as_monotone(method), as_integer(size, "size", 1)
        self._bytes = bytearray(self._code.n * self._size)
        self._erased = np.ones(self._code.n, np.bool_)
        self._erased[self._code.shortened] = False
        self._open, self._needed = self._erased.tolist(), self._code.k
        """Packets that may still tell something new, and the fewest of them that can finish."""
        self._revealing: Revealing | None = None
        self._decoded: DecodedPackets | None = None
        self._received, self._done = 0, False
        if not self._needed:
            self._done = self._can_finish(None)

    @property
    def done(self) -> bool:
        """Whether the decoder can recover every packet from those so far."""
        return self._done

    @property
    def received(self) -> int:
        """How many different packets were taken before it was done."""
        return self._received

    @property
    def source(self) -> NDArray[np.uint8]:
        """The source packets, of shape (k, size). It raises ValueError until `done`."""
        if not self._done:
            raise ValueError(
                f"the {self._received:,} packets so far are not enough; add more until done is "
                "true, or see decode() for what they give"
            )
        self._decoded = self._decoded or self.decode()
        return self._decoded.packets[self._code.message_positions]

    def add(self, index: int, payload: Bytes) -> bool:
        """Take one packet. A repeat changes nothing, and neither does any packet once it is done.

        Parameters
        ----------
        index : int
            Its row in what `encode_packets` gave.
        payload : bytes or array of uint8
            Its content, which is copied.

        Returns
        -------
        bool
            The same as `done`.

        Raises
        ------
        ValueError
            If the index or the length is wrong, or a repeat differs from the first copy. The
            receiver is then as it was.

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.Receiver([[1, 1]], size=2).add(1, b"hi")
        True
        """
        index = as_integer(index, "index", 0, len(self._erased) - 1)
        if type(payload) is not bytes:  # numpy would cost several times as much for each packet
            if (array := as_bytes(payload, "payload")).ndim != 1:
                raise ValueError(f"payload must be one row of bytes, got shape {array.shape}")
            payload = array.tobytes()
        if len(payload) != self._size:
            raise ValueError(f"payload must have {self._size:,} bytes, got {len(payload):,}")
        row = slice(index * self._size, (index + 1) * self._size)
        if not self._erased[index]:
            if self._bytes[row] != payload:
                raise ValueError(f"packet {index} came before, with another content")
        elif not self._done:
            self._bytes[row], self._erased[index] = payload, False
            self._received += 1
            self._needed -= self._open[index]
            self._done = self._needed <= 0 and self._can_finish(index)
        return self._done

    def decode(self, *, check: bool = False) -> DecodedPackets:
        """Recover what the packets so far give, whether or not the block is done.

        Parameters
        ----------
        check : bool, default False
            As in `decode_packets`.

        Returns
        -------
        DecodedPackets

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.Receiver([[1, 1]], size=2).decode().recovered.tolist()
        [False, False]
        """
        return decode_packets(self._code, self._bytes, self._erased, self._method, check=check)

    def _can_finish(self, index: int | None) -> bool:
        if self._method != "ml":
            if self._revealing is None or index is None:
                self._revealing = Revealing(graph_of(self._code), self._erased, self._method)
            else:
                self._revealing.reveal(index)
            return not self._revealing.left
        # A packet removes one degree of freedom at most, and none if it is determined already.
        self._needed = freedom(graph_of(self._code), self._erased)
        if self._needed:
            word = decode(self._code, -self._erased.view(np.int8), "ml").word
            self._open = (word < 0).tolist()
        return not self._needed

    def __repr__(self) -> str:
        return f"Receiver(received={self._received}, k={self._code.k}, done={self._done})"
