// Runs a policy on one action, in a sandbox of its own. The action is the circuit's standard input, and the inputs
// `action`, `now` and `history` are filled in unless the user gave them.
import { adapt } from '../../vm/adapt.js';
import type { Circuit } from '../../vm/bir/program.js';
import { Exit, type Fault, faultPlace, type Frame } from '../../vm/fault.js';
import type { Limits } from '../../vm/limits.js';
import { type Arguments, type Invoke, type Outcome, runCircuit } from '../../vm/run.js';
import type { Supervisor } from '../../vm/tier.js';
import { dictOf } from '../../vm/values/dict.js';
import { List } from '../../vm/values/list.js';
import type { Value } from '../../vm/values/value.js';
import type { Permissions } from '../embed/api.js';
import { parseValidJson } from '../embed/json.js';
import type { Platform } from '../embed/platform.js';
import { Sandbox } from '../embed/sandbox.js';
import type { Remembered } from './history.js';
import { namingFields } from './refinements.js';
import { block, type Verdict, verdictOf } from './verdict.js';

export interface Situation {
  /** Valid JSON. */
  readonly action: string;
  readonly now: number;
  readonly history: readonly Pick<Remembered, 'time' | 'action'>[];
}

export interface PolicySetting {
  readonly platform: Platform;
  /** The names of the inputs that the user gave. */
  readonly given: readonly string[];
  /** Gives the values of a circuit that has every input but the filled ones. */
  readonly enter: (circuit: Circuit, invoke: Invoke) => Value[];
  readonly limits: Limits;
  readonly allow: Permissions | undefined;
  readonly supervise?: Supervisor;
  /** Turns a path in the BIR into one that the user can open. */
  readonly pathOf?: (file: string) => string;
}

/** How the reason starts when a fault has blocked the action. */
export const FAILED = 'the policy failed with';

const FILLERS = new Map<string, (situation: Situation) => Value>([
  ['action', ({ action }) => parseValidJson(action)],
  ['now', ({ now }) => now],
  [
    'history',
    ({ history }) =>
      new List(history.map(({ time, action }) => dictOf(['time', 'action'], [time, parseValidJson(action)]))),
  ],
]);

export class Policy {
  readonly takesHistory: boolean;
  private readonly fixed: Circuit;

  constructor(
    private readonly circuit: Circuit,
    private readonly setting: PolicySetting,
  ) {
    const inputs = circuit.inputs.filter(({ name }) => !FILLERS.has(name) || setting.given.includes(name));
    this.fixed = { ...circuit, inputs };
    this.takesHistory = circuit.inputs.some((input) => input.name === 'history' && !inputs.includes(input));
  }

  /** Tries the user's inputs and permissions, so that a mistake shows before any action does. */
  tryInputs(): Fault | undefined {
    const outcome = this.run('', (invoke) => {
      this.setting.enter(this.fixed, invoke);
      throw new Exit('halt', 0);
    });
    return outcome.kind === 'fault' ? outcome.fault : undefined;
  }

  decide(situation: Situation): Verdict {
    return this.verdictOn(this.run(situation.action, (invoke) => this.inputsFor(situation, invoke)));
  }

  verdictOn(outcome: Outcome<Verdict>): Verdict {
    if (outcome.kind === 'output') return this.placed(outcome.value, outcome.place);
    if (outcome.kind !== 'fault') return block(`the policy ended with status ${outcome.status} and no decision`);
    const { fault } = outcome;
    return this.placed(block(`${FAILED} ${fault.code}: ${fault.message}`), faultPlace(fault));
  }

  inputsFor(situation: Situation, invoke: Invoke): Value[] {
    const given = this.setting.enter(this.fixed, invoke);
    return this.circuit.inputs.map((input) => {
      const fill = FILLERS.get(input.name);
      const index = this.fixed.inputs.indexOf(input);
      if (index >= 0 || fill === undefined) return given[index];
      const { program } = this.circuit.fn;
      return adapt(fill(situation), input.type, `the input ${input.name}`, program, invoke, namingFields(invoke));
    });
  }

  private run(stdin: string, inputs: Arguments): Outcome<Verdict> {
    const { platform, limits, allow, supervise } = this.setting;
    return runCircuit(
      this.circuit,
      inputs,
      { host: new Sandbox(platform, { stdin, allow }), limits, supervise },
      verdictOf,
    );
  }

  private placed(verdict: Verdict, frame: Frame | undefined): Verdict {
    return { ...verdict, place: frame && { file: this.setting.pathOf?.(frame.file) ?? frame.file, line: frame.line } };
  }
}
