// What a session knows: definitions as text, which are compiled again with each entry that needs them, and variables
// as values. A scope is never changed, so a failed entry is undone by keeping the old one.
import { libraryModules } from '../reference/entries.js';
import type { Item } from '../../compiler/syntax/ast.js';
import { Source } from '../../compiler/syntax/source.js';
import { TEST_MODULE } from '../testing/suite.js';
import type { Shape } from '../../vm/values/record.js';
import type { Value } from '../../vm/values/value.js';
import type { Piece } from './composition.js';

export interface Definition {
  /** An item, or an import of this one name. */
  piece: Piece;
  mentions: readonly string[];
  /** Null for what the library offers from the start. An imported name has the item that it leads to. */
  item: Item | null;
  /** For an alias, the names of its module. */
  members?: readonly string[];
}

/** Text that describes a variable to the checker. It holds for as long as the names in it keep their meaning. */
export interface Description {
  text: string;
  relies: ReadonlyMap<string, Meaning>;
}

export interface Variable {
  value: Value;
  /** As shown to the user. */
  type: string;
  annotation: Description;
  /** For a function, which no annotation describes well: the expression that made it. It is never run again. */
  maker: Description | null;
}

type Meaning = Definition | Variable | undefined;

export interface Scope {
  definitions: ReadonlyMap<string, Definition>;
  /** Oldest binding first. */
  variables: ReadonlyMap<string, Variable>;
}

export function emptyScope(): Scope {
  const functions = libraryModules().flatMap((module) => (module.path === TEST_MODULE ? [] : module.functions));
  const definitions = functions.map(({ name, module }): [string, Definition] => {
    const source = new Source(module, `import "${module}" { ${name} };`);
    return [name, { piece: { source, span: { start: 0, end: source.text.length } }, mentions: [], item: null }];
  });
  return { definitions: new Map(definitions), variables: new Map() };
}

/** The definitions that the names lead to, directly or not. */
export function reachable({ definitions }: Scope, names: Iterable<string>): Map<string, Definition> {
  const pending = new Set(names);
  const found = new Map<string, Definition>();
  for (const name of pending) {
    const definition = definitions.get(name);
    if (definition === undefined) continue;
    found.set(name, definition);
    for (const mentioned of definition.mentions) pending.add(mentioned);
  }
  return found;
}

function meaningOf({ variables, definitions }: Scope, name: string): Meaning {
  return variables.get(name) ?? definitions.get(name);
}

export function describedIn(scope: Scope, text: string, names: readonly string[]): Description {
  const all = [...names, ...reachable(scope, names).keys()];
  return { text, relies: new Map(all.map((name) => [name, meaningOf(scope, name)])) };
}

export function holdsIn(scope: Scope, { relies }: Description): boolean {
  return [...relies].every(([name, meaning]) => meaningOf(scope, name) === meaning);
}

/** Whether a value of this shape has the type that the definition declares, and not an older or foreign namesake. */
export function declares(definition: Definition | undefined, shape: Shape): boolean {
  const item = definition?.item;
  if (item?.kind !== 'struct' && item?.kind !== 'enum') return false;
  // The types of imported files are numbered.
  if (shape.typeSymbol.includes('#') !== (definition?.piece.text !== undefined)) return false;
  if (item.kind === 'enum') return item.variants.some(({ name }) => shape.name.endsWith(`::${name.text}`));
  return item.fields.map(({ name }) => name.text).join() === shape.fieldNames.join();
}
