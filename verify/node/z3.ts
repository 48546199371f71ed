// The solver's own process: a question in and an answer out, one line of JSON each. It ends with its standard input.
//
// Z3 is driven through SMT-LIB text alone. Its JavaScript objects free native memory from finalizers, which race with
// a running check and have made it answer wrongly; so none are made, and finalizers are switched off as well.
import { createInterface } from 'node:readline';
import { type Answer, type Question, TIMED_OUT } from '../smt/solver.js';

interface Emscripten {
  HEAPU8: Uint8Array;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  _async_Z3_eval_smtlib2_string(context: unknown, pointer: number): void;
  async_call(start: () => void): Promise<string>;
}

/** Milliseconds for making a model more readable. */
const POLISH = 1500;

Object.assign(globalThis, {
  FinalizationRegistry: class {
    register(): void {}
    unregister(): void {}
  },
});
const { init } = await import('z3-solver');
const { Z3, em } = await init();
const wasm = em as Emscripten;

/** The text goes on the heap, since the binding would put it on a small stack. Solving runs on a thread of its own. */
async function evaluate(context: unknown, commands: string): Promise<string> {
  const bytes = Buffer.from(`${commands}\0`);
  const pointer = wasm._malloc(bytes.length);
  wasm.HEAPU8.set(bytes, pointer);
  const output = await wasm.async_call(() => wasm._async_Z3_eval_smtlib2_string(context, pointer));
  wasm._free(pointer);
  return output.trim();
}

type Evaluate = (commands: string) => Promise<string>;

/** Gives up the least wanted wish of each conflict until the rest can be granted. `late` if time runs out first. */
async function grantWishes(run: Evaluate, { wishes, milliseconds }: Question): Promise<'granted' | 'none' | 'late'> {
  const deadline = performance.now() + Math.min(milliseconds, POLISH);
  for (let kept = [...wishes]; kept.length > 0;) {
    const left = Math.ceil(deadline - performance.now());
    if (left <= 0) return 'late';
    const verdict = await run(`(set-option :timeout ${left})(check-sat-assuming (${kept.join(' ')}))`);
    if (verdict !== 'unsat') return verdict === 'sat' ? 'granted' : 'late';
    const conflict: string[] = (await run('(get-unsat-core)')).match(/\w+/g) ?? [];
    const weakest = kept.findLast((wish) => conflict.includes(wish));
    kept = weakest === undefined ? [] : kept.filter((wish) => wish !== weakest);
  }
  return 'none';
}

/** Anything but a bare verdict, such as an error before it, is no answer. */
async function answer(run: Evaluate, question: Question): Promise<Answer> {
  const { script, wanted, milliseconds } = question;
  const verdict = await run(
    `(set-option :produce-unsat-cores true)(set-option :timeout ${milliseconds})(push)\n${script}\n(check-sat)`,
  );
  if (verdict === 'unsat') return { verdict };
  if (verdict === 'unknown') {
    const isLate = /timeout|canceled/.test(await run('(get-info :reason-unknown)'));
    return { verdict, reason: isLate ? TIMED_OUT : 'the solver cannot decide this arithmetic' };
  }
  if (verdict !== 'sat') return { verdict: 'unknown', reason: `the solver failed: ${verdict.slice(0, 200)}` };
  const values = async (): Promise<string> => (wanted.length > 0 ? run(`(get-value (${wanted.join(' ')}))`) : '()');
  const first = await values();
  const wished = await grantWishes(run, question);
  return { verdict, values: wished === 'granted' ? await values() : first, isRough: wished === 'late' };
}

const lines = createInterface({ input: process.stdin });
// Exiting would wait for a solving thread that may never stop.
lines.on('close', () => process.kill(process.pid, 'SIGKILL'));
process.stdout.write('"ready"\n');
for await (const line of lines) {
  const configuration = Z3.mk_config();
  const context = Z3.mk_context(configuration);
  Z3.del_config(configuration);
  const result = await answer((commands) => evaluate(context, commands), JSON.parse(line) as Question);
  process.stdout.write(`${JSON.stringify(result)}\n`);
  Z3.del_context(context);
}
