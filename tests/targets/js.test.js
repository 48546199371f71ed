// Slow: it runs the whole corpus, a process for each program.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { readBundles } from '../../dist/targets/driver/js-module.js';
import { translateToJs } from '../../dist/targets/js/translate.js';
import { ROOT } from '../support/cases.js';
import { buildWith, describeTarget, execute } from './harness.js';
import { compiled, LIBRARY, SLOW, testCommands } from './languages.js';

describeTarget({
  name: 'js',
  probes: [],
  seeds: 4,
  build(units, folder) {
    const bundles = readBundles();
    return units.map((unit, index) => {
      const path = join(folder, `case${index}.mjs`);
      writeFileSync(path, translateToJs(unit, bundles));
      return { command: [process.execPath, '--disallow-code-generation-from-strings', path] };
    });
  },
});

describe('brikc compile --target js', () => {
  testCommands({
    target: 'js',
    output: 'main.mjs',
    links: 2000,
    build: () => [process.execPath, 'main.mjs'],
    runTests: (cwd) => execute([process.execPath, '--test', '--test-reporter=tap'], { cwd }),
  });

  test('exports the circuit and every function, and throws faults', async () => {
    const module = await import(pathToFileURL(join(compiled(LIBRARY, 'javascript', 'main.mjs'), 'main.mjs')).href);
    expect([module.area(6, 7), module.area(2 ** 40, 2n ** 40n)]).toEqual([42, 2n ** 63n - 1n]);
    expect(['class', 'default_', 'then_', 'type', 'main'].map((name) => module[name](0))).toEqual([1, 2, 3, 4, 5]);
    const host = { name: 'é', port: 80, load: 1 };
    expect(module.moved(host, { On: [443] })).toEqual({ ...host, port: 443 });
    expect(module.default({ args: 1 }, { args: ['two'], stdin: 'three\n' })).toEqual([1, 'two', 'three']);
    expect(module.area_).toBe(module.default);
    const fault = (code, more) => expect.objectContaining({ name: 'Fault', code, ...more });
    expect(() => module.ratio(1, 0)).toThrow(fault('F_DIV_ZERO', { file: 'main.pcd', line: 14 }));
    expect(() => module.moved({ ...host, port: 0 }, 'Off')).toThrow(fault('F_CONTRACT'));
    expect(() => module.area('6', 7)).toThrow(fault('F_TYPE'));
    expect(module.down(4096)).toBe(4096);
  });

  test('its declarations take right calls and refuse wrong ones', SLOW, () => {
    const cwd = compiled(LIBRARY, 'js', 'main.mjs');
    const use = `import circuit, { area, moved, class as next, type Fault } from './main.mjs';
      const size: number | bigint = area(1, 2n);
      const name: string = moved({ name: 'a', port: 1, load: 0.5 }, { On: [2] }).name;
      export const all = [size, name, next([1]), circuit({ args: 1 }, { stdin: '' }), (error: Fault) => error.line];
      // @ts-expect-error
      area('1', 2);
      // @ts-expect-error
      moved({ name: 'a', port: 1, load: 0.5 }, 'On');`;
    writeFileSync(join(cwd, 'use.mts'), use);
    const tsc = join(ROOT, 'node_modules', 'typescript', 'bin', 'tsc');
    buildWith(
      [process.execPath, tsc, '--strict', '--noEmit', '--module', 'nodenext', '--lib', 'es2020', 'use.mts'],
      cwd,
    );
  });

  test('loads with no more than a browser has, and may not generate code there', () => {
    const source = `PC a(file: bool) {
      MC_31.YIELD(MC_47.MATCH("a1", "^a[0-9]$"));
      if file { MC_56.READ("main.pcd"); }
      OUTPUT [MC_51.DECRYPT("k", MC_50.ENCRYPT("k", "é")), slice(MC_48.HASH("abc"), 0, 8), len(MC_54.SIGN(MC_48.HASH(""), ""))];
    }`;
    const page = `import { readFileSync } from 'node:fs';
      import vm from 'node:vm';
      const globals = { console, TextEncoder, TextDecoder, Uint8Array, crypto, performance, atob, btoa };
      const context = vm.createContext(globals, { codeGeneration: { strings: false } });
      const module = new vm.SourceTextModule(readFileSync('main.mjs', 'utf8'), { context });
      await module.link((name) => { throw new Error('it imports ' + name); });
      await module.evaluate();
      console.log(JSON.stringify(module.namespace.a({ file: false })));
      try { module.namespace.a({ file: true }); } catch (error) { console.log(error.code); }`;
    const command = [process.execPath, '--experimental-vm-modules', '--no-warnings', '--input-type=module'];
    expect(execute(command, { cwd: compiled(source, 'js', 'main.mjs'), stdin: page })).toEqual({
      status: 0,
      stdout: 'true\n["é","ba7816bf",128]\ntrue\nF_DENIED\n',
      stderr: '',
    });
  });
});
