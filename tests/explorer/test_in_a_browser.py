"""The saved page in Chromium, against the Python engine."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import block_diag

import teplinalg as tl
from teplinalg.algebra.methods import as_method
from teplinalg.algebra.operators import operator_for
from teplinalg.algebra.rules import MAX_DEGREES
from teplinalg.explorer.examples import EXAMPLES
from teplinalg.gf2.words import format_word, parse_word

SHOWN = """() => {
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const table = (name) =>
    all(`[aria-label=${name}] tbody tr`).map((row) => all("td", row).map((td) => +td.textContent));
  return {
    word: document.querySelector("[aria-label=word]").textContent,
    matrix: table("matrix"),
    transform: table("transform"),
    edges: all(".graph line:not(.gone)").map((line) => line.dataset.edge).sort(),
    ready: all(".check:enabled").map((button) => +button.ariaLabel.split(" ")[1]),
    product: all(".product span").map((span) => span.textContent),
  };
}"""


@pytest.fixture(scope="module")
def tab(browser):
    """One page for all tests, since each new one starts a process. It comes with its faults."""
    page, faults = browser.new_page(reduced_motion="reduce"), []
    for event in "console", "pageerror", "dialog":
        page.on(event, lambda fault: faults.append(fault))
    page.on("request", lambda request: faults.append(request.url))
    return page, faults


@pytest.fixture
def show(tab, tmp_path):
    """Opens an explorer. The test fails if its page logs anything, or asks for another file."""
    (page, faults), path = tab, tmp_path / "p.html"
    faults.clear()

    def open_page(explorer):
        explorer.save(path)
        page.set_viewport_size({"width": 1280, "height": 720})
        page.emulate_media(color_scheme="light")
        page.goto(path.as_uri())
        return page

    yield open_page
    assert faults == [path.as_uri()]


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def word(page):
    return page.get_by_label("word").text_content()


def expected(state, method):
    return {
        "word": format_word(state.word),
        "matrix": np.column_stack([state.residual.toarray(), state.syndrome]).tolist(),
        "transform": np.column_stack([state.transform.toarray(), state.offset]).tolist(),
        "edges": sorted(f"{i} {j}" for i, j in np.argwhere(state.residual.toarray())),
        "ready": state.ready_checks(MAX_DEGREES[method]).tolist(),
        "product": [str(step).translate(dict.fromkeys(b"_{}")) for step in state.steps],
    }


@pytest.mark.parametrize("seed", range(12))
def test_random_orders_give_the_states_of_the_engine(show, seed):
    rng, method = np.random.default_rng(seed), ["bp", "tep", "ml"][seed % 3]
    code = tl.Code(rng.random((6, 12)) < 0.3)
    sent = code.random_codewords(1, rng)[0] if seed < 9 else rng.integers(0, 2, 12)
    y = tl.erase(sent, 0.55, rng)
    page, states = show(tl.explore(code, y)), [tl.State.start(code, y)]
    page.get_by_role("radio", name=method.upper()).check()
    graph = tl.order_graph(code, y, MAX_DEGREES[method])
    if len(graph.states) <= 200:
        counts = [int(part.split()[0].replace(",", "")) for part in summary(page).split(", ")]
        assert counts == [graph.orders, len(graph.states), len(graph.ends)]
    while (shown := page.evaluate(SHOWN))["ready"]:
        assert shown == expected(states[-1], method)
        if len(states) > 1 and rng.random() < 0.2:
            press(page, "Undo")
            states.pop()
        else:
            press(page, f"check {(check := rng.choice(shown['ready']))}")
            states.append(states[-1].take(states[-1].step_for(check)))
    assert shown == expected(states[-1], method)
    assert page.locator(".orders line.current").count() == len(states) - 1
    press(page, "Reset")
    assert page.evaluate(SHOWN) == expected(states[0], method)
    assert page.locator(".orders line.walked").count() >= len(states) - 1
    press(page, "Finish")
    assert page.evaluate(SHOWN)["transform"] in [
        expected(graph.states[end], method)["transform"] for end in graph.ends
    ]


def summary(page):
    return page.locator(".summary").text_content()


def test_each_example_shows_what_its_title_says(show):
    page, ends = show(tl.explore()), {}
    for title, (rows, y, _) in EXAMPLES.items():
        page.get_by_label("Example").select_option(title)
        assert not title.startswith("Fork") or page.evaluate(SHOWN)["ready"] == [0, 1]
        for method in "bp", "tep", "ml":
            page.get_by_role("radio", name=method.upper()).check()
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
    assert page.evaluate(SHOWN) == expected(tl.State.start(tl.hamming_code(3), "10?1?1?"), "bp")
    assert "BP is stuck" in page.locator(".status").text_content()


def test_the_keyboard_alone_decodes_on_a_dark_phone(show):
    page = show(tl.explore())
    page.set_viewport_size({"width": 320, "height": 600})
    page.emulate_media(color_scheme="dark")
    for _ in range(7):  # past the menu, the decoders, three buttons and the word
        page.keyboard.press("Tab")
    for _ in range(3):
        page.keyboard.press("Enter")
    assert word(page) == "1011010"
    assert page.evaluate("document.documentElement.scrollWidth") <= 320
    colour = page.evaluate("getComputedStyle(document.querySelector('h1')).color")
    assert colour == "rgb(255, 255, 255)"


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


def test_too_many_orders_leave_the_paths_that_were_taken(show):
    page = show(tl.explore(tl.repetition_code(20), "?" * 19 + "1"))
    press(page, "Finish")
    assert "only your own paths" in summary(page)
    assert page.locator(".orders line").count() == 19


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


@pytest.mark.parametrize("method", ["bp+4", "tep+2", "degree4", "degree3+1", Backwards()])
def test_the_page_offers_the_steps_of_any_rule(show, method):
    rule, rng = as_method(method), np.random.default_rng(3)
    code = tl.Code(list(map(parse_word, ["000111110", "011001101", "101010111", "111100000"])))
    y = np.append([-1] * 7, code.random_codewords(1, rng)[0][7:])
    page, state = show(tl.explore(code, y, method=method)), tl.State.start(code, y)
    while steps := list(rule.available(state)):
        shown, ready = page.evaluate(SHOWN), state.ready_checks(rule.max_degree).tolist()
        assert shown == expected(state, "tep") | {"ready": ready}
        index = rng.integers(len(steps))
        press(page, f"check {ready[index]}" if ready else f"Guess x{steps[index].s}")
        state = state.take(steps[index])
    assert word(page) == format_word(state.word)
    assert page.locator(".extras button, .check:enabled").count() == 0
    assert bool(state.symbols) == (method != "degree4")
    if isinstance(method, tl.Rule):
        press(page, "bit 8")
        assert "for the first word only" in page.locator(".status").text_content()


def test_a_rule_that_the_page_cannot_show_is_refused():
    class Forgetful(tl.Rule):
        def take(self, state, step):
            return replace(state.take(step), offset=state.offset)

    with pytest.raises(ValueError, match="'Forgetful' does something else at A_0"):
        tl.explore([[1, 1]], "?1", method=Forgetful())
