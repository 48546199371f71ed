// MC_112 to MC_119: tasks and channels. vm/waiting/scheduler.ts decides which task runs.
import { Fault } from '../fault.js';
import { callTooDeep } from '../interpreter/frames.js';
import { MAX_CALL_DEPTH, MAX_MAP_SIZE } from '../limits.js';
import { reserve, spend } from '../meter.js';
import { addInts } from '../values/integer.js';
import { reserveTableGrowth } from '../values/slot-table.js';
import type { Rec } from '../values/record.js';
import type { Int, Value } from '../values/value.js';
import { Queue } from '../waiting/queue.js';
import { ask } from '../waiting/requests.js';
import { type Channel, currentTasks, resultOf, Task, WAITING } from '../waiting/tasks.js';
import { define } from './operation.js';

const SPAWN_STEPS = 10;
const TASK_BYTES = 256;
const CHANNEL_BYTES = 256;
const ENTRY_BYTES = 32;

/** Answers come in only when no task is ready, so one that yields in a loop must now and then stand back for them. */
const YIELDS_BETWEEN_PAUSES = 64;

function spawn(body: Rec): number {
  const { arity, name } = body.shape;
  if (arity !== 0)
    throw new Fault('F_TYPE', `MC_112.SPAWN needs a function without parameters, and ${name} has ${arity}`);
  spend(SPAWN_STEPS);
  reserve(TASK_BYTES);
  const { all, ready, current } = currentTasks();
  const depth = current.thread?.depth ?? 0;
  if (depth >= MAX_CALL_DEPTH) throw callTooDeep();
  const task = new Task(all.length, body, depth + 1);
  all.push(task);
  ready.add(task);
  return task.id;
}

function join(id: Int): Value {
  const tasks = currentTasks();
  const task = id > 0 ? tasks.all.at(Number(id)) : undefined;
  if (task === undefined) throw new Fault('F_IO', `there is no task ${id}`);
  if (task.end === undefined) task.joiners.push(tasks.block(`for task ${id}`));
  else task.isJoined = true;
  return resultOf(task);
}

function newChannel(...held: Value[]): number {
  reserve(CHANNEL_BYTES);
  const values = new Queue<Value>();
  for (const value of held) values.add(value);
  return currentTasks().channels.push({ values, receivers: new Queue() });
}

function channelOf(id: Int): Channel {
  const channel = id > 0 ? currentTasks().channels.at(Number(id) - 1) : undefined;
  if (channel === undefined) throw new Fault('F_IO', `there is no channel ${id}`);
  return channel;
}

function send(id: Int, value: Value): number {
  const { values, receivers } = channelOf(id);
  for (let receiver; (receiver = receivers.take()) !== undefined;)
    if (currentTasks().wake(receiver, () => value)) return 0;
  reserve(ENTRY_BYTES);
  values.add(value);
  return 0;
}

function receive(id: Int): Value {
  const { values, receivers } = channelOf(id);
  if (!values.isEmpty) return values.take() as Value;
  receivers.add(currentTasks().block(`on channel ${id}`));
  return WAITING;
}

function addTo(cell: Int, amount: Int): Int {
  const { counters } = currentTasks();
  const old = counters.get(cell);
  if (old === undefined && counters.size === MAX_MAP_SIZE)
    throw new Fault('F_LIMIT', `there are more than ${MAX_MAP_SIZE} counters`);
  if (old === undefined) {
    reserve(ENTRY_BYTES * 2);
    reserveTableGrowth(counters.size);
  }
  counters.set(cell, addInts(old ?? 0, amount));
  return old ?? 0;
}

function giveWay(): Value {
  const tasks = currentTasks();
  if (tasks.pending.size > 0 && ++tasks.yields % YIELDS_BETWEEN_PAUSES === 0)
    return ask('pause', 'MC_119.YIELD', [], () => 0);
  tasks.wake(tasks.block('for its turn'), () => 0);
  return WAITING;
}

export const TASK_MONOMERS = define('monomer', [
  {
    usage: 'MC_112.SPAWN(f)',
    types: 'function -> i64',
    effects: ['tasks'],
    waits: true,
    doc: 'A task that calls `f()`. Tasks run one at a time, and switch only when one waits.',
    run: spawn,
  },
  {
    usage: 'MC_113.JOIN(t)',
    types: 'i64 -> any',
    effects: ['tasks'],
    waits: true,
    doc: 'Waits for task `t`, and gives its result or raises its fault.',
    run: join,
  },
  {
    usage: 'MC_114.CHAN_NEW()',
    types: '-> i64',
    effects: ['tasks'],
    doc: 'An empty channel: a queue of any length.',
    run: () => newChannel(),
  },
  {
    usage: 'MC_115.CHAN_SEND(c, v)',
    types: 'i64, any -> i64',
    effects: ['tasks'],
    doc: 'Puts `v` into channel `c`, without waiting; gives 0.',
    run: send,
  },
  {
    usage: 'MC_116.CHAN_RECV(c)',
    types: 'i64 -> any',
    effects: ['tasks'],
    waits: true,
    doc: 'Takes the oldest value from channel `c`, and waits if there is none.',
    run: receive,
  },
  {
    usage: 'MC_117.MUTEX()',
    types: '-> i64',
    effects: ['tasks'],
    doc: 'A channel that holds one token, 0. Receive it to lock, and send it back to unlock.',
    run: () => newChannel(0),
  },
  {
    usage: 'MC_118.ATOMIC(cell, n)',
    types: 'i64, i64 -> i64',
    effects: ['tasks'],
    doc: 'Adds `n` to the counter numbered `cell`, which starts at 0, and gives its old value.',
    run: addTo,
  },
  {
    usage: 'MC_119.YIELD()',
    types: '-> i64',
    effects: ['tasks'],
    waits: true,
    doc: 'Lets the other tasks that are ready run first; gives 0.',
    run: giveWay,
  },
]);
