// Both engines against plain bigint arithmetic, with operands as literals and as values that nothing is known about.
import { expect, test } from 'vitest';
import { runSource } from './both-engines.js';

const MAX = 2n ** 63n - 1n;
const clamp = (n) => (n > MAX ? MAX : n < -MAX - 1n ? -MAX - 1n : n);
const near = [30n, 31n, 32n, 53n, 63n].flatMap((bits) => [-1n, 0n, 1n].map((step) => 2n ** bits + step));
const EDGES = [
  ...new Set(
    [0n, 1n, 2n, 3n, 30n, 31n, 32n, 63n, 64n, 94906267n, 3037000500n, ...near].flatMap((n) => [clamp(n), clamp(-n)]),
  ),
];
const count = (n) => (n > 64n ? 64n : n);

const OPERATORS = {
  '+': (a, b) => clamp(a + b),
  '-': (a, b) => clamp(a - b),
  '*': (a, b) => clamp(a * b),
  '/': (a, b) => (b === 0n ? 'fault' : clamp(a / b)),
  '%': (a, b) => (b === 0n ? 'fault' : a % b),
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => (b < 0n ? 'fault' : BigInt.asIntN(64, a << count(b))),
  '>>': (a, b) => (b < 0n ? 'fault' : a >> count(b)),
  '<': (a, b) => a < b,
  '==': (a, b) => a === b,
};

/** A result in another form than its literal's, such as -0 or a small bigint, would not be found as a key. */
const SHOW = `fn show(f) {
  MC_31.YIELD(try { let x = f(); if (type_of(x) == "bool") { x } else { get(#{to_int(to_string(x)): 1.0 / x}, x) * 0; if (x == 0 && 1.0 / x < 0) { "-0" } else { x } } } catch (_e) { "fault" });
}`;

test.each(Object.entries(OPERATORS))('a %s b', (symbol, expected) => {
  const literals = EDGES.map((b) => `show(|| a ${symbol} (${b}));`).join('\n');
  const source = `${SHOW} PC p { let edges = [${EDGES}]; for a in edges { for b in edges { show(|| a ${symbol} b); } ${literals} } OUTPUT (); }`;
  const lines = EDGES.flatMap((a) => [...EDGES, ...EDGES].map((b) => `${expected(a, b)}\n`));
  expect(runSource(source).stdout).toBe(lines.join(''));
});

test.each([
  ['wrapping_add', (a, b) => a + b],
  ['wrapping_mul', (a, b) => a * b],
])('%s(a, b)', (name, exact) => {
  const edges = [...EDGES, 0x123456789abcdef1n, -0x0fedcba987654321n];
  const source = `${SHOW} PC p { let edges = [${edges}]; for a in edges { for b in edges { show(|| ${name}(a, b)); } } OUTPUT (); }`;
  const lines = edges.flatMap((a) => edges.map((b) => `${BigInt.asIntN(64, exact(a, b))}\n`));
  expect(runSource(source).stdout).toBe(lines.join(''));
});

test.each(['%', '&'])('(a * b + c) %s m', (symbol) => {
  const factors = [0n, 1n, -5n, 1103515245n, 2147483647n, 4294967295n, 6364136223n, 3037000499n, 2n ** 53n - 1n];
  const moduli = [1n, 7n, 2n ** 31n, 1000000007n, 2n ** 32n - 1n, 2n ** 50n, 2n ** 50n - 3n, 2n ** 53n - 1n];
  const literals = moduli.map((m) => `MC_31.YIELD((a * b + c) ${symbol} ${m});`).join(' ');
  const loops = `for a in xs { for b in xs { for c in xs { for m in [${moduli}] { MC_31.YIELD((a * b + c) ${symbol} m); } ${literals} } } }`;
  const lines = factors.flatMap((a) =>
    factors.flatMap((b) =>
      factors.flatMap((c) => [...moduli, ...moduli].map((m) => `${OPERATORS[symbol](clamp(clamp(a * b) + c), m)}\n`)),
    ),
  );
  expect(runSource(`PC p { let xs = [${factors}]; ${loops} OUTPUT (); }`).stdout).toBe(lines.join(''));
});

test.each([4n, 7n, 49n, 1000000007n, 2n ** 31n - 1n])('a product %% %i is exact beside each multiple', (m) => {
  const multiples = [2n ** 32n, 2n ** 45n, 2n ** 52n, 2n ** 53n - 2n ** 31n, 2n ** 53n].flatMap((near) =>
    [0n, 1n, 2n, 3n].map((k) => (near / m - k) * m),
  );
  const xs = multiples.flatMap((n) => [n - 1n, n, n + 1n]);
  const { stdout } = runSource(`PC p { for x in [${xs}] { MC_31.YIELD(x * 1 % ${m}); } OUTPUT (); }`);
  expect(stdout).toBe(xs.map((x) => `${x % m}\n`).join(''));
});
