// The state of one walk through one body: each variable's type on the current path, and what was found so far.
import { Kind } from '../../../vm/values/kinds.js';
import type { Variable } from '../../syntax/symbols.js';
import type { Source, Span } from '../../syntax/source.js';
import { frameOf } from '../routines.js';
import { Slots } from '../slots.js';
import type { Verdict } from '../types/declared.js';
import { join, NEVER, shaped, STRING, type Type } from '../types/type.js';
import { Uncertainty } from './uncertainty.js';
import type { Failure, Finding, Instance, Problem } from './instance.js';
import type { Solver } from './solver.js';

export interface State {
  readonly variables: Slots<Type>;
  /** Set if every path to here has met a failure. The walk goes on, to find the errors that are independent of it. */
  readonly doom: Failure | null;
}

/** Null where no path leads. */
export type Path = State | null;

export interface Jumps {
  breaks: Path;
  continues: Path;
}

export function joinSlots(a: Type | undefined, b: Type | undefined): Type | undefined {
  return a && b ? join(a, b) : (a ?? b);
}

export function meet(a: Path, b: Path): Path {
  if (a === null || b === null || a === b) return a ?? b;
  return { variables: a.variables.merge(b.variables, joinSlots), doom: b.doom && a.doom };
}

export function withVariable(state: State, { index }: Variable, type: Type): State {
  const variables = state.variables.with(index, type);
  return variables === state.variables ? state : { variables, doom: state.doom };
}

export class Body {
  readonly source: Source;
  readonly findings: Finding[] = [];
  readonly loops: Jumps[] = [];
  /** What each loop's variables came to last time, so that an inner loop does not start over in each outer round. */
  readonly loopHeads = new Map<Span, Slots<Type>>();
  readonly uncertainty = new Uncertainty();
  state: Path;
  result = NEVER;
  /** How many `let`s have been passed. */
  rebindings = 0;
  /** Inside `try`: every state that a fault can leave behind. */
  atFault: Path = null;
  /** For each `x`, the variables that were bound to `type_of(x)`. */
  private kindNames: Map<Variable, Set<Variable>> | undefined;

  constructor(
    readonly solver: Solver,
    readonly instance: Instance,
    /** Collects the types of expressions and variables, for editors. */
    readonly record: Map<object, Type> | null,
  ) {
    this.source = instance.source;
    this.state = { variables: Slots.empty(frameOf(instance.routine).variables.length), doom: null };
  }

  note(subject: object, type: Type): Type {
    this.record?.set(subject, join(this.record.get(subject) ?? NEVER, type));
    return type;
  }

  read(variable: Variable): Type {
    this.uncertainty.read(variable);
    const type = this.state?.variables.get(variable.index) ?? NEVER;
    return type.kinds === Kind.string ? STRING : type;
  }

  /** The variable `x`, if `variable` holds `type_of(x)` on every path and `x` has not changed since. */
  kindNamedBy({ index }: Variable): Variable | null {
    const type = this.state?.variables.get(index);
    return type?.kinds === Kind.string && type.shapes.length === 1 ? (type.shapes[0].tag as Variable) : null;
  }

  bind(variable: Variable, type: Type): void {
    this.note(variable, type);
    const names = this.kindNames?.get(variable);
    if (names) for (const name of names) if (this.kindNamedBy(name) === variable) this.store(name, STRING);
    this.store(variable, type);
  }

  bindKindName(name: Variable, of: Variable): void {
    this.bind(name, STRING);
    if (name === of) return;
    this.kindNames ??= new Map();
    this.kindNames.set(of, (this.kindNames.get(of) ?? new Set<Variable>()).add(name));
    if (this.state) this.state = withVariable(this.state, name, shaped(Kind.string, of));
  }

  private store(variable: Variable, type: Type): void {
    if (this.state === null) return;
    this.state = withVariable(this.state, variable, type);
    if (this.atFault === null) return;
    const before = this.atFault.variables.get(variable.index);
    this.atFault = withVariable(this.atFault, variable, before ? join(before, type) : type);
  }

  /** Records a run-time check, and tells whether it can pass. */
  judge(verdict: Verdict, span: Span, describe: () => Problem): boolean {
    if (verdict === 'never') this.fail({ source: this.source, span, describe, cause: null });
    if (verdict === 'sometimes') this.findings.push({ kind: 'guard', site: { source: this.source, span, describe } });
    return verdict !== 'never';
  }

  fail(site: Failure): void {
    if (this.uncertainty.hasBranched) return this.excuse(site);
    this.findings.push({ kind: 'failure', site });
    if (this.state) this.state = { variables: this.state.variables, doom: this.state.doom ?? site };
  }

  /** Leaves a failure to run time. That of a call is counted where it arises, in the callee. */
  excuse(site: Failure): void {
    if (site.cause === null) this.findings.push({ kind: 'guard', site });
  }

  /** Ends the current path. */
  stop(): Type {
    if (this.state) this.findings.push({ kind: 'exit', doom: this.state.doom });
    this.state = null;
    return NEVER;
  }

  jump(loops: number, how: keyof Jumps): Type {
    const jumps = this.loops[this.loops.length - loops];
    jumps[how] = meet(jumps[how], this.state);
    this.state = null;
    return NEVER;
  }
}
