// Reads a record, which is input like any other: every line is checked before anything runs.
import { openSync } from 'node:fs';
import { UsageError } from '../errors.js';
import { readLines } from '../node/lines.js';
import { readSome } from '../node/streams.js';
import { codeOf, reasonOf } from '../node/system-error.js';
import { type Fields, fieldsOf, isCount, isEntry, isFault, isText, isTextByName, parsed } from './fields.js';
import { type Ending, type Entry, type Header, RECORD_VERSION } from './format.js';

export interface Recording {
  readonly header: Header;
  readonly entries: readonly Entry[];
  /** Missing if the recorded process was killed. */
  readonly ending: Ending | undefined;
}

const PIECE_BYTES = 1 << 16;
const MAX_LINE_BYTES = 2 ** 29;

function isHeader({
  brikc_record: version,
  bir_sha256: hash,
  sources,
  args,
  inputs,
  limits,
  interactive,
}: Fields): boolean {
  const isLimit = (name: string): boolean => fieldsOf(limits)[name] === null || isCount(fieldsOf(limits)[name]);
  return (
    isText(hash) &&
    Array.isArray(args) &&
    args.every(isText) &&
    isTextByName(inputs) &&
    (version === 1 ? sources === undefined : isTextByName(sources)) &&
    ['steps', 'memory_bytes', 'output_bytes'].every(isLimit) &&
    (fieldsOf(limits).calls === undefined || isLimit('calls')) &&
    typeof interactive === 'boolean'
  );
}

function isEnding({ end, status, fault, steps }: Fields): boolean {
  return isCount(steps) && (end === 'exit' ? isCount(status) : end === 'fault' && isFault(fault));
}

function readRecording(path: string): Recording {
  const fd = openSync(path, 'r');
  const entries: Entry[] = [];
  let header: Header | undefined;
  let ending: Ending | undefined;
  let number = 0;
  for (const line of readLines(() => readSome(fd, PIECE_BYTES), MAX_LINE_BYTES)) {
    number++;
    if ('text' in line && line.text.trim() === '') continue;
    const fields = parsed('text' in line ? line.text : '');
    if (header === undefined) checkVersion(path, fields.brikc_record);
    if (header === undefined && isHeader(fields)) header = fields as unknown as Header;
    else if (header && !ending && isEntry(fields)) entries.push(fields as Entry);
    else if (header && !ending && isEnding(fields)) ending = fields as Ending;
    else throw new UsageError(`${path}:${number}: this line of the record is damaged`);
  }
  if (header === undefined) throw new UsageError(`${path} is empty: make a record with --record`);
  return { header, entries, ending };
}

function checkVersion(path: string, version: unknown): void {
  if (typeof version !== 'number') throw new UsageError(`${path} is no record of a run: make one with --record`);
  if (!Number.isInteger(version) || version < 1 || version > RECORD_VERSION)
    throw new UsageError(
      `${path} is a record of version ${version}, and this brikc reads versions 1 to ${RECORD_VERSION}`,
    );
}

/** Throws a `UsageError`. */
export function openRecording(path: string): Recording {
  try {
    return readRecording(path);
  } catch (error) {
    throw codeOf(error) === undefined ? error : new UsageError(`cannot read ${path}: ${reasonOf(error)}`);
  }
}
