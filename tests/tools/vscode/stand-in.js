// A stand-in for the `vscode` module, with as much as the extension and its language client use. It notes what they
// register and show. It is no proof that VS Code itself behaves so.
import { fileURLToPath, pathToFileURL } from 'node:url';

const disposable = () => ({ dispose() {} });

export const token = { isCancellationRequested: false, onCancellationRequested: disposable };

const parseUri = (text) => ({
  scheme: text.split(':')[0],
  fsPath: text.startsWith('file:') ? fileURLToPath(text) : '',
  toString: () => text,
});
export const fileUri = (path) => parseUri(pathToFileURL(path).href);

/** A class whose constructor takes these fields. */
const record = (...fields) =>
  class {
    constructor(...values) {
      for (const [at, field] of fields.entries()) this[field] = values[at];
    }
  };

export function standIn({ folder, document, settings = {}, isTrusted = true }) {
  const seen = { errors: [], output: [], registered: new Map(), diagnostics: new Map() };
  const listeners = new Map();
  const listen = (name) => (listener, self) => {
    const bound = listener.bind(self);
    listeners.set(name, (listeners.get(name) ?? new Set()).add(bound));
    return { dispose: () => listeners.get(name).delete(bound) };
  };
  const register = (name) => (key, provider) => {
    seen.registered.set(name === 'registerCommand' ? key : name, provider);
    return disposable();
  };
  const namespace = (members) =>
    new Proxy(members, {
      get: (_, name) =>
        members[name] ?? (/^on[A-Z]/.test(name) ? listen(name) : /^register/.test(name) ? register(name) : undefined),
    });
  const write = (text) => seen.output.push(text);
  const members = {
    version: '1.82.0',
    env: { appName: 'stand-in', language: 'en' },
    Uri: { parse: parseUri, file: fileUri },
    Position: record('line', 'character'),
    Range: record('startLine', 'startCharacter', 'endLine', 'endCharacter'),
    Diagnostic: record('range', 'message', 'severity'),
    InlayHint: record('position', 'label'),
    DebugAdapterExecutable: record('command', 'args', 'options'),
    CodeActionKind: { Empty: { append: (value) => ({ value }) } },
    CancellationTokenSource: class {
      token = token;
      cancel() {}
      dispose() {}
    },
    EventEmitter: class {
      event = disposable;
      fire() {}
      dispose() {}
    },
    WorkspaceEdit: class {
      edits = new Map();
      set(uri, edits) {
        this.edits.set(uri.fsPath, edits);
      }
    },
    TextEdit: record('range', 'newText'),
    commands: namespace({}),
    debug: namespace({}),
    window: namespace({
      activeTextEditor: document && { document },
      visibleTextEditors: [],
      tabGroups: namespace({ all: [] }),
      createOutputChannel: () => ({ ...disposable(), append: write, appendLine: write, show() {} }),
      showErrorMessage: async (message) => void seen.errors.push(message),
    }),
    workspace: namespace({
      isTrusted,
      workspaceFolders: [{ uri: fileUri(folder), name: 'project', index: 0 }],
      textDocuments: document ? [document] : [],
      notebookDocuments: [],
      getConfiguration: () => ({ get: (key, otherwise) => settings[key] ?? otherwise }),
      createFileSystemWatcher: () => namespace(disposable()),
    }),
    languages: namespace({
      match: (selector, { languageId, uri }) =>
        Number(selector.some(({ language, scheme }) => language === languageId && scheme === uri.scheme)),
      createDiagnosticCollection: () => ({
        ...disposable(),
        set: (uri, found) => seen.diagnostics.set(uri.fsPath, found),
      }),
    }),
  };
  const vscode = new Proxy(members, {
    get: (_, name) => (members[name] ??= /^[A-Z]/.test(name) ? class {} : undefined),
  });
  const fire = (name, event) => Promise.all([...listeners.get(name)].map((listener) => listener(event)));
  return { vscode, seen, fire };
}
