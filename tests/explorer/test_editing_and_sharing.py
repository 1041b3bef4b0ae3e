"""Changing the problem in the page, and taking it elsewhere: to an address, or back to Python."""

import json
from urllib.parse import quote

import numpy as np
import pytest
from browsing import SHOWN, choose, click, expected, press, rebuilt, text, word

import teplinalg as tl
from teplinalg.explorer import bundle, widget

CHAIN = [[1, 1, 0], [0, 1, 1]]
GOOD = "#H=110.011.&y=??1&rule=tep&steps=0.&v=1"


def problem(page):
    names = rebuilt(page)
    return names["H"], names["y"]


def paste(page, matrix, bits=""):
    fill = "(texts) => texts.forEach((x, k) => document.querySelector('.paste')[k].value = x)"
    page.evaluate(fill, [matrix, bits])
    press(page, "Load")


@pytest.mark.parametrize("method", ["tep", "degree3", "bp+1"])
def test_a_matrix_is_edited_and_played_to_the_end(show, method):
    rng = np.random.default_rng(len(method))
    H, page = np.pad(CHAIN, ((0, 3), (0, 4))), show(tl.explore(CHAIN, "???", method=method))
    flips = np.argwhere(rng.random(H.shape) < 0.5)
    H[tuple(flips.T)] ^= 1
    H = np.delete(np.delete(H, 1, 0), 2, 1)
    y = tl.erase(tl.Code(H).random_codewords(1, rng)[0], 0.6, rng)
    press(page, "Edit", *["Add row"] * 3, *["Add column"] * 4)
    press(page, *(f"row {i}, column {j}" for i, j in flips), "remove row 1", "remove column 2")
    press(page, *(f"bit {j}" for j, bit in enumerate(y) for _ in range(bit + 1)))
    assert rebuilt(page)["state"] == tl.State.start(H, y)
    press(page, "Edit", "Finish")
    assert (
        page.evaluate(SHOWN)["transform"] == expected(tl.reduce(H, y, method=method))["transform"]
    )


def test_the_switches_have_their_names_and_a_bit_goes_round(show):
    page, seen = show(tl.explore(CHAIN, "0?0")), []
    assert page.get_by_role("button", name="row 0, column 2").count() == 0
    click(page, "Edit")
    assert page.get_by_role("button", name="Edit", pressed=True).count() == 1
    for _ in range(3):
        click(page, "bit 0")
        seen.append((word(page), "contradicts" in text(page, ".status")))
    assert seen == [("1?0", True), ("??0", False), ("0?0", False)]
    press(page, "bit 0")
    assert text(page, ".status").endswith("checks 0 and 1 add up to 0 = 1.")
    assert page.locator(".check.clash").count() == 2
    click(page, "row 0, column 2")
    assert problem(page) == ([[1, 1, 1], [0, 1, 1]], "1?0")
    choose(page, "Fork: the same bits")
    choose(page, "Your last changes")
    assert problem(page) == ([[1, 1, 1], [0, 1, 1]], "1?0")
    press(page, "Undo", "Undo", "Undo")
    assert problem(page) == (CHAIN, "1?0")


def test_a_revealed_bit_fits_and_else_is_what_it_was(show):
    page = show(tl.explore([[1, 1, 0]], "00?"))
    press(page, "Edit", "bit 2", "bit 2", "bit 0", "bit 1", "bit 1", "Edit")
    press(page, "bit 2", "bit 2", "bit 1")
    assert word(page) == "111"


def test_a_matrix_is_pasted_as_people_write_it(show):
    page, wide = show(tl.explore()), np.random.default_rng(1).integers(0, 2, (3, 48))
    press(page, "Edit")
    for written in [
        "1 1 0\r\n0 1 1\r\n\r\n",
        "110\n011",
        "110 011",
        "\ufeff1\t1\t0\n0\t1\t1",
        "# a chain\n1,1,0,\n0,1,1,",
        "H = [1 1 0; 0 1 1];",
        "H = np.array([[1, 1, 0],\n [0, 1, 1]], dtype=np.uint8)",
        "matrix(GF(2), [[1,1,0],[0,1,1]])",
        "[1 1 0]\n[0 1 1]",
        "{{1, 1, 0}, {0, 1, 1}}",
        "((1, 1, 0), (0, 1, 1))",
        "$H = \\begin{pmatrix} 1 & 1 & 0 \\\\ 0 & 1 & 1 \\end{pmatrix}$",
        "1.000e+00 1.000e+00 0.000e+00\n0.000e+00 1.000e+00 1.000e+00",
        str(np.array(CHAIN, float)),
        "GF([[1, 1, 0],\n    [0, 1, 1]], order=2)",
    ]:
        paste(page, written, "[-1, ?, 1]")
        assert (text(page, ".alert"), problem(page)) == (None, (CHAIN, "??1")), written
        press(page, "Undo")
    paste(page, repr(wide))  # numpy breaks its rows over lines
    assert problem(page) == (wide.tolist(), "?" * 48)
    paste(page, "", "0" * 48)
    assert problem(page) == (wide.tolist(), "0" * 48)


