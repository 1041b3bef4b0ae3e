import copy
import pickle

import numpy as np
import pytest
from cases import problems
from hypothesis import given
from hypothesis import strategies as st
from oracles import dense, solutions

import teplinalg as tl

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
