// Turns what paths.ts found in one body into diagnostics, and into the counts from which the certificate's closure
// figure, `phi_c`, is worked out (docs/check.md).
import {
  type Diagnostic,
  diagnostic,
  type Fix,
  insert,
  type Related,
  safeFix,
  suggestedFix,
} from '../../diagnostics/diagnostic.js';
import { UNDECIDED } from '../../resolve/exhaustive.js';
import type { Routine, Variable } from '../../syntax/symbols.js';
import type { CircuitDecl, FunctionDecl, Match, NameExpr } from '../../syntax/ast.js';
import type { Source, Span } from '../../syntax/source.js';
import { frameOf } from '../routines.js';
import type { Exit, Paths } from './paths.js';

export interface ClosureCounts {
  inputs: number;
  unusedInputs: number;
  exits: number;
  openExits: number;
}

/** A longer route is shown by its last choices. */
const CHOICES_SHOWN = 4;

function promisesValue(routine: Routine): boolean {
  if (!('returns' in routine) || routine.returns === null) return false;
  return routine.returns.kind !== 'tuple' || routine.returns.parts.length > 0;
}

function headOf(routine: Routine): Span {
  return 'name' in routine ? routine.name : { start: routine.start, end: routine.start + 1 };
}

/** A name that starts with `_`, and that nothing else in the frame has. */
function freePrefix(name: string, routine: Routine, source: Source): string {
  const text = source.textOf(routine);
  let prefix = '_';
  while (text.includes(prefix + name)) prefix += '_';
  return prefix;
}

export class ClosureReport {
  readonly diagnostics: Diagnostic[] = [];
  readonly counts: ClosureCounts = { inputs: 0, unusedInputs: 0, exits: 0, openExits: 0 };
  readonly unboundReads = new Set<NameExpr>();
  readonly open = new Set<Routine>();

  add(paths: Paths, source: Source): void {
    const { routine } = paths;
    if (routine.kind === 'function' || routine.kind === 'circuit') this.inputs(routine);
    this.exits(paths, source);
    this.unbound(paths.unboundReads, source);
    for (const { match, missing } of paths.openMatches) this.openMatch(match, missing, source);
    for (const span of paths.unreachable) {
      this.diagnostics.push(diagnostic('W_UNREACHABLE', source, span, 'no path reaches this code'));
    }
    for (const variable of frameOf(routine).variables) this.unusedBinding(variable, source);
    for (const closure of paths.closures) this.add(closure, source);
  }

  private inputs(routine: FunctionDecl | CircuitDecl): void {
    this.counts.inputs += routine.params.length;
    for (const { name, variable } of routine.params) {
      if (variable?.isRead || name.text.startsWith('_')) continue;
      this.counts.unusedInputs++;
      const prefix = freePrefix(name.text, routine, routine.source);
      // Callers pass a circuit's inputs by name, so renaming one changes its interface.
      const fix = routine.kind === 'circuit' ? suggestedFix : safeFix;
      const message = `\`${routine.name.text}\` never reads its input \`${name.text}\``;
      this.diagnostics.push(
        diagnostic('E_UNUSED_INPUT', routine.source, name, message, {
          help: 'use it, remove it, or start its name with `_`',
          fixes: [fix(`rename it to \`${prefix}${name.text}\``, insert(name.start, prefix))],
        }),
      );
    }
  }

  private exits({ routine, exits }: Paths, source: Source): void {
    if (routine.kind !== 'circuit' && routine.kind !== 'function' && routine.kind !== 'closure') return;
    const valued = exits.find(({ gives }) => gives === 'value');
    const needsValue = routine.kind === 'circuit' || valued !== undefined || promisesValue(routine);
    const open = needsValue ? exits.filter(({ gives }) => gives === 'nothing') : [];
    this.counts.exits += exits.length;
    this.counts.openExits += open.length;
    if (open.length === 0) return;
    this.open.add(routine);
    if (routine.kind === 'circuit') return this.openCircuit(routine, open[0]);
    const subject = routine.kind === 'function' ? `\`${routine.name.text}\`` : 'this closure';
    const message = valued
      ? `${subject} returns a value on some paths only`
      : `${subject} declares a result but can end without one`;
    const related = routeTo(open[0], 'it ends here without a value', source);
    if (valued) related.push({ source, span: valued.span, message: 'another path returns a value here' });
    const help = 'end every path with `return` and a value, or with `throw`';
    this.diagnostics.push(diagnostic('E_OPEN_BRANCH', source, headOf(routine), message, { related, help }));
  }

