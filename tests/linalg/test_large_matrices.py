"""Long codes, large results and their limits."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from oracles import rref, times, toric_code
from scipy import sparse

import teplinalg as tl
from teplinalg import linalg as la
from teplinalg.gf2.dense import strips
from teplinalg.linalg import operands, products


def random(m, n, seed=1):
    return np.random.default_rng(seed).integers(0, 2, (m, n), np.uint8)


def regular(dv, n):
    return tl.Ensemble.regular(dv, 2 * dv).sample(n, rng=1).H


def test_a_toric_code_has_two_logical_operators_of_each_kind():
    X, Z = toric_code(30)
    assert (la.rank(X), la.rank(Z), la.matmul(X, Z.T).nnz) == (899, 899, 0)
    one, other = la.complement(X, la.null_space(Z)), la.complement(Z, la.null_space(X))
    assert one.shape == other.shape == (2, 1800)
    assert len(rref(times(one, other.T))) == 2
    assert not times(one, Z.T).any()


@pytest.mark.parametrize("name", ["dvbs2-normal-1/2", "nr-bg1-z384", "ccsds-c2"])
def test_a_standard_code(name):
    code = tl.standard_code(name)
    factored, b = la.factor(code), code.syndrome(random(1, code.n)[0])
    assert code.n - factored.rank == len(code.message_positions)
    assert np.array_equal(code.H @ factored.solve(b).astype(int) % 2, b)
    assert la.row_space(code).shape == (factored.rank, code.n)


def test_threads_share_a_factorisation():
    A = random(600, 700)
    factored, sides = la.factor(A), [times(A, random(700, 3, seed)) for seed in range(8)]
    with ThreadPoolExecutor(2) as pool:
        for B, X in zip(sides, pool.map(factored.solve, sides), strict=True):
            assert np.array_equal(times(A, X), B)


def test_sparse_factors_keep_a_product_sparse_only_where_that_is_cheaper(monkeypatch):
    H, calls = regular(3, 4000), []
    monkeypatch.setattr(products, "matmul_mod2", lambda *both: calls.append(1) or times(*both))
    monkeypatch.setattr(products, "result", lambda kind, matrix, purpose: None)
    la.matmul(H[:300], H.T)
    assert len(calls) == 1
    full = sparse.random_array((2000, 2000), density=0.007, rng=1) != 0
    la.matmul(full, full), la.matmul(random(9, 2000), H), la.matmul(H, random(4000, 9))
    assert len(calls) == 1


def test_a_long_identity_is_no_dense_work():
    one = sparse.eye_array(200_000, format="csr")
    assert la.rank(one) == la.matmul(one, one).nnz == la.row_space(one).nnz == 200_000
    assert la.null_space(one).shape == (0, 200_000)
    assert la.matmul(np.ones((1, 200_000)), one).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda H: la.null_space(H), "the null space needs a sparse 2,000 x 4,000 result"),
        (lambda H: la.null_space(H.toarray()), "the null space needs a 2,000 x 4,000 result"),
        (lambda H: la.row_reduce(H), "the reduced form needs a sparse 2,000 x 4,000 result"),
        (
            lambda H: la.solve(H, sparse.eye_array(2000)),
            "the solution needs a sparse 4,000 x 2,000",
        ),
        (lambda H: la.matmul(H.T, random(2000, 2000)), "the product needs a sparse 4,000 x 2,000"),
        (lambda H: la.matmul(np.ones((1500, 1)), np.ones((1, 1500))), "needs a 1,500 x 1,500"),
        (lambda H: la.inv(np.eye(1500)), "the inverse needs a 1,500 x 1,500 result"),
        (lambda H: la.inv(sparse.eye_array(5000)), "the inverse needs a dense matrix of 3 MiB"),
        (lambda H: la.null_space(sparse.csr_array((1, 5000))), "needs a dense matrix of 3 MiB"),
        (lambda H: la.row_reduce(sparse.eye_array(5000)), "needs a dense matrix of 3 MiB"),
        (lambda H: la.rank(random(4200, 4200)), "the rank of this matrix needs a dense matrix"),
    ],
)
def test_what_is_past_the_limit_is_refused_before_it_is_worked_out(call, message, monkeypatch):
    for module in strips, operands:
        monkeypatch.setattr(module, "MAX_DENSE_BYTES", 2**21)
    for module in "factorisation", "spaces", "products":
        monkeypatch.setattr(f"teplinalg.linalg.{module}.result", None)
    with pytest.raises(ValueError, match=message):
        call(regular(3, 4000))


def test_a_sparse_result_is_given_if_it_fits_though_a_dense_one_would_not(monkeypatch):
    for module in strips, operands:
        monkeypatch.setattr(module, "MAX_DENSE_BYTES", 2**21)
    pairs = sparse.hstack([sparse.eye_array(2000)] * 2, "csr")
    assert la.null_space(pairs).nnz == la.row_reduce(pairs).nnz == 4000
    assert la.solve(pairs, sparse.eye_array(2000)).nnz == 2000
    assert la.matmul(pairs.T, pairs).nnz == 8000
