"""The steps of `design`, with simple laws in place of the simulation."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

import teplinalg as tl
from teplinalg.analysis.design import candidate_degrees, finite_length, threshold_optimisation
from teplinalg.analysis.design.candidate_degrees import Goal

REGULAR = tl.Ensemble.regular(3, 6)


@pytest.mark.parametrize(("mean", "rho"), [(6.25, {6: 0.72, 7: 0.28}), (7 - 1e-12, {7: 1})])
def test_concentrated_checks_have_the_mean(mean, rho):
    assert threshold_optimisation.concentrated(mean) == pytest.approx(rho)


def test_the_programme_gives_the_threshold_of_its_solution():
    solve = threshold_optimisation._solve
    assert solve(0.5, [3], {6: 1})[0] == pytest.approx(0.42944, abs=1e-5)
    assert solve(0.5, [2], {4: 1})[0] == pytest.approx(1 / 3, rel=1e-7)  # the stability bound


@pytest.mark.parametrize("peak", [4.3, 7.77, 12.9])
def test_the_grids_close_in_on_the_best_mean(peak, monkeypatch):
    means = []

    def solve(rate, degrees, rho):
        means.append(1 / sum(share / degree for degree, share in rho.items()))
        return -abs(means[-1] - peak), means[-1]

    monkeypatch.setattr(threshold_optimisation, "_solve", solve)
    assert tl.best_threshold(0.5, 20) == pytest.approx(peak, abs=0.01)
    assert (min(means), max(means)) == pytest.approx((4, 4 + 6 * math.log(20)))


@pytest.mark.parametrize("epsilon", [0.3, 0.41])
def test_the_score_is_the_published_law_with_the_floor(epsilon):
    large = stats.norm.cdf(32 * (epsilon - 0.42944 + 0.616949 * 1024 ** (-2 / 3)) / 0.56036)
    small = tl.expected_stopping_sets(REGULAR, 1024, 20) @ epsilon ** np.arange(21)
    score = candidate_degrees._score(Goal(1024, epsilon, "bp", 0.5, None), {3: 1.0}, 0.5)
    assert stats.norm.cdf(score) == pytest.approx(1 - (1 - large) * math.exp(-small), rel=3e-3)


@pytest.mark.parametrize(("rate", "target"), [(0.4, None), (None, stats.norm.cdf(-2))])
def test_the_proposals_are_the_optima_of_the_score(rate, target, monkeypatch):
    def score(goal, lam, rate):
        return 50 * ((lam[2] - 0.25) ** 2 + (lam[3] - 0.35) ** 2) + 10 * (rate - 0.6)

    monkeypatch.setattr(candidate_degrees, "_score", score)
    proposals = list(candidate_degrees.propose(Goal(500, 0.3, "bp", rate, target), 7))
    assert [list(lam) for lam, _ in proposals] == [list(range(2, top + 1)) for top in (4, 6, 7)]
    for lam, best in proposals:
        assert (lam[2], lam[3], best) == pytest.approx((0.25, 0.35, 0.4), abs=3e-3)


def test_each_search_starts_near_the_last_optimum(monkeypatch):
    starts = []

    def minimize(objective, start, **options):
        starts.append(start)
        assert options["bounds"][-1] == (0.01, 0.99)
        assert options["constraints"][0]["fun"](np.array(start)) == pytest.approx(0)
        return SimpleNamespace(x=np.array(start))

    monkeypatch.setattr(candidate_degrees.optimize, "minimize", minimize)
    list(candidate_degrees.propose(Goal(500, 0.4, "bp", None, 0.1), 5))
    assert starts[0] == pytest.approx([0, 0.95, 0.05, 0.42])
    assert starts[1] == pytest.approx([0, 0.9025, 0.0475, 0.05, 0.42])


@pytest.mark.parametrize(
    ("rate", "checks"), [(0.55, {6: 15, 7: 30}), (0.99, {75: 4}), (0, {3: 96, 4: 3})]
)
def test_the_nodes_are_whole(rate, checks):
    ensemble = finite_length._whole({2: 1 / 3, 4: 2 / 3}, rate, 100)
    assert ensemble.variable_fractions == pytest.approx({2: 0.5, 4: 0.5})
    m = sum(checks.values())
    assert ensemble.check_fractions == pytest.approx({d: c / m for d, c in checks.items()})


def test_a_proposal_is_judged_by_its_waterfall_and_its_floor(monkeypatch):
    calls, curve = [], SimpleNamespace(word_error_rate=lambda p: p)
    monkeypatch.setattr(finite_length, "waterfall", lambda *a, **_: calls.append(a) or curve)
    monkeypatch.setattr(finite_length, "error_floor", lambda ensemble, n, p, method: p)
    judge = finite_length._Judge(Goal(1024, 0.3, "bp", None, 0.36), None, 1)
    result, rate = judge.measure({3: 1.0}, 0.5, 4)
    assert (result.word_error_rate, result.floor) == pytest.approx((1 - 0.7**2, 0.3))
    assert rate == pytest.approx(0.25, abs=1e-5)  # it bears 0.2, so it needs 1.5 times the checks
    assert calls[0][3:5] == (4 * 2048, 52)
    assert repr(result) == "Design(n=1024, rate=0.5, bp at 0.3: 0.51)"


@pytest.mark.parametrize(
    ("options", "highest"), [({"rate": 0.6}, 10), ({"target": 0.1}, 16), ({"rate": 0.2}, 20)]
)
def test_the_degrees_stay_below_an_eighth_of_the_checks(options, highest, monkeypatch):
    monkeypatch.setattr(finite_length, "propose", lambda goal, degree: {}[degree])
    with pytest.raises(KeyError, match=f"^{highest}$"):
        tl.design(204, 0.3, max_degree=30, **options)


@pytest.mark.parametrize(("limit", "tried"), [(0.455, [0.5, 0.49, 0.47, 0.43]), (0, None)])
def test_the_rate_falls_in_doubling_steps_until_the_target_is_met(limit, tried, monkeypatch):
    rates = []

    def measure(self, lam, rate, effort=1):
        rates.extend([rate] * (effort == 4))
        result = SimpleNamespace(lam=lam, rate=rate, word_error_rate=float(rate > limit))
        return result, 0.5 if 3 in lam else 0.4

    monkeypatch.setattr(finite_length, "propose", lambda *_: [({4: 1.0}, 0.3)])
    monkeypatch.setattr(finite_length._Judge, "measure", measure)
    if tried:
        assert tl.design(100, 0.3, target=0.1).lam == {3: 1}  # the regular one always competes
    else:
        with pytest.raises(ValueError, match="found no ensemble"):
            tl.design(100, 0.3, target=0.1)
    assert rates == pytest.approx(tried or [0.5, 0.49, 0.47, 0.43, 0.35, 0.19])


def test_the_sample_is_the_code_whose_small_sets_weigh_least():
    rng = np.random.default_rng(3)  # twelve bits are too few to avoid 4-cycles
    with pytest.raises(ValueError, match="cycle"):
        REGULAR.sample(12, rng, True)
    codes = [REGULAR.sample(12, rng) for _ in range(3)]
    harm = [sum(0.1 ** len(own) for own in tl.stopping_sets(code, 12)) for code in codes]
    best = tl.Design(REGULAR, 12, 0.1, "bp", 0, 0).sample(3, attempts=3)
    assert (best.H != codes[np.argmin(harm)].H).nnz == 0
    with pytest.raises(ValueError, match="2"):
        tl.Design(REGULAR, 2, 0.1, "bp", 0, 0).sample(1)


def test_a_method_in_the_place_of_the_rate_is_named():
    with pytest.raises(TypeError, match="goes by keyword"):
        tl.design(100, 0.3, "bp")
