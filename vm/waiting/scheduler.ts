// Runs the tasks of a run, one at a time, each until it waits or ends.
//
// Tasks that are ready run in the order in which they became so. Only when none is ready is the host asked for an
// answer, and for one alone. So the order of the host's answers is all that can differ between two runs, and a record
// of that order is enough to repeat one. If the host has no answer yet, the run is suspended.
import type { BirFunction } from '../bir/program.js';
import { Exit, Fault, isCatchable } from '../fault.js';
import { Output } from '../instructions.js';
import { advance, threadOf } from '../interpreter/advance.js';
import type { Thread } from '../interpreter/thread.js';
import { checkTime, currentRun } from '../meter.js';
import { type Rec, slotsOf } from '../values/record.js';
import type { Value } from '../values/value.js';
import { restartMemoryCount } from './census.js';
import { type Pending, resultOf, type Resumption, Task, type Tasks, type Wait, WAITING } from './tasks.js';

const MAX_NAMED_WAITERS = 8;

function throwing(thrown: unknown): Resumption {
  return () => {
    throw thrown;
  };
}

/** Whether it is an `OUTPUT`, after which the run still finishes its tasks. */
export function isOutput(thrown: unknown): boolean {
  return thrown instanceof Output || (thrown instanceof Exit && thrown.kind === 'status');
}

/** Gives a task its turn. What ends the whole run is thrown on. */
function takeTurn(tasks: Tasks, task: Task): void {
  const { body, resumption } = task;
  tasks.current = task;
  task.resumption = undefined;
  try {
    task.thread ??= threadOf(
      (body as Rec).shape.fn as BirFunction,
      slotsOf(body as Rec),
      task.depth,
      currentRun().tier,
    );
    const value = advance(task.thread, resumption);
    if (value === WAITING) return;
    task.end = { value };
  } catch (thrown) {
    if (task === tasks.main ? !isOutput(thrown) : !isCatchable(thrown)) throw thrown;
    task.end = { thrown };
  }
  task.thread = undefined;
  for (const joiner of task.joiners.splice(0))
    task.isJoined = tasks.wake(joiner, () => resultOf(task)) || task.isJoined;
}

/** Wakes the task whose request the host answers next. False if there is no answer yet. */
function takeAnswer(tasks: Tasks, isOutermost: boolean): boolean {
  const run = currentRun();
  // Whether or not the run is then suspended, since a replay never is, and must write the same pieces.
  run.descriptors?.output.flush();
  let id: number;
  let resume: (pending: Pending) => Resumption;
  try {
    if (isOutermost) restartMemoryCount(run, tasks);
    checkTime(run);
    const reply = run.host.responder?.next();
    if (reply === undefined) return false;
    id = reply.id;
    resume = ({ convert }) => ('fault' in reply ? throwing(reply.fault) : (program) => convert(reply.value, program));
  } catch (thrown) {
    // A limit has ended the run. It is raised where a task waits, so that the fault has a place.
    if (!(thrown instanceof Fault)) throw thrown;
    [id] = tasks.pending.keys();
    resume = () => throwing(thrown);
  }
  const pending = tasks.pending.get(id) as Pending;
  tasks.pending.delete(id);
  if (pending.kind !== 'function') tasks.timed--;
  tasks.wake(pending.wait, resume(pending));
  return true;
}

function deadlock({ all }: Tasks, stuck: Task): Fault {
  const waiters = [...new Set([stuck, ...all])].filter(({ wait }) => wait !== undefined);
  const named = waiters
    .slice(0, MAX_NAMED_WAITERS)
    .map(({ id, wait }) => `${id === 0 ? 'the main task' : `task ${id}`} waits ${wait?.reason}`);
  const more = waiters.length > named.length ? `, and ${waiters.length - named.length} more` : '';
  return new Fault('F_IO', `deadlock: ${named.join(', ')}${more}`);
}

/** False if it stops short because the host has no answer yet. */
function runUntilEnded(tasks: Tasks, awaited: Task, isOutermost: boolean): boolean {
  while (awaited.end === undefined) {
    const task = tasks.ready.take();
    if (task !== undefined) takeTurn(tasks, task);
    else if (tasks.pending.size === 0) tasks.wake(awaited.wait as Wait, throwing(deadlock(tasks, awaited)));
    else if (!takeAnswer(tasks, isOutermost)) return false;
  }
  return true;
}

/**
 * Runs the main task to its end, and then the others for as long as any can go on. Gives the main task's result, or
 * `WAITING` if the run must be suspended; it is then called again.
 */
export function finishTasks(tasks: Tasks): Value {
  if (!runUntilEnded(tasks, tasks.main, true)) return WAITING;
  while (!tasks.ready.isEmpty || tasks.pending.size > 0) {
    const task = tasks.ready.take();
    if (task !== undefined) takeTurn(tasks, task);
    else if (!takeAnswer(tasks, true)) return WAITING;
  }
  for (const task of tasks.all) if (task !== tasks.main && !task.isJoined) resultOf(task);
  return resultOf(tasks.main);
}

export function cannotSuspend(): Fault {
  return new Fault('F_DENIED', 'the host does not answer at once, and this call cannot wait');
}

/**
 * Runs a thread whose caller is on JavaScript's stack, as in a test's `fault_of`. Other tasks can run while it waits, but
 * the run cannot be suspended.
 */
export function runNested(tasks: Tasks, thread: Thread): Value {
  const { current } = tasks;
  const task = new Task(current.id);
  task.thread = thread;
  try {
    takeTurn(tasks, task);
    if (!runUntilEnded(tasks, task, false)) throw cannotSuspend();
    return resultOf(task);
  } finally {
    tasks.current = current;
  }
}
