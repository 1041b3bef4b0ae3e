"""`Code`: a parity-check matrix, prepared for decoding and encoding."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import Seed, as_integer
from ..gf2.encoder import Encoder, build_encoder
from ..gf2.matrix import IndexedMatrix
from ..gf2.packed import MAX_DENSE_BYTES
from ..gf2.words import Array, as_bits


class Code(IndexedMatrix):
    """The binary linear code {x : H x = 0}. Rows of H may depend on each other.

    H is copied, validated and indexed once, in linear time. The rank and the encoder come on first
    use, from sparse elimination (Richardson and Urbanke, "Efficient Encoding of Low-Density
    Parity-Check Codes", 2001).

    >>> code = Code([[1, 1, 0], [0, 1, 1], [1, 0, 1]])
    >>> code.m, code.rank, code.k
    (3, 2, 1)
    >>> code.encode([1]).tolist()
    [1, 1, 1]
    """

    @property
    def n(self) -> int:
        """The number of variables, or columns."""
        return self._H.shape[1]

    @property
    def m(self) -> int:
        """The number of checks, or rows."""
        return self._H.shape[0]

    @property
    def k(self) -> int:
        """The dimension, n minus the rank."""
        return len(self.message_positions)

    @property
    def rank(self) -> int:
        """The rank of H over GF(2)."""
        return self.n - self.k

    @property
    def rate(self) -> float:
        """k / n."""
        return self.k / self.n

    @property
    def message_positions(self) -> Array:
        """Where a codeword holds its message: `encode(u)[message_positions]` is u."""
        return self._encoder.message_positions

    def encode(self, messages: ArrayLike) -> NDArray[np.int8]:
        """The codewords of messages of shape (k,) or (frames, k).

        For E ones in H and a gap g, 64 frames together take O(E + g²).
        """
        bits = as_bits(messages, "the message", self.k)
        return self._encoder.encode(np.atleast_2d(bits)).reshape(*bits.shape[:-1], self.n)

    def random_codewords(self, frames: int, rng: Seed = None) -> NDArray[np.int8]:
        """Uniformly drawn codewords, of shape (frames, n)."""
        shape = as_integer(frames, "frames"), self.k
        return self._encoder.encode(np.random.default_rng(rng).integers(0, 2, shape, np.int8))

    def generator_matrix(self) -> Any:
        """The dense k x n matrix G with `encode(u) == u @ G`, as a `galois.GF2` array."""
        if self.k * self.n > MAX_DENSE_BYTES:
            raise ValueError(
                f"a generator matrix can have {MAX_DENSE_BYTES:,} entries at most, got "
                f"{self.k:,} x {self.n:,}; encode() does not need one"
            )
        import galois  # slow to import

        return galois.GF2(self._encoder.encode(np.eye(self.k, dtype=np.int8)).view(np.uint8))

    @cached_property
    def _encoder(self) -> Encoder:
        return build_encoder(self._graph)

    def __repr__(self) -> str:
        return f"Code(n={self.n}, m={self.m}, ones={self._H.nnz})"
