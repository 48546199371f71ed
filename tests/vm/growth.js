// Ways of using old versions and the ends of a value, each the body of a circuit that does `n` rounds of work.
const ARRAY = 'let a = range(0, n);';
const MAP = 'let m = #{}; loop(n) as i { let m = set(m, i, i); }';
const text = (piece) => `let s = ""; loop(n) { let s = s + "${piece}"; }`;

export const GROWTH = {
  'appending with +': 'let q = []; loop(n) as i { let q = q + [i]; }',
  'appending to a typed array': 'let q = []; loop(n) as i { let q = typed(q + [i, i]); }',
  'prepending to an array': 'let q = []; loop(n) as i { let q = [i] + q; let t = t + q[i / 2]; }',
  'branching off both ends of an array': `${ARRAY} loop(n) as i { let t = t + (a + [i])[n] + ([i] + a)[0] + push(a, i)[n]; }`,
  'taking from the front of an array': `${ARRAY} while len(a) > 0 { let t = t + a[0]; let a = typed(slice(a, 1, len(a))); }`,
  'removing the first element': `${ARRAY} while len(a) > 0 { let t = t + a[0]; let a = remove(a, 0); }`,
  'taking from the back of an array': `${ARRAY} while len(a) > 0 { let a = slice(a, 0, len(a) - 1); }`,
  'a queue': `${ARRAY} loop(n * 2) { let a = push(slice(a, 1, len(a)), a[0]); }`,
  'a stack at the front': `${ARRAY} loop(n) as i { let a = [i, i] + slice(a, 1, len(a)); let t = t + a[0]; }`,
  'backtracking in an array': `${ARRAY} loop(n) as i { let b = set(a, i, 1); let t = t + b[i] + a[i]; }`,
  'searching an old array': `${ARRAY} loop(n) as i { let b = set(a, i, 1); let t = t + find(a, 3) + b[0]; }`,
  'reading a snapshot': `${ARRAY} let b = a; loop(n) as i { let b = set(b, i, a[n - 1 - i]); }`,
  'two distant arrays in turn': `${ARRAY} let b = a; loop(n / 10) as i { let b = set(b, i, 0); }
    loop(n) as i { let t = t + set(a, i, 1)[0] + set(b, i, 1)[0]; }`,
  'undoing updates of an array': `${ARRAY} let all = []; loop(n) as i { let all = push(all, a); let a = set(a, i, 0); }
    loop(n) as i { let t = t + set(all[n - 1 - i], 0, 1)[i]; }`,
  'rolling back in catch': `${ARRAY} loop(n) as i { try { let a = refuse(set(a, i, 0), i); } catch (_e) { let t = t + a[i]; } }`,
  'a contract that reads its parameter': `${ARRAY} loop(n) as i { let a = bump(a, i); }`,
  'reading an old map': 'let m = #{}; loop(n) as i { let next = set(m, i, 1); let t = t + has(m, i); let m = next; }',
  'scopes in a map': `${MAP} loop(n) as i { let inner = set(set(m, "x", i), "y" + i, i); let t = t + inner["x"] + has(m, "x") + m[i]; }`,
  'removing from an old map': `${MAP} loop(n) as i { let t = t + len(remove(m, n - 1)); let m = remove(m, i); }`,
  'adding a key again and again': `${MAP} let first = m; loop(n) as i { let m = set(remove(m, 0), 0, i); let t = t + first[0]; }`,
  'two distant maps in turn': `${MAP} let (a, b) = (m, m); loop(n / 10) as i { let a = set(a, "a" + i, 0); let b = set(b, "b" + i, 0); }
    loop(n) as i { let t = t + set(a, -1, 1)[i] + set(b, -2, 1)[i]; }`,
  'undoing updates of a map': `let m = #{}; let all = []; loop(n) as i { let all = push(all, m); let m = set(m, i, i); }
    loop(n) as i { let t = t + len(set(all[n - 1 - i], "x", 1)); }`,
  'redoing updates of a map': `let m = #{}; let all = []; loop(n) as i { let all = push(all, m); let m = set(m, i, i); }
    for each in all { let t = t + len(set(each, "x", 1)); }`,
  'prepending to a string': 'let s = ""; loop(n) { let s = "x😀" + s; let t = t + ord(s); }',
  'appending between searches':
    'let s = "x,y"; loop(n) { let s = s + "some text "; let t = t + find(s, ",") + (s < "y"); }',
  'appending between reads': 'let s = "😀"; loop(n) as i { let s = s + "ab"; let t = t + ord(s[i]); }',
  'taking from the front of a string': `${text('ab')} while len(s) > 0 { let t = t + ord(s); let s = slice(s, 1, len(s)); }`,
  'taking from the front of emoji': `${text('a😀')} while len(s) > 0 { let t = t + ord(s); let s = slice(s, 1, len(s)); }`,
  'taking lines from a buffer': `${text('é😀,')} loop(n) { let s = slice(s, find(s, ",") + 1, len(s)) + "ab,"; }`,
  'trimming what is left of a string': `${text(' 😀')} while s != "" { let s = trim_start(slice(trim(s), 1, len(s))); }`,
  'branching off a string': `${text('a😀')} loop(n) as i { let t = t + ord((s + i)[n * 2]) + ord(i + s); }`,
};

export function growthProgram(body, n) {
  return `import "stdlib/array.pcd";
import "stdlib/string.pcd";
fn typed(xs: array<i64>) { xs }
fn refuse(xs, i) { if (i % 2 == 0) { throw "no"; } xs }
fn bump(xs, i) ensures { result[i] == xs[i] + 1 } { set(xs, i, xs[i] + 1) }
PC growth { let (n, t) = (${n}, 0); ${body} OUTPUT t; }`;
}
