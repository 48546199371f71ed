import { describe, expect, test } from 'vitest';
import { analyzed, circuit, errors, marks } from './support.js';

describe('open branches', () => {
  test.each([
    'fn f(n) { if (n) { return 1; } else { return 2; } }',
    'fn f(n) { if (n) { 1 } else if (n > 1) { 2 } else { throw "no"; } }',
    'fn f(n) { if (n) { return; } MC_58.WRITE("a"); }',
    'fn f(n) { if (n) { MC_58.WRITE("a") } }',
    'import "stdlib/io.pcd" as io; fn f(n) { if (n) { io.println(n) } }',
    'fn f(n) { if (n) { return (); } }',
    'fn f(n) { if (n) { OUTPUT 1; } }',
    'fn f(n) { while (true) { if (n) { return 1; } } }',
    'fn f(n) { loop(2) { return n; } }',
    'fn f(n) { try { return 1 / n; } catch (_e) { return 0; } }',
    'fn f(n) { match n { 0 => return 1, _ => { return 2; } } }',
    'fn f(n) { if (n) { MC_27.RET(1); } MC_29.HALT(2); }',
    'fn f(n) -> i64 { if (n) { return 1; } assert(false, "no"); }',
    'fn f(n) -> i64 { if (n) { 1 } else { g(n); } } fn g(n) { h(n + 1); } fn h(n) { throw n; }',
    'fn f(n) -> () { if (n) { return; } }',
    'fn die() { OUTPUT 1; } PC p(n) { if (n) { OUTPUT 0; } die(); }',
    'PC p(n) { if (n) { return; } throw "no"; }',
  ])('closed: %s', (text) => expect(errors(text)).toEqual([]));

  test.each([
    ['fn f(n) { if (n) { 1 } }', 'f'],
    ['fn f(n) { if (n) { return; } return 1; }', 'f'],
    ['fn f(n) { for x in n { return x; } }', 'f'],
    ['fn f(n) { loop(2) { if (n) { continue; } return 1; } }', 'f'],
    ['fn f(n) { while (true) { loop(n) { MC_28.JUMP(2); } return n; } }', 'f'],
    ['fn f(n) { try { return 1 / n; } catch (_e) { } }', 'f'],
    ['fn f(n) -> i64 { MC_58.WRITE(n); }', 'f'],
    ['fn f(n) { if (n) { return 1; } g(n); } fn g(n) { if (n) { throw n; } }', 'f'],
    ['const F = |n| if (n) { 1 };', '|'],
    ['PC p { }', 'p'],
    ['PC p { let _f = fn() { OUTPUT 1; }; }', 'p'],
    ['PC p(n) { n && { OUTPUT 1; }; }', 'p'],
    ['fn f(n) { return match n { true => 1 }; }', 'match n'],
  ])('open: %s', (text, place) => expect(errors(text)).toEqual([`E_OPEN_BRANCH ${place}`]));

  test('the path shows only the choices that matter', () => {
    const text = 'PC p(a, b, c) { if (c) { MC_30.NOOP(); } if (a) { if (b) { OUTPUT 1; } } else { OUTPUT 2; } }';
    const [{ related, source }] = analyzed(text).diagnostics;
    expect(related.map(({ span, message }) => `${source.textOf(span)}: ${message}`)).toEqual([
      '(a): when this is true',
      '(b): when this is false',
      '}: it ends here',
    ]);
  });
});

describe('definite binding', () => {
  test.each([
    'if (_n) { let v = 1; } else { let v = 2; } OUTPUT v;',
    'if (_n) { let v = 1; } else { OUTPUT 0; } OUTPUT v;',
    'match _n { 0 => { let v = 1; }, _ => { let v = 2; } } OUTPUT v;',
    'try { let v = 1 / _n; } catch (_e) { let v = 0; } OUTPUT v;',
    'while (true) { let v = 1; if (_n) { break; } } OUTPUT v;',
    'loop(3) { let v = 1; } OUTPUT v;',
    'let v = 1; OUTPUT (fn() { if (_n) { let v = 2; } v })();',
  ])('bound: %s', (text) => expect(errors(circuit(text))).toEqual([]));

  test.each([
    'if (_n) { let v = 1; } OUTPUT v * v;',
    'loop(_n) { let v = 1; } OUTPUT v;',
    'loop(3) { if (_n) { break; } let v = 1; } OUTPUT v;',
    'loop(3) as i { if (i > 0) { OUTPUT v; } let v = 1; } OUTPUT 0;',
    'try { let v = 1; } catch (_e) { OUTPUT v; } OUTPUT 0;',
    'let _ = _n && { let v = 1; true }; OUTPUT v;',
    'let v = v + 1; OUTPUT v;',
    'if (_n) { let v = 1; } OUTPUT (|| v)();',
  ])('unbound, with one error: %s', (text) => expect(errors(circuit(text))).toEqual(['E_MAYBE_UNBOUND v']));
});

describe('unused inputs', () => {
  test('are errors in functions and circuits, not in closures', () => {
    const text = 'fn f(a, b, _c, d) requires { d } { return |e| a; } PC p(g) { OUTPUT 1; }';
    expect(errors(text)).toEqual(['E_UNUSED_INPUT b', 'E_UNUSED_INPUT g']);
  });

  test('the fix takes a free name, and is safe only where callers cannot tell', () => {
    const fixes = analyzed('fn f(a, _a) { return _a; } PC p(b) { OUTPUT 1; }').diagnostics.map(({ fixes }) => fixes[0]);
    expect(fixes.map(({ applicability, edits }) => [applicability, edits[0].text])).toEqual([
      ['safe', '__'],
      ['suggested', '_'],
    ]);
  });

  test('count in imported files too', () => {
    const files = { 'lib.pcd': 'fn unused(a) { return 1; }' };
    expect(errors('import "lib.pcd"; PC p { OUTPUT 1; }', { files })).toEqual(['E_UNUSED_INPUT a']);
  });
});

describe('warnings', () => {
  test('a binding that is never read', () => {
    const text = 'let total = 0; for x in [1] { let totl = total + x; let _spare = 1; } OUTPUT total;';
    expect(marks(circuit(text))).toEqual(['W_UNUSED_BINDING totl']);
  });

  test('unreachable statements and arms, once each', () => {
    expect(marks(circuit('OUTPUT 1; OUTPUT 2; OUTPUT 3;'))).toEqual(['W_UNREACHABLE OUTPUT 2;']);
    expect(marks(circuit('OUTPUT match _n { _ => 1, 2 => 3 };'))).toEqual(['W_UNREACHABLE 2 => 3']);
  });

  test('none for a precaution after a call that never returns', () => {
    expect(marks(circuit('fail(); OUTPUT 0;', 'fn fail() { throw "no"; }'))).toEqual([]);
  });

  test('allowOpen makes warnings of the four codes', () => {
    const text = 'PC p(a) { if (1) { let v = "a" * 2; } MC_31.YIELD(v); }';
    const { diagnostics } = analyzed(text, { allowOpen: true });
    expect(diagnostics.map(({ code, severity }) => `${severity} ${code}`)).toEqual(
      ['E_OPEN_BRANCH', 'E_UNUSED_INPUT', 'E_TYPE', 'E_MAYBE_UNBOUND'].map((code) => `warning ${code}`),
    );
  });
});
