// Slow: it runs hundreds of generated programs on both engines.
import { describe, expect, test } from 'vitest';
import { seeds } from '../support/effort.js';
import { generate } from '../support/generate.js';
import { aliasingProgram, recordProgram, tableProgram } from './aliasing.js';
import { runBir, runSource } from './both-engines.js';
import { lendingProgram } from './lending.js';

const SEEDS = seeds(150);

describe('the interpreter and the JIT agree in output, fault, stack and steps', () => {
  test.each(SEEDS)('on generated program %i, and where a step limit cuts it short', (seed) => {
    const source = generate(seed, { mistakes: seed % 3 === 0 ? 0.02 : 0 });
    const { steps } = runSource(source);
    expect(runSource(source, { steps: steps >> 1 }).fault.code).toBe('F_LIMIT');
  });

  test.each(SEEDS)('on aliasing program %i', (seed) => {
    expect(runSource(aliasingProgram(seed)).status).toBe(0);
    expect(runSource(tableProgram(seed)).status).toBe(0);
    expect(runSource(recordProgram(seed)).status).toBe(0);
  });

  test.each(SEEDS)('on lending program %i', (seed) => {
    expect(runSource(lendingProgram(seed)).status).toBe(0);
  });
});

test('an array that a loop has passed on is not updated in place after the loop', () => {
  const source = `PC p {
    let (xs, kept) = ([], []);
    loop(9) { let xs = MC_16.ALLOC(16); let xs = set(xs, 0, 1); let kept = xs; }
    let xs = kept;
    let xs = set(xs, 0, 2);
    OUTPUT (xs[0], kept[0]);
  }`;
  expect(runSource(source).stdout).toBe('(2, 1)\n');
});

test('an array that is lent is changed back, also by the interpreter deep below and after a fault', () => {
  const source = `fn down(xs, n, fails) {
    if (n == 0) { if (fails) { throw "bottom"; } return xs[0] + xs[99]; }
    let below = down(set(xs, n % 100, n), n - 1, fails);
    return below + xs[n % 100];
  }
  PC p {
    let xs = MC_16.ALLOC(100);
    let total = down(set(xs, 0, 7), 3000, false);
    let message = try { down(set(xs, 1, 7), 3000, true) } catch (e) { e };
    OUTPUT (total, message, xs == MC_16.ALLOC(100));
  }`;
  expect(runSource(source).stdout).toBe('(4496656, "bottom", true)\n');
});

test.each([
  ['ends', '', '', '(2.5, [5], [[0, 0], [0, 1], [0, 2], [0, 3], [0, 4]], [0, 0])'],
  [
    'leaves the block',
    'loop(3) as i { let g = set(g, i, set(g[i], 1, i)); } if (n > 0) { break; }',
    '',
    '[[0, 0], [0, 1], [0, 2], [0, 0], [0, 0]]',
  ],
  ['faults', '', 'let _q = 1 / (2 - i);', '[[0, 0], [0, 1], [0, 0], [0, 0], [0, 0]]'],
  ['returns', '', 'if (i == 1) { return g[i]; }', '[0, 0]'],
])('a loop over a table that follows a handed-over one %s', (_name, before, inside, expected) => {
  const source = `fn table(n) {
    let g = [];
    loop(1) { try {
      loop(n) { let g = push(g, [0, 0]); }
      let (half, sizes) = (n / 2.0, [len(g)]);
      let kept = g[4];
      ${before}
      loop(n) as i { ${inside} let g = set(g, i, set(g[i], 1, i)); }
      return (half, sizes, g, kept);
    } catch (_e) { } }
    return g;
  }
  PC p { OUTPUT table(5); }`;
  expect(runSource(source).stdout).toBe(`${expected}\n`);
});

test.each([10, 20, 500])('an old array is intact after %i writes in a row to the next', (count) => {
  const source = `PC p {
    let old = MC_16.ALLOC(500);
    let xs = old;
    loop(${count}) as i { let xs = set(xs, i, i + 1); }
    OUTPUT (xs[0], xs[${count - 1}], old == MC_16.ALLOC(500));
  }`;
  expect(runSource(source).stdout).toBe(`(1, ${count}, true)\n`);
});

