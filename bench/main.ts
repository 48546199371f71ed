// `npm run bench`: brikc beside its peers, in one run on one machine. docs/performance.md has the method.
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir, totalmem, type } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { CONTENDERS } from './contenders.js';
import { benchmarkPolicies } from './policy.js';
import { report } from './report.js';
import type { Comparison, Results, WorkloadResult } from './results.js';
import { firstRun, hostCalls } from './scripts.js';
import { benchmarkService } from './service.js';
import { compilerSpeed, policyDiff, selfCompile, startUp } from './toolchain.js';
import { type Effort, measureWorkload, SIZES } from './workloads.js';

const TOOLCHAIN = {
  'start-up': startUp,
  'first-run': firstRun,
  'host-functions': hostCalls,
  'self-compile': selfCompile,
  gen0: compilerSpeed,
  diff: policyDiff,
};
const NAMES = [...Object.keys(SIZES), ...Object.keys(TOOLCHAIN), 'policy', 'service'];

async function measure(chosen: readonly string[], effort: Effort): Promise<Results> {
  const begin = (name: string): boolean => chosen.includes(name) && (console.error(`measuring ${name}`), true);
  const versions = Object.fromEntries(CONTENDERS.map((contender) => [contender.name, contender.version()]));
  const present = CONTENDERS.filter(({ name }) => versions[name] !== null);
  const workloads: WorkloadResult[] = [];
  const toolchain: Comparison[] = [];
  for (const name of Object.keys(SIZES)) if (begin(name)) workloads.push(await measureWorkload(name, present, effort));
  // Before tsc has filled this process's heap.
  const policies = begin('policy') ? await benchmarkPolicies(1000 * effort.share) : [];
  const service = begin('service') ? await benchmarkService(effort) : [];
  for (const [name, compare] of Object.entries(TOOLCHAIN)) if (begin(name)) toolchain.push(...(await compare(effort)));
  const machine = `${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, ${type()}`;
  return { machine, versions, workloads, toolchain, policies, service };
}

const command = new Command('npm run bench --')
  .argument('[filter]', `only what has this in its name: ${NAMES.join(', ')}`, '')
  .option('--json', 'print the results as JSON')
  .option('--quick', 'a tenth of the size and one sample: a check, not a measurement')
  .parse();
const { json, quick } = command.opts<{ json?: true; quick?: true }>();
const chosen = NAMES.filter((name) => name.includes(command.args[0] ?? ''));
if (chosen.length === 0)
  command.error(`no benchmark matches "${command.args[0]}"; there are ${NAMES.join(', ')}`, { exitCode: 2 });

const scratch = mkdtempSync(join(tmpdir(), 'brikc-bench-'));
try {
  const results = await measure(chosen, quick ? { rounds: 1, share: 0.1, scratch } : { rounds: 5, share: 1, scratch });
  console.log(json ? JSON.stringify(results) : report(results));
} catch (error) {
  console.error(`bench: ${(error as Error).message}`);
  process.exitCode = 1;
} finally {
  rmSync(scratch, { recursive: true });
}
