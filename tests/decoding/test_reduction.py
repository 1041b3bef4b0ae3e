import dataclasses
import functools
import operator

import numpy as np
import pytest
from cases import problems
from hypothesis import given
from hypothesis import strategies as st
from oracles import dense, ml_by_galois

import teplinalg as tl
from teplinalg.strategies import words


@pytest.mark.parametrize(("method", "max_degree"), [("bp", 1), ("tep", 2)])
@given(problem=problems(), seed=st.integers(0, 99))
def test_compiled_equals_literal(method, max_degree, problem, seed):
    H, _, y, syndrome = problem
    literal = tl.reduce(H, y, "random", seed, max_degree, syndrome, rule=tl.Rule(max_degree))
    assert tl.reduce(H, y, max_degree=max_degree, syndrome=syndrome) == literal
    assert np.array_equal(tl.decode(H, y, method, syndrome).word, literal.word)


@given(problems(), st.data())
def test_a_recorded_run_replays_and_peels_first_whatever_the_syndrome(problem, data):
    H, _, y, _ = problem
    syndrome = data.draw(words(len(H)))
    recorded, state = tl.reduce(H, y, syndrome=syndrome), tl.State.start(H, y, syndrome)
    for step in recorded.steps[len(state.steps) :]:
        assert step in (state.available(1) or state.available(2))
        state = state.take(step)
    assert state == recorded
    assert state.consistent == tl.decode(H, y, "tep", syndrome).consistent


@given(problems())
def test_without_a_degree_limit_it_is_ml(problem):
    H, _, y, syndrome = problem
    state = tl.reduce(H, y, max_degree=None, syndrome=syndrome)
    assert np.array_equal(state.word, ml_by_galois(H, y, syndrome))
    assert state.residual.nnz == 0


def test_degree_three_uses_the_general_operator_and_no_more():
    H = [[1, 1, 1, 0, 0, 0, 0, 0], [0, 0, 0, 1, 1, 1, 1, 0]]
    assert tl.reduce(H, [-1] * 8, max_degree=3).steps == (tl.Substitute(0, [1, 2]),)


def test_a_function_chooses_the_order():
    code, y = tl.repetition_code(4), [-1] * 4
    state = tl.reduce(code, y, lambda steps: steps[-1])
    assert state.steps == (tl.Merge(2, 3), tl.Merge(1, 3), tl.Merge(0, 3))
    assert state == tl.reduce(code, y)
    with pytest.raises(tl.InvalidStep, match="one of the steps it is given"):
        tl.reduce(code, y, lambda steps: tl.Merge(1, 0))


def test_a_seed_fixes_the_random_order():
    runs = [tl.reduce(tl.repetition_code(9), [-1] * 9, "random", seed).steps for seed in (1, 1, 2)]
    assert runs[0] == runs[1] != runs[2]


def test_replay_certifies_a_real_run_and_catches_a_forged_step():
    code = tl.Ensemble.regular(3, 6).sample(1000, rng=1)
    y = tl.erase(code.random_codewords(1, rng=2)[0], 0.46, rng=3)
    result, start = tl.reduce(code, y), tl.State.start(code, y)
    assert start.replay(result.steps) == result
    steps = list(result.steps)
    index = next(i for i, step in enumerate(steps) if isinstance(step, tl.Merge))
    steps[index] = dataclasses.replace(steps[index], parity=1 - steps[index].parity)
    with pytest.raises(tl.InvalidStep, match=f"step {index}: .* has parity"):
        start.replay(steps)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"order": "last"}, "order must be"),
        ({"max_degree": 0}, "at least 1"),
        ({"y": [[0, 0]]}, "one received word"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        tl.reduce(**{"code": [[1, 1]], "y": [0, 0], **arguments})


@given(problems(), st.sampled_from([1, 2, None]))
def test_the_steps_multiply_to_the_transform(problem, max_degree):
    H, _, y, syndrome = problem
    state, n = tl.reduce(H, y, max_degree=max_degree, syndrome=syndrome), len(y)
    P = functools.reduce(operator.matmul, state.steps, tl.Identity())
    assert np.array_equal(dense(P.matrix(n)), dense(state.transform))
    assert np.array_equal(P.offset(n), state.offset)
    assert np.array_equal(dense(H @ P), dense(state.residual))
    assert np.array_equal(P.apply_syndrome(H, syndrome), state.syndrome)


@pytest.mark.parametrize(
    "order", ["peel-first", "random", lambda steps: steps[-1]], ids=["peel-first", "random", "last"]
)
def test_a_rule_decides_the_steps_and_their_effect(order):
    class Guessing(tl.Rule):
        def available(self, state):
            return state.available() or [f"guess {v}" for v in state.core().variables[:1]]

        def take(self, state, step):
            return state.force(tl.Zero(int(step[-1]), 1) if isinstance(step, str) else step)

    assert tl.reduce([[1, 1, 1]], "???", order, 1, rule=Guessing()).steps == (
        tl.Zero(0, 1),
        tl.Merge(1, 2, 1),
    )
    with pytest.raises(ValueError, match="it must end"):
        tl.reduce([[1, 1]], "??", order, 1, rule=lambda state, step: state)
