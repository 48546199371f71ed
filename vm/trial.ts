// Chooses the engine for a run by trying the interpreter first, since most runs are over sooner than the JIT could
// translate their program.
//
// The trial is a run on the interpreter with a budget of steps that grows with the size of the program. If the run ends
// within the budget, its outcome stands. Otherwise the program is translated, and the run starts again from the
// beginning on the JIT.
//
// Starting again must not repeat an effect, such as reading input or writing a file. So a journal records each call
// that the trial makes to the host, with its answer. The engines agree step for step, so the second run makes the same
// calls in the same order. The journal answers them until it is used up, and only later calls reach the real host.
import type { Circuit } from './bir/program.js';
import { Fault } from './fault.js';
import type { Gauges, Host, World } from './host.js';
import { NO_LIMITS } from './limits.js';
import { currentRun, meter } from './meter.js';
import { type Engine, type Invoke, type Outcome, prepareCircuit, runCircuit, type RunOptions } from './run.js';
import type { Value } from './values/value.js';

/** Translating an instruction takes about as long as interpreting this many steps, while both are cold. */
const STEPS_PER_INSTRUCTION = 32;
const LEAST_STEPS = 1000;
/** Bounds what a trial can leave on the heap, and ends it before the meter would flush output of its own accord. */
const MOST_STEPS = 250_000;

/** Calls `translate`, which has no meter, and tells whether it let it finish. */
export type Supervisor = (translate: () => void) => boolean;

export function trialSteps({ fn }: Circuit): number {
  const size = fn.program.functions.reduce((sum, each) => sum + each.size, 0);
  return Math.min(LEAST_STEPS + size * STEPS_PER_INSTRUCTION, MOST_STEPS);
}

/** Runs one circuit, any number of times, on whichever engine is sooner done. */
export class Trial {
  /** For all runs together. */
  private stepsLeft: number;
  private verdict: { readonly engine: Engine | undefined } | undefined;

  constructor(
    private readonly circuit: Circuit,
    private readonly supervise: Supervisor,
    steps = trialSteps(circuit),
  ) {
    this.stepsLeft = steps;
  }

  /** As `runCircuit`, but `inputs` and `finish` may be called twice, and must have no effects beyond the host's. */
  run<T>(inputs: (invoke: Invoke) => readonly Value[], options: RunOptions, finish: (value: Value) => T): Outcome<T> {
    const { host, limits = NO_LIMITS, engine } = options;
    const runWith = (changes: Partial<RunOptions>): Outcome<T> =>
      runCircuit(this.circuit, inputs, { ...options, ...changes }, finish);
    if (engine !== undefined) return runWith({});
    if (this.verdict !== undefined) return runWith(this.verdict);

    const allowed = this.stepsLeft;
    const journal = new Journal(host);
    const tried =
      limits.steps <= allowed
        ? runWith({ engine: 'interp' })
        : runWith({ engine: 'interp', host: journal.writer(allowed), limits: { ...limits, steps: allowed } });
    this.stepsLeft = Math.max(0, allowed - tried.steps);
    if (limits.steps <= allowed || tried.steps <= allowed) return tried;

    const paused = host.gauges.now();
    const isTranslated = this.supervise(() => prepareCircuit(this.circuit, undefined));
    this.verdict = { engine: isTranslated ? undefined : 'interp' };
    return runWith({ ...this.verdict, host: journal.reader(host.gauges.now() - paused) });
  }
}

type Method = keyof World;

type Entry = { readonly method: Method } & ({ readonly result: unknown } | { readonly thrown: unknown });

function answer(entry: Entry): unknown {
  if ('thrown' in entry) throw entry.thrown;
  return entry.result;
}

/** What the world answered during a trial, and when the trial's clock started. */
class Journal {
  private readonly entries: Entry[] = [];
  private started: number | undefined;

  constructor(private readonly host: Host) {}

  /** Past `steps` it refuses everything: the run is not really ending, so it must not flush or close. */
  writer(steps: number): Host {
    const now = (): number => {
      const time = this.host.gauges.now();
      this.started ??= time;
      return time;
    };
    return this.hostWith(now, (method, args) => {
      if (currentRun().granted - meter.fuel > steps) throw new Fault('F_LIMIT', 'the trial is over');
      const entry = this.ask(method, args);
      this.entries.push(entry);
      return answer(entry);
    });
  }

  /** The time limit runs from the start of the trial, without the `pause` since its end. */
  reader(pause: number): Host {
    const unread = this.entries.splice(0).reverse();
    let isRunning = false;
    // The clock stands still while the run catches up, so that it cannot stop short of what it has done.
    const now = (): number => {
      const stands = !isRunning || unread.length > 0;
      isRunning = true;
      return (stands ? this.started : undefined) ?? this.host.gauges.now() - pause;
    };
    return this.hostWith(now, (method, args) => {
      if (unread.length === 0) return answer(this.ask(method, args));
      // Only a run that a limit has cut short asks out of turn, to flush and close.
      return unread[unread.length - 1].method === method ? answer(unread.pop() as Entry) : undefined;
    });
  }

  private ask(method: Method, args: unknown[]): Entry {
    const { world } = this.host;
    try {
      return { method, result: Reflect.apply(world[method], world, args) };
    } catch (thrown) {
      return { method, thrown };
    }
  }

  private hostWith(now: Gauges['now'], call: (method: Method, args: unknown[]) => unknown): Host {
    const { algorithms, gauges, interactive } = this.host;
    const get = (_: World, method: Method) => {
      return (...args: unknown[]) => call(method, args);
    };
    return { world: new Proxy({} as World, { get }), algorithms, gauges: { ...gauges, now }, interactive };
  }
}
