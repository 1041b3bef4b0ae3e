// The forks of a state, each with the identity that closes it or the news that none does.

import { forkOf } from "../model/orders.js";
import { h, hint, section } from "./dom.js";
import { counted, relation, symbol } from "./wording.js";

const MAX_MOVES = 8; // whose pairs are looked at
const MAX_FORKS = 6;

// The kinds of lesson 2.
function kindOf({ pair, left }) {
  const [one, other] = pair.map(({ step }) => step.ones).sort((a, b) => a.length - b.length);
  const common = one.filter((j) => other.includes(j));
  if (!common.length) return "No common bit (kind 1)";
  if (common.length === other.length) return "The same bits (kind 2)";
  if (other.length > 2 || left.length > 2) return "The branches meet again";
  const removers = [one, other].filter(([removed]) => removed === common[0]).length;
  if (one.length === 1)
    return removers === 1
      ? "A known bit that a merge keeps (kind 3)"
      : "A known bit that a merge removes (kind 4)";
  return [
    "Two merges keep the same bit (kind 5)",
    "A chain of two merges (kind 7)",
    "Two merges remove the same bit (kind 6)",
  ][removers];
}

function forkItem({ problem, clash }, fork) {
  const product = (steps) => steps.map((step, k) => [k > 0 && " ", symbol(problem, step)]);
  const names = fork.pair.map(({ step, check }) =>
    check === undefined ? relation(problem, step) : `Check ${problem.checks[check]}`,
  );
  const [left, right] = fork.pair.map(({ step }) => symbol(problem, step));
  const cause = clash ? "as can happen when no codeword fits" : "so the order matters";
  const text = {
    closes: () => [
      `${kindOf(fork)}: `,
      h("span", { class: "identity" }, product(fork.left), " = ", product(fork.right)),
    ],
    never: () => [
      h("strong", {}, "This fork never closes. "),
      "No state follows both ",
      left,
      " and ",
      right,
      `, ${cause}.`,
    ],
    unknown: () => [
      "After ",
      left,
      " or ",
      right,
      " the other check does not close it, and there are too many states to search on.",
    ],
  }[fork.outcome]();
  return h(
    "li",
    { class: fork.outcome },
    h("b", {}, `${names.join(" or ").replace("or Check ", "or ")}? `),
    text,
  );
}

export function forkPanel(view) {
  const { state, path, next, nodes } = view;
  const states = [...path.map(({ before }) => before), state];
  const taken = states.findLastIndex((one) => next(one).length > 1);
  const meaning =
    "A fork is a choice between two steps. It closes if both branches can go on to one state. " +
    "Lesson 2 numbers the kinds. ";
  if (taken < 0)
    return section("forks", "Forks", hint(meaning, "So far there has been no choice."));
  const moves = next(states[taken]);
  const forks = moves
    .slice(0, MAX_MOVES)
    .flatMap((other, k, all) =>
      all.slice(0, k).map((one) => forkOf(states[taken], [one, other], next, nodes)),
    )
    .sort((a, b) => (a.outcome === "closes") - (b.outcome === "closes"))
    .slice(0, MAX_FORKS);
  const total = (moves.length * (moves.length - 1)) / 2;
  const place = taken === path.length ? "This state" : `The state before step ${taken + 1}`;
  const share = total > forks.length ? `, of which ${forks.length} are listed.` : ".";
  return section(
    "forks",
    "Forks",
    hint(meaning, `${place} has ${counted(total, "fork")}${share}`),
    h(
      "ul",
      {},
      forks.map((fork) => forkItem(view, fork)),
    ),
  );
}
