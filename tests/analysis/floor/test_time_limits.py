"""Wherever the time runs out, the work ends and the result is still true."""

import itertools
import math

import numpy as np
import pytest
from oracles import dense, recovered_by_sets
from scipy import stats
from test_distance import EPSILONS, SMALL, exact_rates

import teplinalg as tl
from teplinalg._runtime import clock, interrupts
from teplinalg.analysis.floor import branch_and_bound, plain_trials, small_patterns
from teplinalg.analysis.floor import distance as distances
from teplinalg.analysis.floor import error_curve as curves
from teplinalg.analysis.floor.failing_patterns import FailingPatterns
from teplinalg.codes.code import orbits
from teplinalg.gf2.matrix import graph_of

METHODS = ["bp", "tep", "ml"]


@pytest.fixture
def readings(monkeypatch):
    """Each look at the clock of a time limit takes one second. Calling this gives the time."""
    count = itertools.count()
    monkeypatch.setattr(clock._CLOCK, "read", lambda: next(count))
    return lambda: next(count)


def fails(code, pattern, method):
    word = -np.isin(np.arange(code.n), [*pattern, *code.punctured]).astype(int)
    if method == "ml":
        return not tl.decode(code, word, "ml").success
    return not recovered_by_sets(dense(code.H), word, 1 if method == "bp" else 2).all()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("seed", "punctured"), [(0, []), (1, [9]), (2, [])])
def test_the_tests_of_patterns_equal_brute_force(method, seed, punctured, monkeypatch):
    monkeypatch.setattr(small_patterns, "_COLUMNS", 200)
    monkeypatch.setattr(small_patterns, "_CHUNK", 500)
    H = np.random.default_rng(seed).random((6, 10)) < 0.45
    H[:, 0], H[:, 1], H[0, 9] = False, H[:, 2], True  # an empty column, and a repeated one
    code = tl.Code(H, punctured)
    every = [own for size in range(1, 7) for own in itertools.combinations(range(9), size)]
    failing = [own for own in every if fails(code, own, method)]
    minimal = [own for own in failing if not any(set(other) < set(own) for other in failing)]
    assert list(small_patterns.only_failing(code, every, method)) == failing
    assert list(small_patterns.only_minimal(code, failing, method)) == minimal
    assert list(small_patterns.only_minimal(code, [(0,)], method)) == [(0,)]


@pytest.mark.parametrize("method", METHODS)
def test_a_large_pattern_is_tested_to_its_last_bit_in_bounded_batches(method, monkeypatch):
    shapes, decode = [], small_patterns.decode
    monkeypatch.setattr(small_patterns, "_CHUNK", 4000)
    monkeypatch.setattr(
        small_patterns, "decode", lambda H, y, how: shapes.append(y.shape) or decode(H, y, how)
    )
    H = np.eye(100, 101, dtype=int) + np.eye(100, 101, 1, dtype=int)
    H[99, 99] = 0  # the first hundred bits are equal, and the last is 0
    code, ring = tl.Code(H), tuple(range(100))
    assert list(small_patterns.only_minimal(code, [ring, (*ring, 100)], method)) == [ring]
    assert max(map(math.prod, shapes)) <= 4000 + 201
    shapes.clear()
    assert not list(small_patterns.only_minimal(tl.Code(H[:, ::-1]), [(*ring, 100)], method))
    assert shapes == [(16, 101)]


@pytest.mark.parametrize("shifts", [[[0, 0, 2, 3]], [[0, 0, 0], [0, 3, 1]], [[0, 0], [0, 2]]])
def test_patterns_are_counted_with_their_shifts_even_if_some_coincide(shifts):
    code = tl.quasi_cyclic_code(shifts, 6)
    plain = tl.Code(code.H[:, np.random.default_rng(1).permutation(code.n)])
    assert (orbits(code).shape[1], orbits(plain).shape[1]) == (6, 1)
    assert tl.distance(code).count == tl.distance(plain).count > 0


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("limit", [1, 30])
def test_distance_ends_in_time_with_true_bounds(method, limit, readings):
    code = tl.tanner_code()
    found = tl.distance(code, method, time_limit=limit)
    assert readings() <= limit + 12
    assert found.lower <= (18 if method == "bp" else 20) <= found.upper == len(found.example)
    assert not found.exact
    assert fails(code, found.example, method)


@pytest.mark.parametrize(("H", "upper"), [(tl.hamming_code(3).H, 4), (np.ones((3, 3)), math.inf)])
def test_without_time_for_one_trial_the_checks_bound_the_distance(H, upper, readings, monkeypatch):
    monkeypatch.setattr(distances, "survivals", lambda *_: interrupts.stop_if_asked())
    found = tl.distance(H, time_limit=1e-9)
    assert (found.size, found.count, found.lower, found.upper) == (None, None, 1, upper)


def test_a_pattern_that_is_cut_short_counts_only_where_there_is_no_other(readings):
    patterns = distances.FailingPatterns(tl.tanner_code(), "ml")
    for seed in 1, 2:
        distances.guess(patterns, np.random.default_rng(seed), -math.inf)
        assert len(patterns.found) == 1


def test_the_search_ends_when_its_patterns_fill_the_memory(monkeypatch):
    assert tl.distance(np.ones((1, 30)), time_limit=None).count == 30 * 29 // 2
    monkeypatch.setattr(distances, "MAX_HELD", 200 * 400)
    found = tl.distance(np.ones((1, 30)), time_limit=None)
    assert (found.size, found.count, found.example) == (2, None, (0, 1))


