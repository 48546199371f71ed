// Finds the calls that inline.ts writes out in place, and the tuples that it then need not make.
import { canReachEnd } from '../analysis/completion.js';
import { slotsOf } from '../analysis/slots.js';
import {
  type Assignment,
  type BirFunction,
  bodiesOf,
  forEachInstruction,
  type Instruction,
  isLoop,
  type Operand,
} from '../bir/program.js';
import { nativeNameOf } from '../natives/recognise.js';
import { ANY, Kind } from '../values/kinds.js';
import { type Facts, flaggedParameters } from './calls.js';
import { BIG } from './kinds.js';

/** In instructions, with all that is inlined in turn. */
const MAX_SIZE = 100;
const MAX_DEPTH = 4;

/** What inlining the function adds to its caller, or Infinity if it stays a call. */
export function inlinedSize(fn: BirFunction, facts: Facts, depth = 0): number {
  if (fn.size > MAX_SIZE || depth === MAX_DEPTH || !facts.widths.hasWideRegisters(fn)) return Infinity;
  const passesFlags = facts.ownership.givesFlag(fn) || flaggedParameters(fn, facts).length > 0;
  if (passesFlags || fn.captures > 0 || canReachEnd(fn) || nativeNameOf(fn) !== undefined) return Infinity;
  let { size } = fn;
  forEachInstruction(fn.body, (each) => {
    if (isLoop(each) || each.op === 'apply') size = Infinity;
    if (each.op === 'call' && size <= MAX_SIZE) size += inlinedSize(each.callee, facts, depth + 1);
  });
  return size <= MAX_SIZE ? size : Infinity;
}

/** The parts of a tuple that is made at `start` only to be returned, and how many instructions do that. */
export function returnedPartsAt(
  fn: BirFunction,
  body: readonly Instruction[],
  start: number,
  { kinds }: Facts,
): { parts: readonly Operand[]; length: number } | undefined {
  const [tuple, second, third]: (Instruction | undefined)[] = body.slice(start, start + 3);
  if (tuple?.op !== 'record' || tuple.shape.kind !== Kind.tuple || second?.args[0] !== tuple.target) return undefined;
  if (second.op === 'return') return { parts: tuple.args, length: 2 };
  if (second.op !== 'check' || third?.op !== 'return' || third.args[0] !== second.target) return undefined;
  const { kind, parts } = second.type;
  const surelyFits = (operand: Operand, at: number): boolean =>
    parts[at].kind === ANY || (parts[at].kind < Kind.array && (kinds.of(fn, operand) & ~BIG) === parts[at].kind);
  const holds = kind === Kind.tuple && parts.length === tuple.args.length && tuple.args.every(surelyFits);
  return holds ? { parts: tuple.args, length: 3 } : undefined;
}

function alwaysReturnsParts(fn: BirFunction, count: number, facts: Facts): boolean {
  const bodies = [fn.body];
  let returns = 0;
  forEachInstruction(fn.body, (each) => {
    bodies.push(...bodiesOf(each));
    if (each.op === 'return') returns++;
  });
  const matching = bodies.flatMap((body) =>
    body.filter((_, at) => returnedPartsAt(fn, body, at, facts)?.parts.length === count),
  );
  return matching.length === returns;
}

export type Part = Assignment & { readonly op: 'part' };

/** For a call at `start` in `let (a, b) = f(…)`, where `f` makes that tuple: the `part`s, which follow a check. */
export function partsTakenAt(
  fn: BirFunction,
  body: readonly Instruction[],
  start: number,
  facts: Facts,
): Part[] | undefined {
  const [call, check]: (Instruction | undefined)[] = body.slice(start, start + 2);
  if (call?.op !== 'call' || check?.op !== 'check' || check.args[0] !== call.target) return undefined;
  const { reads } = slotsOf(fn);
  const { kind, parts } = check.type;
  if (reads[call.target] !== 1 || kind !== Kind.tuple || parts.some((part) => part.kind !== ANY)) return undefined;
  const taken = body
    .slice(start + 2, start + 2 + reads[check.target])
    .filter(
      (each): each is Part =>
        each.op === 'part' &&
        each.args[0] === check.target &&
        each.target !== check.target &&
        each.index < parts.length,
    );
  return taken.length === reads[check.target] && alwaysReturnsParts(call.callee, parts.length, facts)
    ? taken
    : undefined;
}
