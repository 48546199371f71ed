// Plays the editor's part against `brikc lsp`, over its real standard input and output.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { pathToFileURL } from 'node:url';
import { createMessageConnection } from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { vi } from 'vitest';
import { BRIKC } from '../../support/cli.js';

export const uriOf = (path) => pathToFileURL(path).href;

export const applied = (text, edits) => TextDocument.applyEdits(TextDocument.create('', 'pcd', 0, text), edits);

export const textIn = (text, range) => TextDocument.create('', 'pcd', 0, text).getText(range);

const MODERN = {
  hover: { contentFormat: ['markdown'] },
  completion: { completionItem: { documentationFormat: ['markdown'] }, completionItemKind: { valueSet: [] } },
  documentSymbol: { hierarchicalDocumentSymbolSupport: true, symbolKind: { valueSet: [] } },
  publishDiagnostics: { relatedInformation: true, tagSupport: { valueSet: [1] } },
  codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ['quickfix'] } }, isPreferredSupport: true },
};

export async function startEditor(declared = {}) {
  const capabilities = { textDocument: MODERN, ...declared };
  const child = spawn(process.execPath, [BRIKC, 'lsp', '--stdio'], { stdio: ['pipe', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  const connection = createMessageConnection(child.stdout, child.stdin);
  const published = new Map();
  const versions = new Map();
  const registered = [];
  connection.onNotification('textDocument/publishDiagnostics', (params) => void published.set(params.uri, params));
  connection.onRequest('client/registerCapability', ({ registrations }) => void registered.push(...registrations));
  connection.listen();
  const info = await connection.sendRequest('initialize', { processId: null, rootUri: null, capabilities });
  await connection.sendNotification('initialized', {});
  const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 10 });

  const editor = {
    child,
    exited,
    connection,
    info,
    registered,
    until,
    shown: (uri) => published.get(uri)?.diagnostics,
    /** Opens the document, or replaces its text. A `‸` is taken out, and its position is the result. */
    write(uri, marked) {
      const text = marked.replace('‸', '');
      const version = (versions.get(uri) ?? 0) + 1;
      if (version === 1) {
        connection.sendNotification('textDocument/didOpen', {
          textDocument: { uri, languageId: 'pcd', version, text },
        });
        versions.set(uri, version);
      } else {
        editor.edit(uri, { text });
      }
      return TextDocument.create(uri, 'pcd', 0, text).positionAt(marked.indexOf('‸'));
    },
    edit(uri, change) {
      const version = versions.get(uri) + 1;
      versions.set(uri, version);
      connection.sendNotification('textDocument/didChange', {
        textDocument: { uri, version },
        contentChanges: [change],
      });
    },
    close(uri) {
      versions.delete(uri);
      connection.sendNotification('textDocument/didClose', { textDocument: { uri } });
    },
    closeAll: () => [...versions.keys()].forEach(editor.close),
    /** Those of the document's newest version. */
    diagnostics: (uri) =>
      until(() => {
        if (published.get(uri)?.version !== versions.get(uri)) throw new Error('not checked yet');
        return published.get(uri).diagnostics;
      }),
    ask(method, uri, marked, params = {}) {
      const position = editor.write(uri, marked);
      return connection.sendRequest(`textDocument/${method}`, { textDocument: { uri }, position, ...params });
    },
    async stop() {
      await connection.sendRequest('shutdown');
      await connection.sendNotification('exit');
      const [status] = await exited;
      connection.dispose();
      return status;
    },
  };
  return editor;
}
