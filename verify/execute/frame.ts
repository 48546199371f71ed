// One call during a symbolic execution. A `State` stands for all the runs that are at one place: the condition for
// getting there, and the registers. It is forked at a branch and merged where control flow joins, so paths are never
// listed one by one. The frame collects the call's events, and holds the states that have jumped until the execution
// gets to where they land.
import type { BirFunction, Construct, Operand } from '../../vm/bir/program.js';
import { datumOf } from '../data.js';
import { and, FALSE, not, or, type Term } from '../smt/term.js';
import { lift } from '../values/concrete.js';
import { STRING } from '../values/form.js';
import { choose, type Sym } from '../values/symbolic.js';
import { canBeCaught, type Event, type FaultKind, type Step } from './events.js';
import type { Machine } from './machine.js';

/** The runs that are at one place. `reach` is `FALSE` once there are none. */
export interface State {
  reach: Term;
  readonly registers: Sym[];
}

/** Runs that wait for the end of a construct, its next round, or its handler. */
interface Waiting {
  readonly state: State;
  readonly construct: Construct;
  readonly way: 'exit' | 'next' | 'catch';
}

export function fork({ reach, registers }: State, condition: Term): State {
  return { reach: and(reach, condition), registers: [...registers] };
}

/** No run is in both. The first one's registers are told apart by `selector`. */
export function merge(a: State, b: State, selector = a.reach): State {
  if (a.reach === FALSE || b.reach === FALSE) return a.reach === FALSE ? b : a;
  return {
    reach: or(a.reach, b.reach),
    registers: a.registers.map((value, at) => choose(selector, value, b.registers[at])),
  };
}

export class Frame {
  readonly events: Event[] = [];
  readonly returned: { when: Term; value: Sym }[] = [];
  /** The `try` constructs around the current instruction, innermost last. */
  readonly attempts: Construct[] = [];
  line: number;
  isAtGate = true;
  private waiting: Waiting[] = [];

  constructor(
    readonly machine: Machine,
    readonly fn: BirFunction,
  ) {
    this.line = fn.line;
  }

  get step(): Step {
    return { fn: this.fn, line: this.line, isAtGate: this.isAtGate };
  }

  read({ registers }: State, operand: Operand): Sym {
    if (typeof operand === 'number') return registers[operand];
    const { universe } = this.machine;
    const datum = datumOf(operand.value);
    // Only a very long string is no datum.
    return datum ? lift(universe, datum) : universe.unknown(STRING);
  }

  /** Notes a fault of the runs in `state` that meet `condition`, and hands them to the handler if there is one. */
  report(state: State, kind: FaultKind, condition: Term, text = '', trail: readonly Step[] = []): void {
    const attempt = this.attempts.at(-1);
    if (attempt && canBeCaught(kind)) return this.wait(fork(state, condition), attempt, 'catch');
    const when = and(state.reach, condition);
    if (when !== FALSE || kind !== 'other')
      this.events.push({ type: 'fault', when, kind, text, trail: [this.step, ...trail] });
  }

  /** As `report`, and those runs go no further here. */
  fault(state: State, kind: FaultKind, condition: Term, text = ''): void {
    this.report(state, kind, condition, text);
    state.reach = and(state.reach, not(condition));
  }

  wait(state: State, construct: Construct, way: Waiting['way']): void {
    if (state.reach !== FALSE) this.waiting.push({ state, construct, way });
  }

  /** Joins the runs that wait here to those of `state`. */
  collect(state: State, construct: Construct, way: Waiting['way']): State {
    const isHere = (each: Waiting): boolean => each.construct === construct && each.way === way;
    const arrivals = this.waiting.filter(isHere);
    if (arrivals.length > 0) this.waiting = this.waiting.filter((each) => !isHere(each));
    return arrivals.reduceRight((rest, arrival) => merge(arrival.state, rest), state);
  }

  /** Gives a function that forgets all that happens from now on, and returns the events among it. */
  checkpoint(): () => Event[] {
    const [events, returned, waiting] = [this.events.length, this.returned.length, [...this.waiting]];
    return () => {
      this.returned.length = returned;
      this.waiting = [...waiting];
      return this.events.splice(events);
    };
  }
}
