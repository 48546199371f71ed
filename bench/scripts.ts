// What an agent's script costs, beside other sandboxes for Node: its first run, and its calls of the host.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../host/node/package.js';
import type { Comparison } from './results.js';
import { type Sandbox, SANDBOXES } from './sandboxes/sandbox.js';
import { BRIKC, shellLoop, timeInTurns } from './timing.js';
import type { Effort } from './workloads.js';

const NAMES = Object.keys(SANDBOXES);
const PEERS = NAMES.slice(1);

function loadSandboxes(): Promise<Sandbox[]> {
  return Promise.all(Object.values(SANDBOXES).map((load) => load()));
}

function besidePeers(name: string, [value, ...theirs]: readonly number[]): Comparison[] {
  return PEERS.map((peer, at) => ({ name, value, peer, peerValue: theirs[at], unit: 'ms' }));
}

function demandEqual(who: string, given: unknown, expected: unknown): void {
  if (given !== expected) throw new Error(`${who} gives ${String(given)}, and not ${String(expected)}`);
}

/** The median times, after some rounds to warm up. */
async function warmTimes(tasks: readonly (() => unknown)[], rounds: number): Promise<number[]> {
  await timeInTurns(tasks, Math.ceil(rounds / 2));
  return (await timeInTurns(tasks, rounds)).map(({ ms }) => ms);
}

async function warmScripts(sandboxes: readonly Sandbox[], { rounds, share }: Effort): Promise<Comparison[]> {
  const batch = Math.ceil(100 * share);
  const results = sandboxes.map((): string[] => []);
  const tasks = sandboxes.map(({ script, evaluate }, at) => () => {
    for (let done = 0; done < batch; done++) results[at].push(evaluate(script(results[at].length)));
  });
  const times = await warmTimes(tasks, rounds * 2);
  results.forEach((own, at) => own.forEach((result, seed) => demandEqual(NAMES[at], result, results[0][seed])));
  return besidePeers(
    'a new script, warm process',
    times.map((ms) => ms / batch),
  );
}

async function coldScripts(sandboxes: readonly Sandbox[], { rounds, scratch }: Effort): Promise<Comparison[]> {
  const [ours] = sandboxes;
  const driver = [process.execPath, packagePath('dist/bench/sandboxes/cold.js')];
  const contenders = [
    { name: 'brikc run', sandbox: ours, command: [...BRIKC, 'run', '--sandbox'] },
    ...sandboxes.map((sandbox, at) => ({ name: NAMES[at], sandbox, command: [...driver, NAMES[at]] })),
  ];
  const bare = shellLoop('"$@" && echo', [process.execPath, '-e', '0']);
  const shells = contenders.map(({ command }) => shellLoop('"$@" "$line" </dev/null', command));
  // The files and the right results are made first, so that only the processes are timed.
  const samples = rounds === 1 ? 1 : rounds * 4;
  const seeds = Array.from({ length: samples + Math.ceil(samples / 2) }, (_, seed) => seed);
  const expected = seeds.map((seed) => ours.evaluate(ours.script(seed)));
  const tasks = contenders.map(({ name, sandbox }, at) => {
    const fileOf = (seed: number): string => join(scratch, `script-${at}-${seed}${sandbox === ours ? '.pcd' : ''}`);
    for (const seed of seeds) writeFileSync(fileOf(seed), sandbox.script(seed));
    let seed = 0;
    return async () => demandEqual(name, await shells[at].ask(fileOf(seed)), expected[seed++]);
  });
  const [node, ...whole] = await warmTimes([() => bare.ask(''), ...tasks], samples).finally(() =>
    [bare, ...shells].forEach((shell) => shell.stop()),
  );
  const [command, embedded, ...theirs] = whole.map((ms) => ms - node);
  return [
    ...besidePeers('a new script, cold process above bare Node, embedding API', [embedded, ...theirs]),
    ...besidePeers('a new script, cold process above bare Node, brikc run', [command, ...theirs]),
  ];
}

export async function firstRun(effort: Effort): Promise<Comparison[]> {
  const sandboxes = await loadSandboxes();
  return [...(await warmScripts(sandboxes, effort)), ...(await coldScripts(sandboxes, effort))];
}

async function callInTurn({ sumOfCalls }: Sandbox, name: string, count: number): Promise<void> {
  demandEqual(name, await sumOfCalls(count, (index) => Promise.resolve(index % 2)), Math.floor(count / 2));
}

/** No call is answered until every run has made its own. */
async function waitTogether({ sumOfCalls }: Sandbox, name: string, runs: number): Promise<void> {
  const answers: (() => void)[] = [];
  const start = (_: unknown, run: number): Promise<number> =>
    sumOfCalls(1, () => {
      return new Promise((resolve) => {
        if (answers.push(() => resolve(run)) === runs) for (const answer of answers) answer();
      });
    });
  (await Promise.all(Array.from({ length: runs }, start))).forEach((total, run) => demandEqual(name, total, run));
}

export async function hostCalls({ rounds, share }: Effort): Promise<Comparison[]> {
  const sandboxes = await loadSandboxes();
  const [calls, runs] = [Math.ceil(10_000 * share), Math.ceil(1000 * share)];
  const callsOf = (count: number): string => `${count.toLocaleString('en-US')} awaited host calls`;
  const [tenfold, ...inTurn] = await warmTimes(
    [
      () => callInTurn(sandboxes[0], NAMES[0], 10 * calls),
      ...sandboxes.map((sandbox, at) => () => callInTurn(sandbox, NAMES[at], calls)),
    ],
    rounds,
  );
  const together = await warmTimes(
    sandboxes.map((sandbox, at) => () => waitTogether(sandbox, NAMES[at], runs)),
    rounds,
  );
  return [
    ...besidePeers(callsOf(calls), inTurn),
    { name: callsOf(10 * calls), value: tenfold, peer: 'a tenth as many', peerValue: inTurn[0], unit: 'ms' },
    ...besidePeers(`${runs.toLocaleString('en-US')} new scripts that wait at once`, together),
  ];
}
