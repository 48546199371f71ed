// Remembers the walks through library functions for the whole process, since most programs call them with the same
// few types.
//
// What a walk finds depends only on its inputs and on what its calls give. So a walk is kept with its calls, and using
// it again means making those calls again, in the new program's solver. If each gives what it gave before, so would the
// walk. The solver thus makes the same instances in the same order, and meets its limits at the same points, as it
// would have in a new process.
import { appended } from '../../../vm/appended.js';
import { LIBRARY_FOLDER } from '../../modules/paths.js';
import type { Closure } from '../../syntax/ast.js';
import type { Source, Span } from '../../syntax/source.js';
import type { Routine } from '../../syntax/symbols.js';
import { hashOfAll, type Tag, type Type } from '../types/type.js';
import type { Finding, Instance, Summary } from './instance.js';
import type { Solver } from './solver.js';

export interface Call {
  readonly inputs: readonly Type[];
  readonly span: Span;
  /** How deep in its walk it is made. */
  readonly depth: number;
}

/** What a walk asked of its solver. A callee does not change during the walk, so only its first call counts. */
export interface Log {
  readonly depth: number;
  readonly calls: Map<Instance, Call>;
  readonly closures: Set<Closure>;
  /** False once a limit has given a call less detail than it asked for. */
  isExact: boolean;
  /** Those of the solver's visits that were before the walk, or in its callees. */
  visitsElsewhere: number;
}

export function newLog({ depth, visits }: Solver): Log {
  return { depth, calls: new Map(), closures: new Set(), isExact: true, visitsElsewhere: visits };
}

interface Answered extends Call, Pick<Summary, 'result' | 'hasPruned'> {
  readonly routine: Routine;
}

interface Walk extends Omit<Summary, 'findings'> {
  readonly inputs: readonly Type[];
  readonly calls: readonly Answered[];
  readonly closures: readonly Closure[];
  readonly visits: number;
  /** A number stands for that one of `calls`. */
  readonly findings: readonly (Finding | number)[];
}

/** Programs can ask for any number of types. */
const MAX_WALKS = 10_000;
/** A recursive function is walked several times with the same inputs. */
const MAX_ALIKE = 8;

const walks = new Map<Routine, Map<number, Walk[]>>();
let count = 0;

export function isLibrary({ id }: Source): boolean {
  return id.startsWith(LIBRARY_FOLDER);
}

/** Unlike `includes`, this minds the order of shapes, which shows in messages. */
function isIdentical(a: Type, b: Type): boolean {
  if (a === b) return true;
  if (a.kinds !== b.kinds || a.shapes.length !== b.shapes.length) return false;
  for (let at = 0; at < a.shapes.length; at++) {
    const x = a.shapes[at];
    const y = b.shapes[at];
    if (x.kind !== y.kind || x.tag !== y.tag || x.isFilled !== y.isFilled || !areIdentical(x.parts, y.parts))
      return false;
  }
  return true;
}

function areIdentical(a: readonly Type[], b: readonly Type[]): boolean {
  for (let at = 0; at < a.length; at++) if (at === b.length || !isIdentical(a[at], b[at])) return false;
  return a.length === b.length;
}

/** Whether they mention nothing of one program's own. */
export function areShared(types: readonly Type[], solver: Solver): boolean {
  for (let at = 0; at < types.length; at++) {
    const { shapes } = types[at];
    for (let each = 0; each < shapes.length; each++)
      if (!isShared(shapes[each].tag, solver) || !areShared(shapes[each].parts, solver)) return false;
  }
  return true;
}

function isShared(tag: Tag, { closureSources }: Solver): boolean {
  if (typeof tag === 'number' || tag.kind === 'builtin') return true;
  if (tag.kind === 'variable') return false;
  return isLibrary(tag.kind === 'closure' ? (closureSources.get(tag) as Source) : tag.source);
}

/** Only for an instance whose inputs `areShared`. */
export function rememberWalk(solver: Solver, { routine, inputs }: Instance, log: Log, summary: Summary): void {
  if (!log.isExact) return;
  const calls: Answered[] = [];
  const places = new Map<Instance, number>();
  for (const [callee, call] of log.calls) {
    const { result, hasPruned } = callee;
    if (callee.doom !== null || !areShared([result], solver)) return;
    places.set(callee, calls.push({ ...call, routine: callee.routine, result, hasPruned }) - 1);
  }
  const findings = summary.findings.map((each) => (each.kind === 'call' ? (places.get(each.callee) as number) : each));
  if (count === MAX_WALKS) forgetWalks();
  const byHash = walks.get(routine) ?? new Map<number, Walk[]>();
  const hash = hashOfAll(inputs);
  const alike = byHash.get(hash) ?? [];
  if (alike.length === MAX_ALIKE) return;
  const visits = solver.visits - log.visitsElsewhere;
  const walk = { ...summary, inputs, calls, closures: [...log.closures], visits, findings };
  walks.set(routine, byHash.set(hash, appended(alike, walk)));
  count++;
}

export function forgetWalks(): void {
  walks.clear();
  count = 0;
}

/** Undefined if the body must be walked. Any calls that this has made by then are the first that the walk makes. */
export function recallWalk(solver: Solver, instance: Instance): Summary | undefined {
  const alike = walks.get(instance.routine)?.get(hashOfAll(instance.inputs));
  if (alike === undefined) return undefined;
  for (const walk of alike) {
    const summary = areIdentical(walk.inputs, instance.inputs) ? repeated(solver, instance, walk) : undefined;
    if (summary) return summary;
  }
  return undefined;
}

function repeated(solver: Solver, instance: Instance, walk: Walk): Summary | undefined {
  for (const closure of walk.closures) solver.closureSources.set(closure, instance.source);
  const calls: Finding[] = [];
  for (const { routine, inputs, span, depth, result, hasPruned } of walk.calls) {
    solver.depth += depth;
    const callee = solver.calledExactly(routine, inputs, span, instance);
    solver.depth -= depth;
    if (callee?.doom !== null || callee.hasPruned !== hasPruned || !isIdentical(callee.result, result))
      return undefined;
    calls.push({ kind: 'call', callee });
  }
  solver.visits += walk.visits;
  const findings = walk.findings.map((each) => (typeof each === 'number' ? calls[each] : each));
  return { result: walk.result, doom: walk.doom, findings, hasPruned: walk.hasPruned };
}
