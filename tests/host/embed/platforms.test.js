// The library where Node's modules or code generation are missing, and the examples of its manual.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { beforeAll, describe, expect, test } from 'vitest';
import { ROOT } from '../../support/cases.js';
import { faulted, programOf } from './support.js';

function node(script, ...flags) {
  return execFileSync(process.execPath, [...flags, '--input-type=module', '-e', script], {
    cwd: ROOT,
    encoding: 'utf8',
    env: { ...process.env, FORCE_COLOR: undefined },
  });
}

test('without code generation the interpreter takes over, and limits still hold', () => {
  const script = `import { compile } from 'brikc';
    const { program } = compile('fn f(n) { let a = []; loop(n) as i { let a = push(a, [i]); } len(a) }');
    console.log(program.call('f', [3]).value, program.call('f', [1e9], { limits: { memoryBytes: 4e6 } }).fault.code);`;
  expect(node(script, '--disallow-code-generation-from-strings')).toBe('3 F_LIMIT\n');
});

describe('a browser bundle under a content security policy', () => {
  let brikc;
  beforeAll(async () => {
    const options = { bundle: true, platform: 'browser', globalName: 'brikc', write: false };
    const { outputFiles } = await build({ ...options, entryPoints: [join(ROOT, 'dist/index.js')] });
    const page = { TextEncoder, TextDecoder, Uint8Array, performance, crypto, atob, btoa };
    brikc = runInNewContext(`${outputFiles[0].text}; brikc`, page, { contextCodeGeneration: { strings: false } });
  });

  const CRYPTO = String.raw`import "stdlib/json.pcd";
    const SEED = "9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60";
    const KEY = "d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a";
    fn seal(s) { MC_50.ENCRYPT("key", s) }
    fn open(key, s) { MC_51.DECRYPT(key, s) }
    fn all(s) {
      let signature = MC_54.SIGN(SEED, s);
      stringify([MC_52.SHA256(s), MC_49.HMAC("key", s), signature, MC_55.VERIFY(KEY, s, signature),
        MC_55.VERIFY(KEY, "other", signature), MC_55.VERIFY(SEED, s, SEED + SEED), MC_53.RAND(1),
        MC_47.MATCH(s, "^t\\w+"), MC_47.MATCH(s, "(")])
    }`;

  test('agrees with Node on cryptography and patterns', () => {
    const [there, here] = [brikc.compile(CRYPTO).program, programOf(CRYPTO)];
    expect(there.call('all', ['text 😀']).value).toBe(here.call('all', ['text 😀']).value);
    expect(JSON.parse(there.call('all', ['text']).value).slice(3)).toEqual([1, 0, 0, 0, true, false]);
    expect(here.call('open', ['key', there.call('seal', ['é']).value]).value).toBe('é');
    expect(there.call('open', ['key', here.call('seal', ['é']).value]).value).toBe('é');
    expect(there.call('open', ['wrong', here.call('seal', ['é']).value])).toEqual(faulted('F_IO'));
  });

  test('waits for host functions, and saves a run that Node can restore', async () => {
    const source = 'extern fn ask(n: i64) -> i64; PC a { OUTPUT ask(1) + ask(2); }';
    const { program } = brikc.compile(source);
    expect((await program.runAsync({}, { host: { ask: async (n) => new Date(n * 10) } })).value).toBe(30);
    const saved = program.start().resume(5).save();
    for (const each of [program, programOf(source)])
      expect(each.restore(Uint8Array.from(saved)).resume(2).value).toBe(7);
  });

  test('has limits, and nothing to grant', () => {
    const { program } = brikc.compile('PC a { let s = "x"; while true { let s = s + s; } OUTPUT s; }');
    expect(program.run({}, { limits: { memoryBytes: 2 ** 20 } })).toEqual(faulted('F_LIMIT', 'memory'));
    expect(() => program.run({}, { allow: { read: ['.'] } })).toThrow('need Node');
    expect(() => program.run({}, { engine: 'jit' })).toThrow('forbidden');
    expect(() => brikc.compileFile('a.pcd')).toThrow('needs Node');
  });
});

const EXAMPLES = [...readFileSync(join(ROOT, 'docs/embedding.md'), 'utf8').matchAll(/^```js\r?\n([^]*?)^```/gm)];

test.each(EXAMPLES.map(([, code]) => code))('example %# of the manual prints what it says', (code) => {
  const expected = [...code.matchAll(/^\/\/> (.*)$/gm)].map(([, line]) => `${line}\n`).join('');
  expect(node(code)).toBe(expected);
});
