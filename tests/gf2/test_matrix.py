import galois
import numpy as np
import pytest
from scipy import sparse

from teplinalg.gf2.matrix import as_matrix, matmul_mod2

H = [[1, 0, 1], [0, 1, 1]]
SPARSE = [
    getattr(sparse, f"{name}_{kind}")
    for name in ("csr", "csc", "coo", "lil", "dok", "bsr", "dia")
    for kind in ("array", "matrix")
]


@pytest.mark.parametrize(
    "convert", [list, np.array, galois.GF2, np.float32, np.bool_, np.asfortranarray, *SPARSE]
)
def test_every_kind_of_matrix_is_taken(convert):
    matrix = as_matrix(convert(H))
    assert isinstance(matrix, sparse.csr_array)
    assert matrix.dtype == np.uint8
    assert matrix.toarray().tolist() == H


def test_stored_zeros_are_no_edges_and_the_input_keeps_them():
    given = sparse.csr_array(([1, 0, 1], [2, 1, 0], [0, 3]), shape=(1, 3))
    assert as_matrix(given).indices.tolist() == [0, 2]
    assert (given.data.tolist(), given.indices.tolist()) == ([1, 0, 1], [2, 1, 0])


@pytest.mark.parametrize("dtype", [np.uint8, bool])
@pytest.mark.parametrize("copies", [2, 256, 257])
def test_duplicates_are_summed_without_overflow(copies, dtype):
    given = sparse.coo_array((np.ones(copies, dtype), ([1] * copies, [2] * copies)), shape=(2, 3))
    with pytest.raises(ValueError, match=f"got {copies} at row 1, column 2"):
        as_matrix(given)


@pytest.mark.parametrize("entry", [-1, 0.5, 256, np.nan, np.inf])
def test_a_wrong_entry_is_named_with_its_position(entry):
    with pytest.raises(ValueError, match="at row 1, column 0"):
        as_matrix([[0, 1], [entry, 1]])


@pytest.mark.parametrize(
    ("given", "error", "message"),
    [
        ([1, 0], ValueError, "two dimensions"),
        ([[]], ValueError, "a column"),
        ([[1, 0], [1]], ValueError, "rectangular"),
        ("H.alist", TypeError, "got str"),
        (None, TypeError, "NoneType"),
        ([[1j]], TypeError, "complex"),
        (sparse.coo_array((1, 2**31)), ValueError, "at most"),
    ],
)
def test_what_is_no_matrix_is_refused(given, error, message):
    with pytest.raises(error, match=message):
        as_matrix(given)


@pytest.mark.parametrize("length", [255, 256, 257, 512])
def test_a_product_of_long_rows_keeps_its_parity(length):
    row = as_matrix(np.ones((1, length)))
    assert matmul_mod2(row, as_matrix(row.T)).toarray().tolist() == [[length % 2]]
