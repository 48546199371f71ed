// Finds `xs.push(x);` and its like, which change a value in other languages and do nothing in PCD.
import { operationNamed } from '../../../vm/operations/table.js';
import { givesChangedCopy } from '../../../vm/operations/traits.js';
import { type Diagnostic, diagnostic, insert, suggestedFix } from '../../diagnostics/diagnostic.js';
import type { ValueTarget } from '../../syntax/symbols.js';
import type { Expr, Name } from '../../syntax/ast.js';
import type { Source } from '../../syntax/source.js';

const LIBRARY_COPIERS = new Set(
  'push pop set remove sort sort_by reverse concat merge trim upper lower replace'.split(' '),
);

/** A call whose changed copy of `subject` is thrown away. */
export interface Dropped {
  call: Expr;
  name: string;
  subject: Expr;
}

function copierName(target: ValueTarget | null): string | null {
  if (target?.kind === 'builtin') return givesChangedCopy(operationNamed(target.name).traits) ? target.name : null;
  const isLibrary = target?.kind === 'function' && target.source.id.startsWith('stdlib/');
  return isLibrary && LIBRARY_COPIERS.has(target.name.text) ? target.name.text : null;
}

/** `call` stands as a statement. */
export function droppedBy(call: Expr): Dropped | null {
  if (call.kind === 'monomer') {
    const name = call.target?.operation;
    return name !== undefined && givesChangedCopy(operationNamed(name).traits)
      ? { call, name, subject: call.args[0] }
      : null;
  }
  if (call.kind === 'call') {
    const name = copierName(call.callee.target);
    return name === null ? null : { call, name, subject: call.args[0] };
  }
  if (call.kind !== 'postfix') return null;
  const last = call.steps.at(-1);
  if (last === undefined) return droppedBy(call.head);
  const name = last.kind === 'method' ? copierName(last.callee.target) : null;
  return name === null ? null : { call, name, subject: call.steps.length === 1 ? call.head : call };
}

function variableIn(subject: Expr): Name | null {
  return subject.kind === 'name' && subject.target?.kind === 'variable' ? subject.path.name : null;
}

export function droppedWarning({ call, name, subject }: Dropped, source: Source): Diagnostic {
  const variable = variableIn(subject)?.text;
  const binding = `let ${name === 'pop' ? `(${variable}, _)` : variable} = `;
  return diagnostic('W_UNUSED_RESULT', source, call, `\`${name}\` changes nothing: it gives a new value, unused here`, {
    help: variable ? null : 'keep it with `let`, or drop it on purpose with `let _ =`',
    fixes: variable ? [suggestedFix(`write \`${binding}…\``, insert(call.start, binding))] : [],
  });
}
