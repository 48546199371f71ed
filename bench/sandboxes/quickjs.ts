import { getQuickJS } from 'quickjs-emscripten';

const quickJs = await getQuickJS();

export function script(seed: number): string {
  return `const label = ([name, cents]) => name.toUpperCase() + '=' + cents;

function report() {
  const names = 'ada,bob,cy,dee,eve'.split(',');
  const totals = new Map();
  for (let i = 0; i < 40; i++) {
    const name = names[(i * 7 + ${seed}) % 5];
    const cents = (i * 131 + ${seed}) % 1000;
    if (cents >= 100) {
      totals.set(name, (totals.get(name) ?? 0) + cents);
    }
  }
  const top = [...totals].sort((a, b) => b[1] - a[1]).slice(0, 3);
  const all = [...totals.values()].reduce((a, b) => a + b, 0);
  return top.map(label).join(' ') + ' of ' + all;
}

report();
`;
}

export function evaluate(source: string): string {
  return quickJs.evalCode(source) as string;
}

/** With promises inside QuickJS. Its other way, Asyncify, lets only one script of a module wait at a time. */
export async function sumOfCalls(count: number, next: (index: number) => Promise<number>): Promise<number> {
  const context = quickJs.newContext();
  const fn = context.newFunction('next', (index) => {
    const deferred = context.newPromise();
    void next(context.getNumber(index)).then((answer) => {
      context.newNumber(answer).consume(deferred.resolve);
      context.runtime.executePendingJobs();
    });
    return deferred.handle;
  });
  fn.consume((handle) => context.setProp(context.global, 'next', handle));
  const source = `(async () => { let total = 0; for (let i = 0; i < ${count}; i++) total += await next(i); return total; })()`;
  const promise = context.unwrapResult(context.evalCode(source));
  const total = context
    .unwrapResult(await context.resolvePromise(promise))
    .consume((handle) => context.getNumber(handle));
  promise.dispose();
  context.dispose();
  return total;
}
