// The syntax stage: text to tree. It recovers at statement boundaries and reports each mistake once, so a
// half-written file still gives a tree of everything that could be read.
import type { Diagnostic } from '../diagnostics/diagnostic.js';
import type { SourceTree } from './ast.js';
import { MAX_SIZE, overBudget, ROUTINE_SIZE } from './budget.js';
import { Cursor } from './cursor.js';
import { foreignStatement } from './foreign-syntax.js';
import { atItem, parseCircuit, parseItem, parsePreamble, withDefaults } from './items.js';
import { tokenize } from './lexer.js';
import type { Source, Span } from './source.js';

export interface Parsed {
  tree: SourceTree;
  /** The lexer's, then the parser's, each in the order found. */
  diagnostics: Diagnostic[];
  /** As budget.ts counts it. */
  size: number;
}

/** `part` holds whole declarations. `budget` is the size that the program's other files have left. */
export function parse(source: Source, part: Span = source.whole, budget = MAX_SIZE): Parsed {
  const lexed = tokenize(source, part);
  const cursor = new Cursor(source, lexed, part.start);
  const tree: SourceTree = { source, items: [], circuit: null, comments: lexed.comments };
  while (!cursor.at('eof')) {
    if (!cursor.eat(';')) cursor.attempt(() => parseDeclaration(cursor, tree));
  }
  const diagnostics = lexed.diagnostics.concat(cursor.diagnostics);
  const declarations = withDefaults(tree.items).length + (tree.circuit ? 1 : 0);
  const size = cursor.index + lexed.comments.length + declarations * ROUTINE_SIZE + cursor.closuresSize;
  if (size <= budget) return { tree, diagnostics, size };
  return { tree: { ...tree, items: [], circuit: null }, diagnostics: [...diagnostics, overBudget(source)], size };
}

function parseDeclaration(cursor: Cursor, tree: SourceTree): void {
  const preamble = parsePreamble(cursor);
  if (atItem(cursor) || cursor.at('fn')) return void tree.items.push(parseItem(cursor, preamble));
  if (!cursor.at('PC')) rejectTopLevelText(cursor);
  if (tree.circuit) {
    cursor.report(cursor.token, 'a file holds at most one circuit', {
      related: [{ source: cursor.source, span: tree.circuit.name, message: 'the first one' }],
      help: 'move it to a file of its own, or make it a function',
    });
  }
  const circuit = parseCircuit(cursor, preamble, tree.items);
  tree.circuit ??= circuit;
}

function rejectTopLevelText(cursor: Cursor): never {
  const foreign = foreignStatement(cursor, cursor.index);
  if (foreign) {
    cursor.report(cursor.token, foreign.message, foreign);
  } else if (cursor.diagnostics.length === 0) {
    // After another mistake, stray text is most likely what recovery left over.
    const help = cursor.at('}') ? 'this `}` closes nothing' : 'statements belong in a circuit: `PC name { … }`';
    cursor.unexpected('a declaration, such as `fn`, `struct` or `PC`', { help });
  }
  cursor.abandon();
}
