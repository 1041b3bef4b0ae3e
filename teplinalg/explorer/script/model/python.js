// What the page shows, for Python: as lines of code, and as the data that shown.py reads.

import { isOwnRule } from "./algebra.js";
import { denseRows, wordText } from "./editing.js";

const listOf = (items) => `[${items.join(", ")}]`;
const block = (lines) => (lines.length ? `[\n${lines.map((x) => `    ${x},\n`).join("")}]` : "[]");

function call({ ones: [removed, ...others], constant, guess }) {
  if (guess) return `tl.Guess(${removed})`;
  if (others.length > 1) return `tl.Substitute(${removed}, ${listOf(others)}, ${constant})`;
  return `tl.${others.length ? "Merge" : "Zero"}(${[removed, ...others, constant].join(", ")})`;
}

export function pythonLines({ problem, bits, method, path }) {
  const hasSyndrome = problem.parities.includes(1);
  const syndrome = hasSyndrome ? ", syndrome=syndrome" : "";
  const rule = isOwnRule(problem, method) ? "" : `, method="${method}"`;
  const lines = [
    "import teplinalg as tl\n",
    problem.word.length > bits.length && "# The part of the code that is drawn, counted from 0.",
    `H = ${block(denseRows(problem).map(listOf))}`,
    `y = "${wordText(bits)}"`,
    hasSyndrome && `syndrome = ${listOf(problem.parities)}`,
    `steps = ${block(path.map(({ step }) => call(step)))}`,
    `state = tl.State.start(H, y${syndrome}).replay(steps)`,
    `page = tl.explore(H, y${syndrome}${rule})`,
  ];
  return lines.filter(Boolean).join("\n");
}

export function pythonData({ problem, bits, method, path }) {
  const { variables, parities, rows } = problem;
  return { rows, bits, parities, variables, method, steps: path.map(({ step }) => step) };
}
