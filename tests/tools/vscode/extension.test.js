// Slow: it packs the extension, and starts language servers and a debugger.
// The packed bundle runs against a stand-in for VS Code, with the real brikc behind it.
import { execFileSync, spawn } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { delimiter, join, posix } from 'node:path';
import { compileFunction } from 'node:vm';
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { strFromU8, unzipSync } from 'fflate';
import { afterEach, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { readLaunchRequest } from '../../../dist/tools/debug/dap/launch-request.js';
import { ROOT } from '../../support/cases.js';
import { scratch } from '../../support/cli.js';
import { fileUri, standIn, token } from './stand-in.js';

const LAUNCHER = join(ROOT, 'dist/cli/launch.cjs');
const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });
let packed, manifest;

beforeAll(() => {
  const folder = mkdtempSync(join(tmpdir(), 'brikc-'));
  execFileSync(process.execPath, [join(ROOT, 'tools/vscode/pack.js'), 'a.vsix'], { cwd: folder });
  packed = unzipSync(readFileSync(join(folder, 'a.vsix')));
  manifest = JSON.parse(strFromU8(packed['extension/package.json']));
  rmSync(folder, { recursive: true });
});
afterEach(() => vi.unstubAllEnvs());

/** Activates the extension with `main.pcd` open. The PATH has only Node, and a folder `bin` of the project. */
function activate({ text = 'PC p {\n    OUTPUT 6 * 7;\n}', links = {}, ...options } = {}) {
  const folder = scratch({ 'main.pcd': text });
  for (const [name, target] of Object.entries({ 'node/node': process.execPath, ...links })) {
    if (!target) continue;
    mkdirSync(join(folder, name, '..'), { recursive: true });
    symlinkSync(target, join(folder, name));
  }
  vi.stubEnv('PATH', [join(folder, 'node'), join(folder, 'bin')].join(delimiter));
  const document = { uri: fileUri(join(folder, 'main.pcd')), languageId: 'pcd', version: 1, getText: () => text };
  const editor = standIn({ folder, document, ...options });
  const module = { exports: {} };
  const require = (name) => (name === 'vscode' ? editor.vscode : createRequire(process.execPath)(name));
  compileFunction(strFromU8(packed['extension/extension.js']), ['module', 'exports', 'require'])(
    module,
    module.exports,
    require,
  );
  module.exports.activate({ subscriptions: [] });
  onTestFinished(() => module.exports.deactivate());
  const [workspaceFolder] = editor.vscode.workspace.workspaceFolders;
  const get = (name) => editor.seen.registered.get(name);
  return {
    ...editor,
    folder,
    document,
    get,
    configure: (given) => get('registerDebugConfigurationProvider').resolveDebugConfiguration(workspaceFolder, given),
    adapter: () => get('registerDebugAdapterDescriptorFactory').createDebugAdapterDescriptor({ workspaceFolder }),
  };
}

test('the package holds what its manifest names, and the ordinary build none of it', () => {
  const { main, contributes, version } = manifest;
  for (const path of [main, contributes.grammars[0].path, contributes.languages[0].configuration]) {
    expect(Object.keys(packed)).toContain(posix.join('extension', path));
  }
  expect(strFromU8(packed['extension.vsixmanifest'])).toContain(`Id="brikc" Version="${version}"`);
  expect(strFromU8(packed['extension/NOTICES.txt'])).toContain('vscode-languageclient');
  expect(existsSync(join(ROOT, 'dist/tools/vscode/extension.js'))).toBe(false);
});

test('the manifest describes each field that the debugger reads', () => {
  const fields = [];
  readLaunchRequest(new Proxy({}, { get: (_, name) => void fields.push(name) }));
  const { properties } = manifest.contributes.debuggers[0].configurationAttributes.launch;
  expect([...Object.keys(properties), 'noDebug'].sort()).toEqual(fields.sort());
});

