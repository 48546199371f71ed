// Programs of size `n` that make a careless checker recurse too deep, or take quadratic or exponential time.
const each = (n, make, separator = '\n') => Array.from({ length: n }, (_, i) => make(i)).join(separator);
const nest = (n, open, inner) => `${each(n, open)} ${inner} ${'} '.repeat(n)}`;
const circuit = (body) => `PC p(n: i64) { let a = n; ${body} OUTPUT a; }`;

export const GROWTH = {
  'else if': (n) => circuit(`${each(n, (i) => `if (n == ${i}) { let a = ${i}; }`, ' else ')}`),
  'operators and methods': (n) =>
    `fn f(x) { x } ${circuit(`let a = ${each(n, () => 'n', ' + ')} + n${'.f()'.repeat(n)};`)}`,
  'variables and branches': (n) => circuit(each(n, (i) => `let v${i} = a; if (v${i} > 0) { let a = v${i} + 1; }`)),
  'loops and tries': (n) => circuit(each(n, (i) => `let v${i} = a; loop(n) { try { let a = v${i}; } catch (_e) { } }`)),
  'match arms': (n) => circuit(`match n { ${each(n, (i) => `${i} => { let a = [${i}]; },`)} _ => { } }`),
  'a chain of calls': (n) =>
    `${each(n, (i) => `fn f${i}(x) { f${i + 1}(x) + 1 }`)} fn f${n}(x) { x } ${circuit('let a = f0(a);')}`,
  'a ring of calls': (n) =>
    `${each(n, (i) => `fn f${i}(x) { if (x == 0) { return ${i ? 0 : '""'}; } f${(i + 1) % n}(x) }`)} ${circuit('let a = f0(a);')}`,
  'a chain that never returns': (n) =>
    `${each(n, (i) => `fn f${i}() { f${i + 1}(); }`)} fn f${n}() { OUTPUT 1; } PC p { f0(); }`,
  'a chain of constants': (n) =>
    `${each(n, (i) => `const C${i} = [C${i + 1}];`)} const C${n} = 1; ${circuit('let a = (a, C0);')}`,
  'recursive functions in a row': (n) =>
    `${each(n, (i) => `fn f${i}(x) { if (x > 0) { f${i}(x - 1) } else { x } }`)} ${circuit(each(n, (i) => `let a = f${i}(a);`))}`,
  'a tree of calls': (n) =>
    `${each(n / 10, (i) => `fn f${i}(x) { (f${i + 1}((x, 1)), f${i + 1}([x, ""])) }`)} fn f${n / 10}(x) { x } ${circuit('let a = f0(a);')}`,
  'doubling tuples': (n) => circuit(each(n, () => 'let a = (a, a);')),
  'closures in closures': (n) => circuit(`let f = |x| x; ${each(n, () => 'let f = |x| f(f(x));')} let a = f(a);`),
  'a shift through all variables': (n) =>
    circuit(
      `${each(n + 1, (i) => `let v${i} = 0;`)} loop(n) { ${each(n, (i) => `let v${i} = v${i + 1};`)} let v${n} = ""; } let a = (a, v0);`,
    ),
  'growing recursion': (n) =>
    `${each(n / 10, (i) => `fn f${i}(x, k) { if (k == 0) { x } else { [f${i}((x, [x]), k - 1)] } }`)} ${circuit(each(n / 10, (i) => `let a = f${i}(a, n);`))}`,
  'nested loops': (n) =>
    circuit(
      each(Math.ceil(n / 1000), () =>
        nest(30, (i) => `let v${i} = 0; loop(n) { let v${i} = [v${i}, a];`, 'let a = (a, v0);'),
      ),
    ),
};
