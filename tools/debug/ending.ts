import { counted } from '../../compiler/diagnostics/wording.js';
import { EXIT } from '../../host/errors.js';
import type { Fault, Frame } from '../../vm/fault.js';
import type { Outcome } from '../../vm/run.js';
import { MAX_VALUE_TEXT } from '../repl/show-value.js';
import { shorten } from '../testing/difference.js';

/** How the live run ended. */
export interface Ending {
  readonly status: number;
  readonly detail: string;
  readonly fault?: Fault;
  /** Where the fault was raised, or the `OUTPUT` stands. */
  readonly places?: readonly Frame[];
}

export function describeFault({ code, message }: Fault): string {
  return `fault ${code}: ${shorten(message, MAX_VALUE_TEXT)}`;
}

export function endingOf(outcome: Outcome<unknown>): Ending {
  const after = `after ${counted(outcome.steps, 'step')}`;
  if (outcome.kind === 'fault') {
    const { fault } = outcome;
    return {
      status: EXIT.fault,
      detail: `the run ended ${after}, with ${describeFault(fault)}`,
      fault,
      places: fault.stack,
    };
  }
  const [status, places] = outcome.kind === 'output' ? [EXIT.ok, [outcome.place]] : [outcome.status, []];
  return { status, detail: `the run ended ${after}, with status ${status}`, places };
}
