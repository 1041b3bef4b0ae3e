"""The codes that belong to a code: its dual, its systematic form, and equal ones."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy import sparse

from ..gf2.dense.strips import require_room
from ..gf2.elimination import eliminated
from ..gf2.matrix import MatrixLike
from ..gf2.words import Array
from ..linalg.operands import BYTES_A_ONE, as_packed, operand, rows_of
from ..linalg.reduced_form import reduced
from ..linalg.spaces import new_rows, null_space, row_reduce

if TYPE_CHECKING:
    import teplinalg

MAX_HASHED = 8192
"""Up to this many columns, the hash of a code depends on its words."""


class Systematic(NamedTuple):
    """A code with its message first, as `Code.systematic` returns it.

    Attributes
    ----------
    code : Code
        Its matrix is [P | I], followed by a column of zeros for each shortened bit.
    order : ndarray of int
        Its column j is column ``order[j]`` of the given code, so that ``x[order]`` is its codeword.

    Examples
    --------
    >>> import teplinalg as tl
    >>> tl.Code([[1, 1, 0]]).systematic()
    Systematic(code=Code(n=3, m=1, ones=2), order=array([0, 2, 1]))
    """

    code: teplinalg.Code
    order: Array


def _for_a_code(matrix: sparse.csr_array, purpose: str) -> sparse.csr_array:
    """Refuse a matrix that fits in memory, but not with the copies that make a code of it."""
    require_room(3 * BYTES_A_ONE * matrix.nnz, purpose, "a sparse matrix and its copies")
    return matrix


def dual_of(
    H: MatrixLike, punctured: Array, shortened: Array
) -> tuple[sparse.csr_array, Array, Array]:
    """The matrix of the dual, its punctured columns and its shortened ones."""
    G = _for_a_code(null_space(H), "the dual")
    # A shortened bit that the others already make zero would hide a word of the dual.
    needed = eliminated(operand(G[:, shortened]), "the dual", solves=False).independent_columns()
    return G, shortened[needed], np.union1d(punctured, np.delete(shortened, needed))


def systematic_form(
    H: sparse.csr_array, message: Array, shortened: Array
) -> tuple[sparse.csr_array, Array]:
    """[P | I | 0], and the columns of H that hold its message, its parities and its zeros."""
    parities = np.delete(np.arange(H.shape[1]), np.append(message, shortened))
    rank, order = len(parities), np.concatenate([message, parities, shortened])
    form = _for_a_code(row_reduce(H[:, np.append(parities, message)]), "the systematic form")[:rank]
    blocks = (
        form[:, rank:],
        form[:, :rank],
        sparse.csr_array((rank, len(shortened)), dtype=np.uint8),
    )
    return sparse.hstack(blocks, format="csr"), order


def spans(one: sparse.csr_array, other: sparse.csr_array) -> bool:
    """Whether the rows of one matrix span those of the other."""
    found = new_rows(operand(one), operand(other), "comparing these codes", at_most=1)
    return not any(map(len, found))


def fingerprint(H: MatrixLike) -> bytes:
    """The same bytes for all matrices with the same row space, and for short ones no others."""
    matrix, purpose = operand(H), "the hash"
    if matrix.shape[1] > MAX_HASHED:
        return b""
    rows = rows_of(matrix, eliminated(matrix, purpose, solves=False).independent_rows())
    return reduced(as_packed(rows, purpose), purpose).words.tobytes()
