// What a rename of a field or a variant needs beyond scopes, since those names also live in values as the program runs.
import { isResponse } from '../../vm/operations/network.js';
import { Kind } from '../../vm/values/kinds.js';
import type { Typed } from '../../compiler/check/inference.js';
import { ownModules } from '../../compiler/modules/library.js';
import { LIBRARY_FOLDER } from '../../compiler/modules/paths.js';
import { NEVER, plainKinds, type Type } from '../../compiler/check/types/type.js';
import { holdsAny } from '../../compiler/resolve/boundary.js';
import { innerTypes } from '../../compiler/resolve/types.js';
import type { EnumDecl, StructDecl, TypeExpr } from '../../compiler/syntax/ast.js';
import type { Module } from '../../compiler/syntax/symbols.js';
import { type Mention, Names } from './names.js';
import { placeOf, Refusal } from './project.js';
import type { AnalysedFile } from './references.js';
import { covers, type Named } from './symbols.js';
import { fieldsOf, fieldsOfStruct } from './types.js';

function isMember(file: AnalysedFile, named: Named, key: string): boolean {
  return file.identify({ named, span: { start: 0, end: 0 }, type: null }).key === key;
}

function membersOf(owner: StructDecl | EnumDecl): Named[] {
  return owner.kind === 'struct'
    ? fieldsOfStruct(owner)
    : owner.variants.map((variant) => ({ kind: 'variant', owner, variant }));
}

/** The structs and enums that a value of the written type may hold, at any depth. */
function heldBy(written: TypeExpr): (StructDecl | EnumDecl)[] {
  const types = new Set([written]);
  const held: (StructDecl | EnumDecl)[] = [];
  for (const type of types) {
    const target = type.kind === 'named' ? type.target : null;
    const inner: (TypeExpr | null)[] = [...innerTypes(type)];
    if (target?.kind === 'type') inner.push(target.base);
    if (target?.kind === 'struct') inner.push(...target.fields.map((field) => field.type));
    if (target?.kind === 'enum') inner.push(...target.variants.flatMap(({ fields }) => fields));
    if (target?.kind === 'struct' || target?.kind === 'enum') held.push(target);
    for (const each of inner) if (each) types.add(each);
  }
  return held;
}

/** The types of the circuit's inputs, and of what is sent to the host and comes back. */
function boundaryOf({ tree: { items, circuit } }: Module): TypeExpr[] {
  const externs = items.filter((item) => item.kind === 'function').filter(({ isExtern }) => isExtern);
  const params = [...(circuit?.params ?? []), ...externs.flatMap((each) => each.params)];
  return [...params.map(({ type }) => type), ...externs.map(({ returns }) => returns)].filter((type) => type !== null);
}

export function requireNoOutsideData(files: AnalysedFile[], key: string, name: string): void {
  for (const file of files) {
    const carries = (type: TypeExpr): boolean =>
      heldBy(type)
        .flatMap(membersOf)
        .some((named) => isMember(file, named, key));
    const type = boundaryOf(file.names.module).find(carries);
    if (type) {
      const place = placeOf(file.source, type);
      throw new Refusal(
        `cannot rename \`${name}\`: data from or for the outside spells it, through the type at ${place}`,
      );
    }
  }
}

/** A module as a part of the program of `file`. Imported code that this program never reaches has the type `NEVER`. */
function viewOf({ analysis, names }: AnalysedFile, module: Module): { names: Names; typeOf: (subject: Typed) => Type } {
  if (module === names.module) return { names, typeOf: (subject) => names.types.of(subject) };
  return {
    names: new Names(analysis, module),
    typeOf: (subject) => analysis.checked?.inference.typeOf(subject) ?? NEVER,
  };
}

function isExtern(callee: Named): boolean {
  return callee.kind === 'function' && callee.isExtern;
}

/** Whether it turns the names of a struct's fields into data. */
function listsFields(callee: Named): boolean {
  if (callee.kind === 'builtin') return callee.name === 'keys';
  if (callee.kind === 'monomer') return callee.operation === 'MC_127.JSON_EMIT';
  if (callee.kind !== 'function') return false;
  return (
    callee.isExtern || (callee.source.id.startsWith(LIBRARY_FOLDER) && /^(items$|stringify)/.test(callee.name.text))
  );
}

