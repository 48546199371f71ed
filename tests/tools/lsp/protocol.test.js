import { expect, test } from 'vitest';
import { folderOf, normalize } from '../../../dist/compiler/modules/paths.js';
import { pathOf, uriOf } from '../../../dist/tools/lsp/uris.js';
import { applied, startEditor } from './editor.js';

test('a client gets only what it has declared, and nothing after shutdown', async () => {
  const editor = await startEditor({ textDocument: {}, workspace: { applyEdit: true } });
  const uri = 'untitled:a';
  const source = 'struct P { x: i64 }\n/// Doc.\nfn ‸f() { let unused = 1; 2 }';
  const { contents } = await editor.ask('hover', uri, source);
  expect(contents).toEqual({ kind: 'plaintext', value: 'fn f() -> i64\n\nDoc.' });
  const [warning] = await editor.diagnostics(uri);
  expect([warning.code, warning.tags, warning.relatedInformation]).toEqual(['W_UNUSED_BINDING', undefined, undefined]);
  const symbols = await editor.ask('documentSymbol', uri, source);
  expect(symbols.map(({ name, containerName }) => [name, containerName])).toContainEqual(['x', 'P']);
  const items = await editor.ask('completion', uri, `${source.replace('‸', '')}\nfn g() { ‸ }`);
  expect(Math.max(...[...symbols, ...items].map(({ kind }) => kind))).toBeLessThanOrEqual(18);

  const wrong = 'PC a { OUTPUT lenn([]); }';
  const range = { start: { line: 0, character: 0 }, end: { line: 0, character: 0 } };
  const [command] = await editor.ask('codeAction', uri, wrong, { range, context: { diagnostics: [] } });
  let fixed;
  editor.connection.onRequest('workspace/applyEdit', ({ edit }) => {
    fixed = applied(wrong, edit.changes[uri]);
    return { applied: true };
  });
  await editor.connection.sendRequest('workspace/executeCommand', command);
  expect(fixed).toBe('PC a { OUTPUT len([]); }');

  await editor.connection.sendRequest('shutdown');
  await expect(editor.ask('hover', uri, source)).rejects.toMatchObject({ code: -32600 });
  await editor.connection.sendNotification('exit');
  expect((await editor.exited)[0]).toBe(0);
  editor.connection.dispose();
});

test.each(['file://server/share/my%20app/', 'file:///C:/app/'])('an import on Windows stays under %s', (folder) => {
  const imported = normalize(`${folderOf(pathOf(`${folder}main.pcd`, true))}lib/../part.pcd`);
  expect(uriOf(imported, true)).toBe(`${folder}part.pcd`);
});
