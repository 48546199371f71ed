// Blocks, statements, and the expressions that end in a block.
import type { Arm, Block, Clause, Expr, If, Match, Statement, Try } from '../../compiler/syntax/ast.js';
import { isControl } from '../../compiler/syntax/control.js';
import { isChain, writeEnclosed, writeExpr } from './expressions.js';
import { writeEmptyBrackets } from './lists.js';
import { writeAnnotatedType, writePattern } from './types.js';
import type { Writer } from './writer.js';

/**
 * What may stay on one line: as a `value`, a block with nothing but its last expression; as the body of a `closure`,
 * also a lone `return` or call; as a `statement`, only an empty block.
 */
export type Role = 'statement' | 'value' | 'closure';

export function skipSemicolons(out: Writer): void {
  while (out.skip(';'));
}

/** Writes into the current group, so that the blocks of one `if` break together. */
export function writeBlock(out: Writer, { style, statements, tail }: Block, role: Role = 'statement'): void {
  if (style === 'bare') return writeSimpleStatement(out, statements[0]);
  if (style !== 'braces') out.word();
  const count = statements.length + (tail ? 1 : 0);
  if (count === 0 && out.afterNext.kind === '}') return writeEmptyBrackets(out);
  const isShort = count === 1 && (tail ? role !== 'statement' : role === 'closure');
  const startLine = (): void => {
    skipSemicolons(out);
    if (isShort) out.break(' ');
    else out.newline();
  };
  out.bracketed(count === 0 ? '' : ' ', () => {
    statements.forEach((statement, index) => {
      startLine();
      writeStatement(out, statement);
      // Without its `;` this would become the value of the block.
      if (index === count - 1 && statement.kind === 'expression' && !endsInSemicolon(statement)) out.separator(';');
    });
    if (tail) {
      startLine();
      if (tail.kind === 'if' && tail.otherwise === null) writeControl(out, tail, 'statement');
      else writeExpr(out, tail);
    }
    skipSemicolons(out);
  });
}

/** A statement that starts with `if`, `match`, `try` or a block ends with that. */
function endsInSemicolon(statement: Statement): boolean {
  return statement.kind === 'expression' ? !isControl(statement.value) : !('body' in statement);
}

export function writeStatement(out: Writer, statement: Statement): void {
  // The tests below go by shape, so a new kind of statement must be thought through and then listed here.
  statement.kind satisfies
    'let' | 'expression' | 'break' | 'continue' | 'return' | 'output' | 'throw' | 'loop' | 'for' | 'while';
  if (endsInSemicolon(statement)) {
    writeSimpleStatement(out, statement);
    out.separator(';');
  } else if (statement.kind === 'expression') {
    writeControl(out, statement.value as Block | If | Match | Try, 'statement');
  } else if ('body' in statement) {
    writeLoop(out, statement);
  }
}

function writeSimpleStatement(out: Writer, statement: Statement): void {
  if (statement.kind !== 'expression') out.token();
  if (statement.kind === 'let') {
    out.space();
    writePattern(out, statement.pattern);
    writeAnnotatedType(out, statement.type);
    out.infix();
  }
  if (!('value' in statement) || statement.value === null) return;
  if (statement.kind !== 'expression') out.space();
  writeExpr(out, statement.value);
}

function writeLoop(out: Writer, loop: Extract<Statement, { body: Block }>): void {
  if (loop.kind === 'loop') {
    out.token();
    writeEnclosed(out, loop.count, '');
    if (loop.index) {
      out.infix();
      out.token();
    }
  } else if (loop.kind === 'for') {
    out.word();
    writePattern(out, loop.pattern);
    out.space();
    writeHead(out, loop.over);
  } else {
    writeHead(out, loop.condition);
  }
  writeClausesAndSpace(out, loop.invariants);
  out.group(() => writeBlock(out, loop.body));
}

/** A keyword and its expression. If operators break it, the `{` gets a line of its own, to show where the body starts. */
function writeHead(out: Writer, head: Expr): void {
  out.word();
  if (!isChain(head)) {
    writeExpr(out, head);
    return out.space();
  }
  out.group(() => {
    writeExpr(out, head);
    out.break(' ');
  });
}

export function writeClauses(out: Writer, clauses: readonly Clause[]): void {
  out.indented(() => {
    for (const { condition } of clauses) {
      out.break(' ');
      out.word();
      writeEnclosed(out, condition, ' ');
    }
  });
}

/** What stands between a header and the `{` of its body. */
export function writeClausesAndSpace(out: Writer, clauses: readonly Clause[]): void {
  if (clauses.length === 0) return out.space();
  out.group(() => {
    writeClauses(out, clauses);
    out.break(' ');
  });
}

export function writeControl(out: Writer, expr: Block | If | Match | Try, role: Role): void {
  if (expr.kind === 'match') return writeMatch(out, expr);
  out.group(() => {
    if (expr.kind === 'block') writeBlock(out, expr, role);
    else if (expr.kind === 'if') writeIf(out, expr, role);
    else writeTry(out, expr, role);
  });
}

function writeIf(out: Writer, { branches, otherwise }: If, role: Role): void {
  branches.forEach(({ condition, body }, index) => {
    if (index > 0) out.infix();
    writeHead(out, condition);
    writeBlock(out, body, role);
  });
  if (otherwise === null) return;
  out.infix();
  writeBlock(out, otherwise, role);
}

function writeTry(out: Writer, { body, error, handler }: Try, role: Role): void {
  out.word();
  writeBlock(out, body, role);
  out.infix();
  if (error) out.token(3);
  out.space();
  writeBlock(out, handler, role);
}

function writeMatch(out: Writer, { subject, arms }: Match): void {
  writeHead(out, subject);
  if (arms.length === 0) return writeEmptyBrackets(out);
  out.group(() => out.bracketed(' ', () => arms.forEach((arm) => writeArm(out, arm))));
}

function writeArm(out: Writer, { pattern, guard, body }: Arm): void {
  out.newline();
  writePattern(out, pattern);
  if (guard) {
    out.infix();
    writeExpr(out, guard);
  }
  out.space();
  out.token();
  if (body.kind === 'block' && body.style === 'braces') {
    out.space();
    writeExpr(out, body);
    return void out.skip(',');
  }
  // The body moves to the next line if it fits there whole, and otherwise breaks where it stands.
  out.group((group) =>
    out.indented(() => {
      out.break(' ');
      const from = out.marks.length - 1;
      writeExpr(out, body);
      out.hug(group, from);
    }),
  );
  out.separator(',');
}
