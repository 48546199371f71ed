// Slow: it starts several hooks at once.
import { cpSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { StoredHistory } from '../../dist/guard/state.js';
import { hashOf } from '../../dist/host/node/algorithms.js';
import { demandRoom } from '../../dist/host/policy/history.js';
import { compile, createGuard } from '../../dist/index.js';
import { scratch } from '../support/cli.js';
import { ALLOWED, blocked, BUDGET, launch } from './support.js';

const guardOf = (source, options) => createGuard(compile(source).program, options);

describe('createGuard', () => {
  test('an action that does not fit its type blocks, naming the field', () => {
    const guard = guardOf(BUDGET);
    expect(guard.decide({ cents: 1 })).toEqual({ ...ALLOWED, file: 'main.pcd', line: 7 });
    expect(guard.decide({ cents: '1' })).toMatchObject(blocked('action.cents must be i64'));
    expect(guard.decide('{"cents":1.0}')).toMatchObject(blocked('action.cents must be i64'));
    expect(guard.decide({})).toMatchObject(blocked('lacks the field cents'));
    expect(guard.decide('{"cents":500,"cents":1}')).toMatchObject(blocked('cents'));
    const circular = { cents: 1 };
    circular.self = circular;
    for (const action of ['{', undefined, circular, { cents: 1, a: NaN }, { cents: 1, a: new Map() }, { cents: 1n }])
      expect(guard.decide(action)).toEqual(blocked('not JSON'));
  });

  test('a failed refinement names its field, among others of the same type', () => {
    const guard = guardOf(`type Cents = i64 requires { self > 0 };
      struct Fee { cents: Cents }
      enum Extra { Split(Cents, Cents) }
      struct Payment { tip: Cents, cents: Cents, parts: array<Cents>, fees: array<Fee>, extra: Extra }
      PC p(action: Payment) { OUTPUT if action.cents < 9 { "ALLOW" } else { "BLOCK: much" }; }`);
    const good = { tip: 1, cents: 1, parts: [1], fees: [{ cents: 1 }], extra: { Split: [1, 1] } };
    const faults = [
      ['tip', { tip: 0 }],
      ['cents', { cents: 0 }],
      ['parts', { parts: [1, 0] }],
      ['fees[1].cents', { fees: [{ cents: 1 }, { cents: 0 }] }],
      ['extra[1]', { extra: { Split: [1, 0] } }],
    ];
    // Often enough for the check to be compiled.
    for (let round = 0; round < 200; round++) {
      expect(guard.decide(good)).toMatchObject(ALLOWED);
      for (const [place, change] of faults)
        expect(guard.decide({ ...good, ...change })).toMatchObject(blocked(`action.${place}: a value of type Cents`));
    }
  });

  test('`action` is what the library parses from standard input', () => {
    const guard = guardOf(`import "stdlib/json.pcd";
      PC same(action) { OUTPUT if f"{[action]}" == f"{[parse(MC_56.READ("/dev/stdin"))]}" { "ALLOW" } else { "BLOCK: differs" }; }`);
    const texts = [
      'null',
      '-0',
      '1.0',
      '1e+21',
      '0.1',
      '9007199254740992',
      '"é😀\\n"',
      '{"b":1,"2":[true]}',
      '{"__proto__":{}}',
    ];
    expect(texts.filter((text) => guard.decide(text).decision !== 'allow')).toEqual([]);
    const lenient = guardOf('PC p(action) { OUTPUT if action == 0 { "BLOCK: zero" } else { "ALLOW" }; }');
    for (const text of ['"\\ud800"', '['.repeat(600) + ']'.repeat(600)])
      expect(lenient.decide(text)).toMatchObject(blocked('F_THROW'));
  });

  test('history holds the allowed actions of one conversation, for the stated time', () => {
    const guard = guardOf(BUDGET, { historySeconds: 10 });
    const pay = (cents, now, session_id = 'a') => guard.decide({ cents, session_id }, { now }).reason;
    expect([
      pay(60, 0),
      pay(60, 1),
      pay(60, 2, 'b'),
      pay(40, 5000),
      pay(1, 9999),
      pay(61, 10_000),
      pay(60, 10_000),
    ]).toEqual(['', '60 are spent', '', '', '100 are spent', '40 are spent', '']);
  });

  test('a full history blocks until its time has passed', () => {
    const guard = guardOf('PC p(history: array) { OUTPUT if len(history) < 9 { "ALLOW" } else { "BLOCK: no" }; }', {
      historySeconds: 1,
    });
    const action = { text: 'x'.repeat(9 * 2 ** 20) };
    expect([0, 1, 1000].map((now) => guard.decide(action, { now }))).toMatchObject([
      ALLOWED,
      blocked('is full'),
      ALLOWED,
    ]);
    expect(() => demandRoom(Array(10_000).fill({ action: '1' }), '1')).toThrow('10000 actions');
  });

  test('a given input wins, and wrong options throw', () => {
    const clock = 'PC p(now: i64) { OUTPUT f"ASK: {now}"; }';
    expect(guardOf(clock, { inputs: { now: 7 } }).decide({}).reason).toBe('7');
    const before = Date.now();
    expect(Number(guardOf(clock).decide({}).reason)).toBeGreaterThanOrEqual(before);
    expect(() => guardOf('PC p(word: string) { OUTPUT word; }')).toThrow('needs the input word');
    expect(() => guardOf('fn f() { 1 }')).toThrow('no circuit');
    for (const options of [
      { limit: {} },
      { historySeconds: 0 },
      { allow: { process: true } },
      { inputs: { other: 1 } },
    ])
      expect(() => guardOf(clock, options)).toThrow(TypeError);
  });
});

describe('--state', () => {
  const entry = (time) => ({ id: `id${time}`, time, action: '{}' });

  test('of two that read the same history, one adds to it', () => {
    const history = new StoredHistory(scratch(), 1);
    const [first, second] = [history.recall('../a', 0), history.recall('../a', 0)];
    expect([first.add(entry(1)), second.add(entry(2))]).toEqual([true, false]);
    expect(history.recall('../a', 1000).entries).toMatchObject([entry(1)]);
    expect(history.recall('../a', 1001).entries).toEqual([]);
  });

  test('old entries are deleted, what a killed hook left is ignored, and damage is not', () => {
    const root = scratch();
    const [history, folder] = [new StoredHistory(root, 1), join(root, hashOf(''))];
    for (const time of [0, 1e7]) history.recall('', time).add(entry(time));
    expect(readdirSync(folder)).toEqual(['2.json']);
    writeFileSync(join(folder, 'left.tmp'), '{"ver');
    expect(history.recall('', 1e7).entries).toHaveLength(1);
    writeFileSync(join(folder, '2.json'), '');
    expect(() => history.recall('', 1e7)).toThrow('2.json is damaged');
  });

  test('an entry of version 1 is read', () => {
    const root = scratch();
    cpSync('tests/formats/history-version-1.json', join(root, hashOf('a'), '1.json'));
    expect(new StoredHistory(root, Infinity).recall('a', 0).entries).toMatchObject([{ action: '{"cents":60}' }]);
  });

  test('hooks that run at once share one budget, and their log replays', async () => {
    const cwd = scratch({ 'p.pcd': BUDGET });
    const hook = (...flags) => launch(['guard', 'p.pcd', '--hook', ...flags], cwd, '{"cents":30}');
    const results = await Promise.all(
      Array.from({ length: 6 }, () => hook('--state', 's', '--log', 'log', '--timeout', '60000')),
    );
    expect(results.map(({ stderr }) => stderr).sort()).toEqual(['', '', '', ...Array(3).fill('90 are spent\n')]);
    expect((await launch(['policy', 'replay', 'p.pcd', 'log'], cwd)).stdout).toBe('0 of 6 decisions would change\n');
    expect(await hook()).toMatchObject({ status: 2, stderr: expect.stringContaining('only with --state') });
    expect(await hook('--state', 'p.pcd')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('cannot keep the history'),
    });
  });
});
