// Slow: it starts many processes.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { describeWith, execute } from './harness.js';
import { compiled } from './languages.js';

const SOURCE = `domain Cents: Range [0, 1000];
struct Order { id: i64, cents: Cents }
extern fn get_order(id: i64) -> Order;
fn cents(id: i64) { try { get_order(id).cents } catch (error) { error } }
PC total(id: i64) { OUTPUT [cents(id), cents(id + 1)]; }`;

const PRINTED = `100 200
no such order
the answer of get_order.cents must be i64, got string
100
F_CONTRACT
F_DENIED
`;

test('a JavaScript module takes host functions', () => {
  const cwd = compiled(SOURCE, 'js', 'main.mjs');
  const stdin = `import { cents, total } from './main.mjs';
const host = (get_order) => ({ host: { get_order } });
const good = host((id) => ({ id, cents: id * 100 }));
console.log(total({ id: 1 }, good).join(' '));
for (const each of [() => { throw new Error('no such order'); }, (id) => ({ id, cents: 'x' }), (id) => ({ id, cents: cents(id, good) })])
  console.log(String(cents(1, host(each))));
for (const call of [() => cents(11, good), () => cents(1)]) try { call(); } catch ({ code }) { console.log(code); }`;
  expect(execute([process.execPath, '--input-type=module'], { cwd, stdin }).stdout).toBe(PRINTED);
  expect(readFileSync(join(cwd, 'main.d.mts'), 'utf8')).toContain(
    'options: { host: { "get_order": (id: number | bigint) => Order$ } }',
  );
});

describeWith('a Python module', [['python3', '--version']], () => {
  test('takes host functions', () => {
    const stdin = `import types
from main import *
good = types.SimpleNamespace(get_order=lambda id: {"id": id, "cents": id * 100})
print(*total(1, host=good))
def failing(id): raise ValueError("no such order")
for each in (failing, lambda id: {"id": id, "cents": "x"}, lambda id: {"id": id, "cents": cents(id, host=good)}):
    print(cents(1, host={"get_order": each}))
for call in (lambda: cents(11, host=good), lambda: cents(1)):
    try: call()
    except Fault as fault: print(fault.code)`;
    expect(execute(['python3', '-'], { cwd: compiled(SOURCE, 'py', 'main.py'), stdin }).stdout).toBe(PRINTED);
  });
});
