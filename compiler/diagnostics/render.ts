// Draws diagnostics for a terminal: the place, the line with its span marked, other places, and the way out.
import type { Source, Span } from '../syntax/source.js';
import type { Diagnostic } from './diagnostic.js';

export interface RenderOptions {
  color: boolean;
  /** How many terminal cells a text takes. */
  width: (text: string) => number;
}

type Paint = (text: string) => string;

const STYLES = { error: '1;31', warning: '1;33', frame: '1;34', strong: '1', wayOut: '1;32' };

/** Beyond these, a list helps nobody; `check --json` has up to MAX_DIAGNOSTICS. */
const MAX_SHOWN = 25;

/** Of a very long line, this many code units show on either side of the span's start. */
const CONTEXT = 100;

const TAB = '    ';

export function renderDiagnostics(diagnostics: readonly Diagnostic[], options: RenderOptions): string {
  const blocks = diagnostics.slice(0, MAX_SHOWN).map((each) => renderOne(each, options));
  if (diagnostics.length > MAX_SHOWN) blocks.push(`… and ${diagnostics.length - MAX_SHOWN} more\n`);
  return blocks.join('\n');
}

/** A program's text must not steer the terminal, nor reorder what the reader sees. */
export function printable(text: string): string {
  return text.replaceAll('\t', TAB).replace(/[\p{Cc}\p{Surrogate}\u202a-\u202e\u2066-\u2069]/gu, '\uFFFD');
}

function renderOne(found: Diagnostic, { color, width }: RenderOptions): string {
  const style =
    (name: keyof typeof STYLES): Paint =>
    (text) =>
      color ? `\x1b[${STYLES[name]}m${text}\x1b[0m` : text;
  const [frame, tone] = [style('frame'), style(found.severity)];
  const places = [{ source: found.source, span: found.span, message: '' }, ...found.related];
  const margin = ' '.repeat(
    places.reduce((most, { source, span }) => Math.max(most, String(source.lineAt(span.start)).length), 0),
  );

  const lines = [`${tone(`${found.severity}[${found.code}]`)}${style('strong')(`: ${printable(found.message)}`)}`];
  places.forEach(({ source, span, message }, index) => {
    const { line, column } = source.positionAt(span.start);
    const [before, marked, after] = excerpt(source, span, line);
    const marks = (index === 0 ? '^' : '-').repeat(Math.max(1, width(marked)));
    const label = (index === 0 ? tone : frame)(`${marks} ${printable(message)}`.trimEnd());
    lines.push(
      `${margin}${frame(index === 0 ? '-->' : ':::')} ${printable(source.path)}:${line}:${column}`,
      `${frame(`${String(line).padStart(margin.length)} |`)} ${before}${marked}${after}`.trimEnd(),
      `${margin} ${frame('|')} ${' '.repeat(width(before))}${label}`,
    );
  });
  const note = (kind: string, text: string): string =>
    `${margin} ${frame('=')} ${style('wayOut')(`${kind}:`)} ${printable(text)}`;
  if (found.help) lines.push(note('help', found.help));
  for (const { applicability, title } of found.fixes)
    lines.push(note(applicability === 'safe' ? 'fix' : 'maybe', title));
  return `${lines.join('\n')}\n`;
}

/** The line of the span's start, as the parts before, in and after the span. */
function excerpt(source: Source, span: Span, line: number): string[] {
  const text = source.lineText(line);
  const start = span.start - source.lineStarts[line - 1];
  const isLong = text.length > 2 * CONTEXT;
  const whole = (at: number): number => ((text.charCodeAt(at) & 0xfc00) === 0xdc00 ? at + 1 : at);
  const from = isLong ? whole(Math.max(0, start - CONTEXT)) : 0;
  const to = isLong ? whole(Math.min(text.length, start + CONTEXT)) : text.length;
  const end = Math.min(start + span.end - span.start, to);
  const before = (from > 0 ? '…' : '') + text.slice(from, start);
  return [before, text.slice(start, end), text.slice(end, to) + (to < text.length ? '…' : '')].map(printable);
}
