// Deep and long programs: within the call depth of the VM, and in time that grows with the source alone.
// Slow: it compiles very large programs.
import { describe, expect, test } from 'vitest';
import { GROWTH } from '../support/generate-growth.js';
import { expectAgreement, runGen1 } from './support.js';

const nest = (open, inner, close, levels) => open.repeat(levels) + inner + close.repeat(levels);
const times = (count, each) => Array.from({ length: count }, (_, index) => each(index)).join('');
const outputting = (value) => `fn id(a) { a } struct S { a } PC main(x) { OUTPUT ${value}; }`;
const verdictOn = (text) => expectAgreement('main.pcd', text);

describe('256 levels compile, and one more does not', () => {
  // The circuit's own braces are the first level.
  test.each([
    ['(', ')'],
    ['#{1: ', '}'],
    ['- ', ''],
    ['f"{', '}"'],
    ['|_a| ', ''],
    ['fn() { let y = ', '; y }'],
    ['S { a: ', '}.a'],
    ['x || x && x == x.push(', ').id()'],
    ['if x { return x || x && x == ', '; } else { 0 }'],
    ['match x { 1 | 2 if x => 1, _ => x || x && x == ', '}'],
    ['try {', '} catch { 0 }'],
    ['{ loop(x | x & x + ', ') { } 1 }', 2],
    ['{ for _ in x { let y = x || x && x == ', '; } 1 }', 2],
    ['if x || x && x == [', '][0] { 1 } else { 2 }'],
  ])('%s', (open, close, levelsEach = 1) => {
    const levels = Math.floor(255 / levelsEach);
    expect(verdictOn(outputting(nest(open, 'x', close, levels)))).toBe('accepted');
    expect(verdictOn(outputting(nest(open, 'x', close, levels + 1)))).toBe('E_MAX_DEPTH');
  });

  test('patterns', () => {
    const matching = (levels) => outputting(`match x { ${nest('(1 | ', '2', ',)', levels)} => 1, _ => 2 }`);
    expect([254, 255].map(matching).map(verdictOn)).toEqual(['accepted', 'E_MAX_DEPTH']);
  });

  test('a type with its aliases written out', () => {
    const typed = (levels) =>
      `type T = ${nest('array<', 'i64', '>', 200)} requires { true }; fn f(a: ${nest('array<', 'T', '>', levels)}) { a }`;
    expect([55, 56].map(typed).map(verdictOn)).toEqual(['accepted', 'E_MAX_DEPTH']);
  });
});

test('operators nest 768 deep', () => {
  const chains = nest('x | x ^ x & x + (', 'x', ')', 192);
  const fullest = nest('x || x && x == x < x | x ^ x & x << x + x * (', 'x', ')', 255);
  const verdicts = [chains, `x == ${chains}`, fullest].map(outputting).map(verdictOn);
  expect(verdicts).toEqual(['accepted', 'E_MAX_DEPTH', 'E_MAX_DEPTH']);
});

test('a type has 4,096 parts', () => {
  const wide = (parts) => `fn f(a: (${'i64, '.repeat(parts - 1)})) { a }`;
  const doubling = `type T0 = i64; ${times(40, (i) => `type T${i + 1} = (T${i}, T${i});`)}`;
  expect([wide(4096), wide(4097), doubling].map(verdictOn)).toEqual(['accepted', 'E_MAX_DEPTH', 'E_MAX_DEPTH']);
});

test.each([
  ['else if', `${times(10_000, (i) => `if x == ${i} { ${i} } else `)} { 0 }`],
  ['+', `x${' + x'.repeat(10_000)}`],
  ['||', `x${' || x'.repeat(10_000)}`],
  ['methods', `x${'.id()'.repeat(10_000)}`],
])('a chain of 10,000 links: %s', (_, chain) => {
  expect(verdictOn(outputting(chain))).toBe('accepted');
});

const LONG = {
  ...GROWTH,
  'a wide struct': (n) =>
    `struct S { ${times(n, (i) => `f${i}: i64,`)} } PC p { OUTPUT S { ${times(n, (i) => `f${i}: 1,`)} }; }`,
  'a wide enum': (n) =>
    `enum E { ${times(n, (i) => `C${i},`)} } fn f(e) { match e { ${times(n, (i) => `E::C${i} => ${i},`)} } }`,
  'strings and comments': (n) => `PC p { ${times(n, (i) => `let _ = f"😀{${i}}\\n"; /* é */ // ${i}\n`)} OUTPUT 1; }`,
  'reads of one variable': (n) => `fn f(a) ensures { a } { ${'let a = [a, a];'.repeat(n)} }`,
};

// Steps count the VM's work, copies included, and are the same on every machine.
test.each(Object.keys(LONG))('five times the source takes about five times the steps: %s', (name) => {
  const [small, large] = [200, 1000].map(LONG[name]);
  expectAgreement('main.pcd', small);
  const [few, many] = [small, large].map((text) => runGen1('main.pcd', text).steps);
  expect(many / few).toBeLessThan(1.3 * (large.length / small.length));
});
