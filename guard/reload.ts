// Keeps a server's policy up to date with its files. It polls, since file events miss a replaced link, a network drive
// and some ways of saving.
import { statSync } from 'node:fs';
import type { Judge } from '../host/policy/judge.js';

const POLL_MILLISECONDS = 100;

export interface LoadedJudge {
  readonly judge: Judge;
  readonly hash: string;
}

/** Null after printing why the policy was rejected. */
export type LoadJudge = (onImport?: (path: string) => void) => Promise<LoadedJudge | null>;

export interface LivePolicy {
  /** The last good one. */
  current: LoadedJudge;
  /** Whether the files now hold a policy that could not be loaded. */
  isStale: boolean;
}

function stampOf(path: string): string {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    return `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
  } catch {
    return 'missing';
  }
}

/** Null if the first load fails. */
export async function watchPolicy(file: string, loadJudge: LoadJudge): Promise<LivePolicy | null> {
  // Each stamp is taken before its file is read, so that a change during a load is noticed afterwards.
  const stamps = new Map<string, string>();
  function load(): Promise<LoadedJudge | null> {
    stamps.clear();
    stamps.set(file, stampOf(file));
    return loadJudge((path) => stamps.set(path, stamps.get(path) ?? stampOf(path)));
  }
  const first = await load();
  if (first === null) return null;
  const live: LivePolicy = { current: first, isStale: false };

  async function reload(): Promise<void> {
    const loaded = await load().catch((error: Error) => void process.stderr.write(`brikc: ${error.message}\n`));
    // A rejected policy sets the exit status, but the server goes on.
    process.exitCode = undefined;
    live.current = loaded ?? live.current;
    live.isStale = !loaded;
    process.stderr.write(
      `brikc guard ${loaded ? `reloaded ${file}` : 'keeps the last good policy'}: ${live.current.hash}\n`,
    );
  }

  let previous = '';
  const timer = setTimeout(async () => {
    const now = [...stamps.keys()].map(stampOf).join();
    // A file that is still changing may be half written.
    if (now === previous && now !== [...stamps.values()].join()) await reload();
    previous = now;
    timer.refresh();
  }, POLL_MILLISECONDS).unref();
  return live;
}
