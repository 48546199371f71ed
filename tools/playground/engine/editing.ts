// What the editor asks about a text. Places are offsets in it, and every answer is plain data that can leave a worker.
import { analyze } from '../../../compiler/compile.js';
import { type Diagnostic, isError } from '../../../compiler/diagnostics/diagnostic.js';
import type { Analysis } from '../../../compiler/options.js';
import { Source, type Span } from '../../../compiler/syntax/source.js';
import { colors, type Stretch } from '../../editor/colors.js';
import { complete, type Completions } from '../../editor/complete.js';
import { describe } from '../../editor/describe.js';
import { Names } from '../../editor/names.js';
import { fix } from '../../fix/fix.js';
import { format } from '../../format/format.js';
import { ENTRY } from '../sketch.js';
import { fileOf, IMPORTS } from './program.js';

/** A text that is not PCD at all has a mistake in every word. */
const MAX_PROBLEMS = 100;

export interface Problem extends Span, Pick<Diagnostic, 'severity' | 'message' | 'help' | 'fixes'> {
  /** Missing if the compiler gave no answer. */
  code?: Diagnostic['code'];
  line: number;
}

export interface Inspection {
  problems: Problem[];
  colors: Stretch[];
  /** Null if the text has no circuit that can be read. */
  inputs: { name: string; type: string }[] | null;
}

function analysisOf(text: string): Analysis {
  return analyze(fileOf(text), IMPORTS);
}

function problemOf({ code, severity, message, help, fixes, source, span }: Diagnostic): Problem {
  const line = source.lineAt(span.start);
  if (source.path === ENTRY) return { code, severity, message, help, fixes, line, ...span };
  return { code, severity, message: `${source.id}:${line}: ${message}`, help, fixes: [], line: 1, start: 0, end: 0 };
}

export function inspect(text: string): Inspection {
  const analysis = analysisOf(text);
  const { source, circuit } = analysis.program.entry.tree;
  const found = text.trim() === '' ? [] : analysis.diagnostics;
  return {
    problems: found
      .toSorted((a, b) => Number(isError(b)) - Number(isError(a)))
      .slice(0, MAX_PROBLEMS)
      .map(problemOf),
    colors: colors(new Names(analysis)),
    inputs:
      circuit?.params.map(({ name, type }) => ({ name: name.text, type: type ? source.textOf(type) : 'string' })) ??
      null,
  };
}

export function hover(text: string, offset: number): (Span & { declaration: string; doc: string }) | null {
  const names = new Names(analysisOf(text));
  const mention = names.mentionAt(offset);
  if (!mention) return null;
  const { declaration, doc } = describe(mention.named, names.types, mention.type);
  return { start: mention.span.start, end: mention.span.end, declaration, doc };
}

export function completions(text: string, offset: number): Completions {
  return complete(new Source(ENTRY, text), offset, { analyze: analysisOf, list: () => [] });
}

export function formatted(text: string): { text: string } | { problem: string } {
  const result = format(fileOf(text));
  if (result.kind === 'formatted') return { text: result.text };
  const { line, message } = problemOf(result.diagnostics[0]);
  return { problem: `The program cannot be formatted. Line ${line}: ${message}` };
}

/** With every safe fix applied. */
export function fixed(text: string): { text: string } {
  return { text: fix(fileOf(text), IMPORTS).text };
}
