// Reads a module of the standard library lazily: a function is parsed only when a program needs it. The library is laid
// out by the formatter and has no syntax errors, so a regular expression can find the line on which each item starts.
// The tests compare this with a full parse.
import type { Frame } from '../syntax/symbols.js';
import type {
  Annotation,
  Block,
  Clause,
  FunctionDecl,
  Item,
  Name,
  Parameter,
  SourceTree,
  TypeExpr,
} from '../syntax/ast.js';
import { parse } from '../syntax/parser.js';
import type { Source, Span } from '../syntax/source.js';

/** The comments above an item, its first word, and its name. */
const ITEM_START = /^(?:\/\/.*\n)*([a-z]+) (\w*)/gm;

/** The tree without its comments and tests. */
export function outline(source: Source): SourceTree {
  const starts = [...source.text.matchAll(ITEM_START)];
  const items = starts.flatMap(({ 0: head, 1: keyword, 2: text, index: start }, at): Item[] => {
    const part = { start, end: starts.at(at + 1)?.index ?? source.text.length };
    if (keyword !== 'fn') return keyword === 'test' ? [] : parse(source, part).tree.items;
    const end = start + head.length;
    return [new DeferredFunction(source, { text, start: end - text.length, end }, part)];
  });
  return { source, items, circuit: null, comments: [] };
}

/** A function that is parsed and resolved when anything but its name is first asked for. */
export class DeferredFunction implements FunctionDecl {
  readonly kind = 'function';
  readonly isExtern = false;
  /** Set by the resolver, once it knows the names of the module. */
  resolve: ((parsed: FunctionDecl) => void) | null = null;
  private parsed: FunctionDecl | null = null;

  constructor(
    readonly source: Source,
    readonly name: Name,
    private readonly part: Span,
  ) {}

  private get whole(): FunctionDecl {
    const parsed = (this.parsed ??= parse(this.source, this.part).tree.items[0] as FunctionDecl);
    const { resolve } = this;
    // Resolving a recursive function comes back here.
    this.resolve = null;
    resolve?.(parsed);
    return parsed;
  }

  get start(): number {
    return this.whole.start;
  }

  get end(): number {
    return this.whole.end;
  }

  get doc(): string {
    return this.whole.doc;
  }

  get annotations(): Annotation[] {
    return this.whole.annotations;
  }

  get params(): Parameter[] {
    return this.whole.params;
  }

  get returns(): TypeExpr | null {
    return this.whole.returns;
  }

  get requires(): Clause[] {
    return this.whole.requires;
  }

  get ensures(): Clause[] {
    return this.whole.ensures;
  }

  get body(): Block {
    return this.whole.body;
  }

  get frame(): Frame | null {
    return this.whole.frame;
  }
}
