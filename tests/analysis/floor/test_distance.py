import collections
import functools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import teplinalg as tl
from teplinalg.analysis.floor import error_curve as curves
from teplinalg.strategies import parity_matrices

pytestmark = pytest.mark.filterwarnings("ignore:the puncturing hides a whole codeword")

METHODS = ["bp", "tep", "ml"]
EPSILONS = np.array([1e-3, 0.1, 0.2, 0.35, 0.6])
SMALL = tl.Code(tl.Ensemble.regular(4, 5).sample(17, 1), punctured=[0])


def failures(code, method):
    """How many patterns of each size fail, by decoding them all."""
    sent = np.setdiff1d(range(code.n), [*code.punctured, *code.shortened])
    patterns = (np.arange(2 ** len(sent))[:, None] >> np.arange(len(sent))) & 1
    words = code.random_codewords(len(patterns), rng=1)
    words[:, sent] |= -patterns.astype(np.int8)
    words[:, code.punctured] = -1
    return np.bincount(patterns.sum(axis=1), ~tl.decode(code, words, method).success)


@functools.cache
def exact_rates(method):
    counts = failures(SMALL, method)
    w = np.arange(len(counts))
    shares = counts / [math.comb(w[-1], size) for size in w]
    return stats.binom.pmf(w, w[-1], EPSILONS[:, None]) @ shares


def assert_distance(code, method):
    counts, found = failures(code, method), tl.distance(code, method)
    size = counts.nonzero()[0][0] if counts.any() else math.inf
    assert (found.size, found.count, found.exact) == (
        size,
        counts[size] if counts.any() else 0,
        True,
    )
    word = -np.isin(np.arange(code.n), [*found.example, *code.punctured]).astype(int)
    assert size == math.inf or (len(found.example), tl.decode(code, word, method).success) == (
        size,
        False,
    )


@pytest.mark.parametrize("method", METHODS)
@given(H=parity_matrices(), kinds=st.lists(st.integers(0, 9), min_size=10, max_size=10))
def test_distances_match_brute_force(method, H, kinds):
    kinds = np.array([0, *kinds])[: H.shape[1]]
    assert_distance(tl.Code(H, kinds == 8, kinds == 9), method)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(6))
def test_so_do_those_of_denser_codes_with_and_without_symmetry(method, seed):
    base = np.random.default_rng(seed).integers(1, 3, (3, 4))
    code = tl.Protograph(base).lift(4, seed, circulant=seed < 4, avoid_4_cycles=False)
    assert_distance(tl.Code(code, [[], [0], range(4)][seed % 3]), method)


@pytest.mark.parametrize(
    ("name", "method", "size", "count"),
    [
        ("tanner", "bp", 18, 465),
        ("ccsds-tc-128", "bp", 11, 48),
        ("ccsds-tc-128", "ml", 14, 16),
        ("wifi-648-1/2", "ml", 15, 27),
    ],
)
def test_known_distances(name, method, size, count):
    found = tl.distance(tl.tanner_code() if name == "tanner" else tl.standard_code(name), method)
    assert (found.size, found.count) == (size, count)


def test_known_numbers_of_stopping_sets():
    sizes = map(len, tl.stopping_sets(tl.standard_code("ccsds-tc-128"), 13))
    assert collections.Counter(sizes) == {11: 48, 12: 16, 13: 352}


def test_out_of_time_it_gives_bounds_and_no_guess():
    found = tl.distance(tl.tanner_code(), "ml", time_limit=0.05)
    assert (found.exact, found.count) == (False, None)
    assert found.lower <= 20 <= found.upper == len(found.example)
    assert not (tl.tanner_code().H[:, found.example].sum(axis=1) % 2).any()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("searches", [True, False])
def test_curves_cover_the_exact_rates(method, searches, monkeypatch):
    if not searches:  # then splitting has to find nearly everything
        monkeypatch.setattr(curves, "_STEPS", 1000)
    exact, covered = exact_rates(method), []
    for seed in range(4):
        curve = tl.error_curve(SMALL, method, seed, time_limit=6)
        low, high = curve.interval(EPSILONS)
        covered += ((low <= exact) & (exact <= high)).tolist()
        assert curve.word_error_rate(EPSILONS[1:]) == pytest.approx(exact[1:], rel=0.2)
        assert not searches or (high < 1.15 * low).all()
    assert np.mean(covered) >= 0.85


def test_a_standard_code_has_its_simulated_rate_and_its_floor():
    curve = tl.error_curve(tl.standard_code("wifi-648-1/2"), "bp", 1, time_limit=6)
    assert curve.word_error_rate([0.34, 0.1]) == pytest.approx([6.1e-6, 2.7e-14], rel=0.3)
    assert curve.leading_term(0.1) == pytest.approx(27e-15)


def test_where_the_search_cannot_reach_the_interval_is_wide():
    low, high = tl.error_curve(tl.tanner_code(), "bp", 1, time_limit=0.05).interval(0.1)
    assert low <= 7.9e-16 < 100 * 7.9e-16 < high


@pytest.mark.parametrize(("H", "punctured", "rate"), [(np.eye(3), [], 0), ([[1, 1, 1]], [0, 1], 1)])
def test_a_decoder_that_never_or_always_fails(H, punctured, rate):
    curve = tl.error_curve(tl.Code(H, punctured), rng=1, time_limit=1)
    assert curve.word_error_rate(0.3) == pytest.approx(rate)


@pytest.mark.parametrize("limit", [0, -1, float("nan"), "5"])
@pytest.mark.parametrize("function", [tl.distance, tl.error_curve])
def test_bad_time_limits(function, limit):
    with pytest.raises((ValueError, TypeError), match="time_limit"):
        function([[1, 1]], time_limit=limit)
