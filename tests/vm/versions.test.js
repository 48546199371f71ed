// Old versions against a model that copies everything, on seeded scripts that are long enough for stores to be left,
// keys to fork and ropes to be rebalanced. Each action is both a PCD expression and a function of the model.
// Slow: it runs a hundred generated programs on both engines.
import { expect, test } from 'vitest';
import { scaledTimeout, seeds } from '../support/effort.js';
import { Random } from '../support/generate-types.js';
import { runSource } from './both-engines.js';

const numbers = (count) => Array.from({ length: count }, (_, index) => index);
const PIECES = ['a', 'é,', '😀', 'b😁c', 'xy'.repeat(40), '🙂z'.repeat(150), 'w'.repeat(600)];
const piece = (n) => [...PIECES[n % PIECES.length]];
const keyOf = (n) => (n % 3 === 0 ? `k${n % 90}` : n % 90);
const without = (map, key) => new Map([...map].filter(([each]) => each !== key));

// In the PCD, X and Y stand for two versions, and `n` is a number.
const KINDS = {
  array: {
    start: ['range(0, 150)', numbers(150)],
    actions: [
      ['set(X, n % len(X), n)', (x, _y, n) => x.with(n % x.length, n)],
      ['set(X, len(X) - 1, n)', (x, _y, n) => x.with(-1, n)],
      ['set(set(X, 0, X[1]), 1, X[0])', (x) => x.with(0, x[1]).with(1, x[0])],
      ['MC_21.SWAP(X, 0, n % len(X))', (x, _y, n) => x.with(0, x[n % x.length]).with(n % x.length, x[0])],
      ['push(X, n)', (x, _y, n) => [...x, n]],
      ['pop(X)[0]', (x) => x.slice(0, -1)],
      ['shorter(shorter(X))', (x) => x.slice(0, -2)],
      ['X + [n, 1]', (x, _y, n) => [...x, n, 1]],
      ['[n, 2] + X', (x, _y, n) => [n, 2, ...x]],
      ['slice(Y, 0, n % 4) + X', (x, y, n) => [...y.slice(0, n % 4), ...x]],
      ['slice(X + Y, n % 9, 170)', (x, y, n) => [...x, ...y].slice(n % 9, 170)],
      ['slice(X, n % 3, len(X) - n % 2)', (x, _y, n) => x.slice(n % 3, x.length - (n % 2))],
      ['remove(X, 0)', (x) => x.slice(1)],
      ['remove(X, n % len(X))', (x, _y, n) => x.toSpliced(n % x.length, 1)],
      ['typed(X)', (x) => x],
    ],
    refill: ['X + range(0, 60)', (x) => [...x, ...numbers(60)]],
    probe: [
      '(len(X), X[n % len(X)], X[len(X) - 1], find(X, n % 20))',
      (x, n) => [x.length, x[n % x.length], x.at(-1), x.indexOf(n % 20)],
    ],
    whole: (x) => `[${x.join(', ')}]`,
  },
  map: {
    start: ['#{}', new Map()],
    actions: [
      ['set(X, key(n), n)', (x, _y, n) => new Map(x).set(keyOf(n), n)],
      ['set(set(X, key(n), n), n, 1)', (x, _y, n) => new Map(x).set(keyOf(n), n).set(n, 1)],
      ['set(X, n % 2, len(Y))', (x, y, n) => new Map(x).set(n % 2, y.size)],
      ['remove(X, key(n))', (x, _y, n) => without(x, keyOf(n))],
      ['remove(X, get(keys(X), 0, 0))', (x) => without(x, [...x.keys()][0])],
      ['set(remove(X, n % 2), n % 2, n)', (x, _y, n) => without(x, n % 2).set(n % 2, n)],
    ],
    probe: [
      '(len(X), get(X, key(n), -1), get(X, n % 2, -1))',
      (x, n) => [x.size, x.get(keyOf(n)) ?? -1, x.get(n % 2) ?? -1],
    ],
    whole: (x) => `#{${[...x].map(([key, value]) => `${JSON.stringify(key)}: ${value}`).join(', ')}}`,
  },
  string: {
    start: [`"${'abc'.repeat(300)}"`, [...'abc'.repeat(300)]],
    actions: [
      ['X + piece(n)', (x, _y, n) => x.concat(piece(n))],
      ['X + piece(n % 2)', (x, _y, n) => x.concat(piece(n % 2))],
      ['piece(n) + X', (x, _y, n) => piece(n).concat(x)],
      ['slice(X, n % 200, len(X))', (x, _y, n) => x.slice(n % 200)],
      ['slice(X, 1, len(X) - n % 3)', (x, _y, n) => x.slice(1, x.length - (n % 3))],
      ['slice(X + Y, n, n + 5000)', (x, y, n) => x.concat(y).slice(n, n + 5000)],
      ['slice(X, 0, n) + "😀" + slice(X, n, 9000)', (x, _y, n) => x.slice(0, n).concat('😀', x.slice(n, 9000))],
      [
        '(if (X < Y) { Y } else { X })',
        (x, y) => (Buffer.from(x.join('')).compare(Buffer.from(y.join(''))) < 0 ? y : x),
      ],
    ],
    refill: ['X + piece(4)', (x) => x.concat(piece(4))],
    probe: [
      '(len(X), ord(X[n % len(X)]), ord(X[len(X) - 1]), find(X, "😁"), len(slice(X, n, n + 9) + "."))',
      (x, n) => [
        x.length,
        x[n % x.length].codePointAt(0),
        x.at(-1).codePointAt(0),
        x.indexOf('😁'),
        x.slice(n, n + 9).length + 1,
      ],
    ],
    whole: (x) => x.join(''),
  },
};

