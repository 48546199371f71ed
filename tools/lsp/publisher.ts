// Keeps the editor's diagnostics up to date. Any open document may import the one that changed, so all are checked.
import type { Diagnostic, PublishDiagnosticsParams, TextDocuments } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import type { Findings } from './diagnostics.js';

/** A burst of keys is checked once. */
const PAUSE_MILLISECONDS = 75;

export class Publisher {
  /** By the open document that was checked. */
  private readonly findings = new Map<string, Findings>();
  /** The files that are not open, and that the editor shows diagnostics for. */
  private closedFiles = new Set<string>();
  private readonly checking = new Set<string>();
  private readonly stale = new Set<string>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly send: (params: PublishDiagnosticsParams) => void,
    private readonly documents: TextDocuments<TextDocument>,
    private readonly check: (uri: string) => Promise<Findings>,
  ) {}

  /** `first` is what the user is looking at. */
  changed(first?: string): void {
    for (const uri of first ? [first, ...this.documents.keys()] : this.documents.keys()) this.stale.add(uri);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.stale.forEach((uri) => void this.refresh(uri)), PAUSE_MILLISECONDS);
  }

  closed(uri: string): void {
    this.findings.delete(uri);
    this.closedFiles.add(uri);
    this.publishClosedFiles(uri);
    this.changed();
  }

  /** One check of a document runs at a time, so a slow one cannot take every worker. */
  private async refresh(uri: string): Promise<void> {
    if (this.checking.has(uri)) return;
    this.checking.add(uri);
    while (this.stale.delete(uri) && this.documents.get(uri)) {
      const version = this.documents.get(uri)?.version;
      const findings = await this.check(uri);
      if (this.stale.has(uri) || !this.documents.get(uri)) continue;
      this.findings.set(uri, findings);
      this.send({ uri, version, diagnostics: findings.get(uri) ?? [] });
      this.publishClosedFiles();
    }
    this.checking.delete(uri);
  }

  /** An open file has its own check. Of any other, the editor gets what its importers found. */
  private publishClosedFiles(justClosed?: string): void {
    const found = new Map<string, Diagnostic[]>([...this.findings.values()].flatMap((findings) => [...findings]));
    // What importers know of it is about text that may not have been saved.
    if (justClosed) found.delete(justClosed);
    for (const uri of new Set([...this.closedFiles, ...found.keys()])) {
      if (!this.documents.get(uri)) this.send({ uri, diagnostics: found.get(uri) ?? [] });
    }
    this.closedFiles = new Set([...found.keys()].filter((uri) => !this.documents.get(uri)));
  }
}
