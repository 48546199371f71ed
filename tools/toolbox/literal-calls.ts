// Checks calls of tools before the run, as far as their arguments are written out. A part that is computed is a
// "hole": it stands as null, and a mismatch counts only if no value in the holes could mend it.
import { bare, invocationsIn, type Node, walk } from '../../compiler/check/warnings/nodes.js';
import { type Diagnostic, diagnostic } from '../../compiler/diagnostics/diagnostic.js';
import type { Source, Span } from '../../compiler/syntax/source.js';
import type { Program } from '../../compiler/syntax/symbols.js';
import type { Catalog, Entry } from './catalog.js';
import { describeMismatches, type Mismatch, mismatchesOf, pointerTo } from './mismatches.js';

/** These look at a collection's kind, size and keys, and not at what it holds. */
const SHALLOW = /^(type|required|additionalProperties|(min|max)(Items|Properties))$/;

/** These also report the mismatches of branches, which a hole may have chosen. */
const BRANCHING = /^(anyOf|oneOf|if|contains|unevaluated\w+)$/;

function isWithin(pointer: string, outer: string): boolean {
  return `${pointer}/`.startsWith(`${outer}/`);
}

class Literal {
  readonly spans = new Map<string, Span>();
  readonly value: unknown;
  private readonly holes: string[] = [];

  constructor(node: Node) {
    this.value = this.read(node, '');
  }

  certain(mismatches: readonly Mismatch[]): Mismatch[] {
    const holdsHole = ({ pointer }: Mismatch): boolean => this.holes.some((hole) => isWithin(hole, pointer));
    const undecided = mismatches.filter((each) => BRANCHING.test(each.keyword) && holdsHole(each));
    const unknown = [...this.holes, ...undecided.map(({ pointer }) => pointer)];
    return mismatches.filter(
      (each) =>
        !unknown.some((part) => isWithin(each.pointer, part)) && (SHALLOW.test(each.keyword) || !holdsHole(each)),
    );
  }

  private read(written: Node, pointer: string): unknown {
    const node = bare(written);
    this.spans.set(pointer, node);
    if (node.kind === 'string' || node.kind === 'bool') return node.value;
    if (node.kind === 'int' || node.kind === 'float') return Number(node.value);
    if (node.kind === 'tuple' && node.elements.length === 0) return null;
    if (node.kind === 'array' || node.kind === 'tuple')
      return node.elements.map((element, index) => this.read(element, pointerTo(pointer, index)));
    if (node.kind === 'map') {
      const named = node.entries.flatMap(({ key, value }) => (key.kind === 'string' ? { key: key.value, value } : []));
      if (named.length === node.entries.length)
        return Object.fromEntries(named.map(({ key, value }) => [key, this.read(value, pointerTo(pointer, key))]));
    }
    this.holes.push(pointer);
    return null;
  }
}

function errorsInCall(entry: Entry, args: Node, source: Source): Diagnostic[] {
  const literal = new Literal(args);
  let mismatches: Mismatch[];
  try {
    mismatches = literal.certain(mismatchesOf(entry.inputSchema, literal.value));
  } catch {
    // A schema that cannot be read is no error of the script. The call fails if it is made.
    return [];
  }
  if (mismatches.length === 0) return [];
  const span = literal.spans.get(mismatches[0].pointer) ?? args;
  return [diagnostic('E_TYPE', source, span, describeMismatches(entry.function, mismatches))];
}

export function checkLiteralCalls({ entries, modules }: Catalog, program: Program): Diagnostic[] {
  const byFunction = new Map(entries.map((entry) => [entry.function, entry]));
  const errors: Diagnostic[] = [];
  for (const { source, tree, isLibrary } of program.modules) {
    if (isLibrary || modules.has(source.id)) continue;
    for (const item of [...tree.items, tree.circuit]) {
      if (item === null || !('body' in item)) continue;
      walk(item.body, ({ node }) => {
        for (const { target, args } of invocationsIn(node)) {
          const entry = target?.kind === 'function' && target.isExtern && byFunction.get(target.name.text);
          if (entry && args.length === 1) errors.push(...errorsInCall(entry, args[0], source));
        }
      });
    }
  }
  return errors;
}
