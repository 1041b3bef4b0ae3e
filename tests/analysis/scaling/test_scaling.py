import warnings
from functools import cache

import numpy as np
import pytest
from cases import REFERENCE
from scipy import stats

import teplinalg as tl

REGULAR = tl.Ensemble.regular(3, 6)
IRREGULAR = tl.Ensemble({2: 1 / 6, 4: 5 / 6}, {6: 1})


@cache
def refined(ensemble, method):
    return tl.scaling_law(ensemble, method, trials=2000, workers=2)


def test_the_constants_have_their_published_values():
    laws = [
        tl.scaling_law(e, "bp", "paper") for e in (REGULAR, tl.Ensemble.regular(3, 5), IRREGULAR)
    ]
    assert [round(law.alpha, 6) for law in laws] == [0.560355, 0.565696, 0.579120]
    assert [round(law.beta, 6) for law in laws[:2]] == [0.616949, 0.616196]
    assert [int(1e4 * law.delta) for law in laws[::2]] == [526, 593]


@pytest.mark.parametrize(
    "ensemble", [REGULAR, IRREGULAR, tl.Ensemble({3: 0.6, 6: 0.4}, {7: 0.5, 8: 0.5})]
)
def test_alpha_beta_and_the_limit_process_agree_with_simulated_thresholds(ensemble):
    law, n = tl.scaling_law(ensemble, "bp", "paper"), 4096
    bp, tep = (
        tl.waterfall(ensemble, n, m, t, n // 20, 1, workers=2).samples
        for m, t in (("bp", 2000), ("tep", 320))
    )
    assert bp.var() / n + law.threshold * (1 - law.threshold) == pytest.approx(
        law.alpha**2, rel=0.05
    )
    assert (n * law.threshold - bp.mean() - 0.5) / 16 == pytest.approx(law.beta, abs=0.09)
    gain = tl.scaling_law(ensemble, "tep", "paper", gamma=0).limit_shift - law.limit_shift
    assert (tep - bp[:320]).mean() / 16 == pytest.approx(gain, rel=0.1)


def test_delta_is_the_simulated_variance_of_r1_times_the_edges():
    (point,) = tl.critical_points(IRREGULAR)
    runs = tl.sample_trajectories(IRREGULAR, 0.462, 7000, "bp", runs=350, rng=1)
    variance = np.nanvar([run.at(point.x * point.y, "r1") for run in runs])
    assert 24_000 * variance == pytest.approx(
        tl.scaling_law(IRREGULAR, "bp", "paper").delta, rel=0.15
    )


@pytest.mark.parametrize(
    ("start", "gamma"),
    [
        (0.42945, 41.2),
        (0.4295, 16.7),
        (0.43, 5.24),
        (0.4305, 3.73),
        (0.431, 3.03),
        (0.435, 1.49),
        (None, 3.13),
    ],
)
def test_gamma_is_set_by_its_start(start, gamma):
    assert tl.scaling_law(REGULAR, model="paper", start=start).gamma == pytest.approx(
        gamma, rel=0.02
    )


def test_the_law_of_the_paper_is_its_formula():
    z = 32 * (0.429440 - 0.4) / 0.560355
    bp, tep = (
        tl.scaling_law(REGULAR, "bp", "paper"),
        tl.scaling_law(REGULAR, model="paper", gamma=3.13),
    )
    expected = stats.norm.sf([z, z + 3.13 / (1024 * 0.0526) ** 0.5])
    assert [law.word_error_rate(1024, 0.4) for law in (bp, tep)] == pytest.approx(
        expected, rel=1e-3
    )
    assert bp.word_error_rate([[256], [1024]], [0.3, 0.4, 0.5])[1, 1] == bp.word_error_rate(
        1024, 0.4
    )


@pytest.mark.parametrize(("lam", "n", "epsilon", "bp", "tep"), REFERENCE)
def test_the_refined_law_gives_the_reference_rates(lam, n, epsilon, bp, tep):
    for method, rate in ("bp", bp), ("tep", tep):
        law = refined(tl.Ensemble(lam, {6: 1}), method)
        low, high = law.interval(n, epsilon)
        assert law.word_error_rate(n, epsilon) == pytest.approx(rate, rel=0.1)
        assert 0.85 * rate < low < law.word_error_rate(n, epsilon) < high < 1.17 * rate


def test_the_calibration_is_seeded_and_its_error_is_that_between_seeds():
    laws = [tl.scaling_law(REGULAR, "bp", trials=100, rng=seed) for seed in [*range(15), 0]]
    shifts = np.array([law.shift for law in laws])
    assert shifts[0] == shifts[-1]
    assert shifts.std() == pytest.approx(np.mean([law.shift_error for law in laws]), rel=0.35)


def test_it_is_a_rising_probability_and_warns_below_its_lengths():
    law = refined(REGULAR, "tep")
    for n in 256, 1000.5, 10**7:
        with warnings.catch_warnings(action="ignore"):  # of the rates below its range
            rates = law.word_error_rate(n, np.linspace(0, 1, 201))
        assert (rates[0], rates[-1], (np.diff(rates) >= 0).all()) == (0, 1, True)
    with pytest.warns(RuntimeWarning, match="from n = 256"):
        law.word_error_rate(100, 0.3)


def test_it_warns_of_rates_below_those_that_it_was_shown_to_predict():
    law = refined(REGULAR, "tep")
    assert law.word_error_rate(1024, law.largest_epsilon(1024, 1e-8)) == pytest.approx(1e-8)
    with pytest.warns(RuntimeWarning, match="at n = 256, this law holds down to"):
        epsilon = law.largest_epsilon(256, 1e-6)
    with pytest.warns(RuntimeWarning, match="at n = 256, this law holds down to"):
        law.word_error_rate(256, epsilon)


def test_with_the_floor_it_predicts_all_failures():
    measured = tl.waterfall(IRREGULAR, 700, trials=8000, rng=1).word_error_rate([0.3, 0.44, 0.47])
    assert refined(IRREGULAR, "tep").word_error_rate(
        700, [0.3, 0.44, 0.47], floor=True
    ) == pytest.approx(measured, rel=0.12)


@pytest.mark.parametrize("floor", [False, True])
def test_the_inverse_questions(floor):
    law = refined(REGULAR, "tep")
    n, epsilon = law.shortest_length(0.4, 1e-3, floor), law.largest_epsilon(2000, 1e-2, floor)
    assert law.word_error_rate(n, 0.4, floor) <= 1e-3 < law.word_error_rate(n - 1, 0.4, floor)
    assert law.word_error_rate(2000, epsilon, floor) == pytest.approx(1e-2)
    with pytest.raises(ValueError, match="below the threshold"):
        law.shortest_length(0.45, 1e-3, floor)


@pytest.mark.parametrize(
    ("ensemble", "arguments", "message"),
    [
        (tl.Ensemble.regular(2, 4), {}, "stability bound"),
        (tl.Ensemble({1: 0.1, 3: 0.9}, {5: 1}), {}, "degree one"),
        (
            tl.Ensemble({2: 0.07, 3: 0.56, 20: 0.37}, {8: 0.64, 9: 0.36}),
            {},
            r"2 critical points \(at 0.4",
        ),
        (tl.Ensemble.regular(4, 2), {}, "0 critical points"),
        (tl.Ensemble.regular(3, 300), {}, "would hold only from"),
        (REGULAR, {"gamma": 3}, "only the paper model"),
        (REGULAR, {"model": "paper", "gamma": 3, "start": 0.44}, "only one of them"),
        (REGULAR, {"model": "paper", "gamma": float("nan")}, "at least 0"),
        (REGULAR, {"model": "paper", "start": 0.4294}, "above the threshold"),
        (REGULAR, {"model": "paper", "gamma": "3"}, "at least 0"),
        (REGULAR, {"method": "ml"}, "'bp', 'tep'"),
    ],
)
def test_where_no_law_applies_it_says_why(ensemble, arguments, message):
    with pytest.raises(ValueError, match=message):
        tl.scaling_law(ensemble, **arguments)


def test_the_law_warns_below_the_rates_at_which_it_holds():
    law = refined(REGULAR, "tep")
    assert 1e-9 < law.word_error_rate(1024, 0.34) < 1e-6
    assert law.word_error_rate(256, 0.25, floor=True) > 1e-4
    for call in (lambda: law.word_error_rate(256, 0.25), lambda: law.largest_epsilon(256, 1e-6)):
        with pytest.warns(RuntimeWarning, match="down to a word error rate of 1e-04"):
            call()
