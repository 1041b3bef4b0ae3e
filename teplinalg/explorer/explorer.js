// The explorer, for a saved page and for a notebook. problems.py describes its input.
// Text enters the page only as text nodes, never as markup.

// ---- The algebra, as in algebra/state.py ----
// A row is {ones, constant}, where `ones` are its rising columns. A state has the rows of H T with
// their parities, the rows of T with the offsets c, and the bits that are symbols. A step is a row
// whose first column is the one that it removes, or {ones: [j], guess: true}.

const LIMITS = { bp: 1, tep: 2, ml: Infinity };
const MAX_STATES = 200;

// A row times the operator that replaces the first bit of `step` by the sum of its others.
function times(row, step) {
  if (!row.ones.includes(step.ones[0])) return row;
  const all = [...row.ones, ...step.ones];
  const ones = all.filter((j) => all.indexOf(j) === all.lastIndexOf(j)).sort((a, b) => a - b);
  return { ones, constant: row.constant ^ step.constant };
}

const take = ({ H, T, symbols }, step) =>
  step.guess
    ? { H, T, symbols: [...symbols, ...step.ones].sort((a, b) => a - b) }
    : { H: H.map((row) => times(row, step)), T: T.map((row) => times(row, step)), symbols };

function start(problem, erased) {
  const H = problem.rows.map((ones, i) => ({ ones, constant: problem.parities[i] }));
  const T = erased.map((_, j) => ({ ones: [j], constant: 0 }));
  const received = problem.values.map((constant, j) => ({ ones: [j], constant }));
  return received.filter((_, j) => !erased[j]).reduce(take, { H, T, symbols: [] });
}

const keyOf = (value) => JSON.stringify(value);
const stateKey = ({ T, symbols }) =>
  [...T.map((row) => [...row.ones, row.constant]), symbols].join(";");

// The guess of the library's rule, as in algebra/guesses.py.
function nextGuess({ H, T, symbols }) {
  const weight = (j) => (symbols.includes(j) ? 0 : H.filter((row) => row.ones.includes(j)).length);
  const lowest = (j) => T.findIndex((row) => row.ones.includes(j));
  const columns = [...T.keys()].filter(weight);
  columns.sort((a, b) => weight(b) - weight(a) || lowest(a) - lowest(b));
  return columns.slice(0, 1).map((j) => ({ step: { ones: [j], guess: true } }));
}

// The moves on offer: each is a step, with the check that says the same if there is one.
function offers(problem, state, method) {
  if (problem.offers && method === problem.method)
    return (problem.offers[stateKey(state)] ?? []).flatMap((step) => {
      const row = { ones: [...step.ones].sort((a, b) => a - b), constant: step.constant };
      const checks = [...state.H.keys()].filter((i) => keyOf(state.H[i]) === keyOf(row));
      return checks.length ? checks.map((check) => ({ step, check })) : [{ step }];
    });
  const [name, budget = 0] = method.split("+");
  const limit = LIMITS[name] ?? Number(name.replace("degree", ""));
  const moves = state.H.flatMap(({ ones, constant }, check) => {
    const bits = ones.filter((j) => !state.symbols.includes(j));
    const removed = bits[0] ?? ones[0];
    const step = { ones: [removed, ...ones.filter((j) => j !== removed)], constant };
    return ones.length && bits.length <= limit ? [{ step, check }] : [];
  });
  return moves.length || state.symbols.length >= budget ? moves : nextGuess(state);
}

// Every state that some order reaches, layer by layer, or null if there are too many.
function allOrders(first, next) {
  const nodes = new Map([[keyOf(first), { state: first, depth: 0, orders: 1n, parents: [] }]]);
  for (const node of nodes.values()) {
    for (const step of new Map(next(node.state).map((row) => [keyOf(row), row])).values()) {
      const state = take(node.state, step);
      const child = nodes.get(keyOf(state)) ?? {
        state,
        depth: node.depth + 1,
        orders: 0n,
        parents: [],
      };
      nodes.set(keyOf(state), child);
      child.orders += node.orders;
      child.parents.push({ node, step, key: keyOf([node.state, step]) });
      if (nodes.size > MAX_STATES) return null;
    }
  }
  return [...nodes.values()];
}

// ---- Words for it ----

const counted = (count, noun) =>
  `${count.toLocaleString("en")} ${noun}${Number(count) === 1 ? "" : "s"}`;
