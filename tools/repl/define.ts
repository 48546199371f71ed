// Adds the items of an entry to a scope. The latest meaning of a name wins, be it defined or imported, except that a
// library name that comes with a whole module gives way to the user's own, as it does in a file.
import { analyze } from '../../compiler/compile.js';
import { isError } from '../../compiler/diagnostics/diagnostic.js';
import { folderOf, LIBRARY_FOLDER } from '../../compiler/modules/paths.js';
import type { Module } from '../../compiler/syntax/symbols.js';
import type { ImportDecl, Item } from '../../compiler/syntax/ast.js';
import { quote } from '../../vm/values/show.js';
import { readImport } from '../../host/node/sources.js';
import { Composition } from './composition.js';
import { namesIn } from './entry.js';
import { Rejection } from './reply.js';
import type { Definition, Scope } from './scope.js';

/** Each name is imported by itself, so that a later import replaces it instead of making it ambiguous. */
function importedBy(item: ImportDecl): [string, Definition][] {
  const { source, takes } = item;
  const folder = item.path.value.startsWith(LIBRARY_FOLDER) ? '' : folderOf(source.path);
  const head = `import ${quote(folder + item.path.value)}`;
  const importing = (text: string): Definition['piece'] => ({ source, span: item, text: `${head} ${text};` });
  const listed = 'names' in takes ? takes.names.map(({ text }) => text) : null;

  const trial = new Composition('<import>').add(importing(listed ? `{ ${listed.join(', ')} }` : ''));
  const { program, diagnostics } = analyze(trial.file, { read: readImport });
  const errors = diagnostics.filter(isError).map((found) => trial.translate(found) ?? found);
  if (errors.length > 0) throw new Rejection(errors);
  const [{ offered }] = [...program.entry.dependencies.values()] as [Module];
  if (takes.form === 'alias') {
    const { text } = takes.alias;
    return [[text, { piece: importing(`as ${text}`), mentions: [], item, members: [...offered.keys()] }]];
  }
  return (listed ?? [...offered.keys()]).map((name) => {
    const target = offered.get(name);
    const isOwn = target !== undefined && target.kind !== 'builtin' && !target.source.id.startsWith(LIBRARY_FOLDER);
    return [name, { piece: importing(`{ ${name} }`), mentions: [], item: isOwn ? target : null }];
  });
}

function definedBy(item: Item): [string, Definition][] {
  if (item.kind === 'import' || item.kind === 'test') return [];
  const { source } = item;
  return [[item.name.text, { piece: { source, span: item }, mentions: namesIn(source, item), item }]];
}

/** The new scope, and the names that the entry itself defines, which have yet to be compiled. Throws a `Rejection`. */
export function define(scope: Scope, items: readonly Item[]): [Scope, string[]] {
  if (items.length === 0) return [scope, []];
  const own = items.flatMap(definedBy);
  const definitions = new Map(scope.definitions);
  for (const item of items.filter((each) => each.kind === 'import')) {
    for (const [name, definition] of importedBy(item)) {
      const givesWay = !('names' in item.takes) && definition.item === null && definitions.get(name)?.item;
      if (!givesWay) definitions.set(name, definition);
    }
  }
  const variables = new Map(scope.variables);
  // A variable would go on hiding the item that was just typed.
  for (const [name] of own) variables.delete(name);
  return [{ definitions: new Map([...definitions, ...own]), variables }, own.map(([name]) => name)];
}
