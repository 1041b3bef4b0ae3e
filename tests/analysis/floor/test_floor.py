import functools
import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import dense, recovered_by_sets
from scipy import sparse

import teplinalg as tl
from teplinalg import strategies
from teplinalg.analysis.floor import ensemble_floor, stopping_set_search
from teplinalg.analysis.floor.small_patterns import only_failing

REGULAR = tl.Ensemble.regular(3, 6)


def by_brute_force(H, size, method):
    H, found = dense(H), []
    for count in range(1, size + 1):
        for members in itertools.combinations(range(H.shape[1]), count):
            if 1 not in H[:, members].sum(axis=1) and not any(set(s) < set(members) for s in found):
                found.append(members)
    words = [-np.isin(np.arange(H.shape[1]), members).astype(int) for members in found]
    return [
        s
        for s, y in zip(found, words, strict=True)
        if method == "bp" or not recovered_by_sets(H, y, 2).all()
    ]


@given(strategies.parity_matrices(), st.integers(1, 6), st.sampled_from(["bp", "tep"]))
def test_the_finder_equals_brute_force(H, size, method):
    assert tl.stopping_sets(H, size, method) == by_brute_force(H, size, method)


@pytest.mark.parametrize("method", ["bp", "tep"])
def test_also_on_an_ldpc_code(method):
    H = REGULAR.sample(18, rng=1).H
    assert tl.stopping_sets(H, 6, method) == by_brute_force(H, 6, method) != []


def test_a_search_past_its_limits_is_refused():
    with pytest.raises(ValueError, match="passed 1,000 steps"):
        tl.stopping_sets(tl.tanner_code(), 18, max_steps=1000)
    with pytest.raises(ValueError, match="100,000 sets"):
        tl.stopping_sets(np.ones((1, 500)), 2)


def test_unsent_bits_and_the_limit_on_the_sets(monkeypatch):
    with pytest.warns(UserWarning, match="the 1 punctured bits count like any others"):
        assert tl.stopping_sets(tl.Code([[1, 1, 1, 1]], [0], [3]), 9) == [(0, 1), (0, 2), (1, 2)]
    with pytest.raises(TypeError, match="goes by keyword"):
        tl.stopping_sets([[1, 1]], "bp")
    pairs = tl.quasi_cyclic_code([[0, 1]], 6)  # one pair is found, and its shifts make six
    monkeypatch.setattr(stopping_set_search, "MAX_SETS", 6)
    assert len(tl.stopping_sets(pairs, 2)) == 6
    monkeypatch.setattr(stopping_set_search, "MAX_SETS", 5)
    with pytest.raises(ValueError, match="passed 5 sets"):
        tl.stopping_sets(pairs, 2)


@pytest.mark.parametrize("ensemble", [REGULAR, tl.Ensemble({2: 0.2, 3: 0.4, 8: 0.4}, {7: 1})])
def test_the_expected_counts_are_those_of_sampled_codes(ensemble):
    rng = np.random.default_rng(1)
    # The minimal stopping sets of a block-diagonal matrix are those of its blocks.
    codes = tl.Code(sparse.block_diag([ensemble.sample(160, rng).H for _ in range(1500)]))
    found = tl.stopping_sets(codes, 5)
    for method, sets in ("bp", found), ("tep", only_failing(codes, found, "tep")):
        expected = 1500 * tl.expected_stopping_sets(ensemble, 160, 5, method)
        counts = np.bincount(list(map(len, sets)), minlength=6)
        assert (abs(counts - expected) <= 0.12 * expected + 3 * expected**0.5).all()


