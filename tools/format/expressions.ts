// Operators, calls and literals. Blocks, `if`, `match` and `try` are in control.ts.
import type { Binary, Closure, Expr, Logical, Postfix, Step, StructExpr } from '../../compiler/syntax/ast.js';
import { writeBlock, writeControl } from './control.js';
import { writeList } from './lists.js';
import { writeParameter, writeReturnType } from './types.js';
import type { Writer } from './writer.js';

/** A list of literals no longer than this is filled line by line, as a table of numbers or words would be. */
const SHORT_LITERAL = 16;

export function writeExpr(out: Writer, expr: Expr): void {
  switch (expr.kind) {
    case 'int':
    case 'float':
    case 'string':
    case 'bool':
    case 'name':
    case 'invalid':
      return out.tokensOf(expr);
    case 'interpolation':
      return out.verbatim(expr);
    case 'group':
      return writeEnclosed(out, expr.inner, '');
    case 'array':
      return writeList(out, expr.elements, writeExpr, { filled: expr.elements.every(isShortLiteral) });
    case 'tuple':
      return writeList(out, expr.elements, writeExpr, { isTuple: true });
    case 'map':
      return writeList(out, expr.entries, writeEntry);
    case 'struct':
      return writeStruct(out, expr);
    case 'variant':
      out.tokensOf(expr.name);
      return out.next.start < expr.end ? writeArguments(out, expr.args) : undefined;
    case 'unary':
      out.token();
      // Two dashes could start a comment.
      if (expr.operator === '-' && out.next.kind === '-') out.space();
      return writeExpr(out, expr.operand);
    case 'cast':
      writeExpr(out, expr.operand);
      return expr.types.forEach(() => {
        out.infix();
        out.token();
      });
    case 'range':
      if (expr.from) writeExpr(out, expr.from);
      out.token();
      return expr.to ? writeExpr(out, expr.to) : undefined;
    case 'binary':
    case 'logical':
      return out.group(() => out.indented(() => writeChain(out, expr)));
    case 'call':
      out.tokensOf(expr.callee);
      return writeArguments(out, expr.args);
    case 'monomer':
      out.tokensOf(expr.name);
      return writeArguments(out, expr.args);
    case 'postfix':
      return writePostfix(out, expr);
    case 'closure':
      return writeClosure(out, expr);
    default:
      return writeControl(out, expr, 'value');
  }
}

export function isChain(expr: Expr): expr is Binary | Logical {
  return expr.kind === 'binary' || expr.kind === 'logical';
}

function isShortLiteral({ kind, start, end }: Expr): boolean {
  return kind === 'int' || kind === 'float' || ((kind === 'string' || kind === 'name') && end - start <= SHORT_LITERAL);
}

/** One expression in brackets. Parentheses and `[]` break only around operators; anything else has brackets of its own. */
export function writeEnclosed(out: Writer, inner: Expr, padding: '' | ' '): void {
  if (padding === '' && !isChain(inner)) {
    out.token();
    writeExpr(out, inner);
    return out.token();
  }
  out.group(() =>
    out.bracketed(padding, () => {
      out.break(padding);
      if (isChain(inner)) out.group(() => writeChain(out, inner));
      else writeExpr(out, inner);
    }),
  );
}

function writeChain(out: Writer, chain: Binary | Logical): void {
  const operands =
    chain.kind === 'logical' ? chain.operands : [chain.first, ...chain.links.map((link) => link.operand)];
  operands.forEach((operand, index) => {
    if (index > 0) {
      out.break(' ');
      out.word();
    }
    writeExpr(out, operand);
  });
}

function endsInBracket(expr: Expr): boolean {
  if (expr.kind === 'closure') return endsInBracket(expr.body);
  return ['block', 'match', 'array', 'map', 'struct'].includes(expr.kind);
}

function writeArguments(out: Writer, args: readonly Expr[]): void {
  writeList(out, args, writeExpr, { hugsLast: args.length > 0 && endsInBracket(args[args.length - 1]) });
}

function writeEntry(out: Writer, { key, value }: { key: Expr; value: Expr }): void {
  writeExpr(out, key);
  out.word();
  writeExpr(out, value);
}

function writeStruct(out: Writer, { path, fields, base }: StructExpr): void {
  out.tokensOf(path);
  out.space();
  const values = [...fields.map(({ value }) => value), ...(base ? [base] : [])];
  const writeField = (_: Writer, value: Expr): void => {
    // Before the value stands `name:`, `..` or, in `Point { x }`, nothing.
    if (out.next.start < value.start) out.token();
    if (out.next.kind === ':') out.word();
    writeExpr(out, value);
  };
  writeList(out, values, writeField, { padded: true });
}

/** Two or more method calls break before each dot. */
function writePostfix(out: Writer, { head, steps }: Postfix): void {
  if (steps.filter(({ kind }) => kind === 'method').length < 2) {
    writeExpr(out, head);
    return steps.forEach((step) => writeStep(out, step));
  }
  out.group(() => {
    writeExpr(out, head);
    out.indented(() => {
      for (const step of steps) {
        if (step.kind === 'method') out.break('');
        writeStep(out, step);
      }
    });
  });
}

function writeStep(out: Writer, step: Step): void {
  if (step.kind === 'index') return writeEnclosed(out, step.index, '');
  if (step.kind !== 'apply') out.token(2);
  if (step.kind !== 'field') writeArguments(out, step.args);
}

function writeClosure(out: Writer, { style, params, returns, body }: Closure): void {
  const hasBars = out.next.kind === '|';
  out.token();
  if (style === 'fn') writeList(out, params, writeParameter);
  if (hasBars) {
    params.forEach((param, index) => {
      if (index > 0) {
        out.separator(',');
        out.space();
      }
      writeParameter(out, param);
    });
    out.skip(',');
    out.token();
  }
  writeReturnType(out, returns);
  out.space();
  if (body.kind === 'block') out.group(() => writeBlock(out, body, 'closure'));
  else writeExpr(out, body);
}
