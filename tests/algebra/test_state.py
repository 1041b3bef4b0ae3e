import copy
import functools
import itertools
import operator
import pickle

import numpy as np
import pytest
from cases import problems
from hypothesis import given
from hypothesis import strategies as st
from oracles import dense, solutions

import teplinalg as tl
from teplinalg.algebra.operators import operator_for
from teplinalg.strategies import step_sequences, words

H = [[1, 1, 0, 0, 1], [1, 1, 1, 0, 0], [0, 1, 1, 1, 0]]
Y = [-1, -1, -1, -1, 1]


def described(state):
    free = np.where(state.transform.diagonal(), -1, 0)
    z = solutions(state.residual, free, state.syndrome)
    return sorted(((z @ dense(state.transform).T + state.offset) % 2).tolist())


@given(problems(8, 8), st.data())
def test_every_state_describes_just_the_words_that_fit(problem, data):
    H, _, y, syndrome = problem
    expected = sorted(solutions(H, y, syndrome).tolist())
    state = tl.State.start(H, y, syndrome)
    while steps := state.available(max_degree=None):
        state = state.take(data.draw(st.sampled_from(steps)))
        assert described(state) == expected
        assert np.array_equal(dense(state.residual), H @ dense(state.transform) % 2)
    T = np.eye(len(y), dtype=int)
    for step in state.steps:
        T = T @ dense(step.matrix(len(y))) % 2
    assert np.array_equal(T, dense(state.transform))


@given(problems(), st.data())
def test_a_bit_revealed_late_counts_as_if_it_had_been_received(problem, data):
    H, x, y, syndrome = problem
    variable = data.draw(st.integers(0, len(x) - 1))
    state = tl.reduce(H, y, syndrome=syndrome).reveal(variable, x[variable])
    while steps := state.available():
        state = state.take(steps[0])
    y[variable] = x[variable]
    assert state == tl.reduce(H, y, syndrome=syndrome)


@pytest.mark.parametrize(
    ("step", "reason"),
    [
        (tl.Merge(0, 1, 0), "check 0 has parity 1"),
        (tl.Merge(1, 2), "no check is left with just x1, x2"),
        (tl.Zero(0), "no check is left with just x0"),
        (tl.Zero(4, 1), "column 4 has been removed"),
        (tl.Merge(0, 9), "only 5 variables"),
    ],
)
def test_an_invalid_step_is_refused_with_the_reason(step, reason):
    with pytest.raises(tl.InvalidStep, match=reason):
        tl.State.start(H, Y).take(step)


def test_other_misuse_is_refused():
    state = tl.State.start(H, Y)
    with pytest.raises(TypeError, match="a step must be"):
        state.take("B_{0,1}")
    with pytest.raises(tl.InvalidStep, match="known to be 1"):
        state.reveal(4, 0)
    with pytest.raises(tl.InvalidStep, match="no variable left"):
        state.take(tl.Merge(0, 1, 1)).step_for(0)


def test_a_merge_may_remove_the_higher_index():
    state = tl.State.start(H, Y).take(tl.Merge(1, 0, 1))
    assert state.forest.tolist() == [-1, 0, -1, -1, -1]
    assert described(state) == sorted(solutions(H, Y, 0).tolist())


@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, lambda s: pickle.loads(pickle.dumps(s))]
)
def test_a_state_cannot_be_changed(duplicate):
    state = duplicate(tl.State.start(H, Y))
    state.take(tl.Merge(0, 1, 1))
    for array in state.offset, state.syndrome, state.residual.data, state.transform.indices:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
    assert {state} == {tl.State.start(H, Y)}


def test_the_forest_is_canonical_and_the_merge_forest_follows_the_steps():
    state = tl.State.start(tl.repetition_code(4), [-1] * 4, [1, 0, 1])
    state = state.replay([tl.Merge(0, 1, 1), tl.Merge(1, 2, 0), tl.Merge(2, 3, 1)])
    assert state.forest.tolist() == [3, 3, 3, -1]
    assert state.offset.tolist() == [0, 1, 1, 0]
    assert state.merge_forest.tolist() == [1, 2, 3, -1]


@given(problems(8, 8), st.data())
def test_the_solutions_are_those_of_brute_force(problem, data):
    H, _, y, _ = problem
    syndrome = data.draw(words(len(H)))
    state = tl.State.start(H, y, syndrome)
    state = state.replay(data.draw(step_sequences(H, y, None, syndrome, complete=False)))
    found = [word.tolist() for word in state.solutions()]
    assert sorted(found) == sorted(solutions(H, y, syndrome).tolist())


def test_solutions_come_lazily_from_a_large_code():
    code = tl.Ensemble.regular(3, 6).sample(6000, rng=1)
    y = tl.erase(code.random_codewords(1, rng=2)[0], 0.7, rng=3)
    found = np.array(list(itertools.islice(tl.reduce(code, y).solutions(), 200)))
    assert len(np.unique(found, axis=0)) == 200
    assert not (code.H @ found.T % 2).any()
    assert (found[:, y >= 0] == y[y >= 0]).all()


@given(problems(6, 7), st.data())
def test_a_forced_step_substitutes_whatever_the_checks_say(problem, data):
    H, _, y, syndrome = problem
    state = tl.State.start(H, y, syndrome)
    for _ in range(3):
        variables = data.draw(st.lists(st.integers(0, len(y) - 1), min_size=1, unique=True))
        state = state.force(operator_for(variables, data.draw(st.integers(0, 1))))
    P = functools.reduce(operator.matmul, state.steps)
    reached = P(list(itertools.product((0, 1), repeat=len(y))))
    expected = np.unique(reached[(reached @ H.T % 2 == syndrome).all(axis=1)], axis=0)
    assert sorted(word.tolist() for word in state.solutions()) == expected.tolist()
    assert np.array_equal(dense(state.residual), dense(H @ P))


@given(problems(), st.data())
def test_the_core_is_the_residual_without_its_empty_lines(problem, data):
    H, _, y, _ = problem
    state = tl.reduce(H, y, syndrome=data.draw(words(len(H))))
    core, residual = state.core(), dense(state.residual)
    assert core.checks.tolist() == np.flatnonzero(residual.any(axis=1)).tolist()
    assert core.variables.tolist() == np.flatnonzero(residual.any(axis=0)).tolist()
    assert np.array_equal(dense(core.H), residual[np.ix_(core.checks, core.variables)])
    assert np.array_equal(core.syndrome, state.syndrome[core.checks])
    assert core.consistent == state.consistent


def test_an_expression_that_equals_a_step_is_one():
    start = tl.State.start(H, Y)
    assert start.take(tl.Zero(0, 1) + tl.Entry(0, 1)).steps[-1].relation == "x0 = x1 + 1"
    for other in tl.Entry(0, 1), tl.Identity() + tl.Entry(0, 1), tl.Zero(0) @ tl.Zero(1):
        with pytest.raises(TypeError, match="a step must be"):
            start.force(other)
