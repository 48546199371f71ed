// Tab completion. It looks at names, values and types, and runs nothing.
import { readdirSync } from 'node:fs';
import { PUBLIC_MODULES } from '../../compiler/modules/library.js';
import { folderOf, LIBRARY_FOLDER } from '../../compiler/modules/paths.js';
import { builtinEntries, monomerEntries } from '../reference/entries.js';
import { labelOf } from '../reference/look-up.js';
import { KEYWORDS } from '../../compiler/syntax/tokens.js';
import { type Rec, shapeOf, slot } from '../../vm/values/record.js';
import type { Value } from '../../vm/values/value.js';
import { COMMANDS } from './commands.js';
import { methodsFor } from './methods.js';
import type { Scope } from './scope.js';

export interface Completion {
  /** The end of the text that each candidate would replace. */
  typed: string;
  candidates: string[];
}

/** A line is only looked at this far back, since a pattern that is anchored at its end can take quadratic time. */
const LOOK_BACK = 200;

function filesFor(typed: string): string[] {
  const folder = folderOf(typed);
  try {
    return readdirSync(folder || '.', { withFileTypes: true })
      .filter((entry) => !entry.name.startsWith('.') && (entry.isDirectory() || entry.name.endsWith('.pcd')))
      .map((entry) => folder + entry.name + (entry.isDirectory() ? '/' : ''));
  } catch {
    return [];
  }
}

/** With the closing quote. The library's modules come by their whole path, and hide a folder of that name. */
function modulesFor(typed: string): string[] {
  const own = filesFor(typed).filter((path) => !path.startsWith(LIBRARY_FOLDER));
  return [...PUBLIC_MODULES.keys(), ...own].map((path) => (path.endsWith('/') ? path : `${path}"`));
}

function functionsIn({ definitions }: Scope): string[] {
  const defined = [...definitions].filter(([, { item }]) => item === null || item.kind === 'function');
  return [...defined.map(([name]) => name), ...builtinEntries().map(({ name }) => name)];
}

/** The fields of `a.b.c`, or the names in a module. */
function membersOf(scope: Scope, [first, ...fields]: string[]): readonly string[] {
  let value: Value | undefined = scope.variables.get(first)?.value;
  if (value === undefined) return fields.length === 0 ? (scope.definitions.get(first)?.members ?? []) : [];
  for (const field of fields) {
    const index: number = shapeOf(value)?.fieldNames.indexOf(field) ?? -1;
    if (index < 0) return [];
    value = slot(value as Rec, index);
  }
  return shapeOf(value)?.fieldNames ?? [];
}

/** The typed part and all that could stand there. */
function choicesFor(scope: Scope, before: string): [string, readonly string[]] {
  const command = /^\s*(:\w*)$/.exec(before);
  if (command) return [command[1], Object.keys(COMMANDS).map((name) => `:${name}`)];
  const file = /^\s*:(?:load|save)\s+(.*)$/.exec(before);
  if (file) return [file[1], filesFor(file[1])];
  const end = before.slice(-LOOK_BACK);
  const imported = /\b(?:import|from)\s*"([^"\n]*)$/.exec(end);
  if (imported) return [imported[1], modulesFor(imported[1])];
  const monomer = /\bMC_\w*(?:\.\w*)?$/.exec(end);
  if (monomer) return [monomer[0], monomerEntries().map(labelOf)];
  const variant = /(\w+)::(\w*)$/.exec(end);
  if (variant) {
    const item = scope.definitions.get(variant[1])?.item;
    return [variant[2], item?.kind === 'enum' ? item.variants.map(({ name }) => name.text) : []];
  }
  const member = /([\w.]*)\.(\w*)$/.exec(end);
  if (member) {
    const [, path, typed] = member;
    const members = membersOf(scope, path.split('.')).filter((name) => name.startsWith(typed));
    const isModule = !scope.variables.has(path) && scope.definitions.get(path)?.members !== undefined;
    if (members.length > 0 || isModule) return [typed, members];
    const names = functionsIn(scope).filter((name) => name.startsWith(typed));
    return [typed, methodsFor(scope, before.slice(0, -typed.length - 1), names)];
  }
  const names = [...scope.variables.keys(), ...scope.definitions.keys(), ...functionsIn(scope), ...KEYWORDS, 'MC_'];
  return [/\w*$/.exec(end)?.[0] ?? '', names];
}

/** `before` is the entry up to the cursor. */
export function complete(scope: Scope, before: string): Completion {
  const [typed, choices] = choicesFor(scope, before);
  const matches = choices.filter((each) => each.startsWith(typed));
  return { typed, candidates: [...new Set(matches)].sort() };
}