function mayHold(type: Type, isOwner: (declared: StructDecl | EnumDecl) => boolean): boolean {
  if (plainKinds(type) & (Kind.struct | Kind.enum | Kind.array | Kind.map | Kind.tuple)) return true;
  const inSlot = (written: TypeExpr | null, inferred?: Type): boolean =>
    written && !holdsAny(written) ? heldBy(written).some(isOwner) : !inferred || mayHold(inferred, isOwner);
  return type.shapes.some(({ kind, tag, parts }) => {
    if (kind !== Kind.struct && kind !== Kind.enum) return parts.some((part) => mayHold(part, isOwner));
    const declared = tag as StructDecl | EnumDecl;
    if (isOwner(declared)) return true;
    return declared.kind === 'struct'
      ? declared.fields.some((field, at) => inSlot(field.type, parts[at]))
      : declared.variants.some(({ fields }) => fields.some((field) => inSlot(field)));
  });
}

/** Whether the mention only declares or imports the name. */
function isIntroduction({ tree }: Module, { named, span }: Mention): boolean {
  return (
    (named.kind === 'function' && named.name === span) ||
    tree.items.some((item) => item.kind === 'import' && covers(item, span.end))
  );
}

export function requireUnlisted(files: AnalysedFile[], key: string, name: string, kind: 'field' | 'variant'): void {
  const lists = kind === 'field' ? listsFields : isExtern;
  for (const file of files) {
    const isOwner = (owner: StructDecl | EnumDecl): boolean =>
      membersOf(owner).some((named) => isMember(file, named, key));
    for (const module of ownModules(file.analysis.program)) {
      const { names, typeOf } = viewOf(file, module);
      // A function that is passed on as a value may be given anything.
      const mayGetOwner = ({ span }: Mention): boolean =>
        names.calls.get(span.start)?.some((each) => mayHold(typeOf(each), isOwner)) ?? true;
      const use = names.mentions.find(
        (each) => lists(each.named) && !isIntroduction(module, each) && mayGetOwner(each),
      );
      if (!use) continue;
      const [callee, place] = [module.source.textOf(use.span), placeOf(module.source, use.span)];
      throw new Refusal(`cannot rename \`${name}\`: \`${callee}\` at ${place} may turn that name into data`);
    }
  }
}

/** The HTTP monomers find their struct by its name and those of its fields. `before[0]` declares what is renamed. */
export function requireSameResponse(before: AnalysedFile[], after: AnalysedFile[], name: string): void {
  const declaresOne = ([{ names }]: AnalysedFile[]): boolean =>
    names.module.tree.items.some(
      (item) =>
        item.kind === 'struct' &&
        isResponse(
          item.name.text,
          item.fields.map((field) => field.name.text),
        ),
    );
  if (declaresOne(before) === declaresOne(after)) return;
  const modules = before.flatMap(({ analysis }) => analysis.program.modules);
  if (modules.some(({ source }) => /\bMC_8[56]\b/.test(source.text)))
    throw new Refusal(`cannot rename \`${name}\`: the HTTP monomers know \`Response\` and its fields by name`);
}

/** Whether `.name` on a value of this type reads the field. It may also be a map's key, or another struct's field. */
function reads(file: AnalysedFile, type: Type, key: string, name: string): 'always' | 'never' | 'perhaps' {
  if (plainKinds(type) & Kind.struct) return 'perhaps';
  const fields = fieldsOf(type).filter(({ field }) => field.name.text === name);
  if (!fields.some((named) => isMember(file, named, key))) return 'never';
  return fields.length === 1 && !(type.kinds & Kind.map) ? 'always' : 'perhaps';
}

/**
 * Each `.name` must read this field always or never, in every program that it is a part of. `files` are the one that
 * declares the field and all that import it. Any other file has callers that were not looked at, so it may never read it.
 */
export function requireKnownReceivers(files: AnalysedFile[], key: string, name: string): void {
  const edited = new Set(files.flatMap((file) => file.mentionsOf(key).map(({ span }) => `${span.start} ${file.path}`)));
  for (const file of files) {
    for (const module of file.analysis.program.modules.filter(({ source }) => source.text.includes(name))) {
      const { names, typeOf } = viewOf(file, module);
      for (const read of names.fieldReads.filter((each) => each.name.text === name)) {
        const type = typeOf(read.receiver);
        if (type === NEVER) continue;
        const wanted = edited.has(`${read.name.start} ${file.pathOf(module.source)}`) ? 'always' : 'never';
        if (reads(file, type, key, name) === wanted) continue;
        throw new Refusal(
          `cannot rename \`${name}\`: the \`.${name}\` at ${placeOf(module.source, read.name)} may read this field or ` +
            'something else; give the value before the dot a type',
        );
      }
    }
  }
}
