import { expect, test } from 'vitest';
import { certify } from '../../dist/compiler/certificate/certificate.js';
import { format } from '../../dist/tools/format/format.js';
import { loadBir } from '../../dist/vm/bir/load.js';
import { build } from './support.js';

const SHOP = `struct Order { id: i64, cents: i64 }

extern fn search(query: string) -> array<i64>;
extern fn get_order(id: i64) -> Order requires { id > 0 };
extern fn unused();

PC total(query: string) {
    OUTPUT get_order(search(query)[0]).cents;
}
`;

test('BIR declares the host functions that can be reached', () => {
  const { bir } = build(SHOP);
  expect(bir).toMatch(/^bir 2\n/);
  const signatures = loadBir(bir).externs.map(
    ({ name, params, result }) => `${name}(${params.map(({ name, type }) => `${name}: ${type.text}`)}) ${result.text}`,
  );
  expect(signatures).toEqual(['search(query: string) array<i64>', 'get_order(id: i64) Order']);
});

test('one that is never reached leaves the BIR at version 1', () => {
  expect(build('extern fn f(); PC p { OUTPUT 1; }').bir).toMatch(/^bir 1\n/);
});

test('a circuit that reaches one is open', () => {
  const { certificate } = certify({ path: 'shop.pcd', content: SHOP }, { sha256: () => '' });
  expect(certificate).toMatchObject({
    certified: false,
    phi_c: 1,
    diagnostics: [],
    effects: ['host'],
    externs: ['get_order', 'search'],
  });
});

test('the formatter keeps declarations together', () => {
  expect(format({ path: 'shop.pcd', content: SHOP.replaceAll('extern fn', 'extern\n  fn') }).text).toBe(SHOP);
});
