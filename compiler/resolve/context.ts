// What the resolver knows while it is inside one item or circuit.
import type { Closure, NameExpr, Path } from '../syntax/ast.js';
import { LIBRARY_FOLDER } from '../modules/paths.js';
import type { Span } from '../syntax/source.js';
import type { Namespace } from './namespace.js';
import type { Found, Wanted } from './wanted.js';
import { markRead, Scope } from './scope.js';
import type { Definition, Frame, Routine } from '../syntax/symbols.js';

/** A name that stood for nothing when it was read, but that a later `let` may bind. */
interface Postponed {
  use: NameExpr;
  scope: Scope;
  others: () => string[];
}

export class Context {
  /** The innermost closure's, or else the routine's. */
  scope = new Scope(null);
  readonly frame: Frame = this.scope.frame;
  /** Unlike `Scope.inClause`, this holds inside a contract's closures too. */
  inContract = false;
  private postponed: Postponed[] = [];

  constructor(
    readonly names: Namespace,
    readonly routine: Exclude<Routine, Closure>,
  ) {}

  /** Looks up an item and notes that the routine uses it. */
  find<W extends Wanted>(path: Path, wanted: W, others?: () => Iterable<string>): Found<W> | null {
    const found = this.names.find(path, wanted, others);
    if (found) this.use(found, path);
    if (found && found.kind !== 'builtin') this.noteInContract(found, path.name);
    return found;
  }

  use(definition: Definition, span: Span): void {
    if (definition.kind === 'builtin') this.perform(definition.name, span);
    else this.frame.uses.add(definition);
  }

  noteInContract(used: Definition | 'output', span: Span): void {
    const { module } = this.names;
    if (this.inContract && !module.source.id.startsWith(LIBRARY_FOLDER)) module.contractUses.push({ used, span });
  }

  perform(operation: string, span: Span): void {
    if (!this.frame.operations.has(operation)) this.frame.operations.set(operation, span);
  }

  /** A variable in sight hides an item. A name that is neither waits for `settle`, unless it is being called. */
  resolveName(use: NameExpr, wanted: 'name' | 'function'): void {
    const { scope } = this;
    const { module, name } = use.path;
    if (!module && this.readVariable(use, scope)) return;
    if (module || this.names.peek(name.text)) use.target = this.find(use.path, wanted);
    else if (wanted === 'function') this.names.find(use.path, wanted, scope.names());
    else this.postponed.push({ use, scope, others: scope.names() });
  }

  /** A variable belongs to its whole routine, so a read may come before the first `let`; the checker judges that. */
  settle(): void {
    for (const { use, scope, others } of this.postponed) {
      if (!this.readVariable(use, scope)) this.names.find(use.path, 'name', others);
    }
    this.postponed = [];
  }

  private readVariable(use: NameExpr, scope: Scope): boolean {
    const variable = scope.find(use.path.name.text);
    if (!variable) return false;
    markRead(variable, use.start);
    use.target = variable;
    return true;
  }
}