def test_a_count_that_is_not_made_in_time_is_unknown(readings):
    patterns = FailingPatterns(tl.standard_code("wimax-576-5/6"), "bp")
    patterns.complete(5, lambda: True)
    assert distances.distance_of(patterns, math.inf).count == 24
    assert str(distances.distance_of(patterns, 0)) == "Distance(bp, size=5, count=unknown)"


def test_the_search_kernel_looks_at_the_clock_itself(monkeypatch):
    H = np.random.default_rng(1).random((300, 600)) < 0.5
    search = branch_and_bound.Search(graph_of(H), np.ones(600), even=True)
    with interrupts.until(-math.inf):
        next(search.sets(np.array([[0]]), np.array([], int), 100))
    assert 0 < search.steps < branch_and_bound.PAUSE / 10


@pytest.mark.parametrize("count", [0, 1, 20])
def test_a_few_trials_give_exact_intervals(count):
    samples = np.arange(count) % 3 + 1
    shares = plain_trials.shares_of(samples, tl.hamming_code(3))
    mean = shares.replicates.mean(axis=0)
    assert mean[4:].tolist() == [1] * 4 == (mean - shares.least)[4:].tolist()
    for weight in range(4):
        lost = int((samples < weight).sum())
        bounds = stats.binomtest(lost, count).proportion_ci() if count else (0, 1)
        assert (mean - shares.least)[weight] == pytest.approx(bounds[0], abs=1e-9)
        assert (mean + shares.missed)[weight] == pytest.approx(bounds[1])
        assert shares.most[weight] == pytest.approx(bounds[1])


@pytest.mark.parametrize(("chunk", "limit", "done"), [(3, 20, 63), (50, 20, 336), (50, 1e9, 992)])
def test_trials_end_at_the_deadline_or_halfway(chunk, limit, done, readings, monkeypatch):
    monkeypatch.setattr(plain_trials, "run_trials", lambda *_: [np.zeros(chunk)] * (1000 // chunk))
    assert len(plain_trials.run_plain_trials(SMALL, "bp", 1000, limit, 1, 1)) == done


def assert_covers(curve):
    low, high = curve.interval(EPSILONS, 0.999)
    assert ((low <= exact_rates("bp")) & (exact_rates("bp") <= high)).all(), (
        low,
        exact_rates("bp"),
        high,
    )


@pytest.mark.parametrize("steps", [1000, 900_000])
@pytest.mark.parametrize(
    ("owner", "name", "call"),
    [
        (FailingPatterns, "_deepen", 1),
        (FailingPatterns, "_shifted", 2),
        (curves.Union, "shares", 1),
        (curves.Union, "shares", 20),
        (curves.Populations, "residuals", 2),
        (curves.Populations, "descend", 1),
        (curves.Populations, "mix", 2),
    ],
)
def test_a_curve_ends_in_any_phase_and_covers_the_exact_rates(
    owner, name, call, steps, monkeypatch
):
    """The time stands still until a call, and from then on it races."""
    original, calls, late = getattr(owner, name), [], itertools.count(1000, 1000)
    monkeypatch.setattr(owner, name, lambda *given: calls.append(1) or original(*given))
    monkeypatch.setattr(clock._CLOCK, "read", lambda: next(late) if len(calls) >= call else 0)
    monkeypatch.setattr(curves, "_STEPS", steps)
    assert_covers(tl.error_curve(SMALL, "bp", 1, time_limit=2))
    assert next(late) <= 20_000
    assert len(calls) <= call


@pytest.mark.parametrize("trials", [0, 1, 40, 1024])
def test_so_does_one_that_has_only_some_trials(trials, monkeypatch):
    samples = tl.waterfall(SMALL, None, "bp", 1024, rng=1).samples[:trials]
    monkeypatch.setattr(curves, "run_plain_trials", lambda *_: samples)
    monkeypatch.setattr(curves, "_STEPS", 1)
    monkeypatch.setattr(curves, "_split", lambda *_: None)
    assert_covers(curve := tl.error_curve(SMALL, "bp", 1, time_limit=2))
    if trials == 1024:
        assert curve.word_error_rate(0.35) == pytest.approx(exact_rates("bp")[3], rel=0.3)
        assert curve.interval(0.01)[1] < 0.01


@pytest.mark.parametrize(
    ("limit", "value"), [("_MOST_PATTERNS", 3), ("_MOST_BITS", 30), ("_MOST_BITS", 2)]
)
def test_and_one_whose_list_is_full(limit, value, monkeypatch):
    whole = tl.error_curve(SMALL, "bp", 1, time_limit=2)
    monkeypatch.setattr(curves, limit, value)
    assert_covers(curve := tl.error_curve(SMALL, "bp", 1, time_limit=2))
    assert curve.complete_to < whole.complete_to


def test_the_bound_below_the_trials_is_exact_for_independent_patterns():
    weights = np.arange(5001)  # of 10,000 bits, 6 disjoint triples
    shares = 1 - (1 - (weights / 10_000) ** 3) ** 6
    bounds = curves._at_most(shares[-1], 2, len(weights))
    assert bounds[500:] == pytest.approx(shares[500:], rel=0.08)
    assert curves._at_most(1, 2, 5).tolist() == [0, 0, 0, 1, 1]
