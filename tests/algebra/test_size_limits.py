"""The engines refuse what would take too long or too much memory, and replay long runs in place."""

import numpy as np
import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

import teplinalg as tl
from teplinalg import strategies
from teplinalg.algebra import elimination, orders, state
from teplinalg.decoding import recovery
from teplinalg.proof import search

CODE = tl.Ensemble.regular(3, 6).sample(400, rng=1)
EASY, HARD = (tl.erase(np.zeros(400), epsilon, rng=2) for epsilon in (0.3, 0.6))


def first_of(strategy):
    return find(
        strategy, lambda _: True, settings=settings(max_examples=1, phases=[Phase.generate])
    )


def outcome(start, steps):
    try:
        return (end := start.replay(steps)), end.steps
    except (tl.InvalidStep, TypeError) as error:
        return repr(error)


@given(strategies.problems(), st.randoms(use_true_random=False))
def test_a_replay_in_place_equals_the_literal_one(problem, random):
    now = start = tl.State.start(problem.H, problem.received)
    while offered := now.available(None):
        removed, others, parity = random.choice(offered).terms
        variables = random.sample([removed, *others], len(others) + 1)
        now = now.take(state.operator_for(variables, parity))
    steps = list(now.steps[random.choice([0, len(start.steps)]) :])
    if random.random() < 0.5:
        wrong = tl.Zero(random.randrange(len(now.offset) + 1), random.randrange(2))
        steps.insert(random.randint(0, len(steps)), random.choice([wrong, wrong, "A_0"]))
    literal = outcome(start, steps)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(state, "_IN_PLACE_FROM", 0)
        assert outcome(start, steps) == literal


def test_a_long_replay_makes_no_product_for_each_step(monkeypatch):
    code = tl.standard_code("dvbs2-short-1/2")
    end = tl.reduce(code, y := tl.erase(np.zeros(code.n), 0.3, rng=1))
    monkeypatch.delattr(tl.State, "_after")
    assert tl.State.start(code, y).replay(end.steps) == end


@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [
        ("MAX_FILL", 200, "add over 200 ones to the residual"),
        ("MAX_CHANGES", 5000, "change over 5,000 entries"),
        ("MAX_TRANSFORM", 500, "a matrix of over 500 ones"),
    ],
)
def test_steps_past_tep_are_refused_at_each_limit(limit, value, message, monkeypatch):
    monkeypatch.setattr(elimination, "_AUDIT", 100)
    monkeypatch.setattr(elimination, limit, value)
    assert tl.reduce(CODE, EASY, "random", 1).success
    with pytest.raises(ValueError, match=f"{message}, which is the limit.*decode"):
        tl.reduce(CODE, HARD, "random", 1, None)
    with pytest.raises(ValueError, match=message):
        tl.recovery(CODE, np.ones(400, bool), "ml")


def test_the_changes_are_foreseen(monkeypatch):
    start = tl.State.start(CODE, HARD)
    monkeypatch.setattr(elimination, "_AUDIT", 100)
    whole, spared, cut = (elimination.Elimination(start.residual, start.syndrome) for _ in range(3))
    whole.run_at_random(np.random.default_rng(1), None)
    monkeypatch.setattr(elimination, "MAX_CHANGES", whole._changes * 3 // 2)
    spared.run_at_random(np.random.default_rng(1), None)
    monkeypatch.setattr(elimination, "MAX_CHANGES", whole._changes // 2)
    with pytest.raises(ValueError, match="change over"):
        cut.run_at_random(np.random.default_rng(1), None)
    assert cut._changes < elimination.MAX_CHANGES


def test_one_huge_step_is_refused_before_it_is_taken():
    H = np.zeros((2000, 2000), np.uint8)
    H[0], H[:, 0] = 1, 1
    arrow = elimination.Elimination(tl.Code(H).H, [0] * 2000)
    with pytest.raises(ValueError, match="add over 3,000,000 ones"):
        arrow.take(0)
    assert not arrow.steps


def test_the_product_of_the_steps_counts_as_changes_too(monkeypatch):
    start = tl.State.start(CODE, [-1] * 400)
    run = elimination.Elimination(start.residual, start.syndrome)
    run.run_peel_first(None)
    monkeypatch.setattr(elimination, "MAX_CHANGES", run._changes)
    with pytest.raises(ValueError, match="change over"):
        run.multiply_steps()


class Few(tl.Rule):
    def available(self, state):
        return state.available() if len(state.steps) < np.count_nonzero(EASY >= 0) + 8 else ()


class Listing(tl.Rule):
    def available(self, state):
        return state.available()


def test_a_literal_run_that_is_too_long_is_refused(monkeypatch):
    monkeypatch.setattr(orders, "MAX_LITERAL_WORK", 200_000)
    assert tl.reduce(CODE, EASY, "random", 1, rule=tl.Rule()).success
    assert tl.check_order_independence(CODE, EASY, 2, 1, rule=tl.Rule())
    with pytest.raises(ValueError, match="take fewer orders than 100, a shorter code"):
        tl.check_order_independence(CODE, EASY, rule=tl.Rule())
    assert not tl.reduce(CODE, EASY, rule=Few()).success
    assert not tl.reduce(CODE, HARD, rule=tl.Rule(1)).success  # it is stuck soon
    for call in (
        lambda: tl.reduce(CODE, EASY, rule=tl.Rule()),
        lambda: tl.reduce(CODE, EASY, lambda steps: steps[0]),
        lambda: tl.reduce(CODE, HARD, rule=tl.Rule(None)),
        lambda: tl.check_order_independence(CODE, EASY, 2, rule=Listing()),
        lambda: first_of(strategies.step_sequences(CODE, EASY)),
    ):
        with pytest.raises(
            ValueError, match=r"needs about 1\d\d steps.*limit.*take a shorter code"
        ):
            call()
    assert first_of(strategies.step_sequences(CODE, EASY, complete=False)) == ()


@pytest.mark.parametrize("rule", [None, tl.Rule(), Listing()])
def test_the_states_of_all_orders_must_fit_into_memory(rule, monkeypatch):
    y = -(np.arange(400) < 5).astype(int)
    assert len(tl.order_graph(CODE, y, rule=rule).states) == 32
    monkeypatch.setattr(search, "MAX_BYTES", 100_000)
    if not isinstance(rule, Listing):  # then it is plain before the first step
        monkeypatch.delattr(tl.State, "_after")
    with pytest.raises(ValueError, match=r"over 15 distinct states.*erase fewer bits"):
        tl.order_graph(CODE, y, rule=rule)


def test_formulas_with_too_many_terms_are_refused(monkeypatch):
    found = tl.recovery(tl.hamming_code(3), "10?1?1?")
    monkeypatch.setattr(recovery, "MAX_TERMS", 9)
    assert len(found.formulas()) == 3
    monkeypatch.setattr(recovery, "MAX_TERMS", 8)
    with pytest.raises(ValueError, match=r"have 9 terms, and the limit for sympy is 8.*matrix"):
        found.formulas()


def test_strategies_serve_the_longest_codes():
    H = tl.standard_code("dvbs2-normal-1/2").H
    sent = first_of(strategies.codewords(H))
    assert not sent.any()
    assert first_of(strategies.received_words(sent)).shape == sent.shape
    assert find(strategies.words(20_000), lambda word: word.sum() == 1).dtype == np.int8
    assert find(strategies.words(20_000), lambda word: word.sum() > 9000).max() == 1
