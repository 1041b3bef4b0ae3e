"""Each kind of density evolution against the plain recursion, or against a count."""

from contextlib import nullcontext

import numpy as np
import pytest
from scipy import sparse, stats

import teplinalg as tl
from teplinalg.analysis.thresholds import premises, structure
from teplinalg.analysis.thresholds.decoded_words import DecodedWords
from teplinalg.analysis.thresholds.protograph_evolution import GraphEvolution, ProtographEvolution
from teplinalg.analysis.thresholds.punctured_evolution import PuncturedEvolution

REGULAR = tl.Ensemble.regular(3, 6)
RANDOM = REGULAR.sample(400, rng=1).H


def recursion(code, epsilon):
    """What BP leaves of random codes, with one term for each bit and each check of this one."""
    channel = np.full(code.n, epsilon)
    channel[code.punctured], channel[code.shortened] = 1, 0
    left, right, x = code.H.sum(axis=0).astype(int), code.H.sum(axis=1).astype(int), 1.0
    for _ in range(600):
        y = np.dot(right, 1 - (1 - x) ** (right - 1)) / code.H.nnz
        x = np.dot(left, channel * y ** (left - 1)) / code.H.nnz
    checks, pairs = stats.binom.sf(1, right, x), stats.binom.pmf(2, right, x)
    return np.array([channel @ y**left, checks.sum(), pairs.sum()]) / code.n


@pytest.mark.parametrize("unsent", [((), range(30)), (range(0, 200, 19), range(161, 170))])
def test_unsent_bits_of_any_degree_enter_the_recursion(unsent):
    H = tl.Ensemble.from_nodes({2: 50, 3: 100, 5: 50}, {6: 50, 7: 50}).sample(200, 1).H
    evolution = PuncturedEvolution(code := tl.Code(H, *unsent))
    threshold = evolution.threshold
    assert (
        recursion(code, threshold - 0.002)[0] < 1e-9 < 0.01 < recursion(code, threshold + 1e-4)[0]
    )
    for epsilon in 0.1, 0.7, 1.0:
        assert evolution.remainder(epsilon) == pytest.approx(recursion(code, epsilon), abs=1e-9)
    assert evolution.design_rate == pytest.approx(code.rate)


def test_bits_and_checks_of_degree_one():
    H = sparse.hstack([RANDOM, sparse.eye_array(200, 1)])
    assert PuncturedEvolution(tl.Code(H)).threshold == 0
    assert PuncturedEvolution(tl.Code(H, [400])).threshold == 0
    assert PuncturedEvolution(tl.Code(H, (), [400])).threshold == pytest.approx(0.4294, abs=1e-3)
    assert PuncturedEvolution(tl.Code(np.eye(3))).threshold == 1
    assert PuncturedEvolution(tl.Code(RANDOM)).remainder(1) == pytest.approx((1, 0.5, 0))


def test_a_graph_evolves_as_the_protograph_that_it_is_lifted_from():
    base = tl.Protograph([[1, 1, 1, 1, 1], [2, 1, 1, 2, 1], [1, 2, 1, 0, 1]], [0], [4])
    graph = GraphEvolution(base.lift(2, 1, avoid_4_cycles=False))
    evolution = ProtographEvolution(base)
    assert graph.remainder(0.9) == pytest.approx(evolution.remainder(0.9))
    assert graph.threshold == pytest.approx(evolution.threshold, abs=3e-4)
    assert graph.design_rate == evolution.design_rate == pytest.approx(1 / 3)
    assert evolution.remainder(0.01) == (0, 0, 0)
    regular = ProtographEvolution(tl.Protograph([[3, 3]]))
    assert regular.remainder(0.5) == pytest.approx(recursion(tl.Code(RANDOM), 0.5))


def test_decoded_words_leave_what_the_recursion_leaves():
    code = tl.Code(REGULAR.sample(6000, 1), range(300), range(300, 900))
    words = DecodedWords(code)
    assert words.remainder(0.6) == pytest.approx(recursion(code, 0.6), rel=0.03)
    assert words.threshold == pytest.approx((0.42944 - 0.05) / 0.85, abs=0.01)


def test_density_evolution_is_the_recursion():
    ensemble, xs = tl.Ensemble({1: 0.1, 2: 0.2, 4: 0.7}, {5: 0.4, 6: 0.6}), [0.45]
    for _ in range(5):
        y = 1 - 0.4 * (1 - xs[-1]) ** 4 - 0.6 * (1 - xs[-1]) ** 5
        xs.append(0.45 * (0.1 + 0.2 * y + 0.7 * y**3))
    assert tl.density_evolution(ensemble, 0.45, 5) == pytest.approx(xs)
    # On a very good channel only the bits of degree one send erasures.
    edges = tl.residual_ensemble(ensemble, 1e-8).edges
    assert edges == pytest.approx(1e-9 * 4.6e-9, rel=1e-6, abs=0)
    assert tl.stability_bound(tl.Ensemble({1: 0.5, 2: 0.5}, {1: 1})) == np.inf


def test_the_channel_leaves_binomial_checks():
    left = tl.residual_ensemble(REGULAR, 0.3, "channel")
    assert (left.edges, left.variables) == pytest.approx((0.3, 0.3))
    assert left.pairs_per_variable == pytest.approx(stats.binom.pmf(2, 6, 0.3) / 2 / 0.3)


