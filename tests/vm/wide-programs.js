// Generates programs that work on all 64 bits, in every place where the JIT may keep an integer as two halves.
import { Random } from '../support/generate-types.js';

const MAX = 2n ** 63n - 1n;
const near = [16n, 31n, 32n, 50n, 53n, 63n].flatMap((bits) => [-1n, 0n, 1n].map((step) => 2n ** bits + step));
export const EDGES = [0n, 1n, 2n, 255n, 1099511628211n, 6364136223846793005n, ...near]
  .flatMap((n) => [n, -n])
  .filter((n, at, all) => n <= MAX && n >= -MAX - 1n && all.indexOf(n) === at);
export const COUNTS = [0, 1, 7, 31, 32, 33, 63, 64, 65];

export function wideProgram(seed) {
  const random = new Random(seed);
  const below = (n) => Math.floor(random.next() * n);
  const pick = (choices) => choices[below(choices.length)];
  const isRough = seed % 3 === 0;

  function expression(names, callees, depth) {
    if (depth === 0 || below(8) === 0) {
      if (isRough && below(40) === 0) return pick(['true', 'odd[0]', 'odd[1]', 'odd[2]', 'odd[3]']);
      return below(4) === 0 ? pick([`(${pick(EDGES)})`, 'KEY']) : pick(names);
    }
    const part = () => expression(names, callees, depth - 1);
    const count = () => (below(2) ? pick(COUNTS) : `(${part()} ${isRough && below(4) === 0 ? '% 70' : '& 127'})`);
    const comparison = () => `${part()} ${pick(['<', '<=', '>', '>=', '==', '!='])} ${part()}`;
    return pick([
      () => `(${part()} ^ ${part()})`,
      () => `(${part()} ${pick(['^', '&', '|'])} ${part()})`,
      () => `(${part()} ${pick(['+', '-', '+', '-', '*'])} ${part()})`,
      () => `(${part()} ${pick(['<<', '>>'])} ${count()})`,
      () => `${pick(['wrapping_add', 'wrapping_mul'])}(${part()}, ${part()})`,
      () => `(${pick(['~', '-'])}${part()})`,
      () => `(${part()} ${pick(['%', '/'])} ${isRough ? part() : pick(EDGES.filter(Boolean))})`,
      () => `(if (${below(3) ? comparison() : part()}) { ${part()} } else { ${part()} })`,
      () => (callees.length > 0 ? `${pick(callees)}(${part()}, ${part()}, odd)` : `to_int(to_float(${part()}))`),
    ])();
  }

  const callees = [];
  const functions = [0, 1, 2].map((index) => {
    const type = pick(['', ': i64']);
    const part = () => expression(['x', 'y'], callees, 2);
    const text = `fn mix${index}(x${type}, y, odd) {\nlet x = ${part()};\nif (y & 1) { return ${part()}; }\n${part()}\n}`;
    callees.push(`mix${index}`);
    return text;
  });

  const halfOfPair = () => expression(['x', 'KEY'], callees.slice(0, 1), 2);
  const pair = () => `(${halfOfPair()}, ${halfOfPair()})`;
  functions.push(`fn next(x, odd)${pick(['', ' -> (i64, i64)'])} {\nif (x & 2) { return ${pair()}; }\n${pair()}\n}`);

  const names = ['a', 'b', 'c', 'cells[i % 3]', 'state.word', 'i'];
  const part = () => expression(names, [...callees, 'held'], 3);
  const variable = () => pick(['a', 'b', 'c']);
  const statement = () =>
    pick([
      () => `let ${variable()} = ${part()};`,
      () => `let ${variable()} = ${part()};`,
      () => `let cells = set(cells, ${part()} & 1, ${part()});`,
      () => `let state = State { word: ${part()} };`,
      () => `let (a, b) = (${part()}, ${part()});`,
      () => `let (${pick(['a', 'b'])}, ${pick(['_', 'c'])}) = next(${part()}, odd);`,
      () => `try { let a = ${part()};\nlet b = ${part()}; } catch (e) { MC_31.YIELD(e); }`,
      () => `for each in cells { let c = c ^ each ^ ${part()}; if (c & 4) { break; } }`,
      () => `let c = (|z| z ^ a ^ ${part()})(b);`,
    ])();
  const start = () => pick([`${pick(EDGES)}`, 'cells[1]']);
  return `const KEY = ${pick(EDGES)};
struct State { word: i64 }
${functions.join('\n')}
PC wide {
let odd = [1.5, "text", false, [1]];
let held = mix0;
let cells = [${pick(EDGES)}, ${pick(EDGES)}, ${pick(EDGES)}];
let state = State { word: ${pick(EDGES)} };
let a = ${start()}; let b = ${start()}; let c = ${start()};
loop(12) as i {
${Array.from({ length: 5 }, statement).join('\n')}
MC_31.YIELD((a, b, c));
}
OUTPUT (a, b, c, cells, state);
}`;
}
