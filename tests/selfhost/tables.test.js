// What the self-hosted compiler restates of the VM and of Gen0.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BINARY_OPERATIONS, PRECEDENCE, UNARY_OPERATIONS } from '../../dist/compiler/syntax/operators.js';
import { KEYWORDS, PUNCTUATION } from '../../dist/compiler/syntax/tokens.js';
import { OLDER_SPELLINGS } from '../../dist/vm/operations/older-spellings.js';
import { OPERATIONS } from '../../dist/vm/operations/table.js';
import { Kind } from '../../dist/vm/values/kinds.js';
import { ROOT } from '../support/cases.js';
import { compileSource, runBir } from '../support/run.js';

function valueIn(module, expression) {
  const source = `import "stdlib/json.pcd"; import "${module}"; PC show { OUTPUT stringify(${expression}); }`;
  const { bir, errors } = compileSource(source, { path: join(ROOT, 'selfhost', 'show.pcd') });
  expect(errors).toEqual([]);
  return JSON.parse(runBir(bir).stdout);
}

const ALL = [...OPERATIONS.values()];

test.each([
  ['OPERATORS', 'operator'],
  ['BUILTINS', 'builtin'],
  ['LIBRARY_BUILTINS', 'library'],
  ['MONOMERS', 'monomer'],
  ['OLDER_OPERATIONS', 'older'],
])('the names in %s', (table, group) => {
  const names = ALL.filter((operation) => operation.group === group).map(({ name }) => name);
  expect(valueIn('resolve/table.pcd', `keys(${table})`)).toEqual(names);
});

test('signatures', () => {
  const masks = (signatures) => signatures.map(({ params, result }) => ({ params, result }));
  const restated = Object.entries(valueIn('resolve/operations.pcd', 'SIGNATURES'));
  expect(new Map(restated.map(([name, signatures]) => [name, masks(signatures)]))).toEqual(
    new Map(ALL.map(({ name, signatures }) => [name, masks(signatures)])),
  );
  expect(valueIn('resolve/operations.pcd', 'KINDS')).toEqual(Kind);
});

test('the arities of an operation ascend without a gap, as the compiler assumes', () => {
  for (const { signatures } of ALL) {
    const steps = signatures.slice(1).map(({ params }, at) => params.length - signatures[at].params.length);
    expect(steps.filter((step) => step !== 0 && step !== 1)).toEqual([]);
  }
});

test('effects', () => {
  const names = ALL.filter(({ effects }) => effects.length > 0).map(({ name }) => name);
  expect(valueIn('resolve/table.pcd', 'EFFECTFUL')).toEqual(names);
});

test('older spellings', () => {
  const rows = OLDER_SPELLINGS.map(({ written, arity, operation, extra }) => [
    written,
    [arity, operation, extra === undefined ? [] : [extra]],
  ]);
  expect(valueIn('resolve/table.pcd', 'OLDER_SPELLINGS')).toEqual(Object.fromEntries(rows));
});

test('tokens and operators', () => {
  expect(valueIn('syntax/tokens.pcd', '[keys(KEYWORDS), keys(MARKS)]')).toEqual([KEYWORDS, PUNCTUATION]);
  expect(valueIn('syntax/operators.pcd', '[PRECEDENCE, BINARY_OPERATIONS, UNARY_OPERATIONS]')).toEqual([
    Object.fromEntries(PRECEDENCE),
    BINARY_OPERATIONS,
    UNARY_OPERATIONS,
  ]);
});
