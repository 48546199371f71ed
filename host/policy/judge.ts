// Everything between reading an action and answering: checking it, asking the policy, and keeping its history.
import { toHex } from '../../vm/io/encoding.js';
import { isRecord } from '../embed/options.js';
import type { Platform } from '../embed/platform.js';
import { conversationOf, demandRoom, type History } from './history.js';
import type { Policy } from './policy.js';
import { block, type Verdict } from './verdict.js';

/** An action is held whole while it is judged. */
export const MAX_ACTION_BYTES = 16 * 2 ** 20;
export const TOO_LONG = { problem: `is longer than ${MAX_ACTION_BYTES / 2 ** 20} MiB` };

/** Each one that fails means that another process has succeeded. */
const MAX_ATTEMPTS = 1000;

export type Action = { readonly text: string } | { readonly problem: string };

export interface Judgement extends Verdict {
  /** The policy's `now`. */
  readonly time: number;
  /** The history that the policy saw: how many entries, and the id of the newest. */
  readonly history?: { readonly length: number; readonly last?: string };
  /** Set if the action joined the history. */
  readonly id?: string;
  /** Set on a question that the user has answered with yes, so that the action goes ahead. */
  readonly approved?: true;
}

export interface Occasion {
  readonly now?: number;
  /** The reason of a question about this action that the user has answered with yes. */
  readonly approved?: string;
}

export type Judge = (action: Action, occasion?: Occasion) => Judgement;

export interface JudgeSetting extends Pick<Platform, 'randomBytes'> {
  readonly history: History;
  readonly objectsOnly?: boolean;
}

export function goesAhead({ decision, approved }: Pick<Judgement, 'decision' | 'approved'>): boolean {
  return decision === 'allow' || approved === true;
}

export function judgeBy(policy: Policy, { history, objectsOnly, randomBytes }: JudgeSetting): Judge {
  function decide(action: string, data: unknown, occasion: Occasion): Judgement {
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      const time = occasion.now ?? Date.now();
      const past = policy.takesHistory ? history.recall(conversationOf(data), time) : undefined;
      const verdict = policy.decide({ action, now: time, history: past?.entries ?? [] });
      const isApproved = verdict.decision === 'ask' && verdict.reason === occasion.approved;
      const judgement: Judgement = isApproved ? { ...verdict, time, approved: true } : { ...verdict, time };
      if (past === undefined) return judgement;
      const seen = { length: past.entries.length, last: past.entries.at(-1)?.id };
      if (!goesAhead(judgement)) return { ...judgement, history: seen };
      demandRoom(past.entries, action);
      const id = toHex(randomBytes(8));
      if (past.add({ id, time, action })) return { ...judgement, history: seen, id };
    }
    throw new Error('too many other actions of this conversation came first');
  }

  return (action, occasion = {}) => {
    const refuse = (reason: string): Judgement => ({ ...block(reason), time: occasion.now ?? Date.now() });
    if ('problem' in action) return refuse(`the input ${action.problem}`);
    // A policy need not parse its input, so malformed input is stopped before it.
    let data: unknown;
    try {
      data = JSON.parse(action.text);
    } catch (error) {
      return refuse(`the input is not JSON: ${(error as Error).message}`);
    }
    if (objectsOnly && !isRecord(data)) return refuse('the input is not a JSON object');
    try {
      return decide(action.text, data, occasion);
    } catch (error) {
      return refuse(`the action could not be judged: ${(error as Error).message}`);
    }
  };
}

/** For an action that is text already, and so has met no limit on reading. */
export function actionOf(text: string): Action {
  const mayBeTooLong = text.length * 3 > MAX_ACTION_BYTES;
  return mayBeTooLong && new TextEncoder().encode(text).length > MAX_ACTION_BYTES ? TOO_LONG : { text };
}
