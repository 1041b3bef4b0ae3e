"""The formulas behind the laws, on given numbers rather than on simulations."""

import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.polynomial import Polynomial
from scipy import stats

import teplinalg as tl
from teplinalg.analysis.scaling import calibration
from teplinalg.analysis.scaling.critical_constants import limit_gain, only_critical_point
from teplinalg.analysis.scaling.laws import is_above_lowest_rate

REGULAR = tl.Ensemble.regular(3, 6)
IRREGULAR = tl.Ensemble({2: 1 / 6, 4: 5 / 6}, {6: 1})
COEFFICIENTS = np.array([0.45, -0.7, 0.06, 0.11, 0.02])


@pytest.fixture
def trials(monkeypatch):
    """Skewed numbers stand in for the trials. Lists what was asked for, and what was given."""
    calls = []

    def waterfall(ensemble, n, method, count, min_residual, rng, workers):
        samples = np.round(0.43 * n - rng.gamma(9, n**0.5 / 12, count))
        calls.append((n, count, min_residual, samples))
        return SimpleNamespace(samples=samples)

    monkeypatch.setattr(calibration, "waterfall", waterfall)
    return calls


@pytest.fixture
def law(trials):
    """A law with known coefficients, whose replicates differ in the shift alone."""
    law = tl.scaling_law(REGULAR, trials=100)
    replicates = COEFFICIENTS + np.outer([-0.01, 0.01] * 10, [1, 0, 0, 0, 0])
    given = replace(law.calibration, coefficients=COEFFICIENTS, replicates=replicates)
    return replace(law, calibration=given)


def cumulants(law, coefficients, n):
    """Those of K + 1/2, as the module's docstring has them."""
    s, s1, c, c1, g = coefficients
    leading = n * (law.alpha**2 - law.threshold * (1 - law.threshold))
    variance = leading - c * n ** (2 / 3) + c1 * n ** (1 / 3)
    return np.array([n * law.threshold + s * n ** (1 / 3) + s1, variance, g * n])


@pytest.mark.parametrize("ensemble", [REGULAR, IRREGULAR])
def test_the_constants_follow_from_the_residual_graph(ensemble):
    (point,), found = tl.critical_points(ensemble), only_critical_point(ensemble)
    eps, x, y, mean = point.epsilon, point.x, point.y, ensemble.mean_variable_degree
    lam = Polynomial([ensemble.lam.get(degree, 0) for degree in range(1, 5)])
    lam1, lam2, rho1 = lam.deriv()(y), lam.deriv(2)(y), 5 * (1 - x) ** 4
    r2, r3 = (x * stats.binom.pmf(others, 5, x) for others in (1, 2))
    # The expression of Amraoui, Montanari, Richardson and Urbanke.
    top = eps**4 * r2**2 * (eps * lam1**2 * r2 - x * (lam2 * r2 + lam1 * x)) ** 2
    bottom = mean**2 * rho1**3 * x**10 * (2 * eps * lam1**2 * r3 - lam2 * r2 * x)
    assert found.beta**3 == pytest.approx(top / bottom)
    # The graph of pairs branches by eps lam'(y) rho'(1 - x). theta compares the factors' slopes.
    ends = y + np.array([-1e-6, 1e-6])
    using, feeding = np.diff(np.log([lam.deriv()(ends), (1 - eps * lam(ends)) ** 4])).ravel()
    assert found.theta == pytest.approx(-using / feeding)
    stuck = tl.residual_ensemble(ensemble, eps + 1e-7)
    assert found.residual == pytest.approx(stuck.variables, rel=3e-3)
    assert found.shift("bp") == -found.beta


def test_the_gain_of_tep_is_the_simulated_one():
    """On (3,6) codes TEP fills in 1.07 to 1.09 n^(1/3) more erasures than BP."""
    constants = only_critical_point(REGULAR)
    assert constants.shift("tep") - constants.shift("bp") == pytest.approx(1.08, rel=0.05)
    assert constants.beta * limit_gain(constants.theta) == pytest.approx(1.08, rel=0.05)


@pytest.mark.parametrize("n", [300, 10**5])
@pytest.mark.parametrize("g", [-0.4, 0.048, 0.5])
def test_the_rate_is_the_tail_of_a_shifted_gamma_variable(law, n, g):
    coefficients = np.append(COEFFICIENTS[:4], g)
    epsilon = law.threshold + np.array([-1.5, -0.5, 0.4]) / n**0.5
    mean, variance, third = cumulants(law, coefficients, n)
    average, noise, skew = stats.binom.stats(n, epsilon, moments="mvs")
    spread = np.sqrt(noise + variance)
    skew = (skew * noise**1.5 - third) / spread**3
    expected = stats.pearson3.sf(0, skew * (abs(skew) >= 1e-3), average - mean, spread)
    assert law.calibration.rate(n, epsilon, coefficients) == pytest.approx(expected)


def test_a_law_without_variance_still_gives_rates(law):
    rates = law.calibration.rate(300, np.array([0.0, 1.0]), np.array([0, 0, 9, 0, 0]))
    assert rates.tolist() == [0, 1]


