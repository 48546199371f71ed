// Slow: it fills the heaps of processes. With BRIKC_EFFORT above 1, every program runs on every heap and engine.
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { ENGINES } from '../../../dist/vm/run.js';
import { EFFORT, scaledTimeout } from '../../support/effort.js';
import { FILLERS } from './heap-fillers.js';

const SCRIPT = fileURLToPath(new URL('heap-fillers.js', import.meta.url));
const API = new URL('../../../dist/index.js', import.meta.url).href;
const TIMEOUT = scaledTimeout(600_000);

async function node(...args) {
  // To count coverage, V8 keeps every script that has run, which would look like a leak.
  const env = { ...process.env, NODE_V8_COVERAGE: '' };
  return (await promisify(execFile)(process.execPath, args, { env })).stdout.trimEnd();
}

/** Runs a module that has `compile`, and gives the JSON that it prints. */
async function script(code, ...flags) {
  return JSON.parse(await node(...flags, '--input-type=module', '-e', `import { compile } from '${API}'; ${code}`));
}

const ALL = Object.keys(FILLERS);
const BATCHES =
  EFFORT > 1
    ? [128, 256, 512].flatMap((megabytes) => ENGINES.map((engine) => [megabytes, engine, ALL]))
    : [
        [128, 'jit', ALL],
        [128, 'interp', ['push', 'array literal', 'tuple literal']],
        [256, 'interp', ['map of arrays', 'string join']],
        [512, 'jit', ['ALLOC', 'large numbers, then a string']],
      ];

test.each(BATCHES)(
  'filling a heap of %i MB on %s ends in F_LIMIT',
  async (megabytes, engine, names) => {
    const printed = await node(`--max-old-space-size=${megabytes}`, SCRIPT, engine, ...names);
    expect(printed.split('\n')).toEqual(names.map((name) => `${name}: F_LIMIT`));
  },
  TIMEOUT,
);

test(
  'an array past 2^25 elements takes no more room than its elements, and a longer result is refused unmade',
  async () => {
    const code = `
      const run = (body, megabytes) => compile(\`PC a { \${body} }\`).program.run({}, { limits: { memoryBytes: megabytes * 2 ** 20 } });
      const upper = run('let s = "ΐΐ"; loop(22) { let s = s + s; } OUTPUT len(MC_44.UPPER(s));', 40);
      console.log(JSON.stringify([upper.fault?.code, run('OUTPUT len(MC_16.ALLOC(33554433));', 400).value]));`;
    expect(await script(code, '--max-old-space-size=700')).toEqual(['F_LIMIT', 33554433]);
  },
  TIMEOUT,
);

test(
  'a run that can be saved does not write out more shared strings than the heap holds',
  async () => {
    const code = `
      const { program } = compile('extern fn e(x); PC a { let s = "a"; loop(20) { let s = s + s; } let all = []; loop(5000) { let all = push(all, s); } OUTPUT e(all); }');
      console.log(JSON.stringify(program.start({}, { limits: { steps: Infinity } }).fault?.code));`;
    expect(await script(code, '--max-old-space-size=128')).toBe('F_LIMIT');
  },
  TIMEOUT,
);

test(
  'neither a dropped program nor the constants of a finished run stay in memory',
  async () => {
    const code = `
      const growth = (work) => {
        gc();
        const before = process.memoryUsage().heapUsed;
        work();
        gc();
        gc();
        return process.memoryUsage().heapUsed - before;
      };
      const scripts = (from) => {
        for (let i = from; i < from + 100; i++)
          compile(\`PC a { OUTPUT len("${'x'.repeat(50_000)}\${i}"); }\`).program.run({}, { engine: 'jit' });
      };
      scripts(100);
      const { program } = compile('const BIG = MC_16.ALLOC(2000000); PC a { OUTPUT len(BIG); }');
      console.log(JSON.stringify([growth(() => scripts(200)), growth(() => program.run()), program.run().value]));`;
    const [programs, constants, value] = await script(code, '--expose-gc');
    expect(value).toBe(2_000_000);
    expect(programs).toBeLessThan(2e6);
    expect(constants).toBeLessThan(2e6);
  },
  TIMEOUT,
);

test.each([true, false])(
  'a run that collects garbage leaves --expose-gc %s',
  async (isOn) => {
    const code = `
      import v8 from 'node:v8';
      import vm from 'node:vm';
      if (${isOn}) v8.setFlagsFromString('--expose-gc');
      const { program } = compile('PC a { loop(50) { let _a = MC_16.ALLOC(100000); } OUTPUT 1; }');
      const { value } = program.run({}, { limits: { memoryBytes: 4e6 } });
      console.log(JSON.stringify([value, vm.runInNewContext('typeof gc === "function"')]));`;
    expect(await script(code)).toEqual([1, isOn]);
  },
  TIMEOUT,
);
