"""The parts of `error_curve`, each against a count or a closed form."""

import itertools
import math
from contextlib import nullcontext
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import sparse, stats

import teplinalg as tl
from teplinalg._runtime import clock
from teplinalg.analysis.floor import error_curve as curves
from teplinalg.analysis.floor import plain_trials, splitting
from teplinalg.analysis.floor.failing_patterns import FailingPatterns
from teplinalg.analysis.floor.union import Union, chance_of_one

HAMMING = tl.hamming_code(3)
SMALL = tl.Code(tl.Ensemble.regular(4, 5).sample(17, 1), punctured=[0])


def exactly(expected):
    return pytest.approx(np.asarray(expected, float), rel=1e-9, abs=1e-200)


def covered(size, weights, bits):
    """The share of the patterns of each weight that hold `size` given bits."""
    return np.array([math.comb(w, size) / math.comb(bits, size) for w in weights])


def one_word(size, n, **unsent):
    """A code whose only word is on the first bits, so that it fails just if those are erased."""
    chain = sparse.eye_array(size - 1, size) + sparse.eye_array(size - 1, size, k=1)
    return tl.Code(sparse.block_diag([chain, sparse.eye_array(n - size)]), **unsent)


class Bar(list):
    update = list.append


@pytest.fixture
def stopped_clock(monkeypatch):
    time = SimpleNamespace(now=100.0)
    monkeypatch.setattr(clock._CLOCK, "read", lambda: time.now)
    return time


@pytest.mark.parametrize("size", [0, 1, 4, 12])
def test_the_chance_of_one_pattern_is_hypergeometric(size):
    assert chance_of_one(size, np.arange(13), 12) == exactly(covered(size, range(13), 12))


def test_overlapping_patterns_are_counted_once():
    sent, rng = np.arange(2, 9), np.random.default_rng(1)
    union = Union([*itertools.combinations(sent, 2), (2, 3, 4)], sent, 10)
    assert union.shares(2, 8, 5, rng) == exactly([0, 0, 1, 1, 1, 1, 1, 1])
    assert not union.shares(3, 8, 5, rng).any()
    assert not union.shares(3, 3, 5, rng).any()


def test_the_union_is_that_of_all_erasure_patterns(monkeypatch):
    listed, sent = [(1, 2), (2, 3), (1, 3, 4), (4, 5, 6), (5, 6, 7), (1, 4, 7, 8)], np.arange(1, 9)
    union = Union(listed, sent, 10)
    every = [set(own) for w in range(9) for own in itertools.combinations(sent, w)]
    holds = [any(own >= set(pattern) for pattern in listed) for own in every]
    words = -np.array([[bit in own for bit in range(10)] for own in every], int)
    assert union.is_met_by(words).tolist() == holds
    weights = list(map(len, every))
    small, unsure, counted_to = curves._small(
        union, one_word(2, 10), 9, math.inf, np.random.default_rng(1)
    )
    shares = np.bincount(weights, holds) / np.bincount(weights)
    assert small.mean(axis=0) == pytest.approx(shares, rel=0.04)
    # What none of 1024 samples shows has a share of 3.7 / 1024 at most, at 97.5%.
    assert unsure == exactly(small.mean(axis=0) * 3.7 / 1024)
    assert counted_to == math.inf
    monkeypatch.setattr(curves, "MOMENT", -math.inf)
    assert curves._small(union, HAMMING, 9, -math.inf, np.random.default_rng(1))[2] == 1


def populations_of(code, floor, spread=1.0):
    return splitting.Populations(code, "bp", floor, spread, np.random.default_rng(1), 1)


def assert_failing(populations, size, sent):
    words, orders = populations.words, populations._orders
    assert (words[:, :size] < 0).all()
    assert ((words[:, sent] < 0).sum(axis=1) == populations.weight).all()
    assert (np.sort(orders) == sent).all()
    assert (np.take_along_axis(words, orders[:, : populations.weight], 1) < 0).all()


