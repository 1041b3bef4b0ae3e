"""The search is right on small cases whose every step can be counted, and wastes no work."""

import itertools
import math

import numpy as np
import pytest
from scipy import sparse

import teplinalg as tl
from teplinalg._runtime import clock
from teplinalg.analysis.floor import branch_and_bound, failing_patterns, small_patterns
from teplinalg.analysis.floor import distance as distances
from teplinalg.analysis.floor.failing_patterns import FailingPatterns
from teplinalg.gf2.matrix import graph_of

NONE = np.array([], int)


def searched(H, size, first=0):
    search = branch_and_bound.Search(graph_of(H), np.ones(H.shape[1]), even=False)
    found = [own.tolist() for own in search.sets([[first]], NONE, size) if own is not None]
    return found, search.steps, search.next_size


def test_the_bound_prunes_a_star_at_its_centre():
    star = np.column_stack([np.ones(5), np.eye(5)])
    assert searched(star, 5) == ([], 1, 6)
    (found,), steps, next_size = searched(star, 6)
    assert (sorted(found), steps, next_size) == (list(range(6)), 6, branch_and_bound.UNBOUNDED)


def test_the_check_with_the_fewest_choices_comes_first():
    # Bit 6 is forced and leads nowhere, so none of the five other choices is tried.
    H = np.array([[1, 1, 1, 1, 1, 1, 0], [1, 0, 0, 0, 0, 0, 1], [0, 0, 0, 0, 0, 0, 1]])
    assert searched(H, 7)[:2] == ([], 2)


def test_each_set_is_visited_once_and_paid_for():
    patterns = FailingPatterns(tl.Code(np.ones((1, 6))), "bp")
    patterns.complete(2, lambda: True)
    assert patterns.found == set(itertools.combinations(range(6), 2))
    assert patterns.steps == 6 + 15 + 15 * failing_patterns._STEPS_A_SET
    patterns.add((1, 0))
    assert patterns.held == 15 * (120 + 2 * 40)


def test_variables_of_high_degree_come_first():
    patterns = FailingPatterns(tl.Code(np.triu(np.ones((4, 4)))), "bp")
    assert np.ravel(patterns._groups).tolist() == [3, 2, 1, 0]


def test_a_quarter_of_the_work_takes_the_cheap_groups_ahead():
    patterns = FailingPatterns(tl.standard_code("wifi-648-1/2"), "bp")
    patterns.deepen(lambda: patterns.steps < 300_000)
    assert max(patterns._depths) > patterns.complete_to + 2
    assert patterns._spent[1] / sum(patterns._spent) == pytest.approx(0.25, abs=0.1)
    assert sum(patterns._spent) == pytest.approx(patterns.steps, rel=0.5)


def test_patterns_known_to_be_minimal_are_not_tested_again(monkeypatch):
    patterns, tested = FailingPatterns(tl.Code(np.ones((1, 6))), "bp"), []
    monkeypatch.setattr(
        failing_patterns, "only_minimal", lambda _, own, m: tested.extend(own) or []
    )
    patterns.add((0, 1), is_minimal=True)
    patterns.add((2, 3))
    assert (list(patterns.minimal(2)), tested) == ([[(0, 1)]], [(2, 3)])
    patterns.complete(1, lambda: True)
    assert (len(list(patterns.minimal(2))), tested) == (2, [(2, 3)])
    assert not list(patterns.minimal(1))


def test_a_diagonal_is_full_with_its_patterns_and_their_punctured_bits(monkeypatch):
    monkeypatch.setattr(small_patterns, "_COLUMNS", 9)
    groups = small_patterns._groups(tl.Code(np.eye(4), [3]), [(0, 1)] * 7)
    assert list(map(len, groups)) == [3, 3, 1]


@pytest.mark.parametrize("method", ["bp", "tep", "ml"])
@pytest.mark.parametrize("seed", range(3))
def test_a_guess_is_a_minimal_failing_pattern(method, seed):
    code = tl.Code(tl.Ensemble.regular(3, 6).sample(40, seed), [0, 1])
    patterns = FailingPatterns(code, method)
    assert distances.guess(patterns, np.random.default_rng(seed), math.inf)
    (pattern,) = patterns._known
    words = np.zeros((len(pattern) + 1, 40), int)
    words[:, [0, 1, *pattern]] = -1
    words[range(len(pattern)), pattern] = 0
    assert tl.decode(code, words, method).success.tolist() == [True] * len(pattern) + [False]


def test_a_guess_can_prove_that_the_decoder_never_fails(monkeypatch):
    monkeypatch.setattr(FailingPatterns, "deepen", lambda *_: None)
    assert tl.distance(sparse.eye_array(5)) == tl.Distance(
        "bp", math.inf, 0, (), math.inf, math.inf
    )


def test_the_search_the_guesses_and_the_count_each_have_their_deadline(monkeypatch):
    deadlines, until = [], distances.until
    monkeypatch.setattr(clock._CLOCK, "read", lambda: 100 + 5 * len(deadlines))
    monkeypatch.setattr(FailingPatterns, "deepen", lambda *_: None)
    monkeypatch.setattr(distances, "until", lambda end: deadlines.append(end) or until(math.inf))
    monkeypatch.setattr(distances, "distance_of", lambda patterns, end: end)
    assert tl.distance(tl.hamming_code(3), time_limit=20) == pytest.approx(122)
    assert deadlines == pytest.approx([118, 120, 120, 120])


def test_a_guess_that_needs_every_bit_is_known_to_be_minimal():
    patterns = FailingPatterns(tl.repetition_code(5), "bp")
    distances.guess(patterns, np.random.default_rng(1), math.inf)
    assert patterns._known == {(0, 1, 2, 3, 4)}
