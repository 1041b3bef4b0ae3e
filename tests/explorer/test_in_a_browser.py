"""The saved page in Chromium, against the Python engine."""

import re
from dataclasses import replace

import numpy as np
import pytest
from browsing import SHOWN, choose, expected, press, rebuilt, text, word
from scipy.sparse import block_diag

import teplinalg as tl
from teplinalg.algebra.methods import as_method
from teplinalg.algebra.operators import operator_for
from teplinalg.algebra.rules import MAX_DEGREES
from teplinalg.explorer.examples import EXAMPLES
from teplinalg.gf2.words import format_word, parse_word

RULES = ["bp", "tep", "ml", "degree3", "degree4", "bp+2", "tep+1", "degree3+1"]


def rule_of(method):
    return tl.Rule(MAX_DEGREES[method]) if method in MAX_DEGREES else as_method(method)


@pytest.mark.parametrize("seed", range(16))
def test_random_orders_give_the_states_of_the_engine(show, seed):
    rng, rule = np.random.default_rng(seed), rule_of(method := RULES[seed % 8])
    code, degree = tl.Code(rng.random((5, 10)) < (0.5 if rule.guesses else 0.35)), rule.max_degree
    y = tl.erase(sent := rng.integers(0, 2, 10), 0.75 if rule.guesses else 0.6, rng)
    syndrome = code.syndrome(sent) ^ (seed >= 12) * rng.integers(0, 2, 5)
    page = show(tl.explore(code, y, method=method, syndrome=syndrome))
    states = [tl.State.start(code, y, syndrome)]
    fits = next(states[0].solutions(), None) is not None
    assert ("contradicts" in text(page, ".status")) != fits
    graph = tl.order_graph(code, y, method=method, syndrome=syndrome)
    if len(graph.states) <= 200:
        counts = re.findall(r"\d+", text(page, ".summary").replace(",", ""))
        assert list(map(int, counts)) == [graph.orders, len(graph.states), len(graph.ends)]
    while steps := rule.available(states[-1]):
        shown = page.evaluate(SHOWN)
        assert shown == expected(states[-1], degree)
        if len(states) > 1 and rng.random() < 0.2:
            press(page, "Undo")
            states.pop()
        else:
            k = rng.integers(len(steps))
            press(page, f"check {shown['ready'][k]}" if shown["ready"] else f"Guess x{steps[k].s}")
            states.append(states[-1].take(steps[k]))
    assert page.evaluate(SHOWN) == expected(states[-1], degree)
    assert page.locator(".orders line.current").count() == len(states) - 1
    assert (names := rebuilt(page))["state"] == states[-1]
    assert (names["page"].shown().state, names["page"].shown().method) == (states[0], method)
    page.reload()
    assert page.evaluate(SHOWN) == expected(states[-1], degree)
    press(page, "Reset")
    assert page.evaluate(SHOWN) == expected(states[0], degree)
    assert page.locator(".orders line.walked").count() == len(states) - 1
    press(page, "Shuffle")
    assert rebuilt(page)["state"] in [graph.states[end] for end in graph.ends]
    press(page, "Reset", "Finish")
    if fits:
        assert rebuilt(page)["state"] == tl.reduce(code, y, method=method, syndrome=syndrome)


def test_each_example_shows_what_its_title_says(show):
    page, ends = show(tl.explore()), {}
    for title, (rows, y, _) in EXAMPLES.items():
        choose(page, title)
        assert not title.startswith("Fork") or page.evaluate(SHOWN)["ready"] == [0, 1]
        for method in "bp", "tep", "ml":
            page.get_by_role("radio", name=method.upper()).dispatch_event("click")
            press(page, "Finish")
            decoded = tl.decode(list(map(parse_word, rows.split())), y, method)
            assert (word(page), decoded.consistent) == (format_word(decoded.word), True)
            ends.setdefault(title, []).append(decoded.success)
    assert ends["BP is stuck, and TEP succeeds"] == [False, True, True]
    assert ends["TEP is stuck, and ML succeeds"] == [False, False, True]


