// The modules of the standard library, and the built-ins that every module sees without an import.
import { STDLIB } from '#stdlib';
import type { Operation } from '../../vm/operations/operation.js';
import { OPERATIONS } from '../../vm/operations/table.js';
import type { Builtin, Module, Program } from '../syntax/symbols.js';
import type { SourceTree } from '../syntax/ast.js';
import { Source } from '../syntax/source.js';

/** A module with no text, from which the library offers built-ins again. */
export const BUILTINS_PATH = 'stdlib/builtins.pcd';

export const BUILTINS_SOURCE = new Source(BUILTINS_PATH, '');

/** The modules that are offered to users. One whose name starts with `_` is a part of another. */
export const PUBLIC_MODULES: ReadonlyMap<string, string> = new Map(
  [...STDLIB].filter(([path]) => !path.startsWith('stdlib/_')),
);

export function newModule(tree: SourceTree, isLibrary: boolean): Module {
  const tables = { dependencies: new Map(), own: new Map(), imported: new Map(), aliases: new Map() };
  return { source: tree.source, tree, isLibrary, ...tables, offered: new Map(), contractUses: [] };
}

/** The user's own files. The library is checked only as far as they call it. */
export function ownModules({ entry, modules }: Program): Module[] {
  return modules.filter((module) => module === entry || !module.isLibrary);
}

const [FOR_USERS, FOR_LIBRARY] = [false, true].map(() =>
  newModule({ source: BUILTINS_SOURCE, items: [], circuit: null, comments: [] }, true),
);

for (const { name, group, signatures } of [...OPERATIONS.values()].filter(isNameable)) {
  const arities = [...new Set(signatures.map(({ params }) => params.length))].sort();
  const builtin: Builtin = { kind: 'builtin', name, arities };
  FOR_LIBRARY.offered.set(name, builtin);
  if (group === 'builtin') FOR_USERS.offered.set(name, builtin);
}

/** Only an `extern fn` may become `call_host`, since any other use would get past its contract. */
function isNameable({ name, group }: Operation): boolean {
  return group === 'builtin' || (group === 'library' && name !== 'call_host');
}

/** The built-ins that `module` can see, as what a module offers. */
export function builtinsOf(module: Module): Module {
  return module.isLibrary ? FOR_LIBRARY : FOR_USERS;
}

/** The path of the library module that defines `name`, found without parsing the library. */
export function libraryDefining(name: string): string | undefined {
  if (name.startsWith('_')) return undefined;
  const declaration = new RegExp(`^(?:fn|const|struct|enum|type) ${name}\\b`, 'm');
  return [...PUBLIC_MODULES].find(([, text]) => declaration.test(text))?.[0];
}
