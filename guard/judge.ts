// Everything between reading an action and answering: checking it, asking the policy, and logging.
import { isRecord } from '../host/embed/options.js';
import type { Line } from '../host/node/lines.js';
import { block, type Policy, type Verdict } from './policy.js';

const LOG_VERSION = 1;

export type Judge = (action: Line) => Verdict;

/** A policy need not parse its input, so malformed input is stopped before it. */
function malformation(text: string, objectsOnly: boolean): string | undefined {
  try {
    return isRecord(JSON.parse(text)) || !objectsOnly ? undefined : 'is not a JSON object';
  } catch (error) {
    return `is not JSON: ${(error as Error).message}`;
  }
}

export function judgeBy(policy: Policy, objectsOnly: boolean): Judge {
  return (action) => {
    if ('problem' in action) return block(`the input ${action.problem}`);
    const problem = malformation(action.text, objectsOnly);
    if (problem !== undefined) return block(`the input ${problem}`);
    try {
      return policy.decide(action.text);
    } catch (error) {
      return block(`the policy could not be run: ${(error as Error).message}`);
    }
  };
}

/** A decision is logged before it is given, and one that cannot be logged becomes a block. */
export function logged(judge: Judge, write: (entry: object) => void, policyHash: string): Judge {
  return (action) => {
    const verdict = judge(action);
    const { decision, reason, place } = verdict;
    const input = 'text' in action ? action.text : null;
    try {
      const time = new Date().toISOString();
      write({ version: LOG_VERSION, time, policy_sha256: policyHash, decision, reason, ...place, input });
      return verdict;
    } catch (error) {
      return block((error as Error).message);
    }
  };
}
