// The graph of all orders, as in proof/search.py, and its forks.

import { stateKey, stepKey, take } from "./algebra.js";

export const MAX_STATES = 200;

export const edgeKey = (state, step) => `${stateKey(state)} ${stepKey(step)}`;

// Every state that `next` leads to from the first, by its key, or null if there are too many.
// A node knows its edges, the number of orders that reach it, and the ends that it can reach.
export function search(first, next) {
  const node = (state, depth) => ({ state, depth, orders: 0n, parents: [], children: [] });
  const nodes = new Map([[stateKey(first), { ...node(first, 0), orders: 1n }]]);
  for (const [key, from] of nodes) {
    for (const move of next(from.state, key)) {
      const name = `${key} ${stepKey(move.step)}`;
      if (from.children.some((edge) => edge.key === name)) continue;
      const state = take(from.state, move.step);
      const reached = stateKey(state);
      const to = nodes.get(reached) ?? node(state, from.depth + 1);
      const edge = { ...move, before: from.state, from, to, key: name };
      nodes.set(reached, to);
      to.orders += from.orders;
      to.parents.push(edge);
      from.children.push(edge);
      if (nodes.size > MAX_STATES) return null;
    }
  }
  for (const one of [...nodes.values()].reverse())
    one.ends = new Set(
      one.children.length ? one.children.flatMap(({ to }) => [...to.ends]) : [one],
    );
  return nodes;
}

// Runs end, so two states have a common successor just if they have a common end.
export const canMeet = (one, other) => [...one.ends].some((end) => other.ends.has(end));

// The shortest steps from a node to each that it can reach, nearest first.
function routes(first) {
  const found = new Map([[first, []]]);
  for (const [node, steps] of found)
    for (const { to, step } of node.children) if (!found.has(to)) found.set(to, [...steps, step]);
  return found;
}

// What becomes of two moves from one state. `outcome` is "closes", and then `left` and `right` are
// the steps of the two branches up to where they meet, or "never", or "unknown" without `nodes`.
export function forkOf(state, pair, next, nodes) {
  const [left, right] = [pair, [...pair].reverse()].map(([move, other]) => {
    const rest = next(take(state, move.step)).find(({ check }) => check === other.check);
    return rest && other.check !== undefined ? [move.step, rest.step] : [move.step];
  });
  const after = (steps) => stateKey(steps.reduce(take, state));
  if (after(left) === after(right)) return { pair, outcome: "closes", left, right };
  if (!nodes) return { pair, outcome: "unknown" };
  const [one, other] = pair.map(({ step }) => routes(nodes.get(after([step]))));
  const meeting = [...one.keys()].find((node) => other.has(node));
  if (!meeting) return { pair, outcome: "never" };
  const [first, second] = [one, other].map((way, k) => [pair[k].step, ...way.get(meeting)]);
  return { pair, outcome: "closes", left: first, right: second };
}
