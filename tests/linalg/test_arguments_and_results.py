import pickle

import galois
import numpy as np
import pytest
from oracles import dense
from scipy import sparse

import teplinalg as tl
from teplinalg import linalg as la

A = [[1, 1, 0], [0, 1, 1], [0, 0, 1]]
KINDS = [
    (list, np.ndarray),
    (np.bool_, np.ndarray),
    (np.float32, np.ndarray),
    (np.int8, np.ndarray),
    (np.asfortranarray, np.ndarray),
    (galois.GF2, galois.GF2),
    (sparse.coo_matrix, sparse.csr_array),
    (sparse.csc_array, sparse.csr_array),
    (sparse.dok_array, sparse.csr_array),
    (tl.Code, sparse.csr_array),
    (lambda A: tl.Code(A, shortened=[0]), sparse.csr_array),
]


@pytest.mark.parametrize(("convert", "kind"), KINDS)
def test_a_result_has_the_kind_of_the_first_argument_and_a_vector_is_dense(convert, kind):
    square, wide = convert(A), convert(A[:2])
    inverse = [[1, 1, 1], [0, 1, 1], [0, 0, 1]]
    for found, expected in [
        (la.null_space(wide), [[1, 1, 1]]),
        (la.row_space(wide), [[1, 0, 1], [0, 1, 1]]),
        (la.row_reduce(wide), [[1, 0, 1], [0, 1, 1]]),
        (la.inv(square), inverse),
        (la.solve(square, sparse.eye_array(3)), inverse),
        (la.matmul(wide, galois.GF2(inverse)), [[1, 0, 0], [0, 1, 0]]),
        (la.complement(wide, tl.Code(A)), [[0, 0, 1]]),
    ]:
        assert (type(found), found.dtype, dense(found).tolist()) == (kind, np.uint8, expected)
    with pytest.raises(la.NoSolution) as caught:
        la.solve(convert([[1, 1], [1, 1]]), [0, 1])
    for vector in la.solve(square, "010"), la.matmul(wide, [1, 0, 1]), caught.value.certificate:
        assert type(vector) is (kind if kind is galois.GF2 else np.ndarray)
        assert (vector.dtype, vector.tolist()[:2]) == (np.uint8, [1, 1])
    assert type(la.rank(wide)) is int


@pytest.mark.parametrize("convert", [np.asarray, galois.GF2, sparse.csr_array])
@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (3, 0), (2, 3), (700, 600)])
def test_a_matrix_without_ones(convert, shape):
    (m, n), zero = shape, convert(np.zeros(shape, np.uint8))
    assert la.rank(zero) == 0
    assert np.array_equal(dense(la.null_space(zero)), np.eye(n))
    assert la.row_space(zero).shape == la.complement(zero, zero).shape == (0, n)
    assert np.array_equal(dense(la.row_reduce(zero)), dense(zero))
    assert la.solve(zero, np.zeros(m)).tolist() == [0] * n
    assert la.solve(zero, np.zeros((m, 0))).shape == (n, 0)
    assert np.array_equal(dense(la.matmul(zero, zero.T)), np.zeros((m, m)))
    assert np.array_equal(dense(la.complement(zero, np.eye(n))), np.eye(n))
    if m:
        with pytest.raises(la.NoSolution, match=r"no solution: .* picks 1 of the equations"):
            la.solve(zero, np.ones(m))
    elif not n:
        assert la.inv(zero).shape == (0, 0)


def test_nothing_shares_memory_with_the_input():
    for given in np.eye(700, dtype=np.uint8), sparse.eye_array(5000, dtype=np.uint8, format="csr"):
        factored, rows, b = la.factor(given), la.row_space(given), np.ones(given.shape[0])
        given *= 0
        assert factored.solve(b).all()
        assert rows.sum() == len(b)


def test_a_sparse_vector_is_a_vector():
    assert la.solve(A, sparse.coo_array(np.array([0, 1, 0]))).tolist() == [1, 1, 0]


def test_an_error_and_a_factorisation_cross_to_another_process():
    with pytest.raises(ValueError, match="no solution for column 1") as caught:
        la.solve([[1], [1]], [[1, 1], [1, 0]])
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (str(copy), copy.certificate.tolist(), copy.column) == (str(caught.value), [1, 1], 1)
    assert pickle.loads(pickle.dumps(la.factor(A))).solve([0, 1, 0]).tolist() == [1, 1, 0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: la.rank([[0, 1], [2, 0]]),
            "the matrix may hold only 0 and 1, got 2 at row 1, col",
        ),
        (lambda: la.rank(np.int8([[-1]])), "got -1 at row 0"),
        (lambda: la.rank(np.uint16([[256]])), "got 256"),
        (lambda: la.rank([[0.5]]), "got 0.5"),
        (lambda: la.rank([[np.nan]]), "got nan"),
        (lambda: la.rank(sparse.coo_array(([1, 1], ([0, 0], [0, 0])))), "got 2"),
        (lambda: la.rank(galois.GF(3)([[1]])), r"over GF\(2\)"),
        (lambda: la.rank([1, 0]), r"two dimensions, got shape \(2,\)"),
        (lambda: la.rank("H.alist"), "got str"),
        (lambda: la.inv(A[:2]), r"only a square matrix .* \(2, 3\)"),
        (lambda: la.solve(A, [1, 0]), "each of the 3 rows of A, got length 2"),
        (lambda: la.solve(A, [[1, 0, 1]]), r"got shape \(1, 3\)"),
        (lambda: la.solve(A, [1, -1, 0]), "b may hold only 0 and 1, got -1 at position 1"),
        (lambda: la.solve(A, [[1], [3], [0]]), "b may hold only 0 and 1, got 3 at row 1"),
        (lambda: la.solve(A, galois.GF(3)([1, 1, 0])), r"b must be over GF\(2\)"),
        (lambda: la.solve(A, 1), "a vector or a matrix"),
        (lambda: la.solve(A, "101\n110"), "one line"),
        (lambda: la.matmul(A[:2], A[:2]), r"shapes \(2, 3\) and \(2, 3\)"),
        (lambda: la.matmul([1, 0], [1, 0, 1]), r"shapes \(2,\) and \(3,\)"),
        (lambda: la.complement(A, [[1, 0]]), r"shapes \(3, 3\) and \(1, 2\)"),
        (lambda: la.complement(A, [[1, 0, 2]]), "B may hold only"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
