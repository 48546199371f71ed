// Diagnostics are data. Stages collect them, and only the caller renders them (render.ts) or serialises them.
import type { Position, Source, Span } from '../syntax/source.js';

export type ErrorCode =
  | 'E_ENCODING'
  | 'E_SYNTAX'
  | 'E_MAX_DEPTH'
  | 'E_TOO_LARGE'
  | 'E_IMPORT'
  | 'E_IMPORT_CYCLE'
  | 'E_UNKNOWN_NAME'
  | 'E_AMBIGUOUS_NAME'
  | 'E_DUPLICATE'
  | 'E_FIELD'
  | 'E_ARITY'
  | 'E_MONOMER'
  | 'E_CONST'
  | 'E_BOUNDARY'
  | 'E_TRUST'
  | 'E_TYPE'
  | 'E_MAYBE_UNBOUND'
  | 'E_OPEN_BRANCH'
  | 'E_UNUSED_INPUT'
  | 'E_BIR';

export type WarningCode =
  | 'W_UNREACHABLE'
  | 'W_UNUSED_BINDING'
  | 'W_UNUSED_RESULT'
  | 'W_CONSTANT_COMPARISON'
  | 'W_CHAINED_EQUALITY'
  | 'W_INDEX_AS_CONDITION'
  | 'W_TYPE_NAME'
  | 'W_REPEATED'
  | 'W_LENIENT_NUMBER'
  | 'W_INVALID_PATTERN'
  | 'W_EXIT_STATUS'
  | 'W_NO_DECISION'
  | 'W_CERTAIN_FAULT'
  | 'W_UNKNOWN_ANNOTATION'
  | 'W_OLD_MONOMER';

export type DiagnosticCode = ErrorCode | WarningCode;

/** Replaces a span of the diagnostic's source; an empty span inserts. */
export interface Edit extends Span {
  text: string;
}

export interface Fix {
  /** An imperative phrase, such as "add `;`". */
  title: string;
  /** `brikc fix` applies a safe fix. One that chooses behaviour is only suggested. */
  applicability: 'safe' | 'suggested';
  edits: Edit[];
}

/** A further place that explains the first, such as the other declaration. */
export interface Related {
  source: Source;
  span: Span;
  message: string;
}

export interface Diagnostic {
  code: DiagnosticCode;
  severity: 'error' | 'warning';
  message: string;
  source: Source;
  span: Span;
  related: Related[];
  /** The way out, where no fix says it. */
  help: string | null;
  fixes: Fix[];
}

export type Details = Partial<Pick<Diagnostic, 'related' | 'help' | 'fixes'>>;

/** The severity follows from the code. */
export function diagnostic(
  code: DiagnosticCode,
  source: Source,
  span: Span,
  message: string,
  { related = [], help = null, fixes = [] }: Details = {},
): Diagnostic {
  const severity = code.startsWith('W_') ? 'warning' : 'error';
  return { code, severity, message, source, span: { start: span.start, end: span.end }, related, help, fixes };
}

export function replace(span: Span, text: string): Edit {
  return { start: span.start, end: span.end, text };
}

export function insert(offset: number, text: string): Edit {
  return { start: offset, end: offset, text };
}

export function safeFix(title: string, ...edits: Edit[]): Fix {
  return { title, applicability: 'safe', edits };
}

export function suggestedFix(title: string, ...edits: Edit[]): Fix {
  return { title, applicability: 'suggested', edits };
}

export function onlySuggested(fix: Fix): Fix {
  return { ...fix, applicability: 'suggested' };
}

export function isError({ severity }: Diagnostic): boolean {
  return severity === 'error';
}

/** Without the errors that `allowOpen` lets pass: whoever asks for that knows of them. */
export function warningsAmong(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics.filter(({ code }) => code.startsWith('W_'));
}

/** Lines and columns count from 1, columns in code points; the end is exclusive. */
export interface RangeJson extends Position {
  end_line: number;
  end_column: number;
}

export interface FixJson {
  title: string;
  safe: boolean;
  edits: (RangeJson & { text: string })[];
}

/** The form that `--json`, the embedding API and the servers hand out. */
export interface DiagnosticJson extends RangeJson {
  code: DiagnosticCode;
  severity: Diagnostic['severity'];
  message: string;
  file: string;
  help: string | null;
  related: (RangeJson & { file: string; message: string })[];
  fixes: FixJson[];
}

function rangeJson(source: Source, span: Span): RangeJson {
  const end = source.positionAt(span.end);
  return { ...source.positionAt(span.start), end_line: end.line, end_column: end.column };
}

export function diagnosticJson(found: Diagnostic): DiagnosticJson {
  const { code, severity, message, source, help } = found;
  return {
    code,
    severity,
    message,
    file: source.path,
    ...rangeJson(source, found.span),
    help,
    related: found.related.map((place) => ({
      message: place.message,
      file: place.source.path,
      ...rangeJson(place.source, place.span),
    })),
    fixes: found.fixes.map((fix) => ({
      title: fix.title,
      safe: fix.applicability === 'safe',
      edits: fix.edits.map((edit) => ({ ...rangeJson(source, edit), text: edit.text })),
    })),
  };
}