  private openCircuit({ name, source }: CircuitDecl, exit: Exit): void {
    this.diagnostics.push(
      diagnostic('E_OPEN_BRANCH', source, name, `the circuit \`${name.text}\` can end without OUTPUT`, {
        related: routeTo(exit, 'it ends here', source),
        fixes: [addOutput(exit.span.start, source)],
      }),
    );
  }

  private openMatch(match: Match, missing: string, source: Source): void {
    this.counts.exits++;
    this.counts.openExits++;
    const head = { start: match.start, end: match.subject.end };
    if (missing === UNDECIDED) {
      const problem = 'this match is too intricate to tell whether it covers every value';
      return void this.diagnostics.push(
        diagnostic('E_TOO_LARGE', source, head, problem, { help: 'add a last arm `_ => …`' }),
      );
    }
    const message =
      missing === '_' ? 'this match does not cover every value' : `this match does not cover \`${missing}\``;
    const help =
      missing === '_' ? 'add a last arm `_ => …`' : `add an arm \`${missing} => …\`, or a last arm \`_ => …\``;
    this.diagnostics.push(diagnostic('E_OPEN_BRANCH', source, head, message, { help }));
  }

  /** One error for a variable, at its first such read. */
  private unbound(reads: NameExpr[], source: Source): void {
    const reported = new Set<Variable>();
    for (const read of reads.toSorted((a, b) => a.start - b.start)) {
      this.unboundReads.add(read);
      let variable = read.target as Variable;
      if (reported.has(variable)) continue;
      reported.add(variable);
      while (variable.captured) variable = variable.captured;
      const { name, span } = variable;
      const isBoundLater = span.start > read.start;
      const message = isBoundLater ? `\`${name}\` is read before it is bound` : `\`${name}\` may not be bound here`;
      this.diagnostics.push(
        diagnostic('E_MAYBE_UNBOUND', source, read, message, {
          related: [{ source, span, message: isBoundLater ? 'it is bound here' : 'some paths skip this binding' }],
          help: `give it a starting value that every path passes: \`let ${name} = …;\``,
        }),
      );
    }
  }

  private unusedBinding({ role, isRead, name, span, captured }: Variable, source: Source): void {
    // In a pattern, a capital is the mark of a case without its enum, or of a misspelt constant.
    const looksLikeItem = role === 'local' && /^[A-Z]/.test(name);
    if ((role !== 'let' && !looksLikeItem) || isRead || name.startsWith('_')) return;
    let help = 'to rebind a variable, spell its name exactly; to drop a value, start the name with `_`';
    if (captured) help = `a \`let\` in a closure does not change the \`${name}\` outside it`;
    if (looksLikeItem) help = `this is a new name, which takes any value; a case is written \`Enum::${name}\``;
    this.diagnostics.push(diagnostic('W_UNUSED_BINDING', source, span, `\`${name}\` is never read`, { help }));
  }
}

function routeTo({ span, route }: Exit, ending: string, source: Source): Related[] {
  const related = [{ source, span, message: ending }];
  for (let step = route; step && related.length <= CHOICES_SHOWN; step = step.before) {
    related.unshift({ source, span: step.span, message: `when ${step.choice}` });
  }
  return related;
}

function addOutput(brace: number, source: Source): Fix {
  const lineStart = source.lineStarts[source.lineAt(brace) - 1];
  const before = source.text.slice(lineStart, brace);
  const edit = before.trim() === '' ? insert(lineStart, `${before}    OUTPUT ();\n`) : insert(brace, 'OUTPUT (); ');
  return suggestedFix('end with `OUTPUT ();`, which prints nothing', edit);
}
