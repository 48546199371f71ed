// What the self-hosted compiler restates of the VM and of Gen0.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { operationTableInPcd } from '../../dist/bootstrap/operation-table.js';
import { BINARY_OPERATIONS, PRECEDENCE, UNARY_OPERATIONS } from '../../dist/compiler/syntax/operators.js';
import { KEYWORDS, PUNCTUATION } from '../../dist/compiler/syntax/tokens.js';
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

test('the generated operation table is fresh (else: npm run generate)', async () => {
  await expect(operationTableInPcd()).toMatchFileSnapshot('../../selfhost/resolve/table.pcd');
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

test('tokens and operators', () => {
  expect(valueIn('syntax/tokens.pcd', '[keys(KEYWORDS), keys(MARKS)]')).toEqual([KEYWORDS, PUNCTUATION]);
  expect(valueIn('syntax/operators.pcd', '[PRECEDENCE, BINARY_OPERATIONS, UNARY_OPERATIONS]')).toEqual([
    Object.fromEntries(PRECEDENCE),
    BINARY_OPERATIONS,
    UNARY_OPERATIONS,
  ]);
});