const HELPERS = `import "stdlib/array.pcd";
fn shorter(xs) { let (rest, _last) = pop(xs); rest }
fn typed(xs: array<i64>) { xs }
fn key(n) { if (n % 3 == 0) { "k" + n % 90 } else { n % 90 } }
fn piece(n) { ${JSON.stringify(PIECES)}[n % ${PIECES.length}] }`;
const NAMES = ['a', 'b', 'c', 'd'];
const KEPT = 16;
const ROUNDS = 60;

/** A loop of statements on four variables and a ring of kept versions, and what it must print. */
function generate({ start, actions, refill, probe, whole }, seed) {
  const random = new Random(seed);
  const pick = (choices) => choices[Math.floor(random.next() * choices.length)];
  const name = () => (random.next() < 0.6 ? 'a' : pick(NAMES));
  const named = (code, x, y) => code.replaceAll(/\bX\b/g, x).replaceAll(/\bY\b/g, y);
  const model = { n: seed % 1009, kept: Array(KEPT).fill(start[1]), lines: [] };
  for (const each of NAMES) model[each] = start[1];
  // Few kinds of action in one program make long runs of each.
  const chosen = numbers(2 + (seed % 6)).map(() => pick(actions));
  const update = () => {
    const [x, y, [code, apply]] = [name(), pick(NAMES), pick(chosen)];
    const target = random.next() < 0.7 ? x : name();
    const source = `let ${target} = ${named(code, x, y)};`;
    return [
      refill ? `${source} if (len(${target}) < 5) { let ${target} = ${named(refill[0], target)}; }` : source,
      () => {
        model[target] = apply(model[x], model[y], model.n);
        if (refill && model[target].length < 5) model[target] = refill[1](model[target]);
      },
    ];
  };
  const read = (x = pick(NAMES)) => [
    `MC_31.YIELD(${named(probe[0], x)});`,
    () => model.lines.push(`(${probe[1](model[x], model.n).join(', ')})`),
  ];
  const others = [
    read,
    (x = pick(NAMES), y = name()) => [`let ${x} = ${y};`, () => (model[x] = model[y])],
    (x = name()) => [`let kept = set(kept, n % ${KEPT}, ${x});`, () => (model.kept[model.n % KEPT] = model[x])],
    (x = pick(NAMES)) => [`let ${x} = kept[n % ${KEPT}];`, () => (model[x] = model.kept[model.n % KEPT])],
  ];
  const statements = [...numbers(14).map(() => (random.next() < 0.6 ? update() : pick(others)())), read('a')];
  const source = `${HELPERS}
PC versions {
  let n = ${model.n}; let a = ${start[0]}; let (b, c, d) = (a, a, a); let kept = [${Array(KEPT).fill('a')}];
  loop(${ROUNDS}) {
${statements.map(([code]) => `let n = (n * 31 + 7) % 1009; ${code}`).join('\n')}
  }
  for each in kept + [a, b, c, d] { MC_31.YIELD(each); }
  OUTPUT ();
}`;
  for (let round = 0; round < ROUNDS; round++) {
    for (const [, run] of statements) {
      model.n = (model.n * 31 + 7) % 1009;
      run();
    }
  }
  const last = [...model.kept, ...NAMES.map((each) => model[each])];
  return { source, expected: `${[...model.lines, ...last.map(whole)].join('\n')}\n` };
}

test.each([
  ['array', 60],
  ['map', 30],
  ['string', 20],
])(
  'every version of a value keeps its contents: %s',
  (kind, count) => {
    for (const seed of seeds(count)) {
      const { source, expected } = generate(KINDS[kind], seed);
      const { fault, stdout } = runSource(source);
      expect(fault, `seed ${seed}`).toBeUndefined();
      expect(stdout, `seed ${seed}`).toBe(expected);
    }
  },
  scaledTimeout(120_000),
);

test('a short string that reading has flattened can be joined to itself', () => {
  const source = `PC twice {
    let s = "😀a";
    let first = s[0];
    let s = s + "b😁";
    let t = s + s;
    OUTPUT (first, t[0], t[4], len(t), t);
  }`;
  expect(runSource(source).stdout).toBe('("😀", "😀", "😀", 8, "😀ab😁😀ab😁")\n');
});
