// Steers a run, forwards and backwards.
//
// There is one live run, which alone touches the world. It stops inside a probe, and waits there for the next move.
// To go back, the live run stays where it is, and the program is run again from its start, with the host's answers from
// the journal, up to the tick that is wanted. That repetition then stops and moves as the live run would. When it
// catches up with the live run it is abandoned, and the live run carries on with the same goal.
import { UsageError } from '../../host/errors.js';
import type { Fault, Frame } from '../../vm/fault.js';
import type { Host } from '../../vm/host.js';
import { dropFrames } from '../../vm/interpreter/frames.js';
import type { Limits } from '../../vm/limits.js';
import { type Arguments, runCircuit, type RunOptions } from '../../vm/run.js';
import { meter, type Run } from '../../vm/meter.js';
import { unitsOf } from '../../vm/values/text.js';
import type { Str, Value } from '../../vm/values/value.js';
import { stopClock } from '../../vm/waiting/clock.js';
import { MAX_VALUE_TEXT, showValue } from '../repl/show-value.js';
import { shorten } from '../testing/difference.js';
import { Breakpoints } from './breakpoints.js';
import { describeFault, type Ending } from './ending.js';
import { Evaluator } from './evaluate.js';
import { type Cause, type Goal, goalOf, isBackward, isReached } from './goals.js';
import { Inspector, placeOf } from './inspector.js';
import { Journal } from './journal.js';
import type { Link } from './link.js';
import { type Faults, OPENING, type Opened, type Questions, type Request, type Stop } from './protocol.js';
import type { Subject } from './subject.js';
import { type Call, type Observer, Tracer } from './tracer.js';

/** Is thrown through the run when the user leaves. Like `Abandon` it is no fault, so the program cannot catch it. */
export class Quit {}
class Abandon {}

const TICKS_BETWEEN_POLLS = 1024;
const FUEL_OUTSIDE_RUN = 1 << 30;

/** The debugger's work must cost the run no steps and no time, and a run within it must leave its frames alone. */
function outsideRun<T>(work: () => T): T {
  const { run, fuel } = meter;
  const startClock = stopClock(run);
  dropFrames();
  [meter.run, meter.fuel] = [undefined, FUEL_OUTSIDE_RUN];
  try {
    return work();
  } finally {
    [meter.run, meter.fuel] = [run, fuel];
    startClock();
  }
}

export class Engine implements Observer {
  private readonly evaluator: Evaluator;
  private readonly breakpoints: Breakpoints;
  private faults: Faults = { uncaught: true, caught: false };
  private live = new Tracer(this);
  private liveRun: Run | undefined;
  private journal: Journal | undefined;
  private isAbandoned = false;
  private goal: Goal = { kind: 'step' };
  private isPauseWanted = false;
  private returned: string | undefined;
  private readonly typed: string[] = [];

  constructor(
    private readonly subject: Subject,
    private readonly link: Link,
    /** They are made anew for each repetition. */
    private readonly inputs: Arguments,
    private readonly limits: Limits,
  ) {
    link.onRequest = () => this.attendWhileWaiting();
    this.evaluator = new Evaluator(subject, () => link.isInterrupted());
    this.breakpoints = new Breakpoints(subject, this.evaluator);
  }

  /** Waits for the first move. */
  open({ isDecision = false } = {}): void {
    const sources = this.subject.modules.map(({ source: { path, text } }) => ({ path, text }));
    this.link.send({ kind: 'answer', id: OPENING, result: { sources, isDecision } satisfies Opened });
    this.awaitMove(this.live, false);
  }

  /** Gives the options of the live run. */
  attach(host: Host, steps = Infinity): RunOptions {
    const journal = (this.journal = new Journal(host));
    this.subject.tracer = this.live = new Tracer(this);
    let tickAtLook = -1;
    // The meter asks this now and then, also in the library, which has no line to stop at.
    const cancelled = (): boolean => {
      this.liveRun = meter.run;
      outsideRun(() => {
        this.attend();
        const isStuck = this.isPauseWanted && tickAtLook === this.live.tick && this.live.tick > 0;
        tickAtLook = this.isPauseWanted ? this.live.tick : -1;
        // The run may be about to wait, and reach no further line or look.
        if (!isStuck) return void (this.isPauseWanted && setImmediate(() => this.attendWhileWaiting()));
        // The live run is in the middle of an operation, so the start of its line is shown instead.
        this.goal = {
          kind: 'tick',
          tick: this.live.stack.at(-1)?.tick || this.live.lineTick,
          cause: { reason: 'pause' },
        };
        this.isPauseWanted = false;
        this.visitPast();
      });
      return false;
    };
    const limits = { ...this.limits, steps: Math.min(steps, this.limits.steps) };
    return { host: { ...journal.recordingHost(), gauges: { ...host.gauges, cancelled } }, limits, engine: 'interp' };
  }

