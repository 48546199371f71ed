// Declarations, and the file as a whole.
import type {
  Annotation,
  CircuitDecl,
  Clause,
  FieldDecl,
  FunctionDecl,
  ImportDecl,
  Item,
  SourceTree,
  Statement,
  TypeDecl,
  TypeExpr,
} from '../../compiler/syntax/ast.js';
import { skipSemicolons, writeBlock, writeClauses, writeClausesAndSpace, writeStatement } from './control.js';
import { writeExpr } from './expressions.js';
import { writeEmptyBrackets, writeList } from './lists.js';
import { writeAnnotatedType, writeParameter, writeReturnType, writeType } from './types.js';
import type { Writer } from './writer.js';

type Part = Item | CircuitDecl | Statement;

export function writeFile(out: Writer, { items, circuit }: SourceTree): void {
  const isInner = ({ start }: Item): boolean => circuit !== null && circuit.start < start && start < circuit.end;
  const outer = items.filter((item) => !isInner(item));
  writeParts(out, circuit ? [...outer, circuit] : outer, items.filter(isInner));
  out.lastComments();
}

function standsApart(part: Part): boolean {
  return part.kind === 'function' ? !part.isExtern : part.kind === 'test' || part.kind === 'circuit';
}

/** `inner` are the items that stand in the circuit. */
function writeParts(out: Writer, parts: Part[], inner: readonly Item[]): void {
  parts.sort((a, b) => a.start - b.start);
  parts.forEach((part, index) => {
    skipSemicolons(out);
    out.newline(index > 0 && (standsApart(part) || standsApart(parts[index - 1])));
    if (!('annotations' in part)) return writeStatement(out, part);
    part.annotations.forEach((annotation) => writeAnnotation(out, annotation));
    if (part.kind === 'circuit') writeCircuit(out, part, inner);
    else writeItem(out, part);
  });
  skipSemicolons(out);
}

function writeAnnotation(out: Writer, { args, end }: Annotation): void {
  out.token(2);
  if (out.next.start < end) {
    writeList(out, args, (_, { label, value }) => {
      if (label) {
        out.token();
        out.word();
      }
      out.tokensOf(value);
    });
  }
  out.newline();
}

function writeCircuit(out: Writer, circuit: CircuitDecl, inner: readonly Item[]): void {
  const { params, body } = circuit;
  out.word();
  out.token();
  if (out.next.kind === '(') writeList(out, params, writeParameter);
  writeClausesAndSpace(out, contractOf(circuit));
  if (out.afterNext.kind === '}') return writeEmptyBrackets(out);
  out.group(() => out.bracketed('', () => writeParts(out, [...inner, ...body.statements], [])));
}

function writeItem(out: Writer, item: Item): void {
  if (item.kind === 'import') return writeImport(out, item);
  if (item.kind === 'function' && item.isExtern) out.word();
  out.word();
  out.token();
  switch (item.kind) {
    case 'const':
      writeAnnotatedType(out, item.type);
      out.infix();
      writeExpr(out, item.value);
      return out.separator(';');
    case 'struct':
      out.space();
      return writeList(out, item.isOpen ? [...item.fields, null] : item.fields, writeField, { padded: true });
    case 'enum':
      out.space();
      return writeList(out, item.variants, (_, { fields }) => writeVariant(out, fields), { padded: true });
    case 'type':
      writeTypeDefinition(out, item);
      return out.separator(';');
    case 'function':
      writeList(out, item.params, writeParameter);
      writeReturnType(out, item.returns);
      if (item.isExtern) return writeExternEnd(out, contractOf(item));
      writeClausesAndSpace(out, contractOf(item));
      return out.group(() => writeBlock(out, item.body));
    case 'test':
      out.space();
      return out.group(() => writeBlock(out, item.body));
    default:
      return item satisfies never;
  }
}

function contractOf({ requires, ensures }: Pick<FunctionDecl, 'requires' | 'ensures'>): Clause[] {
  return [...requires, ...ensures].sort((a, b) => a.start - b.start);
}

function writeExternEnd(out: Writer, clauses: readonly Clause[]): void {
  if (clauses.length > 0) out.group(() => writeClauses(out, clauses));
  out.separator(';');
}

/** Null stands for the closing `..`. */
function writeField(out: Writer, field: FieldDecl | null): void {
  if (field === null) return out.token();
  writeParameter(out, field);
  if (field.default === null) return;
  out.infix();
  writeExpr(out, field.default.value);
}

function writeVariant(out: Writer, fields: readonly TypeExpr[]): void {
  out.token();
  if (out.next.kind === '(') writeList(out, fields, writeType);
}

function writeTypeDefinition(out: Writer, { base, requires, range }: TypeDecl): void {
  if (range === null) {
    out.infix();
    writeType(out, base);
    return requires.length > 0 ? out.group(() => writeClauses(out, requires)) : undefined;
  }
  // `: Range [low, high]`, where no comma may follow `high`.
  out.word();
  out.word();
  out.token();
  writeExpr(out, range.low);
  out.separator(',');
  out.space();
  writeExpr(out, range.high);
  out.token();
}

function writeImport(out: Writer, { isPublic, takes }: ImportDecl): void {
  const writeNames = (names: readonly unknown[]): void =>
    writeList(out, names, () => out.token(), { padded: true, filled: true });
  if (isPublic) out.word();
  out.word();
  if (takes.form === 'from') {
    writeNames(takes.names);
    out.infix();
  }
  out.token();
  if (takes.form === 'names') {
    out.space();
    writeNames(takes.names);
  } else if (takes.form === 'alias') {
    out.infix();
    out.token();
  }
  out.separator(';');
}
