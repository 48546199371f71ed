// Slow: it compiles very large programs.
import { describe, expect, test } from 'vitest';
import { loadBir } from '../../dist/vm/bir/load.js';
import { brikc, scratch } from '../support/cli.js';
import { build, errorsOf } from './support.js';

const nest = (open, inner, close, levels) => open.repeat(levels) + inner + close.repeat(levels);
const times = (count, each) => Array.from({ length: count }, (_, index) => each(index)).join('');
const outputting = (value) => `PC main { let x = 1; OUTPUT ${value}; }`;
const codesOf = (text, options) => errorsOf(text, options).map(({ code }) => code);

function expectBound(accepted, rejected) {
  expect(codesOf(accepted)).toEqual([]);
  expect(() => loadBir(build(accepted).bir)).not.toThrow();
  expect(codesOf(rejected)).toEqual(['E_MAX_DEPTH']);
}

describe('256 levels compile, and one more does not', () => {
  // The circuit's own braces are the first level.
  test.each([
    ['(', ')'],
    ['[', ']'],
    ['#{1: ', '}'],
    ['{', '}'],
    ['- ', ''],
    ['to_int(', ')'],
    ['f"{', '}"'],
    ['|_a| ', ''],
    ['fn() {', '}'],
    ['x == x + x * (', ')'],
    ['if x {', '} else { 0 }'],
    ['match x { 1 | 2 if x => 1, _ => ', '}'],
    ['try {', '} catch { 0 }'],
  ])('%s', (open, close) => {
    expectBound(outputting(nest(open, 'x', close, 255)), outputting(nest(open, 'x', close, 256)));
  });

  test('loops with invariants', () => {
    const loops = (levels) => `PC main { ${nest('loop(1) invariant { true } {', '', '}', levels)} OUTPUT 1; }`;
    expectBound(loops(255), loops(256));
  });

  test('a type with its aliases written out', () => {
    const typed = (levels) =>
      `type T = ${nest('array<', 'i64', '>', 200)}; fn f(a: ${nest('array<', 'T', '>', levels)}) { a }`;
    expectBound(typed(55), typed(56));
  });
});

test('operators nest 768 deep', () => {
  const chains = nest('x | x ^ x & x + (', 'x', ')', 192);
  expectBound(outputting(chains), outputting(`x == ${chains}`));
});

test('a type has 4,096 parts', () => {
  const wide = (parts) => `fn f(a: (${'i64, '.repeat(parts - 1)})) { a }`;
  expectBound(wide(4096), wide(4097));
  expect(codesOf(`type T0 = i64; ${times(40, (i) => `type T${i + 1} = (T${i}, T${i});`)}`)).toContain('E_MAX_DEPTH');
});

test.each(['(', '{', '!', 'if ', 'match ', '|a| '])('100,000 times %s is one error', (open) => {
  expect(codesOf(outputting(open.repeat(100_000)))).toEqual(['E_MAX_DEPTH']);
});

test('integers end at the edges of i64', () => {
  expect(codesOf(outputting('[9223372036854775807, -9223372036854775808, -0x8000000000000000]'))).toEqual([]);
  for (const beyond of [
    '9223372036854775808',
    '-9223372036854775809',
    'x - 9223372036854775808',
    '0xFFFFFFFFFFFFFFFF',
  ]) {
    expect(codesOf(outputting(beyond))).toEqual(['E_SYNTAX']);
  }
});

test.each([
  ['+', `0${' + x'.repeat(10_000)}`, '10000'],
  ['&&', `x${' && x'.repeat(10_000)}`, 'true'],
  ['methods', `x${'.wrapping_add(1)'.repeat(10_000)}`, '10001'],
  ['else if', `${times(10_000, (i) => `if x == ${10_000 - i} { ${i} } else `)}{ 0 }`, '9999'],
  ['arms', `match x { ${times(10_000, (i) => `${10_000 - i} => ${i},`)} _ => 0 }`, '9999'],
])('a chain of 10,000 links runs: %s', (_name, value, printed) => {
  const cwd = scratch({ 'main.pcd': outputting(value) });
  expect(brikc(['run', 'main.pcd'], { cwd })).toEqual({ status: 0, stdout: `${printed}\n`, stderr: '' });
});

test('long chains of functions, constants and files compile', () => {
  const functions = `${times(10_000, (i) => `fn f${i}() { C${i} } const C${i} = f${i + 1}();\n`)} fn f10000() { 1 }`;
  expect(build(functions + outputting('f0() + x')).bir).toContain('fn @f10000()');
  const files = Object.fromEntries(Array.from({ length: 10_000 }, (_, i) => [`${i}.pcd`, `import "${i + 1}.pcd";`]));
  expect(codesOf('import "0.pcd";', { files: { ...files, '10000.pcd': '' } })).toEqual([]);
});

test('a source file may have 16 MiB', () => {
  const padded = (size) => 'PC main { OUTPUT 1; }'.padEnd(size);
  const cwd = scratch({ 'fits.pcd': padded(2 ** 24), 'big.pcd': padded(2 ** 24 + 1) });
  expect(brikc(['compile', 'fits.pcd'], { cwd }).status).toBe(0);
  expect(brikc(['compile', 'big.pcd'], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('16 MiB'),
  });
});