@pytest.mark.parametrize(("threshold", "is_off"), [(0.25, True), (0.35, False), (0.55, True)])
def test_a_threshold_is_off_only_beyond_the_margin(threshold, is_off):
    assert structure._is_off(GraphEvolution(tl.Code(RANDOM)), threshold, 0.1) == is_off


def test_only_a_few_loose_ends_are_cut_off():
    for count, n in (5, 400), (6, 406):  # a quarter of the root of the length is 5
        code = tl.Code(sparse.block_diag([RANDOM, sparse.eye_array(count)]))
        assert premises.without_loose_ends(code).H.shape == (n - 200, n)


def test_the_capacity_counts_unchecked_bits_unless_they_are_shortened():
    H = np.hstack([tl.hamming_code(3).H.toarray(), np.zeros((3, 3), int)])
    found = premises.examine(tl.Code(H, shortened=[0, 9]))
    assert (found.capacity, found.floor) == (3 / 8, "2 bits are in no check")


def test_equal_columns_are_a_flaw_beyond_thrice_what_chance_gives():
    # 5 + 3 are allowed, and 412 columns of degree three have 0.06 equal pairs by chance.
    H = REGULAR.sample(400, 1, True).H
    assert premises._small_codewords(tl.Code(sparse.hstack([H, H[:, :8]]))) is None
    assert "9 columns repeat" in premises._small_codewords(tl.Code(sparse.hstack([H, H[:, :9]])))


@pytest.mark.parametrize(("count", "flawed"), [(3, False), (4, True)])
def test_so_are_short_cycles(count, flawed):
    # Triangles do not branch, so 3 + 3 (1/6 + 1/8) cycles are allowed.
    triangles = tl.Code(sparse.block_diag([1 - np.eye(3)] * count))
    assert bool(premises._small_codewords(triangles)) == flawed


@pytest.mark.parametrize(("count", "flawed"), [(1, False), (2, True)])
def test_a_graph_that_branches_may_have_more_of_them(count, flawed, monkeypatch):
    # A complete graph of six has 20 triangles and 45 squares; 3 (4³/6 + 4⁴/8) = 128 are allowed.
    complete = np.array([np.eye(6)[i] + np.eye(6)[j] for i in range(6) for j in range(i)]).T
    code = tl.Code(sparse.block_diag([complete] * (count + 1)))
    assert premises._small_codewords(code) == (
        "the bits of degree two form 195 codewords of three or four bits" if flawed else None
    )
    monkeypatch.setattr(premises, "_MAX_PATHS", 100)
    assert premises._small_codewords(code) is None


@pytest.mark.parametrize(("slow", "bounds"), [(1e-5, None), (1e-4, "0.24960 to 0.25040")])
def test_where_bp_is_too_slow_the_bisection_closes_in_from_both_sides(slow, bounds, monkeypatch):
    def settle(epsilon, y):
        return -1 if abs(epsilon - 0.25) < slow else float(epsilon > 0.25)

    evolution = ProtographEvolution(tl.Protograph([[3, 3]]))
    monkeypatch.setattr(evolution, "_settle", settle)
    with pytest.warns(UserWarning, match=bounds) if bounds else nullcontext():
        assert evolution.threshold == pytest.approx(0.25)


def test_the_margins_of_both_tests_shrink_with_the_root_of_the_length(monkeypatch):
    margins = []
    monkeypatch.setattr(structure, "_is_off", lambda graph, at, margin: margins.append(margin))
    tl.bp_threshold(RANDOM)
    assert margins == pytest.approx([0.003 + 0.25 / 20, 0.02 + 3 / 20])


def test_a_long_code_is_decoded_and_a_short_one_is_evolved(monkeypatch):
    monkeypatch.setattr(structure, "_is_off", lambda *_: True)
    for long, kind in (1199, DecodedWords), (1200, GraphEvolution):
        monkeypatch.setattr(structure, "_LONG", long)
        assert type(structure._degrees_or_graph(tl.Code(RANDOM))[0]) is kind


def test_without_a_code_the_design_rate_gives_the_capacity():
    assert structure.model_of(tl.Ensemble.regular(3, 5)).capacity == pytest.approx(0.6)
    assert structure.model_of(tl.Code(RANDOM, range(40), range(40, 50))).design_rate == 190 / 350


def test_a_matrix_without_a_one_is_named():
    with pytest.raises(ValueError, match="got all zeros"):
        premises.examine(tl.Code(np.zeros((2, 3))))


def test_shortened_bits_do_not_hide_dependent_checks():
    sums = (RANDOM[:10] + RANDOM[10:20]).toarray() % 2
    found = premises.examine(tl.Code(sparse.vstack([RANDOM, sums]), shortened=range(10)))
    assert found.dependence.startswith("10 of the 210 different checks")


def test_a_protograph_that_needs_no_channel_has_the_threshold_one():
    assert GraphEvolution(tl.Code([[1, 0], [1, 1]])).threshold == 1


def test_loose_ends_stay_if_nothing_else_is_left():
    code = tl.Code(np.eye(1, 16))
    assert premises.without_loose_ends(code) is code
