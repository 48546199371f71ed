// What the page's workers do, on Node.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { completions, fixed, formatted, hover, inspect } from '../../../dist/tools/playground/engine/editing.js';
import { birOf, certificateOf } from '../../../dist/tools/playground/engine/program.js';
import { rebuild } from '../../../dist/tools/playground/engine/rebuild.js';
import { decide, run } from '../../../dist/tools/playground/engine/run.js';
import { USUAL_LIMITS } from '../../../dist/tools/playground/limits.js';
import { examples } from '../../../dist/tools/playground/node/examples.js';
import { BLANK } from '../../../dist/tools/playground/sketch.js';

async function ran(source, given = {}) {
  const updates = [];
  const ending = await run({ ...BLANK, ...given, source }, USUAL_LIMITS, (update) => updates.push(update));
  const pieces = updates.flatMap((update) => update.pieces);
  const written = (stream) => pieces.map((piece) => (piece.stream === stream ? piece.text : '')).join('');
  return { ...ending, stdout: written(1), stderr: written(2), updates };
}

describe('editing', () => {
  test('gives problems with fixes, colours and the inputs', () => {
    expect(inspect('PC a {\n    OUTPUT 1\n}').problems).toMatchObject([
      { code: 'E_SYNTAX', line: 2, fixes: [{ edits: [{ start: 19, end: 19, text: ';' }] }] },
    ]);
    const { problems, colors, inputs } = inspect('PC a(n: array<i64>, s) { OUTPUT (n, s); }');
    expect(problems).toEqual([]);
    expect(colors[0]).toEqual({ start: 0, end: 2, color: 'keyword' });
    expect(inputs).toEqual([
      { name: 'n', type: 'array<i64>' },
      { name: 's', type: 'string' },
    ]);
    expect(inspect(' \n')).toEqual({ problems: [], colors: [], inputs: null });
    expect(inspect('import "b.pcd";').problems[0].message).toContain('imports only the library');
  });

  test('explains, completes, formats and fixes', () => {
    const text = '/// Doubles.\nfn twice(n: i64) -> i64 { n * 2 }\nPC a { OUTPUT twice(1); }';
    const at = text.lastIndexOf('twice');
    expect(hover(text, at)).toEqual({
      start: at,
      end: at + 5,
      declaration: 'fn twice(n: i64) -> i64',
      doc: 'Doubles.',
    });
    expect(hover(text, 0)).toBeNull();
    expect(completions(text, at + 2).candidates.map(({ label }) => label)).toContain('twice');
    expect(formatted('PC a{OUTPUT 1;}')).toEqual({ text: 'PC a {\n    OUTPUT 1;\n}\n' });
    expect(formatted('\nPC a{').problem).toContain('Line 2');
    expect(fixed('PC a {\n    OUTPUT 1\n}').text).toContain('OUTPUT 1;');
  });

  test('the certificate says what stands in its way, and a wrong program has none', () => {
    expect(certificateOf('PC a { OUTPUT 1; }')).toMatchObject({ certified: true, obstacles: [] });
    const open = 'PC a(n: i64) { while n > 0 { let n = n - 1; } OUTPUT n; }';
    expect(certificateOf(open)).toMatchObject({ certified: false, obstacles: ['it may not terminate'] });
    for (const show of [certificateOf, birOf])
      expect(() => show('PC a { OUTPUT b; }')).toThrow(/compile\. main\.pcd:1/);
  });
});

describe('a run', () => {
  test('takes inputs, arguments and standard input, and keeps its streams apart', async () => {
    const source = `import "stdlib/io.pcd";
      PC a(n: i64) { eprintln("é"); OUTPUT f"{n + 1} {args()} {read_line()}"; }`;
    const given = { inputs: { n: '9007199254740993', gone: '' }, args: 'a b\nc\n', stdin: 'line\n' };
    expect(await ran(source, given)).toMatchObject({
      status: 0,
      stdout: '9007199254740994 ["a b", "c"] line\n',
      stderr: 'é\n',
    });
    await expect(ran(source)).rejects.toThrow('the input n must be i64');
    await expect(ran('fn f() { 1 }')).rejects.toThrow('no circuit');
  });

  test.each([
    ['OUTPUT MC_56.READ("package.json");', 'which the playground never grants'],
    ['let n = 0; while n >= 0 { let n = n + 1; } OUTPUT n;', 'step'],
    ['MC_88.FB_INIT(1, 1); OUTPUT MC_89.FB_PIXEL(0, 0, -1);', 'a colour'],
    ['loop(999999) { print("sixteen letters "); } OUTPUT "";', 'output limit'],
  ])('%s faults', async (body, message) => {
    const { fault, line, updates } = await ran(`import "stdlib/io.pcd";\nPC a { ${body} }`);
    expect([fault, line]).toEqual([expect.stringContaining(message), 2]);
    expect(updates.length).toBeLessThan(1000);
  });
});

test('a run is held to its memory limit without a gauge', async () => {
  const source = 'PC a { let a = [1]; loop(40) { let a = a + a; } OUTPUT len(a); }';
  const { fault } = await run({ ...BLANK, source }, { ...USUAL_LIMITS, memoryBytes: 2 ** 24 }, () => {});
  expect(fault).toContain('memory limit');
});

