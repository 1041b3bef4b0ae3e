"""Several strips, the tables and wide cores, against elimination on Python integers."""

import numpy as np
import pytest
from oracles import dense, rref, times
from scipy import sparse
from scipy.sparse.csgraph import connected_components

import teplinalg as tl
from teplinalg import linalg as la
from teplinalg.gf2 import elimination
from teplinalg.gf2.dense import strips
from teplinalg.linalg import operands, reduced_form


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
