// What a symbolic execution finds. Each event has the condition under which a run comes to it.
import type { BirFunction, Instruction } from '../../vm/bir/program.js';
import type { Mishap } from '../operations/operation.js';
import type { Term } from '../smt/term.js';
import type { Sym } from '../values/symbolic.js';

export type ContractKind = 'requires' | 'ensures' | 'refinement' | 'invariant';

/** `unfollowed` is code that was not looked into, where anything may go wrong. */
export type FaultKind = ContractKind | Mishap | 'unfollowed';

export interface Step {
  readonly fn: BirFunction;
  readonly line: number;
  /** Whether the function is still checking its arguments, so that a fault is the caller's. */
  readonly isAtGate: boolean;
}

/** A line of the user's, and the library function that it has called, if that is where the execution is. */
export interface Blame {
  readonly step: Step;
  readonly callee: string | undefined;
}

export interface FaultEvent {
  readonly type: 'fault';
  readonly when: Term;
  readonly kind: FaultKind;
  /** A contract's message, or why code was not followed. */
  readonly text: string;
  /** The calls that lead to it, outermost first. */
  readonly trail: readonly Step[];
}

export type Event =
  | FaultEvent
  /** A guessed invariant, which counts only if `isTrusted`, does not hold. */
  | { readonly type: 'guess'; readonly when: Term; readonly isTrusted: Term }
  /** The function under proof calls itself, and its contract is taken for granted. */
  | { readonly type: 'induction'; readonly when: Term; readonly args: readonly Sym[] }
  /** Detail was given up, so a model may be no real run. A short loop is one that might be unrolled. */
  | {
      readonly type: 'loss';
      readonly when: Term;
      readonly cause: 'loop' | 'short loop' | 'contract';
      readonly step: Step;
      readonly blame: Blame | undefined;
    }
  /** The run ends here by `OUTPUT` or `HALT`. Without a value, it may do so inside a body that was skipped. */
  | {
      readonly type: 'leave';
      readonly when: Term;
      readonly step: Step;
      readonly op: Instruction['op'];
      readonly value?: Sym;
    }
  /** A branch of the user's code is taken, or a loop ends. */
  | { readonly type: 'branch'; readonly when: Term }
  /** The run ends by `OUTPUT`, `HALT` or `throw`. */
  | { readonly type: 'end'; readonly when: Term; readonly value: Sym }
  /** An operand is next to, or at, a value where the behaviour changes. `id` is the same in every round and call. */
  | { readonly type: 'edge'; readonly when: Term; readonly step: Step; readonly id: number }
  | {
      readonly type: 'read';
      readonly when: Term;
      readonly operation: string;
      readonly operands: readonly Sym[];
      readonly value: Sym;
    };

/** All runs of one call. */
export interface Summary {
  readonly events: readonly Event[];
  /** When the arguments pass the gate. */
  readonly enters: Term;
  readonly returns: Term;
  readonly result: Sym;
}

export function canBeCaught(kind: FaultKind): boolean {
  return kind === 'division' || kind === 'index' || kind === 'other';
}

/** The kind of contract that the compiler's `fail` stands for, and its clause. */
export function contractOf(message: string): { kind: ContractKind; owner: string; clause: string } {
  const [, name, word, rest] = /^(\S+) (requires|ensures) (.*)$/s.exec(message) ?? [];
  if (word) return { kind: word as ContractKind, owner: name, clause: rest };
  const [, type, condition] = /^a value of type (\S+) must satisfy (.*)$/s.exec(message) ?? [];
  if (type) return { kind: 'refinement', owner: type, clause: condition };
  const [, moment = '', clause = message] = /^an invariant does not hold ([^:]*): (.*)$/s.exec(message) ?? [];
  return { kind: 'invariant', owner: moment, clause };
}
