// `brikc run --replay`: the record answers every host call, and only the standard streams are really written.
import { Exit, Fault } from '../../vm/fault.js';
import type { Host } from '../../vm/host.js';
import type { Outcome } from '../../vm/run.js';
import { hashOf } from '../node/algorithms.js';
import { type Call, CALLS, type Ending, endingOf, interceptedWorld, type Setting, storedBytes } from './format.js';
import type { Recording } from './read.js';

const SHOWN_LENGTH = 200;

/** It is no `Fault`, so that the program cannot catch it. */
export class Divergence extends Error {}

/** A run that a limit stopped. Time and memory run out at another place each time, so it is replayed by its steps. */
function limitOf({ ending }: Recording): Fault | undefined {
  return ending?.end === 'fault' && ending.fault.code === 'F_LIMIT'
    ? new Fault('F_LIMIT', ending.fault.message)
    : undefined;
}

export function recordedSetting(recording: Recording): Setting {
  const { args, inputs, limits } = recording.header;
  return {
    args,
    inputs: new Map(Object.entries(inputs)),
    limits: {
      steps: Math.min(limits.steps ?? Infinity, (limitOf(recording) && recording.ending?.steps) ?? Infinity),
      milliseconds: Infinity,
      memoryBytes: limits.memory_bytes ?? Infinity,
      outputBytes: limits.output_bytes ?? Infinity,
    },
  };
}

function describeCall(call: Call, args: readonly unknown[]): string {
  return `${call}(${args.map((arg) => JSON.stringify((arg as { text?: unknown } | null)?.text ?? arg)).join(', ')})`;
}

function describeEnding(ending: Ending | undefined): string {
  if (ending === undefined) return 'nothing more: the record is cut short';
  const how = ending.end === 'exit' ? `status ${ending.status}` : `${ending.fault.code} (${ending.fault.message})`;
  return `the end, with ${how} after ${ending.steps} steps`;
}

/** Long texts are shown from just before where they part. */
function contrast(recorded: string, now: string): string {
  let same = 0;
  while (same < recorded.length && recorded[same] === now[same]) same++;
  const from = same > SHOWN_LENGTH / 2 ? same - SHOWN_LENGTH / 4 : 0;
  const part = (text: string): string =>
    (from > 0 ? '…' : '') + text.slice(from, from + SHOWN_LENGTH) + (text.length > from + SHOWN_LENGTH ? '…' : '');
  return `\n  recorded: ${part(recorded)}\n  now:      ${part(now)}`;
}

class Player {
  private next = 0;
  /** Thrown again at every further call, as when the run flushes and closes on its way out. */
  private diverged: Divergence | undefined;

  constructor(
    private readonly recording: Recording,
    private readonly show: Host['world']['writeOutput'],
  ) {}

  answer(call: Call, asked: unknown[]): unknown {
    if (this.diverged) throw this.diverged;
    const entry = this.recording.entries.at(this.next);
    if (entry === undefined || !this.matches(entry.call, entry.args, call, asked))
      throw this.limitReached() ?? (this.diverged = this.divergence(describeCall(call, asked)));
    this.next++;
    if ('fault' in entry) throw new Fault(entry.fault.code, entry.fault.message);
    if ('exit' in entry) throw new Exit('halt', entry.exit);
    if (call === 'writeOutput') this.show(asked[0] as 1 | 2, storedBytes(entry.args[1]) as Uint8Array);
    return CALLS[call][1] === 'bytes' ? storedBytes(entry.result) : entry.result;
  }

  /** The outcome to report, if it is the recorded one. */
  finish<T>(outcome: Outcome<T>): Outcome<T> {
    const now = describeEnding(endingOf(outcome));
    if (this.next < this.recording.entries.length) throw this.divergence(now);
    const limit = limitOf(this.recording);
    if (limit && outcome.kind === 'fault' && outcome.fault.code === 'F_LIMIT') {
      limit.stack.push(...outcome.fault.stack);
      return { ...outcome, fault: limit };
    }
    if (now !== describeEnding(this.recording.ending)) throw this.divergence(now);
    return outcome;
  }

  /** The limit that stopped the recorded run, if all that is left is how that run flushed and closed on its way out. */
  private limitReached(): Fault | undefined {
    const left = this.recording.entries.slice(this.next);
    const windsUp = left.every(({ call }, index) => call === 'close' || (call === 'writeOutput' && index === 0));
    return windsUp ? limitOf(this.recording) : undefined;
  }

  private matches(recordedCall: Call, recorded: readonly unknown[], call: Call, asked: unknown[]): boolean {
    if (recordedCall !== call) return false;
    if (JSON.stringify(recorded) === JSON.stringify(asked)) return true;
    // A replay by steps may get a little further than the run that was stopped, and so have more output pending.
    if (call !== 'writeOutput' || recorded[0] !== asked[0] || !this.limitReached()) return false;
    const start = storedBytes(recorded[1]);
    return start !== undefined && storedBytes(asked[1])?.subarray(0, start.length).equals(start) === true;
  }

  private divergence(now: string): Divergence {
    const entry = this.recording.entries.at(this.next);
    const recorded = entry ? describeCall(entry.call, entry.args) : describeEnding(this.recording.ending);
    return new Divergence(`the replay diverges at host call ${this.next + 1}${contrast(recorded, now)}`);
  }
}

/** Throws a `Divergence`. A changed program is run too, to show the first place where that makes a difference. */
export function replayed<T>(
  recording: Recording,
  bir: string,
  { args }: Setting,
  host: Host,
  run: (host: Host) => Outcome<T>,
): Outcome<T> {
  const { interactive, bir_sha256: recordedHash } = recording.header;
  const hash = hashOf(bir);
  const changed =
    hash === recordedHash
      ? ''
      : `the program is not the recorded one: its BIR has another hash${contrast(recordedHash, hash)}`;
  const player = new Player(recording, host.world.writeOutput);
  const world = interceptedWorld(args, (call, asked) => player.answer(call, asked));
  let outcome: Outcome<T>;
  try {
    outcome = player.finish(run({ ...host, world, interactive }));
  } catch (thrown) {
    throw thrown instanceof Divergence && changed ? new Divergence(`${thrown.message}\n${changed}`) : thrown;
  }
  if (changed) throw new Divergence(`the replay diverges, though every host call is the same\n${changed}`);
  return outcome;
}
