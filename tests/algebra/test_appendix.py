"""Every equation of the paper's first appendix, for all ways in which five indices can coincide."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import dense

import teplinalg as tl
from teplinalg.strategies import parity_matrices

A, B, Z = tl.Zero, tl.Merge, tl.Entry
INDICES = range(5)
PAIRS = list(itertools.permutations(INDICES, 2))
TRIPLES = [(o, v, z) for o in INDICES for v, z in PAIRS]
QUADRUPLES = [(*one, *other) for one, other in itertools.product(PAIRS, repeat=2)]


@given(parity_matrices(), st.data())
def test_h_times_a_disconnects_a_variable(H, data):
    s = data.draw(st.integers(0, H.shape[1] - 1))
    assert np.array_equal(dense(H @ A(s)), H * (np.arange(H.shape[1]) != s))


@given(parity_matrices().filter(lambda H: H.shape[1] > 1), st.data())
def test_h_times_b_lets_r_inherit_the_connections_of_o(H, data):
    o, r = data.draw(st.permutations(range(H.shape[1])))[:2]
    expected = H.copy()
    expected[:, r], expected[:, o] = H[:, r] ^ H[:, o], 0
    assert np.array_equal(dense(H @ B(o, r)), expected)


def test_b_is_a_plus_z():
    for o, r in PAIRS:
        assert B(o, r) == A(o) + Z(o, r)
        assert np.argwhere(dense(Z(o, r).matrix(5))).tolist() == [[o, r]]


def test_the_two_directions_of_a_merge_differ_only_in_the_name_of_the_survivor():
    for o, r in PAIRS:
        swap = A(o) @ A(r) + Z(o, r) + Z(r, o)
        assert B(r, o) == B(o, r) @ swap != B(o, r)


def test_diagonal_matrices_commute():
    for s, p in itertools.product(INDICES, repeat=2):
        assert A(s) @ A(p) == A(p) @ A(s)


def test_the_products_of_two_merges_multiplied_out():
    for o, r, v, z in QUADRUPLES:
        assert B(o, r) @ B(v, z) == A(o) @ A(v) + A(o) @ Z(v, z) + Z(o, r) @ A(v) + Z(o, r) @ Z(
            v, z
        )
        assert B(v, z) @ B(o, r) == A(v) @ A(o) + A(v) @ Z(o, r) + Z(v, z) @ A(o) + Z(v, z) @ Z(
            o, r
        )


def test_z_and_a():
    for o, v, z in TRIPLES:
        assert Z(v, z) @ A(o) == (Z(v, z) if z != o else 0)
        assert A(o) @ Z(v, z) == (Z(v, z) if v != o else 0)
        assert (A(o) @ Z(v, z) == Z(v, z) @ A(o)) == (o not in (v, z))


def test_a_merge_before_a_known_bit_is_two_known_bits():
    for v, o in PAIRS:
        assert B(v, o) @ A(o) == A(o) @ A(v)


def test_z_and_z():
    for o, r, v, z in QUADRUPLES:
        assert Z(o, r) @ Z(v, z) == (Z(o, z) if r == v else 0)
        assert (Z(o, r) @ Z(v, z) == Z(v, z) @ Z(o, r)) == (v != r and o != z)


def test_two_merges():
    for o, r, v, z in itertools.permutations(INDICES, 4):
        assert B(o, r) @ B(v, z) == B(v, z) @ B(o, r)
        assert B(o, r) @ B(v, r) == B(v, r) @ B(o, r)
        assert B(o, r) @ B(r, z) == B(r, z) @ B(o, z) != B(r, z) @ B(o, r)


def test_merges_that_remove_one_variable_do_not_commute_although_their_entries_do():
    assert Z(0, 1) @ Z(0, 2) == Z(0, 2) @ Z(0, 1)
    assert B(0, 1) @ B(0, 2) == B(0, 1) != B(0, 2) == B(0, 2) @ B(0, 1)
    with pytest.raises(tl.InvalidStep, match="column 0 has been removed"):
        tl.State.start([[1, 1, 0], [1, 0, 1]], "???").replay([B(0, 1), B(0, 2)])
