// `brikc run --replay`: the record answers every host call, and only the standard streams are really written.
import { Fault } from '../../vm/fault.js';
import type { Host, Reply, Request } from '../../vm/host.js';
import type { Outcome } from '../../vm/run.js';
import type { Loaded } from '../node/load-program.js';
import {
  type Call,
  type Ending,
  endingOf,
  type Entry,
  interceptedWorld,
  resultOf,
  type Setting,
  storedBytes,
  type WorldEntry,
} from './format.js';
import { identityOf, matchOf } from './identity.js';
import type { Recording } from './read.js';
import { askedAgain, type Question, replyOf, type Response } from './requests.js';

const SHOWN_LENGTH = 200;

/** Another version of brikc may charge more steps for the same work. A replay gets up to this many times as many. */
const STEP_MARGIN = 16;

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
      steps: (limits.steps ?? Infinity) * STEP_MARGIN,
      milliseconds: Infinity,
      memoryBytes: limits.memory_bytes ?? Infinity,
      outputBytes: limits.output_bytes ?? Infinity,
      calls: limits.calls ?? Infinity,
    },
  };
}

/** A run that a limit stopped gets its own count of steps, and more only if that does not bring it as far. */
function stepBudgets(recording: Recording): number[] {
  const { ending, header } = recording;
  if (ending === undefined || !limitOf(recording)) return [Infinity];
  const steps = Math.min(ending.steps, header.limits.steps ?? Infinity);
  return Array.from({ length: Math.log2(STEP_MARGIN) + 1 }, (_, doublings) => steps * 2 ** doublings);
}

function describeCall(call: Call, args: readonly unknown[]): string {
  return `${call}(${args.map((arg) => JSON.stringify((arg as { text?: unknown } | null)?.text ?? arg)).join(', ')})`;
}

function describeEntry(entry: Entry): string {
  if ('call' in entry) return describeCall(entry.call, entry.args);
  if ('answer' in entry) return `the answer to request ${entry.answer}`;
  return `${entry.name}(${JSON.stringify(entry.args).slice(1, -1)}), as request ${entry.ask}`;
}

function describeEnding(ending: Ending | undefined): string {
  if (ending === undefined) return 'nothing more: the record is cut short';
  const how = ending.end === 'exit' ? `status ${ending.status}` : `${ending.fault.code} (${ending.fault.message})`;
  return `the end, with ${how}`;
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
  /** The requests that have no answer yet. */
  private readonly open = new Set<number>();
  /** Thrown again at every further call, as when the run flushes and closes on its way out. */
  private diverged: Divergence | undefined;

  constructor(
    private readonly recording: Recording,
    private readonly isSameProgram: boolean,
    private readonly show: (entry: number, stream: 1 | 2, bytes: Uint8Array) => void,
  ) {}

  answer(call: Call, asked: unknown[]): unknown {
    const fits = (entry: Entry): entry is WorldEntry =>
      'call' in entry && this.matches(entry.call, entry.args, call, asked);
    const entry = this.take(fits, () => describeCall(call, asked));
    if (call === 'writeOutput' && 'result' in entry)
      this.show(this.next, asked[0] as 1 | 2, storedBytes(entry.args[1]) as Uint8Array);
    return resultOf(entry);
  }

  ask(request: Request): void {
    const question = askedAgain(request);
    const text = JSON.stringify(question);
    this.take(
      (entry): entry is Question => JSON.stringify(entry) === text,
      () => describeEntry(question),
    );
    this.open.add(request.id);
  }

  reply(): Reply {
    const fits = (entry: Entry): entry is Response => 'answer' in entry && this.open.delete(entry.answer);
    return replyOf(this.take(fits, () => `a wait for the answer to request ${[...this.open].join(' or ')}`));
  }

  private take<T extends Entry>(fits: (entry: Entry) => entry is T, describeNow: () => string): T {
    if (this.diverged) throw this.diverged;
    const entry = this.recording.entries.at(this.next);
    if (entry === undefined || !fits(entry))
      throw this.limitReached() ?? (this.diverged = this.divergence(describeNow()));
    this.next++;
    return entry;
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
    // Where steps have become cheaper, the same program may get to its end before they are used up.
    if (limit && this.isSameProgram) return { kind: 'fault', fault: limit, steps: outcome.steps };
    if (now !== describeEnding(this.recording.ending)) throw this.divergence(now);
    return outcome;
  }

  /** The limit that stopped the recorded run, if all that is left is how that run flushed and closed on its way out. */
  private limitReached(): Fault | undefined {
    const left = this.recording.entries.slice(this.next);
    const windsUp = left.every(
      (entry, index) => 'call' in entry && (entry.call === 'close' || (entry.call === 'writeOutput' && index === 0)),
    );
    return windsUp ? limitOf(this.recording) : undefined;
  }

  private matches(recordedCall: Call, recorded: readonly unknown[], call: Call, asked: unknown[]): boolean {
    if (recordedCall !== call) return false;
    if (JSON.stringify(recorded) === JSON.stringify(asked)) return true;
    // A replay by steps may get a little further than the run that was stopped, and so have more output pending.
    if (call !== 'writeOutput' || recorded[0] !== asked[0] || !this.limitReached()) return false;
    const start = storedBytes(recorded[1]);
    return (
      start !== undefined &&
      Buffer.compare(storedBytes(asked[1])?.subarray(0, start.length) ?? new Uint8Array(), start) === 0
    );
  }

  private divergence(now: string): Divergence {
    const entry = this.recording.entries.at(this.next);
    const recorded = entry ? describeEntry(entry) : describeEnding(this.recording.ending);
    return new Divergence(`the replay diverges at host call ${this.next + 1}${contrast(recorded, now)}`);
  }
}

