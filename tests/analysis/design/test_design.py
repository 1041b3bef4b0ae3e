import numpy as np
import pytest
from oracles import dense

import teplinalg as tl


def test_the_linear_programme_beats_every_mix_on_a_grid():
    best = tl.best_threshold(0.5, [2, 3, 8], {6: 1})
    shares = [(two, (1 / 3 - 1 / 8 - two * 3 / 8) * 24 / 5) for two in np.linspace(0.01, 0.55, 200)]
    grid = max(tl.bp_threshold(tl.Ensemble({2: a, 3: b, 8: 1 - a - b}, {6: 1})) for a, b in shares)
    assert best.design_rate == pytest.approx(0.5)
    assert grid - 1e-5 < tl.bp_threshold(best) < grid + 1e-3


def test_higher_degrees_approach_capacity():
    thresholds = [tl.bp_threshold(tl.best_threshold(0.5, degree)) for degree in (2, 4, 30)]
    assert thresholds[0] == pytest.approx(1 / 3)
    assert 0.45 < thresholds[1] < 0.495 < thresholds[2] < 0.5


def test_a_design_of_rate_one_half_has_under_half_the_errors_of_the_regular_ensemble():
    best = tl.design(1024, 0.41, rate=0.5, workers=2)
    ours, regular = (
        tl.waterfall(ensemble, 1024, trials=8000, rng=5, workers=2).word_error_rate(0.41)
        for ensemble in (best.ensemble, tl.Ensemble.regular(3, 6))
    )
    assert ours < regular / 2
    assert best.word_error_rate == pytest.approx(ours, rel=0.2)
    code = best.sample(rng=1)
    overlaps = dense(code.H) @ dense(code.H).T
    assert (code.n, code.m, np.triu(overlaps, 1).max()) == (1024, 512, 1)
    assert tl.simulate(code, 0.41, frames=20_000, rng=1)[0].word_error_rate < ours


def test_a_target_is_met_and_only_just():
    best = tl.design(300, 0.3, target=0.01, max_degree=6, workers=2)
    measured = tl.waterfall(best.ensemble, 300, trials=30_000, rng=5, workers=2).word_error_rate(
        0.3
    )
    assert 0.006 < measured < 0.012
    assert (
        best.word_error_rate
        <= 0.01
        < tl.design(300, 0.3, best.rate + 0.02, max_degree=6).word_error_rate
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: tl.design(1000, 0.4), "either rate= or target="),
        (lambda: tl.design(1000, 0.6, 0.5), "capacity"),
        (lambda: tl.design(10**7, 0.4, 0.5), "at most 100,000"),
        (lambda: tl.design(64, 0.9, target=1e-12), "found no ensemble"),
        (lambda: tl.best_threshold(0.5, [3], {7: 1}), "no mix"),
        (lambda: tl.best_threshold(0.5, []), "at least one"),
    ],
)
def test_impossible_requests_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
