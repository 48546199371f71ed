// Reads what was typed: items and statements in any order, as in a circuit's body, with the last `;` optional.
import { type Diagnostic, diagnostic } from '../../compiler/diagnostics/diagnostic.js';
import type { Expr, Item, Statement } from '../../compiler/syntax/ast.js';
import { Cursor } from '../../compiler/syntax/cursor.js';
import { decodeSource } from '../../compiler/syntax/decode.js';
import { tokenize } from '../../compiler/syntax/lexer.js';
import { parse } from '../../compiler/syntax/parser.js';
import { Source, type Span } from '../../compiler/syntax/source.js';
import { parseBlock } from '../../compiler/syntax/statements.js';
import type { Token, TokenKind } from '../../compiler/syntax/tokens.js';
import { Rejection } from './reply.js';

export interface Entry {
  source: Source;
  items: Item[];
  statements: Statement[];
  /** The last statement, if it is an expression. It is not among `statements`. */
  value: Expr | null;
}

/** Parses the tokens as a block. Its braces, and any `closers`, are tokens without text, so every place stays true. */
export function parseBody(source: Source, closers: TokenKind[]): [Item[], Statement[], Diagnostic[]] {
  const lexed = tokenize(source);
  const made = (kind: TokenKind, at: number): Token => ({ kind, start: at, end: at, value: '' });
  const written = lexed.tokens.slice(0, -1);
  const end = written.at(-1)?.end ?? 0;
  const tokens = [made('{', 0), ...written, ...[...closers, 'eof' as const].map((kind) => made(kind, end))];
  const cursor = new Cursor(source, { ...lexed, tokens });
  const items: Item[] = [];
  const { statements } = parseBlock(cursor, items);
  if (!cursor.at('eof')) cursor.report(cursor.peek(-1), 'this `}` closes nothing');
  return [items, statements, [...lexed.diagnostics, ...cursor.diagnostics]];
}

function decoded(path: string, content: string | Uint8Array): Source {
  const { source, error } = decodeSource(path, content);
  if (error) throw new Rejection([error]);
  return source;
}

/** The items of a whole file and, if `runsCircuit`, the statements of its circuit. */
export function readFile(path: string, content: string | Uint8Array, runsCircuit = false): Entry {
  const { tree, diagnostics } = parse(decoded(path, content));
  if (diagnostics.length > 0) throw new Rejection(diagnostics);
  const { source, items, circuit } = tree;
  if (runsCircuit && circuit && circuit.params.length + circuit.requires.length > 0) {
    const help = 'save it, and use `brikc run FILE --input name=value`; `:load FILE` takes its items';
    const message = 'the REPL cannot run a circuit that has inputs or a contract';
    throw new Rejection([diagnostic('E_SYNTAX', source, circuit.name, message, { help })]);
  }
  const statements = runsCircuit && circuit ? circuit.body.statements : [];
  return { source, items, statements, value: null };
}

/** Throws a `Rejection`. `runsCircuit` is for a text that is a whole file. */
export function readEntry(path: string, text: string, runsCircuit = true): Entry {
  const source = decoded(path, text);
  if (tokenize(source).tokens.some(({ kind }) => kind === 'PC')) return readFile(path, text, runsCircuit);
  const [items, statements, errors] = parseBody(source, [';', '}']);
  // Without the made-up tokens, the message does not speak of them.
  if (errors.length > 0) throw new Rejection([parseBody(source, [])[2][0] ?? errors[0]]);
  const last = statements.at(-1);
  const value = last?.kind === 'expression' && last.start >= (items.at(-1)?.end ?? 0) ? last.value : null;
  return { source, items, statements: value ? statements.slice(0, -1) : statements, value };
}

/** Every name that a piece of text could refer to, and some that it does not. */
export function namesIn(source: Source, span: Span): string[] {
  const { tokens } = tokenize(new Source(source.path, source.textOf(span)));
  return [...new Set(tokens.filter(({ kind }) => kind === 'name').map(({ value }) => value))];
}
