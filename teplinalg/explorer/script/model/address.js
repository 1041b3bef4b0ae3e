// The fragment of the address, such as #H=110.011.&y=??1&rule=tep&steps=1.0.&v=1
//
// Each row of H and each step ends with a dot. A step is the number of its row, or "s" and its place
// among the moves on offer. The version comes last, so that an address that was cut off is noticed.

import { isOwnRule, movesOf, ruleOf, start, take } from "./algebra.js";
import { MAX_SIZE, OWN_TITLE, bitsOf, denseRows, problemOf, wordText } from "./editing.js";

const MAX_FRAGMENT = 10_000;
const MAX_TITLE = 200;
const FIELD = /^(H|y|syndrome|rule|own|steps|title|v)=[^=]*$/;

const dotted = (items) => items.map((item) => `${item}.`).join("");
const undotted = (text) => text.split(".").slice(0, -1);
const matrixText = (problem) => dotted(denseRows(problem).map((row) => row.join("")));
const shortened = (text) =>
  [...text]
    .slice(0, MAX_TITLE)
    .join("")
    .replace(/\p{Cs}/gu, "\ufffd");

export function writeFragment({ problem, bits, method, path }) {
  const steps = path.map(({ step, check, before }) => {
    const moves = movesOf(problem, before, method);
    const isSame = (move) => move.check === check && `${move.step.ones}` === `${step.ones}`;
    const isFirst = check !== undefined && isSame(moves.find((move) => move.check === check));
    return isFirst ? check : `s${moves.findIndex(isSame)}`;
  });
  const fields = [
    `H=${matrixText(problem)}`,
    `y=${wordText(bits)}`,
    problem.parities.includes(1) && `syndrome=${problem.parities.join("")}`,
    `${isOwnRule(problem, method) ? "own" : "rule"}=${encodeURIComponent(shortened(method))}`,
    `steps=${dotted(steps)}`,
    problem.title !== OWN_TITLE && `title=${encodeURIComponent(shortened(problem.title))}`,
    "v=1",
  ];
  return fields.filter(Boolean).join("&");
}

function fieldsOf(fragment) {
  if (fragment.length > MAX_FRAGMENT) throw Error(`it has over ${MAX_FRAGMENT} characters`);
  if (!/&v=\d+$/.test(fragment)) throw Error("its end is missing");
  if (!fragment.endsWith("&v=1")) throw Error("it is from a later version of the page");
  const unknown = fragment.split("&").find((field) => !FIELD.test(field));
  if (unknown !== undefined) throw Error(`it has the unknown part "${unknown.slice(0, 20)}"`);
  try {
    return new Map(fragment.split("&").map((field) => field.split("=").map(decodeURIComponent)));
  } catch {
    throw Error("it has a broken % code");
  }
}

// The problem of the page that the fields describe, with its notes and numbers, or else a new one.
function problemIn(fields, problems) {
  const [H, y, title] = [fields.get("H"), fields.get("y"), fields.get("title") ?? OWN_TITLE];
  if (H === undefined || !/^([01]*\.)*$/.test(H)) throw Error("H must be rows of 0 and 1");
  if (y === undefined || !/^[01?]*$/.test(y)) throw Error("y must hold only 0, 1 and ?");
  const rows = undotted(H);
  const syndrome = fields.get("syndrome") ?? "0".repeat(rows.length);
  if (Math.max(rows.length, y.length) > MAX_SIZE)
    throw Error(`the page draws up to ${MAX_SIZE} checks and bits`);
  if (rows.some((row) => row.length !== y.length)) throw Error("H and y differ in length");
  if (!/^[01]*$/.test(syndrome) || syndrome.length !== rows.length)
    throw Error("the syndrome must have a 0 or 1 for each row");
  const isSame = (one) =>
    matrixText(one) === H && one.parities.join("") === syndrome && shortened(one.title) === title;
  const matrix = rows.map(bitsOf);
  return problems.find(isSame) ?? problemOf(matrix, y.length, bitsOf(syndrome), shortened(title));
}

function methodIn(fields, problem) {
  if (fields.has("own")) {
    if (problem.offers && shortened(problem.method) === fields.get("own")) return problem.method;
    throw Error("it uses a rule that was written in Python, and only its own page has that");
  }
  if (!ruleOf(fields.get("rule"))) throw Error("it names no rule that the page knows");
  return fields.get("rule");
}

// What `writeFragment` was given. A damaged fragment throws an error that names the cause.
export function readFragment(fragment, problems) {
  const fields = fieldsOf(fragment);
  const problem = problemIn(fields, problems);
  const [bits, method] = [bitsOf(fields.get("y")), methodIn(fields, problem)];
  const steps = fields.get("steps") ?? "";
  if (!/^(s?\d+\.)*$/.test(steps)) throw Error("its steps must be numbers, each with a dot");
  let state = start(problem, bits);
  const path = undotted(steps).map((name, index) => {
    const [moves, before] = [movesOf(problem, state, method), state];
    const move =
      name[0] === "s" ? moves[name.slice(1)] : moves.find(({ check }) => check === +name);
    if (!move) throw Error(`its step ${index + 1} is not on offer`);
    state = take(state, move.step);
    return { ...move, before };
  });
  return { problem, bits, method, path };
}
