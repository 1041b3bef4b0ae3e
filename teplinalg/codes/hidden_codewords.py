"""Puncturing that hides a whole codeword, so that two messages are sent alike."""

from typing import TypeVar

import numpy as np

from .._runtime.caller import warn_caller
from ..gf2.matrix import IndexedMatrix, as_matrix
from ..linalg.spaces import rank
from .puncturing import unsent_columns

C = TypeVar("C", bound=IndexedMatrix)


def hidden_codewords(code: IndexedMatrix) -> str:
    """What is wrong if a codeword has all its ones among the punctured bits, or else no text."""
    if not len(punctured := unsent_columns(code)[0]):
        return ""
    columns = as_matrix(code.H[:, punctured])
    columns = columns[np.diff(columns.indptr) > 0]
    # With more columns than checks the answer is plain, and the exact count may be slow.
    excess = columns.shape[1] - columns.shape[0]
    try:
        lost = excess if excess > 64 else columns.shape[1] - rank(columns)
    except ValueError:  # past the size limit of the dense core, where ML refuses too
        return ""
    return bool(lost) * (
        f"the puncturing hides a whole codeword, so no decoder can even recover the punctured "
        f"bits: at least {lost:,} bit{'s' * (lost > 1)} of each message cannot be received, and "
        "the rate is overstated"
    )


def warn_of_hidden_codewords(code: C) -> C:
    if flaw := hidden_codewords(code):
        warn_caller(flaw)
    return code
