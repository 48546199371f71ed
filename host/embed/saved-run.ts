// The format of a saved run (docs/embedding.md), as JSON Lines: a header with what the run was started with, an entry
// for each thing that it has learnt since, as in a record, and a checksum.
//
// It holds no state of the VM. Restoring runs the program again with those answers, so no file, however it was edited,
// can bring a run to a state that the program could not reach.
import type { Algorithms } from '../../vm/host.js';
import { decodeUtf8, encodeUtf8, joinBytes, toHex } from '../../vm/io/encoding.js';
import type { Limits } from '../../vm/limits.js';
import { fieldsOf, isCount, isEntry, isText, isTextByName, parsed } from '../replay/fields.js';
import { type Entry, storedBytes } from '../replay/format.js';
import type { Identity } from '../replay/identity.js';
import { SANDBOX_LIMITS } from './limits.js';

export const SAVED_RUN_VERSION = 1;

export interface SavedHeader extends Identity {
  readonly brikc_saved_run: number;
  readonly inputs: Readonly<Record<string, unknown>>;
  readonly args: readonly string[];
  readonly stdin: unknown;
  /** Null for no limit. */
  readonly limits: Readonly<Record<keyof Limits, number | null>>;
}

export interface SavedRun {
  readonly header: SavedHeader;
  readonly entries: readonly Entry[];
}

/** It is no `Fault`, so that the program cannot catch it. */
export class Unrestorable extends Error {}

function checksumLine(content: Uint8Array, { sha256 }: Algorithms): string {
  return `${JSON.stringify({ sha256: toHex(sha256(content)) })}\n`;
}

/** `lines` are entries as JSON. */
export function writeSavedRun(header: SavedHeader, lines: readonly string[], algorithms: Algorithms): Uint8Array {
  const content = encodeUtf8(`${[JSON.stringify(header), ...lines].join('\n')}\n`);
  return joinBytes([content, encodeUtf8(checksumLine(content, algorithms))]);
}

function isHeader({ bir_sha256: hash, sources, inputs, args, stdin, limits }: Record<string, unknown>): boolean {
  const isLimit = (name: string): boolean => fieldsOf(limits)[name] === null || isCount(fieldsOf(limits)[name]);
  return (
    isText(hash) &&
    isTextByName(sources) &&
    inputs === fieldsOf(inputs) &&
    Array.isArray(args) &&
    args.every(isText) &&
    storedBytes(stdin) !== undefined &&
    Object.keys(SANDBOX_LIMITS).every(isLimit)
  );
}

/** Throws `Unrestorable`. */
export function readSavedRun(saved: string | Uint8Array, algorithms: Algorithms): SavedRun {
  const text = (typeof saved === 'string' ? saved : decodeUtf8(saved)) ?? '';
  const end = text.lastIndexOf('\n', text.length - 2) + 1;
  const [first, ...lines] = text
    .slice(0, end || undefined)
    .trimEnd()
    .split('\n');
  const header = parsed(first);
  const version = header.brikc_saved_run;
  if (typeof version !== 'number') throw new Unrestorable('this is no saved run');
  if (version !== SAVED_RUN_VERSION)
    throw new Unrestorable(
      `this is a saved run of version ${version}, and this brikc reads version ${SAVED_RUN_VERSION}`,
    );
  if (text.slice(end).trimEnd() !== checksumLine(encodeUtf8(text.slice(0, end)), algorithms).trimEnd())
    throw new Unrestorable('the saved run was edited or cut short: its checksum does not match');
  const entries = lines.map(parsed);
  const damaged = [isHeader(header), ...entries.map(isEntry)].indexOf(false);
  if (damaged >= 0) throw new Unrestorable(`line ${damaged + 1} of the saved run is damaged`);
  return { header: header as unknown as SavedHeader, entries: entries as Entry[] };
}
