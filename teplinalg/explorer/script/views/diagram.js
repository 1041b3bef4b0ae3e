// The diagram of orders. If all of it cannot be read, it has the paths taken and the next few steps.

import { ERASED, stateKey, stepKey, take } from "../model/algebra.js";
import { MAX_STATES, canMeet, edgeKey, search } from "../model/orders.js";
import { h, hint, section } from "./dom.js";
import { counted, numbers, sum, symbol } from "./wording.js";

const MAX_WIDTH = 24; // states side by side
const AHEAD = 3; // checks that a cut diagram follows from the present state

const layersOf = (nodes) =>
  [...nodes.values()].reduce((all, node) => ((all[node.depth] ??= []).push(node), all), []);
const widthOf = (nodes) => Math.max(...layersOf(nodes).map((layer) => layer.length));

function cut({ first, state, moves, next, walked }, current) {
  const chosen = moves.slice(0, AHEAD);
  const ahead = chosen.flatMap(({ step }) => {
    const after = take(state, step);
    const others = next(after).filter((move) => chosen.some(({ check }) => check === move.check));
    return [edgeKey(state, step), ...others.map((move) => edgeKey(after, move.step))];
  });
  function along(taken) {
    const keys = new Set([...taken, ...ahead]);
    return search(first, (from, key) =>
      next(from).filter(({ step }) => keys.has(`${key} ${stepKey(step)}`)),
    );
  }
  const nodes = along(walked);
  return nodes && widthOf(nodes) <= MAX_WIDTH ? nodes : along(current);
}

// Each state goes below the middle of those that lead to it.
function arrange(layers, width, rise) {
  const middle = ({ parents }) =>
    parents.reduce((total, { from }) => total + from.x, 0) / parents.length;
  for (const layer of layers) {
    layer.sort((a, b) => middle(a) - middle(b));
    layer.forEach((node, k) => {
      Object.assign(node, { x: ((k + 0.5) * width) / layer.length, y: 18 + rise * node.depth });
    });
  }
}

function stepLabels(problem, edges) {
  const spots = [];
  const isFree = ({ x, y }) =>
    spots.every((spot) => Math.abs(spot.x - x) > 56 || Math.abs(spot.y - y) > 14);
  return edges.map(({ from, to, step }) => {
    const along = [0.5, 0.33, 0.67].map((t) => ({
      x: from.x + t * (to.x - from.x),
      y: from.y + t * (to.y - from.y),
    }));
    spots.push(along.find(isFree) ?? along[0]);
    const { x, y } = spots.at(-1);
    const width = 12 + 6 * `${numbers(problem, step)}`.length;
    return [
      h("rect", { class: "step", x: x - width / 2, y: y - 7, width, height: 16 }),
      h("text", { x, y }, symbol(problem, step, "tspan")),
    ];
  });
}

function summaryOf({ nodes }, isCut) {
  const rest = "only your own paths and a few next steps are drawn.";
  if (!nodes) return `All orders pass through over ${MAX_STATES} states, so ${rest}`;
  const { ends } = nodes.values().next().value;
  const orders = [...ends].reduce((total, node) => total + node.orders, 0n);
  const counts = [
    counted(orders, "order"),
    counted(nodes.size, "state"),
    counted(ends.size, "end"),
  ];
  return `${counts.join(", ")}.${isCut ? ` That is too wide to read so ${rest}` : ""}`;
}

export function diagramPanel(view, act) {
  const { problem, bits, state, path, walked, next } = view;
  const current = new Map(path.map((move) => [edgeKey(move.before, move.step), move]));
  const isCut = !view.nodes || widthOf(view.nodes) > MAX_WIDTH;
  const drawn = isCut ? cut(view, current.keys()) : view.nodes;
  const nodes = [...drawn.values()];
  const edges = nodes.flatMap((node) => node.children);
  const isErased = (_, j) => bits[j] === ERASED;
  for (const node of nodes)
    node.label = node.state.T.filter(isErased)
      .map((row) => sum(problem, row, "+"))
      .join(", ");

  const [widest, letters] = [widthOf(drawn), Math.max(...nodes.map(({ label }) => label.length))];
  const isNamed = widest * letters <= 100 && letters <= 44;
  const hasSteps = widest <= 4 && edges.length <= (isCut ? 100 : 16);
  const box = isNamed ? 7.3 * letters + 14 : 14;
  const rise = hasSteps || isNamed ? 72 : 44;
  const width = Math.max(widest * Math.max(box + 18, hasSteps ? 110 : 0), 160);
  const height = rise * (layersOf(drawn).length - 1) + 36;
  arrange(layersOf(drawn), width, rise);

  // The path to a state follows the student's own as far as it can.
  function pathTo({ parents }) {
    const edge =
      parents.find(({ key }) => current.has(key)) ??
      parents.find(({ key }) => walked.has(key)) ??
      parents[0];
    return edge ? [...pathTo(edge.from), current.get(edge.key) ?? edge] : [];
  }
  const isOpen = ({ from, to }) => !isCut && from.children.some((other) => !canMeet(to, other.to));
  const lines = edges.map((edge) => {
    const { from, to, key } = edge;
    const use = current.has(key) ? "current" : walked.has(key) ? "walked" : "";
    const ends = { x1: from.x, y1: from.y, x2: to.x, y2: to.y };
    return [
      isOpen(edge) && h("line", { class: "open", ...ends }),
      h("line", { class: use, ...ends }),
    ];
  });
  const here = drawn.get(stateKey(state));
  const boxes = nodes.map((node) => {
    const { x, y, label } = node;
    const frame = (across, down, attributes) =>
      h("rect", { x: x - across / 2, y: y - down / 2, width: across, height: down, ...attributes });
    const attributes = {
      class: node === here ? "current" : "",
      role: "button",
      "aria-label": `state ${label}`,
      "aria-current": node === here && "true",
      tabindex: node === here ? 0 : -1,
      onclick: () => act.goTo(pathTo(node)),
    };
    const isEnd = !next(node.state).length;
    return h(
      "g",
      attributes,
      h("title", {}, label),
      frame(box + 16, 36, { class: "target" }),
      frame(box, isNamed ? 24 : 14, { rx: isEnd ? 0 : 12 }),
      isNamed && h("text", { x, y }, label),
    );
  });
  const names = problem.variables
    .filter(isErased)
    .map((number) => `x${number}`)
    .join(", ");
  const size = {
    viewBox: `0 0 ${width} ${height}`,
    style: `max-width: ${width}px; min-width: ${0.66 * width}px`,
  };
  return section(
    "diagram",
    "Every order",
    h("p", { class: "summary" }, summaryOf(view, isCut)),
    hint(
      isNamed && names
        ? `Each box is a state, and shows what ${names} equal there. `
        : "Each dot is a state. ",
      "Click one to go there. Ends have square corners. Your path is thick, and earlier ones are dashed.",
      edges.some(isOpen) && " A hatched band marks the branches of a fork that never closes.",
    ),
    h(
      "div",
      { class: "scrolls" },
      h(
        "svg",
        { class: "orders", role: "group", "aria-label": "orders", "data-arrows": true, ...size },
        lines,
        hasSteps && stepLabels(problem, edges),
        boxes,
      ),
    ),
  );
}