def test_the_fit_has_the_moments_of_the_trials_with_and_without_each_block(trials):
    law = tl.scaling_law(REGULAR, trials=100)
    assert [call[:3] for call in trials] == [(256, 400, 12), (2048, 100, 103)]
    fits = law.calibration.coefficients, law.calibration.replicates[3]
    for coefficients, left_out in zip(fits, (slice(0), slice(3, None, 20)), strict=True):
        for n, _, _, samples in trials:
            K = np.delete(samples, left_out) + 0.5
            mean, variance, third = cumulants(law, coefficients, n)
            assert (mean, variance) == pytest.approx((K.mean(), K.var(ddof=1)))
            assert n > 256 or third == pytest.approx(np.mean((K - K.mean()) ** 3))


def test_the_shortest_length_keeps_large_failures_apart_from_cycles_and_hubs(trials):
    cyclic = tl.scaling_law(IRREGULAR, trials=100)
    rare = math.log(1e-6, cyclic.threshold * 5 / 6)  # cycles of this size are one in a million
    assert cyclic.lengths[0] - 64 < max(256, 4 * rare / cyclic.residual) <= cyclic.lengths[0]
    for ensemble in tl.Ensemble({2: 0.2, 3: 0.8}, {6: 1}), tl.Ensemble.regular(3, 20):
        law = tl.scaling_law(ensemble, trials=100)
        cycles = law.threshold * ensemble.lam.get(2, 0) * 5
        size = max(12, math.log(1e-6, cycles)) if cycles else 12
        assert 256 < law.lengths[0] - 64 < 4 * size / law.residual <= law.lengths[0]
    hubs = tl.Ensemble({3: 0.97, 80: 0.03}, {6: 1})
    assert tl.scaling_law(hubs, trials=100).lengths == (8 * 80, math.inf)


def test_short_codes_have_the_threshold_of_their_rounded_degrees():
    constants = only_critical_point(IRREGULAR)

    def threshold(n):
        return calibration._leading(IRREGULAR, constants, n)[0] / n

    rounded = tl.critical_points(IRREGULAR.sample(101, rng=1))[0].epsilon
    assert abs(rounded - constants.threshold) > 1e-4
    assert threshold(101) == pytest.approx(rounded)
    for n in 101.5, 2**16 + 1:
        assert threshold(n) == pytest.approx(constants.threshold, rel=1e-12)


def test_the_jackknife_of_a_mean_gives_its_usual_standard_error():
    values = np.random.default_rng(1).random(20)
    replicates = (values.sum() - values) / 19
    assert calibration.Calibration.standard_error(replicates) == pytest.approx(stats.sem(values))


def test_the_interval_is_students_on_the_normal_scores(law):
    rates = [law.calibration.rate(1000, np.array(0.4), row) for row in law.calibration.replicates]
    error = 19**0.5 * stats.norm.ppf(rates).std()
    scores = stats.t.interval(0.9, 19, stats.norm.ppf(law.word_error_rate(1000, 0.4)), error)
    assert law.interval(1000, 0.4, 0.9) == pytest.approx(stats.norm.cdf(scores))
    assert law.interval(1000, 1.0) == pytest.approx((1, 1))


def test_a_law_shows_its_constants(law):
    assert (law.shift, law.variance_correction) == (0.45, 0.06)
    assert law.shift_error == pytest.approx(0.01 * 19**0.5)
    shared = "tep, threshold=0.429440, alpha=0.5604"
    assert repr(law) == f"RefinedLaw({shared}, shift=0.45 ± 0.04, n >= 256)"
    assert [law.min_residual(n) for n in (2, 10**4)] == [1, int(2500 * law.residual)]
    assert [law.lowest_rate(n) for n in (256, 512, 4096)] == pytest.approx(
        [1e-4, 1e-8, 1e-10], abs=0
    )


def test_the_floor_takes_its_share_of_the_words_that_the_waterfall_spares():
    law, epsilon = tl.scaling_law(IRREGULAR, "bp", "paper"), [0.3, 0.48]
    spared = (
        1 - law.word_error_rate(700, epsilon),
        1 - tl.error_floor(IRREGULAR, 700, epsilon, "bp"),
    )
    assert 1 - law.word_error_rate(700, epsilon, floor=True) == pytest.approx(np.prod(spared, 0))


def test_each_question_warns_outside_the_range_of_the_law(law):
    for call in (
        lambda: law.interval(256, 0.25),
        lambda: law.shortest_length(0.2, 1e-3),
        lambda: law.word_error_rate([256, 4096], [0.25, 0.42]),
    ):
        with pytest.warns(RuntimeWarning, match="this law holds"):
            call()
    assert law.word_error_rate([256, 256, 4096], [0, 0.4, 0.39])[0] == 0
    assert law.interval(256, [0, 0.4])[1][0] < 1e-299
    assert is_above_lowest_rate(law, 256, np.array([0.25, 0.4]), False).tolist() == [False, True]


def test_a_question_that_the_law_cannot_answer_is_refused():
    law = tl.scaling_law(REGULAR, "bp", "paper")
    with pytest.raises(ValueError, match="must be finite"):
        law.word_error_rate(math.inf, 0.4)
    for target in 0.01, 0.99:  # at n = 1 the law runs from Q(0.77) = 0.22 to Q(-1.02) = 0.85
        with pytest.raises(ValueError, match="never gives"):
            law.largest_epsilon(1, target)
