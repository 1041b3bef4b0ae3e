"""The intervals, which come from a few sums, against their definition on the groups themselves."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

import teplinalg as tl
from teplinalg.simulation.intervals import Groups, clopper_pearson, grouped
from teplinalg.simulation.rates import Counts, Setting

FRAMES, ERRORS, BITS = SUMS = np.array(
    [[900, 900, 900, 900, 350], [30, 0, 71, 12, 9], [400, 0, 1300, 90, 160]]
)


def by_definition(sizes, hits, unit, unseen, confidence=0.95, most=np.inf):
    tail, rate, count = (1 - confidence) / 2, hits.sum() / sizes.sum(), len(sizes)
    widening = count / (count - 1) * (stats.t.ppf(tail, count - 1) / stats.norm.ppf(tail)) ** 2
    bounds = []
    for quantile, extra in (tail, 0), (1 - tail, unseen):
        size = max(unit, extra)
        mean = (hits.sum() + extra) / (total := sizes.sum() + size)
        residuals = [*widening**0.5 * (hits - rate * sizes), *(mean - rate) * sizes]
        variance = np.square([*residuals, extra - mean * size]).sum() / total**2
        trials = min(mean * (1 - mean) / variance, most)
        bounds.append(stats.beta.ppf(quantile, trials * mean, trials * (1 - mean)))
    return pytest.approx(bounds, rel=1e-7)


@pytest.mark.parametrize("hits", [0, 1, 7, 20])
def test_clopper_pearson(hits):
    expected = stats.binomtest(hits, 20).proportion_ci(0.9)
    assert clopper_pearson(hits, 20, 0.9) == pytest.approx(expected)


@pytest.mark.parametrize("size", [1e6, 1e12])
def test_single_frames_with_rare_hits_give_the_bounds_of_a_poisson_count(size):
    bounds = grouped(Groups(size, size, size, 5.0, 5 - 25 / size), 1, 1, 0.95)
    assert size * np.array(bounds) == pytest.approx(
        stats.chi2.ppf([0.025, 0.975], [10, 12]) / 2, 1e-4
    )


@pytest.mark.parametrize(
    ("changes", "lost_frames", "lost_bits"),
    [
        ({}, 0.3**2, 30),
        ({"min_residual": 3}, 0.3**3, 30),
        ({"punctured": 4}, 0.1, 100),
        ({"channel": "burst"}, 0.1, 100),
        ({"channel": "bsc"}, 0.1, 50),
    ],
)
def test_the_intervals_of_an_ensemble_allow_for_one_bad_code_more(changes, lost_frames, lost_bits):
    setting = replace(Setting("", 100, "bec", 1, 900, ""), **changes)
    rate = tl.ErrorRate("bp", 0.3, Counts.of_groups(SUMS), setting, frozenset()).at_confidence(0.9)
    unseen = lost_frames * FRAMES.mean()
    assert (rate.low, rate.high) == by_definition(FRAMES, ERRORS, 1, unseen, 0.9)
    assert (rate.bit_low, rate.bit_high) == by_definition(
        100 * FRAMES, BITS, 100, lost_bits * unseen, 0.9
    )


def test_groups_that_are_all_alike_count_as_no_more_than_their_frames():
    frames, errors = np.full(50, 20), np.full(50, 10)
    counts = Counts.of_groups(np.array([frames, errors, errors]))
    rate = tl.ErrorRate("bp", 0.1, counts, Setting("", 4, "bec", 1, 20, ""), frozenset())
    assert rate.interval == by_definition(frames, errors, 1, 1, most=1000)
    assert rate.bit_interval == by_definition(4 * frames, errors, 4, 1, most=4000)


def test_the_sums_of_groups_and_of_frames():
    products = [a @ b for a, b in [(FRAMES,) * 2, (ERRORS, FRAMES), (ERRORS,) * 2, (BITS, FRAMES)]]
    assert Counts.of_groups(SUMS) == Counts(5, *SUMS.sum(axis=1), *products, BITS @ BITS)
    assert Counts.of_frames(BITS) == Counts.of_groups(np.array([[1] * 5, BITS > 0, BITS]))


@pytest.mark.parametrize(
    "change",
    [
        {"errors": 5000},
        {"groups": 0},
        {"ef": 10},
        {"ee": 2500},
        {"bb": 10**5},
        {"bf": 10},
    ],
)
def test_sums_that_no_groups_have(change):
    assert Counts.of_groups(SUMS).is_possible()
    assert not replace(Counts.of_groups(SUMS), **change).is_possible()


SAMPLES = np.random.default_rng(1).normal(800, 25, 60).astype(int)
CURVE = tl.Waterfall(SAMPLES, 2000, "bp", 45, "", frozenset(), punctured=30, shortened=70)


def lost(survived, epsilon):
    return stats.binom.sf(survived, 1900, epsilon)


@pytest.mark.parametrize(("floor", "survived"), [(45, 14), (2, -1), (800, 769)])
def test_a_curve_allows_for_one_trial_that_meets_the_smallest_stopping_set(floor, survived):
    curve = replace(CURVE, min_residual=floor)
    assert curve.word_error_rate(0.4) == pytest.approx(lost(SAMPLES, 0.4).mean())
    expected = by_definition(np.ones(60), lost(SAMPLES, 0.4), 1, lost(survived, 0.4), 0.9)
    assert curve.interval(0.4, 0.9) == expected


def test_two_trials_give_no_bounds():
    assert replace(CURVE, samples=SAMPLES[:2]).interval(0.4) == (0, 1)


@pytest.mark.parametrize("growth", [0, 2.1])
def test_an_ensemble_without_its_floor_allows_for_one_trial_just_below_the_worst(growth):
    curve, rare = replace(CURVE, cycle_growth=growth), int(SAMPLES.min() - SAMPLES.std() - 1)

    def bounds(epsilon):
        unseen = lost(rare, epsilon) + 60 * (growth * epsilon) ** 45
        return by_definition(np.ones(60), lost(SAMPLES, epsilon), 1, unseen).expected

    last = optimize.brentq(lambda x: lost(rare, x) - lost(SAMPLES, x).sum(), 0.3, 0.45)
    assert curve.interval(last + 0.005)[1] == pytest.approx(bounds(last + 0.005)[1])
    assert curve.interval(0.1)[1] == pytest.approx(min(bounds(last)[1], CURVE.interval(0.1)[1]))
    for wide in {"min_residual": 39}, {"min_residual": 31, "n": 1500}:
        assert replace(curve, **wide).interval(0.3) == replace(CURVE, **wide).interval(0.3)


def test_the_growth_of_cycles_is_known_only_for_an_ensemble_without_leaves():
    def growth(source):
        return tl.waterfall(source, 60, trials=1, rng=1).cycle_growth

    assert growth(tl.Ensemble({2: 0.3, 3: 0.7}, {5: 0.4, 6: 0.6})) == pytest.approx(0.3 * 4.6)
    assert growth(tl.Ensemble({1: 0.3, 3: 0.7}, {6: 1})) == growth(np.ones((1, 60))) == np.inf