def test_splitting_follows_the_chance_of_a_single_word_down_to_its_size(monkeypatch):
    monkeypatch.setattr(splitting, "_CHUNK", 16 * 300)
    populations = populations_of(one_word(5, 16, punctured=[0], shortened=[15]), 4)
    populations.start(10, 8, 200, 1000)
    for weight in range(10, 3, -1):
        assert populations.weight == weight
        assert populations.masses.mean() == pytest.approx(covered(4, [weight], 14)[0], rel=0.12)
        assert_failing(populations, 5, np.arange(1, 15))
        assert (populations.residuals(populations.words).sum(axis=1) == -4).all()
        populations.descend()
    assert populations.weight == 4


def test_the_sweeps_make_copies_differ_and_a_third_of_the_swaps_hold():
    populations = populations_of(one_word(6, 60), 6)
    populations.start(30, 2, 150, 1000)
    populations._orders[:] = np.arange(60)
    populations.words[:] = -(np.arange(60) < 30).astype(int)
    populations.mix()
    # Ten sweeps replace about fourteen bits; two would leave 0.85 of the first ones.
    assert (populations.words[:, 6:30] < 0).mean() < 0.7
    populations.mix()
    populations.mix()
    assert_failing(populations, 6, np.arange(60))
    assert (populations.words[:, 6:] < 0).mean(axis=0) == pytest.approx([24 / 54] * 54, abs=0.12)
    # Five swaps miss the word with the chance 0.30, four with 0.39 and six with 0.23.
    assert 4 < populations._swaps < 6.5


@pytest.mark.parametrize(("spread", "first"), [(100, 4), (9, 3)])
def test_the_steps_double_until_half_of_the_patterns_survive(spread, first):
    populations, weights, masses = populations_of(one_word(40, 2000), 40, spread), [], []
    populations.start(1980, 2, 100, 150)
    for _ in range(7):
        weights.append(populations.weight)
        masses.append(populations.masses.mean())
        populations.descend()
    assert (-np.diff(weights))[:3].tolist() == [first, 2 * first, 4 * first]
    assert (masses[-1] / masses[-3]) ** 0.5 == pytest.approx(0.5, abs=0.1)
    assert masses == pytest.approx(covered(40, weights, 2000), rel=0.3)


def test_populations_without_a_failure_keep_no_mass():
    populations = populations_of(one_word(20, 60), 20)
    populations.start(22, 2, 3, 5)
    populations.words[:] = 0
    populations._orders[:] = np.arange(60)[::-1]
    populations.masses[0] = 1
    populations.descend()
    assert populations.masses.tolist() == [0, 0]


class Scripted:
    """Populations of four words that lose nine tenths of their mass at each step."""

    def __init__(self, mass):
        self.weight, self.masses, self.mixed = 9, np.full(16, mass), 0
        self.words = -np.tile([[1, 1, 0, 0], [1, 1, 1, 0], [1, 1, 1, 1], [0, 1, 1, 1]], (16, 1))

    def residuals(self, words):
        return words

    def descend(self):
        self.weight, self.masses = self.weight - 1, self.masses / 10

    def mix(self):
        self.mixed += 1


@pytest.mark.parametrize(
    ("mass", "listed", "last"), [(0.5, 0, 4), (0.5, 0.1, 7), (0.5, 0.04, 6), (1e-39, 0, 8)]
)
def test_splitting_ends_at_the_list_or_where_the_rest_is_negligible(mass, listed, last):
    populations, levels, bar = Scripted(mass), [], Bar()
    union = Union([(0, 1)], np.arange(4), 4)
    curves._split(populations, union, np.full(9, listed), 3, levels, bar)
    assert [level.weight for level in levels] == list(range(9, last - 1, -1))
    assert populations.mixed == 2 * sum(bar) == 9 - last
    assert levels[0].estimates == exactly([mass / 4] * 16)
    assert levels[0].sizes.tolist() == [[-1, -1, -1, 3]] * 16
    assert levels[0].rest == exactly(mass * (1 / 4 + 3 / 64))


