import multiprocessing
import tracemalloc
from concurrent.futures import ProcessPoolExecutor

import exact
import numpy as np
import pytest
from cases import REFERENCE
from scipy import stats

import teplinalg as tl
from teplinalg.simulation.frames import erasure_pattern
from teplinalg.simulation.rates import Counts

REGULAR = tl.Ensemble.regular(3, 6)
METHODS = ["bp", "tep", "ml"]


def covers(interval, value):
    return interval[0] <= value <= interval[1]


@pytest.mark.parametrize("probability", [0, 1e-4, 0.25, 0.4237, 0.999, 1])
def test_erasures_have_their_exact_probability(probability):
    pattern = erasure_pattern(4001, 2501, probability, np.random.default_rng(1))
    assert set(np.unique(pattern)) <= {0, -1}
    assert stats.binomtest(np.count_nonzero(pattern), pattern.size, probability).pvalue > 1e-3


@pytest.mark.parametrize("floor", [1, 5])
def test_the_rates_are_those_of_exact_enumeration(floor):
    runs = tl.simulate(exact.H, [0, 0.2, 0.5, 1], METHODS, 200_000, rng=1, min_residual=floor)
    assert [(r.epsilon, r.method) for r in runs[2:4]] == [(0, "ml"), (0.2, "bp")]
    for run in runs:
        words, bits = exact.rates(run.method, run.epsilon, floor)
        assert covers(run.at_confidence(0.9995).interval, words)
        assert covers(run.at_confidence(0.9995).bit_interval, bits)
        assert (run.word_error_rate, run.bit_error_rate) == pytest.approx((words, bits), rel=0.1)


@pytest.mark.parametrize(("lam", "n", "epsilon", "bp", "tep"), REFERENCE)
def test_it_gives_the_reference_rates(lam, n, epsilon, bp, tep):
    runs = tl.simulate(
        tl.Ensemble(lam, {6: 1}),
        epsilon,
        METHODS[:2],
        10**6,
        1,
        errors=60,
        n=n,
        min_residual=n // 20,
    )
    for run, value in zip(runs, (bp, tep), strict=True):
        low, high = run.at_confidence(0.99).interval
        assert 0.97 * low < value < 1.03 * high
        assert high < 2.3 * low


@pytest.mark.parametrize(("method", "epsilon"), [("bp", 0.39), ("tep", 0.41), ("ml", 0.46)])
def test_it_agrees_with_the_one_pass_curve(method, epsilon):
    code = REGULAR.sample(300, rng=1)
    (run,) = tl.simulate(code, epsilon, method, 40_000, rng=1)
    curve = tl.waterfall(code, method=method, trials=20_000, rng=1)
    assert run.word_error_rate == pytest.approx(curve.word_error_rate(epsilon), rel=0.04)


@pytest.mark.parametrize("epsilon", [0.08, 0.4])
def test_the_intervals_of_a_code_cover(epsilon):
    code = tl.Code(exact.H)
    runs = [tl.simulate(code, epsilon, frames=400, rng=seed)[0] for seed in range(600)]
    words, bits = exact.rates("tep", epsilon)
    assert np.mean([covers(run.interval, words) for run in runs]) >= 0.93
    assert np.mean([covers(run.bit_interval, bits) for run in runs]) >= 0.93
    assert runs[0].interval == pytest.approx(stats.binomtest(runs[0].errors, 400).proportion_ci())


def test_those_of_an_ensemble_allow_for_the_codes_where_binomial_ones_do_not():
    truth = tl.waterfall(REGULAR, 40, trials=40_000, rng=1).word_error_rate(0.15)
    runs = [
        tl.simulate(REGULAR, 0.15, frames=10_000, n=40, frames_per_code=1000, rng=seed)[0]
        for seed in range(200)
    ]
    binomial = [stats.binomtest(run.errors, run.frames).proportion_ci() for run in runs]
    assert np.mean([covers(run.interval, truth) for run in runs]) >= 0.92
    assert np.mean([covers(interval, truth) for interval in binomial]) < 0.6


def test_zero_errors_give_an_upper_bound_and_one_code_gives_none():
    (run,) = tl.simulate(tl.tanner_code(), 0.05, frames=1000, rng=1)
    assert (run.errors, run.interval) == (0, pytest.approx((0, 1 - 0.025**0.001)))
    assert run.bit_interval[0] == 0 < run.bit_interval[1] < run.interval[1]
    assert tl.simulate(REGULAR, 0.4, frames=100, n=100, rng=1)[0].interval == (0, 1)


def test_it_stops_when_every_method_has_its_errors():
    bp, ml = tl.simulate(exact.H, 0.1, ["bp", "ml"], None, rng=1, errors=100)
    shorter = tl.simulate(exact.H, 0.1, "ml", ml.frames - 4096, rng=1)[0]
    assert bp.frames == ml.frames
    assert shorter.errors < 100 <= ml.errors <= bp.errors
    assert tl.simulate(exact.H, 0.1, frames=77, errors=100, rng=1)[0].frames == 77


