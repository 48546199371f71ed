// Runs order_assistant.pcd. Each refund waits in a file until a person decides, however long that takes:
//
//   node order_assistant.mjs ask ada
//   node order_assistant.mjs approve      (or decline)
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { compileFile } from 'brikc';

const WAITING = 'waiting-refund.jsonl';

const ORDERS = [
  { id: 1, customer: 'ada', cents: 900, days_late: 0 },
  { id: 2, customer: 'ada', cents: 4200, days_late: 12 },
  { id: 3, customer: 'ada', cents: 1500, days_late: 2 },
];

// `refund` is left out, so the run stops at each call of it.
const host = {
  search: (name) => ORDERS.filter(({ customer }) => customer === name).map(({ id }) => id),
  get_order(id) {
    const { cents, days_late } = ORDERS.find((order) => order.id === id);
    return { id, cents, days_late };
  },
};

function stop(message) {
  console.error(message);
  process.exit(1);
}

const { program, diagnostics } = compileFile(fileURLToPath(new URL('order_assistant.pcd', import.meta.url)));
if (!program) stop(diagnostics[0].message);

function ask(customer) {
  if (existsSync(WAITING)) stop('a refund is waiting: approve or decline it first');
  return program.start({ customer }, { host });
}

function decide(isApproved) {
  if (!existsSync(WAITING)) stop('no refund is waiting');
  const step = program.restore(readFileSync(WAITING), { host });
  if (step.kind !== 'call') return step;
  // The file goes first, so that a crash cannot lead to paying twice.
  rmSync(WAITING);
  const [order, cents] = step.args;
  if (isApproved) console.log(`paid ${cents} cents for order ${order.id}`);
  return step.resume(isApproved);
}

const [command, customer] = process.argv.slice(2);
if (command === 'ask' ? !customer : command !== 'approve' && command !== 'decline')
  stop('usage: order_assistant.mjs ask CUSTOMER | approve | decline');
const step = command === 'ask' ? ask(customer) : decide(command === 'approve');

if (step.kind === 'call') {
  const [order, cents] = step.args;
  writeFileSync(WAITING, step.save(), { mode: 0o600 });
  console.log(`refund ${cents} cents of order ${order.id}? Run again with approve or decline.`);
} else if (step.kind === 'fault') stop(`${step.fault.code}: ${step.fault.message}`);
else console.log(step.value);
