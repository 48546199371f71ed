// Seeded programs that do little but copy, update, pass and keep collections, for the JIT's in-place updates.
import { Random } from '../support/generate-types.js';

const ARRAYS = ['a', 'b', 'c'];

export function aliasingProgram(seed) {
  const random = new Random(seed);
  const below = (n) => Math.floor(random.next() * n);
  const pick = (choices) => choices[below(choices.length)];
  let callable = 0;

  const array = () => pick(ARRAYS);
  const index = () => pick(['0', '1', '2', '13', `${below(16)}`, 'n % 3']);
  const number = () =>
    pick([`${below(100)}`, 'n', `${array()}[${index()}]`, `len(${array()})`, `g[${below(3)}][1]`, 's.xs[0]']);
  const fresh = () => pick(['MC_16.ALLOC(15)', 'MC_16.ALLOC(14)', '[1, 2, 3]']);
  const call = () =>
    `f${below(callable)}(${value()}, ${value()}, ${pick(['g', 'g', '[a, b, c]'])}, ${pick(['s', 's', 'S { xs: a, ..s }'])}, n + 1)`;
  const value = (depth = 0) =>
    depth > 1
      ? array()
      : pick([
          array,
          array,
          array,
          fresh,
          () => `set(${value(depth + 1)}, ${index()}, ${number()})`,
          () => `push(${value(depth + 1)}, ${number()})`,
          () => `MC_21.SWAP(${value(depth + 1)}, 0, ${index()})`,
          () => pick([`g[${below(3)}]`, 's.xs', 's.ys', 'm["k"]', `MC_20.COPY(${array()})`, `get(g, 5, ${array()})`]),
          () => `(if (n % 2 == 0) { ${value(depth + 1)} } else { ${value(depth + 1)} })`,
          () => `typed(${value(depth + 1)})`,
        ])();
  const block = (depth) => `{ ${Array.from({ length: 1 + below(4) }, () => statement(depth + 1)).join('\n')} }`;
  const statement = (depth) => {
    const [x, row] = [array(), pick(['0', '1', 'n % 3'])];
    const simple = [
      () => `let ${x} = ${value()};`,
      () => `let ${x} = set(${x}, ${index()}, ${number()});`,
      () => `let ${x} = set(${x}, 0, ${x}[0] + 1);`,
      () => `let ${x} = push(${x}, ${number()});`,
      () => `let (${x}, n) = pop(${array()});`,
      () => `let g = set(g, ${row}, set(g[${row}], ${index()}, ${number()}));`,
      () => `let ${x} = g[${row}]; let ${x} = push(${x}, n); let g = set(g, ${row}, ${x});`,
      () => `let g = set(g, ${row}, ${value()});`,
      () => `let s = S { xs: set(s.xs, ${index()}, ${number()}), ..s };`,
      () => `let s = S { ys: push(s.ys, ${number()}), xs: ${pick(['s.xs', 's.xs', 's.ys', x])} };`,
      () => pick(['let h = g;', 'let g = h;', 'let u = s;', 'let s = u;', 'let w = m;', 'let m = w;']),
      () =>
        pick([
          `let m = set(m, "k", ${value()});`,
          `let m = set(m, ${below(12)}, n);`,
          `let m = remove(m, ${below(12)});`,
          'let m = set(m, "k", push(m["k"], n));',
        ]),
      () => `let peek = || ${pick([x, 'g', 's'])};`,
      () => `MC_31.YIELD(${pick([x, x, 'g', 'h', 's', 'u', 'm', 'w', 'peek()', `size(${x})`])});`,
      () => (callable > 0 ? `let ${x} = ${call()};` : 'let n = n + 1;'),
      () => (callable > 0 ? `let ${x} = f${below(callable)}(${x}, b, g, s, n);` : 'let n = n + 2;'),
      () => `let s = step(s, ${index()});`,
      () => `let g = poke(g, ${row}, ${index()});`,
      () => `if (n % 5 == ${below(5)}) { throw n; }`,
    ];
    const nested = [
      () => `loop(${1 + below(3)}) { let n = n + 1; serial ${block(depth)} }`,
      () => `for x in slice(${x}, 0, 2) ${block(depth)}`,
      () => `for x in ${pick([x, 'g'])} { MC_58.WRITE(x); let ${x} = set(${x}, 1, n); let g = poke(g, 1, 1); }`,
      () => `if (n % 3 == 0) ${block(depth)} else ${block(depth)}`,
      () => `try ${block(depth)} catch (e) { MC_31.YIELD((e, ${pick([x, x, 'g', 's'])})); }`,
    ];
    return pick(depth < 2 && below(3) === 0 ? nested : simple)();
  };
  const locals =
    'let c = MC_16.ALLOC(14); let m = #{"k": c}; let (h, u, w) = ([c, c, c], S { xs: c, ys: c }, m); let peek = || 0;';
  const guarded = () => (below(2) === 0 ? statement(0) : `try ${block(0)} catch (e) { }`);

  let source = `struct S { xs, ys }
fn typed(xs: array<i64>) -> array<i64> { xs }
fn size(xs) { len(xs) + xs[0] }
fn step(s, i) { let xs = set(s.xs, 0, s.xs[0] + 1); S { ys: set(s.ys, i, xs[0]), xs } }
fn poke(g, row, i) { let g = set(g, row, set(g[row], 0, g[row][0] + 1)); set(g, 0, set(g[0], i, 5)) }\n`;
  for (; callable < 2; callable++) {
    source += `fn f${callable}(a, b, g, s, n) { ${locals}\n${Array.from({ length: below(5) }, guarded).join('\n')}\nreturn ${value()}; }\n`;
  }
  const start = `let (n, a) = (0, MC_16.ALLOC(16)); let b = MC_16.ALLOC(15); let g = [${fresh()}, ${fresh()}, a]; let s = S { xs: MC_16.ALLOC(14), ys: MC_16.ALLOC(14) };`;
  const body = Array.from({ length: 6 }, () => `try ${block(0)} catch (e) { }`).join('\n');
  return `${source}PC aliasing { ${start} ${locals}\nloop(3) {\n${body}\n}\nOUTPUT (${array()}, ${pick(['g', 'h'])}, ${pick(['s', 'u'])}, ${pick(['m', 'w'])}); }\n`;
}

