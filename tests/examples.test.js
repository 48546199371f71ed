// Slow: it starts many processes.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ROOT } from './support/cases.js';
import { brikc, scratch } from './support/cli.js';

const example = (name, args, options) => brikc(['run', join(ROOT, 'examples', `${name}.pcd`), '--', ...args], options);
const printed = (stdout) => ({ status: 0, stdout, stderr: '' });
const refused = (status, reason) => ({ status, stdout: '', stderr: expect.stringContaining(reason) });

test('hello greets its argument', () => {
  expect(example('hello', ['Ada'])).toEqual(printed('Hello, Ada!\n'));
});

describe('word_counter', () => {
  test('counts each file, the total and the commonest words', () => {
    const cwd = scratch({ 'a.txt': 'One 😀 two.\nTwo\n', 'b.txt': 'two, one' });
    expect(example('word_counter', ['--top', '2', 'a.txt', 'b.txt'], { cwd })).toEqual(
      printed(
        '       2        4       15 a.txt\n' +
          '       0        2        8 b.txt\n' +
          '       2        6       23 total\n' +
          '       3 two\n' +
          '       2 one\n',
      ),
    );
  });

  test('reads standard input without a file', () => {
    expect(example('word_counter', [], { stdin: 'a b\n' })).toEqual(printed('       1        2        4\n'));
  });

  test('names a missing file', () => {
    expect(example('word_counter', ['absent.txt'], { cwd: scratch() })).toEqual(refused(1, 'absent.txt'));
  });
});

describe('kv_store', () => {
  test('keeps its entries across runs', () => {
    const cwd = scratch();
    const store = (...words) => example('kv_store', ['store.json', ...words], { cwd });
    expect(store('set', 'b', 'say "é"')).toEqual(printed(''));
    expect(store('set', 'a', '1')).toEqual(printed(''));
    expect(store('list')).toEqual(printed('a=1\nb=say "é"\n'));
    expect(store('delete', 'a')).toEqual(printed(''));
    expect(store('get', 'a')).toEqual(refused(1, 'no key "a"'));
    expect(JSON.parse(readFileSync(join(cwd, 'store.json'), 'utf8'))).toEqual({ b: 'say "é"' });
  });

  test('leaves a damaged store as it is', () => {
    const cwd = scratch({ 'store.json': '{"a": ' });
    expect(example('kv_store', ['store.json', 'set', 'b', '2'], { cwd })).toEqual(refused(1, 'line 1, column 7'));
    expect(readFileSync(join(cwd, 'store.json'), 'utf8')).toBe('{"a": ');
  });

  test('shows its usage without a command', () => {
    expect(example('kv_store', [])).toEqual(refused(2, 'usage:'));
  });
});

describe('json_tool', () => {
  const document = {
    users: [
      { id: 1, tags: [] },
      { id: 2.5, tags: ['a', null] },
    ],
    empty: {},
  };
  const stdin = JSON.stringify(document);

  test('lays a document out as JSON.stringify does', () => {
    expect(example('json_tool', [], { stdin })).toEqual(printed(`${JSON.stringify(document, null, 2)}\n`));
  });

  test('selects by path', () => {
    expect(example('json_tool', ['--compact', 'users.*.id'], { stdin })).toEqual(printed('[1,2.5]\n'));
    expect(example('json_tool', ['users.2'], { stdin })).toEqual(refused(1, 'there is no "2"'));
  });
});

test('the order assistant refunds only once a later process has approved', () => {
  const cwd = scratch();
  const assistant = (...args) => {
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      [join(ROOT, 'examples/order_assistant.mjs'), ...args],
      { cwd, encoding: 'utf8' },
    );
    return { status, stdout, stderr };
  };
  expect(assistant('ask', 'ada').stdout).toContain('refund 4200 cents of order 2?');
  expect(assistant('approve').stdout).toMatch(/^paid 4200 cents.*\n.*refund 750 cents of order 3\?/);
  expect(assistant('decline')).toEqual(printed('refunded 4200 cents; declined orders: [3]\n'));
  expect(assistant('approve')).toEqual(refused(1, 'no refund is waiting'));
});
