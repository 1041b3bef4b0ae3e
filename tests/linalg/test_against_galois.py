"""Every function against galois, on both routes, at shapes around the multiples of 64."""

from unittest import mock

import galois
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from oracles import dense, rref, times

from teplinalg import linalg as la
from teplinalg.linalg import operands

SIDES = st.integers(1, 10) | st.sampled_from([63, 64, 65, 127, 128, 129])
SHARES = st.sampled_from([0, 0.02, 0.1, 0.5, 1])
pytestmark = pytest.mark.parametrize("is_dense", [True, False])
quick = settings(max_examples=max(settings.default.max_examples // 5, 30))


def drawn(m, n, share, seed):
    """A random matrix in which some rows are sums, and some columns are copies."""
    rng = np.random.default_rng(seed)
    A = (rng.random((m, n)) < share).astype(np.uint8)
    for _ in range(seed % 4):
        A[rng.integers(m)] = A[rng.integers(m)] ^ A[rng.integers(m)]
        A[:, rng.integers(n)] = A[:, rng.integers(n)]
    return A


def route(is_dense):
    return mock.patch.object(operands, "is_dense", return_value=is_dense)


cases = given(SIDES, SIDES, SHARES, st.integers(0, 999))


@quick
@cases
@example(64, 128, 0.5, 0)
@example(65, 63, 0.1, 3)
def test_the_rank_the_reduced_form_and_both_bases(is_dense, m, n, share, seed):
    A = galois.GF2(drawn(m, n, share, seed))
    form = A.row_reduce()
    with route(is_dense):
        assert np.array_equal(la.row_reduce(A), form)
        assert np.array_equal(rows := la.row_space(A), form[np.array(form).any(axis=1)])
        assert np.array_equal(rows, rref(A))  # the oracle of the larger tests
        assert la.rank(A) == la.factor(A).rank == len(rows)
        assert np.array_equal(la.null_space(A), A.null_space())


@quick
@cases
def test_a_solution_or_a_certificate(is_dense, m, n, share, seed):
    A, rng = drawn(m, n, share, seed), np.random.default_rng(seed)
    width = rng.choice([1, 8, 9, 64, 65])
    with route(is_dense):
        factored, B = la.factor(A), times(A, rng.integers(0, 2, (n, width)))
        assert np.array_equal(times(A, X := factored.solve(B)), B)
        assert np.array_equal(la.solve(A, B[:, -1]), X[:, -1])
        B[:, column := rng.integers(width)] = b = rng.integers(0, 2, m)
        both = galois.GF2(np.column_stack([A, b]))
        if np.linalg.matrix_rank(both) == np.linalg.matrix_rank(both[:, :n]):
            assert np.array_equal(times(A, factored.solve(b)), b)
            return
        for right, place in (b, 0), (B, column):
            with pytest.raises(la.NoSolution) as caught:
                factored.solve(right)
            u = caught.value.certificate
            assert (times(u, A).any(), times(u, b), caught.value.column) == (False, 1, place)


@quick
@given(SIDES, SHARES, st.integers(0, 999))
def test_the_inverse(is_dense, n, share, seed):
    one, A = np.eye(n, dtype=int), drawn(n, n, share, seed)
    regular = times(np.tril(A, -1) + one, np.triu(A, 1) + one)[::-1]
    with route(is_dense):
        assert np.array_equal(la.inv(regular), np.linalg.inv(galois.GF2(regular)))
        regular[seed % n] = times(A[0] * (np.arange(n) != seed % n), regular)
        with pytest.raises(np.linalg.LinAlgError, match=f"rank {n - 1} of {n}") as caught:
            la.inv(regular)
    assert not times(caught.value.certificate, regular).any()
    assert caught.value.certificate[caught.value.column] == 1


@quick
@given(SIDES, SIDES, SIDES, SHARES, SHARES)
def test_the_product(is_dense, m, inner, n, share, other):
    A, B = galois.GF2(drawn(m, inner, share, 1)), galois.GF2(drawn(inner, n, other, 2))
    with route(is_dense):
        for left, right in (A, B), (A[0], B), (A, B[:, 0]), (A[0], B[:, 0]):
            assert np.array_equal(la.matmul(left, right), times(left, right))


@quick
@given(SIDES, SIDES, SIDES, SHARES, st.integers(0, 999))
def test_the_complement_has_the_first_rows_that_raise_the_rank(is_dense, m, p, n, share, seed):
    A, B = drawn(m, n, share, seed), drawn(p, n, share, seed + 1)
    B[::3] = times(np.random.default_rng(seed).integers(0, 2, (len(B[::3]), m)), A)
    form = dense(galois.GF2(np.vstack([A, B]).T).row_reduce())
    pivots = form[form.any(axis=1)].argmax(axis=1)
    with route(is_dense):
        assert np.array_equal(la.complement(A, B), B[pivots[pivots >= m] - m])
