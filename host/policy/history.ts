// The allowed actions of each conversation, for a stated time. A history that is full refuses more, since forgetting
// would let a budget be spent twice.
import { isRecord } from '../embed/options.js';

export const DEFAULT_HISTORY_SECONDS = 24 * 60 * 60;

const MAX_ENTRIES = 10_000;
const MAX_CHARACTERS = 16 * 2 ** 20;
const MAX_CHARACTERS_IN_MEMORY = 128 * 2 ** 20;

/** Roughly what an entry costs besides its text. */
const ENTRY_OVERHEAD = 200;

export interface Remembered {
  /** By which a decision log refers to it. */
  readonly id: string;
  readonly time: number;
  /** Valid JSON. */
  readonly action: string;
}

export interface Recollection {
  /** Oldest first. */
  readonly entries: readonly Remembered[];
  /** False if another process has added one since `entries` were read. */
  add(entry: Remembered): boolean;
}

export interface History {
  recall(conversation: string, now: number): Recollection;
}

/** The agents' names for it. Actions that have none share one conversation. */
export function conversationOf(action: unknown): string {
  const fields = (isRecord(action) ? action : {}) as Record<string, unknown>;
  const id = fields.conversation_id ?? fields.session_id ?? fields.sessionId ?? '';
  return typeof id === 'string' ? id : JSON.stringify(id);
}

/** How many entries at the start are from `time` or before. Only those go, even if the clock was once set back. */
export function countUpTo(entries: readonly Pick<Remembered, 'time'>[], time: number): number {
  const first = entries.findIndex((entry) => entry.time > time);
  return first < 0 ? entries.length : first;
}

export function demandRoom(entries: readonly Remembered[], action: string): void {
  const characters = entries.reduce((sum, entry) => sum + entry.action.length, action.length);
  if (entries.length < MAX_ENTRIES && characters <= MAX_CHARACTERS) return;
  const limit = entries.length < MAX_ENTRIES ? `${MAX_CHARACTERS / 2 ** 20} MiB` : `${MAX_ENTRIES} actions`;
  throw new Error(`the history of this conversation is full (${limit}): wait, or let it cover a shorter time`);
}

function sizeOf({ action }: Remembered): number {
  return action.length + ENTRY_OVERHEAD;
}

export class MemoryHistory implements History {
  private readonly conversations = new Map<string, readonly Remembered[]>();
  private size = 0;

  constructor(private readonly seconds: number) {}

  recall(conversation: string, now: number): Recollection {
    const entries = this.expire(conversation, now);
    const add = (entry: Remembered): boolean => {
      const fits = (): boolean => this.size + sizeOf(entry) <= MAX_CHARACTERS_IN_MEMORY;
      if (!fits()) for (const other of this.conversations.keys()) this.expire(other, now);
      if (!fits()) throw new Error('the history of all conversations is full: wait, or let it cover a shorter time');
      this.conversations.set(conversation, [...entries, entry]);
      this.size += sizeOf(entry);
      return true;
    };
    return { entries, add };
  }

  private expire(conversation: string, now: number): readonly Remembered[] {
    const all = this.conversations.get(conversation) ?? [];
    const count = countUpTo(all, now - this.seconds * 1000);
    if (count === 0) return all;
    for (const entry of all.slice(0, count)) this.size -= sizeOf(entry);
    const kept = all.slice(count);
    if (kept.length > 0) this.conversations.set(conversation, kept);
    else this.conversations.delete(conversation);
    return kept;
  }
}
