// Slow: it starts many processes.
import { rmSync, statSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CompiledCache } from '../../dist/host/node/compiled-cache.js';
import { readImport, readSource } from '../../dist/host/node/sources.js';
import { brikc, scratch } from '../support/cli.js';

const POLICY = 'import "rule.pcd";\nPC policy { OUTPUT rule(); }\n';
const rule = (word) => `fn rule() { "${word}" }\n`;

test('a hook sees every change to its policy, though it keeps the compiled form', () => {
  const [cwd, outside] = [
    scratch({ 'policy.pcd': POLICY, 'rule.pcd': rule('ALLOW') }),
    scratch({ 'rule.pcd': rule('ALLOW') }),
  ];
  const path = join(cwd, 'policy.pcd');
  const hook = () => brikc(['guard', path, '--hook'], { stdin: '{}' }).status;
  const isKept = () =>
    new CompiledCache(readSource(path), { isPolicy: true, extraInputs: [] }, readImport).load() !== undefined;
  /** With the same size and time. */
  const rewrite = (name, text) => {
    const { atime, mtime } = statSync(join(cwd, name));
    writeFileSync(join(cwd, name), text);
    utimesSync(join(cwd, name), atime, mtime);
  };
  expect([isKept(), hook(), isKept(), hook()]).toEqual([false, 0, true, 0]);
  rewrite('policy.pcd', POLICY.replace('rule();', '"NOPE";'));
  expect(hook()).toBe(2);
  rewrite('policy.pcd', POLICY);
  expect(hook()).toBe(0);
  rewrite('rule.pcd', rule('BLOCK'));
  expect(isKept()).toBe(false);
  // The same text as was kept, from where a policy may not import.
  rmSync(join(cwd, 'rule.pcd'));
  symlinkSync(join(outside, 'rule.pcd'), join(cwd, 'rule.pcd'));
  expect(hook()).toBe(2);
});
