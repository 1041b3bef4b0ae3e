// The matrix H and the received word as switches, and the fields to paste them into.

import { MAX_SIZE, denseRows, wordText } from "../model/editing.js";
import { button, h, hint, section } from "./dom.js";

function switches({ problem, bits }, act) {
  const matrix = denseRows(problem);
  const cell = (name, text, onclick, attributes, is) =>
    h(
      "td",
      { "data-is": is },
      button(text, onclick, { "aria-label": name, tabindex: -1, ...attributes }),
    );
  const remover = (name, onclick, disabled) =>
    cell(name, "\u00d7", onclick, { class: "remove", disabled });
  const entry = (bit, i, j) => {
    const attributes = { "aria-pressed": `${bit === 1}`, tabindex: i || j ? -1 : 0 };
    return cell(
      `row ${i}, column ${j}`,
      `${bit}`,
      () => act.edit("flip", i, j),
      attributes,
      `v${j}`,
    );
  };
  const rows = matrix.map((row, i) =>
    h(
      "tr",
      { "data-is": `c${i}` },
      h("th", { scope: "row" }, `${i}`),
      row.map((bit, j) => entry(bit, i, j)),
      remover(`remove row ${i}`, () => act.edit("removeRow", i), matrix.length < 2),
    ),
  );
  const received = [...wordText(bits)].map((text, j) => {
    const attributes = { "aria-description": text === "?" ? "erased" : text, tabindex: j ? -1 : 0 };
    return cell(`bit ${j}`, text, () => act.pressBit(j), attributes, `v${j}`);
  });
  const removers = bits.map((_, j) =>
    remover(`remove column ${j}`, () => act.edit("removeColumn", j), bits.length < 2),
  );
  const top = bits.map((_, j) => h("th", { scope: "col", "data-is": `v${j}` }, `${j}`));
  return h(
    "table",
    { "data-arrows": true },
    h("thead", {}, h("tr", {}, h("th", {}, "H"), top)),
    h("tbody", {}, rows),
    h(
      "tfoot",
      {},
      h("tr", { class: "received" }, h("th", { scope: "row" }, "y"), received),
      h("tr", {}, h("td"), removers),
    ),
  );
}

function pasteForm(act) {
  function onsubmit(event) {
    event.preventDefault();
    const [matrix, word] = event.target.elements;
    act.paste(matrix.value, word.value);
  }
  const plain = { spellcheck: "false", autocapitalize: "off", autocomplete: "off" };
  return h(
    "form",
    { class: "paste", onsubmit },
    h("label", {}, "Paste H", h("textarea", { ...plain, rows: 4, placeholder: "1 1 0\n0 1 1" })),
    h("label", {}, "Paste y", h("input", { ...plain, type: "text", placeholder: "??1" })),
    h("button", { type: "submit" }, "Load"),
  );
}

export function editorPanel(view, act) {
  const adder = (text, name, count) =>
    button(text, () => act.edit(name), { disabled: count >= MAX_SIZE });
  const adders = [
    adder("Add row", "addRow", view.problem.rows.length),
    adder("Add column", "addColumn", view.bits.length),
  ];
  return section(
    "editor",
    "The matrix H and the received word y",
    hint(
      "Click an entry to flip it. A bit of y goes from 0 to 1 to erased (?). \u00d7 removes a row or a column.",
    ),
    h(
      "div",
      { class: "sides" },
      h(
        "div",
        {},
        h("div", { class: "scrolls" }, switches(view, act)),
        h("p", { class: "row" }, adders),
      ),
      pasteForm(act),
    ),
  );
}
