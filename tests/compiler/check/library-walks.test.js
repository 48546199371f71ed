// What the checker says of a program must not depend on the programs that the process has checked before.
import { expect, test, vi } from 'vitest';
import { forgetWalks } from '../../../dist/compiler/check/infer/library-walks.js';
import { Solver } from '../../../dist/compiler/check/infer/solver.js';
import { analyze } from '../../../dist/compiler/compile.js';
import { diagnosticJson } from '../../../dist/compiler/diagnostics/diagnostic.js';
import { readImport } from '../../../dist/host/node/sources.js';
import { listCases } from '../../support/cases.js';

const using = (body, items = '') => ({
  path: 'main.pcd',
  source: `import "stdlib/array.pcd"; import "stdlib/string.pcd"; ${items} PC p { ${body} }`,
});
const tuples = (count) => Array.from({ length: count }, (_, at) => `(${'1, '.repeat(at + 2)}"a")`);
const sortingEach = (values) => `OUTPUT [${values.map((value) => `sort([${value}])[0]`).join()}];`;

const WRITTEN = [
  using('OUTPUT sum([1]) + sum([0.5]);'),
  using('OUTPUT sum(["a"]);'),
  using('OUTPUT upper(sort([2, 1])[0]);'),
  using('OUTPUT sort_by([1], |x| x)[0] + 1;'),
  using('OUTPUT sort_by(["a"], |x| x * 2);'),
  // The same types, with their parts met in another order.
  using('OUTPUT -take([(1, 2), [1]], 1)[0];'),
  using('OUTPUT -take([[1], (1, 2)], 1)[0];'),
  // The same name and place, for another type.
  using('OUTPUT take([T { a: 1 }], 1)[0].a;', 'struct T { a }'),
  using('OUTPUT take([T { b: 1 }], 1)[0].a;', 'struct T { b }'),
  // Past the limit on instances, in either order, and past that on depth.
  using(sortingEach(tuples(30))),
  using(sortingEach(tuples(30).reverse())),
  ...[90, 95, 99].map((depth) => using(`OUTPUT ${'('.repeat(depth)}-sort([1])${')'.repeat(depth)};`)),
];

const PROGRAMS = [
  ...WRITTEN,
  ...listCases(['accepted', 'faults', 'rejected']).filter(({ source }) => source.includes('stdlib/')),
];

function findingsOn({ path, source }) {
  const { diagnostics, checked, program } = analyze({ path, content: source }, { read: readImport });
  const inference = checked?.inference;
  const variables = program.entry.tree.circuit?.frame?.variables ?? [];
  return {
    diagnostics: diagnostics.map(diagnosticJson),
    guards: inference?.guards().map(({ source, span, message }) => [source.id, span.start, message]),
    types: variables.map((each) => inference?.typeOf(each)).map((type) => type && inference.show(type)),
    work: inference?.work,
  };
}

test('each program gets the same errors, guards and types as in a new process', () => {
  const alone = PROGRAMS.map((program) => (forgetWalks(), findingsOn(program)));
  expect(PROGRAMS.map(findingsOn)).toEqual(alone);
  expect(PROGRAMS.toReversed().map(findingsOn).reverse()).toEqual(alone);
});

test('a second program does not walk the library again', () => {
  const { path, source } = using('OUTPUT sort([2, 1]);');
  const called = vi.spyOn(Solver.prototype, 'called');
  const walkedCalls = () => (called.mockClear(), analyze({ path, content: source }), called.mock.calls.length);
  forgetWalks();
  expect(walkedCalls()).toBeGreaterThan(5);
  expect(walkedCalls()).toBe(1);
  called.mockRestore();
});