def test_own_decoders_get_the_same_erasures_of_random_codewords():
    methods = {
        "tep": "tep",
        "copy": lambda code, y: tl.decode(code, y),
        "idle": lambda code, y: y,
        "zeros": lambda code, y: np.zeros(10, int),
    }
    tep, copy, idle, zeros = tl.simulate(exact.H, 0.4, methods, 1000, rng=1)
    assert copy.counts == tep.counts == tl.simulate(exact.H, 0.4, frames=1000, rng=1)[0].counts
    assert idle.bit_error_rate == pytest.approx(0.4, abs=0.02)
    assert zeros.word_error_rate == pytest.approx(1 - 1 / len(exact.CODEWORDS), abs=0.03)


@pytest.mark.parametrize("each", [1, 70])
def test_own_decoders_get_the_same_codes_of_an_ensemble(each):
    methods = {"ml": "ml", "bp": "bp", "copy": lambda code, y: tl.decode(code, y, "bp")}
    ml, bp, copy = tl.simulate(REGULAR, 0.4, methods, 300, 1, n=60, frames_per_code=each)
    assert copy.counts == bp.counts
    assert 0 < ml.errors < bp.errors
    assert bp.counts.groups == -(-300 // each)


def test_sums_over_large_groups_are_exact():
    counts = Counts.of_groups(np.array([[10**9, 2], [10**9, 1], [10**15, 3]]))
    assert (counts.bb, counts.bf, counts.ef) == (10**30 + 9, 10**24 + 6, 10**18 + 2)


@pytest.fixture(scope="module")
def executor():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        yield executor


@pytest.mark.parametrize(("code", "n"), [(exact.H, None), (REGULAR, 60)])
def test_one_seed_gives_one_result_whatever_the_workers(code, n, executor):
    def run(points=(0.2, 0.3), **options):
        return tl.simulate(code, points, METHODS, 30_000, 1, errors=500, n=n, **options)

    assert (alone := run()) == run(workers=3) == run(executor=executor)
    assert run([0.1 + 0.2]) == alone[3:]


def test_memory_does_not_grow_with_the_frames():
    peaks = []
    for frames in 10_000, 10_000, 500_000:
        tracemalloc.start()
        tl.simulate(tl.tanner_code(), 0.3, frames=frames, rng=1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.2 * peaks[1]


def test_only_independent_results_of_one_point_add():
    one, other = (tl.simulate(exact.H, 0.3, frames=100, rng=seed)[0] for seed in (1, 2))
    assert ((one + other).frames, (one + other).errors) == (200, one.errors + other.errors)
    with pytest.raises(ValueError, match="twice"):
        one + other + one
    with pytest.raises(ValueError, match="one task"):
        one + tl.simulate(exact.H[::-1], 0.3, frames=100, rng=3)[0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"epsilons": [0.1, float("nan")]}, "from 0 to 1"),
        ({"epsilons": [[0.1]]}, "list of them"),
        ({"frames": None}, "to end"),
        ({"frames": None, "errors": 1, "epsilons": 0}, "ever lost"),
        ({"frames_per_code": 5}, "for ensembles"),
        ({"method": ["bp", "bp"]}, "different names"),
        ({"method": {"bp": len}}, "another name"),
        ({"method": {"mine": "bp"}}, "keeps its name"),
        ({"method": lambda code, y: y[1:]}, "'<lambda>' must return a word"),
        ({"label": "a\nb"}, "one line"),
        ({"label": 1}, "must be text"),
        ({"label": "a" * 1001}, "up to 1000"),
        ({"method": []}, "different names"),
        ({"channel": "burst"}, "need a length"),
        ({"epsilons": [tl.GilbertElliott(0.1, 2), tl.GilbertElliott(0.1, 3)]}, "may differ only"),
        ({"workers": 0}, "at least 1"),
        ({"executor": 4}, "executor must be"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        tl.simulate(exact.H, **{"epsilons": 0.3, **arguments})


def test_a_rate_or_a_curve_adds_to_nothing_else():
    for result in tl.simulate(exact.H, 0.3, frames=1)[0], tl.waterfall(exact.H, trials=1):
        with pytest.raises(TypeError, match="unsupported operand"):
            result + 1


def test_a_method_in_the_wrong_place_is_told_to_go_by_keyword():
    for run in tl.simulate, tl.waterfall:
        with pytest.raises((TypeError, ValueError), match="method="):
            run(exact.H, "bp")


def test_minus_zero_is_the_point_zero():
    assert str(tl.simulate(exact.H, -0.0, frames=1, rng=1)[0].parameter) == "0.0"
