"""The diagram, the forks, pointing, the keyboard and the challenges."""

import itertools

import numpy as np
import pytest
from browsing import SHOWN, choose, expected, plain, press, rebuilt, text, word

import teplinalg as tl
from teplinalg.explorer.examples import BEYOND_TEP, CHALLENGES, EXAMPLES
from teplinalg.gf2.words import parse_word

LIT = """() => Object.fromEntries(Object.entries({
  checks: ".place[data-lit] b", bits: ".bit[data-lit]", factors: ".product [data-lit]",
  rows: ".residual tr[data-lit] th", columns: ".residual thead [data-lit]",
  transform: ".transform tr[data-lit] th",
}).map(([name, all]) => [name, [...document.querySelectorAll(all)].map(
  (node) => node.textContent.split(" =")[0]).join(" ")]))"""


def matrix(rows):
    return np.array(list(map(parse_word, rows.split())))


def test_a_click_on_a_state_or_a_factor_goes_there(show):
    H, y = matrix("1100 0110 0011"), "???1"
    page, graph, reached = show(tl.explore(H, y)), tl.order_graph(H, y), set()
    for state in page.locator(".orders g").all():
        state.click()
        reached.add(now := rebuilt(page)["state"])
        assert state.get_attribute("aria-current") == "true"
        assert page.evaluate(SHOWN) == expected(now)
    assert reached == set(graph.states)
    page.locator(".product span").nth(1).click()
    assert rebuilt(page)["state"].steps == now.steps[:2]


def test_pointing_lights_up_every_picture(show):
    page = show(tl.explore(tl.hamming_code(3), "10?1?1?"))
    press(page, "check 0")
    for selector, lit in {
        ".place >> nth=1": ["check 1", "x2 x6", "A1 A5", "check 1", "", "x2 x6"],
        ".residual tbody th >> nth=2": ["check 2", "x2", "A0 B4,6", "check 2", "", "x2"],
        ".transform thead th >> nth=6": ["", "x6", "B4,6", "", "6", "x6"],
        ".bit >> nth=3": ["", "x3", "A3", "", "3", "x3"],
        ".product span >> nth=4": ["check 0", "x4 x6", "B4,6", "check 0", "4 6", "x4 x6"],
        "h1": [""] * 6,
    }.items():
        page.locator(selector).hover()
        assert list(page.evaluate(LIT).values()) == lit


def test_a_check_shows_its_equation_and_why_it_is_disabled(show):
    page = show(tl.explore(matrix("11101 11000 00011 00001"), "???11"))
    assert [lines.split("\n") for lines in page.locator(".check").all_inner_texts()] == [
        ["check 0", "parity 1", "x0 + x1 + x2", "\u00a0= 1", "degree 3 is over 2"],
        ["check 1", "parity 0", "x0 + x1", "\u00a0= 0", "ready"],
        ["check 2", "parity 0", "0", "\u00a0= 0", "no erased bit is left"],
        ["check 3", "parity 1", "0", "\u00a0= 1", "violated"],
    ]
    page.locator(".place").first.click()
    assert text(page, ".status").startswith("Check 0 says x0 + x1 + x2 = 1, and gives no step")
    page.locator(".residual tbody th").nth(1).click()
    assert page.evaluate(SHOWN)["product"][-1] == "B0,1"


def test_each_fork_is_closed_by_the_identity_of_the_proof(show):
    page = show(tl.explore())
    press(page, "Edit")
    for pair in tl.prove_confluence().pairs:
        rows = ("".join(str(int(j in check)) for j in range(4)) for check in pair.checks)
        page.evaluate("(rows) => document.querySelector('textarea').value = rows", " ".join(rows))
        press(page, "Load")
        assert text(page, ".identity") == plain(f"{pair.left} = {pair.right}")
    for kind, title in enumerate([title for title in EXAMPLES if title.startswith("Fork")], 1):
        choose(page, title)
        assert f"{title[6:]} (kind {kind})" in text(page, ".forks").lower()
        assert page.locator(".orders .open").count() == 0