def test_levels_are_joined_geometrically_and_continued_by_their_residuals():
    scale, sizes = np.linspace(1, 2, 16), np.tile([5, 5, 6, -1], (16, 1))
    upper = curves._Level(10, scale, 0.04 * scale, sizes, 0.5)
    lower = curves._Level(8, 0.02 * scale, 0.01 * scale, sizes, 0.03)
    large, beyond = curves._large([upper, lower], 10, 3)
    below = 0.02 * (2 * covered(5, range(8), 8) + covered(6, range(8), 8)) / 4
    assert large == exactly(np.outer(scale, [*below, 0.01, 0.02]))
    fading = np.append(covered(4, range(9), 8), 0)
    assert beyond == exactly((0.03 + 2 * stats.sem(lower.estimates, ddof=0)) * fading)
    dead = curves._Level(8, 0 * scale, 0 * scale, sizes, 0)
    assert curves._large([upper, dead], 10, 3)[1] == exactly(0.06 * 3 / 64 * fading)
    assert not curves._large([dead], 10, 3)[1].any()


@pytest.mark.parametrize(
    ("sizes", "code", "counts"),
    [
        ([2, *[4] * 24, 5], one_word(2, 60), [125, 625, 3125, 15625]),  # 25-fold in two sizes
        ([2, 2, 3], one_word(2, 60), [9, 27, 81, 243]),  # never less than threefold a size
        ([], tl.quasi_cyclic_code([[0, 1, 3, 7, 2]], 12), [12, 36, 108, 324]),  # one orbit
    ],
)
def test_the_hidden_patterns_go_on_growing_unless_draws_would_have_met_them(sizes, code, counts):
    union = Union([tuple(range(size)) for size in sizes], np.arange(60), 60)
    mass = sum(count * covered(5 + i, range(20), 60) for i, count in enumerate(counts))
    assert curves._hidden(code, union, 4, 20, 1) == exactly(3 * mass)
    assert curves._hidden(code, union, 4, 20, 10**6) == exactly(12e-6 * covered(5, range(20), 20))


def test_the_bound_below_the_trials_is_that_of_a_poisson_number_of_patterns():
    means = 0.7 * covered(3, range(11), 10)
    assert curves._at_most(1 - math.exp(-0.7), 2, 11) == exactly(stats.poisson.sf(0, means))


def test_many_trials_are_split_into_replicates():
    samples = np.random.default_rng(1).integers(1, 4, 160)
    shares = plain_trials.shares_of(samples, HAMMING)
    assert shares.replicates == exactly((samples.reshape(16, 10, 1) < np.arange(8)).mean(axis=1))
    assert np.array([shares.least, shares.missed]) == exactly(np.full((2, 8), 3.7 / 160))
    punctured = plain_trials.shares_of(samples[:0], tl.Code(HAMMING, [0]))
    assert punctured.replicates[0].tolist() == [0, 0, 0, 1, 1, 1, 1]


@pytest.mark.parametrize("confidence", [0.95, 0.5])
def test_the_interval_is_students_on_a_log_scale_with_the_unseen_added(confidence):
    rng, found = np.random.default_rng(1), tl.Distance("bp", 3, 5, (0, 1, 2), 3, 3)
    replicates, least, missed = rng.random((6, 8)) / 2, rng.random(8) / 50, rng.random(8) / 20
    curve = tl.ErrorCurve("bp", found, 4, replicates, least, missed, 5)
    chances = stats.binom.pmf(np.arange(8), 7, 0.3)
    rates = replicates @ chances
    bounds = stats.t.interval(confidence, 5, np.log(rates.mean()), stats.sem(rates) / rates.mean())
    unseen = math.log((1 - confidence) / 2, 0.025) * np.array([-least, missed]) @ chances
    assert curve.interval(0.3, confidence) == exactly(np.exp(bounds) + unseen)
    assert curve.word_error_rate([[0.3]]) == exactly([[rates.mean()]])
    assert curve.leading_term(0.1) == exactly(5e-3)
    assert repr(curve) == "ErrorCurve(bp, complete to 4, Distance(bp, size=3, count=5))"


