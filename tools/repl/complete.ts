// Tab completion. It looks at names and values, and runs nothing.
import { readdirSync } from 'node:fs';
import { folderOf } from '../../compiler/modules/paths.js';
import { builtinEntries, monomerEntries } from '../reference/entries.js';
import { labelOf } from '../reference/look-up.js';
import { KEYWORDS } from '../../compiler/syntax/tokens.js';
import { type Rec, shapeOf, slot } from '../../vm/values/record.js';
import type { Value } from '../../vm/values/value.js';
import { COMMANDS } from './commands.js';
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

/** The typed part and all that could stand there. Of several lists, the first with a match counts. */
function choicesFor(scope: Scope, before: string): [string, ...(readonly string[])[]] {
  const command = /^\s*(:\w*)$/.exec(before);
  if (command) return [command[1], Object.keys(COMMANDS).map((name) => `:${name}`)];
  const file = /^\s*:load\s+(.*)$/.exec(before);
  if (file) return [file[1], filesFor(file[1])];
  const end = before.slice(-LOOK_BACK);
  const monomer = /\bMC_\w*(?:\.\w*)?$/.exec(end);
  if (monomer) return [monomer[0], monomerEntries().map(labelOf)];
  const variant = /(\w+)::(\w*)$/.exec(end);
  if (variant) {
    const item = scope.definitions.get(variant[1])?.item;
    return [variant[2], item?.kind === 'enum' ? item.variants.map(({ name }) => name.text) : []];
  }
  const member = /([\w.]*)\.(\w*)$/.exec(end);
  if (member) return [member[2], membersOf(scope, member[1].split('.')), functionsIn(scope)];
  const names = [...scope.variables.keys(), ...scope.definitions.keys(), ...functionsIn(scope), ...KEYWORDS, 'MC_'];
  return [/\w*$/.exec(end)?.[0] ?? '', names];
}

/** `before` is the entry up to the cursor. */
export function complete(scope: Scope, before: string): Completion {
  const [typed, ...lists] = choicesFor(scope, before);
  const matches = lists.map((list) => list.filter((each) => each.startsWith(typed))).find((list) => list.length > 0);
  return { typed, candidates: [...new Set(matches)].sort() };
}
