// Applies the safe fixes of a file's diagnostics, round after round, since one mistake can hide the next.
import { analyze } from '../../compiler/compile.js';
import type { Diagnostic, DiagnosticCode, Edit, Fix } from '../../compiler/diagnostics/diagnostic.js';
import type { CompileOptions, SourceInput } from '../../compiler/options.js';
import { decodeBytes, encodeText, encodingOf } from '../../compiler/syntax/decode.js';
import type { Position, Source } from '../../compiler/syntax/source.js';

/** Its position is in the text as it was in that round. */
export interface AppliedFix extends Position {
  code: DiagnosticCode;
  title: string;
  /** The lines that it touched, without and with it. */
  before: string;
  after: string;
}

export interface Repair {
  /** With the BOM and the line ends that it had. */
  text: string;
  /** `text` in the encoding that it had; the very same value if nothing was applied. */
  content: string | Uint8Array;
  applied: AppliedFix[];
  /** What is left. */
  diagnostics: Diagnostic[];
}

/** Every round applies all the fixes that it finds, so real files need a handful. */
const MAX_ROUNDS = 100;

/** Only the file itself is repaired, never one that it imports. */
export function fix(file: SourceInput, options: CompileOptions = {}): Repair {
  const original = file.content;
  const applied: AppliedFix[] = [];
  let content = original;
  let text = typeof original === 'string' ? original : decodeBytes(original);
  for (let round = 0; ; round++) {
    const { program, diagnostics } = analyze({ ...file, content }, options);
    const { source } = program.entry;
    const chosen = chooseFixes(diagnostics.filter((each) => each.source === source));
    if (chosen.length === 0 || round === MAX_ROUNDS) return { text, content, applied, diagnostics };
    for (const [found, each] of chosen) applied.push(describe(source, found, each));
    text = applyToOriginal(
      text,
      chosen.flatMap(([, { edits }]) => edits),
    );
    content = typeof original === 'string' ? text : encodeText(text, encodingOf(original));
  }
}

/** The first safe fix of each diagnostic. One that repeats or overlaps another waits for the next round. */
function chooseFixes(diagnostics: readonly Diagnostic[]): [Diagnostic, Fix][] {
  const candidates = diagnostics.flatMap((found) => {
    const safe = found.fixes.find(({ applicability, edits }) => applicability === 'safe' && edits.length > 0);
    return safe ? [{ found, safe, ...extentOf(safe) }] : [];
  });
  let reached = -1;
  return candidates
    .sort((a, b) => a.start - b.start)
    .flatMap(({ found, safe, start, end }): [Diagnostic, Fix][] => {
      if (start <= reached) return [];
      reached = end;
      return [[found, safe]];
    });
}

function extentOf({ edits }: Fix): { start: number; end: number } {
  return edits.reduce((all, edit) => ({ start: Math.min(all.start, edit.start), end: Math.max(all.end, edit.end) }), {
    start: Infinity,
    end: 0,
  });
}

function describe(source: Source, { code, span }: Diagnostic, applied: Fix): AppliedFix {
  const extent = extentOf(applied);
  const last = source.lineAt(extent.end);
  const start = source.lineStarts[source.lineAt(extent.start) - 1];
  const before = source.text.slice(start, source.lineStarts[last - 1] + source.lineText(last).length);
  const after = applyEdits(before, applied.edits, (offset) => offset - start);
  return { code, title: applied.title, ...source.positionAt(span.start), before, after };
}

/** Edits count in the text without a BOM and with LF alone; `text` has both as the user wrote them. */
function applyToOriginal(text: string, edits: readonly Edit[]): string {
  let [plain, original] = [0, text.startsWith('\uFEFF') ? 1 : 0];
  const locate = (offset: number): number => {
    for (; plain < offset; plain++) original += text.startsWith('\r\n', original) ? 2 : 1;
    return original;
  };
  return applyEdits(text, edits, locate, /\r\n?|\n/.exec(text)?.[0] ?? '\n');
}

/** `locate` is asked in ascending order. */
export function applyEdits(
  text: string,
  edits: readonly Edit[],
  locate = (offset: number) => offset,
  lineEnd = '\n',
): string {
  let result = '';
  let copied = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start)) {
    result += text.slice(copied, locate(edit.start)) + edit.text.replaceAll('\n', lineEnd);
    copied = locate(edit.end);
  }
  return result + text.slice(copied);
}
