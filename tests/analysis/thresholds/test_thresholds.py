import numpy as np
import pytest
from hypothesis import given, settings
from scipy import integrate

import teplinalg as tl
from teplinalg import strategies

REGULAR = tl.Ensemble.regular(3, 6)
IRREGULAR = tl.Ensemble({2: 1 / 6, 4: 5 / 6}, {6: 1})
TWO_JUMPS = tl.Ensemble({2: 0.3, 3: 0.3, 14: 0.4}, {7: 1})


@pytest.mark.parametrize(
    ("ensemble", "bp", "map_"),
    [(REGULAR, 0.429440, 0.488151), (tl.Ensemble.regular(3, 5), 0.517570, 0.590989)],
)
def test_reference_thresholds(ensemble, bp, map_):
    assert tl.bp_threshold(ensemble) == pytest.approx(bp, abs=2e-6)
    assert tl.map_threshold(ensemble) == pytest.approx(map_, abs=2e-6)
    assert tl.map_threshold_is_exact(ensemble)
    assert tl.bp_threshold(IRREGULAR) == pytest.approx(0.482803, abs=2e-6)


@given(strategies.ensembles(max_degree=12))
@settings(max_examples=30)
def test_the_threshold_separates_what_density_evolution_does(ensemble):
    bp, bound = tl.bp_threshold(ensemble), tl.map_threshold(ensemble)
    assert tl.density_evolution(ensemble, 0.97 * bp, 1000)[-1] < 1e-9
    assert tl.density_evolution(ensemble, min(1.03 * bp, 1), 1000)[-1] > 1e-4
    assert bp - 1e-9 <= bound <= min(1 - ensemble.design_rate + 1e-9, tl.stability_bound(ensemble))


def test_the_exit_curve_has_the_area_of_the_rate_above_the_map_threshold():
    area, _ = integrate.quad(lambda p: tl.exit_curve(IRREGULAR, p), tl.map_threshold(IRREGULAR), 1)
    assert area == pytest.approx(3 / 7, abs=1e-8)


def test_ml_decoding_fails_at_the_map_threshold():
    code = IRREGULAR.sample(20_000, rng=1)
    x, threshold = code.random_codewords(1, rng=2)[0], tl.map_threshold(IRREGULAR)
    below, above = (tl.decode(code, tl.erase(x, threshold + d, 3), "ml") for d in (-0.015, 0.015))
    assert (below.word < 0).mean() < 0.001 < 0.3 < (above.word < 0).mean()


def test_every_jump_is_a_critical_point():
    points = tl.critical_points(TWO_JUMPS)
    assert len(points) == 2
    assert tl.bp_threshold(TWO_JUMPS) == points[0].epsilon
    for point in points:
        below, above = tl.exit_curve(TWO_JUMPS, point.epsilon + np.array([-1e-9, 1e-9]))
        assert above - below > 0.05


def test_a_bound_that_is_not_exact_is_said_to_be():
    ensemble = tl.Ensemble({2: 0.2, 3: 0.2, 30: 0.6}, {10: 1})
    assert not tl.map_threshold_is_exact(ensemble)
    y = tl.erase(np.zeros(40_000), tl.map_threshold(ensemble) - 0.015, rng=1)
    assert (tl.decode(ensemble.sample(40_000, rng=2), y, "ml").word < 0).mean() > 0.02


def test_thresholds_at_the_stability_bound_and_with_degree_one():
    cycles = tl.Ensemble.regular(2, 4)
    assert tl.bp_threshold(cycles) == tl.map_threshold(cycles) == pytest.approx(1 / 3)
    assert tl.critical_points(cycles) == ()
    leaves = tl.Ensemble({1: 0.01, 3: 0.99}, {6: 1})
    assert tl.bp_threshold(leaves) == tl.map_threshold(leaves) == 0
    assert len(tl.critical_points(leaves)) == 1
    assert (
        tl.bp_threshold(tl.Ensemble.regular(2, 2))
        == tl.bp_threshold(tl.Ensemble.regular(3, 1))
        == 1
    )


@pytest.mark.parametrize(
    ("ensemble", "epsilon"),
    [(IRREGULAR, 0.52), (tl.Ensemble({1: 0.1, 3: 0.9}, {1: 0.02, 5: 0.98}), 0.4), (REGULAR, 1)],
)
def test_the_residual_ensemble_is_what_bp_leaves(ensemble, epsilon):
    code = ensemble.sample(100_000, rng=1)
    erased = tl.decode(code, tl.erase(np.zeros(code.n), epsilon, rng=2), "bp").word < 0
    found, expected = (
        tl.Ensemble.from_matrix(code.H[:, erased]),
        tl.residual_ensemble(ensemble, epsilon),
    )
    assert erased.mean() == pytest.approx(expected.variables, rel=0.08)
    assert code.H[:, erased].nnz / code.H.nnz == pytest.approx(expected.edges, rel=0.08)
    assert erased.mean() == pytest.approx(epsilon * tl.exit_curve(ensemble, epsilon), rel=0.08)
    for mine, theirs in (found.lam, expected.ensemble.lam), (found.rho, expected.ensemble.rho):
        assert all(abs(mine.get(degree, 0) - share) < 0.02 for degree, share in theirs.items())


def test_the_residual_of_the_channel_and_below_the_threshold():
    assert tl.residual_ensemble(REGULAR, 0.42, "channel").ensemble.design_rate == pytest.approx(
        1 - (1 - 0.58**6) / 2 / 0.42
    )
    assert tl.residual_ensemble(REGULAR, 0.42) == tl.Residual(None, 0, 0)


@pytest.mark.parametrize("ensemble", [REGULAR, IRREGULAR])
def test_l_avg_diverges_at_the_threshold_and_not_above(ensemble):
    threshold = tl.bp_threshold(ensemble)
    assert tl.residual_ensemble(ensemble, threshold).l_avg_diverges
    assert not tl.residual_ensemble(ensemble, threshold + 1e-6).l_avg_diverges


def test_the_urn_model_has_its_transition_at_three_quarters():
    small, large = (tl.urn_model(REGULAR, n, rng=1) for n in (10**4, 10**6))
    for merges, low, high in (0.6, 0.7, 1.4), (0.7, 0.5, 3), (0.8, 30, 300):
        ratio = large.l_avg[int(merges * 10**6)] / small.l_avg[int(merges * 10**4)]
        assert low < ratio < high
    assert large.merges_per_variable[(large.l_avg > 300).argmax()] == pytest.approx(0.75, abs=0.015)
    left = tl.residual_ensemble(REGULAR, tl.bp_threshold(REGULAR))
    assert (left.pairs_per_variable, left.critical_pairs_per_variable) == pytest.approx(
        (0.75, 0.75)
    )


def test_bad_arguments_are_named():
    with pytest.raises(TypeError, match="expected an Ensemble"):
        tl.bp_threshold((3, 6))
    with pytest.raises(ValueError, match="from 0 to 1, got 42"):
        tl.exit_curve(REGULAR, [0.4, 42])