def test_the_smallest_sets_of_a_regular_ensemble_are_counted_exactly():
    n, m, edges = 40, 20, 120

    def mean(size, shapes, doubles, triples=0):
        """The mean number of sets whose sockets are grouped into checks in one of some ways."""
        checks = math.perm(m, doubles + triples) * 30**doubles * 120**triples
        return math.comb(n, size) * shapes * checks / math.perm(edges, 3 * size)

    # Four bits form the complete graph, or one of six rings in which every other edge is double.
    words = [0, 0, mean(2, 6, 3), 0, mean(4, 6**4 + 6 * 6**4 // 4, 6)]
    assert tl.expected_stopping_sets(REGULAR, n, 4, "tep") == pytest.approx(words)
    # Three bits form a triangle, and all meet one more check.
    assert tl.expected_stopping_sets(REGULAR, n, 3)[3] == pytest.approx(
        mean(3, 6**3, 3, 1), rel=0.3
    )


def test_two_equal_columns_can_have_any_degree():
    ensemble, n = tl.Ensemble({2: 0.1, 3: 0.2, 7: 0.7}, {9: 1}), 100
    edges = n * ensemble.mean_variable_degree
    pairs = [
        math.comb(n, 2)
        * share**2
        * math.factorial(degree)
        * math.prod(
            72 * (edges / 9 - i) / (edges - 2 * i) / (edges - 2 * i - 1) for i in range(degree)
        )
        for degree, share in ensemble.variable_fractions.items()
    ]
    assert tl.expected_stopping_sets(ensemble, n, 2)[2] == pytest.approx(sum(pairs), rel=1e-9)
    heavy = tl.expected_stopping_sets(tl.Ensemble.regular(12, 24), 100, 2)[2]
    twins = 4950 * math.factorial(12) * math.perm(50, 12) * 552**12 / math.perm(1200, 24)
    assert heavy == pytest.approx(twins, rel=1e-9, abs=0)


def test_the_table_of_growths_is_the_sum_over_the_fate_of_each_edge():
    degrees, weights, closing, tripling = [2, 4], [0.7, 1.3], 0.1, 0.03
    table = np.zeros((5, 6, 4, 3))
    table[1, degrees, 0, 0] = 1, 2
    expected = table.copy()

    @functools.cache
    def fates(edges, open_, twice):
        """The weight of each number of closings and triples, taking one edge after another."""
        if not edges:
            return {(0, 0): 1.0}
        total = {}
        for k, t, weight in (0, 0, 1), (1, 0, open_ * closing), (0, 1, max(twice, 0) * tripling):
            for (more, triples), rest in fates(edges - 1, open_ - k, twice - t).items():
                total[k + more, t + triples] = total.get((k + more, t + triples), 0) + weight * rest
        return total

    for size, open_, closed, tripled in np.ndindex(4, 6, 4, 3):
        mass, twice = expected[size, open_, closed, tripled], (size - 1) / 2 + closed
        for degree, weight in zip(degrees, weights, strict=True) if open_ and mass else ():
            for (k, t), chance in fates(degree - 1, open_ - 1, twice - 0.75 * tripled).items():
                state = open_ + degree - 2 - 2 * k - t, closed + k, tripled + t
                if chance and np.less(state, table.shape[1:]).all():
                    expected[size + 1, *state] += mass * weight * chance
    ensemble_floor._grow(table, np.array(degrees), np.array(weights), closing, tripling)
    assert table == pytest.approx(expected, rel=1e-12)


def test_the_floor_is_the_chance_of_any_of_a_poisson_number_of_cycles():
    cycles, sizes = tl.Ensemble({2: 0.3, 4: 0.7}, {6: 1}), np.arange(3, 61)
    mean = (0.6**sizes / (2 * sizes)).sum()
    assert tl.error_floor(cycles, 10**7, 0.4, min_size=3) == pytest.approx(
        1 - math.exp(-mean), 1e-4
    )
    assert list(map(ensemble_floor.largest_small_set, [10, 419, 10**4])) == [2, 20, 60]
    with pytest.raises(ValueError, match="min_size"):
        tl.error_floor(REGULAR, 100, 0.3, min_size=6)
    for function in tl.error_floor, tl.expected_stopping_sets:
        with pytest.raises(TypeError, match="goes by keyword"):
            function(REGULAR, 100, "bp")


def test_in_long_codes_they_are_the_cycles_of_degree_two():
    counts = tl.expected_stopping_sets(tl.Ensemble({2: 0.3, 4: 0.7}, {6: 1}), 10**7, 10)
    assert counts[2:] == pytest.approx([1.5**s / (2 * s) for s in range(2, 11)], rel=1e-3)


@pytest.mark.parametrize("method", ["bp", "tep"])
def test_the_floor_is_that_of_simulation(method):
    measured = tl.waterfall(REGULAR, 256, method, 40_000, rng=1, workers=2).word_error_rate(0.25)
    assert tl.error_floor(REGULAR, 256, 0.25, method) == pytest.approx(measured, rel=0.25)
    assert tl.error_floor(REGULAR, 256, 0.25, method, min_size=3) < measured / 5


def test_degree_one_is_refused():
    with pytest.raises(ValueError, match="degree one"):
        tl.error_floor(tl.Ensemble({1: 0.1, 3: 0.9}, {5: 1}), 1000, 0.3)


def test_the_degrees_that_are_left_out_could_add_nothing(monkeypatch):
    ensemble = tl.Ensemble(dict.fromkeys(range(2, 42), 1 / 40), {12: 1})
    counts, grow = tl.expected_stopping_sets(ensemble, 60, 6), ensemble_floor._grow

    def with_all(growths, degrees, weights, *chances):
        grow(growths, np.arange(2, 42), np.full(40, weights[0]), *chances)

    monkeypatch.setattr(ensemble_floor, "_grow", with_all)
    assert counts == pytest.approx(tl.expected_stopping_sets(ensemble, 60, 6), rel=1e-13)
