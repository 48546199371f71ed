// The formatter: one style, with four spaces and lines of 100. It changes only white space and optional `,` and `;`.
// The printers (items, control, expressions, types) walk the tree, writer.ts copies tokens and comments for them, and
// layout.ts breaks the lines.
import type { Diagnostic } from '../../compiler/diagnostics/diagnostic.js';
import type { SourceInput } from '../../compiler/options.js';
import type { SourceTree } from '../../compiler/syntax/ast.js';
import { tooLarge } from '../../compiler/syntax/budget.js';
import { decodeBytes, decodeSource, encodeText, encodingOf } from '../../compiler/syntax/decode.js';
import { parse } from '../../compiler/syntax/parser.js';
import { Source } from '../../compiler/syntax/source.js';
import { writeFile } from './items.js';
import { layOut } from './layout.js';
import { isSameProgram } from './same-program.js';
import { Writer } from './writer.js';

export type Formatting =
  | {
      kind: 'formatted';
      /** With the BOM that it had, and the line end of its first line throughout. */
      text: string;
      /** `text` in the encoding that it had. */
      content: string | Uint8Array;
      changed: boolean;
    }
  /** Its encoding or its syntax is wrong. Other errors do not stop the formatter. */
  | { kind: 'rejected'; diagnostics: Diagnostic[] };

/** Breaking a line can leave a comment at its end, where the next pass treats it differently. */
const MAX_PASSES = 5;

/** Less than the compiler takes (compiler/syntax/budget.ts), since two trees and a layout are held at once. */
const MAX_FORMATTED_SIZE = 200_000;

export function format({ path, content }: SourceInput): Formatting {
  const { source, error } = decodeSource(path, content);
  if (error) return { kind: 'rejected', diagnostics: [error] };
  const { tree, diagnostics, size } = parse(source);
  if (diagnostics.length > 0) return { kind: 'rejected', diagnostics };
  if (size > MAX_FORMATTED_SIZE) {
    const message = `the file is too large to format: its size is over ${MAX_FORMATTED_SIZE} tokens`;
    return { kind: 'rejected', diagnostics: [tooLarge(source, message)] };
  }

  const original = typeof content === 'string' ? content : decodeBytes(content);
  const lineEnd = /\r\n?|\n/.exec(original)?.[0] ?? '\n';
  const text = (original.startsWith('\uFEFF') ? '\uFEFF' : '') + settle(tree).replaceAll('\n', lineEnd);
  const encoded = typeof content === 'string' ? text : encodeText(text, encodingOf(content));
  return { kind: 'formatted', text, content: encoded, changed: text !== original };
}

/** Prints until nothing changes. Each result is read back, so that a fault here can never damage a file. */
function settle(first: SourceTree): string {
  let tree = first;
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const { source } = tree;
    const out = new Writer(source);
    writeFile(out, tree);
    const text = layOut(out.marks);
    if (text === source.text) break;
    const again = parse(new Source(source.path, text));
    if (again.diagnostics.length > 0 || !isSameProgram(tree, again.tree)) {
      throw new Error(`formatting would have changed the meaning of ${source.path}, so it was left as it is`);
    }
    tree = again.tree;
  }
  return tree.source.text;
}
