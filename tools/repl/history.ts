// Entries of this and earlier sessions. The file has one JSON object a line and is only appended to, so sessions that
// run side by side lose nothing; it is cut back when it has grown to twice what is kept.
import { appendFileSync, mkdirSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { writeAtomically } from '../../host/node/files.js';
import { reasonOf } from '../../host/node/system-error.js';

const VERSION = 1;
const KEPT = 1000;

/** Empty if no history is to be kept. */
export function historyPath({ BRIKC_HISTORY, XDG_STATE_HOME } = process.env): string {
  return BRIKC_HISTORY ?? join(XDG_STATE_HOME || join(homedir(), '.local', 'state'), 'brikc', 'history');
}

function lineOf(entry: string): string {
  return `${JSON.stringify({ version: VERSION, entry })}\n`;
}

/** None for a line that is damaged or of another version. */
function entryIn(line: string): string[] {
  try {
    const { version, entry } = JSON.parse(line) as Record<string, unknown>;
    return version === VERSION && typeof entry === 'string' ? [entry] : [];
  } catch {
    return [];
  }
}

export class History {
  /** Oldest first. */
  readonly entries: string[] = [];

  constructor(private path: string) {
    try {
      const lines = readFileSync(path, 'utf8').trimEnd().split('\n');
      const entries = lines.flatMap(entryIn);
      this.entries = entries.slice(-KEPT);
      // A file with other content may not be ours to rewrite.
      if (entries.length === lines.length && entries.length > 2 * KEPT) {
        writeAtomically(path, this.entries.map(lineOf).join(''));
      }
    } catch {
      // There is no history yet. If none can be kept either, `add` says so.
    }
  }

  /** Gives a warning, once, if the file cannot be written. */
  add(entry: string): string | null {
    if (entry === this.entries.at(-1)) return null;
    this.entries.push(entry);
    const { path } = this;
    if (path === '') return null;
    try {
      mkdirSync(dirname(path), { recursive: true });
      appendFileSync(path, lineOf(entry), { mode: 0o600 });
      return null;
    } catch (error) {
      this.path = '';
      return `the history is not saved: cannot write ${path}: ${reasonOf(error)}`;
    }
  }

  /** The index of the nearest entry past `from` that is accepted, or -1. */
  find(from: number, direction: -1 | 1, accepts: (entry: string) => boolean): number {
    for (let at = from + direction; at >= 0 && at < this.entries.length; at += direction) {
      if (accepts(this.entries[at])) return at;
    }
    return -1;
  }
}