@pytest.fixture
def calls(monkeypatch):
    """The arguments and the result of the last call of each step of `error_curve`."""
    seen = {}

    def watch(owner, name):
        original = getattr(owner, name)

        def watched(*arguments):
            seen[name] = SimpleNamespace(given=arguments)
            seen[name].result = original(*arguments)
            return seen[name].result

        monkeypatch.setattr(owner, name, watched)

    steps = "run_plain_trials _search distance_of _listed _small _large _hidden _at_most guess"
    for name in steps.split():
        watch(curves, name)
    watch(curves.Populations, "start")
    return seen


def test_the_parts_add_up_and_each_has_its_share_of_the_time(calls, stopped_clock, monkeypatch):
    bar, code = Bar(), tl.Code(tl.Ensemble.regular(3, 6).sample(200, 1, True))
    monkeypatch.setattr(curves, "progress_bar", lambda *_: nullcontext(bar))
    monkeypatch.setattr(curves, "_STEPS", 2000)
    curve = tl.error_curve(code, "bp", 1, time_limit=0.4)
    assert calls["run_plain_trials"].given[2:4] == exactly([16 * 48, 0.24])
    assert calls["_search"].given[3:5] == exactly([0.4, 100.3])
    deadlines = [calls[name].given[at] for name, at in [("distance_of", 1), ("_listed", 2)]]
    assert [*deadlines, calls["_small"].given[3]] == exactly([100.02, 100.1, 100.4])
    assert calls["guess"].given[2] == exactly(100.18)
    assert min(bar) >= 0
    assert sum(step for step in bar if step != 0.5) == 60

    samples, done = calls["run_plain_trials"].result, int(curve.complete_to)
    trials, top = plain_trials.shares_of(samples, code), calls["_search"].given[2]
    assert (samples < top - 1).mean() < 0.03 <= (samples < top).mean()
    assert calls["start"].given[1:] == (top, 16, 6, 200)
    assert calls["start"].given[0]._floor == done + 1
    assert calls["_hidden"].given[2:] == (done, top, 16 * 200)
    assert calls["_at_most"].given == (trials.most[samples.min()], done, samples.min() + 1)
    (small, unsure, _), (large, beyond) = calls["_small"].result, calls["_large"].result
    assert curve._replicates == exactly(np.hstack([small + large, trials.replicates[:, top:]]))
    bound = np.append(calls["_at_most"].result, trials.most[samples.min() + 1 : top])
    unseen = np.minimum(bound, beyond + calls["_hidden"].result)
    assert curve._missed == exactly([*(unsure + unseen), *trials.missed[top:]])
    assert curve._least == exactly([*unsure, *trials.least[top:]])


@pytest.mark.parametrize(
    ("method", "seconds", "trials", "size"), [("ml", 2, 16 * 40, 6), ("tep", 3, 16 * 90, 13)]
)
def test_the_effort_follows_the_time_and_the_cost_of_a_word(
    method, seconds, trials, size, calls, stopped_clock, monkeypatch
):
    monkeypatch.setattr(curves, "_STEPS", 1e-3)
    monkeypatch.setattr(curves, "_split", lambda *_: None)
    code = tl.Code(np.tile(SMALL.H.toarray(), (29, 1)))  # 1972 ones
    monkeypatch.setitem(curves._SPEED, method, curves._SPEED[method] * 1972 / 2000 * (1 + 1e-9))
    tl.error_curve(code, method, 1, time_limit=seconds)
    assert (calls["run_plain_trials"].given[2], calls["start"].given[3]) == (trials, size)


def test_without_splitting_the_trials_stand_in_where_they_saw_more(calls, monkeypatch):
    monkeypatch.setattr(curves, "_STEPS", 1e-3)
    monkeypatch.setattr(curves, "_split", lambda *_: None)
    monkeypatch.setattr(curves, "_listed", lambda *_: ([], 0))
    curve = tl.error_curve(SMALL, "bp", 1, time_limit=2)
    trials = plain_trials.shares_of(calls["run_plain_trials"].result, SMALL)
    assert curve._replicates == exactly(trials.replicates)
    assert curve._least == exactly(trials.least * (curve.failing_shares > 0))


