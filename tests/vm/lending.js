// Seeded programs that pass `set(xs, i, v)` down calls, for the JIT's loans. Most callees only read their arrays, and a
// few keep, return or update them.
import { Random } from '../support/generate-types.js';

const FUNCTIONS = 3;

export function lendingProgram(seed) {
  const random = new Random(seed);
  const below = (n) => Math.floor(random.next() * n);
  const pick = (choices) => choices[below(choices.length)];

  const array = () => pick(['a', 'b']);
  const index = () => pick(['0', '1', 'n', 'n', '13']);
  const item = () => pick([`${below(100)}`, 'n', `${array()}[1]`, '"text"', '0.5']);
  const changed = (x) => `set(${x}, ${index()}, ${item()})`;
  const argument = (x) => pick([changed(x), changed(x), changed(x), changed(x), x, changed(changed(x)), array()]);
  const call = () => `f${below(FUNCTIONS)}(${argument('a')}, ${argument('b')}, n + 1)`;
  const keeping = (x) => pick([`let kept = ${x};`, `let kept = [${x}];`, `let ${x} = ${changed(x)};`, `return ${x};`]);
  const statement = (x = array()) =>
    pick([
      () => `let kept = (kept, ${call()});`,
      () => `try { let kept = (kept, ${call()}); } catch (e) { MC_31.YIELD(e); }`,
      () => `loop(2) { try { MC_31.YIELD(${call()}); } catch (_e) { MC_31.YIELD(${x}[0]); } }`,
      () => `MC_31.YIELD((${x}[0], ${x}[1], ${x}[n]));`,
      () => `let kept = (kept, ${pick([changed(x), `slice(${x}, 0, len(${x}))`, `slice(${x}, 1, 99)`])});`,
      () => `for y in ${x} { if (y != 0) { let kept = (y, ${call()}); break; } }`,
      () => `try { MC_31.YIELD(typed(${changed(x)})); } catch (_e) { MC_31.YIELD(len(${x})); }`,
      () => (below(4) === 0 ? keeping(x) : 'if (n == 2 && kept == 0) { throw "stop"; }'),
    ])();
  const body = () => `let kept = 0; ${Array.from({ length: 2 + below(3) }, () => statement()).join('\n')}`;
  const fresh = () => pick(['MC_16.ALLOC(80)', 'MC_16.ALLOC(14)', '[1, 2, 3, 4]']);
  const ending = () => pick(['kept', `(kept, ${call()})`]);
  const functions = Array.from(
    { length: FUNCTIONS },
    (_, at) => `fn f${at}(a, b, n) { if (n == 3) { return (a[0], a[1], a[2], b[1], b[2]); } ${body()} ${ending()} }`,
  );
  return `fn typed(xs: array<i64>) { xs[0] }
${functions.join('\n')}
PC lending {
  let a = ${fresh()};
  let b = ${pick([fresh(), fresh(), 'a'])};
  let (n, kept) = (0, 0);
  loop(4) { try { let kept = (kept, ${call()}); } catch (e) { MC_31.YIELD(e); } }
  OUTPUT (kept, a, b);
}`;
}
