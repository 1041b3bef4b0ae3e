// The Tanner graph, whose checks take steps and whose bits are erased and revealed.

import { ERASED, stepKey } from "../model/algebra.js";
import { button, change, h, hint, section } from "./dom.js";
import { equation, sum, whyNot } from "./wording.js";

function bitNode({ problem, state, before, bits, editing }, j, top, act) {
  const [row, number] = [state.T[j], problem.variables[j]];
  const open = state.symbols.includes(j) ? "symbol" : "?";
  const text = `x${number} = ${row.ones.includes(j) ? open : sum(problem, row, "+")}`;
  const isNew = stepKey(row) !== stepKey(before.T[j]);
  const effect = editing ? "change" : bits[j] === ERASED ? "reveal" : "erase";
  return button(text, () => act.pressBit(j), {
    class: `bit ${bits[j] === ERASED ? "erased" : ""} ${change(false, isNew)}`,
    style: `top: ${top}px`,
    "aria-label": editing ? `x${number}` : `bit ${number}`, // the editor has the other name
    title: `${text}. Click to ${effect} it.`,
    "data-is": `v${j} x${j}`,
  });
}

// What a click on a check does, here and in the matrix.
export function checkAction(view, i, act) {
  const move = view.moves.find(({ check }) => check === i);
  const { problem, state } = view;
  const says = `Check ${problem.checks[i]} says ${equation(problem, state.H[i])}`;
  const refusal = () => act.say(`${says}, and gives no step: ${whyNot(view, i)}.`);
  return move ? () => act.use(move) : refusal;
}

function checkNode(view, i, top, act) {
  const { problem, state, moves, clash } = view;
  const { ones, constant } = state.H[i];
  const reason = moves.some(({ check }) => check === i) ? "" : whyNot(view, i);
  const left = sum(problem, { ones, constant: 0 }, ones.length > 3 ? "+" : " + ");
  const title = `${equation(problem, state.H[i])}${reason && `; ${reason}`}`;
  const lines = [
    h("span", {}, h("b", {}, `check ${problem.checks[i]}`), h("i", {}, `parity ${constant}`)),
    h("span", { class: "equation" }, h("span", {}, left), h("span", {}, `\u00a0= ${constant}`)),
    h("small", {}, reason || "ready"),
  ];
  const place = { class: "place", style: `top: ${top}px`, "data-is": `c${i}`, title };
  const name = { "aria-label": `check ${problem.checks[i]}`, "aria-description": title };
  const look = { class: `check ${clash?.includes(i) ? "clash" : ""}`, disabled: Boolean(reason) };
  // A disabled button gets no clicks, so the element around it takes them.
  const onclick = checkAction(view, i, act);
  return h("div", { ...place, onclick }, button(lines, null, { ...name, ...look, title }));
}

export function graphPanel(view, act) {
  const { state, before } = view;
  const height = Math.max(state.T.length * (state.T.length > 16 ? 32 : 40), state.H.length * 62, 1);
  const top = (index, all) => ((index + 0.5) * height) / all.length;
  const edges = state.H.flatMap((row, i) =>
    [...new Set([...row.ones, ...before.H[i].ones])].map((j) =>
      h("line", {
        class: change(before.H[i].ones.includes(j), row.ones.includes(j)),
        "data-edge": `${i} ${j}`,
        "data-is": `c${i} v${j}`,
        x1: 0,
        y1: top(j, state.T),
        x2: "100%",
        y2: top(i, state.H),
      }),
    ),
  );
  return section(
    "tanner",
    "Tanner graph",
    hint(
      "Click a check to use it, or a bit to erase or reveal it. ",
      "The last step added thick lines and removed dotted ones.",
    ),
    h(
      "div",
      { class: "graph", style: `height: ${height}px` },
      h("svg", { "aria-hidden": "true" }, edges),
      state.H.map((_, i) => checkNode(view, i, top(i, state.H), act)),
      state.T.map((_, j) => bitNode(view, j, top(j, state.T), act)),
    ),
  );
}