def test_a_complete_list_needs_no_splitting_and_no_allowance(calls, stopped_clock):
    curve = tl.error_curve(one_word(3, 12), "bp", 1, time_limit=1)
    top = calls["_search"].given[2]
    assert not calls.keys() & {"start", "guess", "_at_most"}
    assert curve.failing_shares[:top] == exactly(covered(3, range(top), 12))
    assert curve._missed[:top] == exactly(curve._least[:top])
    with pytest.raises(ValueError, match="must be finite"):
        tl.error_curve(HAMMING, time_limit=None)


def search(code, top, seconds=1.0, latest=math.inf):
    return curves._search(code, "bp", top, seconds, latest, np.random.default_rng(1), Bar())


def test_the_search_ends_at_the_handover_or_when_its_steps_are_spent(stopped_clock, monkeypatch):
    assert search(SMALL, 8).complete_to == 7
    least = search(SMALL, 0)
    assert least.complete_to == least.smallest == tl.distance(SMALL).size
    monkeypatch.setattr(curves, "_STEPS", 10_000)
    assert 30_000 <= search(tl.tanner_code(), 40, 3).steps < 60_000


@pytest.mark.parametrize(("limit", "value"), [("_MOST_PATTERNS", 30), ("MAX_HELD", 4 * 200 * 12)])
def test_or_when_twelve_patterns_with_their_shifts_fill_the_room(limit, value, monkeypatch):
    monkeypatch.setattr(curves, limit, value)
    monkeypatch.setattr(curves, "guess", lambda *_: None)
    assert len(search(tl.quasi_cyclic_code([list(range(9))], 10), 5).found) == 12


@pytest.mark.parametrize(("latest", "guesses"), [(math.inf, 8), (0, 1)])
def test_a_search_that_found_nothing_guesses(latest, guesses, stopped_clock, monkeypatch):
    made = []
    monkeypatch.setattr(curves, "_STEPS", 1)
    monkeypatch.setattr(curves, "guess", lambda *given: made.append(given))
    search(tl.tanner_code(), 40, 1, latest)
    assert len(made) == guesses


@pytest.mark.parametrize(
    ("limit", "value", "sizes", "complete_to"),
    [
        ("_MOST_BITS", 1000, [2, 2, 3, 3, 5, 5], math.inf),
        ("_MOST_BITS", 12, [2, 2, 3, 3, 5, 5], 4),
        ("_MOST_BITS", 9, [2, 2, 3, 3], 2),
        ("_MOST_PATTERNS", 3, [2, 2, 3, 3], 2),
        ("_MOST_BITS", 2, [], 1),
    ],
)
def test_the_list_says_up_to_which_size_it_is_whole(limit, value, sizes, complete_to, monkeypatch):
    chains = [np.eye(size - 1, size) + np.eye(size - 1, size, 1) for size in (2, 3, 5)]
    code = tl.quasi_cyclic_code(sparse.block_diag(chains).toarray().astype(int) - 1, 2)
    patterns = FailingPatterns(code, "bp")
    patterns.complete(20, lambda: True)
    monkeypatch.setattr(curves, limit, value)
    listed, whole = curves._listed(patterns, 6, math.inf)
    assert (list(map(len, listed)), whole) == (sizes, complete_to)
    assert curves._listed(patterns, 6, -math.inf) == ([], 1)


def test_a_population_has_no_more_bits_than_its_limit(calls, stopped_clock, monkeypatch):
    monkeypatch.setattr(curves, "_STEPS", 1e-3)
    monkeypatch.setattr(curves, "_split", lambda *_: None)
    monkeypatch.setattr(curves, "_POPULATION_BITS", 5 * SMALL.n)
    tl.error_curve(SMALL, "bp", 1, time_limit=1)
    assert calls["start"].given[3] == 5
