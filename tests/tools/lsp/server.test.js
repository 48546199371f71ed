// Slow: it starts language servers.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { scratch } from '../../support/cli.js';
import { applied, startEditor, textIn, uriOf } from './editor.js';

let editor;
let count = 0;
const untitled = () => `untitled:Untitled-${++count}`;
const ask = (method, marked, params) => editor.ask(method, untitled(), marked, params);
const codes = (diagnostics) => diagnostics?.map(({ code }) => code);

beforeAll(async () => {
  editor = await startEditor({ workspace: { didChangeWatchedFiles: { dynamicRegistration: true } } });
});
afterEach(() => editor.closeAll());
afterAll(async () => expect(await editor.stop()).toBe(0));

const SHAPES = `struct Point { x: i64, y: i64 }
struct Line { from: Point, to: Point }
enum Shape { Dot, Box(i64, i64) }
const LIMIT = 10 * 2;
/// Twice as much.
fn double(n: i64) requires { n >= 0 } ensures { result >= n } { n * 2 }
fn origin() { Point { x: 0, y: 0 } }
`;

describe('diagnostics', () => {
  test('follow edits, and count UTF-16 code units after emoji', async () => {
    const uri = untitled();
    const text = 'PC a { let s = "😀😀"; OUTPUT s + nope; }';
    editor.write(uri, text);
    const [found] = await editor.diagnostics(uri);
    expect(found).toMatchObject({ code: 'E_UNKNOWN_NAME', severity: 1, source: 'brikc' });
    expect(textIn(text, found.range)).toBe('nope');
    editor.edit(uri, { range: found.range, text: '"🎉"' });
    expect(await editor.diagnostics(uri)).toEqual([]);
  });

  test.each([
    ['a BOM', '\uFEFFPC a { OUTPUT nope; }'],
    ['CRLF', 'PC a {\r\n\r\n  OUTPUT nope;\r\n}'],
    ['CR', 'PC a {\r\r  OUTPUT nope;\r}'],
  ])('are in place with %s', async (_, text) => {
    const uri = untitled();
    editor.write(uri, text);
    expect(textIn(text, (await editor.diagnostics(uri))[0].range)).toBe('nope');
  });

  test('fade an unused variable, leave an empty file alone, and go when a file closes', async () => {
    const uri = untitled();
    editor.write(uri, '\n');
    expect(await editor.diagnostics(uri)).toEqual([]);
    editor.write(uri, 'PC a { let x = 1; OUTPUT 2; }');
    expect(await editor.diagnostics(uri)).toMatchObject([{ code: 'W_UNUSED_BINDING', severity: 2, tags: [1] }]);
    editor.close(uri);
    await editor.until(() => expect(editor.shown(uri)).toEqual([]));
  });

  test('see the unsaved text of an import, and the disk again once it is closed', async () => {
    const folder = scratch({ 'a b é/lib.pcd': 'fn f() { 1 }' });
    const [main, lib] = ['main.pcd', 'lib.pcd'].map((name) => uriOf(join(folder, 'a b é', name)));
    editor.write(main, 'import "lib.pcd";\nPC a { OUTPUT g(); }');
    expect(codes(await editor.diagnostics(main))).toEqual(['E_UNKNOWN_NAME']);
    editor.write(lib, 'fn g() { 1 }');
    await editor.until(() => expect(editor.shown(main)).toEqual([]));
    editor.close(lib);
    await editor.until(() => expect(codes(editor.shown(main))).toEqual(['E_UNKNOWN_NAME']));
  });

  test('of a file that is not open show there and at the import, until it changes on disk', async () => {
    const folder = scratch({ 'lib.pcd': 'import "deep.pcd";\nfn f() { g() }', 'deep.pcd': '\nfn g() { nope }' });
    const [main, deep] = ['main.pcd', 'deep.pcd'].map((name) => uriOf(join(folder, name)));
    const text = 'import "lib.pcd";\nPC a { OUTPUT f(); }';
    editor.write(main, text);
    const [echo] = await editor.diagnostics(main);
    expect(echo.message).toBe('deep.pcd:2: unknown name `nope`');
    expect(textIn(text, echo.range)).toBe('"lib.pcd"');
    expect(echo.relatedInformation[0].location.uri).toBe(deep);
    await editor.until(() => expect(codes(editor.shown(deep))).toEqual(['E_UNKNOWN_NAME']));

    expect(editor.registered).toMatchObject([{ method: 'workspace/didChangeWatchedFiles' }]);
    writeFileSync(join(folder, 'deep.pcd'), 'fn g() { 1 }');
    editor.connection.sendNotification('workspace/didChangeWatchedFiles', { changes: [{ uri: deep, type: 2 }] });
    await editor.until(() => expect([editor.shown(main), editor.shown(deep)]).toEqual([[], []]));
  });

  test('say why an untitled document cannot import a file', async () => {
    const uri = untitled();
    editor.write(uri, 'import "package.json";');
    expect((await editor.diagnostics(uri))[0].message).toContain('until it is saved');
  });
});