  /** The run has ended, but can still be looked at and gone back into. Only `Quit` leaves this. */
  finish({ status, detail, fault, places }: Ending): never {
    const { live } = this;
    live.switchTo(fault ? this.taskThatRaised(fault) : 0);
    for (let isFaultShown = false; ;) {
      const cause: Cause =
        fault && this.faults.uncaught && !isFaultShown
          ? { reason: 'fault', detail: describeFault(fault) }
          : { reason: 'end', status, detail };
      const wentBack = this.stop(live, cause, true, places);
      isFaultShown = !wentBack;
    }
  }

  /** For the live run: waits for what the user types as its input. It can be paused meanwhile. */
  readTyped(): string {
    return outsideRun(() => {
      while (this.typed.length === 0) {
        if (this.isPauseWanted) {
          this.stop(this.live, { reason: 'pause', detail: 'the run is waiting for input' }, true);
          continue;
        }
        this.link.send({ kind: 'reading' });
        this.serve(this.link.take(), undefined);
      }
      return this.typed.shift() as string;
    });
  }

  onTick(tracer: Tracer, caught?: Value): void {
    if (tracer === this.live) this.liveRun = meter.run;
    if (tracer.tick % TICKS_BETWEEN_POLLS === 0) outsideRun(() => this.attend());
    const cause = this.causeAt(tracer, caught);
    if (cause) outsideRun(() => this.stop(tracer, cause, caught !== undefined));
    if (tracer === this.live) return;
    const { goal } = this;
    const isSearchOver = goal.kind === 'search' && tracer.tick + 1 >= goal.before;
    if (isSearchOver) this.goal = goal.last;
    if (isSearchOver || tracer.tick >= this.live.tick) this.abandon();
  }

  onReturn({ name, serial }: Call, result: Value): void {
    if (this.goal.kind === 'call' && this.goal.returning === serial)
      this.returned = outsideRun(() => `${name} returned ${showValue(result)}`);
  }

  private causeAt(tracer: Tracer, caught: Value | undefined): Cause | undefined {
    const { goal } = this;
    if (this.isPauseWanted && caught === undefined) return { reason: 'pause' };
    if (goal.kind === 'tick') return tracer.tick === goal.tick ? goal.cause : undefined;
    const event = caught === undefined ? this.breakpointAt(tracer) : this.caughtFault(caught);
    if (goal.kind === 'search') {
      if (event && tracer.tick < goal.before) goal.last = { kind: 'tick', tick: tracer.tick, cause: event };
      return undefined;
    }
    if (event || caught !== undefined || !isReached(goal, tracer)) return event;
    return { reason: tracer.tick === 1 ? 'start' : 'step', detail: this.returned };
  }

  private breakpointAt({ stack }: Tracer): Cause | undefined {
    const { bySite } = this.breakpoints;
    const call = stack[stack.length - 1];
    const triggers = bySite.size === 0 ? undefined : bySite.get(call.site);
    if (triggers === undefined) return undefined;
    const hit = outsideRun(() => this.breakpoints.hit(triggers, call));
    if (hit?.detail !== undefined && this.link.isInterrupted()) return { reason: 'pause' };
    return hit && { reason: 'breakpoint', ...hit };
  }

  private caughtFault(message: Value): Cause | undefined {
    if (!this.faults.caught) return undefined;
    const text = outsideRun(() => shorten(unitsOf(message as Str), MAX_VALUE_TEXT));
    return { reason: 'fault', detail: `a catch takes the fault: ${text}` };
  }

  /** A fault of a task is raised again where the task is joined, with the first place still at the top of its stack. */
  private taskThatRaised({ stack: [place] }: Fault): number {
    const raisers = (this.liveRun?.tasks?.all ?? []).flatMap(({ id, end }) => {
      const stack = end && 'thrown' in end ? (end.thrown as Partial<Fault>).stack : undefined;
      return stack && stack[0] === place ? [{ id, calls: stack.length }] : [];
    });
    return raisers.sort((a, b) => a.calls - b.calls).at(0)?.id ?? this.live.task;
  }

