// `:save`: the session as a program. The definitions become its items, and the entries that ran its circuit.
import { existsSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { analyze } from '../../compiler/compile.js';
import { type Diagnostic, isError } from '../../compiler/diagnostics/diagnostic.js';
import { LIBRARY_FOLDER } from '../../compiler/modules/paths.js';
import type { ImportDecl, Item } from '../../compiler/syntax/ast.js';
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
  /** The variables that it gave a value. */
  bound: readonly string[];
}

const HEADER = '// Saved from brikc repl.\n';

/** In a file `_` binds nothing, so the last value needs a name. */
const LAST = '_last';

function mentionsOf({ entry: { source, statements, value } }: Step): string[] {
  return [...statements, ...(value ? [value] : [])].flatMap((each) => namesIn(source, each));
}

function itemText({ doc }: Item, text: string): string {
  return `\n${doc.replace(/^(?=.)/gm, '/// ')}\n${text};`.replace(/^\n\n/, '\n');
}

/** The latest of each title. */
function testsOf(steps: readonly Step[]): Item[] {
  const tests = steps.flatMap(({ entry }) => entry.items).filter((item) => item.kind === 'test');
  return [...new Map(tests.map((test) => [test.title.value, test])).values()];
}

/** One import for each module, by its path from `folder`, and then the other items. */
function itemsOf(definitions: Iterable<Definition>, folder: string): string[] {
  const listed = new Map<string, string[]>();
  const aliased: string[] = [];
  const others: string[] = [];
  for (const { piece, item } of definitions) {
    const text = piece.text ?? piece.source.textOf(piece.span);
    if (item !== null && piece.text === undefined) {
      others.push(itemText(item, text));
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
    if (value && step.isShown && lines.length === 0)
      // Without the parentheses, a small number could be an exit status.
      lines.push(value.kind === 'int' ? `OUTPUT (${source.textOf(value)});` : `OUTPUT ${source.textOf(value)};`);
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

/** The variables that a later definition has replaced. In a file, it is the variable that hides the definition. */
function replacedVariables(steps: readonly Step[]): Set<string> {
  const [variables, replaced] = [new Set<string>(), new Set<string>()];
  for (const { scope, bound } of steps) {
    for (const name of variables) if (!scope.variables.has(name) && scope.definitions.has(name)) replaced.add(name);
    for (const name of bound) variables.add(name);
  }
  return replaced;
}

/** `saved` has what this session last wrote to each file. Gives what to tell the user, or throws a `UsageError`. */
export function saveSession(path: string, scope: Scope, steps: readonly Step[], saved: Map<string, string>): string {
  const tests = testsOf(steps);
  const own = [...scope.definitions].filter(([, { item }]) => item !== null).map(([name]) => name);
  const tested = tests.flatMap((test) => namesIn(test.source, test));
  const needed = reachable(scope, [...own, ...steps.flatMap(mentionsOf), ...tested]);
  const lines = [
    ...itemsOf(needed.values(), dirname(path)),
    ...circuitOf(steps),
    ...tests.map((test) => itemText(test, test.source.textOf(test))),
  ];
  if (lines.length === 0) throw new UsageError('there is nothing to save yet');
  const existing = existsSync(path) ? readImport(path) : { content: '' };
  const before = 'content' in existing ? Buffer.from(existing.content).toString() : existing.problem;
  if (before !== '' && before !== saved.get(resolve(path)))
    throw new UsageError(`${path} exists, and holds what this session did not write; choose another name`);
  const text = withLastNamed(path, `${HEADER}${lines.join('\n')}\n`);
  const formatted = format({ path, content: text });
  const content = formatted.kind === 'rejected' ? text : Buffer.from(formatted.content).toString();
  writeOutput(path, content);
  saved.set(resolve(path), content);
  const replaced = [...replacedVariables(steps)].join(', ');
  const redefined = [...redefinedIn(scope, steps)].join(', ');
  const [error] = errorsIn(path, text);
  return [
    `saved ${path}`,
    ...(redefined ? [`note: earlier entries ran with an older ${redefined}; the file has only the latest`] : []),
    ...(replaced ? [`note: in the file, the variable ${replaced} hides the later definition of that name`] : []),
    ...(error ? [`note: it does not compile as it stands: ${error.message}`] : []),
  ].join('\n');
}
