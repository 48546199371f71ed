// An update in place must never show through another holder of the value, however the value has travelled.
import { expect, test } from 'vitest';
import { loadBir } from '../../dist/vm/bir/load.js';
import { runCircuit } from '../../dist/vm/run.js';
import { capturingHost, compileSource } from '../support/run.js';
import { runSource } from './both-engines.js';

const FUNCTIONS = `
fn bump(xs) { set(xs, 0, xs[0] + 1) }
fn both(xs, ys) { let xs = set(xs, 0, 7); xs[0] + ys[0] }
fn same(xs) { xs }
fn paired(xs) { let xs = set(xs, 1, 1); (xs, 0) }
fn twice(xs) { let xs = set(xs, 1, 1); (xs, xs) }
fn nested(xs) { let xs = set(xs, 1, 1); ((xs, 0), 0) }
fn refuse(xs) { let xs = set(xs, 0, 7); if (xs[0] == 7) { throw "no"; } xs }
fn first(t) { let (xs, _) = t; set(xs, 0, 7)[0] + t[0][0] }
fn take(xs) { let (xs, last) = pop(xs); (set(xs, 0, last), last) }`;

const programOf = (body, result) =>
  `${FUNCTIONS} PC p { let a = set(MC_16.ALLOC(20), 1, 1); ${body} OUTPUT ${result}; }`;

test.each([
  ['an argument that is read later', 'let b = bump(a); let a = bump(a); let a = bump(a);', '(a[0], b[0])', '(2, 1)'],
  ['an argument that is given twice', '', 'both(a, a)', '7'],
  ['a copy made by a call', 'let b = same(a); let a = bump(a);', '(a[0], b[0])', '(1, 0)'],
  ['the result of a call', 'let a = bump(a); let b = a; let a = bump(a);', '(a[0], b[0])', '(2, 1)'],
  ['a call that faults', 'try { let a = refuse(a); } catch (_e) { }', 'a[0]', '0'],
  ['the next round', 'let t = 0; loop(3) { let t = t + bump(a)[0]; }', 't', '3'],
  ['a tuple that is kept', 'let t = paired(a); let (a, _) = t; let a = bump(a);', '(a[0], t[0][0])', '(1, 0)'],
  [
    'a tuple that was indexed',
    'let t = paired(a); let b = t[0]; let (a, _) = t; let a = bump(a);',
    '(a[0], b[0])',
    '(1, 0)',
  ],
  ['the rest of a pop', 'let t = pop(a); let b = t[0]; let (a, _) = t; let a = bump(a);', '(a[0], b[0])', '(1, 0)'],
  ['a tuple in a loop', 'let t = paired(a); loop(3) { let (a, _) = t; let a = bump(a); }', 'a[0]', '1'],
  ['both parts of a tuple', 'let (a, b) = twice(a); let a = bump(a);', '(a[0], b[0])', '(1, 0)'],
  [
    'an inner tuple',
    'let (t, _) = nested(a); let b = t[0]; let (a, _) = t; let a = bump(a);',
    '(a[0], b[0])',
    '(1, 0)',
  ],
  ['a tuple as an argument', '', 'first(paired(a))', '7'],
  ['a closure', 'let f = || a[0]; let a = bump(a);', '(a[0], f())', '(1, 0)'],
])('%s keeps its value', (_name, body, result, expected) => {
  expect(runSource(programOf(body, result)).stdout).toBe(`${expected}\n`);
});

test.each([
  ['a call', 'let a = bump(a);'],
  ['two calls', 'let a = bump(bump(a));'],
  ['a function value', 'let f = bump; let a = f(a);'],
  ['a tuple', 'let (a, _) = take(a); let a = push(a, 0);'],
])('the interpreter makes no versions of an array that goes through %s', (_name, round) => {
  // The first updates still meet the versions that made the array, until it takes a copy.
  const { bir } = compileSource(programOf(`loop(100) { ${round} }`, 'a'));
  const options = { host: capturingHost().host, engine: 'interp' };
  expect(
    runCircuit(
      loadBir(bir).circuit,
      () => [],
      options,
      (list) => list.history,
    ).value,
  ).toBeNull();
});
