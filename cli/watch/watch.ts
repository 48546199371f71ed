// `--watch`: runs this command line again, without the flag, whenever a file that it depends on changes. Each run is a
// process of its own, so one that never ends can be stopped, and none leaves anything behind for the next.
import { setTimeout as sleep } from 'node:timers/promises';
import { printable } from '../../compiler/diagnostics/render.js';
import { UsageError } from '../../host/errors.js';
import { expectLongWork } from '../../host/node/tuning.js';
import { Job } from './job.js';
import { Watched } from './watched.js';

const POLL_MILLISECONDS = 150;

/** An editor saves in several steps, and several files at once. */
const SETTLE_MILLISECONDS = 60;

/** In a large folder, looking takes no more than one part in this many of the time. */
const REST_FACTOR = 20;

export interface WatchOptions {
  /** Files other than sources that the command reads. */
  others?: readonly string[];
  /** The flag that makes the command name the further files that it reads. */
  reportFlag?: string;
}

function say(text: string): void {
  process.stderr.write(`[watch] ${printable(text)}\n`);
}

/** After a `--`, the words are the program's own. */
function commandWithoutWatch(added: readonly string[]): string[] {
  const [command, ...words] = process.argv.slice(2);
  const end = words.includes('--') ? words.indexOf('--') : words.length;
  return [command, ...added, ...words.filter((word, at) => word !== '--watch' || at > end)];
}

async function nextChange(watched: Watched): Promise<string> {
  for (let pause = POLL_MILLISECONDS; ;) {
    await sleep(pause);
    const started = performance.now();
    const changed = watched.changed();
    if (changed !== undefined) return changed;
    pause = Math.max(POLL_MILLISECONDS, REST_FACTOR * (performance.now() - started));
  }
}

/** The terminal's signals reach only this process, so it passes them on. */
function forwardSignals(current: () => Job | undefined, onLeaving: () => void): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const) {
    const leave = (): void => {
      onLeaving();
      void Promise.resolve(current()?.stop()).then(() => process.off(signal, leave).kill(process.pid, signal));
    };
    process.on(signal, leave);
  }
  process.on('exit', () => current()?.signal('SIGKILL'));
  process.on('SIGTSTP', () => {
    current()?.signal('SIGSTOP');
    process.kill(process.pid, 'SIGSTOP');
    current()?.signal('SIGCONT');
  });
}

/** `paths` are the command's sources and folders. Only a signal ends it. */
export async function watch(paths: readonly string[], { others = [], reportFlag }: WatchOptions = {}): Promise<void> {
  if (paths.includes('-')) throw new UsageError('--watch needs a file, since standard input can be read only once');
  expectLongWork();
  const args = commandWithoutWatch(reportFlag ? [reportFlag] : []);
  let job: Job | undefined;
  let isLeaving = false;
  forwardSignals(
    () => job,
    () => (isLeaving = true),
  );
  while (!isLeaving) {
    const watched = new Watched(paths, others);
    let isCurrent = true;
    job = new Job(args, reportFlag ? (path) => watched.add(path) : undefined);
    void job.ended.then((how) => isCurrent && !isLeaving && say(`${how}; waiting for a change (Ctrl-C leaves)`));
    const changed = await nextChange(watched);
    isCurrent = false;
    await Promise.all([job.stop(), sleep(SETTLE_MILLISECONDS)]);
    process.stderr.write('\n');
    say(`${changed} changed`);
  }
}
