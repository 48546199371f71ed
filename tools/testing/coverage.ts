// Finds the rules that no test reaches. A rule is one way through a file: a branch of an `if`, an arm of a `match`, a
// `catch`, or the end of a function or circuit. Each gets a probe, a call that tells the runner, so the engines know
// nothing of coverage. Probes go in after checking, where they cannot change what is accepted.
import { walk } from '../../compiler/check/warnings/nodes.js';
import { builtinsOf } from '../../compiler/modules/library.js';
import type { Analysis } from '../../compiler/options.js';
import type { Arm, Block, Expr, Statement } from '../../compiler/syntax/ast.js';
import type { Source, Span } from '../../compiler/syntax/source.js';
import type { Builtin, Module } from '../../compiler/syntax/symbols.js';
import { type Dict, lookUp } from '../../vm/values/dict.js';

const PROBE_KEY = 'rule reached';
const CHOICES = ['if', 'match', 'try', 'block'];

export interface Rule {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** The source of that line. */
  readonly text: string;
}

function probeCall(module: Module, { start, end }: Span, number: number): Statement {
  const span = { start, end };
  const target = builtinsOf({ ...module, isLibrary: true }).offered.get('_ask_runner') as Builtin;
  const path = { ...span, module: null, name: { ...span, text: target.name } };
  const key: Expr = { ...span, kind: 'string', value: PROBE_KEY };
  const request: Expr = {
    ...span,
    kind: 'map',
    entries: [{ key, value: { ...span, kind: 'int', value: `${number}` } }],
  };
  const callee = { ...span, kind: 'name', path, target } as const;
  return { ...span, kind: 'expression', value: { ...span, kind: 'call', callee, args: [request] } };
}

/** The value or the leaving statement that a block ends in, unless it ends in a choice, whose ways are rules. */
function endingOf({ statements, tail }: Block): Span | undefined {
  const last = statements.at(-1);
  const value = tail ?? (last && ['return', 'output', 'throw'].includes(last.kind) ? last : undefined);
  return value && !CHOICES.includes(value.kind) ? value : undefined;
}

/** Adds up the tests of any number of files. */
export class Coverage {
  private readonly rules: (Rule & { start: number; isReached: boolean })[] = [];
  private readonly numbers = new Map<string, number>();

  /** Changes the trees of the user's own files. */
  instrument({ program }: Analysis): void {
    for (const module of program.modules)
      if (!module.isLibrary || module === program.entry) this.instrumentModule(module);
  }

  /** Whether a request to the runner came from a probe. */
  notes(request: Dict): boolean {
    const number = lookUp(request, PROBE_KEY);
    const rule = typeof number === 'number' ? this.rules[number] : undefined;
    if (rule) rule.isReached = true;
    return rule !== undefined;
  }

  summary(): { rules: number; unreached: Rule[] } {
    const unreached = this.rules
      .filter(({ isReached }) => !isReached)
      .sort((a, b) => (a.file === b.file ? a.start - b.start : a.file < b.file ? -1 : 1));
    return {
      rules: this.rules.length,
      unreached: unreached.map(({ file, line, column, text }) => ({ file, line, column, text })),
    };
  }

  private instrumentModule(module: Module): void {
    const { items, circuit } = module.tree;
    const blocks = new Set<Block>();
    const arms: Arm[] = [];
    const functions = items.filter((item) => item.kind === 'function').filter(({ isExtern }) => !isExtern);
    for (const { body } of circuit ? [...functions, circuit] : functions) {
      if (endingOf(body)) blocks.add(body);
      else if (!CHOICES.includes(body.tail?.kind ?? '') && body !== circuit?.body) blocks.add(body);
      walk(body, ({ node }) => {
        if (node.kind === 'if') for (const branch of node.branches) blocks.add(branch.body);
        if (node.kind === 'if' && node.otherwise) blocks.add(node.otherwise);
        if (node.kind === 'try') blocks.add(node.handler);
        if (node.kind === 'try' && endingOf(node.body)) blocks.add(node.body);
        if (node.kind === 'match') arms.push(...node.arms);
      });
    }
    const probe = (span: Span): Statement => probeCall(module, span, this.numberOf(module.source, span.start));
    for (const arm of arms) {
      const { body } = arm;
      if (body.kind === 'block' && body.style === 'braces' && endingOf(body)) blocks.add(body);
      else
        arm.body = {
          start: body.start,
          end: body.end,
          kind: 'block',
          style: 'braces',
          statements: [probe(arm)],
          tail: body,
        };
    }
    for (const block of blocks) {
      const ending = endingOf(block);
      const index = ending === undefined ? 0 : block.statements.length - (block.tail ? 0 : 1);
      block.statements.splice(index, 0, probe(ending ?? block));
    }
  }

  private numberOf(source: Source, start: number): number {
    const key = `${start} ${source.path}`;
    const known = this.numbers.get(key);
    if (known !== undefined) return known;
    const { line, column } = source.positionAt(start);
    this.numbers.set(key, this.rules.length);
    return (
      this.rules.push({
        file: source.path,
        line,
        column,
        text: source.lineText(line).trim(),
        start,
        isReached: false,
      }) - 1
    );
  }
}
