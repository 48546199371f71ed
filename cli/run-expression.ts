// `brikc run -e`: makes a file of what would be an entry in the REPL, and maps places in it back to what was typed.
import { type Diagnostic, isError } from '../compiler/diagnostics/diagnostic.js';
import type { SourceInput } from '../compiler/options.js';
import { tokenize } from '../compiler/syntax/lexer.js';
import { sourceAt } from '../host/node/sources.js';
import { libraryModules } from '../tools/reference/entries.js';
import { Composition, type Piece } from '../tools/repl/composition.js';
import { type Entry, namesIn, readEntry } from '../tools/repl/entry.js';
import { Rejection } from '../tools/repl/reply.js';
import { TEST_MODULE } from '../tools/testing/suite.js';
import type { Fault } from '../vm/fault.js';

const NAME = '<eval>';
const COMPOSED_NAME = '<expression>';

export interface Expression {
  readonly file: SourceInput;
  translate(diagnostics: readonly Diagnostic[]): Diagnostic[];
  locate(fault: Fault): void;
}

function compose({ source, value }: Entry): Composition {
  const piece = (start: number, end: number): Piece => ({ source, span: { start, end } });
  const whole = piece(0, source.text.length);
  const names = new Set(namesIn(source, whole.span));
  const composition = new Composition(COMPOSED_NAME);
  // Whole modules, because their names give way to the user's own.
  for (const { path, functions } of libraryModules()) {
    if (path !== TEST_MODULE && functions.some(({ name }) => names.has(name))) composition.add(`import "${path}";`);
  }
  if (tokenize(source).tokens.some(({ kind }) => kind === 'PC')) return composition.add(whole);
  if (value === null) return composition.add('PC main {', whole, '; OUTPUT (); }');
  // Without the parentheses, a small number could be an exit status.
  return composition.add('PC main {', piece(0, value.start), 'OUTPUT (', piece(value.start, value.end), '); }');
}

/** Or its syntax errors. */
export function expressionOf(text: string): Expression | Diagnostic[] {
  let entry: Entry;
  try {
    entry = readEntry(NAME, text, false);
  } catch (thrown) {
    if (thrown instanceof Rejection) return thrown.diagnostics;
    throw thrown;
  }
  const composition = compose(entry);
  const whole = { source: entry.source, span: { start: 0, end: entry.source.text.length }, related: [], fixes: [] };
  return {
    file: sourceAt(COMPOSED_NAME, composition.file.content),
    translate: (diagnostics) =>
      diagnostics.flatMap((found) => composition.translate(found) ?? (isError(found) ? { ...found, ...whole } : [])),
    locate({ stack }) {
      stack.forEach((frame, at) => {
        if (frame.file === COMPOSED_NAME)
          stack[at] = { name: frame.name, ...(composition.locateLine(frame.line) ?? { file: NAME, line: 1 }) };
      });
    },
  };
}
