"""Rules, the orders that choose among their steps, and what a state shows."""

from dataclasses import replace

import numpy as np
import pytest

import teplinalg as tl
from teplinalg.algebra import elimination, orders, rules
from teplinalg.algebra.display import html_table
from teplinalg.algebra.in_place import run_in_place
from teplinalg.algebra.methods import chosen_rule
from teplinalg.algebra.state import size_of

A, B = tl.Zero, tl.Merge
H = [[1, 1, 0, 0, 0], [0, 0, 1, 0, 1], [1, 1, 0, 0, 0], [0, 1, 1, 1, 0]]
START = tl.State.start(H, "????1")
OFFERED = [B(0, 1), A(2, 1), B(0, 1)]


def test_a_rule_offers_a_step_for_each_ready_check():
    steps = tl.Rule().available(START)
    assert (list(steps), steps[1:], len(steps)) == (OFFERED, OFFERED[1:], 3)
    assert rules.distinct(steps) == OFFERED[:2]
    assert rules.distinct([[1], [2], [1], [3]]) == [[1], [2], [3]]


@pytest.mark.parametrize(
    ("arguments", "degree"),
    [((3, None), 3), ((None, None), None), ((2, "bp"), 1), ((1, "bp"), 1), ((2, "ml"), None)],
)
def test_a_degree_is_given_by_number_or_by_method(arguments, degree):
    assert chosen_rule(arguments[1], None, arguments[0])[0].max_degree == degree


def with_take(take):
    return rules.as_rule(take, 2).take(START, B(0, 1))


@pytest.mark.parametrize(
    ("misuse", "error", "message"),
    [
        (lambda: rules.as_max_degree("bp"), TypeError, "write max_degree=1"),
        (lambda: rules.as_max_degree("two"), TypeError, "integer"),
        (lambda: chosen_rule("bp", None, 3), ValueError, "means max_degree=1"),
        (lambda: chosen_rule("bp+1", tl.Rule(), 2), ValueError, "both name a rule"),
        (lambda: rules.as_max_degree("bp+1"), TypeError, "goes by keyword"),
        (lambda: rules.as_max_degree(tl.Rule()), TypeError, "goes by keyword"),
        (lambda: tl.Rule(2, -1), ValueError, "guesses must be at least 0"),
        (lambda: tl.Guess(-1), ValueError, "at least 0"),
        (lambda: rules.as_rule(tl.Rule, 2), TypeError, "an instance"),
        (lambda: rules.as_rule(tl.Rule(), 3), ValueError, "to the Rule itself"),
        (lambda: rules.as_rule(3, 2), TypeError, "a Rule or a function"),
        (lambda: with_take(lambda s, step: None), TypeError, "must return a State"),
        (lambda: with_take(lambda s, _: replace(s, offset=s.offset + 2)), ValueError, "over GF"),
        (
            lambda: orders.by_function(lambda steps: A(9))(OFFERED, START),
            ValueError,
            "one of the steps",
        ),
        (lambda: START.replay([A(2, 1), A(2, 1)]), ValueError, "step 1: cannot take"),
        (lambda: START.step_for(4), ValueError, "at most 3"),
        (lambda: START.reveal(5, 0), ValueError, "at most 4"),
        (lambda: START.core().checks.fill(0), ValueError, "read-only"),
        (lambda: B(-1, 0), ValueError, "at least 0"),
        (lambda: B(0, -1), ValueError, "at least 0"),
        (lambda: B(0, 1, 2), ValueError, "0 or 1"),
        (lambda: tl.Entry(0, -1), ValueError, "at least 0"),
        (lambda: START.force(A(0) + A(1, 1) + A(1)), TypeError, "a step must be"),
    ],
)
def test_misuse_is_named(misuse, error, message):
    with pytest.raises(error, match=message):
        misuse()


def test_a_rule_that_changes_nothing_is_stopped():
    with pytest.raises(ValueError, match="still offers steps after 190;"):
        orders.run(
            START, lambda steps, state: steps[0], rules.as_rule(lambda state, step: state, 2)
        )


def test_peeling_comes_first_and_then_what_is_preferred():
    steps = [B(0, 1), A(3), A(2), B(1, 2)]
    assert orders.peel_first()(steps, START) == A(3)
    assert orders.peel_first([B(1, 2), A(2)])(steps, START) == A(2)
    assert orders.peel_first()([B(0, 1), "any value"], START) == "any value"
    assert orders.by_function(lambda steps: steps[-1])(OFFERED, START) == A(2, 1)


