"""Reading and working the page, and what Python says that it should show."""

import numpy as np

from teplinalg.gf2.words import format_word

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

PRESS = """(names) => names.forEach((name) => {
  const isNamed = (button) => (button.ariaLabel ?? button.textContent) === name;
  const [button, other] = [...document.querySelectorAll("button")].filter(isNamed);
  if (!button || other || button.disabled) throw Error(`cannot press ${name}`);
  button.click();
})"""


def press(page, *names):
    """Many times faster than `click`, which moves a real mouse."""
    page.evaluate(PRESS, names)


def click(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def text(page, selector):
    return page.evaluate("(selector) => document.querySelector(selector)?.textContent", selector)


def word(page):
    return text(page, "[aria-label=word]")


def choose(page, title):
    page.get_by_label("Example").select_option(title)


def plain(steps):
    """As the page's text has them, which loses the subscripts."""
    return str(steps).translate(dict.fromkeys(b"_{}"))


def expected(state, max_degree=2):
    return {
        "word": format_word(state.word),
        "matrix": np.column_stack([state.residual.toarray(), state.syndrome]).tolist(),
        "transform": np.column_stack([state.transform.toarray(), state.offset]).tolist(),
        "edges": sorted(f"{i} {j}" for i, j in np.argwhere(state.residual.toarray())),
        "ready": state.ready_checks(max_degree).tolist(),
        "product": list(map(plain, state.steps)),
    }


def rebuilt(page):
    """The names that the page's Python lines define."""
    exec(text(page, "pre"), names := {})
    return names