const numbers = (problem, row) => row.ones.map((j) => problem.variables[j]);
const letter = (step) => (step.guess ? "G" : "ABC"[Math.min(step.ones.length, 3) - 1]);
const titled = (method) => (/^(bp|tep|ml)\b/.test(method) ? method.toUpperCase() : method);

function sum(problem, row, plus = " + ") {
  const terms = numbers(problem, row).map((number) => `x${number}`);
  return [...terms, ...(row.constant || !terms.length ? [row.constant] : [])].join(plus);
}

function sentence(problem, { check, step, before }, state) {
  const [removed, ...others] = numbers(problem, step);
  if (step.guess) return `x${removed} is now a symbol, and no longer counts toward a degree.`;
  const value = sum(problem, { ones: step.ones.slice(1), constant: step.constant });
  const source = check === undefined ? "The rule" : `Check ${problem.checks[check]}`;
  const added = others.length
    ? `added to column${others.length > 1 ? "s" : ""} ${others.join(", ")} and `
    : "";
  const cancels = before.H.flatMap((row, i) =>
    i !== check && row.ones.length - state.H[i].ones.length > 1 ? [problem.checks[i]] : [],
  );
  const gain = cancels.length ? `, and bits cancel in check ${cancels.join(" and ")}` : "";
  return `${source} says x${removed} = ${value}, so column ${removed} is ${added}zeroed${gain}.`;
}

function outlook(problem, { state, method, moves }) {
  const name = titled(method);
  const broken = state.H.findIndex((row) => !row.ones.length && row.constant);
  const ready = moves.filter((move) => move.check !== undefined);
  const open = state.T.filter((row) => row.ones.length);
  if (broken >= 0)
    return `Check ${problem.checks[broken]} now says 0 = 1, so no codeword fits what was received.`;
  if (ready.length)
    return `${name} can use ${counted(ready.length, "check")}. Click ${ready.length > 1 ? "one" : "it"}.`;
  if (moves.length) return `No check is ready, but ${name} offers another step. Click it.`;
  if (!open.length) return "Every bit is known.";
  if (method === problem.method && problem.offers && !problem.offers[stateKey(state)])
    return `The steps of ${name} were worked out for the first word only.`;
  if (state.H.every((row) => !row.ones.length))
    return "No check is left, and several codewords fit.";
  return `${name} is stuck with ${counted(open.length, "bit")} erased: each check that is left has too many.`;
}

// ---- Drawing ----

function make(tag, attributes = {}, ...children) {
  const isShape = ["svg", "g", "line", "rect", "text", "title"].includes(tag);
  const node = isShape
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node[name] = value;
    else if (value !== false) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...children.flat(2));
  return node;
}

// How an entry differs from what it was before the last step.
const change = (was, is) => (was === is ? "" : is ? "new" : "gone");

function graph(problem, { state, before, erased, moves }, actions) {
  const most = Math.max(state.T.length, state.H.length, 1);
  const height = most * (most > 16 ? 32 : 42);
  const y = (index, all) => ((index + 0.5) * height) / all.length;
  const edges = state.H.flatMap((row, i) =>
    [...new Set([...row.ones, ...before.H[i].ones])].map((j) =>
      make("line", {
        class: change(before.H[i].ones.includes(j), row.ones.includes(j)),
        "data-edge": `${i} ${j}`,
        x1: 0,
        y1: y(j, state.T),
        x2: "100%",
        y2: y(i, state.H),
      }),
    ),
  );
  const open = (j) => (state.symbols.includes(j) ? "symbol" : "?");
  const bits = state.T.map((row, j) => {
    const text = `x${problem.variables[j]} = ${row.ones.includes(j) ? open(j) : sum(problem, row, "+")}`;
    return make(
      "button",
      {
        type: "button",
        class: `bit ${erased[j] ? "erased" : ""} ${change(keyOf(row) === keyOf(before.T[j]), true)}`,
        style: `top: ${y(j, state.T)}px`,
        "aria-label": `bit ${problem.variables[j]}`,
        title: `${text}. Click to ${erased[j] ? "reveal" : "erase"} it.`,
        onclick: () => actions.toggle(j),
      },
      text,
    );
  });
  const checks = state.H.map((row, i) =>
    make(
      "button",
      {
        type: "button",
        class: "check",
        style: `top: ${y(i, state.H)}px`,
        disabled: !moves.some((move) => move.check === i),
        "aria-label": `check ${problem.checks[i]}`,
        onclick: () => actions.use(moves.find((move) => move.check === i)),
        title: `${sum(problem, { ones: row.ones, constant: 0 })} = ${row.constant}`,
      },
      `check ${problem.checks[i]}`,
    ),
  );
  return make(
    "div",
    { class: "graph", style: `height: ${height}px` },
    make("svg", { "aria-hidden": "true" }, edges),
    checks,
    bits,
  );
}

