// Applies an operation to operands of any kinds: once for each combination that one of its signatures takes.
import { isPure, type Operation, type Signature } from '../../vm/operations/operation.js';
import { ANY } from '../../vm/values/kinds.js';
import type { Runner } from '../runner.js';
import { and, anyOf, FALSE, implies, someBool, type Term, TRUE } from '../smt/term.js';
import { constantsOf, lift } from '../values/concrete.js';
import { formOfMask, maskOf } from '../values/form.js';
import { gather, guarded, just, type Option, Sym } from '../values/symbolic.js';
import type { Universe } from '../values/universe.js';
import { ARITHMETIC } from './arithmetic.js';
import { COLLECTIONS } from './collections.js';
import type { Application, Mishap, OperationModel } from './operation.js';
import { STRINGS } from './strings.js';
import { neverFaults, WORLD } from './world.js';

const MODELS = new Map(Object.entries({ ...WORLD, ...ARITHMETIC, ...COLLECTIONS, ...STRINGS }));

/** An operation that nobody has described may do anything. */
const UNDESCRIBED: OperationModel = (it) => {
  for (const kind of ['division', 'index', 'assert', 'other'] as const) it.mishap(kind, someBool());
  return it.unmodelled();
};

function modelOf({ name, canonicalName, traits }: Operation): OperationModel | undefined {
  return MODELS.get(name) ?? MODELS.get(canonicalName) ?? (traits.neverFaults ? neverFaults : undefined);
}

export function isModelled(operation: Operation): boolean {
  return modelOf(operation) !== undefined;
}

export interface Applied {
  readonly result: Sym;
  readonly mishaps: [Mishap, Term][];
  /** They hold once no mishap has ended the path. */
  readonly facts: Term[];
  readonly edges: { when: Term; value: Term; limit: Term }[];
}

interface Combination {
  readonly when: Term;
  readonly operands: Sym[];
  readonly signatures: readonly Signature[];
}

/** An operand that may be of any kind stays whole. */
function combinations(operation: Operation, operands: readonly Sym[]): { fitting: Combination[]; misfits: Term[] } {
  const signatures = operation.signatures.filter(({ params }) => params.length === operands.length);
  const misfits: Term[] = [];
  const extend = (start: Combination, operand: Sym, at: number): Combination[] => {
    const isOpen = ({ params }: Signature): boolean => params.slice(at).every((mask) => mask === ANY);
    if (start.signatures.some(isOpen)) return [{ ...start, operands: [...start.operands, operand] }];
    return operand.options.flatMap(({ when, is }) => {
      const left = start.signatures.filter(({ params }) => params[at] & maskOf(is));
      if (left.length === 0) misfits.push(and(start.when, when));
      const narrowed = operand.only ? operand : just(is);
      return left.length === 0
        ? []
        : { when: and(start.when, when), operands: [...start.operands, narrowed], signatures: left };
    });
  };
  let fitting: Combination[] = [{ when: TRUE, operands: [], signatures }];
  operands.forEach((operand, at) => (fitting = fitting.flatMap((start) => extend(start, operand, at))));
  return { fitting: fitting.filter(({ when }) => when !== FALSE), misfits };
}

export function applyOperation(
  universe: Universe,
  runner: Runner,
  operation: Operation,
  operands: readonly Sym[],
): Applied {
  const { fitting, misfits } = combinations(operation, operands);
  const applied: Omit<Applied, 'result'> = { mishaps: [['other', anyOf(misfits)]], facts: [], edges: [] };
  const model = modelOf(operation) ?? UNDESCRIBED;
  const unmodelled = (combination: Combination): Sym => {
    const mask = combination.signatures.reduce((all, { result }) => all | result, 0);
    const form = formOfMask(mask, universe.program);
    if (!isPure(operation)) return universe.unknown(form, operation.label);
    const anyResult = (): Sym => universe.resultsOf(operation.label, combination.operands).value(form, operation.name);
    const constants = constantsOf(combination.operands);
    const known = constants && runner.compute(operation, constants);
    return known ? lift(universe, known) : universe.once(operation.name, combination.operands, anyResult);
  };
  const results = fitting.map((combination) => {
    const { when } = combination;
    const it: Application = {
      universe,
      mishap: (kind, condition) => applied.mishaps.push([kind, and(when, condition)]),
      assume: (fact) => applied.facts.push(implies(when, fact)),
      edge: (value, limit) => applied.edges.push({ when, value, limit }),
      unmodelled: () => unmodelled(combination),
      compute: (constants) => runner.compute(operation, constants),
    };
    return model(it, ...combination.operands);
  });
  // An operand with no options is an element of an empty array, which no run reads.
  if (fitting.length === 0) applied.facts.push(FALSE);
  const options = (): Option[] => gather(results.flatMap((result, at) => guarded(fitting[at].when, result)));
  return { ...applied, result: results.length === 1 ? results[0] : new Sym(options) };
}
