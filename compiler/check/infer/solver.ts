// Drives type inference across functions. A body is inferred separately for each list of argument types that it is
// called with, and each such pairing is an "instance". The "general" instance is the one for all the arguments that the
// annotations allow.
//
// An instance's result starts as `never`, the type with no values, and only grows. When it changes, the instances that
// called it are marked stale and inferred again, until nothing changes. That is how a recursive function gets its type:
// the first walk finds the base case, and later walks add what the recursive calls give.
//
// Two kinds of limit make this end soon, at a cost in precision. A result that keeps changing loses its detail, and at
// last becomes unknown. A call that keeps asking for new instances gets less detailed ones, and at last the general
// one.
import { appended } from '../../../vm/appended.js';
import type { Routine, Variable } from '../../syntax/symbols.js';
import type { Closure } from '../../syntax/ast.js';
import type { Source, Span } from '../../syntax/source.js';
import type { ClosureFacts } from '../closure/closure.js';
import { frameOf } from '../routines.js';
import { declaredType } from '../types/declared.js';
import { cut, hashOfAll, includes, join, NEVER, STRING, type Type, UNKNOWN } from '../types/type.js';
import { Body } from './body.js';
import { inferBody } from './control.js';
import type { Instance, Summary } from './instance.js';
import { areShared, isLibrary, type Log, newLog, recallWalk, rememberWalk } from './library-walks.js';

/** One call makes this many exact instances of a callee, then as many without detail, and then uses the general one. */
const INSTANCES_PER_CALL = 12;

/** The same for all calls of one callee, counted in characters of its text. */
const TEXT_PER_CALLEE = 400_000;

/** A result that has changed this often loses its detail, and after twice as many changes it is unknown. */
const PATIENCE = 6;

/** Past this many nested expressions, a callee waits in the queue instead of using more of the host's stack. */
const MAX_INLINE_DEPTH = 100;

interface Family {
  byHash: Map<number, Instance[]>;
  madeAt: Map<Span, number>;
  text: number;
}

const NO_INSTANCES: Instance[] = [];

function areSame(a: readonly Type[], b: readonly Type[]): boolean {
  for (let at = 0; at < a.length; at++) if (!includes(a[at], b[at]) || !includes(b[at], a[at])) return false;
  return true;
}

export class Solver {
  readonly closureSources = new Map<Closure, Source>();
  /** Reported already, and holding `()` on some path that their type does not show. */
  readonly maybeUnbound: ReadonlySet<Variable>;
  /** How deep the expressions that are being inferred nest, and how many there have been. */
  depth = 0;
  visits = 0;
  private readonly families = new Map<Routine, Family>();
  /** By ascending id. The newest goes first, so callees settle before their callers are looked at again. */
  private readonly stale: Instance[] = [];
  private count = 0;
  /** That of the walk in progress, if it is one through the library. */
  private log: Log | null = null;

  /** In the `local` scope a call gives its declared result, and the callee's body is not entered. */
  constructor(
    readonly scope: 'local' | 'program',
    readonly facts: ClosureFacts,
  ) {
    this.maybeUnbound = new Set([...facts.unboundReads].map(({ target }) => target as Variable));
  }

  /** The instance for all the inputs that the annotations allow. */
  general(routine: Routine, captures?: readonly Type[]): Instance {
    const inputs = generalInputs(routine, captures);
    return this.find(routine, inputs) ?? this.make(routine, inputs);
  }

  called(routine: Routine, inputs: readonly Type[], call: Span, caller: Instance): Instance {
    const { log, visits } = this;
    const exact = this.calledExactly(routine, inputs, call, caller);
    if (exact) {
      if (log) log.visitsElsewhere += this.visits - visits;
      if (log?.calls.has(exact) === false) log.calls.set(exact, { inputs, span: call, depth: this.depth - log.depth });
      return exact;
    }
    if (log) log.isExact = false;
    const instance = this.lessDetailed(routine, inputs, call);
    instance.callers.add(caller);
    return instance;
  }

  /** Undefined, with nothing done, if a limit allows no instance for just those inputs. */
  calledExactly(routine: Routine, inputs: readonly Type[], call: Span, caller: Instance): Instance | undefined {
    let instance = this.find(routine, inputs);
    if (instance === undefined && this.spentOn(routine, call) < 1) instance = this.makeAt(routine, inputs, call);
    instance?.callers.add(caller);
    return instance;
  }

  metClosure(closure: Closure, source: Source): void {
    this.closureSources.set(closure, source);
    this.log?.closures.add(closure);
  }

