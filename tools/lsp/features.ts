// The answer to each request. These run in a worker, and keep nothing from one request to the next.
import * as Lsp from 'vscode-languageserver';
import { colors } from '../editor/colors.js';
import { complete } from '../editor/complete.js';
import { describe } from '../editor/describe.js';
import { typeHints } from '../editor/hints.js';
import { Names } from '../editor/names.js';
import { type Heading, outline } from '../editor/outline.js';
import { signatureAt } from '../editor/signature.js';
import { declarationOf } from '../editor/symbols.js';
import { withEveryCaller } from '../editor/types.js';
import { format } from '../format/format.js';
import { parse } from '../../compiler/syntax/parser.js';
import { Source } from '../../compiler/syntax/source.js';
import { diagnose, quickFixes } from './diagnostics.js';
import { COMPLETION_KINDS, LEGEND, SYMBOL_KINDS, TOKEN_MODIFIERS, TOKEN_TYPES } from './kinds.js';
import { prepareRename, references, rename } from './renaming.js';
import type { Workspace } from './workspace.js';

function markdown(value: string): Lsp.MarkupContent {
  return { kind: Lsp.MarkupKind.Markdown, value };
}

function hover(workspace: Workspace, { position }: Lsp.HoverParams): Lsp.Hover | null {
  const names = new Names(withEveryCaller(workspace.analyze()));
  const mention = names.mentionAt(workspace.offsetOf(position));
  if (!mention) return null;
  const { declaration, doc } = describe(mention.named, names.types, mention.type);
  return {
    contents: markdown(`\`\`\`pcd\n${declaration}\n\`\`\`\n\n${doc}`.trim()),
    range: workspace.rangeOf(mention.span),
  };
}

function definition(workspace: Workspace, { position }: Lsp.DefinitionParams): Lsp.Location | null {
  const names = new Names(workspace.analyze());
  const mention = names.mentionAt(workspace.offsetOf(position));
  const place = mention && declarationOf(mention.named, names.module.source);
  return place ? workspace.locationOf(place) : null;
}

function completion(workspace: Workspace, { position }: Lsp.CompletionParams): Lsp.CompletionItem[] {
  const { typed, candidates } = complete(workspace.source, workspace.offsetOf(position), workspace);
  return candidates.map(({ label, role, signature, doc, edits }, rank) => ({
    label,
    kind: COMPLETION_KINDS[role],
    detail: signature || undefined,
    documentation: doc ? markdown(doc) : undefined,
    sortText: String(rank).padStart(6, '0'),
    textEdit: workspace.textEditOf({ ...typed, text: label }),
    additionalTextEdits: edits.length > 0 ? edits.map((edit) => workspace.textEditOf(edit)) : undefined,
  }));
}

function symbols(workspace: Workspace): Lsp.DocumentSymbol[] {
  const convert = ({ kind, name, span, children }: Heading): Lsp.DocumentSymbol => ({
    name: name.text,
    kind: SYMBOL_KINDS[kind],
    range: workspace.rangeOf(span),
    selectionRange: workspace.rangeOf(name),
    children: children.map(convert),
  });
  return outline(parse(workspace.source).tree).map(convert);
}

/** Null if the syntax is wrong, which the diagnostics say already. */
function formatting(workspace: Workspace): Lsp.TextEdit[] | null {
  const { source, text } = workspace;
  const result = format({ path: source.path, content: text });
  if (result.kind === 'rejected') return null;
  const formatted = new Source(source.path, result.text).text;
  return formatted === source.text
    ? []
    : [workspace.textEditOf({ start: 0, end: source.text.length, text: formatted })];
}

/** Not every editor takes a token of several lines, so each line gets its own. */
function semanticTokens(workspace: Workspace): Lsp.SemanticTokens {
  const builder = new Lsp.SemanticTokensBuilder();
  for (const { color, ...span } of colors(new Names(workspace.analyze()))) {
    const type = LEGEND.tokenTypes.indexOf(TOKEN_TYPES[color]);
    const modifier = TOKEN_MODIFIERS[color];
    const modifiers = modifier ? 1 << LEGEND.tokenModifiers.indexOf(modifier) : 0;
    let offset = span.start;
    for (const { length } of workspace.source.textOf(span).split('\n')) {
      const { line, character } = workspace.positionOf(offset);
      if (length > 0) builder.push(line, character, length, type, modifiers);
      offset += length + 1;
    }
  }
  return { data: builder.build().data };
}

function signatureHelp(workspace: Workspace, { position }: Lsp.SignatureHelpParams): Lsp.SignatureHelp | null {
  const found = signatureAt(workspace.source, workspace.offsetOf(position), workspace);
  if (!found) return null;
  const { label, doc, active } = found;
  const parameters = found.parameters.map(({ start, end }): Lsp.ParameterInformation => ({ label: [start, end] }));
  const signatures = [{ label, parameters, documentation: doc ? markdown(doc) : undefined }];
  return { signatures, activeSignature: 0, activeParameter: active };
}

function inlayHints(workspace: Workspace, { range }: Lsp.InlayHintParams): Lsp.InlayHint[] {
  const span = { start: workspace.offsetOf(range.start), end: workspace.offsetOf(range.end) };
  return typeHints(workspace.analyze(), span).map(({ offset, label }) => ({
    position: workspace.positionOf(offset),
    label,
    kind: Lsp.InlayHintKind.Type,
    paddingLeft: !label.startsWith(':'),
  }));
}

export const FEATURES = {
  diagnose,
  quickFixes,
  hover,
  definition,
  completion,
  symbols,
  formatting,
  semanticTokens,
  signatureHelp,
  inlayHints,
  references,
  prepareRename,
  rename,
};

export type Feature = keyof typeof FEATURES;
