"""Expressions against dense matrices that are built entry by entry."""

import functools
import operator
import pickle
import re

import galois
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from oracles import dense
from scipy import sparse

import teplinalg as tl
from teplinalg.algebra.operators import operator_for
from teplinalg.strategies import words

N = 5
"""One more than the indices in use, so that the identity differs from a sum of entries."""

INDEX = st.integers(0, N - 2)
A, B, Z = tl.Zero, tl.Merge, tl.Entry


def step(variables, constant):
    M, c = np.eye(N, dtype=int), np.zeros(N, int)
    M[variables[0]], c[variables[0]] = np.isin(range(N), variables[1:]).astype(int), constant
    return operator_for(variables, constant), M, c


def entry(o, r):
    M = np.zeros((N, N), int)
    M[o, r] = 1
    return Z(o, r), M, np.zeros(N, int)


def total(p, q):
    return p[0] + q[0], p[1] ^ q[1], p[2] ^ q[2]


def product(p, q):
    return p[0] @ q[0], p[1] @ q[1] % 2, (p[1] @ q[2] + p[2]) % 2


def maps(constants=True):
    """An expression, its matrix and its offset."""
    leaves = st.one_of(
        st.builds(step, st.lists(INDEX, min_size=1, unique=True), st.integers(0, constants)),
        st.builds(entry, INDEX, INDEX),
        st.just((tl.Identity(), np.eye(N, dtype=int), np.zeros(N, int))),
    )
    return st.recursive(
        leaves, lambda s: st.builds(total, s, s) | st.builds(product, s, s), max_leaves=8
    )


@given(maps(), words(N))
def test_sums_and_products_are_those_of_dense_matrices(built, z):
    P, M, c = built
    assert np.array_equal(dense(P.matrix(N)), M)
    assert np.array_equal(P.offset(N), c)
    assert np.array_equal(P(z), (M @ z + c) % 2)
    assert type(P.to_galois(N)) is galois.GF2
    assert np.array_equal(np.asarray(P.to_galois(N)), M)
    assert P.to_sympy(N) == sympy.Matrix(M.tolist())


@given(maps(constants=False))
def test_the_transpose_is_that_of_the_dense_matrix(built):
    P, M, _ = built
    assert np.array_equal(dense(P.T.matrix(N)), M.T)
    assert P.T.T == P


@given(st.lists(maps(), min_size=2, max_size=6))
def test_expressions_are_equal_just_when_their_matrices_and_offsets_are(built):
    P, M, c = built[0]
    for Q, L, d in [*built, *(product(built[0], other) for other in built)]:
        same = np.array_equal(M, L) and np.array_equal(c, d)
        assert (P == Q, P != Q, len({P, Q}) == 1, P + Q == 0) == (same, not same, same, same)


@given(maps())
def test_what_is_printed_is_the_map(built):
    P = built[0] @ tl.Identity()
    symbols = {"I": tl.Identity, "Z": Z, "0": lambda: 0, "e": lambda i: A(i, 1) + A(i)}
    read = 0
    for summand in str(P).split(" + "):
        factors = []
        for letter, *indices in (re.findall(r"^\w|\d+", text) for text in summand.split()):
            make = symbols.get(letter, lambda *variables: operator_for(variables, 0))
            factors.append(make(*map(int, indices)))
        read += functools.reduce(operator.matmul, factors)
    assert read == P


def test_the_notation_is_the_paper_s():
    assert [str(P) for P in (Z(2, 5), tl.Identity(), A(2) + Z(2, 5), Z(1, 2) @ A(2))] == [
        "Z_{2,5}",
        "I",
        "B_{2,5}",
        "0",
    ]
    assert str(A(0, 1) @ B(1, 2, 1)) == "A_0 B_{1,2} + e_0 + e_1"
    assert B(2, 5).T._repr_latex_() == r"$\mathbf{A}_{2} + \mathbf{Z}_{5,2}$"
    many = sum(Z(0, r) for r in range(1000))
    assert len(repr(many)) < 600 < len(str(many))


def test_large_indices_cost_nothing():
    huge = 10**18
    assert A(huge) @ B(3, huge) == A(huge) + Z(3, 3) + Z(3, huge)
    assert pickle.loads(pickle.dumps(B(3, huge) @ A(huge))) == A(3) @ A(huge)


def test_a_constant_breaks_the_distributive_law_on_one_side():
    P, Q, R = A(0, 1), B(0, 1), Z(1, 2)
    assert (Q + R) @ P == Q @ P + R @ P
    assert P @ (Q + R) != P @ Q + P @ R


SPARSE = [
    f"{format}_{kind}"
    for format in ("csr", "csc", "coo", "lil", "dok", "bsr", "dia")
    for kind in ("array", "matrix")
]


@pytest.mark.parametrize(
    "kind",
    [list, tuple, np.array, np.float64, np.bool_, galois.GF2, sympy.Matrix, tl.Code]
    + [getattr(sparse, name) for name in SPARSE],
)
def test_any_matrix_times_an_operator_is_taken_mod_2(kind):
    H = kind([[1, 1, 0], [1, 0, 1]])
    result = H @ B(0, 1)
    assert isinstance(result, sparse.csr_array)
    assert dense(result).tolist() == [[0, 0, 0], [0, 1, 1]]
    assert dense(H @ B(0, 1) @ B(1, 2)).tolist() == [[0, 0, 0], [0, 0, 0]]


@pytest.mark.parametrize(
    ("misuse", "error", "message"),
    [
        (lambda: A(0, 1).T, ValueError, "has a constant"),
        (lambda: A(0) @ np.ones(2), TypeError, r"shape \(2,\); P\(z\) maps a word"),
        (lambda: A(0) @ 2, TypeError, "got int"),
        (lambda: Z(0, 2) @ np.ones((2, 5)), ValueError, "more than 2 rows"),
        (lambda: np.eye(2) + A(0), TypeError, "added to another operator only"),
        (lambda: A(0) + 1, TypeError, "got int"),
        (lambda: A(0) * A(1), TypeError, "written with @"),
        (lambda: [[1, 1]] @ Z(0, 2), ValueError, "more than 2 columns"),
        (lambda: (A(7, 1) + A(7)).offset(7), ValueError, "more than 7 columns"),
        (lambda: Z(-1, 0), ValueError, "at least 0"),
        (lambda: A(0).to_galois(10**6), ValueError, "at most 32,768"),
        (lambda: A(0)("1?"), ValueError, "only 0 and 1"),
    ],
)
def test_misuse_is_named(misuse, error, message):
    with pytest.raises(error, match=message):
        misuse()


@pytest.mark.parametrize("convert", [list, np.array, sparse.coo_matrix, tl.Code])
def test_on_the_left_an_expression_acts_on_rows(convert):
    H = [[1, 1, 0, 1], [0, 1, 1, 1], [1, 0, 0, 1]]
    for P, expected in [
        (tl.Identity() + Z(0, 1), [[1, 0, 1, 0], H[1], H[2]]),
        (A(1, 1), [H[0], [0] * 4, H[2]]),
        (B(0, 2) @ (tl.Identity() + Z(2, 1)), [[1, 1, 1, 0], H[1], [1, 1, 1, 0]]),
    ]:
        assert isinstance(result := P @ convert(H), sparse.csr_array)
        assert dense(result).tolist() == expected
