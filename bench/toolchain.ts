// Start-up, the speed of Gen0, the self-compile, and the comparison of two policies.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../host/node/package.js';
import { readImport, readSource } from '../host/node/sources.js';
import { compile } from '../compiler/compile.js';
import { buildNative, NATIVE } from './contenders.js';
import type { Comparison } from './results.js';
import { BRIKC, output, shellLoop, timeInTurns } from './timing.js';
import { type Effort, fewer, isQuick } from './workloads.js';

const EVENT = JSON.stringify({
  tool_name: 'Write',
  tool_input: { file_path: 'src/a.ts', content: 'x' },
  cwd: '/project',
});
const COMPILER = packagePath('selfhost/brikc.pcd');

/** Whole processes, each beside the peer. The `untimed` rounds come first, and fill the caches. */
async function compareWith(
  peer: string,
  commands: Record<string, readonly string[]>,
  rounds: number,
  scratch: string,
  untimed = 0,
): Promise<Comparison[]> {
  const names = Object.keys(commands);
  const event = join(scratch, 'event.json');
  writeFileSync(event, EVENT);
  const shells = Object.values(commands).map((command) => shellLoop('"$@" <"$line" >/dev/null && echo', command));
  const tasks = shells.map((shell) => () => shell.ask(event));
  const timings = await timeInTurns(tasks, untimed)
    .then(() => timeInTurns(tasks, rounds))
    .finally(() => shells.forEach((shell) => shell.stop()));
  const peerValue = timings[names.indexOf(peer)].ms;
  return names
    .map((name, index): Comparison => ({ name, value: timings[index].ms, peer, peerValue, unit: 'ms' }))
    .filter(({ name }) => name !== peer);
}

export function startUp(effort: Effort): Promise<Comparison[]> {
  const { rounds, scratch } = effort;
  const [hello, policy] = ['hello', 'agent_policy'].map((name) => packagePath(`examples/${name}.pcd`));
  const commands: Record<string, readonly string[]> = {
    'node -e 0': [process.execPath, '-e', '0'],
    'brikc run, hello': [...BRIKC, 'run', hello],
    'brikc run, the policy example': [...BRIKC, 'run', policy],
    'brikc guard --hook, the policy example, from the second call on': [...BRIKC, 'guard', policy, '--hook'],
  };
  if (!isQuick(effort) && NATIVE.version() !== null) {
    commands['native hello'] = [buildNative(hello, join(scratch, 'hello'))];
    commands['native policy example'] = [buildNative(policy, join(scratch, 'policy'))];
  }
  return compareWith('node -e 0', commands, isQuick(effort) ? 1 : rounds * 6, scratch, 1);
}

/** Beside the smallest proof, which is mostly the solver's start. The command fails unless it proves the narrowing. */
export function policyDiff(effort: Effort): Promise<Comparison[]> {
  const { scratch } = effort;
  const [old, edited] = [packagePath('bench/rules.pcd'), join(scratch, 'narrowed.pcd')];
  writeFileSync(
    edited,
    readFileSync(old, 'utf8').replace('"Write" if is_within(path, "/app")', '"Write" if is_within(path, "/app/src")'),
  );
  const commands = {
    'brikc verify, two clauses': [...BRIKC, 'verify', packagePath('examples/policy_proved.pcd')],
    'brikc policy diff, 20 rules': [...BRIKC, 'policy', 'diff', old, edited],
  };
  return compareWith('brikc verify, two clauses', commands, fewer(effort), scratch);
}

export function selfCompile(effort: Effort): Promise<Comparison[]> {
  const { scratch } = effort;
  const gen0 = [...BRIKC, 'compile', COMPILER];
  const gen1 = join(scratch, 'gen1.bir');
  const itself = [...BRIKC, 'run', gen1, '--', COMPILER];
  writeFileSync(gen1, output(gen0));
  if (output(itself) !== readFileSync(gen1, 'utf8')) throw new Error('the two compilers disagree');
  return compareWith('Gen0', { Gen0: gen0, 'brikc.pcd compiling itself': itself }, fewer(effort), scratch);
}

function linesIn(paths: readonly string[]): number {
  return paths.reduce((sum, path) => sum + readFileSync(path, 'utf8').split('\n').length - 1, 0);
}

/** Both warm and in this process, from reading the files to the last check. Only Gen0 also emits. */
export async function compilerSpeed(effort: Effort): Promise<Comparison[]> {
  const { default: ts } = await import('typescript');
  const config = ts.parseJsonConfigFileContent(
    ts.readConfigFile(packagePath('tsconfig.json'), ts.sys.readFile).config,
    ts.sys,
    packagePath(),
  );
  const files = isQuick(effort) ? [packagePath('vm/limits.ts')] : config.fileNames;
  const options = isQuick(effort) ? { ...config.options, types: [] } : config.options;
  const tsc = (): unknown => ts.getPreEmitDiagnostics(ts.createProgram(files, options));
  const gen0 = (): void => {
    if (compile(readSource(COMPILER), { read: readImport }).bir === null) throw new Error('Gen0 rejects brikc.pcd');
  };
  await timeInTurns([gen0], effort.rounds * 2);
  const [ours] = await timeInTurns([gen0], effort.rounds * 2);
  // Of three runs the first, which is cold, is the slowest, and so not the median.
  const [theirs] = await timeInTurns([tsc], fewer(effort));
  const modules = readdirSync(packagePath('selfhost'), { recursive: true, encoding: 'utf8' }).filter((file) =>
    file.endsWith('.pcd'),
  );
  const value = (1000 * linesIn(modules.map((file) => packagePath('selfhost', file)))) / ours.ms;
  return [
    {
      name: 'Gen0 with checking, on brikc.pcd',
      value,
      peer: "tsc on brikc's source",
      peerValue: (1000 * linesIn(files)) / theirs.ms,
      unit: 'lines/s',
    },
  ];
}