describe('quick fixes', () => {
  async function fixed(text, line) {
    const range = { start: { line, character: 0 }, end: { line, character: 0 } };
    const actions = await ask('codeAction', text, { range, context: { diagnostics: [] } });
    return actions.map(({ edit }) => applied(text, Object.values(edit.changes)[0]));
  }

  test('repair the line of the cursor only', async () => {
    const text = 'PC a {\n  let s = "😀"; s += "!";\n  OUTPUT s;\n}';
    expect(await fixed(text, 1)).toEqual(['PC a {\n  let s = "😀"; let s = s + "!";\n  OUTPUT s;\n}']);
    expect(await fixed(text, 2)).toEqual([]);
  });

  test("add an import with the file's own line ends", async () => {
    const text = 'PC a {\r\n  OUTPUT abs(1);\r\n}';
    expect(await fixed(text, 1)).toEqual([`import "stdlib/math.pcd";\r\n${text}`]);
  });
});

describe('hover', () => {
  test.each([
    [
      'OUTPUT dou‸ble(2);',
      'fn double(n: i64) -> i64\n    requires { n >= 0 }\n    ensures { result >= n }\n```\n\nTwice as much.',
    ],
    ['let s = "😀😀"; let xs = [len(s)]; OUTPUT ‸xs;', 'xs: array<i64>'],
    ['let v = 1; let v = "a"; OUTPUT v‸;', 'v: string'],
    ['let p = origin(); OUTPUT p.‸y;', 'y: i64\n```\n\nA field of `Point`.'],
    ['OUTPUT ‸LIMIT;', 'const LIMIT: i64 = 10 * 2;'],
    ['OUTPUT Shape::‸Dot;', 'Shape::Dot'],
    ['OUTPUT ‸Shape::Dot;', 'enum Shape { Dot, Box(i64, i64) }'],
    ['OUTPUT MC_40.CON‸CAT("a", "b");', 'MC_40.CONCAT('],
    ['OUTPUT "a".‸len();', 'len('],
    ['let p = Point { x: 1, y: 2 }; let q = ‸p; OUTPUT q +', 'p: Point'],
  ])('%s', async (body, expected) => {
    expect((await ask('hover', `${SHAPES}PC a { ${body} }`)).contents.value).toContain(expected);
  });

  test('shows the docs of the library, and nothing for a comment', async () => {
    const { contents } = await ask('hover', 'import "stdlib/math.pcd";\nPC a { OUTPUT g‸cd(4, 6); }');
    expect(contents.value).toMatch(/fn gcd\(.*divisor/s);
    expect(await ask('hover', '// len‸\nPC a { OUTPUT 1; }')).toBeNull();
  });
});

describe('go to definition', () => {
  test.each([
    'PC a { let s = "😀"; let »n = len(s); let n = n + 1; OUTPUT ‸n; }',
    'PC a { let »k = 1; let f = |x| x + ‸k; OUTPUT f(1); }',
    'PC a { let i = 0; loop(2) as »i { let _ = ‸i; } OUTPUT i; }',
    'fn f(»n) requires { ‸n > 0 } { n }',
    'struct P { »x } fn f() { P { ‸x: 1 } }',
    'struct P { »x } fn f(p: P) { p.‸x }',
    'enum E { A, »B(i64) } fn f(e) { match e { E::‸B(n) => n, _ => 0 } }',
    'domain »Speed: Range [0, 9]; fn f(s: array<‸Speed>) { s }',
    'fn »f() { 1 } PC a { let x = ‸f(); let y = ',
  ])('%s', async (marked) => {
    const { range } = await ask('definition', marked.replace('»', ''));
    expect(range.start).toEqual({ line: 0, character: marked.indexOf('»') });
  });

  test('leads into imported files and the library', async () => {
    const folder = scratch({ 'lib.pcd': '// 😀\nfn f() { 1 }' });
    const main = uriOf(join(folder, 'main.pcd'));
    const uri = uriOf(join(folder, 'lib.pcd'));
    const member = await editor.ask('definition', main, 'import "lib.pcd" as lib; PC a { OUTPUT lib.‸f(); }');
    expect(member).toMatchObject({ uri, range: { start: { line: 1, character: 3 } } });
    expect(await editor.ask('definition', main, 'import "li‸b.pcd";')).toMatchObject({ uri });
    const found = await editor.ask('definition', main, 'import "stdlib/math.pcd" { ‸gcd };');
    expect(textIn(readFileSync(fileURLToPath(found.uri), 'utf8'), found.range)).toBe('gcd');
    expect(await editor.ask('definition', main, 'fn f() { ‸len("") }')).toBeNull();
  });
});

describe('completion', () => {
  const labels = async (marked) => (await ask('completion', marked)).map(({ label }) => label);

  test.each([
    ['PC a { let p = origin(); OUTPUT p.‸ }', ['x', 'y']],
    ['PC a { let p = origin();\n let q = 1 + p.‸\n OUTPUT q; }', ['x', 'y']],
    ['PC a { OUTPUT origin().y‸; }', ['x', 'y']],
    ['fn f(l: Line) { let a = double(l.to.‸', ['x', 'y']],
    ['fn f(l: Line) {\n if l.‸\n}', ['from', 'to']],
    ['fn f(l: Line) { while (1 < l.‸', ['from', 'to']],
    ['PC a { let p = Point { x: 1, y: 2 }; if p.‸', ['x', 'y']],
    ['PC a { OUTPUT Shape::‸', ['Dot', 'Box']],
    ['PC a { OUTPUT Point { x: 1, ‸ }; }', ['y']],
    ['fn f(n: ‸) { n }', ['any', 'i64']],
    ['fn f(n) { let total = 0; for item in n { let total = ‸', ['item', 'total', 'n']],
    ['fn f(s) { match s { Shape::Box(w, h) => ‸ } }', ['h', 'w', 's']],
    ['PC a { let s = "😀"; OUTPUT f"😀{‸}"; }', ['s']],
    ['PC a { OUTPUT MC_40.‸', ['MC_40.CONCAT']],
    ['import "stdlib/math.pcd" as m; PC a { OUTPUT m.‸', ['abs']],
    ['import "stdlib/math.pcd" { ‸ };', ['abs']],
    ['import "stdlib/‸', ['stdlib/agent.pcd', 'stdlib/array.pcd']],
  ])('%s', async (text, first) => {
    expect((await labels(SHAPES + text)).slice(0, first.length)).toEqual(first);
  });

  test('offers only the variables in sight', async () => {
    const found = await labels(
      'fn g(other) { other }\nPC a { let early = 1; for gone in [] { } let own = ‸; let late = 2; }',
    );
    expect(found).toEqual(expect.arrayContaining(['early', 'g', 'len', 'OUTPUT', 'MC_40.CONCAT']));
    for (const name of ['other', 'gone', 'own', 'late']) expect(found).not.toContain(name);
    expect(await labels('PC a { let outer = 1; fn f() { ‸ } }')).not.toContain('outer');
  });

  test.each(['// le‸', 'PC a { OUTPUT "a.‸"; }', 'PC a { OUTPUT 1‸'])('offers nothing in %s', async (text) => {
    expect(await labels(text)).toEqual([]);
  });

  test('imports a library function that is chosen', async () => {
    const text = 'PC a { let s = "😀"; OUTPUT upp‸(s); }';
    const item = (await ask('completion', text)).find(({ label }) => label === 'upper');
    expect(applied(text.replace('‸', ''), [item.textEdit, ...item.additionalTextEdits])).toBe(
      'import "stdlib/string.pcd";\nPC a { let s = "😀"; OUTPUT upper(s); }',
    );
  });

  test('lists the files that an import can name', async () => {
    const folder = scratch({ 'main.pcd': '', 'lib.pcd': '', 'notes.txt': '', 'sub/deep.pcd': '' });
    const paths = async (text) =>
      (await editor.ask('completion', uriOf(join(folder, 'main.pcd')), text))
        .map(({ label }) => label)
        .filter((label) => !label.startsWith('stdlib/'));
    expect(await paths('import "‸";')).toEqual(['lib.pcd', 'sub/']);
    expect(await paths('import { f } from "sub/‸";')).toEqual(['sub/deep.pcd']);
  });
});

test('symbols nest as they are written, in a broken file too', async () => {
  const shape = ({ name, children }) => (children.length > 0 ? { [name]: children.map(shape) } : name);
  const found = await ask('documentSymbol', 'enum E { A, B }\ntest "t" { }\nPC a { fn inner() { 1 } let x = ');
  expect(found.map(shape)).toEqual([{ E: ['A', 'B'] }, '"t"', { a: ['inner'] }]);
});

test('formatting keeps line ends, and leaves formatted and broken files alone', async () => {
  const params = { options: { tabSize: 2, insertSpaces: true } };
  const text = 'PC a{\r\nOUTPUT "😀"+1;}';
  const formatted = applied(text, await ask('formatting', text, params));
  expect(formatted).toBe('PC a {\r\n    OUTPUT "😀" + 1;\r\n}\r\n');
  expect(await ask('formatting', formatted, params)).toEqual([]);
  expect(await ask('formatting', 'PC a {', params)).toBeNull();
});

test('semantic tokens tell names apart, and stay within a line', async () => {
  const text = '/* 😀\n*/ @pure fn f(test: i64) requires { true } { f"😀{test}" + MC_40.CONCAT(N, len) }\nconst N = 1;';
  const { data } = await ask('semanticTokens/full', text);
  const { tokenTypes, tokenModifiers } = editor.info.capabilities.semanticTokensProvider.legend;
  const found = [];
  for (let [at, line, column] = [0, 0, 0]; at < data.length; at += 5) {
    [line, column] = [line + data[at], (data[at] === 0 ? column : 0) + data[at + 1]];
    const kind = [tokenTypes[data[at + 3]], ...tokenModifiers.filter((_, bit) => data[at + 4] & (1 << bit))].join('.');
    found.push(`${kind} ${text.split('\n')[line].substr(column, data[at + 2])}`);
  }
  expect(found.join(', ')).toBe(
    'comment /* 😀, comment */, decorator @, decorator pure, keyword fn, function f, parameter test, ' +
      'type.defaultLibrary i64, keyword requires, keyword true, string f"😀{, parameter test, string }", macro MC_40, ' +
      'macro CONCAT, variable.readonly N, function.defaultLibrary len, keyword const, variable.readonly N, number 1',
  );
});

test('a document that is not open, and a position past the end, have no answer', async () => {
  const position = { line: 99, character: 99 };
  const unknown = { textDocument: { uri: untitled() }, position };
  expect(await editor.connection.sendRequest('textDocument/hover', unknown)).toBeNull();
  expect(await ask('hover', 'PC a { OUTPUT 1; }', { position })).toBeNull();
});

test('the server ends when its input closes', async () => {
  const other = await startEditor();
  await other.ask('hover', untitled(), 'fn ‸f() { 1 }');
  other.child.stdin.end();
  // The protocol asks for status 1 where no `shutdown` came first.
  expect(await other.exited).toEqual([1, null]);
  other.connection.dispose();
});

describe('across the workspace', () => {
  test('a rename follows the folders and the unsaved texts, and a refusal is an error with its reason', async () => {
    const user = 'import "../lib/a.pcd"; fn k() { g() }';
    const folder = scratch({ 'lib/a.pcd': '', 'app/closed.pcd': user, 'app/open.pcd': '' });
    const [lib, closed, open] = ['lib/a.pcd', 'app/closed.pcd', 'app/open.pcd'].map((name) =>
      uriOf(join(folder, name)),
    );
    const change = (event) => editor.connection.sendNotification('workspace/didChangeWorkspaceFolders', { event });
    const rename = (newName) => editor.ask('rename', lib, 'fn ‸g() { 1 }', { newName });
    const folders = [{ uri: uriOf(folder), name: 'all' }];
    editor.write(open, `\uFEFF${user}`);
    await change({ added: folders, removed: [] });
    const { changes } = await rename('h');
    expect(Object.keys(changes).sort()).toEqual([closed, open, lib]);
    expect(applied(`\uFEFF${user}`, changes[open])).toBe(`\uFEFF${user.replace('g()', 'h()')}`);
    await expect(rename('k')).rejects.toMatchObject({ code: -32803, message: expect.stringContaining('clash') });
    await change({ added: [], removed: folders });
    expect(await editor.ask('references', lib, 'fn ‸g() { 1 }', { context: {} })).toMatchObject([{ uri: open }]);
  });

  test('a client that declares nothing gets parameters as text, and no prepareRename', async () => {
    expect(editor.info.capabilities.renameProvider).toBe(true);
    const { signatures } = await ask('signatureHelp', `${SHAPES}PC p { double(‸`);
    expect(signatures).toMatchObject([{ parameters: [{ label: 'n: i64' }], documentation: { kind: 'plaintext' } }]);
  });
});
