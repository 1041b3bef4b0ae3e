// What the student has done so far, and what each control does to it.

import {
  ERASED,
  contradiction,
  isOwnRule,
  movesOf,
  runOn,
  start,
  stepKey,
  take,
} from "./algebra.js";
import { readFragment } from "./address.js";
import { EDITS, bitsOf, denseRows, nextValue, problemOf, revealed, withBit } from "./editing.js";
import { edgeKey, search } from "./orders.js";
import { parseMatrix, parseWord } from "./pasting.js";

function opening(problem) {
  const bits = bitsOf(problem.variables.map((j) => problem.word[j]));
  return { problem, bits, method: problem.method, path: [] };
}

export class Session {
  editing = false;
  news = ""; // what the last action has to say, in place of a word on the last step
  alert = ""; // why it was refused
  walked = new Set(); // the keys of all steps that were taken on this matrix and word
  own = null; // the latest problem that was made in the page, which stays in the menu
  #history = [];
  #searched = {};

  constructor(problems) {
    this.problems = problems;
    this.now = opening(problems[0]); // {problem, bits, method, path}, which never changes in place
  }

  // All that the pictures are drawn from.
  view() {
    const { problem, bits, method, path } = this.now;
    const next = (state) => movesOf(problem, state, method);
    const first = start(problem, bits);
    const state = path.length ? take(path.at(-1).before, path.at(-1).step) : first;
    if (["problem", "bits", "method"].some((part) => this.#searched[part] !== this.now[part]))
      this.#searched = { ...this.now, nodes: search(first, next), clash: contradiction(first) };
    // A challenge starts with nothing erased, so it shows what the received bits took from H.
    const H = problem.rows.map((ones, i) => ({ ...state.H[i], ones }));
    const before = path.at(-1)?.before ?? (problem.challenge ? { H, T: state.T } : state);
    const moves = next(state);
    const { editing, walked } = this;
    return { ...this.#searched, path, first, before, state, moves, next, editing, walked };
  }

  #become(changes, remember = true) {
    const old = this.now;
    if (remember) this.#history.push(old);
    this.now = { ...old, ...changes };
    if (old.problem !== this.now.problem || old.bits !== this.now.bits) this.walked = new Set();
    for (const { before, step } of this.now.path) this.walked.add(edgeKey(before, step));
    if (!this.problems.includes(this.now.problem)) this.own = this.now;
  }

  #refusing(reason, action) {
    try {
      action();
    } catch (error) {
      this.alert = `${reason}: ${error.message}.`;
    }
  }

  say(news) {
    this.news = news;
  }

  open(index) {
    this.#become(index < this.problems.length ? opening(this.problems[index]) : this.own);
  }

  restore(fragment) {
    const reason = "The address could not be opened";
    this.#refusing(reason, () => this.#become(readFragment(fragment, this.problems)));
  }

  goTo(path) {
    this.#become({ path });
  }

  use(move) {
    this.goTo([...this.now.path, { ...move, before: this.view().state }]);
  }

  finish(choose) {
    const { problem, state, method, path } = this.view();
    const rest = runOn(problem, state, method, choose).path;
    rest.forEach((_, k) => this.goTo([...path, ...rest.slice(0, k + 1)]));
  }

  undo() {
    if (this.#history.length) this.#become(this.#history.pop(), false);
    else this.say("There is nothing to undo.");
  }

  // Another decoder keeps the steps that it could have taken.
  choose(method) {
    const { problem, path } = this.now;
    const isRefused = ({ step, check, before }) =>
      !movesOf(problem, before, method).some(
        (move) => move.check === check && stepKey(move.step) === stepKey(step),
      );
    const kept = path.findIndex(isRefused);
    this.#become({ method, path: kept < 0 ? path : path.slice(0, kept) });
  }

  toggleEditing() {
    this.editing = !this.editing;
  }

  // A bit comes back as it last was, if that still fits.
  #revealed(j) {
    const { problem, bits } = this.now;
    const last = this.#history.findLast((one) => one.problem === problem && one.bits[j] !== ERASED);
    return revealed(problem, bits, j, last?.bits[j]);
  }

  pressBit(j) {
    const { problem, bits } = this.now;
    const flipped = bits[j] === ERASED ? this.#revealed(j) : ERASED;
    const value = this.editing ? nextValue(bits[j]) : flipped;
    this.#become({ bits: withBit(bits, j, value), path: [] });
    const name = value === ERASED ? "erased" : value;
    this.say(`x${problem.variables[j]} is now ${name}, and decoding starts again.`);
  }

  #parts() {
    const { problem, bits } = this.now;
    return { matrix: denseRows(problem), parities: problem.parities, bits };
  }

  #rebuild({ matrix, parities, bits }) {
    const isLost = isOwnRule(this.now.problem, this.now.method); // its steps fit the old matrix
    const method = isLost ? "tep" : this.now.method;
    this.#become({ problem: problemOf(matrix, bits.length, parities), bits, method, path: [] });
    const size = `The matrix is ${matrix.length} by ${bits.length}, and decoding starts again`;
    this.say(isLost ? `${size} with TEP, since the page cannot run your rule.` : `${size}.`);
  }

  edit(name, ...places) {
    this.#rebuild({ ...this.#parts(), ...EDITS[name](this.#parts(), ...places) });
  }

  paste(matrix, word) {
    this.#refusing("Nothing was changed", () => {
      const isWordAlone = word.trim() && !matrix.trim();
      const parts = isWordAlone ? this.#parts() : EDITS.replace(this.now, parseMatrix(matrix));
      const bits = word.trim() ? parseWord(word, parts.bits.length) : parts.bits;
      if (isWordAlone) this.#become({ bits, path: [] });
      else this.#rebuild({ ...parts, bits });
    });
  }
}