def test_the_limit_of_a_literal_run_is_its_work_over_the_cost_of_a_step(monkeypatch):
    assert size_of(START) == 4 + 5 + 8 + 4
    monkeypatch.setattr(orders, "MAX_LITERAL_WORK", 3 * (21 + 2 * 200))
    orders.require_short_run(START, 2, offers=2, runs=5)  # TEP takes three steps here
    with pytest.raises(ValueError, match=r"about 4 steps.* is 3; take a shorter"):
        orders.require_short_run(START, None, offers=2)
    with pytest.raises(ValueError, match=r"about 3 steps.* is 2; take fewer orders than 6"):
        orders.require_short_run(START, 2, offers=2, runs=6)


def test_the_elimination_counts_the_entries_that_it_changes(monkeypatch):
    run = elimination.Elimination(START.residual, START.syndrome.tolist())
    assert (run.take(3, first=1), run._changes) == ({0, 2, 3}, 3 * 3)
    assert run.rows == [{0, 2, 3}, {2}, {0, 2, 3}, set()]
    # 30 coming changes leave at least 23 ones, 15 more than at first, on three rows and columns.
    monkeypatch.setattr(elimination, "MAX_CHANGES", 9 + 15**2 // 9)
    monkeypatch.setattr(elimination, "MAX_FILL", 15)
    run._audit(30)
    assert run._next_audit == 9 + elimination._AUDIT
    monkeypatch.setattr(elimination, "MAX_CHANGES", 8 + 15**2 // 9)
    with pytest.raises(ValueError, match="change over 33"):
        run._audit(30)


def test_a_state_says_how_far_it_is():
    stuck = run_in_place(START, "peel-first", None, tl.Rule())
    assert run_in_place(stuck, "peel-first", None, tl.Rule()) is stuck
    assert stuck.word.tolist() == [-1, -1, 1, -1, 1]
    assert repr(stuck) == "State(n=5, steps=4, erased=3, consistent=True)"
    assert repr(START.core()) == "Core(checks=4, variables=4, consistent=True)"
    right, wrong = stuck.reveal(0, 1), tl.State.start(H, "10000")
    assert right.reveal(0, 1) is right
    assert [state.success for state in (stuck, right, wrong)] == [False, True, False]
    assert stuck != "stuck"


def test_expressions_are_true_unless_they_are_zero():
    zero = A(1) + A(1)
    assert (bool(zero), bool(A(1)), hash(zero)) == (False, True, hash(0))
    assert (zero == 0, zero == 1, zero == "0", A(1) == 0) == (True, False, False, False)
    assert repr(sum(tl.Entry(0, r) for r in range(49))).endswith("Z_{0,47} ...")


def test_a_state_shows_its_steps_its_word_and_the_checks_that_matter():
    assert html_table("a", ["b", "c"]) == (
        "<table><tr><th>a</th></tr><tr><td>b</td></tr><tr><td>c</td></tr></table>"
    )
    html = tl.State.start([[1, 1, 0], [0, 1, 0], [0, 1, 1], [0, 0, 0]], "?1?")._repr_html_()
    rows = ["check 0", 1, "&middot;", 1], ["check 1", *["&middot;"] * 2, 1]
    assert html == (
        '<p>T = <span title="x1 = 1">A<sub>1</sub></span><br>x = <code>?1?</code>, with 2 of 3 '
        "bits erased, <b>and a check is violated</b></p>"
    ) + html_table(
        ["", "x<sub>0</sub>", "x<sub>2</sub>", "parity"], [*rows, ["check 2", "&middot;", 1, 1]]
    )


def test_a_large_state_is_summed_up():
    code = tl.repetition_code(100)
    untouched, known = (tl.State.start(code, np.full(100, bit))._repr_html_() for bit in (-1, 0))
    assert untouched == (
        f"<p>T = I<br>x = <code>{'?' * 96}&hellip;</code>, with 100 of 100 bits erased</p>"
        "<p>99 checks on 100 variables are left.</p>"
    )
    assert known.startswith('<p>T = (76 steps) <span title="x76 = 0">')
    assert known.endswith("0 of 100 bits erased</p><p>No check is left.</p>")