describe('a decision', () => {
  const source = `PC a(history, most: i64) {
    if len(history) >= most { OUTPUT "BLOCK: enough"; }
    OUTPUT "ALLOW";
  }`;
  const sketch = { ...BLANK, source, inputs: { most: '2' }, action: '{}' };

  test('has its line, and sees the inputs and the earlier actions', () => {
    expect(decide({ ...sketch, history: '{}\n\n' })).toMatchObject({ decision: 'allow', line: 3 });
    expect(decide({ ...sketch, history: '{}\n{}' })).toMatchObject({ decision: 'block', reason: 'enough', line: 2 });
  });

  test('never allows on bad input', () => {
    expect(decide({ ...sketch, action: '{' })).toEqual({
      decision: 'block',
      reason: expect.stringContaining('not JSON'),
    });
    expect(() => decide({ ...sketch, history: '{}\n{' })).toThrow('Line 2 of the earlier actions');
    expect(() => decide({ ...sketch, inputs: {} })).toThrow('the input most must be i64');
  });
});

describe('the rule that decided', () => {
  const ruleOf = (sketch) => sketch.source.split('\n')[decide({ ...BLANK, action: '{}', ...sketch }).rule - 1];

  const RULE =
    'fn rule(n: i64) -> string {\nif n == 1 { return "BLOCK: no"; } // here\nif n == 2 { return "BLOCK: no"; }\n"ALLOW" }\n';
  test.each([
    ['of two that say the same', `${RULE}PC a { let x = rule(1); let y = rule(2);\nOUTPUT x; }`],
    ['behind a hot loop', `${RULE}PC a { let v = ""; loop(3000) { let v = rule(1); }\nOUTPUT v; }`],
    [
      'through an array and the library',
      `import "stdlib/array.pcd";\n${RULE}PC a { for v in map([0, 1], rule) {\nif v != "ALLOW" { OUTPUT v; } }\nOUTPUT "ALLOW"; }`,
    ],
    [
      'through a parameter',
      `${RULE}fn worse(a, b) { if a == "ALLOW" { b } else { a } }\nPC a { OUTPUT worse(rule(0), rule(1)); }`,
    ],
    [
      'through a variant',
      'enum E { Some(string), None }\nfn f(n) {\nif n > 0 { return E::Some(f"ASK: {n}"); } // here\nE::None }\nPC a { OUTPUT match f(1) { E::Some(v) => v, E::None => "ALLOW" }; }',
    ],
    [
      'and not a helper that words it',
      'fn deny(why: string) requires { why != "" } { f"BLOCK: {why}" }\nfn f(n) {\nif n > 0 { deny("no") } // here\nelse { "ALLOW" } }\nPC a { OUTPUT f(1); }',
    ],
    [
      'and not a name for it',
      'const NO = "BLOCK: no";\nfn f(n) { let no = NO;\nif n > 0 { return no; } // here\nNO }\nPC a { OUTPUT f(1); }',
    ],
    [
      'in a handler',
      'fn f() { try { throw "x"; } catch (e) {\nreturn f"BLOCK: {e}"; // here\n} }\nPC a { OUTPUT f(); }',
    ],
    [
      'as the `OUTPUT`, if the run is too long to trace',
      `${RULE}PC a { let n = 0; while n < 3000000 { let n = n + 1; }\nOUTPUT rule(n); } // here`,
    ],
    ['as a fault', `${RULE}PC a { let v = rule(0);\nOUTPUT [v][len(v)]; } // here`],
  ])('is found %s', (_, source) => expect(ruleOf({ source })).toContain('// here'));

  test('is found with the history that the decision saw', () => {
    const source =
      'fn f(n) {\nif n == 1 { return "ALLOW"; } // here\n"ALLOW" }\nPC a(history) { OUTPUT f(len(history)); }';
    expect(decide({ ...BLANK, source, action: '{}', history: '{}' })).toMatchObject({ rule: 2, line: 4 });
  });
});

test('every example works with what it comes with', async () => {
  const results = {};
  for (const { title, sketch, actions } of examples()) {
    expect(inspect(sketch.source).problems).toEqual([]);
    const shown = ({ decision, rule }) => [decision, sketch.source.split('\n')[rule - 1].trim()];
    if (sketch.view === 'policy')
      results[title] = Object.values(actions).map((action) => shown(decide({ ...sketch, action })));
    else results[title] = await ran(sketch.source, sketch).then(({ fault, stdout }) => fault ?? stdout);
  }
  expect(results).toEqual({
    Hello: 'Hello, Ada!\n',
    'Draw a chart': '5 bars, 312 by 196 pixels\n',
    'Count words': expect.stringMatching(/2 +circuit/),
    'Query JSON': '[\n  "Ada",\n  "Alan"\n]\n',
    'Guard payments': [
      ['block', expect.stringContaining('is no known payee')],
      ['allow', 'OUTPUT "ALLOW";'],
      ['ask', expect.stringContaining('cents is a lot')],
    ],
    'Guard a coding agent': [
      ['block', 'f"BLOCK: {path} may hold secrets",'],
      ['allow', 'Action::Read(_) | Action::Write(_) | Action::Search(_, _) => "ALLOW",'],
      ['ask', expect.stringMatching(/^Action::Run.*may change something/)],
    ],
    'Prove a policy': 'ALLOW\n',
    'Find a policy’s flaw': expect.stringContaining('F_CONTRACT'),
  });
});

test('a compiler that does not reproduce itself is reported', () => {
  const files = { 'selfhost/brikc.pcd': readFileSync('examples/hello.pcd', 'utf8') };
  expect(rebuild({ files, recorded: null }, () => {})).toEqual({
    ok: false,
    text: expect.stringContaining('Gen2 differs from Gen1'),
  });
});
