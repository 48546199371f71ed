// What ten times the work costs in the programs of growth/, which use old versions and the ends of a value.
import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { packagePath } from '../host/node/package.js';
import type { Growth } from './results.js';
import { Conversation, timeInTurns } from './timing.js';
import type { Effort } from './workloads.js';

const SIZE = 100_000;

export const GROWTH_PROGRAMS = readdirSync(packagePath('bench/growth')).map((file) => basename(file, '.pcd'));

/** On the default engine, warm. Each size has a process of its own, so that neither collects the other's garbage. */
export async function measureGrowth(name: string, { rounds, share }: Effort): Promise<Growth> {
  const command = [
    process.execPath,
    packagePath('dist/bench/drivers/pcd.js'),
    packagePath(`bench/growth/${name}.pcd`),
    'steps',
  ];
  const size = Math.ceil(SIZE * share);
  const [small, large] = [new Conversation(command), new Conversation(command)];
  const steps = [0, 0];
  // The small size runs ten times in a sample, and so meets its share of the collections.
  const tasks = [
    async (): Promise<void> => {
      for (let run = 0; run < 10; run++) steps[0] = Number(await small.ask(String(size)));
    },
    async (): Promise<void> => void (steps[1] = Number(await large.ask(String(size * 10)))),
  ];
  try {
    await timeInTurns(tasks, 1);
    const [tenSmall, oneLarge] = await timeInTurns(tasks, rounds);
    return { name, size, time: (10 * oneLarge.ms) / tenSmall.ms, steps: steps[1] / steps[0] };
  } finally {
    small.stop();
    large.stop();
  }
}
