import galois
import numpy as np
import pytest
from scipy import sparse

import teplinalg as tl
from teplinalg.gf2.matrix import (
    IndexedMatrix,
    as_matrix,
    column_of,
    from_positions,
    graph_of,
    matmul_mod2,
    matrices_equal,
    matvec_mod2,
    with_shortened,
)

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


def test_the_small_products_and_look_ups_are_those_of_the_dense_matrix():
    given = np.random.default_rng(1).integers(0, 2, (6, 9))
    matrix, word = as_matrix(given), np.arange(9) % 2
    product = matmul_mod2(matrix, as_matrix(given.T))
    assert matrices_equal(product, as_matrix(given @ given.T % 2))
    assert matvec_mod2(matrix, word).tolist() == (given @ word % 2).tolist()
    assert [column_of(matrix, j).tolist() for j in range(9)] == given.T.tolist()
    assert matrices_equal(from_positions(*given.nonzero(), given.shape), matrix)


@pytest.mark.parametrize(
    "other", [[[1, 0, 1, 0], [0, 1, 1, 0]], [[1, 1, 0], [0, 1, 1]], [[1, 0, 0], [0, 1, 1]]]
)
def test_matrices_differ_by_their_shape_their_columns_or_their_rows(other):
    assert not matrices_equal(as_matrix(H), as_matrix(other))
    assert not matrices_equal(as_matrix([[1, 1], [0, 0]]), as_matrix([[1, 0], [0, 1]]))


def test_an_indexed_matrix_is_read_only_and_indexed_once():
    indexed = IndexedMatrix(H)
    assert graph_of(indexed) is graph_of(indexed)
    for one in indexed, IndexedMatrix(graph_of(H)):
        assert one.H.toarray().tolist() == H
        with pytest.raises(ValueError, match="read-only"):
            one.H.indices[0] = 1
    as_matrix(indexed).indices[0] = 1  # a copy, which may be changed
    assert indexed.H.toarray().tolist() == H


def test_shortened_bits_become_zero_and_a_one_there_is_refused():
    code, words = tl.Code(H, shortened=[1]), np.array([[1, 0, -1], [0, -1, 1]])
    assert with_shortened(code, words).tolist() == [[1, 0, -1], [0, 0, 1]]
    assert with_shortened(H, words) is words
    assert with_shortened(code, first := words[0]) is first
    assert words[1, 1] == -1
    with pytest.raises(ValueError, match="bit 1 is shortened, so it is 0 in every word, got 1"):
        with_shortened(code, np.array([0, 1, 0]))


@pytest.mark.parametrize(
    ("indices", "pointers", "message"),
    [
        ([0, 5], [0, 1, 2], "indices"),
        ([0, 1], [0, 2, 1], "index pointer|indptr"),
        ([], [0, 1, 0], "index pointer|indptr"),
    ],
)
def test_arrays_that_do_not_fit_each_other_are_refused(indices, pointers, message):
    given = sparse.csr_array((2, 3))
    given.data, given.indices, given.indptr = (
        np.ones(len(indices)),
        np.array(indices, np.int32),
        np.array(pointers, np.int32),
    )
    with pytest.raises(ValueError, match=message):
        as_matrix(given)


def test_a_sparse_matrix_of_complex_numbers_or_with_too_many_ones_is_refused(monkeypatch):
    with pytest.raises(TypeError, match="real numbers"):
        as_matrix(sparse.csr_array([[1j]]))
    monkeypatch.setattr("teplinalg.gf2.matrix.MAX_INDEX", 3)
    with pytest.raises(ValueError, match="at most"):
        as_matrix(sparse.csr_array(H))