test('an f-string that is kept has its text, whatever its pieces and length', () => {
  const source = `fn row(x) { f"first {x}, second {x}" }
  PC p { for x in [-7, 9007199254740993, 1.0, "😀", "${'x'.repeat(300)}"] { MC_31.YIELD(row(x)); } OUTPUT "end"; }`;
  const rows = ['-7', '9007199254740993', '1.0', '😀', 'x'.repeat(300)].map((x) => `first ${x}, second ${x}\n`);
  expect(runSource(source).stdout).toBe(`${rows.join('')}end\n`);
});

test('the engines split a line alike', () => {
  const lines = ['', ',', 'a', 'a,,b,', 'é,😀', ...[6, 7, 8, 62, 63, 64].map((count) => `${','.repeat(count)}x`)];
  const source = `PC p { for line in ${JSON.stringify(lines)} { for mark in [",", ",,", "x"] { MC_31.YIELD(len(MC_41.SPLIT(line, mark))); } } OUTPUT MC_41.SPLIT("a,,b,", ","); }`;
  const counts = lines.flatMap((line) => [',', ',,', 'x'].map((mark) => `${line.split(mark).length}\n`));
  expect(runSource(source).stdout).toBe(`${counts.join('')}["a", "", "b", ""]\n`);
});

describe('call depth', () => {
  const wide = Array.from({ length: 300 }, (_, k) => `let v${k} = n + ${k};`).join(' ');
  const sum = Array.from({ length: 300 }, (_, k) => `v${k}`).join(' + ');
  const recursions = {
    direct: 'fn down(n) { if (n == 1) { 1 } else { 1 + down(n - 1) } }',
    'through values': 'fn down(n) { let f = down; if (n == 1) { 1 } else { 1 + f(n - 1) } }',
    'with large frames': `fn down(n) { if (n == 1) { return 1; } ${wide} let below = down(n - 1); below + 1 + (${sum}) * 0 }`,
    'inside try': 'fn down(n) { try { if (n == 1) { 1 } else { 1 + down(n - 1) } } catch (_e) { 0 } }',
  };
  test.each(Object.entries(recursions))('is 4096, %s', (_name, fn) => {
    expect(runSource(`${fn} PC depth { OUTPUT down(4096); }`).stdout).toBe('4096\n');
    const { fault } = runSource(`${fn} PC depth { OUTPUT down(4097); }`);
    expect([fault.code, fault.stack.length]).toEqual(['F_LIMIT', 4097]);
  });

  test('a fault from deep below is caught above', () => {
    const source =
      'fn down(n) { if (n == 0) { throw "bottom"; } down(n - 1) + 0.5 } PC p { OUTPUT try { down(4000) } catch (e) { e }; }';
    expect(runSource(source).stdout).toBe('bottom\n');
  });
});

test('a step limit of exactly the steps taken is enough', () => {
  const source = 'PC p { let n = 0; loop(50000) { let n = n + 1; } OUTPUT n; }';
  const { steps } = runSource(source);
  expect(runSource(source, { steps }).stdout).toBe('50000\n');
  expect(runSource(source, { steps: steps - 1 }).fault.code).toBe('F_LIMIT');
});

test('values print and compare to a depth of 10,000 and no further', () => {
  const nest = (levels, use) => runSource(`PC p { let a = 0; loop(${levels}) { let a = [a]; } OUTPUT ${use}; }`);
  expect(nest(10_000, '(len(to_string(a)), a == a)').stdout).toBe('(20001, true)\n');
  expect(nest(10_001, 'a == a').fault.code).toBe('F_LIMIT');
  expect(nest(10_001, 'a').fault.code).toBe('F_LIMIT');
});

test('a function too large for the JIT still runs, and calls and is called', () => {
  const branches = Array.from({ length: 3000 }, (_, k) => `if (n == ${k}) { half(${k}) }`).join(' else ');
  const source = `fn half(n) { n / 2.0 } fn pick(n) { ${branches} else { 0.0 } } PC p { OUTPUT (pick(2999), MC_25.CALL(pick, 1)); }`;
  expect(runSource(source).stdout).toBe('(1499.5, 0.5)\n');
});

test('no name or string of a program becomes code', () => {
  const text = String.raw`"\"); globalThis.escaped = 1; (\"\u{2028}</script>*/"`;
  const bir = `bir 1
struct constructor(__proto__: any)
circuit @toString()
fn @toString() in ${text} line 1
  %eval = struct constructor ${text}
  %this = field %eval __proto__
  %x = check %this ${text} string
  output %x
end
end bir`;
  expect(runBir(bir).stdout).toBe('"); globalThis.escaped = 1; ("\u2028</script>*/\n');
  expect(globalThis.escaped).toBeUndefined();
});
