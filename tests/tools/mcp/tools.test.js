// Slow: it starts servers, and waits for the solver.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { load } from '../../../dist/index.js';
import { ROOT } from '../../support/cases.js';
import { scratch } from '../../support/cli.js';
import { overStdio, SPIN } from './support.js';

let server;
const call = (tool, input) => server.call(tool, input);
const refusal = (tool, input) => server.refusal(tool, input);
const circuit = (body) => `PC a { ${body} }`;
const run = (body, more) => call('run', { source: circuit(body), ...more });

beforeAll(async () => void (server = await overStdio('modern')));
afterAll(() => server.close());

const TOOLS = 'check fix compile run test verify policy_diff describe annotate audit format explain'.split(' ');

test('every tool has schemas and annotations, and is in the manual', async () => {
  const { tools } = await server.client.listTools();
  expect(tools.map(({ name }) => name)).toEqual(TOOLS.map((name) => `brikc_${name}`));
  const manual = readFileSync(join(ROOT, 'docs/mcp.md'), 'utf8');
  for (const { name, inputSchema, outputSchema, annotations } of tools) {
    expect(inputSchema.properties.files).toMatchObject({ type: 'object', additionalProperties: { type: 'string' } });
    expect(inputSchema.required ?? []).toEqual(
      { brikc_explain: [], brikc_policy_diff: ['source', 'old_source'] }[name] ?? ['source'],
    );
    expect(outputSchema.type).toBe('object');
    expect(annotations).toMatchObject({ readOnlyHint: true, openWorldHint: false });
    for (const word of [name, ...Object.keys(inputSchema.properties)]) expect(manual).toContain(`\`${word}\``);
  }
});

test('an edit that allows more is refuted with an action', async () => {
  const policy = (limit) => `PC a(action: i64) { OUTPUT if action < ${limit} { "ALLOW" } else { "BLOCK: no" }; }`;
  expect(await call('policy_diff', { old_source: policy(5), source: policy(6) })).toMatchObject({
    ok: false,
    action_text: '5',
    newly_blocked: { status: 'proved' },
  });
}, 120_000);

test('an agent gets from a wrong program to a proved one', async () => {
  const draft = 'fn share(total: i64, n: i64) -> i64 { total = total + 1; total / n }\nPC a { OUTPUT share(5, 2) }';
  const checked = await call('check', { source: draft });
  expect(checked).toMatchObject({ ok: false, certified: false, effects: null });
  expect(checked.diagnostics[0]).toMatchObject({
    code: 'E_SYNTAX',
    file: 'main.pcd',
    line: 1,
    fixes: [{ safe: true }],
  });

  const { source, applied } = await call('fix', { source: draft });
  expect(applied[0].after).toContain('let total = total + 1;');
  expect(await call('check', { source })).toMatchObject({ ok: true, certified: true, effects: [] });
  expect(await call('run', { source })).toMatchObject({ ok: true, kind: 'value', output: '3', value: 3 });

  const report = await call('verify', { source });
  expect(report).toMatchObject({ ok: false, status: 'refuted' });
  const { inputs } = report.functions[0].obligations[0].counterexample;
  expect((await call('run', { source, function: 'share', inputs })).fault.code).toBe('F_DIV_ZERO');

  const annotated = await call('annotate', { source });
  expect(annotated.proposals).toMatchObject([{ function: 'share', requires: ['n != 0'] }]);
  expect(await call('verify', { source: annotated.source })).toMatchObject({ ok: true, counts: { refuted: 0 } });
});

test.each(TOOLS.filter((tool) => tool !== 'explain'))('%s gives a wrong program a normal result', async (tool) => {
  const old = tool === 'policy_diff' ? { old_source: circuit('OUTPUT "ALLOW";') } : {};
  const result = await call(tool, { source: 'PC a { OUTPUT (1; }', ...old });
  expect(result).toMatchObject({ ok: false, diagnostics: [{ code: 'E_SYNTAX', line: 1 }] });
});

test.each([
  ['check', {}, 'source'],
  ['check', { source: '', sorce: '' }, 'sorce'],
  ['run', { source: circuit('OUTPUT 1;'), allow: { process: true } }, 'allow'],
  ['run', { source: circuit('OUTPUT 1;'), args: ['\ud800'] }, 'surrogate'],
  ['run', { source: 'fn f(x) { x }' }, 'no circuit, so give `function`; its public functions are: f'],
  ['run', { source: 'fn _f() { 1 }', function: '_f' }, 'no public function _f'],
  ['run', { source: 'fn f(x) { x }', function: 'f', inputs: { y: 1 } }, 'f takes the inputs (x), not (y)'],
  ['compile', { source: '', target: 'native' }, 'target'],
  ['audit', { source: '', policy: 'min_confidence=2' }, 'a number from 0 to 1'],
  ['explain', {}, 'give `code`'],
  ['explain', { code: '__proto__' }, 'E_TYPE'],
  ['explain', { name: 'sort_b' }, 'sort_by'],
])('%s refuses %j', async (tool, input, message) => {
  expect(await refusal(tool, input)).toContain(message);
});

