// Follows a tuple back to the instructions that may have made it, so that the kinds of its parts are not lost.
import { slotsOf } from '../analysis/slots.js';
import { type Assignment, type BirFunction, forEachInstruction, type Operand } from '../bir/program.js';
import { Kind } from '../values/kinds.js';

/** The instruction that makes a tuple, and its function. */
export interface Origin {
  readonly fn: BirFunction;
  readonly parts: readonly Operand[];
}

/** How many moves, checks and returns one search may follow. */
const MAX_STEPS = 32;

interface Flow {
  /** For the registers that are written once, before they are read. */
  readonly definitions: Map<Operand, Assignment>;
  readonly returned: Operand[];
}

const flows = new WeakMap<BirFunction, Flow>();

function flowOf(fn: BirFunction): Flow {
  const known = flows.get(fn);
  if (known !== undefined) return known;
  const flow: Flow = { definitions: new Map(), returned: [] };
  const { writes, unbound } = slotsOf(fn);
  forEachInstruction(fn.body, (each) => {
    if (each.op === 'return') flow.returned.push(each.args[0]);
    if ('target' in each && writes[each.target] === 1 && !unbound.has(each.target))
      flow.definitions.set(each.target, each);
  });
  flows.set(fn, flow);
  return flow;
}

/** Undefined unless all of them are found. */
export function originsOf(start: BirFunction, operand: Operand): Origin[] | undefined {
  const origins: Origin[] = [];
  const pending: [BirFunction, Operand][] = [[start, operand]];
  const entered = new Set<BirFunction>();
  for (const [fn, each] of pending) {
    const definition = flowOf(fn).definitions.get(each);
    if (definition === undefined || pending.length > MAX_STEPS) return undefined;
    if (definition.op === 'record' && definition.shape.kind === Kind.tuple)
      origins.push({ fn, parts: definition.args });
    else if (definition.op === 'move' || definition.op === 'check') pending.push([fn, definition.args[0]]);
    else if (definition.op !== 'call') return undefined;
    else if (!entered.has(definition.callee)) {
      entered.add(definition.callee);
      for (const result of flowOf(definition.callee).returned) pending.push([definition.callee, result]);
    }
  }
  return origins.length > 0 ? origins : undefined;
}