def test_text_that_is_no_matrix_changes_nothing_and_stays_text(show):
    page = show(tl.explore(CHAIN, "??1"))
    press(page, "Edit")
    for matrix, bits, cause in [
        ("", "", "holds no matrix"),
        ("1 1 0\n0 1", "", "row 1 has 2 entries, but row 0 has 3"),
        ("1 2", "", 'row 0 holds "2"'),
        ("1 -1", "", 'holds "-1"'),
        ("1 10\n11 1", "", "digits in groups"),
        ("[[1 ... 0]]", "", 'holds "..."'),
        ("<img/src=x>", "", 'holds "<img/src=x>"'),
        ("1" * 65, "", "1 by 65"),
        ("1 " * 60_000, "", "over 100000 characters"),
        ("11", "???", "3 bits for 2 columns"),
        ("11", "?2", 'hold "2"'),
    ]:
        paste(page, matrix, bits)
        assert cause in text(page, ".alert")
        assert problem(page) == (CHAIN, "??1")


def test_the_size_stays_between_one_and_the_limit(show):
    page = show(tl.explore(np.ones((1, 63)), "?" * 63))
    press(page, "Edit", "Add column")
    assert page.locator(".editor button:disabled").all_text_contents() == ["\u00d7", "Add column"]


def test_a_copied_address_restores_the_state_in_a_fresh_browser(show, browser):
    page = show(tl.explore())
    choose(page, "A guess gets TEP going")
    press(page, "Edit", "row 0, column 7", "Add column", "Edit", "Guess x0", "check 1")
    page.evaluate("navigator.clipboard.writeText = async (text) => window.copied = text; 0")
    press(page, "Copy address")
    address, requests = page.evaluate("copied"), []
    assert address == page.evaluate("location.href")
    with browser.new_context(offline=True) as context:
        fresh = context.new_page()
        fresh.on("request", lambda request: requests.append(request.url.partition("#")[0]))
        fresh.goto(address)
        assert fresh.evaluate(SHOWN) == page.evaluate(SHOWN)
        assert text(fresh, "pre") == text(page, "pre")
        assert fresh.get_by_label("Guesses").input_value() == "1"
    assert requests == [address.partition("#")[0]]


def go(page, fragment):
    page.evaluate(
        """(fragment) => new Promise((done) => {
          addEventListener("hashchange", done, {once: true});
          location.hash = fragment;
        }).then(() => 0)""",
        fragment,
    )


def test_a_damaged_address_gives_a_message_and_keeps_the_page(show):
    page = show(tl.explore(), GOOD[:-1])
    assert ("its end is missing" in text(page, ".alert"), word(page)) == (True, "10?1?1?")
    for old, new, cause in [
        ("v=1", "v=2", "later version"),
        ("011.", "01.", "differ in length"),
        ("011.", "012.", "rows of 0 and 1"),
        ("H=110.011.&", "", "rows of 0 and 1"),
        ("steps", "<b>", 'unknown part "%3Cb%3E=0."'),
        ("??1", "?x1", "only 0, 1 and ?"),
        ("011.", "011." * 64, "up to 64"),
        ("011.", "011." * 3000, "over 10000 characters"),
        ("=tep", "=constructor", "no rule"),
        ("=tep", "=bp", "step 1 is not on offer"),
        ("steps=0.", "steps=0.0.", "step 2 is not on offer"),
        ("steps=0.", "steps=s9.", "step 1 is not on offer"),
        ("steps=0.", "steps=x", "must be numbers"),
        ("&y", "&syndrome=1&y", "for each row"),
        ("&y", "&title=%E0&y", "broken % code"),
    ]:
        go(page, GOOD.replace(old, new))
        assert (cause in text(page, ".alert"), word(page)) == (True, "10?1?1?"), new
    title = "<img src=x onerror=alert(1)> & é=#"
    go(page, GOOD.replace("&y", f"&title={quote(title)}&y"))
    assert (text(page, ".alert"), text(page, "h1"), page.locator("img").count()) == (None, title, 0)
    press(page, "Finish")
    page.reload()
    assert (text(page, "h1"), word(page)) == (title, "111")


AS_A_WIDGET = """async ([script, state]) => {
  const module = await import(`data:text/javascript,${encodeURIComponent(script)}`);
  const model = {get: (name) => state[name], set: (name, value) => state[name] = value};
  model.save_changes = () => window.sent = JSON.stringify(state.shown);
  module.default.render({model, el: document.querySelector("main")});
}"""


def test_the_widget_hands_the_problem_back(show, monkeypatch):
    made, explorer = [], tl.explore(CHAIN, "??1", method="bp+1")
    real = widget.Widget
    monkeypatch.setattr(widget, "Widget", lambda **state: made.append(real(**state)) or made[-1])
    explorer._repr_mimebundle_()
    page = show(tl.explore())
    page.evaluate(AS_A_WIDGET, [bundle.script(), made[0].get_state(["problems", "shown"])])
    press(page, "Edit", "row 0, column 2", "bit 2", "Guess x1", "check 1")
    assert page.evaluate("location.hash") == ""  # a notebook's address is its own
    made[0].set_state({"shown": json.loads(page.evaluate("sent"))})
    shown, state = explorer.shown(), rebuilt(page)["state"]
    assert (shown.H.tolist(), shown.state) == ([[1, 1, 1], [0, 1, 1]], state)
    assert repr(shown) == "Shown(checks=2, y='???', method='bp+1', steps=2)"
    assert rebuilt(show(explorer))["state"] == state
    explorer._repr_mimebundle_()
    page = show(tl.explore())
    page.evaluate(AS_A_WIDGET, [bundle.script(), made[1].get_state(["problems", "shown"])])
    assert rebuilt(page)["state"] == state
