// Runs a policy on one action, and reads its output as a verdict. Exactly `ALLOW` allows, and `ASK:` with a reason asks
// the user. Anything else, a fault included, blocks.
import type { Permissions } from '../host/embed/api.js';
import { Sandbox } from '../host/embed/sandbox.js';
import type { Circuit } from '../vm/bir/program.js';
import { Exit, faultPlace, type Frame } from '../vm/fault.js';
import type { Limits } from '../vm/limits.js';
import { type Invoke, type Outcome, runCircuit } from '../vm/run.js';
import { showQuoted } from '../vm/values/show.js';
import { isStr, unitsOf } from '../vm/values/text.js';
import type { Value } from '../vm/values/value.js';
import { PLATFORM } from '../host/node/platform.js';
import { inputValues } from '../host/inputs.js';
import { supervisorOf } from '../host/node/load-program.js';

/** An action is held whole while it is judged. */
export const MAX_ACTION_BYTES = 16 * 2 ** 20;

const MAX_REASON_LENGTH = 2000;

export interface Verdict {
  readonly decision: 'allow' | 'ask' | 'block';
  readonly reason: string;
  /** The `OUTPUT` or the fault that decided. Missing if the policy did not run. */
  readonly place?: Pick<Frame, 'file' | 'line'>;
}

export interface PolicySetting {
  readonly inputs: ReadonlyMap<string, string>;
  readonly limits: Limits;
  readonly allow: Permissions | undefined;
  /** Turns a path in the BIR into one that the user can open. */
  readonly pathOf: (file: string) => string;
}

function shortened(text: string): string {
  return text.length > MAX_REASON_LENGTH ? `${text.slice(0, MAX_REASON_LENGTH).replace(/\p{Surrogate}$/u, '')}…` : text;
}

export function block(reason: string): Verdict {
  return { decision: 'block', reason: shortened(reason) };
}

function verdictOf(value: Value): Verdict {
  if (value === 'ALLOW') return { decision: 'allow', reason: '' };
  const text = isStr(value) ? shortened(unitsOf(value)) : '';
  const [, word, reason] = /^(ASK|BLOCK):(.*)$/s.exec(text) ?? [];
  if (word === undefined) {
    const shown = isStr(value) ? JSON.stringify(text) : showQuoted(value, MAX_REASON_LENGTH);
    return block(`the policy's output is ${shown}, not "ALLOW"`);
  }
  return { decision: word === 'ASK' ? 'ask' : 'block', reason: reason.trim() || 'the policy gives no reason' };
}

export class Policy {
  /** Throws a `UsageError` if the inputs or permissions are wrong, so that it shows before any action does. */
  constructor(
    private readonly circuit: Circuit,
    private readonly setting: PolicySetting,
  ) {
    this.run('', (invoke) => {
      inputValues(circuit, setting.inputs, invoke);
      throw new Exit('halt', 0);
    });
  }

  /** `action` is JSON text, and becomes the circuit's standard input. */
  decide(action: string): Verdict {
    const outcome = this.run(action, (invoke) => inputValues(this.circuit, this.setting.inputs, invoke));
    if (outcome.kind === 'output') return this.placed(outcome.value, outcome.place);
    if (outcome.kind !== 'fault') return block(`the policy ended with status ${outcome.status} and no decision`);
    const { fault } = outcome;
    return this.placed(block(`the policy failed with ${fault.code}: ${fault.message}`), faultPlace(fault));
  }

  private run(stdin: string, inputs: (invoke: Invoke) => Value[]): Outcome<Verdict> {
    const { limits, allow } = this.setting;
    const host = new Sandbox(PLATFORM, { stdin, allow });
    return runCircuit(this.circuit, inputs, { host, limits, supervise: supervisorOf(limits.milliseconds) }, verdictOf);
  }

  private placed(verdict: Verdict, frame: Frame | undefined): Verdict {
    return { ...verdict, place: frame && { file: this.setting.pathOf(frame.file), line: frame.line } };
  }
}