def test_a_bit_is_erased_and_revealed_and_a_weaker_decoder_takes_steps_back(show):
    page = show(tl.explore(tl.hamming_code(3), "10?1?1?"))
    press(page, "bit 2")
    press(page, "bit 0")
    assert word(page) == "?011?1?"
    press(page, "Undo")
    press(page, "Undo")
    press(page, "Finish")
    page.get_by_role("radio", name="BP").check()
    assert page.evaluate(SHOWN) == expected(tl.State.start(tl.hamming_code(3), "10?1?1?"), 1)
    assert "BP is stuck" in page.locator(".status").text_content()


def test_a_title_stays_text(show):
    title = "</script></title><img src=x onerror=alert(1)><!-- {style} $& \u2028 é"
    page = show(tl.explore([[1, 1]], "?1", title=title))
    assert (page.locator("h1").text_content(), page.locator("img").count()) == (title, 0)


@pytest.mark.parametrize("stuck", [False, True])
def test_a_large_code_shows_its_residual_under_its_own_numbers(show, stuck):
    code = tl.standard_code("ccsds-tc-128")
    y = tl.erase(sent := code.random_codewords(1, rng=1)[0], 0.05, rng=1)
    if stuck:  # beside a second code, all of whose 70 erased bits BP recovers
        code = tl.Code(block_diag([tl.repetition_code(71).H, tl.hamming_code(3).H]))
        sent, y = parse_word("1" * 71 + "1011010"), "1" + "?" * 70 + "10?1?1?"
    page = show(tl.explore(code, y))
    start = tl.reduce(code, y, max_degree=1) if stuck else tl.State.start(code, y)
    assert (word(page), page.evaluate(SHOWN)["ready"]) == (
        format_word(start.word),
        start.ready_checks().tolist(),
    )
    press(page, "Finish")
    assert word(page) == format_word(sent)
    page.reload()
    assert word(page) == format_word(sent)
    erased = start.word == tl.ERASED
    assert rebuilt(page)["state"].word.tolist() == sent[erased].tolist()
    assert tl.explore(code, y).shown().variables.tolist() == np.flatnonzero(erased).tolist()


class Backwards(tl.Rule):
    """It removes the highest bit of a pair, and guesses any bit of the first check that is left."""

    def available(self, state):
        checks = state.ready_checks().tolist()
        terms = [state.step_for(check).terms for check in checks]
        steps = [
            operator_for(sorted([a, *rest], key=lambda v: (v in state.symbols, -v)), bit)
            for a, rest, bit in terms
        ]
        return steps or [
            tl.Guess(int(v))
            for v in state.residual.indices[:3]
            if len(state.symbols) < 2 and v not in state.symbols
        ]


def test_the_page_offers_the_steps_of_a_rule_written_in_python(show):
    rule, rng = Backwards(), np.random.default_rng(3)
    code = tl.Code(list(map(parse_word, ["000111110", "011001101", "101010111", "111100000"])))
    y = np.append([-1] * 7, code.random_codewords(1, rng)[0][7:])
    page, state = show(tl.explore(code, y, method=rule)), tl.State.start(code, y)
    while steps := list(rule.available(state)):
        shown, ready = page.evaluate(SHOWN), state.ready_checks(rule.max_degree).tolist()
        assert shown == expected(state) | {"ready": ready}
        index = rng.integers(len(steps))
        press(page, f"check {ready[index]}" if ready else f"Guess x{steps[index].s}")
        state = state.take(steps[index])
    assert word(page) == format_word(state.word)
    assert page.locator(".extras button, .check:enabled").count() == 0
    assert state.symbols
    page.reload()
    assert rebuilt(page)["state"] == state
    fragment = page.evaluate("location.hash")
    press(page, "bit 8")
    assert "for the first word only" in text(page, ".status")
    press(page, "Edit", "row 0, column 0")
    assert "with TEP, since the page cannot run your rule" in text(page, ".status")
    assert "only its own page" in text(show(tl.explore(), fragment), ".alert")


def test_a_rule_that_the_page_cannot_show_is_refused():
    class Forgetful(tl.Rule):
        def take(self, state, step):
            return replace(state.take(step), offset=state.offset)

    with pytest.raises(ValueError, match="'Forgetful' does something else at A_0"):
        tl.explore([[1, 1]], "?1", method=Forgetful())
