// `:save`: the session as a program. The definitions become its items, and the entries that ran its circuit.
import { existsSync } from 'node:fs';
import { dirname, relative, sep } from 'node:path';
import { analyze } from '../../compiler/compile.js';
import { type Diagnostic, isError } from '../../compiler/diagnostics/diagnostic.js';
import { LIBRARY_FOLDER } from '../../compiler/modules/paths.js';
import type { ImportDecl } from '../../compiler/syntax/ast.js';
import { UsageError } from '../../host/errors.js';
import { writeOutput } from '../../host/node/output-files.js';
import { readImport } from '../../host/node/sources.js';
import { quote } from '../../vm/values/show.js';
import { format } from '../format/format.js';
import { type Entry, namesIn, readEntry } from './entry.js';
import { type Definition, reachable, type Scope } from './scope.js';

/** An entry that ran to its end. */
export interface Step {
  entry: Entry;
  scope: Scope;
  /** Whether its value was shown, and so became `_`. */
  isShown: boolean;
}

const HEADER = '// Saved from brikc repl.\n';

/** In a file `_` binds nothing, so the last value needs a name. */
const LAST = '_last';

function mentionsOf({ entry: { source, statements, value } }: Step): string[] {
  return [...statements, ...(value ? [value] : [])].flatMap((each) => namesIn(source, each));
}

/** One import for each module, by its path from `folder`, and then the other items. */
function itemsOf(definitions: Iterable<Definition>, folder: string): string[] {
  const listed = new Map<string, string[]>();
  const aliased: string[] = [];
  const others: string[] = [];
  for (const { piece, item } of definitions) {
    const text = piece.text ?? piece.source.textOf(piece.span);
    if (item !== null && piece.text === undefined) {
      others.push(`\n${item.doc.replace(/^(?=.)/gm, '/// ')}\n${text};`.replace(/^\n\n/, '\n'));
      continue;
    }
    const { path, takes } = readEntry('', text).items[0] as ImportDecl;
    const own = relative(folder, path.value)
      .replaceAll(sep, '/')
      .replace(/^(?=stdlib\/)/, './');
    const head = `import ${quote(path.value.startsWith(LIBRARY_FOLDER) ? path.value : own)}`;
    if (takes.form === 'alias') aliased.push(`${head} as ${takes.alias.text};`);
    else if ('names' in takes) listed.set(head, [...(listed.get(head) ?? []), takes.names[0].text]);
  }
  return [...[...listed].map(([head, names]) => `${head} { ${names.join(', ')} };`), ...aliased, ...others];
}

/** Its OUTPUT is the value that was shown last. */
function circuitOf(steps: readonly Step[]): string[] {
  const lines: string[] = [];
  let isLastRead = true;
  // Backwards, to know of each value whether it is read later.
  for (const step of steps.toReversed()) {
    const { source, statements, value } = step.entry;
    if (value && step.isShown && lines.length === 0) lines.push(`OUTPUT ${source.textOf(value)};`);
    else if (value) lines.push(`${step.isShown ? `let ${isLastRead ? LAST : '_'} = ` : ''}${source.textOf(value)};`);
    lines.push(...statements.map((each) => `${source.textOf(each)};`).reverse());
    isLastRead = (isLastRead && !step.isShown) || mentionsOf(step).includes('_');
  }
  if (lines.length === 0) return [];
  if (!lines[0].startsWith('OUTPUT ')) lines.unshift(`OUTPUT ${steps.some(({ isShown }) => isShown) ? LAST : '()'};`);
  return ['\nPC session {', ...lines.reverse(), '}'];
}

function errorsIn(path: string, content: string): Diagnostic[] {
  return analyze({ path, content }, { read: readImport }).diagnostics.filter(isError);
}

/** A `_` that is read is told from one in a pattern by the error that it gets. */
function withLastNamed(path: string, text: string): string {
  const reads = errorsIn(path, text).filter(
    ({ code, source, span }) => code === 'E_UNKNOWN_NAME' && source.path === path && source.textOf(span) === '_',
  );
  return reads
    .sort((a, b) => b.span.start - a.span.start)
    .reduce((named, { span }) => named.slice(0, span.start) + LAST + named.slice(span.end), text);
}

/** The names whose definition has changed since an entry used it. */
function redefinedIn(scope: Scope, steps: readonly Step[]): Set<string> {
  const textOf = ({ piece }: Definition): string => piece.text ?? piece.source.textOf(piece.span);
  const used = steps.flatMap((step) => [...reachable(step.scope, mentionsOf(step))]);
  const changed = used.filter(([name, then]) => textOf(then) !== textOf(scope.definitions.get(name) ?? then));
  return new Set(changed.map(([name]) => name));
}

/** Gives what to tell the user. Throws a `UsageError`. */
export function saveSession(path: string, scope: Scope, steps: readonly Step[]): string {
  const own = [...scope.definitions].filter(([, { item }]) => item !== null).map(([name]) => name);
  const needed = reachable(scope, [...own, ...steps.flatMap(mentionsOf)]);
  const lines = [...itemsOf(needed.values(), dirname(path)), ...circuitOf(steps)];
  if (lines.length === 0) throw new UsageError('there is nothing to save yet');
  const existing = existsSync(path) ? readImport(path) : { content: '' };
  const before = 'content' in existing ? Buffer.from(existing.content).toString() : existing.problem;
  if (before !== '' && !before.startsWith(HEADER))
    throw new UsageError(`${path} exists, and was not written by :save; choose another name`);
  const text = withLastNamed(path, `${HEADER}${lines.join('\n')}\n`);
  const formatted = format({ path, content: text });
  writeOutput(path, formatted.kind === 'rejected' ? text : formatted.content);
  const redefined = [...redefinedIn(scope, steps)].join(', ');
  const [error] = errorsIn(path, text);
  return [
    `saved ${path}`,
    ...(redefined ? [`note: earlier entries ran with an older ${redefined}; the file has only the latest`] : []),
    ...(error ? [`note: it does not compile as it stands: ${error.message}`] : []),
  ].join('\n');
}
