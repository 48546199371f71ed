import { describe, expect, test } from 'vitest';
import { compile } from '../../dist/index.js';

const HELPERS = `import "stdlib/array.pcd" { map };
fn give(x) { OUTPUT x; }
fn relay(x) { give(x) }
fn down(x, n) { if n == 0 { give(x); } down(x, n - 1) }
fn giver() { |x| give(x) }`;

const faultOf = ({ fault: { code, message } }) => `${code} ${message}`;

describe.each([
  'OUTPUT n;',
  'return n;',
  'MC_27.RET(n);',
  'relay(n);',
  'n.down(3);',
  '[n].map(give);',
  'giver()(n);',
  'try { give(n); } catch { }',
  'let (n, most) = (n, 99); give(n);',
])('%s', (statements) => {
  const { program } = compile(
    `${HELPERS} PC p(n: i64, most: i64) ensures { result <= most } { ${statements} OUTPUT 0; }`,
  );

  test('passes an output that keeps the promise', () => expect(program.run({ n: 5, most: 5 }).value).toBe(5));

  test('stops one that does not', () => {
    expect(faultOf(program.run({ n: 6, most: 5 }))).toMatch(/F_CONTRACT .*p ensures result <= most/);
  });

  test('leaves an exported function as it is', () => expect(program.call('relay', [6]).value).toBe(6));
});

test('no `catch` sees a fault of the clause', () => {
  const { program } = compile('PC p ensures { result[3] == 1 } { try { OUTPUT [1]; } catch { OUTPUT [1, 1, 1, 1]; } }');
  expect(faultOf(program.run())).toMatch(/F_CONTRACT .*p ensures cannot be checked: index 3/);
});
