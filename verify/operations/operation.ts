// The interface of an operation's model, which is the function that computes its symbolic result and says when it
// faults. By the time a model is called, apply.ts has given each operand a single kind, and the kinds fit a signature.
import type { Datum } from '../data.js';
import type { Term } from '../smt/term.js';
import { type Whole, wholeOf } from '../values/numbers.js';
import type { Case, Sym, Text } from '../values/symbolic.js';
import type { Universe } from '../values/universe.js';

/** `other` is a fault that can be caught and is no obligation. An `overflow` does not end the path. */
export type Mishap = 'division' | 'index' | 'assert' | 'overflow' | 'other';

export interface Application {
  readonly universe: Universe;
  mishap(kind: Mishap, when: Term): void;
  /** What the result lets the path take for granted. */
  assume(fact: Term): void;
  /** The behaviour changes where `value` crosses `limit`, so tests should look there. */
  edge(value: Term, limit: Term): void;
  /** The VM's result for constant operands, or else any value of the result's kinds. */
  unmodelled(): Sym;
  /** The VM's result. Undefined if it faults. */
  compute(operands: readonly Datum[]): Datum | undefined;
}

export type OperationModel = (it: Application, ...operands: Sym[]) => Sym;

export type OperationModels = Readonly<Record<string, OperationModel>>;

export function caseOf<T extends Case = Case>(operand: Sym): T {
  return operand.only as T;
}

export const wholeIn = (operand: Sym): Term => wholeOf(caseOf<Whole>(operand));
export const textIn = (operand: Sym): Text => caseOf<Text>(operand);
