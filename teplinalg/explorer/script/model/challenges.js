// A challenge asks for the fewest erasures that one decoder `fails` on, and another `succeeds` on.

import { ERASED, contradiction, range, runOn, start } from "./algebra.js";

const fewestOf = new WeakMap();

function decodes(problem, bits, method) {
  return runOn(problem, start(problem, bits), method).state.T.every((row) => !row.ones.length);
}

// The decoder that does not do what the challenge asks, with what it does, or null.
function objection(problem, bits) {
  const { fails, succeeds } = problem.challenge;
  if (decodes(problem, bits, fails)) return { method: fails, decodes: true };
  if (succeeds && !decodes(problem, bits, succeeds)) return { method: succeeds, decodes: false };
  return null;
}

// Every way to choose `size` of the numbers below n.
function subsets(n, size) {
  if (!size) return [[]];
  return range(n).flatMap((last) => subsets(last, size - 1).map((rest) => [...rest, last]));
}

function fewest(problem) {
  const { values } = problem;
  const works = (places) =>
    !objection(
      problem,
      values.map((bit, j) => (places.includes(j) ? ERASED : bit)),
    );
  const canDo = (size) => subsets(values.length, size).some(works);
  if (!fewestOf.has(problem)) fewestOf.set(problem, range(values.length + 1).find(canDo));
  return fewestOf.get(problem);
}

export function judge(problem, bits) {
  if (contradiction(start(problem, bits))) return { verdict: "contradiction" };
  const against = objection(problem, bits);
  if (against) return { verdict: "not yet", ...against };
  const erased = bits.filter((bit) => bit === ERASED).length;
  return { verdict: erased === fewest(problem) ? "solved" : "too many", erased };
}