const TABLE_STATEMENTS = [
  ...Array(6).fill('let g = set(g, I, set(g[I], J, n));'),
  'let g = set(g, I, push(g[I], n));',
  'let g = set(g, I, set(g[J], 0, g[I][0] + 1));',
  'let g = set(g, I, set(g[I], 0, if (n % 2 == 0) { let r = g[I]; 1 } else { corner(g) }));',
  'let g = bump(g, I);',
  'let h = set(g, I, set(g[I], J, -n));',
  'try { let g = bump(set(g, I, set(g[I], 0, n)), 9); } catch (e) { }',
  'let r = g[I];',
  'let r = get(g, I, []);',
  'let r = row(g, I);',
  'let r = last(g);',
  'for each in g { let r = each; }',
  'let h = slice(g, 0, 2);',
  'let h = g;',
  'let g = set(g, I, g[J]);',
  'let g = set(g, I, r);',
  'let g = set(g, I, MC_16.ALLOC(16));',
  'let r = MC_16.ALLOC(16); let g = set(g, I, r);',
  'let r = set(r, 0, n); let g = set(g, I, r); let r = set(MC_16.ALLOC(16), 1, n);',
  'let fresh = push(r, n); let g = set(set(g, 0, fresh), 1, fresh);',
  'let fresh = MC_16.ALLOC(16); loop(2) as k { let g = set(g, k, fresh); }',
  'let (g, r) = pop(g); let g = push(g, r);',
  'let (r, n) = pop(r); let r = push(r, n + 1);',
  'let before = g[I]; let g = set(g, I, set(g[I], 0, n)); MC_31.YIELD(before[0]);',
  'let g = MC_21.SWAP(g, I, J);',
];

/** Seeded programs that update the rows of one table while others keep its rows. */
export function tableProgram(seed) {
  const random = new Random(seed);
  const below = (n) => Math.floor(random.next() * n);
  const statement = () =>
    TABLE_STATEMENTS[below(TABLE_STATEMENTS.length)].replaceAll(/\bI\b/g, below(2)).replaceAll(/\bJ\b/g, below(2));
  const statements = (count) => Array.from({ length: count }, () => `let n = n + 1; ${statement()}`).join('\n');
  return `fn bump(g, i) { set(g, i, set(g[i], 1, g[i][1] + 1)) }
fn row(g, i) { g[i] }
fn corner(g) { g[0][0] }
fn last(g) { let found = []; for each in g { let found = each; } found }
PC table {
  let g = [MC_16.ALLOC(${2 + below(2) * 14}), MC_16.ALLOC(16)];
  let (r, h, n) = (MC_16.ALLOC(16), [], 0);
  loop(4) { ${statements(8)} MC_31.YIELD((r, h, to_string(g))); }
  let (half, before) = (n / 2.0, [n]);
  ${statements(1)}
  loop(3) { ${statements(3)} }
  MC_31.YIELD((half, before, r, h, g));
  OUTPUT ();
}`;
}

