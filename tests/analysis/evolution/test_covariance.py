"""Covariance evolution, against published values, closed forms and sampled runs."""

import warnings
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import sympy

import teplinalg as tl
from teplinalg.analysis import symbolic
from teplinalg.analysis.evolution.spread import band

REGULAR = tl.Ensemble.regular(3, 6)
MIXED = tl.Ensemble({2: 0.3, 3: 0.3, 8: 0.4}, {5: 0.4, 9: 0.6})
TIMES = [0.02, 0.04, 0.06, 0.08, 0.10]
TABLE = {
    ("bp", "r1"): [0.0457, 0.0509, 0.0528, 0.0493, 0.0372],
    ("bp", "r2"): [0.1518, 0.1473, 0.1580, 0.1994, 0.2875],
    ("tep", "r1"): [0.0352, 0.0324, 0.0300, 0.0286, 0.0308],
    ("tep", "r2"): [0.1493, 0.1398, 0.1361, 0.1492, 0.2191],
}
"""From a separate numerical integration, for (3,6) at 0.415."""


@cache
def spread_of(ensemble, epsilon, method, max_cut_off=192):
    return tl.evolve_covariance(ensemble, epsilon, method, max_cut_off=max_cut_off)


@pytest.mark.parametrize(("method", "quantity"), TABLE)
def test_the_table(method, quantity):
    variances = spread_of(REGULAR, 0.415, method).variance(TIMES, quantity)
    assert variances == pytest.approx(TABLE[method, quantity], rel=0.003)


@pytest.mark.parametrize(
    ("ensemble", "epsilon", "method"),
    [
        (tl.Ensemble.regular(4, 8), 0.3, "tep"),
        (tl.Ensemble({1: 0.05, 2: 0.15, 4: 0.8}, {6: 1}), 0.38, "tep"),
        (MIXED, 0.32, "bp"),
    ],
)
def test_sampled_runs_have_that_mean_and_variance(ensemble, epsilon, method):
    spread, n, count = spread_of(ensemble, epsilon, method, 96), 2000, 600
    times = epsilon / ensemble.mean_variable_degree * np.array([0, 0.2, 0.4])
    runs = tl.sample_trajectories(ensemble, epsilon, n, method, runs=count, rng=1)
    scores = []
    for name in "r1", "r2", "e", "l_avg":
        values = np.array([np.interp(times, run.tau, getattr(run, name)) for run in runs])
        assert values.mean(axis=0) == pytest.approx(spread.mean(times, name), rel=0.03)
        if name != "l_avg" or method == "bp":  # with merges, its tails are too heavy for this
            variances = values.var(axis=0) * n * ensemble.mean_variable_degree
            scores += list(variances / spread.variance(times, name) - 1)
    assert np.abs(scores).max() < 3 * (2 / count) ** 0.5 + 0.03


@pytest.mark.parametrize(
    "ensemble", [REGULAR, tl.Ensemble({2: 0.1, 3: 0.5, 8: 0.4}, {6: 0.3, 9: 0.7})], ids=str
)
def test_alpha_at_the_threshold_is_that_of_the_closed_form(ensemble):
    law = tl.scaling_law(ensemble, "bp", "paper")
    spread = tl.evolve_covariance(ensemble, law.threshold, "bp")
    assert spread.alpha() == pytest.approx(law.alpha, rel=2e-5)


def test_tep_has_the_alpha_of_bp():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the cut-off is low, for speed
        alphas = [spread_of(REGULAR, 0.415, method).alpha() for method in ("bp", "tep")]
    assert alphas[1] == pytest.approx(alphas[0], rel=0.005)
    assert alphas[0] == pytest.approx(0.5725, abs=1e-4)


def test_a_changed_scenario_changes_both_moments():
    """A decoder that idles half of the time has taken a binomial number of BP's steps."""
    half = sympy.Rational(1, 2)
    peel = replace(symbolic.derived_trends().scenarios[0], probability=half)
    trends = symbolic.Trends((peel, symbolic.Scenario("idle", half, ((1, ()),), (), ())))
    lazy = tl.evolve_covariance(REGULAR, 0.415, "bp", trends=trends)
    plain, times = spread_of(REGULAR, 0.415, "bp"), np.array(TIMES)
    for name in "e", "r1", "r2":
        drift = (plain.mean(times + 1e-3, name) - plain.mean(times - 1e-3, name)) / 2e-3
        assert lazy.mean(2 * times, name) == pytest.approx(plain.mean(times, name), rel=1e-4)
        expected = plain.variance(times, name) + drift**2 * 2 * times / 4
        assert lazy.variance(2 * times, name) == pytest.approx(expected, rel=2e-3)


def test_a_scenario_can_use_the_moments_of_the_checks():
    """Idling only stretches time, here by r_avg / r_sq, which the channel gives."""
    pace = symbolic.symbols.r_avg / symbolic.symbols.r_sq
    peel = replace(symbolic.derived_trends().scenarios[0], probability=pace)
    spread = tl.evolve_covariance(REGULAR, 0.5, "bp", trends=symbolic.Trends((peel,)))
    others = 5 * 0.5  # the mean number of other erased bits at a check; their variance is half that
    expected = -3 * (1 + others) / ((1 + others) ** 2 + others / 2)
    assert spread._drifts[0, 0] == pytest.approx(expected)