/** Runs the program with that host, for at most that many steps. */
type Run<T> = (host: Host, steps: number) => Outcome<T>;

function play<T>(recording: Recording, isSameProgram: boolean, { args }: Setting, host: Host, run: Run<T>): Outcome<T> {
  let shown = 0;
  const showOnce = (entry: number, stream: 1 | 2, bytes: Uint8Array): void => {
    if (entry <= shown) return;
    shown = entry;
    host.world.writeOutput(stream, bytes);
  };
  const budgets = stepBudgets(recording);
  for (let attempt = 0; ; attempt++) {
    const player = new Player(recording, isSameProgram, showOnce);
    const world = interceptedWorld(args, (call, asked) => player.answer(call, asked));
    const responder = { ask: (request: Request) => player.ask(request), next: () => player.reply() };
    try {
      return player.finish(
        run({ ...host, world, responder, interactive: recording.header.interactive }, budgets[attempt]),
      );
    } catch (thrown) {
      if (!(thrown instanceof Divergence) || attempt === budgets.length - 1) throw thrown;
    }
  }
}

/** Throws a `Divergence`. A changed program is run too, to show the first place where that makes a difference. */
export function replayed<T>(
  recording: Recording,
  program: Loaded,
  setting: Setting,
  host: Host,
  run: Run<T>,
): { outcome: Outcome<T>; note?: string } {
  const match = matchOf(recording.header, identityOf(program, host.algorithms));
  if (match.kind === 'same') return { outcome: play(recording, true, setting, host, run) };
  const why =
    match.kind === 'changed'
      ? `the program is not the recorded one: ${match.difference}`
      : `the program or brikc has changed since the record was made: ${match.difference}`;
  let outcome: Outcome<T>;
  try {
    outcome = play(recording, false, setting, host, run);
  } catch (thrown) {
    throw thrown instanceof Divergence ? new Divergence(`${thrown.message}\n${why}`) : thrown;
  }
  if (match.kind === 'changed') throw new Divergence(`the replay diverges, though every host call is the same\n${why}`);
  return { outcome, note: `the replay agrees with the record, though ${why}` };
}
