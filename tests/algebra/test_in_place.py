"""The in-place engine against the literal one, which is its specification."""

import numpy as np
import pytest
from cases import problems
from hypothesis import given
from hypothesis import strategies as st

import teplinalg as tl
from teplinalg.algebra.in_place import run_in_place
from teplinalg.algebra.ranked_set import RankedSet
from teplinalg.strategies import words

ORDERS = "peel-first", "random"
DEGREES = st.sampled_from([1, 2, 3, None])


@given(problems(), DEGREES, st.integers(0, 99), st.data())
def test_it_takes_the_very_steps_of_the_literal_engine(problem, max_degree, seed, data):
    H, _, y, _ = problem
    start = tl.State.start(H, y, data.draw(words(len(H))))
    for order in ORDERS:
        state, rng = start, np.random.default_rng(seed)
        while len(checks := state.ready_checks(max_degree)):
            lowest = state.degrees[checks].argmin()
            place = rng.integers(len(checks)) if order == "random" else lowest
            state = state.take(state.step_for(checks[place]))
        fast = run_in_place(start, order, np.random.default_rng(seed), tl.Rule(max_degree))
        assert (fast, fast.steps) == (state, state.steps)


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("max_degree", [1, 2, 3, None])
def test_reduce_takes_the_same_steps_with_the_library_s_rule_as_without(order, max_degree):
    code = tl.Ensemble.regular(3, 6).sample(400, rng=1)
    y = tl.erase(code.random_codewords(1, rng=2)[0], 0.5, rng=3)
    fast = tl.reduce(code, y, order, 4, max_degree)
    literal = tl.reduce(code, y, order, 4, rule=tl.Rule(max_degree))
    assert (fast, fast.steps) == (literal, literal.steps)


@given(st.lists(st.booleans(), min_size=1, max_size=40), st.data())
def test_a_ranked_set_is_a_sorted_list(members, data):
    ranked = RankedSet(members)
    changes = st.lists(st.tuples(st.integers(0, len(members) - 1), st.booleans()), min_size=1)
    for number, member in data.draw(changes):
        ranked.put(number, member)
        members[number] = member
        assert [ranked[rank] for rank in range(len(ranked))] == np.flatnonzero(members).tolist()
