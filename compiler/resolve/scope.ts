// The variables of one routine, as the resolver meets them in text order.
import { appended } from '../../vm/appended.js';
import type { Name } from '../syntax/ast.js';
import type { Span } from '../syntax/source.js';
import type { Frame, Variable } from '../syntax/symbols.js';

export class Scope {
  readonly frame: Frame = {
    variables: [],
    parameters: [],
    captures: [],
    result: null,
    uses: new Set(),
    operations: new Map(),
  };
  /** How many loops a `break` could leave from here. */
  loops = 0;
  /** Inside `requires`, `ensures` or `invariant`. */
  inClause = false;
  /** Parameters, `let` variables and captures, which belong to the whole routine. */
  private readonly lasting = new Map<string, Variable>();
  /** The block-local variables in sight, innermost last. */
  private readonly locals: Variable[] = [];
  private readonly localCounts = new Map<string, number>();

  /** Only a closure has an `outer` scope. */
  constructor(readonly outer: Scope | null) {}

  /** Whether a variable of this name is in sight. Unlike `find`, this captures nothing. */
  sees(text: string): boolean {
    return this.findOwn(text) !== undefined || (this.outer?.sees(text) ?? false);
  }

  find(text: string): Variable | undefined {
    const own = this.findOwn(text);
    if (own) return own;
    const outer = this.outer?.find(text);
    if (!outer) return undefined;
    const variable = this.addLasting(text, outer.span, 'let');
    variable.captured = outer;
    this.frame.captures.push(variable);
    return variable;
  }

  addParameter(name: Name): Variable {
    const variable = this.lasting.has(name.text)
      ? this.addLocal(name, 'parameter')
      : this.addLasting(name.text, name, 'parameter');
    this.frame.parameters.push(variable);
    return variable;
  }

  /** The variable that a `let` writes. One that runs on every path has no use for a captured value. */
  rebind(name: Name, isUnconditional: boolean): Variable {
    const known = isUnconditional ? this.findOwn(name.text) : this.find(name.text);
    const variable = known ?? this.addLasting(name.text, name, 'let');
    variable.isRebound = true;
    return variable;
  }

  addLocal(name: Name, role: Variable['role'] = 'local'): Variable {
    const count = (this.localCounts.get(name.text) ?? 1) + 1;
    this.localCounts.set(name.text, count);
    const variable = this.add(name.text, name, role, `%${name.text}.${count}`);
    this.locals.push(variable);
    return variable;
  }

  /** Pass the result to `closeBlock`, which ends the locals that were added since. */
  openBlock(): number {
    return this.locals.length;
  }

  closeBlock(mark: number): void {
    this.locals.length = mark;
  }

  /** The names in sight. Those of blocks are taken now, and the others when the result is called. */
  names(): () => string[] {
    const locals = this.locals.map(({ name }) => name);
    const outer = this.outer?.names();
    return () => [...locals, ...this.lasting.keys(), ...(outer?.() ?? [])];
  }

  private findOwn(text: string): Variable | undefined {
    const { locals } = this;
    for (let at = locals.length - 1; at >= 0; at--) if (locals[at].name === text) return locals[at];
    return this.lasting.get(text);
  }

  private addLasting(text: string, span: Span, role: Variable['role']): Variable {
    const variable = this.add(text, span, role, `%${text}`);
    this.lasting.set(text, variable);
    return variable;
  }

  private add(name: string, span: Span, role: Variable['role'], register: string): Variable {
    const { variables } = this.frame;
    const variable: Variable = {
      kind: 'variable',
      name,
      role,
      span,
      index: variables.length,
      register,
      captured: null,
      isRead: false,
      isRebound: false,
      reads: [],
      rebindings: [],
    };
    variables.push(variable);
    return variable;
  }
}

/** Reading a capture reads what it was captured from. */
export function markRead(variable: Variable, offset: number): void {
  for (let each: Variable | null = variable; each; each = each.captured) {
    each.isRead = true;
    each.reads = appended(each.reads, offset);
  }
}
