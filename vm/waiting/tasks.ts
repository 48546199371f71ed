// The tasks of one run, and what each waits for. An operation that cannot give its result yet calls `block` and returns
// `WAITING`. The interpreter then leaves that task's frames as they are, and scheduler.ts runs other tasks, or suspends
// the run, until something calls `wake`.
import type { Program } from '../bir/program.js';
import { Fault } from '../fault.js';
import type { Request } from '../host.js';
import type { Thread } from '../interpreter/thread.js';
import { currentRun } from '../meter.js';
import { Kind } from '../values/kinds.js';
import { type Rec, Shape } from '../values/record.js';
import type { Int, Value } from '../values/value.js';
import { Queue } from './queue.js';

/** No value of a program. */
export const WAITING: Value = { shape: new Shape(Kind.tuple, 'waiting', 0) };

/** Gives the result of the operation that waited, or throws its fault. `program` is the one that it stands in. */
export type Resumption = (program: Program) => Value;

export class Task {
  /** Made when it first runs. */
  thread: Thread | undefined = undefined;
  /** Set while it is ready to go on. */
  resumption: Resumption | undefined = undefined;
  wait: Wait | undefined = undefined;
  end: { readonly value: Value } | { readonly thrown: unknown } | undefined = undefined;
  joiners: Wait[] = [];
  isJoined = false;

  constructor(
    /** 0 for the circuit, or the function that the host called. */
    readonly id: number,
    /** The function value that it was spawned with. */
    readonly body?: Rec,
    /** Its call counts as made where it was spawned, so that the limit on call depth bounds all recursion. */
    readonly depth = 0,
  ) {}
}

/** What `JOIN` gives or throws. Each joiner gets a fault of its own, since a fault gathers the calls that it leaves. */
export function resultOf({ end, body }: Task): Value {
  if (end === undefined) return WAITING;
  if ('value' in end) return end.value;
  if (body === undefined || !(end.thrown instanceof Fault)) throw end.thrown;
  const fault = new Fault(end.thrown.code, end.thrown.message);
  for (const frame of end.thrown.stack) fault.stack.push(frame);
  throw fault;
}

export interface Wait {
  readonly task: Task;
  /** Completes "task 2 waits …" in the message of a deadlock. */
  readonly reason: string;
}

/** A request that the host has not answered yet. */
export interface Pending {
  readonly kind: Request['kind'];
  readonly wait: Wait;
  /** Checks the answer, and makes the operation's result of it. */
  readonly convert: (answer: Value, program: Program) => Value;
}

export interface Channel {
  readonly values: Queue<Value>;
  readonly receivers: Queue<Wait>;
}

export class Tasks {
  readonly main = new Task(0);
  current = this.main;
  /** By number. */
  readonly all = [this.main];
  readonly ready = new Queue<Task>();
  /** By the number of the request, oldest first. */
  readonly pending = new Map<number, Pending>();
  /** How many of those are not calls of host functions, and so keep the run's clock going. */
  timed = 0;
  requests = 0;
  hostCalls = 0;
  yields = 0;
  readonly channels: Channel[] = [];
  readonly counters = new Map<Int, Int>();
  /** The estimate of all that the run had allocated when its memory was last counted (census.ts). */
  allocatedAtCensus = 0;

  block(reason: string): Wait {
    return (this.current.wait = { task: this.current, reason });
  }

  /** False if that wait is over already, as after a deadlock that was caught. */
  wake(wait: Wait, resumption: Resumption): boolean {
    const { task } = wait;
    if (task.wait !== wait) return false;
    task.wait = undefined;
    task.resumption = resumption;
    this.ready.add(task);
    return true;
  }
}

/** Those of the run in progress. */
export function currentTasks(): Tasks {
  return (currentRun().tasks ??= new Tasks());
}
