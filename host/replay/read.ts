// Reads a record, which is input like any other: every line is checked before anything runs.
import { openSync } from 'node:fs';
import { LONE_SURROGATE } from '../embed/from-js.js';
import { UsageError } from '../errors.js';
import { readLines } from '../node/lines.js';
import { readSome } from '../node/streams.js';
import { codeOf, reasonOf } from '../node/system-error.js';
import { type Call, CALLS, type Ending, type Entry, type Header, RECORD_VERSION, storedBytes } from './format.js';

export interface Recording {
  readonly header: Header;
  readonly entries: readonly Entry[];
  /** Missing if the recorded process was killed. */
  readonly ending: Ending | undefined;
}

type Fields = Readonly<Record<string, unknown>>;

const PIECE_BYTES = 1 << 16;
const MAX_LINE_BYTES = 2 ** 29;

function fieldsOf(value: unknown): Fields {
  return typeof value === 'object' && value !== null ? (value as Fields) : {};
}

function isText(value: unknown): boolean {
  return typeof value === 'string' && !LONE_SURROGATE.test(value);
}

function isFault(value: unknown): boolean {
  const { code, message } = fieldsOf(value);
  return typeof code === 'string' && /^F_[A-Z_]+$/.test(code) && isText(message);
}

function isTextByName(value: unknown): boolean {
  return value === fieldsOf(value) && Object.values(fieldsOf(value)).every(isText);
}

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
    typeof interactive === 'boolean'
  );
}

function isCount(value: unknown): boolean {
  return Number.isInteger(value) && (value as number) >= 0;
}

function isEntry(fields: Fields): boolean {
  const { call, args, result } = fields;
  if (typeof call !== 'string' || !Object.hasOwn(CALLS, call) || !Array.isArray(args)) return false;
  if ('fault' in fields) return isFault(fields.fault);
  if ('exit' in fields) return fields.exit === 0;
  const [, kind] = CALLS[call as Call];
  if (call === 'randomBytes') return storedBytes(result)?.length === args[0];
  if (kind === 'bytes') return storedBytes(result) !== undefined;
  if (kind === 'number') return Number.isSafeInteger(result) && !Object.is(result, -0);
  return kind === 'string' ? isText(result) : kind === 'none' ? result === null : typeof result === kind;
}

function isEnding({ end, status, fault, steps }: Fields): boolean {
  return isCount(steps) && (end === 'exit' ? isCount(status) : end === 'fault' && isFault(fault));
}

function parsed(text: string): Fields {
  try {
    return fieldsOf(JSON.parse(text));
  } catch {
    return {};
  }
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
