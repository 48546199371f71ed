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
  return `fn bump(g, i) { set(g, i, set(g[i], 1, g[i][1] + 1)) }
fn row(g, i) { g[i] }
fn corner(g) { g[0][0] }
fn last(g) { let found = []; for each in g { let found = each; } found }
PC table {
  let g = [MC_16.ALLOC(${2 + below(2) * 14}), MC_16.ALLOC(16)];
  let (r, h, n) = (MC_16.ALLOC(16), [], 0);
  loop(4) { ${Array.from({ length: 8 }, () => `let n = n + 1; ${statement()}`).join('\n')} MC_31.YIELD((r, h, to_string(g))); }
  OUTPUT ();
}`;
}
