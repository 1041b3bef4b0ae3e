"""What sets the methods apart, against decoders written another way."""

import numpy as np
import pytest
from cases import problems
from hypothesis import given
from oracles import ml_by_galois, recovered_by_sets
from scipy import sparse

import teplinalg as tl
from teplinalg.gf2.dense import strips


def assert_as_the_oracles(H, x, y, syndrome):
    bp, tep, ml = (tl.decode(H, y, method, syndrome).word for method in ("bp", "tep", "ml"))
    assert np.array_equal(bp, np.where(recovered_by_sets(H, y, 1), x, -1))
    assert np.array_equal(tep, np.where(recovered_by_sets(H, y, 2), x, -1))
    assert np.array_equal(ml, ml_by_galois(H, y, syndrome))
    assert (bp <= tep).all()
    assert (tep <= ml).all()
    return (bp < tep).any(), (tep < ml).any()


@given(problems())
def test_small_problems(problem):
    assert_as_the_oracles(*problem)


@pytest.mark.parametrize("weights", [(2, 2, 3, 4), (1, 2, 2, 2, 3, 3, 4, 30, 60), (2, 3, 3, 4, 6)])
def test_mixtures_of_short_and_long_rows(weights):
    rng, gains = np.random.default_rng(len(weights)), []
    for _ in range(60):
        n = rng.integers(60, 120)
        H = np.zeros((n - rng.integers(-8, 20), n), np.int64)
        for row in H:
            row[rng.choice(n, rng.choice(weights), replace=False)] = 1
        x = rng.integers(0, 2, n)
        y, syndrome = tl.erase(x, rng.choice([0.8, 0.95, 1]), rng), H @ x % 2
        gains.append(assert_as_the_oracles(H, x, y, syndrome))
        recorded = tl.reduce(H, y, syndrome=syndrome)
        assert np.array_equal(recorded.word, tl.decode(H, y, "tep", syndrome).word)
    assert np.any(gains, axis=0).all()


@pytest.mark.parametrize("erasure_probability", [0.47, 0.52, 0.7])
def test_ml_with_a_core_of_several_machine_words(erasure_probability):
    code = tl.Ensemble.regular(8, 16).sample(700, rng=1)
    y = tl.erase(code.random_codewords(1, rng=2)[0], erasure_probability, rng=3)
    assert np.array_equal(tl.decode(code, y, "ml").word, ml_by_galois(code.H, y, 0))


def test_ml_finds_the_determined_bits_beside_a_large_null_space():
    one, other = (tl.Ensemble.regular(6, 12).sample(600, rng=seed) for seed in (1, 2))
    x = np.concatenate([code.random_codewords(1, rng=3)[0] for code in (one, other)])
    y = np.concatenate([tl.erase(x[:600], 0.45, rng=4), tl.erase(x[600:], 0.9, rng=5)])
    H = sparse.block_diag([one.H, other.H])
    word = tl.decode(H, y, "ml").word
    assert np.array_equal(word, ml_by_galois(H, y, 0))
    assert np.array_equal(word[:600], x[:600])
    assert not tl.decode(one, y[:600], "tep").success


def test_ml_grows_its_core_and_refuses_one_past_the_limit(monkeypatch):
    code = tl.Ensemble.regular(5, 10).sample(30_000, rng=1)
    x = code.random_codewords(2, rng=2)
    y = np.stack([x[0], tl.erase(x[1], 0.48, rng=3)])
    assert np.array_equal(tl.decode(code, y, "ml").word, x)
    monkeypatch.setattr(strips, "MAX_DENSE_BYTES", 2**18)
    with pytest.raises(ValueError, match="ML decoding of word 1 needs a dense matrix"):
        tl.decode(code, y, "ml")


def pairs(first, second, n):
    rows = np.tile(np.arange(len(first)), 2)
    return sparse.coo_array((np.ones(len(rows)), (rows, np.append(first, second))), (len(first), n))


N = 2**17 + 1
SHAPES = {
    "chain": lambda: (np.arange(N - 1), np.arange(1, N)),
    "reversed chain": lambda: (np.arange(N - 1)[::-1], np.arange(1, N)[::-1]),
    "star on the first": lambda: (np.zeros(N - 1, int), np.arange(1, N)),
    "star on the last": lambda: (np.arange(N - 1), np.full(N - 1, N - 1)),
    "balanced tree": lambda: (np.arange(1, N), np.arange(1, N) & np.arange(N - 1)),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_a_tree_of_pairs_under_dense_rows(shape):
    """Only merging the whole tree frees a bit. Quadratic time would not end here."""
    rng = np.random.default_rng(1)
    H = sparse.vstack([pairs(*SHAPES[shape](), N), np.ones((1, N)), np.arange(N)[None] > 0])
    x = rng.integers(0, 2, N)
    y, syndrome = np.full(N, -1), H @ x % 2
    assert (tl.decode(H, y, "bp", syndrome).word == -1).all()
    assert np.array_equal(tl.decode(H, y, "tep", syndrome).word, x)
    assert np.array_equal(tl.reduce(H, y, syndrome=syndrome).word, x)


def test_a_cascade_in_which_each_merge_makes_the_next():
    """Check i holds i - 2 to i + 1, so it falls to degree two only when those before are merged."""
    band = sparse.diags_array([1.0] * 4, offsets=[-2, -1, 0, 1], shape=(N - 1, N)).tolil()
    band[1, 0] = 0
    H, x = sparse.vstack([band, np.ones((1, N))]), np.random.default_rng(1).integers(0, 2, N)
    assert np.array_equal(tl.decode(H, np.full(N, -1), "tep", H @ x % 2).word, x)


def test_a_long_code_near_its_threshold():
    code = tl.Ensemble.regular(3, 6).sample(40_000, rng=1)
    x = code.random_codewords(30, rng=2)
    y = tl.erase(x, 0.429, rng=3)
    bp, tep = (tl.decode(code, y, method) for method in ("bp", "tep"))
    assert bp.success.sum() < tep.success.sum() < 30
    assert ((tep.word == x) | (tep.word == -1)).all()
    for frame in np.flatnonzero(~bp.success)[:6]:
        state = tl.reduce(code, y[frame])
        assert np.array_equal(state.word, tep.word[frame])
        assert not len(state.ready_checks())


def test_an_unknown_method_is_refused():
    with pytest.raises(ValueError, match="'bp', 'tep', 'ml', got 'map'"):
        tl.decode([[1, 1]], [0, 0], "map")
