import { expect, test } from 'vitest';
import { isUnfinished } from '../../../dist/tools/repl/continuation.js';
import { entriesOf } from '../../../dist/tools/repl/piped-entries.js';

test('an entry goes on while something is open or missing', () => {
  const open = [
    ...['f(', '[1,\n\n', '#{"}": 1', '/* a', 'fn f(n)', '@confidence(1)', '/// Doc.', 'try { 1 }', 'PC a'],
    ...['1 +', 'a && // why', 'let x =', 'xs.', '1 >', 'let f = |x|', 'if a { 1 } else', ':type 1 *'],
    ...['"open', '"a\n\n', '"a\n)', 'r#"a"', 'f"{1} and', 'let x = try { 1 }'],
  ];
  const closed = [
    ...['f("(")', '1 // (', '(]', 'fn f() {}', 'fn f(n)\n', 'PC a {}', ':load a(.pcd', ':s a"', 'if a { 1 }'],
    ...['1 +\n', '1 // +', '"+"', 'type T = array<i64>', 'let = 1 +', '"a\nb"', 'f"{1"', '"a\nb + "c"'],
  ];
  expect([...open, ...closed].filter(isUnfinished)).toEqual(open);
});

test.each([
  [['if a { 1 }\nelse { 2 }', '3']],
  [['let x = if a {\n1\n}\n\n// Or.\nelse if b { 2 }\n/* or\nelse */ else { 3 }', 'x']],
  [['try { 1 }\n\ncatch e { 2 }']],
  [['if a { 1 }', 'elsewhere', 'if a { 1 } else { 2 }', 'else { 3 }']],
  [['if a { 1 }', '/// Doc.\nfn f() {}', 'if b { 2 }']],
])('a pipe is cut into %j', async (entries) => {
  const lines = (async function* () {
    yield* entries.join('\n').split('\n');
  })();
  const found = [];
  for await (const entry of entriesOf(lines, Infinity)) found.push(entry);
  expect(found).toEqual(entries);
});

test('an `if` is answered although its writer sends nothing more, and no later line is lost', async () => {
  let answered;
  const lines = (async function* () {
    yield 'if a { 1 }';
    await new Promise((resolve) => (answered = resolve));
    yield '2';
  })();
  const entries = entriesOf(lines, 1);
  expect((await entries.next()).value).toBe('if a { 1 }');
  answered();
  expect((await entries.next()).value).toBe('2');
});
