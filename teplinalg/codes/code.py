"""`Code`: a parity-check matrix, prepared for decoding and encoding."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._runtime.arguments import Seed, as_integer
from .._runtime.public_names import public_name
from ..gf2.dense.strips import MAX_DENSE_BYTES
from ..gf2.encoder import Encoder, build_encoder
from ..gf2.graph import Graph
from ..gf2.matrix import (
    NO_COLUMNS,
    IndexedMatrix,
    MatrixLike,
    as_matrix,
    graph_of,
    matrices_equal,
    matvec_mod2,
    with_shortened,
)
from ..gf2.words import Array, as_bits
from ..linalg.spaces import rank
from .hidden_codewords import warn_of_hidden_codewords
from .origin import taken_from
from .protographs.detection import Blocks, circulant_blocks, orbits_of, permutation_blocks
from .puncturing import Positions, as_positions, column_kinds, require_a_sent_bit
from .related import Systematic, dual_of, fingerprint, spans, systematic_form

if TYPE_CHECKING:
    import galois

    import teplinalg


class Details(NamedTuple):
    """All that a code holds besides its matrix. Each of these can change a result."""

    punctured: Any = NO_COLUMNS
    shortened: Any = NO_COLUMNS
    lifting: int | None = None
    """The size of the blocks, if the code is known to be lifted."""
    parity_last: bool = False
    """Whether the message must come first, as in a standard, even if encoding is slower so."""


class Code(IndexedMatrix):
    """The binary linear code {x : H x = 0}. Rows of H may depend on each other.

    H is copied, validated and indexed once, in linear time. The rank and the encoder come on first
    use, from sparse elimination (Richardson and Urbanke, "Efficient Encoding of Low-Density
    Parity-Check Codes", 2001).

    Parameters
    ----------
    H : Code or matrix
        The parity checks. A `Code` keeps its punctured and shortened bits, and gains those below.
    punctured : sequence of int, or array of bool
        The columns that are not sent, so that they always arrive erased.
    shortened : sequence of int, or array of bool
        The columns that are 0 in every codeword, so that they are known without being sent.

    Warns
    -----
    UserWarning
        If a codeword has all its ones among the punctured bits. Two messages are then sent alike,
        and no decoder can tell them apart.

    Notes
    -----
    Words keep all n columns, the punctured and the shortened ones too.

    Two codes are equal if they have the same codewords and leave the same bits unsent. Their checks
    may differ, and with them what BP and TEP recover and which codeword a message gets. A set, a
    dict or a cache takes equal codes for one, so key such results by a name.

    Examples
    --------
    >>> import teplinalg as tl
    >>> code = tl.Code([[1, 1, 0], [0, 1, 1], [1, 0, 1]])
    >>> code.m, code.rank, code.k
    (3, 2, 1)
    >>> code.encode([1]).tolist()
    [1, 1, 1]
    >>> tl.Code(code, punctured=[2]).rate
    0.5
    """

    def __init__(self, H: MatrixLike, punctured: Positions = (), shortened: Positions = ()) -> None:
        super().__init__(H)
        self._punctured, self._shortened, self._lifting, self._parity_last = own = details_of(H)
        if (type(punctured), type(shortened)) != (tuple, tuple) or punctured or shortened:
            self._adopt(adding(self, punctured, shortened))
        if len(self._punctured) > len(own.punctured):
            warn_of_hidden_codewords(self)

    def _adopt(self, details: Details) -> Self:
        self._punctured = as_positions(details.punctured, "punctured", self.n)
        self._shortened = as_positions(details.shortened, "shortened", self.n)
        require_a_sent_bit(self._punctured, self._shortened, self.n)
        self._lifting, self._parity_last = details.lifting, details.parity_last
        return self

    @property
    def n(self) -> int:
        """The number of variables, or columns."""
        return graph_of(self).shape[1]

    @property
    def m(self) -> int:
        """The number of checks, or rows."""
        return graph_of(self).shape[0]

    @property
    def punctured(self) -> Array:
        """The sorted columns that are not sent, and always arrive erased."""
        return self._punctured

    @property
    def shortened(self) -> Array:
        """The sorted columns that are not sent, because they are always 0."""
        return self._shortened

    @property
    def transmitted(self) -> int:
        """The number of bits that are sent."""
        return self.n - len(self._punctured) - len(self._shortened)

    @cached_property
    def k(self) -> int:
        """The dimension: n minus the rank, and less if bits are shortened."""
        return self.n - len(self._shortened) - rank(self._without_shortened())

    @cached_property
    def rank(self) -> int:
        """The rank of H over GF(2)."""
        return rank(self) if len(self._shortened) else self.n - self.k

    @property
    def rate(self) -> float:
        """The message bits for each bit that is sent: k / `transmitted`."""
        return self.k / self.transmitted

    @property
    def message_positions(self) -> Array:
        """Where a codeword holds its message: `encode(u)[message_positions]` is u."""
        positions = self._encoder.message_positions
        return self._unshortened[positions] if len(self._shortened) else positions

    @cached_property
    def protograph(self) -> teplinalg.Protograph | None:
        """The protograph that the code is lifted from, or None. A plain matrix is searched."""
        given = self._lifting and permutation_blocks(self.H, self._lifting)
        if not (blocks := given or self._circulants or permutation_blocks(self.H, None)):
            return None
        counts = (np.bincount(blocks.nodes[bits]) for bits in (self._punctured, self._shortened))
        shares = (dict(enumerate(row / blocks.size)) for row in counts)
        # `Protograph` builds on this module, so it is known here only by its public name.
        return taken_from(self, public_name("Protograph")(blocks.base, *shares))

    @property
    def circulant_size(self) -> int | None:
        """The size of the circulant blocks of H, or None if it has none."""
        return self._circulants.size if self._circulants else None

    def encode(self, messages: ArrayLike) -> NDArray[np.int8]:
        """Turn messages into codewords.

        Parameters
        ----------
        messages : array of shape (k,) or (frames, k)
            The bits of one message, or of several.

        Returns
        -------
        ndarray of int8
            The codewords, of shape (n,) or (frames, n). Each holds its message at
            `message_positions`.

        Notes
        -----
        Most parity bits follow by substitution, and g of them through a dense matrix. For E ones in
        H, 64 frames together take O(E + g²).

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.hamming_code(3).encode([1, 0, 1, 1]).tolist()
        [1, 0, 1, 1, 0, 1, 0]
        """
        bits = as_bits(messages, "the message", len(self._encoder.message_positions))
        return self._encode(np.atleast_2d(bits)).reshape(*bits.shape[:-1], self.n)

    def random_codewords(self, frames: int, rng: Seed = None) -> NDArray[np.int8]:
        """Draw codewords, each with the same probability.

        Parameters
        ----------
        frames : int
            How many.
        rng : int or numpy.random.Generator, optional
            The seed, or the source of random numbers.

        Returns
        -------
        ndarray of int8
            The codewords, of shape (frames, n).

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.repetition_code(3).random_codewords(3, rng=2).tolist()
        [[1, 1, 1], [0, 0, 0], [0, 0, 0]]
        """
        shape = as_integer(frames, "frames"), len(self._encoder.message_positions)
        return self._encode(np.random.default_rng(rng).integers(0, 2, shape, np.int8))

    def generator_matrix(self) -> galois.FieldArray:
        """Return the dense matrix G whose rows span the code, so that ``encode(u) == u @ G``.

        Returns
        -------
        galois.GF2
            The matrix, of shape (k, n).

        Raises
        ------
        ValueError
            If it would have over 2**30 entries. `encode` does not need it.

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.repetition_code(3).generator_matrix().tolist()
        [[1, 1, 1]]
        """
        if self.k * self.n > MAX_DENSE_BYTES:
            raise ValueError(
                f"a generator matrix can have {MAX_DENSE_BYTES:,} entries at most, got "
                f"{self.k:,} x {self.n:,}; encode() does not need one"
            )
        import galois  # slow to import

        G = galois.GF2.Zeros((self.k, self.n))
        for first in range(0, self.k, 512):  # so that no second copy of it is ever held
            units = np.eye(min(512, self.k - first), self.k, first, np.int8)
            G.view(np.ndarray)[first : first + 512] = self._encode(units)
        return G

    def syndrome(self, x: ArrayLike) -> NDArray[np.int8]:
        """Return the parity of each check, H x mod 2. It is all zero just for a codeword.

        Parameters
        ----------
        x : array of shape (n,) or (frames, n)
            Words of 0 and 1, with their punctured bits. A shortened bit must be 0.

        Returns
        -------
        ndarray of int8
            The parities, of shape (m,) or (frames, m).

        Examples
        --------
        >>> import teplinalg as tl
        >>> tl.hamming_code(3).syndrome("0000100").tolist()
        [1, 0, 1]
        """
        words = with_shortened(self, as_bits(x, "the word", self.n))
        return np.ascontiguousarray(matvec_mod2(self.H, words.T).T)

    def dual(self) -> Code:
        """Return the code of the words that have an even overlap with every codeword.

        Returns
        -------
        Code
            Its checks are ``linalg.null_space(H)``. It shortens the punctured bits and punctures
            the shortened ones, so what it sends is the dual of what this code sends.

        Examples
        --------
        >>> import teplinalg as tl
        >>> code = tl.hamming_code(3)
        >>> code.dual().k, code.dual().dual() == code
        (3, True)
        """
        H, punctured, shortened = dual_of(self, self._punctured, self._shortened)
        return with_details(H, Details(punctured, shortened))

    def systematic(self) -> Systematic:
        """Return the same code with its message first, and the order of the columns that does it.

        Returns
        -------
        Systematic
            The pair `code`, `order`. That code has the matrix [P | I], which is usually dense, and
            its ``encode(u)`` is ``self.encode(u)[order]``. Punctured and shortened bits move along.

        Examples
        --------
        >>> import teplinalg as tl
        >>> code, order = tl.Code([[1, 1, 0, 1], [1, 1, 1, 0]]).systematic()
        >>> code.H.toarray().tolist(), order.tolist()
        ([[1, 1, 1, 0], [1, 1, 0, 1]], [0, 1, 2, 3])
        """
        H, order = systematic_form(self.H, self.message_positions, self._shortened)
        places = np.argsort(order)
        details = Details(places[self._punctured], places[self._shortened])
        return Systematic(with_details(H, details), order)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Code):
            return NotImplemented
        if self._layout != other._layout:
            return False
        mine, theirs = (as_matrix(code._without_shortened()) for code in (self, other))
        return matrices_equal(mine, theirs) or (self.k == other.k and spans(mine, theirs))

    def __hash__(self) -> int:
        return self._hash

    def _encode(self, messages: Array) -> Array:
        if not len(self._shortened):
            return self._encoder.encode(messages)
        words = np.zeros((len(messages), self.n), np.int8)
        words[:, self._unshortened] = self._encoder.encode(messages)
        return words

    @cached_property
    def _unshortened(self) -> Array:
        return np.delete(np.arange(self.n), self._shortened)

    @cached_property
    def _encoder(self) -> Encoder:
        """That of the columns that are not shortened."""
        return build_encoder(graph_of(self._without_shortened()), self._parity_last)

    def _without_shortened(self) -> MatrixLike:
        return self.H[:, self._unshortened] if len(self._shortened) else self

    @cached_property
    def _layout(self) -> tuple[int, bytes, bytes]:
        return self.n, self._punctured.tobytes(), self._shortened.tobytes()

    @cached_property
    def _hash(self) -> int:
        return hash((self._layout, fingerprint(self._without_shortened())))

    @cached_property
    def _circulants(self) -> Blocks | None:
        return circulant_blocks(self.H, self._lifting)

    @cached_property
    def _orbits(self) -> Array:
        return orbits_of(self.H, self._circulants, column_kinds(self, self.n))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.H,), {"details": tuple(details_of(self))}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "details" in state:
            self._adopt(Details(*state["details"]))
        else:  # older pickles pass the unsent bits as arguments, and name the other attributes
            vars(self).update(state)

    def __repr__(self) -> str:
        counts = {"punctured": len(self._punctured), "shortened": len(self._shortened)}
        unsent = "".join(f", {name}={count}" for name, count in counts.items() if count)
        return f"Code(n={self.n}, m={self.m}, ones={self.H.nnz}{unsent})"


def as_code(H: MatrixLike) -> Code:
    """A `Code` as it is, or that of any matrix."""
    return H if isinstance(H, Code) else Code(H)


def orbits(code: Code) -> Array:
    """The columns in rows, such that turning all rows by one place gives the same code."""
    return code._orbits


def details_of(code: MatrixLike) -> Details:
    """The details of a `Code`. A plain matrix has none."""
    if not isinstance(code, Code):
        return Details()
    return Details(code._punctured, code._shortened, code._lifting, code._parity_last)


def adding(code: Code, punctured: Positions, shortened: Positions) -> Details:
    """The details of a code, with more bits that are not sent."""
    return details_of(code)._replace(
        punctured=np.union1d(code.punctured, as_positions(punctured, "punctured", code.n)),
        shortened=np.union1d(code.shortened, as_positions(shortened, "shortened", code.n)),
    )


def with_details(H: MatrixLike | Graph, details: Details) -> Code:
    """The code of a matrix with exactly these details. It does not look for hidden codewords."""
    return Code(H)._adopt(details)