def test_the_band_is_the_spread_of_runs_with_equally_many_edges():
    spread, n = spread_of(REGULAR, 0.35, "bp"), 2000
    runs = tl.sample_trajectories(REGULAR, 0.35, n, "bp", runs=500, rng=2)
    for name in "r1", "r2":
        e, mean, deviation = (values[[200, 400, 600]] for values in band(spread, name, n))
        values = np.array([run.at(e, name) for run in runs])
        assert np.nanmean(values, axis=0) == pytest.approx(mean, rel=0.04)
        assert np.nanstd(values, axis=0) == pytest.approx(deviation, rel=0.1)


@pytest.mark.parametrize(
    ("arguments", "tau", "reason"),
    [
        ((REGULAR, 0.415, "bp"), 0.14, "all but ended"),
        ((REGULAR, 0.45, "bp"), 0.05, "is stuck"),
        ((REGULAR, 0.45, "tep"), 0.1, "is stuck"),
        ((REGULAR, 0.415, "tep", 32), 0.12, "far beyond the cut-off"),
        ((tl.Ensemble.regular(3, 2), 1, "tep", 32), 0.3, "diverge"),
    ],
)
def test_past_the_end_there_is_a_warning_and_no_number(arguments, tau, reason):
    with pytest.warns(RuntimeWarning, match=reason) as caught:
        early, late = spread_of(*arguments).variance([0.01, tau], "e")
    assert early > 0
    assert np.isnan(late)
    assert [warning.filename for warning in caught] == [__file__]


def test_the_mean_ends_with_its_path():
    with pytest.warns(RuntimeWarning, match=r"past tau = 0\.0447, the mean run is stuck"):
        assert np.isnan(spread_of(REGULAR, 0.45, "bp").mean(0.05, "r1"))


@pytest.mark.parametrize("quantity", ["r1", "r2", "e", "l_avg"])
def test_a_low_cut_off_is_accurate_until_it_warns(quantity):
    low, high = spread_of(REGULAR, 0.415, "tep", 32), spread_of(REGULAR, 0.415, "tep")
    silent = []
    for tau in low.tau[1:]:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            value = low.variance(tau, quantity)
        if not caught:
            silent.append(tau)
            assert value == pytest.approx(high.variance(tau, quantity), rel=0.03)
    assert 0.06 < silent[-1] < 0.1
    assert "beyond the cut-off of 32" in str(caught[0].message)
    assert (low.cut_off, high.cut_off) == (32, 192)


def test_the_cut_off_follows_the_degrees():
    spread = tl.evolve_covariance(REGULAR, 0.46)
    assert 30 < spread.cut_off < 100
    assert 0.001 < spread.tail[-1] <= 0.002
    assert repr(spread).startswith("Spread(stuck, tau up to 0.09")


def test_a_run_that_cannot_start_has_the_variance_of_the_channel():
    spread = tl.evolve_covariance(REGULAR, 1)
    assert (spread.variance(0, "e"), spread.mean(0, "e")) == (0, 1)
    with pytest.raises(ValueError, match="no dip"):
        spread.alpha()


def test_a_code_stands_for_its_degrees_and_says_so():
    code = tl.standard_code("wifi-648-1/2")
    with pytest.warns(UserWarning, match="random codes of its degrees"):
        spread = tl.evolve_covariance(code, 0.6, "bp")
    squares = (code.H.sum(axis=0) ** 2.0).sum() / code.H.nnz
    assert spread.variance(0, "e") == pytest.approx(0.4 * 0.6 * squares)
    with pytest.warns(UserWarning, match="512 punctured bits"):
        tl.evolve_covariance(tl.standard_code("ccsds-ar4ja-1024-1/2"), 0.7, "bp")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: tl.evolve_covariance(REGULAR, 0), "above 0"),
        (lambda: tl.evolve_covariance(REGULAR, 0.4, "ml"), "'bp', 'tep'"),
        (lambda: tl.evolve_covariance(REGULAR, "bp"), "method"),
        (lambda: tl.evolve_covariance(REGULAR, 0.4, max_cut_off=5000), "max_cut_off"),
        (lambda: tl.evolve_covariance(tl.Ensemble.regular(3, 1001), 0.001), "highest degree"),
        (lambda: spread_of(REGULAR, 0.415, "bp").variance(-1, "r1"), "at least 0, got -1"),
        (lambda: spread_of(REGULAR, 0.415, "bp").mean(np.nan, "r1"), "at least 0, got nan"),
        (lambda: spread_of(REGULAR, 0.415, "bp").variance(0, "r3"), "quantity"),
        (lambda: spread_of(REGULAR, 0.1, "bp").alpha(), "no dip"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
