// Types and patterns. The tree has no node for their parentheses, so both are spaced token by token.
import type { Parameter, Pattern, TypeExpr } from '../../compiler/syntax/ast.js';
import type { TokenKind } from '../../compiler/syntax/tokens.js';
import type { Writer } from './writer.js';

/** Copies the tokens up to `end`, and on until every parenthesis among them is closed. */
function writeSpaced(out: Writer, end: number): void {
  let depth = 0;
  let previous: TokenKind | undefined;
  while (out.next.start < end || depth > 0) {
    const { kind } = out.next;
    if (previous === ',' && kind !== ')' && kind !== ']') out.space();
    if (kind === '(') depth++;
    if (kind === ')') depth--;
    if (kind === '>' || kind === '>>' || kind === '>=') out.closeAngle();
    else if (kind === '->') out.infix();
    else if (kind === '|') writeAlternativeBar(out);
    else if (kind === ',') out.separator(',');
    else out.token();
    previous = kind;
  }
}

function writeAlternativeBar(out: Writer): void {
  out.break(' ', 'fill');
  out.word();
}

export function writeType(out: Writer, type: TypeExpr): void {
  writeSpaced(out, type.end);
}

export function writePattern(out: Writer, pattern: Pattern): void {
  writeSpaced(out, pattern.end);
}

/** `: type`, if there is one. */
export function writeAnnotatedType(out: Writer, type: TypeExpr | null): void {
  if (type === null) return;
  out.word();
  writeType(out, type);
}

/** `-> type`, if there is one. */
export function writeReturnType(out: Writer, type: TypeExpr | null): void {
  if (type === null) return;
  out.infix();
  writeType(out, type);
}

/** A field of a struct is written the same way. */
export function writeParameter(out: Writer, { type }: Pick<Parameter, 'type'>): void {
  out.token();
  writeAnnotatedType(out, type);
}
