import { readFileSync } from 'node:fs';
import { RE2JS } from 're2js';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { flawInPattern } from '../../../dist/compiler/check/warnings/regex-syntax.js';
import { analyze } from '../../../dist/compiler/compile.js';
import { readImport } from '../../../dist/host/node/sources.js';
import { sourcesIn } from '../../selfhost/support.js';
import { brikc, scratch } from '../../support/cli.js';
import { runs } from '../../support/effort.js';
import { build } from '../support.js';

const PRELUDE = `import "stdlib/io.pcd"; import "stdlib/string.pcd" { is_digit }; import "stdlib/regex.pcd" { captures }; enum Role { Admin, Guest }
type Port = i64 requires { 0 < self && self < 65536 }; struct Host { port: Port } const NONE = 0;
fn half(n) requires { n % 2 == 0 } { n / 2 } fn twice(n: i64) { n * 2 } fn checked(n) { if n < 0 { throw "no"; } n }
fn large(n) { n > 9 } fn verdict(n) { println(n); if n > 1 { "BLOCK: many" } else { "ALLOW" } }\n`;

const circuit = (body) =>
  `${PRELUDE}PC p(n: i64, s: string, r: Role, x: any) { let _ = (n, s, r, x); ${body} OUTPUT "done"; }`;

/** A mistake is between « and », and what follows `→` is in the text after its first fix. */
const MISTAKES = {
  W_UNUSED_RESULT: [
    'if n > 1 { «"BLOCK: no"» } → { OUTPUT "BLOCK: no"; }',
    'match n { 1 => «f"ASK: {s}"», _ => () } → 1 => { OUTPUT f"ASK: {s}"; },',
    '«n == 5»; → let n = 5;',
    '«twice(n)»;',
    '«verdict(n)»;',
    '«len(s)»;',
    'let xs = [1]; loop(n) { «xs.push(1)» } println(xs); → { let xs = xs.push(1); }',
  ],
  W_CONSTANT_COMPARISON: [
    'println(«r == "Guest"»); → r == Role::Guest',
    'println(«n != "5"»); → n != 5',
    'println(«(n, s) == (1, 2)»);',
    'println(«get(#{"a": 1}, s) == ()»);',
    'println(«["1"].contains(n)»);',
    'println(«len(s) < 0»);',
    'println(«s != "a" || n > 1 || s != "b"»);',
    'println(«r == Role::Admin && r == Role::Guest»);',
    'println(match s { «1..=9» => 1, _ => 2 });',
    'println(match s { «["rm", ..]» => 1, _ => 2 });',
    'println(match n { «9..=NONE» => 1, _ => 2 });',
    'println(n == 1 || «2»); → || n == 2',
    'println(match s { «1» => 1, _ => 2 }); → "1" => 1',
  ],
  W_INDEX_AS_CONDITION: [
    'if «find(s, "rm")» { println(1); } → find(s, "rm") >= 0 {',
    'println(x && !«s.find("rm")»); → !(s.find("rm") >= 0)',
  ],
  W_CHAINED_EQUALITY: ['println(«n == x == 3»); → n == x && x == 3'],
  W_TYPE_NAME: [
    'println(type_of(x) == «"int"»); → == "i64"',
    'let t = x.type_of(); println(match t { "map" | «"list"» => 1, _ => 2 }); → | "array"',
    'println(["i64", «"flaot"»].contains(type_of(x)));',
  ],
  W_REPEATED: [
    'println(match n { 0 | 1 => 1, «NONE» => 2, _ => 3 });',
    'println(match r { Role::Admin => 1, «Role::Admin» if x => 2, _ => 3 });',
    'println(match (n, s) { (1, _) => 1, «(1, "a")» => 2, _ => 3 });',
    'println(match n { 100.. => 1, «1000..» => 2, _ => 3 });',
    'println(match n { NONE..=9 => 1, «9» => 2, _ => 3 });',
    'println(match s { "a"..="z" => 1, «"b".."z"» => 2, _ => 3 });',
    'println(match x { ["git", ..] => 1, «["git", "push", ..]» => 2, _ => 3 });',
    'println(match x { [_, .., 1..5] => 1, «[0, 2]» => 2, _ => 3 });',
    'println(#{0: 1, «NONE»: 2});',
    'if n > 1 { println(1); } else if «n > 1» { println(2); }',
  ],
  W_LENIENT_NUMBER: [
    'if «to_int(x["n"])» > 9 { println(1); } → parse_int(x["n"])',
    'let v = «s.to_float()» * 2; let w = v + 1; while w > 1 { break; } → s.parse_float()',
    'println(large(«to_int(s)»));',
    'let [a, b] = [«to_int(s)», 1]; println(a > b);',
    'println(«to_float(s)» as i64 > 9);',
    'println(«to_int(to_string(x))» > 9);',
  ],
  W_INVALID_PATTERN: ['let p = "(?<!a)" + "b"; println(MC_47.MATCH(s, «p»));', 'println(MC_47.MATCH(s, «"*.pem"»));'],
  W_EXIT_STATUS: ['println(1); if x { «OUTPUT 42;» } → OUTPUT (42);'],
  W_NO_DECISION: [
    'if x { OUTPUT "BLOCK: no"; } if n > 1 { OUTPUT «"ALOW"»; } → OUTPUT "ALLOW"',
    'if x { OUTPUT if n > 1 { «"ask: why"» } else { "ALLOW" }; } → "ASK: why"',
  ],
  W_CERTAIN_FAULT: [
    'println(n % «NONE»);',
    'println([1, 2]«[2]»);',
    'let p: Port = «65535 + 1»; println(p);',
    'let ps: array<Port> = «[1, 0]»; println(ps);',
    'println(Host { port: «NONE» });',
    'println(«half(3)»);',
  ],
};