describe('files', () => {
  test('are imported by name, from each other too', async () => {
    const files = { './a/lib.pcd': 'import "../b.pcd"; fn f() { g() }', 'b.pcd': 'fn g() {\n 1 / len("") }' };
    const { fault } = await call('run', { source: 'import "a/lib.pcd"; PC a { OUTPUT f(); }', files });
    expect(fault).toMatchObject({ code: 'F_DIV_ZERO', file: 'b.pcd', line: 2 });
  });

  test.each([
    '../x.pcd',
    'a/../../x.pcd',
    '/x.pcd',
    'C:/x.pcd',
    'a\\b.pcd',
    '',
    'stdlib/math.pcd',
    './/stdlib/x.pcd',
    './main.pcd',
  ])('cannot be called %j', async (name) => {
    expect(await refusal('check', { source: '', files: { [name]: '' } })).toMatch(/files.*(name|library)/);
  });

  test.each([[{ 'a.pcd': '', './a.pcd': '' }], [{ 'a.pcd': 1 }], [[]], [null], ['a.pcd']])(
    'cannot be %j',
    async (files) => {
      expect(await refusal('check', { source: '', files })).toContain('files');
    },
  );

  test.each(['examples/hello.pcd', './stdlib/math.pcd', 'stdlib/../examples/hello.pcd', '../x.pcd', 'constructor'])(
    'never come from the disk: %s',
    async (path) => {
      const { diagnostics } = await call('check', { source: `import "${path}";` });
      expect(diagnostics).toMatchObject([{ code: 'E_IMPORT' }]);
    },
  );

  test('`__proto__` is a name like any other', async () => {
    const own = (value) => Object.fromEntries([['__proto__', value]]);
    const source = 'import "__proto__"; PC a(__proto__) { OUTPUT set(__proto__, "n", f()); }';
    const { output, value } = await call('run', { source, files: own('fn f() { 7 }'), inputs: own(own(1)) });
    expect(output).toBe('#{"__proto__": 1, "n": 7}');
    expect(JSON.stringify(value)).toBe('{"__proto__":1,"n":7}');
  });
});

describe('run', () => {
  test('takes inputs, standard input and arguments', async () => {
    const source = 'import "stdlib/io.pcd"; PC a(n: i64) { println(read_line()); eprintln(args()); OUTPUT n + 1; }';
    const result = await call('run', { source, inputs: { n: '9007199254740992' }, stdin: 'é😀\n', args: ['x'] });
    expect(result).toMatchObject({ stdout: 'é😀\n', stderr: '["x"]\n', value: '9007199254740993' });
    expect((await call('run', { source, inputs: { n: 2 ** 60 } })).fault.code).toBe('F_TYPE');
  });

  test.each([
    ['(2.0, 1.0 / 0.0)', [2, 'Infinity']],
    [
      '#{1: "a", "1": ()}',
      [
        [1, 'a'],
        ['1', null],
      ],
    ],
    ['[len]', undefined],
  ])('gives %s as JSON', async (expression, value) => {
    const result = await run(`OUTPUT ${expression};`);
    expect([result.ok, result.value]).toEqual([true, value]);
  });

  test('reports an exit status', async () => {
    expect(await run('MC_58.WRITE("no"); OUTPUT 2;')).toMatchObject({
      ok: false,
      kind: 'exit',
      status: 2,
      stdout: 'no',
    });
  });

  test.each([
    'read_file("package.json")',
    'write_file("mcp-test.txt", "")',
    'MC_63.ENV("SECRET")',
    'MC_60.EXEC("true")',
  ])('denies %s', async (action) => {
    const { fault } = await call('run', { source: `import "stdlib/io.pcd"; PC a { OUTPUT ${action}; }` });
    expect(fault.code).toBe('F_DENIED');
  });

  test("lets a call lower the server's limits, not raise them", async () => {
    expect((await call('run', { source: SPIN, max_steps: 1000 })).fault.message).toContain('1000 steps');
    expect((await call('run', { source: SPIN, timeout_ms: 1 })).fault.message).toMatch(/\b1 ms/);
    expect((await call('run', { source: SPIN, max_steps: 1e15 })).fault.message).not.toContain(String(1e15));
  });

  test('cuts long texts and stacks, and says so', async () => {
    const long = 'let s = "😀"; loop(17) { let s = s + s; }';
    const result = await run(`${long} MC_58.WRITE(s); OUTPUT "a" + s;`);
    expect(result).toMatchObject({ ok: true, truncated: true });
    expect([result.value, result.output.length, result.stdout.length]).toEqual([undefined, 65_536, 65_537]);
    expect((await run(`${long} throw s;`)).fault.message).toHaveLength(65_537);
    expect((await run('fn f(n) { if n < 0 { 0 } else { f(n + 1) } } OUTPUT f(0);')).fault.stack).toHaveLength(20);
  });
});

test('diagnostics are few, and a result that is too large is refused', async () => {
  const many = await call('check', { source: circuit(`${'nope; '.repeat(60)} OUTPUT 1;`) });
  expect([many.diagnostics.length, many.diagnostics_omitted]).toEqual([50, 10]);
  expect(await refusal('format', { source: circuit(`OUTPUT "${'a'.repeat(2 ** 21)}";`) })).toMatch(
    /result has \d+ bytes/,
  );
});