@pytest.mark.parametrize("title", [title for title in BEYOND_TEP if title.startswith("Degree")])
def test_degree_three_has_a_fork_that_never_closes(show, title):
    page, ends = show(tl.explore()), []
    choose(page, title)
    assert "never closes" in text(page, ".forks .never")
    assert page.locator(".orders .open").count() == 2
    for check in page.evaluate(SHOWN)["ready"]:
        press(page, "Reset", f"check {check}", "Finish")
        ends.append(rebuilt(page)["state"])
    assert ends[0] != ends[1]
    assert ("only one order" in title) == (ends[0].word[1] != ends[1].word[1])
    page.get_by_role("radio", name="ML").check()
    assert page.locator(".never, .orders .open").count() == 0


def test_a_fork_can_close_after_more_than_one_step(show):
    H = matrix("111000 100110 010001 000101")
    page = show(tl.explore(H, "?????0", method="degree3"))
    left, right = (side.split() for side in text(page, ".identity").split(" = "))
    assert (left[0], right[0], len(left), len(right)) == ("C0,1,2", "C0,3,4", 3, 3)
    assert page.locator(".never, .orders .open").count() == 0


def test_the_diagram_of_a_larger_code_is_cut_to_the_path_and_the_next_steps(show):
    page = show(tl.explore(tl.repetition_code(20), "?" * 19 + "1"))
    assert "only your own paths" in text(page, ".summary")
    assert page.locator(".orders g").count() == 1 + 3 + 3
    page.locator(".orders g").last.click()
    assert len(rebuilt(page)["steps"]) == 2
    press(page, "Finish")
    assert page.locator(".orders line").count() == 19


def test_the_keyboard_alone_edits_and_decodes_on_a_dark_phone(show):
    page = show(tl.explore())
    page.set_viewport_size({"width": 320, "height": 600})
    page.emulate_media(color_scheme="dark")

    def keys(*names):
        for name in names:
            page.keyboard.press(name)

    keys(*["Tab"] * 10, "Enter", "Enter", "Enter")  # past the controls and the word
    assert word(page) == "1011010"
    page.locator(".orders g.current").focus()
    keys("ArrowUp", "Enter", "ArrowUp", "Space")
    assert len(rebuilt(page)["steps"]) == 1
    page.locator(".residual thead th").first.focus()
    keys("ArrowRight", "ArrowRight")
    assert page.evaluate(LIT)["bits"] == "x2"
    page.get_by_role("button", name="Edit").focus()
    keys(
        "Enter", *["Tab"] * 6, "ArrowDown", "ArrowRight", "Space", "ArrowDown", "ArrowDown", "Enter"
    )
    assert (rebuilt(page)["H"][1][1], rebuilt(page)["y"]) == (0, "11?1?1?")
    assert page.evaluate("document.documentElement.scrollWidth") <= 320
    colour = page.evaluate("getComputedStyle(document.querySelector('h1')).color")
    assert colour == "rgb(255, 255, 255)"


@pytest.mark.parametrize("title", CHALLENGES)
def test_a_challenge_accepts_just_the_smallest_answers(show, title):
    rows, sent, fails, succeeds = CHALLENGES[title]
    H, page = matrix(rows), show(tl.explore())
    patterns = np.array(list(itertools.product((0, 1), repeat=len(sent))))
    words = np.where(patterns, -1, parse_word(sent))
    works = ~tl.decode(H, words, fails).success
    works &= tl.decode(H, words, succeeds).success if succeeds else True
    sizes = patterns.sum(axis=1)
    least = sizes[works].min()
    choose(page, title)
    assert page.locator(".graph line.gone").count() == H.sum()
    cases = {"Solved": works & (sizes == least), "Not yet": ~works & (sizes >= least)}
    for verdict, group in (cases | {"That works": works & (sizes > least)}).items():
        for pattern in patterns[group][-1:]:
            bits = [f"bit {j}" for j in np.flatnonzero(pattern)]
            press(page, *bits)
            assert text(page, ".verdict").startswith(verdict)
            press(page, *bits)
    press(page, "Edit", "bit 1")
    assert "Solved" not in text(page, ".verdict")
    press(page, "Undo", "bit 5", *["bit 5"] * (sent[5] == "1"))
    assert "must fit a codeword" in text(page, ".verdict")