describe.each(Object.entries(MISTAKES))('%s', (code, cases) => {
  test.each(cases)('%s', (written) => {
    const [marked, fixed] = written.split(' → ');
    const text = circuit(marked.replace(/[«»]/g, ''));
    const { diagnostics } = build(text);
    expect(diagnostics.map((each) => [each.code, each.source.textOf(each.span)])).toEqual([
      [code, /«(.*)»/.exec(marked)[1]],
    ]);
    if (!fixed) return;
    const edits = diagnostics[0].fixes[0].edits.toReversed();
    const repaired = edits.reduce((all, edit) => all.slice(0, edit.start) + edit.text + all.slice(edit.end), text);
    expect(repaired).toContain(fixed);
    expect(build(repaired).diagnostics).toEqual([]);
  });
});

test.each([
  'checked(n); half(n); MC_35.CLOSE(n); let _ = twice(n);',
  'try { x[3]; println(1 / 0); } catch { }',
  'println([n == 1.0, x == "a", get(#{"a": 1}, s) == "", (n == 1) == true, [n] == [s], 1.5 / 0]);',
  'println(match n { 1 if x => 1, 1 => 2, _ => 3 });',
  'println(match r { Role::Admin => 1, Role::Guest => 2, _ => 3 });',
  'if is_digit(s) && to_int(s) > 9 { println(to_int(x)); }',
  'let count = to_int(s); if count <= 0 { OUTPUT 2; } println(count > 9);',
  'if to_int(n * 1.5) > 9 { println(to_int(s)); }',
  'println(match n { 0 => 1, 0..9 => 2, 9 => 3, 0..=10 => 4, ..5 => 5, 5.. => 6, _ => 7 });',
  'println(match x { [1] => 1, [1, 2, ..] => 2, [1, ..] => 3, [.., 1] => 4, [_, _] => 5, [_, ..] => 6, _ => 7 });',
  'println(match x { [.., 1] => 1, [1, ..] => 2, 0.. => 3, "a".. => 4, _ => 5 });',
  'println([s != "a" && s != "b", s == "a" || s == "b", n == 1 && n == 1.0, s != "a" || x != "b"]);',
  'println(match find(s, "a") { -1 => 1, _ => 2 });',
  'for c in s { if "0" <= c <= "9" && to_int(c) > 4 { println(c); } }',
  'println(match s { "0"..="9" => to_int(s) > 4, _ => false });',
  'let sum = 0; for c in to_string(n) { let sum = sum + to_int(c); } println(sum > 9);',
  'let text = n.to_string(); println(to_int(text[0]) > 4 && to_int(n.to_string().slice(0, 2)) > 9);',
  'let [_, age] = captures(s, "age ([0-9]+)"); println(to_int(age) > 9);',
  'for c in f"{n}" { println(to_int(c) > 4); }',
  'if NONE > 0 { println(n / NONE); }',
  'if x { OUTPUT 42; }',
  'if x { OUTPUT "BLOCK"; } if n > 1 { OUTPUT "ALLOW"; }',
])('silent on %s', (body) => {
  expect(build(circuit(body)).diagnostics).toEqual([]);
});