  /** Returns when the user moves on from here. True if that is after a visit to the past. */
  private stop(tracer: Tracer, cause: Cause, isWithinLine: boolean, places: readonly Frame[] = []): boolean {
    const frames = tracer.stack.map(placeOf).reverse();
    // A statement may span lines, and an ending knows on which of them it came.
    const file = tracer.stack.at(-1)?.site.module.source.id;
    const raised = places.find((frame) => frame.file === file && frame.name === frames[0].name);
    if (raised) frames[0] = { ...frames[0], line: raised.line };
    this.link.send({
      kind: 'answer',
      id: this.link.openRequest,
      result: { ...cause, task: tracer.task, frames } satisfies Stop,
    });
    this.awaitMove(tracer, isWithinLine);
    if (!isBackward(this.goal)) return false;
    if (tracer !== this.live) this.abandon();
    this.visitPast();
    return true;
  }

  private awaitMove(tracer: Tracer, isWithinLine: boolean): void {
    const inspector = new Inspector(tracer, this.evaluator);
    for (;;) {
      const request = this.link.take();
      if (request.kind !== 'move') {
        this.serve(request, inspector);
        continue;
      }
      this.goal = goalOf(request.move, tracer, isWithinLine);
      if (isBackward(this.goal) && this.live.tick === 0) {
        this.link.send({ kind: 'refusal', id: request.id, message: 'no line has run, so there is none to go back to' });
        continue;
      }
      [this.link.openRequest, this.isPauseWanted, this.returned] = [request.id, false, undefined];
      return;
    }
  }

  /** Returns when a move forwards has reached the live run. */
  private visitPast(): void {
    // The live run has kept to these this far. A repetition shares its heap, and may have stopped for long.
    const limits = { ...this.limits, steps: Infinity, milliseconds: Infinity, memoryBytes: Infinity };
    try {
      while (isBackward(this.goal)) {
        this.subject.tracer = new Tracer(this);
        this.isAbandoned = false;
        const host = (this.journal as Journal).repeatingHost(() => this.isAbandoned);
        try {
          runCircuit(this.subject.circuit, this.inputs, { host, limits, engine: 'interp' }, () => {});
          throw new Error('the run ended sooner when it was repeated');
        } catch (thrown) {
          if (!(thrown instanceof Abandon)) throw thrown;
        }
      }
    } finally {
      this.subject.tracer = this.live;
    }
  }

  private abandon(signal: Abandon | Quit = new Abandon()): never {
    this.isAbandoned = true;
    throw signal;
  }

  /** The run is not on the stack now, so `Quit` could not reach it. */
  private attendWhileWaiting(): void {
    try {
      this.attend();
      while (this.isPauseWanted)
        this.stop(this.live, { reason: 'pause', detail: 'the run is waiting for its host' }, true);
    } catch (thrown) {
      if (thrown instanceof Quit) process.exit();
      throw thrown;
    }
  }

  /** Serves the requests that have come while the program runs. */
  private attend(): void {
    for (let request; (request = this.link.poll());) this.serve(request, undefined);
  }

  private serve(request: Request, inspector: Inspector | undefined): void {
    if (request.kind === 'quit') this.abandon(new Quit());
    if (request.kind === 'input') return void this.typed.push(request.text);
    if (!('id' in request)) return void (this.isPauseWanted = true);
    const stopped = (): Inspector => {
      if (inspector === undefined) throw new UsageError('the program is running: pause it first');
      return inspector;
    };
    const questions: Questions = {
      addBreakpoint: (breakpoint) => this.breakpoints.add(breakpoint),
      removeBreakpoint: (id) => this.breakpoints.remove(id),
      stopOnFaults: (faults) => void (this.faults = faults),
      scopes: (frame) => stopped().scopes(frame),
      children: (reference, start, count) => stopped().children(reference, start, count),
      evaluate: (text, frame) => stopped().evaluate(text, frame),
      tasks: () => stopped().tasks(),
    };
    try {
      const result: unknown =
        request.kind === 'move' ? stopped() : Reflect.apply(questions[request.name], undefined, request.args);
      this.link.send({ kind: 'answer', id: request.id, result });
    } catch (thrown) {
      // Whatever goes wrong with a question, the run is none the worse for it.
      this.link.send({ kind: 'refusal', id: request.id, message: (thrown as Error | Fault).message });
    }
  }
}
