// The reference: what a program can call without declaring it, as plain data. Monomers and built-ins come from the
// operation table and library functions from their `///` docs, so the catalogue, the manual and the editors agree.
import { PUBLIC_MODULES } from '../../compiler/modules/library.js';
import { BUILTINS } from '../../vm/operations/builtins.js';
import type { Effect, Operation } from '../../vm/operations/operation.js';
import { CORE_MONOMERS, MONOMER_FAMILIES } from '../../vm/operations/table.js';
import type { FunctionDecl, Item } from '../../compiler/syntax/ast.js';
import { parse } from '../../compiler/syntax/parser.js';
import { Source } from '../../compiler/syntax/source.js';

interface Described {
  name: string;
  /** A call with the names of its parameters: `MC_40.CONCAT(a, b)`, `repeat(s: string, count: i64)`. */
  usage: string;
  /** One line of Markdown. */
  doc: string;
}

interface Native extends Described {
  /** Such as `(array, any) -> array`. */
  signatures: string[];
  effects: readonly Effect[];
}

export interface MonomerEntry extends Native {
  kind: 'monomer';
  number: number;
  family: string;
  core: boolean;
}

export interface BuiltinEntry extends Native {
  kind: 'builtin';
}

export interface FunctionEntry extends Described {
  kind: 'function';
  /** The import path of the module that declares it. */
  module: string;
}

export type Entry = MonomerEntry | BuiltinEntry | FunctionEntry;

export interface LibraryModule {
  path: string;
  /** The comment that opens the file. */
  summary: string;
  functions: FunctionEntry[];
  /** The built-ins and functions of other modules that it offers too. */
  reoffered: string[];
}

function describeOperation({ label, parameters, doc, signatures, effects }: Operation): Omit<Native, 'name'> {
  return { usage: `${label}(${parameters.join(', ')})`, doc, signatures: signatures.map(({ text }) => text), effects };
}

/** By number. */
export function monomerEntries(): MonomerEntry[] {
  return Object.entries(MONOMER_FAMILIES).flatMap(([family, operations]) =>
    operations.map((operation) => {
      const number = operation.monomer as number;
      const name = operation.label.split('.')[1];
      return { kind: 'monomer', number, name, family, core: number < CORE_MONOMERS, ...describeOperation(operation) };
    }),
  );
}

export function builtinEntries(): BuiltinEntry[] {
  return BUILTINS.map((operation) => ({ kind: 'builtin', name: operation.label, ...describeOperation(operation) }));
}

function oneLine(text: string): string {
  return text.replace(/\s+/g, ' ').trim();
}

function isPublicFunction(item: Item): item is FunctionDecl {
  return item.kind === 'function' && !item.name.text.startsWith('_');
}

function reofferedBy(item: Item): string[] {
  return item.kind === 'import' && item.isPublic && 'names' in item.takes
    ? item.takes.names.map(({ text }) => text)
    : [];
}

function readModule([path, text]: [string, string]): LibraryModule {
  const source = new Source(path, text);
  const { items } = parse(source).tree;
  const opening = /^(?:\/\/ .*\n)*/.exec(source.text)?.[0] ?? '';
  return {
    path,
    summary: oneLine(opening.replace(/^\/\//gm, '')),
    functions: items.filter(isPublicFunction).map(({ name, params, doc }) => ({
      kind: 'function',
      name: name.text,
      module: path,
      usage: `${name.text}(${params.map((param) => source.textOf(param)).join(', ')})`,
      doc: oneLine(doc),
    })),
    reoffered: items.flatMap(reofferedBy),
  };
}

let modules: readonly LibraryModule[] | undefined;

export function libraryModules(): readonly LibraryModule[] {
  return (modules ??= [...PUBLIC_MODULES].map(readModule));
}

export function allEntries(): Entry[] {
  return [...monomerEntries(), ...builtinEntries(), ...libraryModules().flatMap(({ functions }) => functions)];
}
