// The matrix H T, and the product T with its factors.

import { change, h, hint, section } from "./dom.js";
import { checkAction } from "./graph.js";
import { factorsOf } from "./pointing.js";
import { relation, symbol } from "./wording.js";

// `heads` has the text and the attributes of each row's heading.
function table({ problem }, label, heads, rows, before, last, onclick) {
  const cell = (was, is, kind, name) =>
    h("td", { class: `${change(was, is)} ${kind}`, "data-is": name }, is ? "1" : "0");
  const top = problem.variables.map((number, j) =>
    h("th", { scope: "col", "data-is": `v${j}`, tabindex: j ? -1 : 0 }, `${number}`),
  );
  const lines = rows.map((row, i) => {
    const [text, name, onclick] = heads[i];
    const cells = problem.variables.map((_, j) => {
      const isOne = row.ones.includes(j);
      return cell(before[i].ones.includes(j), isOne, isOne ? "" : "zero", `v${j}`);
    });
    const head = h("th", { scope: "row", tabindex: -1, onclick }, text);
    return h(
      "tr",
      { "data-is": name },
      head,
      cells,
      cell(before[i].constant, row.constant, "constant"),
    );
  });
  const head = h("thead", {}, h("tr", {}, h("td"), top, h("th", { scope: "col" }, last)));
  return h(
    "div",
    { class: "scrolls", role: "group", "aria-label": label, "data-arrows": true, onclick },
    h("table", {}, head, h("tbody", {}, lines)),
  );
}

export function matrixPanel(view, act) {
  const { problem, state, before } = view;
  const heads = problem.checks.map((number, i) => [
    `check ${number}`,
    `c${i}`,
    checkAction(view, i, act),
  ]);
  const advice = "This is what the steps have left of H. To change H itself, use Edit.";
  const onclick = ({ target }) => target.localName === "td" && act.say(advice);
  return section(
    "residual",
    "Matrix H T",
    hint(
      "Each row is a check: its bits add up to the parity p. The last step changed the boxed entries.",
    ),
    table(view, "matrix", heads, state.H, before.H, "p", onclick),
  );
}

function product(view, act) {
  const { problem, bits, path } = view;
  const factors = factorsOf(view).map(({ step }, k, all) => {
    const taken = k + 1 - (all.length - path.length);
    const attributes = {
      class: path.length && k === all.length - 1 ? "new" : "",
      role: "button",
      tabindex: k === all.length - 1 ? 0 : -1,
      title: `${relation(problem, step)}${taken > 0 ? "" : ", as received"}. Click to go back to here.`,
      "data-is": [`f${k}`, ...step.ones.map((j) => `m${j}`)].join(" "),
      onclick: () => act.goTo(path.slice(0, Math.max(taken, 0))),
    };
    return [h("span", attributes, symbol(problem, step)), " "];
  });
  const hidden = problem.word.length > bits.length && "(the bits not drawn) ";
  return h(
    "p",
    { class: "product", "data-arrows": true },
    "T = ",
    hidden,
    factors,
    !factors.length && "I",
  );
}

export function productPanel(view, act) {
  const heads = view.problem.variables.map((number, j) => [`x${number}`, `x${j}`]);
  return section(
    "transform",
    "Product of operators",
    hint(
      "A zeroes a column, B merges two, C adds one to several, and G makes one a symbol. ",
      "Each row gives a bit as a sum of the bits that are left, plus c.",
    ),
    product(view, act),
    table(view, "transform", heads, view.state.T, view.before.T, "c"),
  );
}
