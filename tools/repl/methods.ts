// Which functions can follow a `.`. Many have no annotation on their first parameter, so the checker is asked: each is
// called on the receiver in a trial entry that is never run, and those that get an error do not fit.
import { builtinEntries, libraryModules } from '../reference/entries.js';
import { tokenize } from '../../compiler/syntax/lexer.js';
import { Source } from '../../compiler/syntax/source.js';
import type { TokenKind } from '../../compiler/syntax/tokens.js';
import { CLOSERS } from './continuation.js';
import { Draft } from './draft.js';
import { readEntry } from './entry.js';
import { Rejection } from './reply.js';
import type { Scope } from './scope.js';

const RECEIVER = '_receiver';

const OPERANDS: readonly TokenKind[] = ['name', 'int', 'float', 'string', 'text', 'true', 'false'];
const ENDS: readonly TokenKind[] = [')', ']', '}', 'text_end'];

/** The whole statements that open the text, and the operand with its calls, fields and indexes that ends it. */
function split(text: string): { statements: string; receiver: string } {
  const { tokens } = tokenize(new Source('', text));
  /** For each open bracket, where the operand before it started. */
  const outer: number[] = [];
  let [start, statementsEnd] = [0, 0];
  tokens.slice(0, -1).forEach((token, index) => {
    const { kind } = token;
    const previous = tokens[index - 1]?.kind;
    const followsOperand = OPERANDS.includes(previous) || ENDS.includes(previous);
    const goesOn = previous === '.' || previous === '::' || (followsOperand && ['.', '::', '(', '['].includes(kind));
    if (ENDS.includes(kind)) start = outer.pop() ?? token.end;
    else if (!goesOn) start = token.start;
    if (CLOSERS[kind] || kind === 'text_start') outer.push(start);
    if (kind === ';' && outer.length === 0) statementsEnd = token.end;
  });
  return { statements: text.slice(0, statementsEnd), receiver: text.slice(start) };
}

/** From a usage such as `get_in(value: any, path: map<string, i64>)`. */
function parametersIn(usage: string): number {
  const list = usage.slice(usage.indexOf('(') + 1, -1);
  return list === '' ? 0 : list.replace(/<.*?>|\(.*?\)/g, '').split(',').length;
}

function aritiesIn({ definitions }: Scope): Map<string, number> {
  const known = [...builtinEntries(), ...libraryModules().flatMap(({ functions }) => functions)];
  const arities = new Map(known.map(({ name, usage }) => [name, parametersIn(usage)]));
  for (const [name, { item }] of definitions) if (item?.kind === 'function') arities.set(name, item.params.length);
  return arities;
}

/** The lines of `text` that have an error, counted from 1. */
function rejectedLines(scope: Scope, text: string): Set<number> {
  const path = '<completion>';
  try {
    new Draft(readEntry(path, text), scope, '<trial>').inferType();
    return new Set();
  } catch (thrown) {
    if (!(thrown instanceof Rejection)) throw thrown;
    const own = thrown.diagnostics.filter(({ source }) => source.path === path);
    return new Set(own.map(({ source, span }) => source.lineAt(span.start)));
  }
}

/** Those of the functions `names` that can take what `before` ends with; all with a parameter if its type is unknown. */
export function methodsFor(scope: Scope, before: string, names: readonly string[]): string[] {
  const arities = aritiesIn(scope);
  const methods = names.filter((name) => (arities.get(name) ?? 0) > 0);
  const { statements, receiver } = split(before.replace(/^\s*:\w+/, ''));
  const opening = `${statements}let ${RECEIVER} = ${receiver};`;
  if (rejectedLines(scope, opening).size > 0) return methods;
  const firstLine = opening.split('\n').length + 1;
  const callOf = (name: string): string => {
    const others = Array.from({ length: (arities.get(name) as number) - 1 }, (_, at) => `_${at}`);
    return `let _ = |${others.map((each) => `${each}: any`).join(', ')}| ${RECEIVER}.${name}(${others.join(', ')});`;
  };
  const rejected = rejectedLines(scope, [opening, ...methods.map(callOf)].join('\n'));
  return methods.filter((_, index) => !rejected.has(firstLine + index));
}
