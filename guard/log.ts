// The decision log (docs/guard.md). Repeating the whole history on each line would make it grow with the square of
// its length, so a line names only the newest entry that the policy saw, whose own line names the one before.
import type { Judge, Judgement } from '../host/policy/judge.js';
import { block } from '../host/policy/verdict.js';

export const LOG_VERSION = 2;

export interface LogEntry extends Omit<Judgement, 'time' | 'place'> {
  readonly version: number;
  readonly time: string;
  readonly policy_sha256: string;
  readonly file?: string;
  readonly line?: number;
  readonly input: string | null;
}

/** A decision is logged before it is given, and one that cannot be logged becomes a block. */
export function logged(judge: Judge, write: (entry: LogEntry) => void, policyHash: string): Judge {
  return (action, occasion) => {
    const judgement = judge(action, occasion);
    const { time, decision, reason, place, history, id, approved } = judgement;
    try {
      write({
        // A line that needs nothing of the later version stays readable by whatever reads the first.
        version: (history ?? approved) ? LOG_VERSION : 1,
        time: new Date(time).toISOString(),
        policy_sha256: policyHash,
        decision,
        reason,
        ...place,
        input: 'text' in action ? action.text : null,
        history,
        id,
        approved,
      });
      return judgement;
    } catch (error) {
      return { ...block((error as Error).message), time };
    }
  };
}
