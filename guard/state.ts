// `--state DIR`: a history that several processes share, and that any of them may be killed in the middle of.
//
// A conversation is a folder, and each allowed action a file in it: 1.json, 2.json and so on. A process reads them,
// decides, writes its entry under a temporary name, and links that to the next number. The link either appears whole
// or fails because another process took the number, and then the decision is made again. So there is no lock for a
// killed process to leave behind.
import { linkSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { hashOf } from '../host/node/algorithms.js';
import { codeOf, reasonOf } from '../host/node/system-error.js';
import { countUpTo, type History, type Recollection, type Remembered } from '../host/policy/history.js';

const STATE_VERSION = 1;

/** An expired file stays this much longer, so that no process that is still deciding finds its number free again. */
const GRACE_MILLISECONDS = 10 * 60_000;

interface Stored extends Remembered {
  readonly path: string;
}

function parseEntry(path: string, text: string): Stored {
  try {
    const { version, id, time, action } = JSON.parse(text) as Remembered & { version: unknown };
    JSON.parse(action);
    const isWhole = typeof id === 'string' && Number.isSafeInteger(time) && typeof action === 'string';
    if (version === STATE_VERSION && isWhole) return { id, time, action, path };
  } catch {
    // Reported below, with the path.
  }
  throw new Error(`${path} is damaged, or from a later brikc; deleting it forgets that action`);
}

/** A listing can miss a file that is added meanwhile, so it only gives the range of numbers. */
function readFolder(folder: string): { stored: Stored[]; next: number } {
  const numbers = readdirSync(folder)
    .filter((name) => /^[1-9]\d{0,14}\.json$/.test(name))
    .map((name) => parseInt(name))
    .sort((a, b) => a - b);
  const next = (numbers.at(-1) ?? 0) + 1;
  const stored: Stored[] = [];
  for (let number = numbers[0] ?? next; number < next; number++) {
    const path = join(folder, `${number}.json`);
    try {
      stored.push(parseEntry(path, readFileSync(path, 'utf8')));
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') throw error;
    }
  }
  return { stored, next };
}

function claim(folder: string, number: number, entry: Remembered): boolean {
  const temporary = join(folder, `${entry.id}.tmp`);
  try {
    writeFileSync(temporary, `${JSON.stringify({ version: STATE_VERSION, ...entry })}\n`, { mode: 0o600, flush: true });
    linkSync(temporary, join(folder, `${number}.json`));
    return true;
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return false;
    throw error;
  } finally {
    rmSync(temporary, { force: true });
  }
}

export class StoredHistory implements History {
  constructor(
    private readonly root: string,
    private readonly seconds: number,
  ) {}

  recall(conversation: string, now: number): Recollection {
    const folder = join(this.root, hashOf(conversation));
    const { stored, next } = this.attempt(() => {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      return readFolder(folder);
    });
    const start = now - this.seconds * 1000;
    const add = (entry: Remembered): boolean => {
      if (!claim(folder, next, entry)) return false;
      for (const { path } of stored.slice(0, countUpTo(stored, start - GRACE_MILLISECONDS)))
        rmSync(path, { force: true });
      return true;
    };
    return { entries: stored.slice(countUpTo(stored, start)), add: (entry) => this.attempt(() => add(entry)) };
  }

  private attempt<T>(call: () => T): T {
    try {
      return call();
    } catch (error) {
      throw codeOf(error) ? new Error(`cannot keep the history in ${this.root}: ${reasonOf(error)}`) : error;
    }
  }
}