test("once the workspace is trusted, and not before, the project's brikc serves the editor", async () => {
  const text = 'fn g() { 1 }\nPC p { let unused = g(); OUTPUT "x"; }';
  const { vscode, seen, fire, get, document, adapter } = activate({
    text,
    isTrusted: false,
    links: { 'node_modules/brikc': ROOT },
  });
  await get('brikc.restart')();
  expect(seen.output).toEqual([]);
  expect(adapter).toThrow('trusted workspace');

  vscode.workspace.isTrusted = true;
  await fire('onDidGrantWorkspaceTrust');
  expect(seen.errors, seen.output.join('\n')).toEqual([]);
  await until(() => expect(seen.diagnostics.get(document.uri.fsPath)).toMatchObject([{ code: 'W_UNUSED_BINDING' }]));
  const renamer = get('registerRenameProvider');
  const position = { line: 0, character: 3 };
  expect(await renamer.prepareRename(document, position, token)).toMatchObject({ startCharacter: 3, endCharacter: 4 });
  const { edits } = await renamer.provideRenameEdits(document, position, 'h', token);
  expect(edits.get(document.uri.fsPath)).toMatchObject([{ newText: 'h' }, { newText: 'h', range: { startLine: 1 } }]);
  await expect(renamer.provideRenameEdits(document, position, 'len', token)).rejects.toThrow('built-in name');
  const hints = await get('registerInlayHintsProvider').provideInlayHints(
    document,
    { start: position, end: { line: 2, character: 0 } },
    token,
  );
  expect(hints.map(({ label }) => label)).toEqual(['-> i64', ': i64']);
});

/** With no language server, which starts only on an event. */
async function forDebugging(options) {
  const editor = activate({ ...options, isTrusted: false });
  await editor.get('brikc.restart')();
  editor.vscode.workspace.isTrusted = true;
  return editor;
}

test('F5 debugs the open file without a launch.json', async () => {
  const { configure, adapter, document } = await forDebugging({ links: { 'bin/brikc': LAUNCHER } });
  const { command, args, options } = adapter();
  const child = spawn(command, args, options);
  onTestFinished(() => child.kill());
  const client = new DebugClient('', '', 'brikc');
  client.defaultTimeout = 60_000;
  client.connect(child.stdout, child.stdin);
  let output = '';
  client.on('output', ({ body }) => (output += body.output));
  const stopped = client.assertStoppedLocation('entry', { path: document.uri.fsPath, line: 2 });
  await Promise.all([client.configurationSequence(), client.launch(configure({})), stopped]);
  await Promise.all([client.waitForEvent('terminated'), client.continueRequest({ threadId: 1 })]);
  expect(output).toContain('42');
});

test("a launch.json's fields are kept, and an unsaved or foreign file is refused", async () => {
  const { configure, document, folder } = await forDebugging();
  expect(configure({ program: 'a.pcd', cwd: '/x' })).toEqual({ program: 'a.pcd', cwd: '/x' });
  expect(configure({ noDebug: true })).toMatchObject({ type: 'brikc', noDebug: true, cwd: folder });
  document.uri.scheme = 'untitled';
  expect(() => configure({})).toThrow('Save this file');
  document.languageId = 'text';
  expect(() => configure({})).toThrow('Open the .pcd file');
});

test('the setting comes before node_modules, and that before the PATH', async () => {
  const settings = {};
  const main = join(scratch({ 'main.js': '' }), 'main.js');
  chmodSync(main, 0o755);
  const other = join(scratch({ 'other.js': '' }), 'other.js');
  const { adapter, folder } = await forDebugging({
    settings,
    links: { 'node_modules/brikc': ROOT, 'bin/brikc': main, 'tools/b': other },
  });
  expect(adapter().args).toEqual([LAUNCHER, 'debug', '--dap']);
  settings['brikc.path'] = 'tools/b';
  expect(adapter().args[0]).toBe(other);
  settings['brikc.path'] = 'brikc';
  expect(adapter()).toMatchObject({ command: join(folder, 'node/node'), args: [main, 'debug', '--dap'] });
});

test.each([
  [{}, /brikc was not found.*Install it.*"brikc.path"/],
  [{ settings: { 'brikc.path': './nope' }, links: { 'bin/brikc': LAUNCHER } }, /"\.\/nope", and there is no such file/],
  [{ settings: { 'brikc.path': './main.pcd' } }, /is not a program/],
  [{ links: { 'bin/brikc': LAUNCHER, 'node/node': null } }, /needs Node/],
])('says what to do when brikc cannot be started: %#', async (options, message) => {
  const { seen, adapter } = activate(options);
  await until(() => expect(seen.errors).toEqual([expect.stringMatching(message)]));
  expect(adapter).toThrow(message);
});