function table(problem, label, names, rows, before, last) {
  const cell = (was, is, extra = "") =>
    make("td", { class: `${change(was, is)} ${extra}` }, is ? "1" : "0");
  const head = [...problem.variables, last].map((name) =>
    make("th", { scope: "col" }, String(name)),
  );
  const lines = rows.map((row, i) =>
    make(
      "tr",
      {},
      make("th", { scope: "row" }, names[i]),
      problem.variables.map((_, j) =>
        cell(before[i].ones.includes(j), row.ones.includes(j), row.ones.includes(j) ? "" : "zero"),
      ),
      cell(before[i].constant, row.constant, "constant"),
    ),
  );
  return make(
    "div",
    { class: "scrolls", tabindex: 0, role: "group", "aria-label": label },
    make(
      "table",
      {},
      make("thead", {}, make("tr", {}, make("td"), head)),
      make("tbody", {}, lines),
    ),
  );
}

function product(problem, erased, path) {
  const received = erased.flatMap((is, j) => (is ? [] : [{ ones: [j] }]));
  const symbols = [...received, ...path.map((move) => move.step)].map((step, index, all) =>
    make(
      "span",
      { class: path.length && index === all.length - 1 ? "new" : "" },
      letter(step),
      make("sub", {}, numbers(problem, step).join(",")),
    ),
  );
  const hidden = problem.word.length > erased.length ? ["(the bits not drawn) "] : [];
  return make(
    "p",
    { class: "product" },
    "T = ",
    hidden,
    symbols.length ? symbols.map((s) => [s, " "]) : "I",
  );
}

function diagram(problem, { first, state, erased, method, path, walked }) {
  const onOffer = (from) => offers(problem, from, method).map((move) => move.step);
  const everything = allOrders(first, onOffer);
  const nodes =
    everything ??
    allOrders(first, (from) => onOffer(from).filter((row) => walked.has(keyOf([from, row]))));
  if (!nodes)
    return make(
      "p",
      {},
      `Your paths pass through over ${MAX_STATES} states, which is too many to draw.`,
    );
  const label = (node) =>
    node.state.T.filter((_, j) => erased[j])
      .map((row) => sum(problem, row, "+"))
      .join(", ");
  const layers = nodes.reduce((all, node) => ((all[node.depth] ??= []).push(node), all), []);
  const widest = Math.max(...layers.map((layer) => layer.length));
  const letters = Math.max(...nodes.map((node) => label(node).length));
  const named = widest * letters <= 130 && letters <= 44;
  const [box, rise] = named ? [7.3 * letters + 14, 84] : [12, 44];
  const width = Math.max(widest * (box + (named ? 26 : 10)), 160);
  for (const layer of layers) {
    // each state goes below the middle of those that lead to it
    const middle = (node) =>
      node.parents.reduce((total, edge) => total + edge.node.x, 0) / node.parents.length;
    layer.sort((a, b) => middle(a) - middle(b));
    layer.forEach((node, k) =>
      Object.assign(node, { x: ((k + 0.5) * width) / layer.length, y: 18 + rise * node.depth }),
    );
  }
  const current = new Set(path.map((move) => keyOf([move.before, move.step])));
  const edges = nodes.flatMap((to) => to.parents.map((edge) => ({ ...edge, to })));
  const lines = edges.map(({ node, to, key }) =>
    make("line", {
      class: current.has(key) ? "current" : walked.has(key) ? "walked" : "",
      x1: node.x,
      y1: node.y,
      x2: to.x,
      y2: to.y,
    }),
  );
  const spots = [];
  const names = (named && edges.length <= 16 ? edges : []).map(({ node, to, step }) => {
    const along = [0.5, 0.3, 0.7].map((t) => ({
      x: node.x + t * (to.x - node.x),
      y: node.y + t * rise,
    }));
    const isFree = ({ x, y }) =>
      spots.every((spot) => Math.abs(spot.x - x) > 60 || Math.abs(spot.y - y) > 14);
    spots.push(along.find(isFree) ?? along[0]);
    return make(
      "text",
      { class: "step", ...spots.at(-1) },
      `${letter(step)}(${numbers(problem, step)})`,
    );
  });
  const boxes = nodes.map((node) =>
    make(
      "g",
      { class: keyOf(node.state) === keyOf(state) ? "current" : "" },
      make("title", {}, label(node)),
      make("rect", {
        x: node.x - box / 2,
        y: node.y - (named ? 12 : 6),
        width: box,
        height: named ? 24 : 12,
        rx: onOffer(node.state).length ? 12 : 0,
      }),
      named ? [make("text", { x: node.x, y: node.y }, label(node))] : [],
    ),
  );
  const ends = nodes.filter((node) => !onOffer(node.state).length);
  const orders = ends.reduce((total, node) => total + node.orders, 0n);
  const bits = problem.variables
    .filter((_, j) => erased[j])
    .map((number) => `x${number}`)
    .join(", ");
  const summary = everything
    ? `${counted(orders, "order")}, ${counted(nodes.length, "state")}, ${counted(ends.length, "end")}.`
    : `All orders pass through over ${MAX_STATES} states, so only your own paths are drawn.`;
  const height = rise * (layers.length - 1) + 36;
  return [
    make("p", { class: "summary" }, summary),
    make(
      "p",
      { class: "hint" },
      named && bits
        ? `Each box is a state, and shows what ${bits} equal there. `
        : "Each dot is a state. ",
      "Ends have square corners. Your path is thick, and your earlier paths are dashed.",
    ),
    make(
      "div",
      { class: "scrolls", tabindex: 0 },
      make(
        "svg",
        {
          class: "orders",
          role: "img",
          "aria-label": summary,
          viewBox: `0 0 ${width} ${height}`,
          style: `max-width: ${width}px; min-width: ${0.7 * width}px`,
        },
        lines,
        names,
        boxes,
      ),
    ),
  ];
}

