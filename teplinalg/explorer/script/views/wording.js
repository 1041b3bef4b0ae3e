// The manual's notation, and the sentences that say what has happened.

import { degreeOf, isOwnRule, ruleOf, stateKey } from "../model/algebra.js";
import { h } from "./dom.js";

export const counted = (count, noun) =>
  `${count.toLocaleString("en")} ${noun}${Number(count) === 1 ? "" : "s"}`;
export const listed = (items) => new Intl.ListFormat("en-GB").format(items.map(String));

export const titled = (method) =>
  ruleOf(method)
    ? method.replace(/^(bp|tep|ml)/, (x) => x.toUpperCase()).replace("degree", "Degree ")
    : method;

export const numbers = (problem, row) => row.ones.map((j) => problem.variables[j]);
export const letter = (step) => (step.guess ? "G" : "ABC"[Math.min(step.ones.length, 3) - 1]);

// A step as in algebra/notation.py: a letter, and its bits as a subscript.
export const symbol = (problem, step, subscript = "sub") => [
  letter(step),
  h(subscript, {}, numbers(problem, step).join(",")),
];

export function sum(problem, row, plus = " + ") {
  const terms = numbers(problem, row).map((number) => `x${number}`);
  return [...terms, ...(row.constant || !terms.length ? [row.constant] : [])].join(plus);
}

export const equation = (problem, row) =>
  `${sum(problem, { ...row, constant: 0 })} = ${row.constant}`;

export function relation(problem, step) {
  const value = sum(problem, { ...step, ones: step.ones.slice(1) });
  return `x${numbers(problem, step)[0]} ${step.guess ? "is a symbol" : `= ${value}`}`;
}

export function whyNot({ problem, state, method }, check) {
  const { ones, constant } = state.H[check];
  if (!ones.length) return constant ? "violated" : "no erased bit is left";
  if (isOwnRule(problem, method)) return "not offered by the rule";
  return `degree ${degreeOf(state, check)} is over ${ruleOf(method).limit}`;
}

export function lastStep({ problem, state, path }) {
  if (!path.length) return "";
  const { check, step, before } = path.at(-1);
  const [removed, ...others] = numbers(problem, step);
  if (step.guess) return `x${removed} is now a symbol, and no longer counts toward a degree.`;
  const source = check === undefined ? "The rule" : `Check ${problem.checks[check]}`;
  const columns = `column${others.length > 1 ? "s" : ""} ${others.join(", ")}`;
  const effect = others.length ? `added to ${columns} and zeroed` : "zeroed";
  const cancels = problem.checks.filter(
    (_, i) => i !== check && before.H[i].ones.length - state.H[i].ones.length > 1,
  );
  const gain = cancels.length ? `, and bits cancel in check ${listed(cancels)}` : "";
  return `${source} says ${relation(problem, step)}, so column ${removed} is ${effect}${gain}.`;
}

export function outlook({ problem, state, method, moves, clash }) {
  const name = titled(method);
  const ready = new Set(moves.map((move) => move.check).filter((check) => check !== undefined));
  const erased = state.T.filter((row) => row.ones.length).length;
  if (clash) {
    const checks = clash.map((i) => problem.checks[i]);
    const cause = checks.length > 1 ? `checks ${listed(checks)} add up to` : `check ${checks} says`;
    return `The word contradicts the checks, so no codeword fits: ${cause} 0 = 1.`;
  }
  if (ready.size)
    return `${name} can use ${counted(ready.size, "check")}. Click ${ready.size > 1 ? "one" : "it"}.`;
  if (moves.length) return `No check is ready, but ${name} offers another step. Click it.`;
  if (!erased) return "Every bit is known.";
  if (isOwnRule(problem, method) && !problem.offers[stateKey(state)])
    return `The steps of ${name} were worked out for the first word only.`;
  if (state.H.every((row) => !row.ones.length))
    return "No check is left, and several codewords fit.";
  return `${name} is stuck with ${counted(erased, "bit")} erased: it can use no check that is left.`;
}

export function verdictText({ verdict, method, decodes, erased }) {
  if (verdict === "contradiction") return "Not yet: the word must fit a codeword.";
  if (verdict === "not yet") return `Not yet: ${titled(method)} ${decodes ? "succeeds" : "fails"}.`;
  const count = counted(erased, "erased bit");
  if (verdict === "solved") return `Solved! It cannot be done with fewer than ${count}.`;
  return `That works with ${count}, but it can be done with fewer.`;
}
