from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache

import exact
import numpy as np
import pytest
from cases import REFERENCE
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import teplinalg as tl
from teplinalg import strategies
from teplinalg.simulation.code_source import as_seed, spawn

REGULAR = tl.Ensemble.regular(3, 6)
METHODS = pytest.mark.parametrize("method", ["bp", "tep", "ml"])


def survived_by_decoding(code, method, floor, trials):
    """K of the first trials of seed 1, from decoding every prefix of their orders afresh."""
    orders = spawn(as_seed(1), 0).permuted(np.tile(np.arange(code.n), (trials, 1)), axis=1)
    for order in orders:
        prefixes = -(np.argsort(order) < np.arange(code.n + 1)[:, None]).astype(np.int8)
        left = (tl.decode(code, prefixes, method).word < 0).sum(axis=1)
        yield np.flatnonzero(left < floor)[-1]


@METHODS
@given(H=strategies.parity_matrices(), floor=st.integers(1, 4))
def test_each_trial_equals_decoding_afresh(method, H, floor):
    code = tl.Code(H)
    floor = min(floor, code.n)
    curve = tl.waterfall(code, method=method, trials=4, min_residual=floor, rng=1)
    assert curve.samples.tolist() == list(survived_by_decoding(code, method, floor, 4))


@METHODS
@pytest.mark.parametrize(
    ("degrees", "n", "floor"),
    [
        ((3, 6), 500, 1),
        ((3, 6), 500, 260),
        ((2, 4), 400, 30),
        ((3, 30), 600, 1),
        ((9, 18), 900, 40),
    ],
)
def test_so_does_it_on_longer_codes_and_rows(method, degrees, n, floor):
    code = tl.Ensemble.regular(*degrees).sample(n, rng=2)
    curve = tl.waterfall(code, method=method, trials=8, min_residual=floor, rng=1)
    assert curve.samples.tolist() == list(survived_by_decoding(code, method, floor, 8))


@METHODS
@pytest.mark.parametrize("floor", [1, 5])
def test_the_curve_is_that_of_exact_enumeration(method, floor):
    curve = tl.waterfall(exact.H, method=method, trials=200_000, min_residual=floor, rng=1)
    epsilons = [0, 0.1, 0.3, 0.6, 1]
    truth = np.array([exact.rates(method, epsilon, floor)[0] for epsilon in epsilons])
    low, high = curve.interval(epsilons, 0.999)
    assert ((low <= truth) & (truth <= high)).all()
    assert curve.word_error_rate(epsilons) == pytest.approx(truth, rel=0.03)


