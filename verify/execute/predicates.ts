// A policy's tests of strings, such as `is_secret(path)`, make most of its formula, and most proofs need only that they
// give the same answer to the same question. So one strategy takes them for unknown functions. They are named by their
// code, so that two policies which are compared share those that the edit has left alone.
import { reachableFrom } from '../../vm/analysis/reach.js';
import { type BirFunction, forEachInstruction, type Instruction, type Operand } from '../../vm/bir/program.js';
import { Kind } from '../../vm/values/kinds.js';
import type { Shape } from '../../vm/values/record.js';
import { showQuoted } from '../../vm/values/show.js';
import { inputForms } from '../inputs.js';
import { BOOL, includes, STRING } from '../values/form.js';
import { librarySummary, resultTypeOf } from './library.js';
import type { Context } from './machine.js';

const fingerprints = new WeakMap<BirFunction, string>();

/** All that the function can run, without names of functions and without lines. */
export function fingerprintOf(root: BirFunction): string {
  if (fingerprints.has(root)) return fingerprints.get(root) as string;
  const functions = [...reachableFrom([root])];
  const constructs: Instruction[] = [];
  for (const { body } of functions) forEachInstruction(body, (each) => 'body' in each && constructs.push(each));
  const describe = (key: string, value: unknown): unknown => {
    if (key === 'line' || key === 'what') return undefined;
    if (key === 'args')
      return (value as Operand[]).map((arg) => (typeof arg === 'number' ? arg : showQuoted(arg.value)));
    if (key === 'callee') return functions.indexOf(value as BirFunction);
    if (key === 'construct') return constructs.indexOf(value as Instruction);
    if (key === 'operation') return (value as { name: string }).name;
    if (key === 'type') return (value as { text: string }).text;
    if (key !== 'shape') return value;
    const { name, typeSymbol, size, fieldNames, fieldTypes, fn } = value as Shape;
    return [name, typeSymbol, size, fieldNames, fieldTypes.map(({ text }) => text), fn && functions.indexOf(fn)];
  };
  fingerprints.set(
    root,
    JSON.stringify(
      functions.map(({ params, captures, body }) => [params, captures, body]),
      describe,
    ),
  );
  return fingerprints.get(root) as string;
}

/** A pure function of strings that gives a bool, has no `ensures` to go by, and is more than a few comparisons. */
export function isPredicate({ subject, traits, proved }: Context, fn: BirFunction): boolean {
  const unit = subject.unitOf.get(fn);
  if (unit?.decl.kind !== 'function' || unit.decl.ensures.length > 0 || fn.params === 0) return false;
  const { hasPureCode, mayEnd, mayApply } = traits.of(fn);
  const givesBool = resultTypeOf(fn)?.kind === Kind.bool || includes(BOOL, proved.get(fn) ?? 'any');
  return (
    givesBool &&
    hasPureCode &&
    !mayEnd &&
    inputForms(unit).every((form) => includes(STRING, form)) &&
    (mayApply || [...reachableFrom([fn])].some(librarySummary))
  );
}
