import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { load } from '../../../dist/index.js';
import { scratch } from '../../support/cli.js';
import { faulted, programOf, valued } from './support.js';

const SOURCE = `extern fn look(n: i64) -> any;
extern fn approve(cents: i64) -> bool;
PC refund(cents: i64) {
  let lot = MC_53.RAND(1000000);
  let seen = look(lot);
  MC_58.WRITE(MC_59.READ_LINE());
  let first = approve(cents);
  OUTPUT (lot, to_string(seen), first, approve(cents + 1), MC_59.READ_LINE());
}`;

const AWKWARD = new Map([
  ['b', [2n ** 62n, NaN, -Infinity, 1e300, null, '😀']],
  ['1', { $int: 'x', inner: new Map([[5, new Date(7)]]) }],
  ['', JSON.parse('{"__proto__": 1}')],
]);

const program = programOf(SOURCE);
const started = (options) =>
  program.start({ cents: 250 }, { host: { look: () => AWKWARD }, stdin: 'one\ntwo\n', ...options });
const linesOf = (bytes) => Buffer.from(bytes).toString().trimEnd().split('\n').slice(0, -1).map(JSON.parse);

/** As someone would who knows the format. */
function forged(lines) {
  const content = lines.map((line) => `${JSON.stringify(line)}\n`).join('');
  return `${content}${JSON.stringify({ sha256: createHash('sha256').update(content).digest('hex') })}\n`;
}

test('a restored run ends as the saved one does, and repeats no call', () => {
  const step = started();
  const look = vi.fn();
  const restored = programOf(SOURCE).restore(step.save(), { host: { look } });
  expect(restored).toMatchObject({ kind: 'call', name: 'approve', args: [250] });
  expect(restored.save()).toEqual(step.save());
  const again = load(program.bir).program.restore(restored.resume(true).save());
  const result = step.resume(true).resume(false);
  expect(result).toMatchObject({ kind: 'value', stdout: 'one' });
  expect({ ...again.resume(false), steps: 0 }).toEqual({ ...result, steps: 0 });
  expect(look).not.toHaveBeenCalled();
});

test('a file that was written is not written again, and an open one cannot be saved', () => {
  const folder = scratch();
  const path = join(folder, 'log.txt');
  const writer = programOf(`extern fn ask() -> i64;
    PC p(path: string) { let fd = MC_34.OPEN(path, 3); MC_33.WRITE(fd, "x", 1); ask(); MC_35.CLOSE(fd); ask(); OUTPUT MC_56.READ(path); }`);
  const allow = { read: [folder], write: [folder] };
  writeFileSync(path, '');
  const step = writer.start({ path }, { allow });
  expect(() => step.save()).toThrow('file open');
  const saved = step.resume(0).save();
  expect(writer.restore(saved, { allow }).resume(0)).toEqual(valued('x'));
  expect(writer.restore(saved).resume(0)).toEqual(faulted('F_DENIED'));
  // Cut before the file is closed, it would let the run go on with a handle that is not its own.
  for (const count of [2, 3, 4, 5])
    expect(writer.restore(forged(linesOf(saved).slice(0, count)), { allow })).toEqual(faulted('F_IO', 'saved run'));
  expect(readFileSync(path, 'utf8')).toBe('x');
});

test('a saved run keeps its limits, and cannot raise them', () => {
  const saved = started({ limits: { calls: 2 } }).save();
  expect(program.restore(saved).resume(true)).toEqual(faulted('F_LIMIT', '2 host calls'));
  expect(program.restore(saved, { limits: { calls: 3 } }).resume(true).kind).toBe('call');
  const [header] = linesOf(program.restore(started({ limits: { steps: Infinity } }).save()).save());
  expect(header.limits.steps).toBe(100_000_000);
});

describe('is refused', () => {
  const saved = started().save();
  const edited = (edit) => {
    const lines = linesOf(saved);
    edit(lines);
    return program.restore(forged(lines));
  };

  test('by another program', () => {
    expect(programOf(SOURCE.replace('+ 1', '+ 2')).restore(saved)).toEqual(faulted('F_IO', 'another program'));
  });

  test('with any byte changed, or cut short', () => {
    for (let at = 0; at < saved.length - 1; at++) {
      expect(program.restore(saved.with(at, saved[at] ^ 1))).toEqual(faulted('F_IO'));
      expect(program.restore(saved.subarray(0, at))).toEqual(faulted('F_IO'));
    }
  });

  test.each([
    ['a later version', (lines) => (lines[0].brikc_saved_run = 2), 'F_IO', 'version 2'],
    ['no limits', (lines) => delete lines[0].limits, 'F_IO', 'line 1'],
    ['another input', (lines) => (lines[0].inputs.cents = 9), 'F_IO', 'line 5'],
    ['an input of another type', (lines) => (lines[0].inputs.cents = 'x'), 'F_IO', 'line 2'],
    ['an answer to no request', (lines) => (lines[3].answer = 9), 'F_IO', 'line 4'],
    ['an entry of two kinds', (lines) => (lines[3].call = 'close'), 'F_IO', 'line 4'],
    ['an answer of the wrong type', (lines) => lines.push({ answer: 2, result: 'yes' }), 'F_TYPE', 'must be bool'],
    [
      'an answer that is no value',
      (lines) => lines.push({ answer: 2, result: { $int: '1e99' } }),
      'F_TYPE',
      'stored answer',
    ],
  ])('with a right checksum and %s', (_, edit, code, message) => {
    expect(edited(edit)).toEqual(faulted(code, message));
  });
});
