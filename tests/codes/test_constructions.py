import itertools

import numpy as np
import pytest
from oracles import dense, girth, rank

import teplinalg as tl


@pytest.mark.parametrize("n", [1, 2, 9])
def test_repetition(n):
    assert tl.repetition_code(n).encode([1]).tolist() == [1] * n


def test_hamming_has_the_known_weight_distribution():
    words = tl.hamming_code(4).encode(list(itertools.product((0, 1), repeat=11)))
    assert np.bincount(words.sum(axis=1))[:8].tolist() == [1, 0, 0, 35, 105, 168, 280, 435]


def test_tanner():
    code = tl.tanner_code()
    assert (code.n, 155 - rank(code.H), girth(code.H)) == (155, 64, 8)


def test_lifting_rolls_the_identity():
    shifts = [[0, -1, 7], [2, 4, -11]]
    blocks = [[np.roll(np.eye(5), s, axis=1) * (s >= 0) for s in row] for row in shifts]
    assert np.array_equal(dense(tl.quasi_cyclic_code(shifts, 5).H), np.block(blocks))


def test_peg_reaches_the_published_girth():
    H = tl.peg_code(504, 252, 3, rng=1).H
    assert girth(H) == 8
    assert set(H.sum(axis=0)) == {3}
    assert set(H.sum(axis=1)) <= {5, 6, 7}


def test_peg_keeps_the_order_of_the_degrees_and_follows_its_seed():
    degrees = [5, 2, 3, 2] * 10
    one, same, other = (dense(tl.peg_code(40, 20, degrees, seed).H) for seed in (1, 1, 2))
    assert one.sum(axis=0).tolist() == degrees
    assert one.tolist() == same.tolist() != other.tolist()


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: tl.hamming_code(40), "at most 20"),
        (lambda: tl.repetition_code(0), "at least 1"),
        (lambda: tl.quasi_cyclic_code([[0.5]], 3), "integers"),
        (lambda: tl.quasi_cyclic_code([0, 1], 3), "table"),
        (lambda: tl.quasi_cyclic_code([[0, 1]], 10**12), "at most"),
        (lambda: tl.peg_code(10, 2, 3), "degree must be at most 2"),
        (lambda: tl.peg_code(10, 5, [3, 3]), "one number or 10"),
        (lambda: tl.peg_code(200_000, 100_000, 3), "number of edges"),
    ],
)
def test_bad_parameters_are_named(build, message):
    with pytest.raises(ValueError, match=message):
        build()


def test_an_entry_of_the_table_may_be_a_sum_of_circulants():
    def circulant(*shifts):
        return sum((np.roll(np.eye(5, dtype=int), s, 1) for s in shifts), np.zeros((5, 5))) % 2

    expected = np.block(
        [[circulant(0, 3), circulant(), circulant(4)], [circulant(2), circulant(1), circulant()]]
    )
    ragged = [[(0, 3), -1, 4], [[1, 2, 6], {1}, []]]
    layered = np.array([[[0, 3], [-1, -1], [-1, 4]], [[2, -1], [1, -1], [3, 8]]])
    for table in ragged, layered:
        assert np.array_equal(dense(tl.quasi_cyclic_code(table, 5).H), expected)
    bch = tl.quasi_cyclic_code([[[0, 1, 3, 7]]], 15)
    assert (bch.k, bch.circulant_size) == (7, 15)
