// A proof speaks of the runs that get to the obligation. An `OUTPUT` or `HALT` on the way ends a run without a fault,
// and one inside a helper is easily overlooked, so a verdict names them.
import { isRefined } from '../compiler/emit/types.js';
import { BY_CONTRACT, type Examination, THOROUGH } from './examination.js';
import type { Event } from './execute/events.js';
import type { Place } from './report.js';
import type { Site } from './sites.js';
import { anyOf } from './smt/term.js';

type Leave = Extract<Event, { type: 'leave' }>;

const keyOf = ({ step }: Leave): string => `${step.fn.file}:${step.line}`;

export class Leaves {
  private readonly possible = new Map<string, boolean>();

  constructor(private readonly examination: Examination) {}

  /** Where runs may end that would otherwise have come to the site. */
  async before({ kind, line, isOfCircuit }: Site): Promise<Place[]> {
    const { decl, fn } = this.examination.unit;
    const isOfResult =
      kind === 'ensures' || (kind === 'refinement' && decl.kind === 'function' && isRefined(decl.returns));
    if (!isOfResult && kind !== 'assert') return [];
    const events = this.examination.by(BY_CONTRACT)?.events ?? [];
    const last = events.findLastIndex((event) => event.type === 'fault' && event.trail[0].line === line);
    // That the function's own `OUTPUT` comes before an assertion is in plain sight.
    const leaves = events
      .slice(0, isOfResult || last < 0 ? undefined : last)
      .filter((event) => event.type === 'leave')
      .filter(({ step, op }) => (isOfCircuit ? op === 'halt' : isOfResult || step.fn !== fn));
    const places: Place[] = [];
    for (const [key, { step }] of new Map(leaves.map((leave) => [keyOf(leave), leave])))
      if (await this.isPossible(key)) places.push({ file: step.fn.file, line: step.line });
    return places.sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line);
  }

  private async isPossible(key: string): Promise<boolean> {
    const { examination, possible } = this;
    const execution = possible.has(key) ? undefined : (examination.by(THOROUGH) ?? examination.by(BY_CONTRACT));
    if (execution) {
      const goal = anyOf(
        execution.events.flatMap((event) => (event.type === 'leave' && keyOf(event) === key ? event.when : [])),
      );
      const { verdict } = await examination.ask(execution, { goal, milliseconds: examination.prover.timeout / 20 });
      possible.set(key, verdict !== 'unsat');
    }
    return possible.get(key) ?? true;
  }
}
