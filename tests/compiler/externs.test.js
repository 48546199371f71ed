import { describe, expect, test } from 'vitest';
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

test.each(['"other"', '%2', '7'])('BIR cannot call the host function %s, which it does not declare', (name) => {
  const { bir } = build('extern fn known() -> i64; PC p { OUTPUT known(); }');
  expect(() => loadBir(bir.replace('call_host "known"', `call_host ${name}`))).toThrow('a declared extern');
});

describe('the certificate covers what runs as data comes in', () => {
  const TYPES = `fn odd(n: i64) -> bool { MC_58.WRITE("x"); while n > 5 { } true }
    type Small = i64 requires { odd(self) };
    struct S { n: Small } enum E { One(S), Two } struct Tree { kids: array<Tree>, e: E }
    struct Response { status: Small, headers: map, body: string }`;
  const certificateOf = (rest) =>
    certify({ path: 'a.pcd', content: `${TYPES} ${rest}` }, { sha256: () => '' }).certificate;

  test.each([
    'PC p(s: S) { OUTPUT s.n; }',
    'PC p(t: map<string, Tree>) { OUTPUT len(t); }',
    'extern fn all() -> array<S>; PC p { OUTPUT len(all()); }',
    'PC p { let r: Response = MC_85.HTTP_GET("http://localhost/"); OUTPUT r.body; }',
  ])('%s', (rest) => {
    expect(certificateOf(rest)).toMatchObject({
      certified: false,
      terminates: false,
      effects: expect.arrayContaining(['stdout']),
    });
  });

  test('and no other type', () => {
    expect(certificateOf('PC p(n: i64) { OUTPUT n; }')).toMatchObject({ terminates: true, effects: [] });
  });
});
