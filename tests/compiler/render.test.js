import { expect, test } from 'vitest';
import { diagnosticJson } from '../../dist/compiler/diagnostics/diagnostic.js';
import { brikc, scratch } from '../support/cli.js';
import { circuit, errorsOf, rendered } from './support.js';

test('the marks stand under the span after tabs, CJK and emoji', () => {
  expect(rendered(circuit('\tlet total =\t"日本👨‍👩‍👧é" + totl;'))).toMatchInlineSnapshot(`
    "error[E_UNKNOWN_NAME]: unknown name \`totl\`
     --> main.pcd:2:27
    2 |     let total =    "日本👨‍👩‍👧é" + totl;
      |                                ^^^^
      = fix: write \`total\`
    "
  `);
});

test('a second place may be in another file', () => {
  const files = { 'lib/shapes.pcd': `${'\n'.repeat(11)}fn area(w, h) { w * h }` };
  expect(rendered('import "lib/shapes.pcd";\nfn f(x) { x.area() }', { files })).toMatchInlineSnapshot(`
    "error[E_ARITY]: \`area\` takes 2 arguments, not 1
      --> main.pcd:2:13
     2 | fn f(x) { x.area() }
       |             ^^^^
      ::: lib/shapes.pcd:12:4
    12 | fn area(w, h) { w * h }
       |    ---- declared here
       = help: write \`area(w, h)\`; the value before the \`.\` is the first argument
    "
  `);
});

test('several errors, with safe and suggested ways out', () => {
  expect(rendered(circuit('x += 1;\nif (x = 2) { }\nlet y = [1, 2;'))).toMatchInlineSnapshot(`
    "error[E_SYNTAX]: PCD has no \`+=\`: \`let\` binds a name again
     --> main.pcd:2:1
    2 | x += 1;
      | ^^^^
      = fix: write \`let x = x + …\`

    error[E_SYNTAX]: \`=\` belongs to \`let\` only
     --> main.pcd:3:7
    3 | if (x = 2) { }
      |       ^
      = help: compare with \`==\`; arguments have no names and no defaults
      = maybe: write \`==\`

    error[E_SYNTAX]: expected \`,\` or \`]\`, found \`;\`
     --> main.pcd:4:14
    4 | let y = [1, 2;
      |              ^
     ::: main.pcd:4:9
    4 | let y = [1, 2;
      |         - opened here
    "
  `);
});

test('a long line is cut around the span, and a long list at its end', () => {
  const [, , line, marks] = rendered(circuit(`let _x = [${'"😀", '.repeat(500)}oops, ${'1, '.repeat(500)}];`)).split(
    '\n',
  );
  expect(line).toMatch(/^2 \| ….{50,100}oops.{50,100}…$/u);
  expect(line.isWellFormed()).toBe(true);
  expect(marks.indexOf('^^^^')).toBe(line.indexOf('oops'));
  expect(rendered(circuit('let _x = 1\n'.repeat(30)))).toMatch(/… and 5 more\n$/);
});

test("a program's text cannot steer the terminal", () => {
  const text = rendered(circuit('let _x = "\x1b[2J\u202E" + oops;'));
  expect(text).toContain('"\uFFFD[2J\uFFFD"');
});

test('JSON counts columns in code points', () => {
  expect(diagnosticJson(errorsOf(circuit('let _x = "😀"'))[0])).toMatchObject({
    file: 'main.pcd',
    line: 2,
    column: 13,
    fixes: [{ safe: true, edits: [{ line: 2, column: 13, end_line: 2, end_column: 13, text: ';' }] }],
  });
});

test('colour follows the terminal and the environment', () => {
  const cwd = scratch({ 'main.pcd': circuit('oops;') });
  const isColored = (env) => brikc(['compile', 'main.pcd'], { cwd, env }).stderr.includes('\x1b[');
  expect(isColored({ NO_COLOR: '' })).toBe(false);
  expect(isColored({ NO_COLOR: '', FORCE_COLOR: '1' })).toBe(true);
  expect(isColored({ NO_COLOR: '1', FORCE_COLOR: '1' })).toBe(false);
});