  /** Walks a settled instance once more, to collect the type of each of its expressions. */
  replay(instance: Instance, record: Map<object, Type>): void {
    inferBody(new Body(this, instance, record));
  }

  private familyOf(routine: Routine): Family {
    let family = this.families.get(routine);
    if (!family) this.families.set(routine, (family = { byHash: new Map(), madeAt: new Map(), text: 0 }));
    return family;
  }

  private find(routine: Routine, inputs: readonly Type[]): Instance | undefined {
    for (const known of this.familyOf(routine).byHash.get(hashOfAll(inputs)) ?? NO_INSTANCES) {
      if (areSame(known.inputs, inputs)) return known;
    }
    return undefined;
  }

  /** The share of its limits that the call has used. */
  private spentOn(routine: Routine, call: Span): number {
    const { madeAt, text } = this.familyOf(routine);
    return Math.max((madeAt.get(call) ?? 0) / INSTANCES_PER_CALL, text / TEXT_PER_CALLEE);
  }

  private lessDetailed(routine: Routine, inputs: readonly Type[], call: Span): Instance {
    if (this.spentOn(routine, call) >= 2) return this.general(routine);
    const kept = inputs.map((input) => cut(input, 0));
    return this.find(routine, kept) ?? this.makeAt(routine, kept, call);
  }

  private makeAt(routine: Routine, inputs: readonly Type[], call: Span): Instance {
    const family = this.familyOf(routine);
    family.madeAt.set(call, (family.madeAt.get(call) ?? 0) + 1);
    family.text += routine.end - routine.start;
    return this.make(routine, inputs);
  }

  private make(routine: Routine, inputs: readonly Type[]): Instance {
    const source = routine.kind === 'closure' ? (this.closureSources.get(routine) as Source) : routine.source;
    const instance: Instance = {
      routine,
      source,
      inputs,
      id: this.count++,
      callers: new Set(),
      changes: 0,
      isStale: false,
      result: NEVER,
      doom: null,
      findings: [],
      hasPruned: false,
    };
    const { byHash } = this.familyOf(routine);
    const hash = hashOfAll(inputs);
    byHash.set(hash, appended(byHash.get(hash) ?? [], instance));
    this.markStale(instance);
    if (this.depth < MAX_INLINE_DEPTH) this.settleFrom(instance.id);
    return instance;
  }

  private markStale(instance: Instance): void {
    if (instance.isStale) return;
    instance.isStale = true;
    let at = this.stale.length;
    while (at > 0 && this.stale[at - 1].id > instance.id) at--;
    if (at === this.stale.length) this.stale.push(instance);
    else this.stale.splice(at, 0, instance);
  }

  /** Older instances may be in the middle of a walk, and are left to whoever started them. */
  private settleFrom(id: number): void {
    this.depth++;
    for (let next = this.stale.at(-1); next && next.id >= id; next = this.stale.at(-1)) {
      this.stale.pop();
      next.isStale = false;
      this.update(next);
    }
    this.depth--;
  }

  private walk(instance: Instance): Summary {
    const isShared = isLibrary(instance.source) && areShared(instance.inputs, this);
    const recalled = isShared && recallWalk(this, instance);
    if (recalled) return recalled;
    const outer = this.log;
    const log = isShared ? newLog(this) : null;
    this.log = log;
    const summary = inferBody(new Body(this, instance, null));
    this.log = outer;
    if (log) rememberWalk(this, instance, log, summary);
    return summary;
  }

  private update(instance: Instance): void {
    const summary = this.walk(instance);
    const { changes } = instance;
    const doom = changes < 2 * PATIENCE ? summary.doom : null;
    let result = join(instance.result, summary.result);
    const hasChanged = result !== instance.result || doom?.span !== instance.doom?.span;
    if (result !== instance.result && changes >= PATIENCE) result = changes < 2 * PATIENCE ? cut(result, 0) : UNKNOWN;
    instance.result = result;
    instance.doom = doom;
    instance.findings = summary.findings;
    instance.hasPruned = summary.hasPruned;
    if (!hasChanged) return;
    instance.changes++;
    for (const caller of instance.callers) this.markStale(caller);
  }
}

function generalInputs(routine: Routine, captures?: readonly Type[]): Type[] {
  if (routine.kind === 'type') return [declaredType(routine.base)];
  const frame = frameOf(routine);
  const written = 'params' in routine ? routine.params : [];
  // A circuit's further parameters are the extra inputs of the compile options, which are strings.
  const params = frame.parameters.map((_, at) => (written[at] ? declaredType(written[at].type) : STRING));
  return params.concat(captures ?? frame.captures.map(() => UNKNOWN));
}
