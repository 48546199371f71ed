// Finds the places where a run can stop, and which variables are in sight at each. It marks each place in the syntax
// tree with a `let` of a register that no source can name, so the ordinary emitter carries the places into BIR.
// It writes to the tree, so the tree must be the debugger's own, and never one of the library's.
import type { Block, Clause, ConstDecl, Expr, Pattern, Statement } from '../../compiler/syntax/ast.js';
import { countedRange } from '../../compiler/syntax/ranges.js';
import type { Span } from '../../compiler/syntax/source.js';
import type { Frame, Module, Routine, Variable } from '../../compiler/syntax/symbols.js';

export interface Site {
  readonly module: Module;
  readonly routine: Routine;
  readonly line: number;
  /** The variables of loops, patterns and `catch` that are in sight, innermost last. */
  readonly locals: readonly Variable[];
  /** False where the run has stopped on this line already. The site then only says what is in sight. */
  readonly stops: boolean;
}

/** The register of a mark is this and the index of its site. */
export const MARK = '%.site.';

/** `line` is that of the last site that every way here passes, within the round of a loop. */
type Surroundings = Pick<Site, 'routine' | 'line' | 'locals'>;

/** The fields that hold no code, or that lead out of the tree. */
const SKIPPED = new Set('target frame pattern type types returns path name number'.split(' '));

function variablesOf(pattern: Pattern | null): Variable[] {
  if (pattern?.kind === 'name') return pattern.target?.kind === 'variable' ? [pattern.target] : [];
  if (pattern?.kind === 'or') return variablesOf(pattern.alternatives[0]);
  return pattern && 'parts' in pattern ? pattern.parts.flatMap(variablesOf) : [];
}

function seeing(around: Surroundings, pattern: Pattern | null): Surroundings {
  return { ...around, locals: [...around.locals, ...variablesOf(pattern)] };
}

/** Each name once, with the variable that it means there. */
export function variablesInSight({ routine, locals }: Site): Variable[] {
  const lasting = (routine.frame as Frame).variables.filter(({ role }) => role === 'parameter' || role === 'let');
  return [...new Map([...lasting, ...locals].map((variable) => [variable.name, variable])).values()];
}

/** Adds the sites of the module to `sites`. */
export function markSites(module: Module, sites: Site[], isEntry: boolean): void {
  const marker = new Marker(module, sites);
  const { items, circuit } = module.tree;
  for (const item of items) {
    if (item.kind === 'const') marker.constant(item);
    else if (item.kind === 'type' || (item.kind === 'function' && !item.isExtern)) marker.routine(item);
    else if (item.kind === 'struct') for (const field of item.fields) if (field.default) marker.constant(field.default);
  }
  if (circuit && isEntry) marker.routine(circuit);
}

class Marker {
  constructor(
    private readonly module: Module,
    private readonly sites: Site[],
  ) {}

  constant(routine: ConstDecl): void {
    routine.value = this.marked(routine.value, { routine, line: 0, locals: [] });
  }

  routine(routine: Extract<Routine, { requires: unknown }>): void {
    const around = { routine, line: 0, locals: [] };
    this.clauses(routine.requires, around);
    if (routine.kind === 'type') return;
    this.block(routine.body, around);
    const result = routine.frame?.result;
    if (result) this.clauses(routine.ensures, { ...around, locals: [result] });
  }

  private clauses(clauses: readonly Clause[], around: Surroundings): void {
    for (const clause of clauses) clause.condition = this.marked(clause.condition, around);
  }

  private mark({ start }: Span, around: Surroundings): [Statement, Surroundings] {
    const line = this.module.source.lineAt(start);
    const index = this.sites.push({ ...around, module: this.module, line, stops: line !== around.line }) - 1;
    const span = { start, end: start };
    const target = { kind: 'variable', register: `${MARK}${index}` } as Variable;
    const pattern: Pattern = {
      ...span,
      kind: 'name',
      path: { ...span, module: null, name: { ...span, text: '' } },
      target,
    };
    return [
      { ...span, kind: 'let', pattern, type: null, value: { ...span, kind: 'int', value: '0' } },
      { ...around, line },
    ];
  }

  /** A block with the same value and span, in which the run stops before it evaluates `expr`. */
  private marked(expr: Expr, around: Surroundings): Block {
    const { start, end } = expr;
    const block: Block =
      expr.kind === 'block' ? expr : { kind: 'block', style: 'braces', statements: [], tail: expr, start, end };
    this.block(block, around);
    return block;
  }

  private block(block: Block, outside: Surroundings): void {
    const statements: Statement[] = [];
    let around = outside;
    for (const part of [...block.statements, ...(block.tail ? [block.tail] : [])]) {
      // These have their first site inside them.
      const isOpened = part.kind === 'while' || (part.kind === 'expression' ? part.value : part).kind === 'block';
      let mark: Statement | undefined;
      if (!isOpened) [mark, around] = this.mark(part, around);
      this.visit(part, around);
      if (mark) statements.push(mark);
      if (part !== block.tail) statements.push(part as Statement);
    }
    block.statements = statements;
  }

  private visit(part: object, around: Surroundings): void {
    const node = part as Expr | Statement;
    switch (node.kind) {
      case 'block':
        return this.block(node, around);
      case 'closure':
        node.body = this.marked(node.body, { routine: node, line: 0, locals: [] });
        return;
      case 'while':
        this.clauses(node.invariants, around);
        node.condition = this.marked(node.condition, { ...around, line: 0 });
        return this.block(node.body, { ...around, line: this.module.source.lineAt(node.condition.start) });
      case 'loop':
      case 'for': {
        this.visit(node.kind === 'loop' ? node.count : node.over, around);
        const inside = { ...seeing(around, node.kind === 'loop' ? node.index : node.pattern), line: 0 };
        this.clauses(node.invariants, node.kind === 'loop' || countedRange(node) ? inside : around);
        return this.block(node.body, inside);
      }
      case 'if':
        for (const branch of node.branches) {
          const line = this.module.source.lineAt(branch.condition.start);
          if (branch === node.branches[0] || line === around.line) this.visit(branch.condition, around);
          else [branch.condition, around] = [this.marked(branch.condition, around), { ...around, line }];
          this.block(branch.body, around);
        }
        return node.otherwise ? this.block(node.otherwise, around) : undefined;
      case 'match':
        this.visit(node.subject, around);
        for (const arm of node.arms) {
          const inside = seeing(around, arm.pattern);
          const line = arm.guard ? this.module.source.lineAt(arm.guard.start) : around.line;
          if (arm.guard) arm.guard = this.marked(arm.guard, inside);
          arm.body = this.marked(arm.body, { ...inside, line });
        }
        return;
      case 'try':
        this.block(node.body, around);
        return this.block(node.handler, seeing(around, node.error));
      default:
        // Any other kind binds no name and holds no statement of its own, so its fields are all that matters.
        for (const [field, inner] of Object.entries(part) as [string, unknown][])
          if (typeof inner === 'object' && inner !== null && !SKIPPED.has(field)) this.visit(inner, around);
    }
  }
}
