// What `brikc compile` must do alike for js, py and rs, as a user meets it.
import { chmodSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/cases.js';
import { brikc, scratch } from '../support/cli.js';
import { execute, expectSame } from './harness.js';

export const SLOW = { timeout: 900_000 };

/** Functions and a circuit whose names each language has a use for. */
export const LIBRARY = `type Port = i64 requires { self >= 1 };
struct Host { name: string, port: Port, load: f64 }
enum Mode { Off, On(i64) }
fn area(w: i64, h: i64) -> i64 { w * h }
fn moved(host: Host, mode: Mode) -> Host { match mode { Mode::Off => host, Mode::On(port) => Host { port, ..host } } }
fn same(self) { self }
fn class(x) { x + 1 }
fn default(x) { x + 2 }
fn then(x) { x + 3 }
fn type(x) { x + 4 }
fn main(x) { x + 5 }
fn down(n) { if n == 0 { 0 } else { 1 + down(n - 1) } }
fn ratio(a, b) {
    a / b
}
PC area(args: i64) { OUTPUT (args, MC_63.ENV("ARGV_1"), MC_59.READ_LINE()); }`;

/** Compiles `main.pcd` in a new folder. */
export function compiled(source, target, output, flags = []) {
  const cwd = scratch({ 'main.pcd': source });
  const { status, stderr } = brikc(['compile', 'main.pcd', '--target', target, '-o', output, ...flags], {
    cwd,
    ...SLOW,
  });
  expect(status, stderr).toBe(0);
  return cwd;
}

const count = (length, make, separator = ' ') => Array.from({ length }, (_, index) => make(index)).join(separator);

/** `build(cwd)` gives the command that runs `output`, and `runTests(cwd)` runs what `--emit-tests` wrote. */
export function testCommands({ target, output, build, runTests, links = 10_000 }) {
  function expectAsOnTheVm(source, { flags = [], inputs = [''] } = {}) {
    const cwd = compiled(source, target, output, flags);
    const command = build(cwd);
    // Warnings come from compiling, so a program that is already built has none to print.
    const run = ['run', 'main.pcd', '--no-warnings', ...flags];
    for (const stdin of inputs) expectSame(execute(command, { cwd, stdin }), brikc(run, { cwd, stdin }));
  }

  test('runs long chains, deep nesting and the deepest calls', SLOW, () => {
    const opening = (level) => `loop(2) as i${level} { try { if n > 0 { let trail = trail + "${level % 10}";`;
    const closing = (level) => `} if i${39 - level} == 0 { break; } } catch (e) { throw e + "!"; } }`;
    expectAsOnTheVm(`fn choose(n) { ${count(links, (at) => `if n == ${at} { "is ${at}" } else`)} { "none" } }
      fn total(n) { ${count(links, () => 'n', ' + ')} }
      fn nested(n, d) { let trail = ""; ${count(40, opening)}
        for c in "ab" { if c == "a" { continue; } let trail = trail + c + 1 / d; } ${count(40, closing)} trail }
      fn down(n) { ${'if n > 0 { loop(1) { '.repeat(100)} let f = |m| down(m); return f(n - 1) + 1; ${'} }'.repeat(100)} 0 }
      PC a {
        MC_31.YIELD((choose(0), choose(${links - 1}), choose(-1), total(3), nested(1, 1), nested(0, 1), down(2047)));
        MC_31.YIELD(len([${count(links, (at) => at, ', ')}]));
        try { nested(1, 0); } catch (e) { MC_31.YIELD(e); }
        OUTPUT down(2048);
      }`);
  });

  test('reads standard input in each encoding, and runs commands that were allowed', SLOW, () => {
    const text = '\ufeffé😀\r\nsecond\nrest';
    const inputs = [text, Buffer.from(text, 'utf16le'), Buffer.from(text, 'utf16le').swap16(), Buffer.of(97, 10, 255)];
    const source = `PC a {
      MC_31.YIELD([MC_59.READ_LINE(), MC_56.READ("/dev/stdin")]);
      for command in ["printf é", "exit 3", "cat", "kill -9 $$"] {
        try { MC_31.YIELD(MC_60.EXEC(command)); } catch (problem) { MC_31.YIELD(problem); }
      }
      OUTPUT 4; }`;
    expectAsOnTheVm(source, { flags: ['--allow', 'process'], inputs });
  });

  test('replaces a file through a link, and ends quietly when its reader has gone', SLOW, () => {
    const source = 'PC a { MC_57.WRITE_FILE("link", "new"); while true { MC_31.YIELD("é"); } OUTPUT 1; }';
    const cwd = compiled(source, target, output);
    const real = join(cwd, 'real');
    writeFileSync(real, 'the old text');
    chmodSync(real, 0o640);
    symlinkSync('real', join(cwd, 'link'));
    const piped = ['sh', '-c', '{ "$@"; echo "status $?" >&2; } | head -n 2', 'sh', ...build(cwd)];
    expect(execute(piped, { cwd })).toEqual({ status: 0, stdout: 'é\né\n', stderr: 'status 0\n' });
    expect([readFileSync(real, 'utf8'), statSync(real).mode & 0o777]).toEqual(['new', 0o640]);
  });

  test('the self-hosted compiler, built for it, compiles itself to the same bytes', SLOW, () => {
    const [cwd, source] = [scratch(), join(ROOT, 'selfhost', 'brikc.pcd')];
    expect(brikc(['compile', source, '--target', target, '-o', output], { cwd, ...SLOW }).stderr).toBe('');
    expectSame(execute([...build(cwd), source], { cwd, ...SLOW }), brikc(['compile', source], SLOW));
  });

  test('emitted tests pass, and fail when the generated code is changed', SLOW, () => {
    const source = `struct Order { total: i64, note: string }
      enum Rate { Flat, Share(f64, (bool, i64)) }
      fn fee(order: Order) -> i64 { if order.total > 100 { order.total / 7777 } else { 100 / order.total } }
      fn scaled(rate: Rate, all: array<i64>) ensures { len(result) >= 1 } { #{"rate": rate, 1: all} }
      PC a(total: i64) {
        MC_31.YIELD(MC_59.READ_LINE() + MC_63.ENV("ARGV_1") + MC_63.ENV("HOME"));
        if total == 5 { OUTPUT 1; }
        OUTPUT [fee(Order { total, note: "é" }), 2.0];
      }`;
    const cwd = compiled(source, target, output, ['--emit-tests']);
    expect(runTests(cwd)).toMatchObject({ status: 0 });
    const path = join(cwd, output);
    writeFileSync(path, readFileSync(path, 'utf8').replaceAll('7777', '7'));
    const { status, stdout, stderr } = runTests(cwd);
    expect([status === 0, stdout + stderr]).toEqual([false, expect.stringMatching(/(not ok|FAIL|failures).*\s*.*fee/)]);
  });
}
