// The compiler's diagnostics and fixes, in the protocol's terms.
import * as Lsp from 'vscode-languageserver';
import { type Diagnostic, isError, type Related } from '../../compiler/diagnostics/diagnostic.js';
import type { Module } from '../../compiler/syntax/symbols.js';
import type { ImportDecl } from '../../compiler/syntax/ast.js';
import type { Source } from '../../compiler/syntax/source.js';
import type { Workspace } from './workspace.js';

/** What checking one document found, by the URI of the file that it is in. */
export type Findings = Map<string, Lsp.Diagnostic[]>;

/** A file that is not PCD at all has a mistake in every word. */
const MAX_DIAGNOSTICS = 500;

const FADED = new Set<Diagnostic['code']>(['W_UNREACHABLE', 'W_UNUSED_BINDING']);

function convert(workspace: Workspace, found: Diagnostic): Lsp.Diagnostic {
  const { code, message, help, span, source, related } = found;
  return {
    source: 'brikc',
    code,
    severity: isError(found) ? Lsp.DiagnosticSeverity.Error : Lsp.DiagnosticSeverity.Warning,
    range: workspace.rangeOf(span, source),
    message: help ? `${message}\n${help}` : message,
    tags: FADED.has(code) ? [Lsp.DiagnosticTag.Unnecessary] : undefined,
    relatedInformation: related.map((place) => ({ location: workspace.locationOf(place), message: place.message })),
  };
}

function sourcesBehind(module: Module, importer: Module): Set<Source> {
  const reached = new Set([module]);
  for (const { dependencies } of reached)
    for (const next of dependencies.values()) if (next !== importer) reached.add(next);
  return new Set([...reached].map(({ source }) => source));
}

/** An error in another file keeps this one from being checked, so the import that leads to it says so. */
function echo({ source, path }: ImportDecl, errors: Diagnostic[]): Diagnostic[] {
  if (errors.length === 0) return [];
  const [first] = errors;
  const message = `${first.source.id}:${first.source.lineAt(first.span.start)}: ${first.message}`;
  const related: Related[] = errors.slice(0, 10);
  return [{ ...first, source, span: path, message, related, help: null }];
}

export function diagnose(workspace: Workspace): Findings {
  const findings: Findings = new Map([[workspace.uri, []]]);
  // A file that was just made is no mistake yet.
  if (workspace.source.text.trim() === '') return findings;
  const { program, diagnostics } = workspace.analyze();
  const { entry } = program;
  const shown = diagnostics.slice(0, MAX_DIAGNOSTICS);
  const foreign = shown.filter((found) => found.source !== entry.source && isError(found));
  const echoes = [...(foreign.length > 0 ? entry.dependencies : [])].flatMap(([item, module]) => {
    const behind = sourcesBehind(module, entry);
    return echo(
      item,
      foreign.filter(({ source }) => behind.has(source)),
    );
  });
  for (const found of [...shown.filter(({ source }) => source === entry.source), ...echoes, ...foreign]) {
    const { uri } = workspace.locationOf(found);
    findings.set(uri, [...(findings.get(uri) ?? []), convert(workspace, found)]);
  }
  return findings;
}

/** The fixes of the diagnostics on the lines of `range`, since few people put the cursor on a missing `;`. */
export function quickFixes(workspace: Workspace, { range, context }: Lsp.CodeActionParams): Lsp.CodeAction[] {
  if (context.only && !context.only.includes(Lsp.CodeActionKind.QuickFix)) return [];
  const { program, diagnostics } = workspace.analyze();
  const isNear = ({ source, span }: Diagnostic): boolean =>
    source === program.entry.source &&
    source.lineAt(span.start) - 1 <= range.end.line &&
    source.lineAt(span.end) - 1 >= range.start.line;
  return diagnostics
    .filter(isNear)
    .slice(0, MAX_DIAGNOSTICS)
    .flatMap((found) =>
      found.fixes.map(({ title, applicability, edits }) => ({
        title: title[0].toUpperCase() + title.slice(1),
        kind: Lsp.CodeActionKind.QuickFix,
        diagnostics: [convert(workspace, found)],
        isPreferred: applicability === 'safe',
        edit: { changes: { [workspace.uri]: edits.map((edit) => workspace.textEditOf(edit)) } },
      })),
    );
}
