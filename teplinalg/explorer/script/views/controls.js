// The menu, the choice of the decoder, the buttons, and the lines that say how things stand.

import { isOwnRule, ruleOf } from "../model/algebra.js";
import { judge } from "../model/challenges.js";
import { MAX_SIZE } from "../model/editing.js";
import { button, h } from "./dom.js";
import { lastStep, numbers, outlook, relation, titled, verdictText } from "./wording.js";

const BASES = ["bp", "tep", "degree3", "ml"];

function menu({ problem }, { problems, own }, act) {
  const titles = [...problems.map(({ title }) => title), ...(own ? ["Your last changes"] : [])];
  const index = problems.includes(problem) ? problems.indexOf(problem) : problems.length;
  const options = titles.map((title) => h("option", {}, title));
  const onchange = ({ target }) => act.open(target.selectedIndex);
  return h("label", {}, "Example ", h("select", { onchange, selectedIndex: index }, options));
}

function decoders({ problem, method }, act) {
  const isOwn = isOwnRule(problem, method);
  const { base, guesses } = isOwn ? { guesses: 0 } : ruleOf(method);
  const choose = (name, count) =>
    act.choose(count > 0 && name !== "ml" ? `${name}+${count}` : name);
  const radio = (text, checked, onchange) =>
    h("label", {}, h("input", { type: "radio", name: "method", checked, onchange }), text);
  const first = problem.offers ? "tep" : ruleOf(problem.method).base;
  const radios = [...new Set([...BASES, first, base ?? first])].map((name) =>
    radio(titled(name), name === base, () => choose(name, guesses)),
  );
  const field = {
    type: "number",
    min: 0,
    max: MAX_SIZE,
    value: guesses,
    disabled: isOwn || base === "ml",
    onchange: ({ target }) => choose(base, Math.min(Math.floor(target.value), MAX_SIZE)),
  };
  return h(
    "div",
    { role: "radiogroup", "aria-label": "decoder" },
    radios,
    Boolean(problem.offers) && radio(problem.method, isOwn, () => act.choose(problem.method)),
    h("label", {}, "Guesses ", h("input", field)),
  );
}

export function controls(view, session, act) {
  const atRandom = (moves) => moves[Math.floor(Math.random() * moves.length)];
  const buttons = [
    button("Edit", act.toggleEditing, {
      title: "Change the matrix and the bits",
      "aria-pressed": `${view.editing}`,
    }),
    button("Undo", act.undo, { title: "Take back the last thing that you did" }),
    button("Reset", () => act.goTo([]), { title: "Take back all steps" }),
    button("Shuffle", () => act.finish(atRandom), {
      title: "Take the other steps in a random order",
    }),
    button("Finish", () => act.finish(), {
      title: "Take the other steps in the library's order",
      class: "finish",
    }),
  ];
  const onsubmit = (event) => event.preventDefault();
  return h(
    "form",
    { class: "controls", onsubmit },
    menu(view, session, act),
    decoders(view, act),
    h("div", {}, buttons),
  );
}

export function standing(view, { news, alert }, act) {
  const { problem, bits, state, moves, clash } = view;
  const symbols = [...problem.word];
  state.T.forEach(
    (row, j) => (symbols[problem.variables[j]] = row.ones.length ? "?" : row.constant),
  );
  const word = h(
    "output",
    { "aria-label": "word", "aria-live": "off", tabindex: 0 },
    symbols.join(""),
  );
  const judged = problem.challenge && judge(problem, bits);
  const status = `${news || lastStep(view)} ${outlook(view)}`.trim();
  const extras = moves
    .filter(({ check }) => check === undefined)
    .map((move) => {
      const text = move.step.guess
        ? `Guess x${numbers(problem, move.step)}`
        : `Set ${relation(problem, move.step)}`;
      return button(text, () => act.use(move));
    });
  return [
    h("p", { class: "word" }, h("span", { "aria-hidden": "true" }, "Word"), word),
    h(
      "div",
      { class: "news" },
      Boolean(alert) && h("p", { class: "alert", role: "alert" }, alert),
      Boolean(judged) && h("p", { class: "verdict", "aria-live": "polite" }, verdictText(judged)),
      h("p", { class: `status ${clash ? "clash" : ""}`, role: "status" }, status),
    ),
    h("div", { class: "extras row" }, extras),
  ];
}
