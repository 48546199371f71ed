// A circuit's `ensures` is checked by a closure that every `OUTPUT` calls (compiler/emit/ensures.ts). So the solver meets
// it inside other obligations, one for each line that leads to an `OUTPUT`, and a clause's verdict follows from theirs.
import { forEachInstruction } from '../vm/bir/program.js';
import { contractOf } from './execute/events.js';
import { messageOf } from './execute/instructions.js';
import type { Verdict } from './report.js';
import type { Site } from './sites.js';
import type { Unit } from './subject.js';

/** None for a function. */
export function circuitClauses({ decl, fn }: Unit): Site[] {
  const isWatcher = ({ name }: { name: string }): boolean => name === `${fn.name}.ensures`;
  const watcher = decl.kind === 'circuit' ? [...fn.references].find(isWatcher) : undefined;
  const sites: Site[] = [];
  forEachInstruction(watcher?.body ?? [], (instruction) => {
    const message = instruction.op === 'fail' ? messageOf(instruction) : '';
    if (contractOf(message).kind === 'ensures') sites.push({ kind: 'ensures', line: instruction.line, message });
  });
  return sites;
}

/** `others` are the verdicts on all else in the circuit. Any that is open may hide an `OUTPUT`, as a task does. */
export function verdictOnClause({ message }: Site, others: readonly [Site, Verdict][]): Verdict {
  const open = others.filter(([, { status }]) => status !== 'proved');
  if (open.length === 0) return { status: 'proved' };
  const breach = open.find(([, each]) => each.status === 'refuted' && each.counterexample.fault.message === message);
  return breach?.[1] ?? { status: 'unknown', reason: `it rests on line ${open[0][0].line}, which is not proved` };
}