const RECORD_STATEMENTS = [
  ...Array(4).fill('let s = S { X: set(s.X, 0, s.X[0] + n), ..s };'),
  'let s = S { xs: set(s.xs, 1, n), ys: set(s.ys, 1, -n) };',
  'let s = S { xs: set(s.X, 2, n), ys: s.Y };',
  'let s = S { xs: set(s.X, 2, len(push(s.Y, n))), ys: set(s.Y, 3, s.X[2]) };',
  'let s = S { X: set(s.X, 0, first(bump(s))), ..s };',
  'let s = S { X: set(s.X, 0, first(s) + 1), ..s };',
  'let s = S { X: both(s.X, s.Y), ..s };',
  'let s = S { X: beside(s.X, s), ..s };',
  'let s = using(s, s.X);',
  'let s = S { X: r, ..s };',
  'let s = S { xs: set(r, 0, n), ys: r };',
  'let r = set(r, 4, n); let s = S { xs: r, ys: r };',
  'let s = bump(s);',
  'let u = bump(s);',
  'let u = s;',
  'let u = S { X: push(s.X, n), ..s };',
  'let r = s.X;',
  'let r = set(s.X, 5, n);',
  'let r = leak(s);',
  'let r = (|| s.X)();',
  'let r = same(s.X);',
  'let r = set(r, 0, -n);',
  'for each in s.X { let s = bump(s); let n = n + each % 2; }',
  'try { let s = S { xs: set(s.xs, 0, -n), ys: set(s.ys, 99, n) }; } catch (e) { }',
  'try { let s = failing(s); } catch (e) { }',
  'let (s, n) = counted(s, n);',
  'let (s, r) = split(s);',
  'let pair = counted(s, n); let (s, _) = pair; let s = bump(s); let u = pair[0];',
  'let pair = counted(s, n); let u = pair[0]; let (s, _) = pair; let s = bump(s);',
  'let pair = counted(s, n); let (s, _) = pair; let (u, _) = pair; let s = bump(s);',
  'let (a, b) = (set(r, 0, n), r); let (r, b) = (set(a, 1, n), set(b, 1, a[1])); MC_31.YIELD(b);',
  'let s = match (wrapped(s)) { Maybe::Some(inner) => bump(inner), Maybe::None => u };',
  'let m = wrapped(s); let s = match (m) { Maybe::Some(inner) => bump(inner), _ => u }; MC_31.YIELD(m);',
  'let all = [s]; let s = bump(s); let u = all[0];',
  'let s = if (n % 2 == 0) { bump(s) } else { u };',
];

/** Seeded programs that update the arrays in structs, tuples and variants while others keep them. */
export function recordProgram(seed) {
  const random = new Random(seed);
  const pick = (choices) => choices[Math.floor(random.next() * choices.length)];
  const statement = () =>
    pick(RECORD_STATEMENTS)
      .replaceAll(/\bX\b/g, pick(['xs', 'ys']))
      .replaceAll(/\bY\b/g, pick(['xs', 'ys']));
  return `struct S { xs, ys }
enum Maybe { Some(S), None }
fn bump(s) { S { xs: set(s.xs, 0, s.xs[0] + 1), ys: set(s.ys, 0, s.xs[1] + s.ys[0] + 1) } }
fn first(s) { s.xs[0] }
fn leak(s) { s.ys }
fn same(xs) { xs }
fn both(a, b) { let a = set(a, 0, a[0] + 7); set(a, 1, b[0]) }
fn beside(a, s) { let a = set(a, 0, a[0] + 7); set(a, 1, s.xs[0] + s.ys[0]) }
fn using(s, a) { let s = bump(s); S { xs: set(s.xs, 6, a[0]), ..s } }
fn failing(s) { let s = bump(s); S { xs: set(s.xs, 99, 0), ..s } }
fn counted(s: S, n) { (bump(s), n + 1) }
fn split(s) { let s = bump(s); (s, s.xs) }
fn wrapped(s) { Maybe::Some(bump(s)) }
PC records {
  let s = S { xs: MC_16.ALLOC(16), ys: MC_16.ALLOC(16) };
  let (r, u, n) = (MC_16.ALLOC(16), S { xs: MC_16.ALLOC(16), ys: MC_16.ALLOC(16) }, 0);
  loop(5) { ${Array.from({ length: 6 }, () => `let n = n + 1; ${statement()}`).join('\n')} MC_31.YIELD((r, u, s.xs[0], s.ys[0])); }
  OUTPUT s;
}`;
}