test('compile gives BIR that runs, and other languages', async () => {
  const source = circuit('OUTPUT 6 * 7;');
  expect(load((await call('compile', { source })).code).program.run().value).toBe(42);
  expect((await call('compile', { source, target: 'c' })).code).toContain('int main(');
  const { code } = await call('compile', { source, target: 'js' });
  expect(execFileSync(process.execPath, [join(scratch({ 'a.mjs': code }), 'a.mjs')], { encoding: 'utf8' })).toBe(
    '42\n',
  );
});

test('test reports each block', async () => {
  const source = 'test "good" { assert(true); }\ntest "bad" { assert_eq([1, 2], [1, 3]); }';
  const result = await call('test', { source });
  expect(result).toMatchObject({ ok: false, passed: 1, failed: 1 });
  expect(result.tests[1].failure).toMatchObject({ line: 2, diff: { hunks: [{ left: ['2'], right: ['3'] }] } });
  expect(await call('test', { source, filter: 'good' })).toMatchObject({ ok: true, passed: 1 });
  expect(await call('test', { source, filter: 'none' })).toMatchObject({ ok: false, passed: 0 });
});

test('describe gives signatures, contracts and effects', async () => {
  const source = `import "stdlib/io.pcd";
    type Port = i64 requires { self > 0 };
    /// Says it.
    fn _say(n: Port) requires { n > 0 } ensures { result > n } { println(n); n + 1 }
    PC a(port: Port) { OUTPUT port; }`;
  expect((await call('describe', { source })).items).toMatchObject([
    { kind: 'circuit', signature: 'PC a(port: Port)', effects: [] },
    { kind: 'type', signature: 'type Port = i64 requires { self > 0 };', effects: null },
    {
      signature: 'fn _say(n: Port) -> i64',
      doc: 'Says it.',
      requires: ['n > 0'],
      ensures: ['result > n'],
      effects: ['stdout'],
    },
  ]);
  expect((await call('describe', { source: 'const N = 1;' })).items).toMatchObject([
    { signature: 'const N: i64 = 1;' },
  ]);
});

test('audit applies a policy', async () => {
  const source = '@authored_by(agent: "m") @confidence(0.85) fn f() { 1 }';
  expect(await call('audit', { source })).toMatchObject({ ok: true, functions: [{ authored_by: 'm' }] });
  const strict = await call('audit', { source, policy: 'min_confidence=0.9' });
  expect(strict).toMatchObject({ ok: false, violations: [{ rule: 'min_confidence', function: 'f' }] });
});

test('format and explain', async () => {
  const formatted = await call('format', { source: 'PC a{OUTPUT 1;}' });
  expect(formatted).toMatchObject({ changed: true, source: 'PC a {\n    OUTPUT 1;\n}\n' });
  const explained = await call('explain', { code: 'f_index', name: 'MC_40', source: 'PC a { }' });
  expect(explained.explanations.map(({ code }) => code)).toEqual(['F_INDEX', 'E_OPEN_BRANCH']);
  expect(explained.entries).toMatchObject([{ name: 'CONCAT' }]);
});

describe('resources', () => {
  const read = async (uri) => (await server.client.readResource({ uri })).contents[0].text;

  test('are those that are listed, and no other file', async () => {
    const uris = (await server.client.listResources()).resources.map(({ uri }) => uri);
    const wanted = ['guide', 'monomers', 'library', 'errors', 'examples/agent_policy.pcd'];
    expect(uris).toEqual(expect.arrayContaining(wanted.map((name) => `brikc://${name}`)));
    for (const uri of uris) expect((await read(uri)).length).toBeGreaterThan(100);
    await expect(read('brikc://examples/../package.json')).rejects.toThrow(/not found/i);
  });

  test('the guide is short, names only what exists, and its tests and proofs hold', async () => {
    const guide = await read('brikc://guide');
    expect(guide.length).toBeLessThan(7000);
    for (const [, module, names] of guide.matchAll(/^\| (\w+) \| `(.*)` \|$/gm)) {
      const source = `import "stdlib/${module}.pcd" { ${names.replaceAll(' ', ', ')} };`;
      expect((await call('check', { source })).diagnostics).toEqual([]);
    }
    const [, policy, contracts] = [...guide.matchAll(/```pcd\n([^]*?)```/g)].map((match) => match[1]);
    expect(await call('check', { source: policy })).toMatchObject({ certified: true });
    expect(await call('test', { source: policy })).toMatchObject({ ok: true, passed: 2 });
    expect(await call('verify', { source: contracts })).toMatchObject({ status: 'proved' });
  });

  test('the prompt holds the rules and the guide', async () => {
    const { messages } = await server.client.getPrompt({ name: 'write_policy', arguments: { rules: 'No deleting.' } });
    expect(messages[0].content.text).toContain('No deleting.');
    expect(messages[0].content.text).toContain(await read('brikc://guide'));
  });
});
