// Reads a policy's output. Exactly `ALLOW` allows, and `ASK:` with a reason asks the user. Anything else blocks.
import type { Frame } from '../../vm/fault.js';
import { showQuoted } from '../../vm/values/show.js';
import { isStr, unitsOf } from '../../vm/values/text.js';
import type { Value } from '../../vm/values/value.js';
import type { Decision } from '../embed/api.js';

const MAX_REASON_LENGTH = 2000;

export interface Verdict extends Pick<Decision, 'decision' | 'reason'> {
  /** The `OUTPUT` or the fault that decided. Missing if the policy did not run. */
  readonly place?: Pick<Frame, 'file' | 'line'>;
}

function shortened(text: string): string {
  return text.length > MAX_REASON_LENGTH ? `${text.slice(0, MAX_REASON_LENGTH).replace(/\p{Surrogate}$/u, '')}…` : text;
}

export function block(reason: string): Verdict {
  return { decision: 'block', reason: shortened(reason) };
}

export function verdictOf(value: Value): Verdict {
  if (value === 'ALLOW') return { decision: 'allow', reason: '' };
  const text = isStr(value) ? shortened(unitsOf(value)) : '';
  const [, word, reason] = /^(ASK|BLOCK):(.*)$/s.exec(text) ?? [];
  if (word === undefined) {
    const shown = isStr(value) ? JSON.stringify(text) : showQuoted(value, MAX_REASON_LENGTH);
    return block(`the policy's output is ${shown}, not "ALLOW"`);
  }
  return { decision: word === 'ASK' ? 'ask' : 'block', reason: reason.trim() || 'the policy gives no reason' };
}

/** What a stream, the server and the embedding API answer. */
export function answerOf({ decision, reason, place }: Verdict, explain: boolean): Decision {
  return explain ? { decision, reason, ...place } : { decision, reason };
}

/** The reason for a person to read. */
export function reasonFor({ reason, place }: Verdict, explain: boolean): string {
  return explain && place ? `${reason} (${place.file}:${place.line})` : reason;
}
