"""Guesses as steps of a state, and the names of methods."""

import functools
import operator
import pickle
from dataclasses import dataclass

import numpy as np
import pytest
from cases import stubborn_problem as problem
from oracles import guessed_by_sets, solutions

import teplinalg as tl
from teplinalg.algebra.methods import as_monotone


@pytest.mark.parametrize("name", ["bp+2", "tep+1"])
def test_guesses_end_alike_in_every_order_and_keep_the_solutions(name):
    for seed in range(8):
        rng = np.random.default_rng(seed)
        H, y = (rng.random((4, 7)) < 0.65).astype(int), [-1] * 6 + [1]
        syndrome = H @ np.append(rng.integers(0, 2, 6), 1) % 2
        assert tl.check_order_independence(H, y, "all", syndrome=syndrome, method=name)
        end = tl.reduce(H, y, name, syndrome=syndrome)
        assert sorted(map(list, end.solutions())) == solutions(H, y, syndrome).tolist()
    code, _, y, syndrome = problem(1, 70)
    assert tl.check_order_independence(code, y, 6, 1, syndrome=syndrome, method=name)


def test_a_guess_is_a_step_that_the_state_records_and_shows():
    end = tl.reduce([[1, 1, 1, 0], [1, 1, 0, 1], [1, 0, 1, 1], [0, 1, 1, 1]], "????", "tep+3")
    assert " ".join(map(str, end.steps[:2])) == "G_0 C_{1,0,2}"
    assert (end.symbols, end.success, pickle.loads(pickle.dumps(end))) == ((0,), True, end)
    assert "guesses=1" in repr(end)
    assert "x0 is a symbol" in end._repr_html_()
    assert not functools.reduce(operator.matmul, end.steps).matrix(4).nnz
    start = tl.State.start([[1, 1, 1]], "??1")
    guessed = start.force(tl.Guess(0))
    assert start != guessed != start.take(tl.Guess(1))
    assert (tl.Guess(0) != tl.Guess(1), guessed.available(1)) == (True, (tl.Merge(1, 0, 1),))
    assert guessed.take(tl.Merge(1, 0, 1)).reveal(1, 0).word.tolist() == [1, 0, 1]
    for bit, reason in (0, "symbol already"), (2, "removed already"), (3, "only 3 variables"):
        with pytest.raises(tl.InvalidStep, match=reason):
            guessed.take(tl.Guess(bit))


def test_a_long_replay_goes_on_in_place_after_a_guess(monkeypatch):
    code, _, y, syndrome = problem(1)
    end = tl.reduce(code, y, "bp+3", syndrome=syndrome)
    monkeypatch.setattr("teplinalg.algebra.state._IN_PLACE_FROM", 1)
    monkeypatch.setattr(tl.State, "_after", None)
    assert tl.State.start(code, y, syndrome).replay(end.steps) == end
    assert len(end.symbols) == 3


@pytest.mark.parametrize(
    ("given", "name"),
    [
        ("tep+4", "tep+4"),
        (tl.Rule(1, 8), "bp+8"),
        (tl.Rule(3), "degree3"),
        (tl.Rule(max_degree=3, guesses=2), "degree3+2"),
        ("degree2+0", "tep"),
        (tl.Rule(None, 5), "ml"),
        (tl.Rule(1), "bp"),
    ],
)
def test_names(given, name):
    assert tl.simulate([[1, 1]], 0.5, given, 1)[0].method == getattr(given, "name", name) == name


@pytest.mark.parametrize(
    "method", ["tep+", "tep-1", "degree0", "degree", "TEP+1", 2, None, tl.Rule]
)
def test_what_is_no_method_is_refused(method):
    with pytest.raises((ValueError, TypeError), match=r"such as 'bp\+8'|write Rule\(\)"):
        tl.decode([[1, 1]], "1?", method)


@pytest.mark.parametrize(("degree", "budget"), [(1, 3), (2, 2), (3, 2)])
def test_both_engines_guess_as_elimination_on_sets_does(degree, budget):
    for seed in range(10):
        code, x, y, syndrome = problem(seed, 24)
        known, guesses = guessed_by_sets(code.H, y, degree, budget)
        ends = [
            tl.reduce(code, y, syndrome=syndrome, **{key: tl.Rule(degree, budget)})
            for key in ("method", "rule")
        ]
        assert ends[0] == ends[1]
        assert (ends[0].word.tolist(), len(ends[0].symbols)) == (
            np.where(known, x, -1).tolist(),
            guesses,
        )


def test_a_subclass_keeps_its_own_name_and_its_own_count_of_guesses():
    class Counting(tl.Rule):
        guesses = 5

    @dataclass
    class Named(tl.Rule):
        name: str
        size: int

    assert Named("mine", 3).name == "mine"

    class Late(tl.Rule):
        starts_after, name = "bp", "late"

        def available(self, state):
            assert not state.available(1)
            return state.available()

    H = [[1, 1, 1, 0], [0, 0, 1, 1], [0, 0, 0, 1]]
    assert (Counting().name, Late().name, repr(tl.Rule(3, 2))) == (
        "Counting",
        "late",
        "Rule(max_degree=3, guesses=2)",
    )
    assert tl.reduce([[1, 1, 1]], "???", Counting()).steps == ()
    assert (
        tl.reduce(H, "????", Late())
        == tl.reduce(H, "????", min_degree, rule=Late())
        == tl.reduce(H, "????")
    )
    (patched := tl.Rule()).available = lambda state: []
    assert tl.decode([[1]], "?", patched).word.tolist() == [-1]
    Late.starts_after = "ml"
    with pytest.raises(ValueError, match="starts_after must be one of 'bp', 'tep'"):
        tl.reduce(H, "????", Late())


def min_degree(steps):
    return min(steps, key=lambda step: len(step.terms[1]))


def test_only_bp_tep_and_ml_are_monotone():
    assert (as_monotone(tl.Rule(None)), as_monotone("degree1", ["bp"])) == ("ml", "bp")
    for method, message in ("ml", "'tep', got 'ml'$"), ("map", "got 'map'$"), ("bp+1", "simulate"):
        with pytest.raises(ValueError, match=message):
            as_monotone(method, ("bp", "tep"))
