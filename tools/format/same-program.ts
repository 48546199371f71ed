// The formatter's check on itself: the formatted text must parse to the same program as the original.
import type { SourceTree } from '../../compiler/syntax/ast.js';

/** What layout may change. A `doc` is made of comments, which are compared as such. */
const PLACES = new Set(['start', 'end', 'source', 'comments', 'doc']);

function commentsOf({ source, comments }: SourceTree): string[] {
  return comments.map((comment) => source.textOf(comment).trimEnd());
}

/** Whether two trees, as the parser left them, have the same nodes and the same comments in the same order. */
export function isSameProgram(first: SourceTree, second: SourceTree): boolean {
  const pending: [unknown, unknown][] = [
    [first, second],
    [commentsOf(first), commentsOf(second)],
  ];
  for (let pair = pending.pop(); pair !== undefined; pair = pending.pop()) {
    const [a, b] = pair;
    if (a === b) continue;
    if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
    const entries = Object.entries(a);
    if (entries.length !== Object.keys(b).length) return false;
    for (const [key, value] of entries) if (!PLACES.has(key)) pending.push([value, Reflect.get(b, key)]);
  }
  return true;
}
