"""The solutions of a sparse system, and all sums of some vectors, one at a time."""

from collections.abc import Iterable, Iterator

import numpy as np
from scipy import sparse

from .encoder import Encoder, build_encoder
from .matrix import graph_of
from .words import Array


def solve(H: sparse.csr_array, syndrome: Array) -> tuple[Array, Iterator[Array]] | None:
    """One z with H z = syndrome, and vectors that span the null space of H. None if there is no z.

    Both come from the codewords of [H | syndrome]: those that end in 1, and those that end in 0.
    """
    encoder = build_encoder(graph_of(sparse.hstack([H, sparse.csr_array(syndrome[:, None])])))
    solution = next((word for word in _basis(encoder) if word[-1]), None)
    if solution is None:
        return None
    return solution[:-1], ((word ^ word[-1] * solution)[:-1] for word in _basis(encoder))


def coset(word: Array, vectors: Iterable[Array]) -> Iterator[Array]:
    """`word` plus each sum of the vectors, once. The k-th vector is read after 2^k words."""
    basis: list[Array] = []
    yield word.copy()
    for vector in vectors:
        for known in basis:
            vector = vector ^ vector[known.argmax()] * known
        if vector.any():
            basis.append(vector)
            # A Gray code: word number `count` differs from the last by its lowest bit's vector.
            for count in range(2 ** (len(basis) - 1), 2 ** len(basis)):
                word = word ^ basis[(count & -count).bit_length() - 1]
                yield word.copy()


def _basis(encoder: Encoder) -> Iterator[Array]:
    k = len(encoder.message_positions)
    for first in range(0, k, 64):
        yield from encoder.encode(np.eye(min(64, k - first), k, first, np.int8))