test('the library, the examples and the self-hosted compiler have no warning', () => {
  const paths = [
    ...sourcesIn('stdlib', 'examples'),
    ...sourcesIn('selfhost').filter((path) => path.endsWith('brikc.pcd')),
  ];
  const found = paths.flatMap(
    (path) => analyze({ path, content: readFileSync(path) }, { read: readImport }).diagnostics,
  );
  expect(found.map(({ code, source, span }) => `${code} ${source.path}:${source.lineAt(span.start)}`)).toEqual([]);
});

test('a pattern is blamed when re2js refuses it, and only then', () => {
  const pieces = String.raw`a z é 1 , - : ^ $ . | * + ? ( ) (?: (?i) (?= (?P<n> [ ] [^ { } {2} {2,1} {1001} \ \d \b \1 \. \x41 \pL \Z [:alpha:]`;
  const patterns = fc.array(fc.constantFrom(...pieces.split(' ')), { maxLength: 6 }).map((each) => each.join(''));
  const compiles = (pattern) => {
    try {
      return Boolean(RE2JS.compile(pattern));
    } catch {
      return false;
    }
  };
  const samples = fc.sample(patterns, runs(4000));
  expect(samples.filter((pattern) => flawInPattern(pattern) !== null && compiles(pattern))).toEqual([]);
  const missed = samples.filter((pattern) => flawInPattern(pattern) === null && !compiles(pattern));
  expect(missed.length / samples.length, missed.join(' ')).toBeLessThan(0.005);
});

test('the commands print warnings, unless asked not to, and never in a hook', () => {
  const cwd = scratch({ 'p.pcd': 'PC p { 1 + 1; OUTPUT "DENY"; } test "t" { assert(true); }' });
  const codes = (...args) => brikc([...args, 'p.pcd'], { cwd }).stderr.match(/\bW_\w+/g) ?? [];
  for (const command of ['run', 'test', 'compile']) expect(codes(command)).toEqual(['W_UNUSED_RESULT']);
  expect(codes('guard')).toEqual(['W_UNUSED_RESULT', 'W_NO_DECISION']);
  expect([codes('run', '--no-warnings'), codes('guard', '--hook')]).toEqual([[], []]);
  expect([[], ['--deny-warnings']].map((flags) => brikc(['check', ...flags, 'p.pcd'], { cwd }).status)).toEqual([0, 1]);
});

test('a test that gives or drops false fails', () => {
  const bodies = [
    '1 == 2',
    '1 == 2;',
    'return false;',
    'loop(2) as i { contains([0], i) }',
    '1 == 1',
    '1 == 1;',
    '0',
    'let _ = false;',
  ];
  const cwd = scratch({ 't.pcd': bodies.map((body, at) => `test "${at}" { ${body} }`).join('\n') });
  const { tests } = JSON.parse(brikc(['test', 't.pcd', '--json'], { cwd }).stdout);
  expect(tests.map(({ status }) => status)).toEqual([...Array(4).fill('failed'), ...Array(4).fill('passed')]);
});
