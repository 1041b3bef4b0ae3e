// Pointing at one thing lights it up in every picture, by mouse, finger or keyboard.
//
// An element lists in `data-is` the names that light it, and the first is its own. "c2" is check 2,
// "v2" column 2, "x2" row 2 of T, "f2" factor 2 of the product, and "m2" any factor with index 2.

import { receivedSteps } from "../model/algebra.js";

export function factorsOf({ problem, bits, path }) {
  const before = { H: problem.rows.map((ones) => ({ ones })) };
  return [...receivedSteps(bits).map((step) => ({ step, before })), ...path];
}

function related(name, view) {
  const [index, factors] = [+name.slice(1), factorsOf(view)];
  if (name[0] === "f") {
    const { step, check } = factors[index];
    return [name, `c${check}`, ...step.ones.flatMap((j) => [`v${j}`, `x${j}`])];
  }
  if (name[0] !== "c") return [`v${index}`, `x${index}`, `m${index}`];
  const changedIt = ({ step, before }) =>
    !step.guess && before.H[index].ones.includes(step.ones[0]);
  const own = factors.flatMap((factor, k) => (changedIt(factor) ? [`f${k}`] : []));
  return [name, ...own, ...view.state.H[index].ones.map((j) => `x${j}`)];
}

export function light(root, target, view) {
  const name = target?.closest("[data-is]")?.dataset.is.split(" ")[0];
  const selector = name && related(name, view).map((one) => `[data-is~="${one}"]`);
  const lit = new Set(name ? root.querySelectorAll(selector.join()) : []);
  for (const node of [...root.querySelectorAll("[data-lit]"), ...lit])
    node.toggleAttribute("data-lit", lit.has(node));
}
