import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { patch } from '../../scripts/patch.js';
import { scratch } from '../support/cli.js';

async function bundled(files, edits) {
  const folder = scratch({ 'main.js': 'import "./part.js"; console.log("one");', 'part.js': 'console.log("two");' });
  const options = { bundle: true, write: false, minify: true, logLevel: 'silent' };
  const plugins = [patch('trial', files, edits)];
  return (await build({ ...options, entryPoints: [join(folder, 'main.js')], plugins })).outputFiles[0].text;
}

test('an edit needs to match in one file only', async () => {
  expect(await bundled(/\.js$/, [['two', 'three']])).toContain('console.log("three");console.log("one")');
});

test('the build fails when the text has changed', async () => {
  await expect(bundled(/part\.js$/, [['one', 'three']])).rejects.toThrow(/"trial" no longer matches.* one/);
});

test('the build fails when the file has moved', async () => {
  await expect(bundled(/gone\.js$/, [['two', 'three']])).rejects.toThrow(/"trial" no longer matches.*gone/);
});
