// `npm run bench`: brikc beside its peers, in one run on one machine. docs/performance.md has the method.
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir, totalmem, type } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { CONTENDERS, LUA, NATIVE } from './contenders.js';
import { GROWTH_PROGRAMS, measureGrowth } from './growth.js';
import { Parts } from './parts.js';
import { benchmarkPolicies } from './policy.js';
import { report } from './report.js';
import type { Results } from './results.js';
import { firstRun, hostCalls } from './scripts.js';
import { benchmarkService } from './service.js';
import { compilerSpeed, policyDiff, selfCompile, startUp } from './toolchain.js';
import { measureWholeProcess } from './whole-process.js';
import { type Effort, isQuick, measureWorkload, SIZES } from './workloads.js';

const WORKLOADS = Object.keys(SIZES);
const TOOLCHAIN = {
  'first-run': firstRun,
  'host-functions': hostCalls,
  'start-up': startUp,
  'self-compile': selfCompile,
  diff: policyDiff,
  // Last, since tsc fills this process's heap.
  gen0: compilerSpeed,
};
const NAMES = [...WORKLOADS, 'whole', 'growth', 'policy', 'service', ...Object.keys(TOOLCHAIN)];

async function measure(filter: string, effort: Effort): Promise<Results> {
  const parts = new Parts(filter);
  const versions = Object.fromEntries(CONTENDERS.map((contender) => [contender.name, contender.version()]));
  const present = CONTENDERS.filter(({ name }) => versions[name] !== null);
  // Compiling C would be most of a quick run, and each whole process only repeats a workload.
  const isSkipped = (name: string): boolean => isQuick(effort) && name !== WORKLOADS[0] && filter === '';
  const contendersFor = (name: string): typeof present => present.filter((each) => each !== NATIVE || !isSkipped(name));
  const wholeNames = present.includes(LUA) ? WORKLOADS.filter((name) => !isSkipped(name)) : [];
  return {
    machine: `${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, ${type()}`,
    versions,
    workloads: await parts.each('', WORKLOADS, (name) => measureWorkload(name, contendersFor(name), effort)),
    wholeProcesses: await parts.each('whole ', wholeNames, (name) => measureWholeProcess(name, effort)),
    growth: await parts.each('growth ', GROWTH_PROGRAMS, (name) => measureGrowth(name, effort)),
    policies: (await parts.each('', ['policy'], () => benchmarkPolicies(1000 * effort.share))).flat(),
    service: (await parts.each('', ['service'], () => benchmarkService(effort))).flat(),
    toolchain: (
      await parts.each('', Object.keys(TOOLCHAIN), (name) => TOOLCHAIN[name as keyof typeof TOOLCHAIN](effort))
    ).flat(),
    failures: parts.failures,
  };
}

const command = new Command('npm run bench --')
  .argument('[filter]', `only what has this in its name: ${NAMES.join(', ')}`, '')
  .option('--json', 'print the results as JSON')
  .option('--quick', 'small sizes and one sample: a check, not a measurement')
  .parse();
const { json, quick } = command.opts<{ json?: true; quick?: true }>();
const filter = command.args[0] ?? '';
if (!NAMES.some((name) => name.includes(filter)))
  command.error(`no benchmark matches "${filter}"; there are ${NAMES.join(', ')}`, { exitCode: 2 });

const scratch = mkdtempSync(join(tmpdir(), 'brikc-bench-'));
const results = await measure(filter, quick ? { rounds: 1, share: 0.02, scratch } : { rounds: 5, share: 1, scratch });
rmSync(scratch, { recursive: true, force: true });
// A part that was given up may still be waiting for something.
process.stdout.write(`${json ? JSON.stringify(results) : report(results)}\n`, () =>
  process.exit(results.failures.length > 0 ? 1 : 0),
);
