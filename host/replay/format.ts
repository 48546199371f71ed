// The record of a run, as JSON Lines: a header, one entry for each host call, and the ending (docs/security.md).
import { Exit, Fault, type FaultCode } from '../../vm/fault.js';
import type { World } from '../../vm/host.js';
import { decodeUtf8, encodeUtf8, fromBase64, toBase64 } from '../../vm/io/encoding.js';
import type { Limits } from '../../vm/limits.js';
import type { Outcome } from '../../vm/run.js';
import type { Question, Response } from './requests.js';

export const RECORD_VERSION = 2;

/** What a run is started with. */
export interface Setting {
  readonly args: readonly string[];
  /** The text of each `--input`. */
  readonly inputs: ReadonlyMap<string, string>;
  readonly limits: Limits;
}

export interface Header {
  readonly brikc_record: number;
  readonly bir_sha256: string;
  /** The SHA-256 of each of the user's source files, by its path in the BIR. Empty for a `.bir`; not in version 1. */
  readonly sources?: Readonly<Record<string, string>>;
  readonly args: readonly string[];
  readonly inputs: Readonly<Record<string, string>>;
  /** Null for no limit. Time is left out, since a replay does not take as long. */
  readonly limits: Readonly<Record<'steps' | 'memory_bytes' | 'output_bytes', number | null>> & {
    readonly calls?: number | null;
  };
  /** It decides how output is cut into calls. */
  readonly interactive: boolean;
}

export interface StoredFault {
  readonly code: FaultCode;
  readonly message: string;
}

export type Answer = { readonly result: unknown } | { readonly fault: StoredFault } | { readonly exit: number };
export type WorldEntry = { readonly call: Call; readonly args: readonly unknown[] } & Answer;
export type Entry = WorldEntry | Question | Response;
export type Ending = { readonly steps: number } & (
  { readonly end: 'exit'; readonly status: number } | { readonly end: 'fault'; readonly fault: StoredFault }
);

/** The arguments of the program are in the header. */
export type Call = Exclude<keyof World, 'args'>;

/** For each call, how many arguments say what is asked (any others are what is left of a limit), and its result. */
export const CALLS: Record<Call, readonly [asked: number, result: 'bytes' | 'string' | 'number' | 'boolean' | 'none']> =
  {
    env: [1, 'string'],
    readInput: [0, 'bytes'],
    writeOutput: [2, 'none'],
    readFile: [1, 'bytes'],
    writeFile: [2, 'none'],
    fileSize: [1, 'number'],
    open: [2, 'number'],
    read: [2, 'bytes'],
    write: [2, 'none'],
    seek: [3, 'number'],
    sync: [1, 'none'],
    close: [1, 'none'],
    randomBytes: [1, 'bytes'],
    exec: [1, 'bytes'],
    kill: [2, 'none'],
    ignoreSignal: [1, 'boolean'],
  };

/** A world in which every call goes to `handle`, with what it asks in stored form. */
export function interceptedWorld(
  args: readonly string[],
  handle: (call: Call, asked: unknown[], given: unknown[]) => unknown,
): World {
  const methods = (Object.keys(CALLS) as Call[]).map((call) => [
    call,
    (...given: unknown[]) => handle(call, given.slice(0, CALLS[call][0]).map(stored), given),
  ]);
  return { ...(Object.fromEntries(methods) as World), args: () => args };
}

/** Bytes are kept as text where they are text, so that a person can read the record. */
export function stored(value: unknown): unknown {
  if (!(value instanceof Uint8Array)) return value ?? null;
  const text = decodeUtf8(value);
  return text === undefined ? { base64: toBase64(value) } : { text };
}

export function storedBytes(value: unknown): Uint8Array | undefined {
  const { text, base64 } = (value ?? {}) as Record<string, unknown>;
  if (typeof text === 'string') return encodeUtf8(text);
  return typeof base64 === 'string' ? fromBase64(base64) : undefined;
}

/** Undefined for what is no answer of the world. */
function answerOf(thrown: unknown): Answer | undefined {
  if (thrown instanceof Exit) return { exit: thrown.status };
  return thrown instanceof Fault ? { fault: { code: thrown.code, message: thrown.message } } : undefined;
}

/** Makes a call of `interceptedWorld` on the real world, and writes its entry. */
export function noted(
  world: World,
  call: Call,
  asked: unknown[],
  given: unknown[],
  write: (entry: Entry) => void,
): unknown {
  let result: unknown;
  try {
    result = Reflect.apply(world[call], world, given);
  } catch (thrown) {
    const answer = answerOf(thrown);
    if (answer) write({ call, args: asked, ...answer });
    throw thrown;
  }
  write({ call, args: asked, result: stored(result) });
  return result;
}

/** Gives or throws what the call did. */
export function resultOf(entry: WorldEntry): unknown {
  if ('fault' in entry) throw new Fault(entry.fault.code, entry.fault.message);
  if ('exit' in entry) throw new Exit('halt', entry.exit);
  return CALLS[entry.call][1] === 'bytes' ? storedBytes(entry.result) : entry.result;
}

export function endingOf(outcome: Outcome<unknown>): Ending {
  const { steps } = outcome;
  if (outcome.kind !== 'fault') return { end: 'exit', status: outcome.kind === 'output' ? 0 : outcome.status, steps };
  return { end: 'fault', fault: { code: outcome.fault.code, message: outcome.fault.message }, steps };
}
