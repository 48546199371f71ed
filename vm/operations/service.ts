// Defines monomers whose work the host does (docs/architecture.md, "Waiting").
import { Fault } from '../fault.js';
import { descriptors } from '../io/descriptors.js';
import { encodeUtf8 } from '../io/encoding.js';
import { scan } from '../values/text.js';
import type { Str, Value } from '../values/value.js';
import { askService } from '../waiting/requests.js';
import type { Pending } from '../waiting/tasks.js';
import { define, type Definition, type Effect, type Operation } from './operation.js';

export type Ask = (args: readonly Value[], convert?: Pending['convert']) => Value;

interface ServiceDefinition extends Omit<Definition, 'run'> {
  /** Without it, the service gets the operands as they are, and its answer is the result. */
  readonly run?: (ask: Ask, ...operands: never[]) => Value;
}

/** `effects` are those of each monomer that lists none of its own. */
export function defineServices(effects: readonly Effect[], definitions: readonly ServiceDefinition[]): Operation[] {
  return define(
    'monomer',
    definitions.map(({ run, ...definition }) => ({
      effects,
      waits: true,
      ...definition,
      run(...operands: (Value | undefined)[]) {
        const ask: Ask = (args, convert) => askService(definition.usage.split('(')[0], args, convert);
        const given = operands.filter((operand) => operand !== undefined);
        return run === undefined ? ask(given) : run(ask, ...(given as never[]));
      },
    })),
  );
}

/** What is sent counts against the output limit, as what is written does. */
export function sent(text: Str): Str {
  descriptors().output.admit(encodeUtf8(scan(text)).length);
  return text;
}

export function wrongAnswer(wanted: string): Fault {
  return new Fault('F_TYPE', `the host's answer is not ${wanted}`);
}
