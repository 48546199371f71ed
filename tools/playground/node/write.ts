// `brikc playground --out`. A manifest records the hash of each file written, so that a later call replaces only those.
import { createHash } from 'node:crypto';
import { lstatSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../../../host/errors.js';
import { writeOutput } from '../../../host/node/output-files.js';
import { codeOf, reasonOf } from '../../../host/node/system-error.js';
import { siteFiles } from './site.js';

const MANIFEST = '.brikc-playground.json';
const VERSION = 1;

function hashOf(content: Buffer): string {
  return createHash('sha256').update(content).digest('hex');
}

function refusal(path: string): UsageError {
  return new UsageError(
    `${path} was not written by brikc playground, or has changed since; move it, or choose another folder. Nothing was written`,
  );
}

/** Undefined if there is no such file. */
function contentOf(path: string): Buffer | undefined {
  try {
    if (lstatSync(path).isFile()) return readFileSync(path);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw new UsageError(`cannot read ${path}: ${reasonOf(error)}`);
  }
  throw refusal(path);
}

function recordedHashes(path: string): Map<string, unknown> {
  const content = contentOf(path);
  if (content === undefined) return new Map();
  try {
    const { version, files } = JSON.parse(content.toString()) as { version: unknown; files: object };
    if (version === VERSION) return new Map(Object.entries(files));
  } catch {
    // It is refused like one of another version.
  }
  throw refusal(path);
}

export function writePlayground(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new UsageError(
      `cannot make the folder "${folder}": ${codeOf(error) === 'EEXIST' ? 'it is a file' : reasonOf(error)}`,
    );
  }
  const files = [...siteFiles({ proves: false })];
  const recorded = recordedHashes(join(folder, MANIFEST));
  for (const [name, content] of files) {
    const present = contentOf(join(folder, name));
    // A file that is right already may be from a call that was cut short.
    if (present && !present.equals(content) && hashOf(present) !== recorded.get(name))
      throw refusal(join(folder, name));
  }
  for (const [name, content] of files) writeOutput(join(folder, name), content);
  const hashes = Object.fromEntries(files.map(([name, content]) => [name, hashOf(content)]));
  writeOutput(join(folder, MANIFEST), `${JSON.stringify({ version: VERSION, files: hashes }, null, 2)}\n`);
}
