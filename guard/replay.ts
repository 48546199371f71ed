// `brikc policy replay`: gives a policy each action of a decision log, at its time and with its history.
import { closeSync, openSync } from 'node:fs';
import { UsageError } from '../host/errors.js';
import { readLines } from '../host/node/lines.js';
import { readSome } from '../host/node/streams.js';
import { codeOf, reasonOf } from '../host/node/system-error.js';
import { conversationOf, countUpTo } from '../host/policy/history.js';
import { goesAhead, MAX_ACTION_BYTES } from '../host/policy/judge.js';
import type { Policy, Situation } from '../host/policy/policy.js';
import type { Verdict } from '../host/policy/verdict.js';
import { LOG_VERSION, type LogEntry } from './log.js';
import { parsedOrUndefined } from './protocols.js';

/** Escaping can make an action several times as long. */
const MAX_LINE_BYTES = 7 * MAX_ACTION_BYTES;

type Read = { readonly line: number } & ({ readonly entry: LogEntry } | { readonly problem: string });

/** A line has no `situation` if the guard blocked the action without asking the policy. */
export type Logged = { readonly line: number } & (
  { readonly entry: LogEntry; readonly situation?: Situation } | { readonly problem: string }
);

export type Replayed = { readonly line: number } & (
  { readonly entry: LogEntry; readonly verdict: Verdict } | { readonly problem: string }
);

function entryIn(text: string): { entry: LogEntry } | { problem: string } {
  const entry = Object(parsedOrUndefined(text)) as LogEntry;
  const { version, time, decision, reason, input, history } = entry;
  if (version > LOG_VERSION) return { problem: `is of version ${version}, which needs a later brikc` };
  const isWhole =
    version >= 1 &&
    typeof time === 'string' &&
    !Number.isNaN(Date.parse(time)) &&
    ['allow', 'ask', 'block'].includes(decision) &&
    typeof reason === 'string' &&
    (input === null || typeof input === 'string') &&
    (history === undefined || Number.isSafeInteger(history?.length));
  return isWhole ? { entry } : { problem: 'is not a line of a decision log' };
}

function* readLog(path: string): Generator<Read> {
  let fd: number | undefined;
  try {
    const opened = (fd = openSync(path, 'r'));
    let line = 0;
    for (const read of readLines(() => readSome(opened, 1 << 16), MAX_LINE_BYTES)) {
      line++;
      if ('problem' in read) yield { line, ...read };
      else if (read.text.trim() !== '') yield { line, ...entryIn(read.text) };
    }
  } catch (error) {
    throw codeOf(error) ? new UsageError(`cannot read ${path}: ${reasonOf(error)}`) : error;
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}

/** The actions that went ahead, from which each line's history is put together. */
class Past {
  private readonly byId = new Map<string | undefined, { time: number; action: string; previous?: string }>();
  private readonly byConversation = new Map<string, { time: number; action: string }[]>();

  /** Hooks that run at once may log out of order, so every id is noted first. */
  constructor(
    log: readonly Read[],
    private readonly seconds: number,
  ) {
    for (const read of log) {
      if (!('entry' in read)) continue;
      const { id, time, input, history } = read.entry;
      if (id !== undefined && input !== null && parsedOrUndefined(input) !== undefined)
        this.byId.set(id, { time: Date.parse(time), action: input, previous: history?.last });
    }
  }

  /** Undefined if the log lacks some of it. A line whose policy took no history gets the lines before it. */
  historyOf(entry: LogEntry, action: string, now: number): Situation['history'] | undefined {
    const conversation = conversationOf(JSON.parse(action));
    const all = this.byConversation.get(conversation) ?? [];
    const earlier = all.slice(countUpTo(all, now - this.seconds * 1000));
    this.byConversation.set(conversation, goesAhead(entry) ? [...earlier, { time: now, action }] : earlier);
    if (entry.history === undefined) return earlier;
    const seen = [];
    for (let id = entry.history.last; seen.length < entry.history.length;) {
      const found = this.byId.get(id);
      if (found === undefined || seen.length >= this.byId.size) return undefined;
      seen.push(found);
      id = found.previous;
    }
    return seen.reverse();
  }
}

/** Such as malformed input or a full history, which no other policy would change. */
function isGuardsOwnBlock({ decision, file, reason }: LogEntry): boolean {
  return decision === 'block' && file === undefined && !reason.startsWith('the policy');
}

function situationOf(past: Past | undefined, entry: LogEntry): { situation?: Situation } | { problem: string } {
  const { input: action } = entry;
  if (isGuardsOwnBlock(entry)) return {};
  if (action === null || parsedOrUndefined(action) === undefined) return { problem: 'has no action in JSON' };
  const now = Date.parse(entry.time);
  const history = past ? past.historyOf(entry, action, now) : [];
  if (history === undefined) return { problem: 'was decided with a history that is not all in this log' };
  return { situation: { action, now, history } };
}

/** The log is held in memory only for a policy that takes a history. */
export function* loggedSituations({ takesHistory }: Policy, path: string, historySeconds: number): Generator<Logged> {
  const whole = takesHistory ? [...readLog(path)] : undefined;
  const past = whole && new Past(whole, historySeconds);
  for (const read of whole ?? readLog(path))
    yield 'entry' in read ? { ...read, ...situationOf(past, read.entry) } : read;
}

export function* replayLog(policy: Policy, path: string, historySeconds: number): Generator<Replayed> {
  for (const logged of loggedSituations(policy, path, historySeconds)) {
    const { line } = logged;
    if ('problem' in logged) {
      yield { line, problem: logged.problem };
      continue;
    }
    const { entry, situation } = logged;
    const { decision, reason } = entry;
    yield { line, entry, verdict: situation ? policy.decide(situation) : { decision, reason } };
  }
}
