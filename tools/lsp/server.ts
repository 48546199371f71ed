// The language server. This process keeps the open documents and speaks the protocol; workers run the compiler
// (features.ts), so that no file can hang or end it.
import * as Lsp from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { packageVersion } from '../../host/node/package.js';
import { JobError, Pool } from '../../host/pool/pool.js';
import { APPLY_FIX, Client } from './client.js';
import type { Findings } from './diagnostics.js';
import type { Feature, FEATURES } from './features.js';
import { LEGEND } from './kinds.js';
import { Lifecycle } from './lifecycle.js';
import { Publisher } from './publisher.js';
import type { Refused } from './renaming.js';
import type { Job } from './worker.js';

const JOB_MILLISECONDS = 20_000;
const POOL = { script: new URL('./worker.js', import.meta.url), size: 2, queue: 4096, heapMegabytes: 1024 };

const CAPABILITIES: Lsp.ServerCapabilities = {
  textDocumentSync: { openClose: true, change: Lsp.TextDocumentSyncKind.Incremental, save: true },
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  inlayHintProvider: true,
  signatureHelpProvider: { triggerCharacters: ['(', ','], retriggerCharacters: [')'] },
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
  documentSymbolProvider: true,
  documentFormattingProvider: true,
  completionProvider: { triggerCharacters: ['.', ':', '"', '/'] },
  semanticTokensProvider: { legend: LEGEND, full: true },
};

type Answer<F extends Feature> = ReturnType<(typeof FEATURES)[F]>;
type Handler<Result> = (
  params: { textDocument: { uri: string } },
  token: Lsp.CancellationToken,
) => Promise<Result | null>;

function notChecked(uri: string, { message }: Error): Findings {
  const range = Lsp.Range.create(0, 0, 0, 0);
  const severity = Lsp.DiagnosticSeverity.Error;
  return new Map([[uri, [{ source: 'brikc', severity, range, message: `this file was not checked: ${message}` }]]]);
}

function refusal(error: Error): never {
  const isCancelled = error instanceof JobError && error.reason === 'cancelled';
  const { RequestCancelled, RequestFailed } = Lsp.LSPErrorCodes;
  throw new Lsp.ResponseError(isCancelled ? RequestCancelled : RequestFailed, error.message);
}

function unlessRefused<Result extends object>(answer: Result | Refused): Result {
  return 'refused' in answer ? refusal(new Error(answer.refused)) : answer;
}

/** Serves standard input and output. vscode-languageserver ends the process on `exit`, or when the input closes. */
export function serveEditor(): void {
  const writer = new Lsp.StreamMessageWriter(process.stdout);
  const lifecycle = new Lifecycle(writer);
  // Only when it is given the stream itself does the package end the process as the input closes.
  const connection = Lsp.createConnection(process.stdin as never, writer, { messageStrategy: lifecycle });
  let client = new Client();
  let folders: string[] = [];
  const documents = new Lsp.TextDocuments(TextDocument);
  const pool = new Pool<Job>(POOL);
  process.on('exit', () => pool.kill());

  async function ask<F extends Feature>(
    feature: F,
    uri: string,
    params?: unknown,
    signal?: AbortSignal,
  ): Promise<Answer<F> | null> {
    const open = documents.all().map((each) => ({ uri: each.uri, text: each.getText() }));
    const document = open.find((each) => each.uri === uri);
    if (!document) return null;
    const others = open.filter((each) => each !== document);
    return (await pool.run({ feature, params, document, others, folders }, JOB_MILLISECONDS, signal)) as Answer<F>;
  }

  function handler<F extends Feature, Result = Answer<F>>(
    feature: F,
    fit = (answer: NonNullable<Answer<F>>, _uri: string) => answer as Result,
  ): Handler<Result> {
    return async (params, token) => {
      const request = new AbortController();
      token.onCancellationRequested(() => request.abort());
      const { uri } = params.textDocument;
      const answer = await ask(feature, uri, params, request.signal).catch(refusal);
      return answer ? fit(answer, uri) : null;
    };
  }

  function send(params: Lsp.PublishDiagnosticsParams): void {
    const diagnostics = client.diagnostics(params.diagnostics);
    if (lifecycle.isServing) void connection.sendDiagnostics({ ...params, diagnostics });
  }

  const publisher = new Publisher(send, documents, (uri) =>
    ask('diagnose', uri).then(
      (findings) => findings ?? new Map(),
      (error: Error) => notChecked(uri, error),
    ),
  );
  documents.onDidChangeContent(({ document }) => publisher.changed(document.uri));
  documents.onDidSave(({ document }) => publisher.changed(document.uri));
  documents.onDidClose(({ document }) => publisher.closed(document.uri));
  connection.onDidChangeWatchedFiles(() => publisher.changed());

  connection.onInitialize(({ capabilities, workspaceFolders, rootUri }) => {
    client = new Client(capabilities);
    folders = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
    // The package has just put a handler of its own in this place.
    connection.onNotification(Lsp.DidChangeWorkspaceFoldersNotification.type, ({ event: { added, removed } }) => {
      folders = folders
        .filter((folder) => !removed.some(({ uri }) => uri === folder))
        .concat(added.map(({ uri }) => uri));
    });
    if (capabilities.workspace?.didChangeWatchedFiles?.dynamicRegistration) {
      const watchers = [{ globPattern: '**/*.pcd' }];
      // An editor that refuses only has to wait for the next edit.
      connection.onInitialized(
        () => void connection.client.register(Lsp.DidChangeWatchedFilesNotification.type, { watchers }).catch(() => {}),
      );
    }
    const fixes = client.takesCodeActions
      ? { codeActionProvider: { codeActionKinds: [Lsp.CodeActionKind.QuickFix] } }
      : { codeActionProvider: true, executeCommandProvider: { commands: [APPLY_FIX] } };
    const renameProvider = client.preparesRename ? { prepareProvider: true } : true;
    return {
      capabilities: { ...CAPABILITIES, ...fixes, renameProvider },
      serverInfo: { name: 'brikc', version: packageVersion() },
    };
  });
  connection.onHover(handler('hover', (hover) => client.hover(hover)));
  connection.onDefinition(handler('definition'));
  connection.onReferences(handler('references', (answer) => unlessRefused<Lsp.Location[]>(answer)));
  connection.onPrepareRename(handler('prepareRename', (answer) => unlessRefused<Lsp.Range>(answer)));
  connection.onRenameRequest(handler('rename', (answer) => unlessRefused<Lsp.WorkspaceEdit>(answer)));
  connection.onSignatureHelp(handler('signatureHelp', (help) => client.signatureHelp(help)));
  connection.languages.inlayHint.on(handler('inlayHints'));
  connection.onDocumentSymbol(handler('symbols', (symbols, uri) => client.symbols(symbols, uri)));
  connection.onDocumentFormatting(handler('formatting'));
  connection.onCodeAction(handler('quickFixes', (actions) => client.fixes(actions)));
  connection.onExecuteCommand(async ({ command, arguments: [edit] = [] }) => {
    if (command !== APPLY_FIX || !Lsp.WorkspaceEdit.is(edit))
      throw new Lsp.ResponseError(Lsp.ErrorCodes.InvalidParams, `the only command is ${APPLY_FIX}, with an edit`);
    await connection.workspace.applyEdit(edit);
  });
  connection.onCompletion(handler('completion', (items) => client.completion(items)));
  connection.languages.semanticTokens.on(handler('semanticTokens'));

  documents.listen(connection);
  connection.listen();
}
