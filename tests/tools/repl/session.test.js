import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { describe, expect, test } from 'vitest';
import { complete } from '../../../dist/tools/repl/complete.js';
import { replHost } from '../../../dist/tools/repl/host.js';
import { Session } from '../../../dist/tools/repl/session.js';
import { NO_LIMITS } from '../../../dist/vm/limits.js';
import { brikc, scratch } from '../../support/cli.js';

/** A session that has taken `entries`. `say` gives the text of a reply, after whatever the entry printed. */
function sessionAfter(...entries) {
  let printed = '';
  const host = replHost(false, (_, bytes) => (printed += Buffer.from(bytes)));
  const session = new Session({ host, limits: { ...NO_LIMITS, steps: 1e7 }, color: false });
  const say = (entry) => {
    printed = '';
    const { text } = session.submit(entry);
    return printed + text;
  };
  for (const entry of entries) expect(session.submit(entry).text).not.toMatch(/error|fault/);
  return { session, say };
}

describe('an entry', () => {
  test.each([
    [['1 + 2;'], '3 : i64'],
    [['upper("é😀") // shouts'], '"É😀" : string'],
    [['let x = 2', 'let x = x * 3', '(x, [x > 1])'], '(6, [true]) : (i64, array<bool>)'],
    [['let t = 0', 'loop(4) as i { let t = t + i; }', 't'], '6 : i64'],
    [['for x in [7] { let last = x; }', 'last'], '7 : i64'],
    [['20 + 1', '_ * 2'], '42 : i64'],
    [['[1, "a", [], [2]]'], '[1, "a", [], [2]] : array<i64 | string | array<i64>>'],
    [['parse("{\\"a\\": 1}")'], '#{"a": 1} : map<string, i64>'],
    [['fn f(n: i64) { n }', 'f'], '<fn f> : fn(i64) -> i64'],
    [['let n = 2', 'let f = |x| x * n', 'let n = "s"', 'map([1], f)'], '[2] : array<i64>'],
    [['enum S { A, B(i64) }', 'let s = S::B(2)', 'match s { S::A => 0, S::B(n) => n }'], '2 : i64'],
    [['struct P { x }', 'let p = P { x: 1 }', 'p == P { x: 1 }'], 'true : bool'],
    [['fn f() { 1 }', 'fn g() { f() }', 'fn f() { 2 }', 'g()'], '2 : i64'],
    [['fn f() { 1 }', 'fn g() { f() }', 'fn f(a) { a }', 'f(3)'], '3 : i64'],
    [['let f = 1', 'fn f() { 2 }', 'f()'], '2 : i64'],
    [['fn sort(_) { 0 }', 'import "stdlib/array.pcd" { sort }', 'sort([2, 1])'], '[1, 2] : array<i64>'],
    [['fn count(_) { 7 }', 'import "stdlib/array.pcd"', 'count([])'], '7 : i64'],
    [['import "stdlib/math.pcd" as m', 'm.abs(-1)'], '1 : i64'],
    [['struct P { a, b }', 'let p = P { a: 1, b: 2 }', 'struct P { b, c }', '(p.a, p.b)'], '(1, 2) : (i64, i64)'],
    [['fn f() { 4 } PC a { OUTPUT f(); }'], '4 : i64'],
    [['let once = println("x")', 'println("y")'], 'y\n'],
    [['// nothing'], ''],
  ])('%j', (entries, expected) => {
    expect(sessionAfter(...entries.slice(0, -1)).say(entries.at(-1))).toBe(expected);
  });

  test.each([
    ['let xs = set(xs, 0, 9); let y = 1; fn f() { 2 } 1 / 0', 'F_DIV_ZERO'],
    ['let y = 1; fn f() { 2 } while true { let xs = set(xs, 0, 9); }', 'F_LIMIT'],
    ['let y = 1; fn f() { 2 } xs - 1', 'E_TYPE'],
    ['let y = 1; fn f() { nope }', 'E_UNKNOWN_NAME'],
    ['let y = 1; import "absent.pcd"', 'E_IMPORT'],
    ['let y = 1; 1 +', 'E_SYNTAX'],
    ['let y = 1; }', 'closes nothing'],
    ['fn f() { 2 } PC a(n) { OUTPUT n; }', 'has inputs'],
  ])('leaves the state as it was: %s', (entry, problem) => {
    const { say } = sessionAfter('let xs = range(0, 50)', 'fn f() { 1 }');
    expect(say(entry)).toContain(problem);
    expect(say('(xs == range(0, 50), f())')).toBe('(true, 1) : (bool, i64)');
    expect(say('y')).toContain('unknown name `y`');
  });

  test('is shown as it was typed, in errors and in faults', () => {
    const { say } = sessionAfter('fn half(n) {\n  1 / n\n}', 'let later = |n|\n half(n)');
    expect(say('let a = 1; nope')).toContain('<3>:1:12\n1 | let a = 1; nope');
    expect(say('later(0)')).toMatch(/^<1>:2: fault F_DIV_ZERO.*\n.* at <1>:2\n.* at <2>:2\n.* at <4>:1$/);
  });

  test('with a huge value is cut short', () => {
    const { say } = sessionAfter('let a = [0]; loop(60) { let a = [a, a]; }');
    expect(say('range(0, 100000)')).toMatch(/^\[0, 1, .{1900,2000}… \(len 100000\) : array<i64>$/);
    expect(say('a').length).toBeLessThan(2100);
  });

  test('tells apart two types of one name, in whatever order they are met', () => {
    const folder = relative('.', scratch({ 'l.pcd': 'struct P { x } fn make() { P { x: 1 } }' }));
    const { say } = sessionAfter(`import "${folder}/l.pcd" as l`, 'let theirs = l.make()', 'struct P { x }');
    expect(say('(P { x: 1 } == theirs, l.make() == theirs)')).toBe('(false, true) : (bool, bool)');
  });

  test('says that a test block is not run', () => {
    expect(sessionAfter().say('test "a" { assert(false); }')).toContain('brikc test');
  });
});

describe('commands', () => {
  test.each([
    ['x + 1', 'i64'],
    ['MC_03.DIV8(x, 0)', '(i64, i64)'],
    ['[println("effect") == ()]', 'array<bool>'],
    ['double', 'fn(i64) -> i64'],
    ['scale(2)', 'i64'],
    ['p.x', 'f64'],
    ['MC_03.DIV8', 'fn(i64, i64) -> (i64, i64)'],
    ['zip(["a"], [true]);', 'array<(string, bool)>'],
  ])(':type %s', (expression, type) => {
    const entries = ['let x = 1', 'fn double(n: i64) { n * 2 }', 'let scale = |n| n * x', 'struct P { x: f64 }'];
    expect(sessionAfter(...entries, 'let p = P { x: 1 }').say(`:type ${expression}`)).toBe(type);
  });

  test(':type does not describe a closure by a variable that has changed since', () => {
    expect(sessionAfter('let x = 1', 'let f = || x', 'let x = "s"').say(':type f()')).toBe('any');
  });

  test(':load takes private items and the imports, and does not run the circuit', () => {
    const folder = scratch({
      'a.pcd': 'import "in/b.pcd"; fn _own() { base() + 1 } PC a { MC_58.WRITE("ran"); OUTPUT _own(); }',
      'in/b.pcd': 'fn base() { 1 }',
    });
    const { say } = sessionAfter();
    expect(say(`:load ${join(folder, 'a.pcd')}`)).toBe(`loaded 1 item from ${relative('.', folder)}/a.pcd`);
    expect(say('_own()')).toBe('2 : i64');
    writeFileSync(join(folder, 'a.pcd'), 'fn _own() { nope }');
    expect(say(`:load ${join(folder, 'a.pcd')}`)).toContain('a.pcd:1:13');
    expect(say('_own()')).toBe('2 : i64');
  });

  test.each([
    [':env', /^fn spin\(\)\nx: i64 = 1$/],
    [':doc spin', /^fn spin\(\)\n {2}Never ends\.$/],
    [':doc sort', /stdlib\/array\.pcd/],
    [':doc nothing', /^error: no monomer/],
    [':time x + 1', /^2 : i64\n[\d.]+ ms, \d+ steps$/],
    [':bir x + 1', /add %x 1\n {2}output/],
    [':check', /not certified[^]*`while` at <1>:2/],
    [':check x + 1', /^the expression: certified/],
    [':help', /:type EXPR[^]*:quit/],
    [':type', /write `:type EXPR`/],
    [':type let a = 1', /needs an expression/],
    [':load absent.pcd', /cannot read absent.pcd/],
    [':nope', /no command :nope/],
  ])('%s', (command, expected) => {
    expect(sessionAfter('/// Never ends.\nfn spin() { while true {} }', 'let x = 1').say(command)).toMatch(expected);
  });

  test(':reset', () => {
    expect(sessionAfter('let x = 1', 'fn f() {}', ':reset').say(':env')).toBe('nothing is defined yet');
  });
});

test.each([
  ['1 + tot', ['total']],
  ['sort_', ['sort_by']],
  ['MC_40', ['MC_40.CONCAT']],
  ['line.', ['from', 'to']],
  ['line.from.', ['x']],
  ['"a".upp', ['upper']],
  ['Shape::', ['Box', 'Dot']],
  ['m.gc', ['gcd']],
  [':ty', [':type']],
  [':load examples/hel', ['examples/hello.pcd']],
  ['zzz', []],
  ['total.upp', []],
  ['total.so', []],
  ['[total].so', ['sort', 'sort_by']],
  ['1 + len("a".split(",")[0].upp', ['upper']],
  ['"a".split(",").upp', []],
  ['let fresh = #{"a": 1}; fresh.ke', ['keys']],
  ['let fresh = 1; fresh.ke', []],
  ['[1].map(|unknown| unknown.upp', ['upper']],
  ['line.from.wid', ['width']],
  ['line.wid', []],
  ['m.upp', []],
  ['import "stdlib/ma', ['stdlib/math.pcd"']],
  ['import "examples/hel', ['examples/hello.pcd"']],
  ['import "exam', ['examples/']],
])('completion of %s', (before, candidates) => {
  const { session } = sessionAfter(
    'struct P { x } struct Line { from, to } enum Shape { Dot, Box(i64) } import "stdlib/math.pcd" as m',
    'fn width(p: P) { p.x }',
    'let total = 1; let line = Line { from: P { x: 1 }, to: 2 }',
  );
  expect(complete(session.scope, before).candidates).toEqual(candidates);
});

test('completion after a dot offers all that fits the type, and nothing else', () => {
  const { scope } = sessionAfter('let s = "a"; let xs = [1]').session;
  const [ofText, ofArray] = ['s.', 'xs.'].map((before) => complete(scope, before).candidates);
  expect(ofText).toEqual(expect.arrayContaining(['len', 'upper', 'words', 'parse']));
  expect(ofArray).toEqual(expect.arrayContaining(['len', 'push', 'sum', 'sort_by', 'join']));
  expect(ofText.filter((name) => ['push', 'abs', 'keys', 'gcd'].includes(name))).toEqual([]);
  expect(ofArray.filter((name) => ['upper', 'abs', 'keys', 'words', 'parse'].includes(name))).toEqual([]);
});

test('`exit` and `help` are commands, unless the user has named something so', () => {
  const { session, say } = sessionAfter();
  expect(['exit', 'quit', 'exit()'].map((word) => session.submit(word).kind)).toEqual(['quit', 'quit', 'quit']);
  expect(say('help')).toBe(say(':help'));
  say('let exit = 1; fn help() { 2 }');
  expect([say('exit'), say('help()')]).toEqual(['1 : i64', '2 : i64']);
});

describe('a value that is wider than the terminal', () => {
  function shown(entry, columns) {
    const { session, say } = sessionAfter('struct P { name, tags }');
    session.columns = columns;
    return say(entry);
  }

  test('is indented, and what fits stays on one line', () => {
    expect(shown('#{"a": [P { name: "日本語日本語", tags: range(100, 108) }], "b": (1,)}', 36).split('\n')).toEqual([
      '#{',
      '    "a": [',
      '        P {',
      '            name: "日本語日本語",',
      '            tags: [',
      '                100, 101, 102, 103,',
      '                104, 105, 106, 107,',
      '            ],',
      '        },',
      '    ],',
      '    "b": (1,),',
      '} : map<string, array<P> | (i64,)>',
    ]);
  });

  test('is still cut short, however long or deep', () => {
    expect(shown('range(0, 100000)', 80)).toMatch(/^\[\n[^]{1000,2500}… \(len 100000\)\n\] : array<i64>$/);
    expect(shown('let a: any = 1; loop(60) { let a: any = [a, a]; } a', 80).length).toBeLessThan(10_000);
  });
});

describe(':save', () => {
  test('writes a program that gives the last value, and that :load takes', () => {
    const folder = scratch({ 'lib/own.pcd': 'fn own() { 100 }', 'out/other': '' });
    const path = join(folder, 'out/saved.pcd');
    const { say } = sessionAfter(
      `import "${relative('.', folder)}/lib/own.pcd"; import "stdlib/math.pcd" as m`,
      '/// Twice.\nfn double(n) { n * 2 }',
      'const K = 3; struct P { x }',
      'let xs = range(0, K).map(double)',
      'for _ in xs { print("."); }',
      'len(xs)',
      'sum(xs)',
      'let (p, _) = (P { x: _ + own() }, 0)',
      'm.max(p.x, 1)',
    );
    say('let broken = 1 / 0');
    expect(say(`:save ${path}`)).toMatch(/^saved \S+$/);
    expect(brikc(['run', path])).toMatchObject({ status: 0, stdout: '...106\n', stderr: '' });
    expect(sessionAfter(`:load ${path}`).say(':doc double')).toContain('Twice.');
    say('fn double(n) { n * 3 }');
    expect(say(`:save ${path}`)).toContain('ran with an older double');
  });

  test('keeps the tests, and a last small number stays a value', () => {
    const path = join(scratch({}), 'saved.pcd');
    sessionAfter(
      'fn double(n) { n * 2 }',
      'test "t" { assert_eq(double(1), 3); }',
      'test "t" { assert_eq(double(sum([1])), 2); }',
      'print("a")',
      '3',
    ).say(`:save ${path}`);
    expect(brikc(['run', path])).toMatchObject({ status: 0, stdout: 'a3\n', stderr: '' });
    expect(brikc(['test', path])).toMatchObject({ status: 0, stdout: expect.stringContaining('1 passed') });
  });

  test('notes a variable that hides a later definition', () => {
    const path = join(scratch({}), 'saved.pcd');
    expect(sessionAfter('let K = 1', 'const K = 2', 'K').say(`:save ${path}`)).toContain('the variable K hides');
  });

  test('keeps a file that another session saved, or that was edited since', () => {
    const path = join(scratch({}), 'saved.pcd');
    const { say } = sessionAfter('6 * 7');
    say(`:save ${path}`);
    expect(sessionAfter(`:load ${path}`, '1').say(`:save ${path}`)).toContain('this session did not write');
    appendFileSync(path, 'fn mine() {}');
    expect(say(`:save ${path}`)).toContain('this session did not write');
    expect(readFileSync(path, 'utf8')).toMatch(/6 \* 7[^]*mine/);
  });

  test('overwrites no other file, and writes no empty one', () => {
    const path = join(scratch({ 'mine.pcd': 'fn mine() {}' }), 'mine.pcd');
    expect(sessionAfter('1').say(`:save ${path}`)).toContain('this session did not write');
    expect(readFileSync(path, 'utf8')).toBe('fn mine() {}');
    expect(sessionAfter('1', ':reset').say(`:save ${path}`)).toContain('nothing to save');
  });
});

test('an entry whose BIR is too large is refused, and the session goes on', () => {
  const name = 'S'.repeat(999);
  const { say } = sessionAfter(`struct ${name} { a }`, `type T = (${`${name},`.repeat(999)});`);
  expect(say(`let f = |x| { ${'let x: T = x;'.repeat(30)} x };`)).toContain('E_TOO_LARGE');
  expect(say('1 + 2')).toBe('3 : i64');
});
