// Programs that never end or never stop growing, each with the limits that must be able to stop it.
const circuit = (body, items = '') => `${items}\nPC runaway { ${body} }`;
const BIG = 'let big = "x"; loop(20) { let big = big + big; }';
const WIDE = 'let a = [1]; let b = [1]; loop(80) { let a = [a, a]; let b = [b, b]; }';
const DEEP = 'let a = []; loop(1000000) { let a = [a]; }';
const FOREVER = 'loop(1000000000000)';

export const RUNAWAYS = {
  'an endless loop inside try': {
    source: circuit(`${FOREVER} { try { while true { } } catch (e) { } } OUTPUT 1;`),
    limits: ['steps', 'milliseconds'],
  },
  'a tree of calls': {
    source: circuit('OUTPUT f(200);', 'fn f(n) { if n == 0 { 1 } else { f(n - 1) + f(n - 1) } }'),
    limits: ['steps', 'milliseconds'],
  },
  'a doubling string': {
    source: circuit('let s = "ab"; loop(100) { let s = s + s; } OUTPUT len(s);'),
    limits: ['steps', 'memoryBytes'],
  },
  'a doubling string of emoji': {
    source: circuit('let s = "a😀"; loop(100) { let s = s + s; let s = s + s[1]; } OUTPUT len(s);'),
    limits: ['steps', 'memoryBytes'],
  },
  'a doubling array': {
    source: circuit('let a = [1]; loop(100) { let a = a + a; } OUTPUT len(a);'),
    limits: ['steps', 'memoryBytes'],
  },
  'a huge ALLOC': {
    source: circuit('OUTPUT len(MC_16.ALLOC(60000000));'),
    limits: ['steps', 'memoryBytes'],
  },
  'many copies of one big string': {
    source: circuit(`${BIG} let all = []; ${FOREVER} as i { let all = push(all, big + i); } OUTPUT len(all);`),
    limits: ['memoryBytes'],
  },
  'reading many strings that were joined lazily': {
    source: circuit(
      `${BIG} let all = []; loop(700) { let big = big + "y"; let all = push(all, big); }
       let n = 0; loop(700) as i { let n = n + find(all[699 - i], "z") + ord(all[699 - i][0]); } OUTPUT n + len(all);`,
    ),
    limits: ['memoryBytes'],
  },
  'many changed copies of one big string': {
    source: circuit(`${BIG} let all = []; ${FOREVER} { let all = push(all, MC_44.UPPER(big)); } OUTPUT len(all);`),
    limits: ['steps', 'memoryBytes'],
  },
  'many versions of one big array': {
    source: circuit(
      `let a = MC_16.ALLOC(200000); let all = []; ${FOREVER} as i { let all = push(all, set(a, 0, i)); } OUTPUT len(all);`,
    ),
    limits: ['memoryBytes'],
  },
  'printing many copies of one big string': {
    source: circuit(`${BIG} let all = []; loop(100000) { let all = push(all, big); } OUTPUT to_string(all);`),
    limits: ['steps', 'memoryBytes'],
  },
  'a growing array': {
    source: circuit(`let a = []; ${FOREVER} as i { let a = push(a, i); } OUTPUT len(a);`),
    limits: ['steps', 'memoryBytes'],
  },
  'a growing map': {
    source: circuit(`let m = #{}; ${FOREVER} as i { let m = set(m, "key " + i, [i]); } OUTPUT len(m);`),
    limits: ['steps', 'memoryBytes'],
  },
  'a growing string': {
    source: circuit(`let s = ""; ${FOREVER} { let s = s + "ab"; } OUTPUT len(s);`),
    limits: ['steps', 'memoryBytes'],
  },
  'a growing chain of tuples': {
    source: circuit(`let t = (); ${FOREVER} as i { let t = (t, i, i, i); } OUTPUT len(t);`),
    limits: ['steps', 'memoryBytes'],
  },
  'splitting a big string': {
    source: circuit('let s = "éé,ā"; loop(21) { let s = s + s; } OUTPUT len(MC_41.SPLIT(s, ""));'),
    limits: ['steps', 'memoryBytes'],
  },
  'printing a pair nested 80 times': {
    source: circuit(`${WIDE} OUTPUT [a, b];`),
    limits: ['steps', 'milliseconds', 'memoryBytes'],
  },
  'comparing a pair nested 80 times': {
    source: circuit(`${WIDE} OUTPUT a == b;`),
    limits: ['steps', 'milliseconds'],
  },
  'printing a value nested a million deep': { source: circuit(`${DEEP} OUTPUT a;`), limits: ['depth'] },
  'comparing a value nested a million deep': { source: circuit(`${DEEP} OUTPUT a == a;`), limits: ['depth'] },
  'endless recursion': { source: circuit('OUTPUT f(1);', 'fn f(n) { f(n + 1) + 1 }'), limits: ['depth'] },
  'a flood of output': {
    source: circuit(`${FOREVER} { try { MC_58.WRITE("0123456789"); } catch (e) { } } OUTPUT "";`),
    limits: ['steps', 'outputBytes'],
  },
  'a flood of errors': {
    source: circuit(`${FOREVER} { MC_33.WRITE(2, "0123456789", 10); } OUTPUT "";`),
    limits: ['steps', 'outputBytes'],
  },
  'endless signing': {
    source: circuit(`let key = MC_52.SHA256(""); ${FOREVER} { MC_54.SIGN(key, "text"); } OUTPUT 1;`),
    limits: ['steps', 'milliseconds'],
  },
  'a pattern that is short to write and long to run': {
    source: circuit(`${BIG} OUTPUT MC_47.MATCH(big + big + big, "(x?){1000}(x|z){999}[^x]");`),
    limits: ['steps', 'milliseconds'],
  },
};