@cache
def reference_curve(ensemble, n, method):
    """One curve serves all points of a length."""
    return tl.waterfall(ensemble, n, method, max(2**22 // n, 1000), n // 20, rng=1)


@pytest.mark.parametrize(("lam", "n", "epsilon", "bp", "tep"), REFERENCE)
def test_it_gives_the_reference_rates(lam, n, epsilon, bp, tep):
    for method, value in ("bp", bp), ("tep", tep):
        low, high = reference_curve(tl.Ensemble(lam, {6: 1}), n, method).interval(epsilon, 0.99)
        assert 0.97 * low < value < 1.03 * high
        assert high < 1.8 * low


def test_one_seed_gives_all_methods_the_same_trials():
    bp, tep, ml = (tl.waterfall(REGULAR, 200, m, 300, rng=1).samples for m in ("bp", "tep", "ml"))
    assert ((bp <= tep) & (tep <= ml)).all()
    assert bp.mean() + 3 < tep.mean() < ml.mean() - 3


def test_the_intervals_cover():
    code, epsilons = tl.Code(exact.H), [0.05, 0.4]
    truth = [exact.rates("tep", epsilon)[0] for epsilon in epsilons]
    bounds = np.array(
        [tl.waterfall(code, trials=200, rng=s).interval(epsilons) for s in range(500)]
    )
    covered = ((bounds[:, 0] <= truth) & (truth <= bounds[:, 1])).mean(axis=0)
    assert covered.min() >= 0.93
    assert covered[1] < 0.995


def test_they_cover_without_the_floor_and_are_narrow_there():
    pooled = tl.waterfall(REGULAR, 256, "tep", 30_000, 12, rng=1)
    for epsilon in 0.34, 0.4:
        truth = pooled.word_error_rate(epsilon)
        parts = [
            tl.Waterfall(**{**vars(pooled), "samples": k}) for k in pooled.samples.reshape(-1, 100)
        ]
        low, high = np.array([part.interval(epsilon) for part in parts]).T
        assert ((low <= truth) & (truth <= high)).mean() >= 0.92
    assert pooled.interval(0.34)[1] < 1.2 * pooled.interval(0.34)[0]


def test_where_stopping_sets_were_not_met_the_interval_says_how_little_is_known():
    H = REGULAR.sample(1000, rng=1).H.toarray()
    H[:, 1] = H[:, 0]  # lost whenever both are erased
    curve = tl.waterfall(H, trials=100, rng=1)
    assert curve.word_error_rate(0.02) < 1e-9 < 0.02**2 < curve.interval(0.02)[1]
    assert tl.waterfall(REGULAR, 256, trials=500, min_residual=12, rng=1).interval(0.1)[1] > 1e-3


def test_workers_change_nothing():
    with ThreadPoolExecutor(3) as executor:
        curves = [
            tl.waterfall(REGULAR, 128, trials=700, rng=1, **options).samples.tolist()
            for options in ({}, {"workers": 2}, {"executor": executor})
        ]
    assert curves[0] == curves[1] == curves[2]


def test_only_independent_curves_of_one_task_add():
    curve = tl.waterfall(exact.H, trials=5, rng=1)
    assert (curve + tl.waterfall(exact.H, trials=7, rng=2)).trials == 12
    with pytest.raises(ValueError, match="twice"):
        curve + curve
    with pytest.raises(ValueError, match="one code, method"):
        curve + tl.waterfall(exact.H, method="bp", trials=5, rng=2)


@pytest.mark.parametrize(
    ("code", "arguments", "message"),
    [
        (REGULAR, {}, "needs a length"),
        (exact.H, {"n": 11}, "length 10"),
        (exact.H, {"trials": 0}, "at least 1"),
        (exact.H, {"trials": 10**12}, "at most"),
        (exact.H, {"min_residual": 11}, "at most 10"),
        (exact.H, {"method": "map"}, "one of"),
    ],
)
def test_bad_arguments_are_named(code, arguments, message):
    with pytest.raises(ValueError, match=message):
        tl.waterfall(code, **arguments)


def test_the_interval_covers_a_floor_of_just_min_residual_bits():
    block, epsilons = REGULAR.sample(480, rng=1), np.arange(0.02, 0.5, 0.01)
    H = tl.Code(sparse.block_diag([block.H, tl.repetition_code(10).H]))
    # The word is lost if the repeated bit is, or else if the block is.
    rest = tl.waterfall(block, None, "tep", 40_000, 10, rng=99).word_error_rate(epsilons)
    truth = epsilons**10 + (1 - epsilons**10) * rest
    curves = (tl.waterfall(H, None, "tep", 1000, 10, rng=seed) for seed in range(50))
    low, high = np.array([curve.interval(epsilons) for curve in curves]).transpose(1, 0, 2)
    assert ((low <= truth * (1 + 1e-9)) & (truth <= high)).sum(axis=0).min() >= 45


def test_it_covers_the_floor_of_an_ensemble_with_long_cycles():
    ensemble, epsilon = tl.Ensemble({2: 0.6, 6: 0.4}, {5: 1}), 0.33
    pooled = tl.waterfall(ensemble, 600, "bp", 20_000, 32, rng=1)
    parts = (replace(pooled, samples=part) for part in pooled.samples.reshape(-1, 200))
    assert (
        np.mean([pooled.word_error_rate(epsilon) <= part.interval(epsilon)[1] for part in parts])
        > 0.95
    )


@pytest.mark.parametrize("trials", [2, 3, 1000])
@pytest.mark.parametrize(
    ("code", "n", "floor"),
    [
        (exact.H, None, 1),
        (REGULAR.sample(300, 1), None, 10),
        (REGULAR, 256, 12),
        (REGULAR, 1024, 51),
    ],
)
def test_the_bounds_rise_with_epsilon(code, n, floor, trials):
    for seed in range(3):
        bounds = tl.waterfall(code, n, "tep", trials, floor, seed).interval(np.linspace(0, 1, 501))
        assert np.diff(bounds).min() > -1e-9
