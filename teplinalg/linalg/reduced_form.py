"""The reduced row echelon form of a packed matrix, which is the one canonical basis of its rows."""

import numpy as np
from scipy import sparse

from .._runtime.lanes import LANES, WORDS
from ..gf2.dense.echelon import Echelon
from ..gf2.dense.packed_matrix import Packed, zeros
from ..gf2.dense.strips import strip_of
from .operands import as_packed

MAX_REDUCED = 2**24
"""A basis of up to this many entries is brought to the reduced form."""


def reduced(matrix: Packed, purpose: str) -> Packed:
    """The rows of the reduced form that are not zero."""
    m, n = matrix.shape
    echelon, form, pivots = Echelon(m, n, purpose), zeros(min(m, n), n), [np.empty(0, np.int64)]
    # A strip is final once it is reduced, since all later pivot rows are zero in its columns.
    for index, (part, target) in enumerate(zip(matrix.strips(), form.strips(), strict=True)):
        pivots.append(
            LANES * index + echelon.extend(strip := strip_of(part.words, m), part.columns)
        )
        target.words[:] = strip.reshape(m, WORDS)[: len(form.words), : part.words.shape[1]]
    return Packed(form.words[np.argsort(np.concatenate(pivots))], n)


def as_basis(rows: Packed | sparse.csr_array, purpose: str) -> Packed | sparse.csr_array:
    """Independent rows in the reduced form, unless they are too many to fill in."""
    is_small = rows.shape[0] * rows.shape[1] <= MAX_REDUCED
    return reduced(as_packed(rows, purpose), purpose) if is_small else rows