// ---- The page ----

export function mount(host, problems) {
  let problem, now, history; // `now` is {erased, method, path}, and never changes in place
  const walked = new Set();
  const [heading, note, panels, below] = ["h1", "p", "div", "section"].map((tag) => make(tag));
  const word = make("output", { "aria-label": "word", "aria-live": "off", tabindex: 0 });
  const extras = make("div", { class: "extras" });
  const status = make("p", { class: "status", role: "status" });
  const stateNow = () =>
    now.path.reduce((state, move) => take(state, move.step), start(problem, now.erased));

  function use({ step, check }) {
    const before = stateNow();
    history.push(now);
    walked.add(keyOf([before, step]));
    now = { ...now, path: [...now.path, { check, step, before }] };
  }

  const actions = {
    open(index) {
      problem = problems[index];
      now = {
        erased: problem.variables.map((j) => problem.word[j] === "?"),
        method: problem.method,
        path: [],
      };
      history = [];
      walked.clear();
      draw();
    },
    use: (move) => (use(move), draw()),
    toggle(j) {
      history.push(now);
      now = { ...now, erased: now.erased.map((is, k) => is !== (k === j)), path: [] };
      draw(
        `Bit ${problem.variables[j]} is now ${now.erased[j] ? "erased" : "received"}, and decoding starts again.`,
      );
    },
    choose(method) {
      // keeps the steps that this decoder could have taken
      const isOffered = ({ step, before }) =>
        offers(problem, before, method).some((move) => keyOf(move.step) === keyOf(step));
      const kept = [...history, now]
        .filter(({ path }) => path.every(isOffered))
        .map((each) => ({ ...each, method }));
      now = kept.pop();
      history = kept;
      draw();
    },
    Undo() {
      if (!history.length) return draw("There is nothing to undo.");
      now = history.pop();
      draw();
    },
    Reset() {
      now = { ...now, path: [] };
      history = [];
      draw();
    },
    Finish() {
      for (let ready; (ready = offers(problem, stateNow(), now.method)).length;) {
        use(ready[Math.floor(Math.random() * ready.length)]);
      }
      draw();
    },
  };

  const menu = make(
    "select",
    { onchange: () => actions.open(menu.selectedIndex) },
    problems.map(({ title }) => make("option", {}, title)),
  );
  const methods = [...new Set([...Object.keys(LIMITS), problems[0].method])].map((value) =>
    make("input", { type: "radio", name: "method", value, onchange: () => actions.choose(value) }),
  );
  const hints = {
    Undo: "Take back one step",
    Reset: "Take back all steps",
    Finish: "Take the other steps in a random order",
  };
  const buttons = Object.entries(hints).map(([name, title]) =>
    make("button", { type: "button", title, onclick: actions[name] }, name),
  );

  function draw(news) {
    const state = stateNow();
    const last = now.path.at(-1);
    const view = {
      ...now,
      state,
      walked,
      moves: offers(problem, state, now.method),
      before: last?.before ?? state,
      first: start(problem, now.erased),
    };
    const symbols = [...problem.word];
    state.T.forEach(
      (row, j) => (symbols[problem.variables[j]] = row.ones.length ? "?" : row.constant),
    );
    heading.textContent = problem.title;
    note.textContent = problem.note;
    word.textContent = symbols.join("");
    status.textContent =
      `${news ?? (last ? sentence(problem, last, state) : "")} ${outlook(problem, view)}`.trim();
    methods.forEach((input) => (input.checked = input.value === now.method));
    // a user's rule has steps for its own problem only
    if (methods[3]) methods[3].disabled = problems[0].offers && problem !== problems[0];

    const focused = host.getRootNode().activeElement;
    const isRedrawn = panels.contains(focused) || extras.contains(focused);
    const name = isRedrawn && focused.getAttribute("aria-label");
    extras.replaceChildren(
      ...view.moves
        .filter((move) => move.check === undefined)
        .map((move) => {
          const [removed] = numbers(problem, move.step);
          const value = sum(problem, { ...move.step, ones: move.step.ones.slice(1) });
          const text = move.step.guess ? `Guess x${removed}` : `Set x${removed} = ${value}`;
          const onclick = () => actions.use(move);
          return make("button", { type: "button", "aria-label": text, onclick }, text);
        }),
    );
    const byKeyboard = focused?.matches(":focus-visible");
    const panel = (title, hint, ...content) =>
      make("section", {}, make("h2", {}, title), make("p", { class: "hint" }, hint), content);
    panels.replaceChildren(
      panel(
        "Tanner graph",
        "Click a check to use it, or a bit to erase or reveal it. The last step added thick lines and removed dotted ones.",
        graph(problem, view, actions),
      ),
      panel(
        "Matrix H T",
        "Each row is a check: its bits add up to the parity p. The last step changed the boxed entries.",
        table(
          problem,
          "matrix",
          problem.checks.map((i) => `check ${i}`),
          state.H,
          view.before.H,
          "p",
        ),
      ),
      panel(
        "Product of operators",
        "A zeroes a column, B merges two, C adds one to several, and G makes one a symbol. Each row gives a bit as a sum of the bits that are left, plus c.",
        product(problem, now.erased, now.path),
        table(
          problem,
          "transform",
          problem.variables.map((j) => `x${j}`),
          state.T,
          view.before.T,
          "c",
        ),
      ),
    );
    below.replaceChildren(make("h2", {}, "Every order"), ...[diagram(problem, view)].flat());
    if (name) {
      // a check that was used is disabled, so the keyboard moves on to the next one
      const enabled = (selector) => panels.querySelector(`${selector}:not(:disabled)`);
      (enabled(`[aria-label="${name}"]`) ?? enabled(".check") ?? extras.firstChild ?? buttons[0]).focus({
        preventScroll: !byKeyboard,
      });
    }
  }

  panels.className = "panels";
  host.replaceChildren(
    make(
      "div",
      {
        class: "teplinalg",
        "data-lm-suppress-shortcuts": "true", // JupyterLab would take Enter for itself
      },
      heading,
      note,
      make(
        "form",
        { onsubmit: (event) => event.preventDefault() },
        make("label", {}, "Example ", menu),
        make(
          "div",
          { role: "radiogroup", "aria-label": "decoder" },
          methods.map((input) => make("label", {}, input, titled(input.value))),
        ),
        make("div", {}, buttons),
      ),
      make("p", { class: "word" }, make("span", { "aria-hidden": "true" }, "Word"), word),
      status,
      extras,
      panels,
      below,
    ),
  );
  actions.open(0);
}

export default { render: ({ model, el }) => mount(el, model.get("problems")) };
