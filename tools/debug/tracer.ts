// Follows one run through its probes, and keeps its calls and their variables as the source names them. Values never
// change, so holding them is all that it takes.
import { meter } from '../../vm/meter.js';
import type { Value } from '../../vm/values/value.js';
import type { Site } from './sites.js';

export class Call {
  /** By `Variable.index`. Undefined until it is bound. */
  readonly values: (Value | undefined)[] = [];
  /** The ticks of its current line and of the one before, or 0. */
  tick = 0;
  previousTick = 0;

  constructor(
    readonly name: string,
    /** A later call has a greater one. */
    readonly serial: number,
    public site: Site,
  ) {}
}

export interface Observer {
  /** Before a line runs; or, with its message, when a `catch` takes a fault and the calls that it left are still there. */
  onTick(tracer: Tracer, caught?: Value): void;
  onReturn(call: Call, result: Value): void;
}

export class Tracer {
  /** Counts the moments at which the run can stop. Every repetition of the run counts alike. */
  tick = 0;
  /** The ticks of the last two lines, in any call, or 0. */
  lineTick = 0;
  previousLineTick = 0;
  task = 0;
  /** The calls of that task, innermost last. */
  stack: Call[] = [];
  /** By task. A task that has returned is not there for long. */
  readonly stacks = new Map([[0, this.stack]]);
  private calls = 0;

  constructor(private readonly observer: Observer) {}

  /** Gives the depth of the new call, which its other probes pass back. */
  enter(name: string, header: Site): number {
    return this.currentStack().push(new Call(name, ++this.calls, header));
  }

  leave(depth: number, result: Value): void {
    this.observer.onReturn(this.callAt(depth), result);
    this.stack.pop();
  }

  assign(depth: number, index: number, value: Value): void {
    this.callAt(depth).values[index] = value;
  }

  reach(depth: number, site: Site): void {
    const call = this.callAt(depth);
    call.site = site;
    if (!site.stops) return;
    call.previousTick = call.tick;
    this.previousLineTick = this.lineTick;
    call.tick = this.lineTick = ++this.tick;
    this.observer.onTick(this);
  }

  catch(depth: number, message: Value): void {
    this.currentStack();
    this.tick++;
    this.observer.onTick(this, message);
    this.callAt(depth);
  }

  switchTo(task: number): void {
    if (this.stack.length === 0) this.stacks.delete(this.task);
    this.task = task;
    this.stack = this.stacks.get(task) ?? [];
    this.stacks.set(task, this.stack);
  }

  private currentStack(): Call[] {
    const task = meter.run?.tasks?.current.id ?? 0;
    if (task !== this.task) this.switchTo(task);
    return this.stack;
  }

  private callAt(depth: number): Call {
    const stack = this.currentStack();
    if (stack.length > depth) stack.length = depth;
    return stack[depth - 1];
  }
}
