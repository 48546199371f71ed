// host/embed/automaton.ts reads the automata inside re2js, which are not part of its public interface. These tests
// state what it assumes. After an upgrade, run them and tests/targets/py.test.js, which runs the automata in Python.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { RE2JS } from 're2js';
import { expect, test } from 'vitest';
import { patternTable } from '../../dist/targets/python/patterns.js';
import { loadBir } from '../../dist/vm/bir/load.js';
import { ROOT } from '../support/cases.js';
import { compileSource } from '../support/run.js';

const manifest = (...folder) => JSON.parse(readFileSync(join(ROOT, ...folder, 'package.json'), 'utf8'));

test('the version is pinned, so users get the one that was tested', () => {
  expect(manifest().dependencies.re2js).toBe(manifest('node_modules', 're2js').version);
});

test('there is no new kind of instruction', () => {
  const [state] = RE2JS.compile('a').re2().prog.inst;
  // prettier-ignore
  expect(Object.keys(state.constructor)).toEqual([
    'ALT', 'ALT_MATCH', 'CAPTURE', 'EMPTY_WIDTH', 'FAIL', 'MATCH', 'NOP',
    'RUNE', 'RUNE1', 'RUNE_ANY', 'RUNE_ANY_NOT_NL', 'LB_WRITE', 'LB_CHECK',
  ]);
});

test('lookbehind is refused, since the Python runtime cannot run LB_WRITE and LB_CHECK', () => {
  expect(() => RE2JS.compile('(?<=a)b')).toThrow();
});

// A state is (the conditions on its position, the states that follow, the edges of the characters that it takes).
test.each([
  ['a', '(97, 98'],
  ['[b-dx]', '(98, 101, 120, 121'],
  ['.', '(0, 10, 11, 1114112'],
  ['(?s).', '(0, 1114112'],
  ['(?i)k', '(75, 76, 107, 108, 8490, 8491'],
  ['(?m)^', '(1, (2,), None'],
  ['(?m)$', '(2, (2,), None'],
  ['^', '(4, (2,), None'],
  ['$', '(8, (2,), None'],
  ['\\b', '(16, (2,), None'],
  ['\\B', '(32, (2,), None'],
  ['a*', '(0, (1, 3), None'],
])('the automaton of %s', (pattern, state) => {
  const { bir } = compileSource(`PC a { OUTPUT MC_47.MATCH("", ${JSON.stringify(pattern)}); }`);
  expect(patternTable(loadBir(bir).functions)).toContain(state);
});
