"""Several strips, the tables, wide cores and long codes, against elimination on Python integers."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from oracles import dense, rref, times, toric_code
from scipy import sparse
from scipy.sparse.csgraph import connected_components

import teplinalg as tl
from teplinalg import linalg as la
from teplinalg.gf2 import elimination
from teplinalg.gf2.dense import strips
from teplinalg.linalg import operands, products, reduced_form


def random(m, n, seed=1):
    return np.random.default_rng(seed).integers(0, 2, (m, n), np.uint8)


def regular(dv, n):
    return tl.Ensemble.regular(dv, 2 * dv).sample(n, rng=1).H


def late_columns():
    """Nearly all columns are alike, so the first that are tried miss the rank by far."""
    A = np.hstack([random(300, 1).repeat(3000, axis=1), random(300, 290)])
    return A[:, np.random.default_rng(1).permutation(A.shape[1])]


MATRICES = {
    "one strip": (lambda: random(512, 512), True),
    "one more column": (lambda: random(511, 513), True),
    "tall": (lambda: random(1100, 575), True),
    "low rank": (lambda: times(random(600, 200), random(200, 1030, 2)), True),
    "copied columns": (lambda: random(300, 230).repeat(5, axis=1), True),
    "by columns": (lambda: np.asfortranarray(random(300, 700)), True),
    "a wide core": (lambda: random(600, 700), False),
    "a code": (lambda: regular(6, 1200), False),
    "a tall code": (lambda: regular(4, 1000).T, False),
    "rows twice": (lambda: sparse.vstack([regular(3, 1200)] * 2), False),
    "late columns": (late_columns, False),
    "parts": (lambda: sparse.block_diag([random(40, 45, seed) for seed in range(30)]), False),
}


@pytest.mark.parametrize("name", MATRICES)
def test_everything_on(name, monkeypatch):
    make, is_dense = MATRICES[name]
    monkeypatch.setattr(operands, "is_dense", lambda *_: is_dense)
    monkeypatch.setattr(elimination, "SPLIT_FROM", 1000)
    A = make()
    (m, n), form, factored = A.shape, rref(A), la.factor(A)
    assert la.rank(A) == factored.rank == len(form)
    assert np.array_equal(dense(la.row_reduce(A)), np.pad(form, [(0, m - len(form)), (0, 0)]))
    assert np.array_equal(dense(la.row_space(A)), form)

    B = times(A, X := random(n, 520))
    assert np.array_equal(dense(la.matmul(A, X)), B)
    assert np.array_equal(times(A, factored.solve(B)), B)
    if len(form) < m:
        sides = random(30, m, 3)
        B[:, 515] = next(b for b in sides if len(rref(np.column_stack([dense(A), b]))) > len(form))
        with pytest.raises(la.NoSolution, match="column 515 of b") as caught:
            factored.solve(B)
        assert not times(caught.value.certificate, A).any()
        assert times(caught.value.certificate, B[:, 515]) == 1

    monkeypatch.setattr(reduced_form, "MAX_REDUCED", 0)
    null, rows = factored.null_space(), dense(la.row_space(A))
    assert la.rank(null) == null.shape[0] == n - len(form)
    assert not times(A, null.T).any()
    assert {row.tobytes() for row in rows} <= {row.tobytes() for row in dense(A)}
    assert (len(rows), rref(rows).tolist()) == (len(form), form.tolist())
    more = dense(la.complement(dense(A)[:40], A))
    assert len(more) == len(form) - len(rref(dense(A)[:40]))
    assert np.array_equal(rref(np.vstack([dense(A)[:40], more])), form)


def test_the_inverse_of_more_than_a_strip():
    one = np.eye(600, dtype=np.uint8)
    A = times(np.tril(random(600, 600), -1) + one, np.triu(random(600, 600, 2), 1) + one)
    assert np.array_equal(times(A, la.inv(A)), one)
    steps = sparse.eye_array(3000) + sparse.eye_array(3000, k=1)
    assert np.array_equal(la.inv(steps).toarray(), np.triu(np.ones((3000, 3000))))


def test_a_toric_code_has_two_logical_operators_of_each_kind():
    X, Z = toric_code(30)
    assert (la.rank(X), la.rank(Z), la.matmul(X, Z.T).nnz) == (899, 899, 0)
    one, other = la.complement(X, la.null_space(Z)), la.complement(Z, la.null_space(X))
    assert one.shape == other.shape == (2, 1800)
    assert len(rref(times(one, other.T))) == 2
    assert not times(one, Z.T).any()


def test_a_graph_in_many_pieces_needs_no_large_core(monkeypatch):
    rng, nodes = np.random.default_rng(1), 60_000
    ends = rng.integers(nodes, size=30_000)
    others = (ends + rng.integers(1, nodes, 30_000)) % nodes
    edges = np.tile(np.arange(30_000), 2)
    A = sparse.coo_array((np.ones(60_000), (np.append(ends, others), edges)), (nodes, 30_000))
    A = sparse.hstack([A] * 3)
    pieces = connected_components(A @ A.T)[0]
    monkeypatch.setattr(strips, "MAX_DENSE_BYTES", 2**20)
    assert la.rank(A) == la.rank(A.T) == nodes - pieces
    b = A @ rng.integers(0, 2, 90_000) % 2
    assert np.array_equal(A @ la.solve(A, b) % 2, b)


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
