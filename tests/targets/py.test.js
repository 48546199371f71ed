// Slow: it runs the whole corpus, a process for each program.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lackOfPython, translateToPython } from '../../dist/targets/python/translate.js';
import { quote } from '../../dist/vm/values/show.js';
import { brikc, scratch } from '../support/cli.js';
import { describeTarget, describeWith, execute, expectSame } from './harness.js';
import { compiled, LIBRARY, SLOW, testCommands } from './languages.js';

const PROBES = [['python3', '--version']];

describeTarget({
  name: 'py',
  probes: PROBES,
  lack: lackOfPython,
  seeds: 10,
  build(units, folder) {
    // A version manager's wrapper can take longer to start than the case takes to run.
    const python = execute(['python3', '-c', 'import sys; print(sys.executable)']).stdout.trim();
    return units.map((unit, index) => {
      const path = join(folder, `case${index}.py`);
      writeFileSync(path, translateToPython(unit));
      return { command: [python, '-I', '-S', '-W', 'error', path] };
    });
  },
});

describeWith('brikc compile --target py', PROBES, () => {
  const python = (...args) => ['python3', '-W', 'error', ...args];
  testCommands({
    target: 'py',
    output: 'main.py',
    build: () => python('main.py'),
    runTests: (cwd) => execute(python('-B', '-m', 'unittest'), { cwd }),
  });

  test('offers the circuit and every function, and raises faults', () => {
    const stdin = `import ast, pathlib, sys
from main import *
ast.parse(pathlib.Path("main.py").read_text(), feature_version=(3, 10))
limit = sys.getrecursionlimit()
host = {"name": "a", "port": 80, "load": 1}
print(area(6, h=7), area(2**40, 2**40), [each(0) for each in (class_, default, then, type, main)], down(4096))
print(moved(host, {"On": [443]}), same([None, (1, 2.0), {1: True}]), area_(1, args_=["two"], stdin="three"))
loop = []
loop.append(loop)
for wrong in (lambda: ratio(1, 0), lambda: moved(dict(host, port=0), "Off"), lambda: area(2**63, 1), lambda: same(loop)):
    try:
        wrong()
    except Fault as fault:
        print(fault.code, fault.line)
print(sys.getrecursionlimit() == limit)`;
    const { stdout, stderr } = execute(python('-'), { cwd: compiled(LIBRARY, 'python', 'main.py'), stdin });
    expect([stderr, ...stdout.trim().split('\n')]).toEqual([
      '',
      '42 9223372036854775807 [1, 2, 3, 4, 5] 4096',
      "{'name': 'a', 'port': 443, 'load': 1.0} [None, (1, 2.0), {1: True}] (1, 'two', 'three')",
      ...['F_DIV_ZERO 14', expect.stringMatching(/^F_CONTRACT/), 'F_TYPE 4', 'F_TYPE 6', 'True'],
    ]);
  });

  test('fills in defaults, and drops the further keys of an open struct', () => {
    const cwd = compiled('struct S { a: f64 = 1, b = "b", .. } fn same(s: S) { s }', 'python', 'main.py');
    const stdin = 'from main import same\nprint(same({"b": None, "c": 3}))';
    expect(execute(python('-'), { cwd, stdin }).stdout).toBe("{'a': 1.0, 'b': 'b'}\n");
  });

  test('matches patterns, and sends and ignores signals, as the VM does', SLOW, () => {
    const patterns = String.raw`^a.c$ (?i)kσ (?s)a.c (?m)^c$ \bc\B \pL\d{2,} [^\s[:alpha:]]+$ (a*)*b|😀? (?=a) \1 a{2,1} ( \z`;
    const texts = ['', 'abc', 'a\nc', 'abc\n', '\u212aς', 'é12', 'a cd', '(?=a) \\1 (', `${'a'.repeat(60)}!`];
    const tests = [...patterns.split(' '), '^(a+)+$'].map((pattern) => `matches(text, ${quote(pattern)})`);
    const cwd = compiled(
      `const WORD = "^[a-z]+$";
      fn matches(text, pattern: string) { MC_47.MATCH(text, pattern) }
      PC a {
        for text in [${texts.map(quote)}] { MC_31.YIELD([${tests}, matches(text, WORD)]); }
        try { MC_62.SIGNAL(9); } catch (problem) { MC_31.YIELD(problem); }
        OUTPUT (MC_62.SIGNAL(15), MC_62.SIGNAL(15), MC_61.KILL(to_int(MC_60.EXEC("echo $PPID")), 15));
      }`,
      ...['py', 'main.py', ['--allow', 'process']],
    );
    expectSame(execute(python('main.py'), { cwd }), brikc(['run', 'main.pcd', '--allow', 'process'], { cwd }));
  });

  test('refuses a cipher and a computed pattern, with their lines', () => {
    const cwd = scratch({
      'a.pcd': 'PC a {\n let sealed = MC_50.ENCRYPT("k", "s");\n OUTPUT MC_47.MATCH("s", sealed); }',
    });
    const { status, stderr } = brikc(['compile', 'a.pcd', '--target', 'py'], { cwd });
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/a.pcd:2: .*ENCRYPT.* py[^]*a.pcd:3: .*MATCH.*computed/),
    ]);
  });
});
