// The algebra, as in algebra/state.py and algebra/rules.py.
//
// A row is {ones, constant}, where `ones` are its rising columns. A state has the rows of H T with
// their parities, the rows of T with the offsets c, and the bits that are symbols. A step is a row
// whose first column is the one that it removes, or {ones: [j], guess: true}. A move is a step,
// with the check that gives it if there is one. problems.py describes a problem.

export const ERASED = -1;
const MAX_DEGREES = { bp: 1, tep: 2, ml: Infinity };

const rising = (numbers) => [...numbers].sort((a, b) => a - b);
export const range = (count) => [...Array(count).keys()];

// A row times the operator that replaces the first bit of `step` by the sum of its others.
function times(row, step) {
  if (!row.ones.includes(step.ones[0])) return row;
  const all = rising([...row.ones, ...step.ones]);
  const ones = all.filter((j, k) => j !== all[k - 1] && j !== all[k + 1]);
  return { ones, constant: row.constant ^ step.constant };
}

export const take = ({ H, T, symbols }, step) =>
  step.guess
    ? { H, T, symbols: rising([...symbols, ...step.ones]) }
    : { H: H.map((row) => times(row, step)), T: T.map((row) => times(row, step)), symbols };

export const receivedSteps = (bits) =>
  bits.flatMap((constant, j) => (constant === ERASED ? [] : [{ ones: [j], constant }]));

export function start(problem, bits) {
  const H = problem.rows.map((ones, i) => ({ ones, constant: problem.parities[i] }));
  const T = bits.map((_, j) => ({ ones: [j], constant: 0 }));
  return receivedSteps(bits).reduce(take, { H, T, symbols: [] });
}

// Keys are equal just if the steps or states are. problems.py makes the same key for a state.
export const stepKey = ({ ones, constant }) => `${ones}=${constant}`;
export const stateKey = (state) =>
  (state.key ??= [...state.T.map((row) => [...row.ones, row.constant]), state.symbols].join(";"));

export const degreeOf = (state, check) =>
  state.H[check].ones.filter((j) => !state.symbols.includes(j)).length;

// The parts of a name such as "tep+4" or "degree3", or null if it is no rule of the library.
export function ruleOf(method) {
  const [, base, degree, guesses] = /^(bp|tep|ml|degree([1-9]\d*))(?:\+(\d+))?$/.exec(method) ?? [];
  return base ? { base, limit: MAX_DEGREES[base] ?? +degree, guesses: +(guesses ?? 0) } : null;
}

export const isOwnRule = (problem, method) => Boolean(problem.offers) && method === problem.method;

// As in algebra/guesses.py.
function nextGuess({ H, T, symbols }) {
  const weight = (j) => (symbols.includes(j) ? 0 : H.filter((row) => row.ones.includes(j)).length);
  const lowest = (j) => T.findIndex((row) => row.ones.includes(j));
  const columns = range(T.length).filter(weight);
  columns.sort((a, b) => weight(b) - weight(a) || lowest(a) - lowest(b));
  return columns.slice(0, 1).map((j) => ({ step: { ones: [j], guess: true } }));
}

export function movesOf(problem, state, method) {
  if (isOwnRule(problem, method))
    return (problem.offers[stateKey(state)] ?? []).flatMap((step) => {
      const key = stepKey({ ...step, ones: rising(step.ones) });
      const checks = range(state.H.length).filter((i) => stepKey(state.H[i]) === key);
      return checks.length ? checks.map((check) => ({ step, check })) : [{ step }];
    });
  const { limit, guesses } = ruleOf(method);
  const moves = state.H.flatMap(({ ones, constant }, check) => {
    if (!ones.length || degreeOf(state, check) > limit) return [];
    const removed = ones.find((j) => !state.symbols.includes(j)) ?? ones[0];
    return [{ step: { ones: [removed, ...ones.filter((j) => j !== removed)], constant }, check }];
  });
  return moves.length || state.symbols.length >= guesses ? moves : nextGuess(state);
}

// The library's order takes the first check of the lowest degree.
export function libraryChoice(moves, state) {
  const degree = ({ check }) => (check === undefined ? Infinity : degreeOf(state, check));
  return moves.reduce((best, move) => (degree(move) < degree(best) ? move : best));
}

// Go on until the rule offers nothing. Each move that is taken notes the state `before` it.
export function runOn(problem, state, method, choose = libraryChoice) {
  const path = [];
  for (let moves; (moves = movesOf(problem, state, method)).length;) {
    path.push({ ...choose(moves, state), before: state });
    state = take(state, path.at(-1).step);
  }
  return { path, state };
}

// Checks that add up to 0 = 1, or null if some word fits. This is ML on H beside an identity matrix.
export function contradiction({ H, T }) {
  let rows = H.map((row, i) => ({ ...row, ones: [...row.ones, T.length + i] }));
  for (let step; (step = rows.find((row) => row.ones[0] < T.length));)
    rows = rows.map((row) => times(row, step));
  const broken = rows.filter((row) => row.constant).sort((a, b) => a.ones.length - b.ones.length);
  return broken[0]?.ones.map((j) => j - T.length) ?? null;
}
