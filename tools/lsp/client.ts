// Fits the answers to what the client has declared that it understands. The protocol forbids sending it more.
import * as Lsp from 'vscode-languageserver';

/** A client that takes no code actions gets each fix as this command, whose argument is the edit. */
export const APPLY_FIX = 'brikc.applyFix';

/** Every client knows the kinds of the protocol's first version. */
const FIRST_COMPLETION_KINDS = Lsp.CompletionItemKind.Reference;
const FIRST_SYMBOL_KINDS = Lsp.SymbolKind.Array;

function markup({ value }: Lsp.MarkupContent, formats: readonly Lsp.MarkupKind[] = []): Lsp.MarkupContent {
  return formats[0] === Lsp.MarkupKind.Markdown
    ? { kind: Lsp.MarkupKind.Markdown, value }
    : { kind: Lsp.MarkupKind.PlainText, value: value.replace(/^```\w*\n|\n```$/gm, '') };
}

export class Client {
  private readonly text: Lsp.TextDocumentClientCapabilities;

  constructor(private readonly capabilities: Lsp.ClientCapabilities = {}) {
    this.text = capabilities.textDocument ?? {};
  }

  get takesCodeActions(): boolean {
    return Boolean(this.text.codeAction?.codeActionLiteralSupport);
  }

  get preparesRename(): boolean {
    return Boolean(this.text.rename?.prepareSupport);
  }

  signatureHelp(help: Lsp.SignatureHelp): Lsp.SignatureHelp {
    const { documentationFormat, parameterInformation } = this.text.signatureHelp?.signatureInformation ?? {};
    const signatures = help.signatures.map(({ label, parameters, documentation }) => ({
      label,
      parameters: parameterInformation?.labelOffsetSupport
        ? parameters
        : parameters?.map((each) => ({ label: label.slice(...(each.label as [number, number])) })),
      documentation: typeof documentation === 'object' ? markup(documentation, documentationFormat) : documentation,
    }));
    return { ...help, signatures };
  }

  hover(hover: Lsp.Hover): Lsp.Hover {
    return { ...hover, contents: markup(hover.contents as Lsp.MarkupContent, this.text.hover?.contentFormat) };
  }

  completion(items: Lsp.CompletionItem[]): Lsp.CompletionItem[] {
    const { completionItem, completionItemKind } = this.text.completion ?? {};
    const formats = completionItem?.documentationFormat;
    return items.map(({ kind, documentation, ...item }) => ({
      ...item,
      // A client that lists its kinds promises to cope with any other.
      kind:
        completionItemKind?.valueSet || (kind && kind <= FIRST_COMPLETION_KINDS) ? kind : Lsp.CompletionItemKind.Value,
      documentation: typeof documentation === 'object' ? markup(documentation, formats) : documentation,
    }));
  }

  symbols(symbols: Lsp.DocumentSymbol[], uri: string): Lsp.DocumentSymbol[] | Lsp.SymbolInformation[] {
    const { hierarchicalDocumentSymbolSupport, symbolKind } = this.text.documentSymbol ?? {};
    const kindOf = (kind: Lsp.SymbolKind): Lsp.SymbolKind => {
      if (symbolKind?.valueSet || kind <= FIRST_SYMBOL_KINDS) return kind;
      return kind === Lsp.SymbolKind.EnumMember ? Lsp.SymbolKind.Constant : Lsp.SymbolKind.Class;
    };
    const nested = (symbol: Lsp.DocumentSymbol): Lsp.DocumentSymbol => ({
      ...symbol,
      kind: kindOf(symbol.kind),
      children: symbol.children?.map(nested),
    });
    const flat = (list: Lsp.DocumentSymbol[], containerName?: string): Lsp.SymbolInformation[] =>
      list.flatMap(({ name, kind, range, children = [] }) => [
        { name, kind: kindOf(kind), location: { uri, range }, containerName },
        ...flat(children, name),
      ]);
    return hierarchicalDocumentSymbolSupport ? symbols.map(nested) : flat(symbols);
  }

  diagnostics(diagnostics: Lsp.Diagnostic[]): Lsp.Diagnostic[] {
    const { relatedInformation, tagSupport } = this.text.publishDiagnostics ?? {};
    return diagnostics.map((each) => ({
      ...each,
      relatedInformation: relatedInformation ? each.relatedInformation : undefined,
      tags: tagSupport ? each.tags : undefined,
    }));
  }

  fixes(actions: Lsp.CodeAction[]): (Lsp.CodeAction | Lsp.Command)[] {
    if (!this.takesCodeActions) {
      const canApply = this.capabilities.workspace?.applyEdit;
      return canApply ? actions.map(({ title, edit }) => Lsp.Command.create(title, APPLY_FIX, edit)) : [];
    }
    return actions.map((action) => ({
      ...action,
      diagnostics: action.diagnostics && this.diagnostics(action.diagnostics),
      isPreferred: this.text.codeAction?.isPreferredSupport ? action.isPreferred : undefined,
    }));
  }
}
