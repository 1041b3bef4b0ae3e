// A matrix or a word from text, as people write them. Bad text throws an error that names the cause.

import { MAX_SIZE, bitsOf } from "./editing.js";

const MAX_TEXT = 100_000;

// What numpy, MATLAB, Sage, LaTeX and a name in front put around the entries.
const WRAPPING = [
  /[#%].*/g,
  /\\(begin|end)\{\w+\*?\}(\{[clr| ]+\})?|\\(left|right|hline)|\$/g,
  /^\s*\w+\s*:?=/,
  /[\w.]*(array|matrix|GF2?)\s*(?=\()/gi,
  /GF\(2\)|\(2\)|,\s*(dtype|order)\s*=\s*[\w.'"]+/g,
];

function entries(line, i) {
  const tokens = line.split(/[\s,&|()[\]{}]+/).filter(Boolean);
  const bad = tokens.find((token) => !/^([01]+|[01]\.0*(e\+0+)?)$/.test(token));
  if (bad) throw Error(`row ${i} holds "${bad.slice(0, 20)}", but an entry must be 0 or 1`);
  if (tokens.length === 1 && !tokens[0].includes(".")) return [...tokens[0]].map(Number);
  if (tokens.some((token) => /^\d\d/.test(token)))
    throw Error(`row ${i} has digits in groups; separate all its entries, or none`);
  return tokens.map(Number);
}

export function parseMatrix(text) {
  if (text.length > MAX_TEXT) throw Error(`the text has over ${MAX_TEXT} characters`);
  const bare = WRAPPING.reduce((rest, pattern) => rest.replace(pattern, " "), text).trim();
  // Inside nested brackets, or in LaTeX, a long row can go on over several lines.
  const isNested = /[[{]\s*[[{(]|\(\s*\(/.test(bare);
  const isOneLine = /^[01]{2,}([ ,]+[01]{2,})+$/.test(bare);
  const end = isNested ? /[\]})]/ : bare.includes("\\\\") ? "\\\\" : isOneLine ? /[ ,]/ : /[\r\n;]/;
  const matrix = bare
    .split(end)
    .filter((line) => /[^\s,;()[\]{}]/.test(line))
    .map(entries);
  if (!matrix[0]?.length) throw Error("the text holds no matrix");
  const [m, n] = [matrix.length, matrix[0].length];
  const odd = matrix.findIndex((row) => row.length !== n);
  if (odd >= 0) throw Error(`row ${odd} has ${matrix[odd].length} entries, but row 0 has ${n}`);
  if (Math.max(m, n) > MAX_SIZE)
    throw Error(`the matrix is ${m} by ${n}, and the page draws up to ${MAX_SIZE} by ${MAX_SIZE}`);
  return matrix;
}

export function parseWord(text, n) {
  const bare = text.replace(/[-\u2212]1/g, "?").replace(/[\s,"'()[\]]/g, "");
  const [bad] = /[^01?]/u.exec(bare) ?? [];
  if (bad) throw Error(`the bits hold "${bad}", but a bit must be 0, 1 or ?`);
  if (bare.length !== n) throw Error(`there are ${bare.length} bits for ${n} columns`);
  return bitsOf(bare);
}
