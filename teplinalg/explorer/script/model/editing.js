// Changes to the matrix and the word. Each gives a new problem or new bits, and keeps the old.

import { ERASED, contradiction, range, start } from "./algebra.js";

export const MAX_SIZE = 64; // as MAX_NODES in problems.py
export const OWN_TITLE = "Your code";

export const wordText = (bits) => bits.map((bit) => (bit === ERASED ? "?" : bit)).join("");
export const bitsOf = (text) => [...text].map((symbol) => (symbol === "?" ? ERASED : +symbol));
export const denseRows = ({ rows, variables }) =>
  rows.map((ones) => variables.map((_, j) => +ones.includes(j)));

// A problem that is all there is, so its checks and bits count from 0.
export function problemOf(matrix, n, parities = matrix.map(() => 0), title = OWN_TITLE) {
  const rows = matrix.map((row) => range(n).filter((j) => row[j]));
  const [variables, checks] = [range(n), range(rows.length)];
  const [word, values] = ["?".repeat(n), variables.map(() => 0)];
  return { title, note: "", method: "tep", word, variables, values, checks, rows, parities };
}

const without = (list, place) => list.filter((_, k) => k !== place);

// Each takes {matrix, parities, bits}, and returns the parts that change.
export const EDITS = {
  flip: ({ matrix }, i, j) => ({
    matrix: matrix.map((row, k) => row.map((bit, l) => bit ^ (k === i && l === j))),
  }),
  addRow: ({ matrix, parities, bits }) => ({
    matrix: [...matrix, bits.map(() => 0)],
    parities: [...parities, 0],
  }),
  addColumn: ({ matrix, bits }) => ({
    matrix: matrix.map((row) => [...row, 0]),
    bits: [...bits, ERASED],
  }),
  removeRow: ({ matrix, parities }, i) => ({
    matrix: without(matrix, i),
    parities: without(parities, i),
  }),
  removeColumn: ({ matrix, bits }, j) => ({
    matrix: matrix.map((row) => without(row, j)),
    bits: without(bits, j),
  }),
  replace: ({ bits }, matrix) => ({
    matrix,
    parities: matrix.map(() => 0),
    bits: matrix[0].length === bits.length ? bits : matrix[0].map(() => ERASED),
  }),
};

export const withBit = (bits, j, value) => bits.map((bit, k) => (k === j ? value : bit));

export const nextValue = (bit) => (bit === 1 ? ERASED : bit + 1);

// The value with which an erased bit arrives: the one that was sent, unless only the other fits.
export function revealed(problem, bits, j, sent = problem.values[j]) {
  const fits = (value) => !contradiction(start(problem, withBit(bits, j, value)));
  return [sent, 1 - sent].find(fits) ?? sent;
}
