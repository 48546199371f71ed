// Packs a function's registers into few slots, in one pass. The compilers never reuse a temporary, and without this
// a frame would be as large as its function is long.
import { type BirFunction, isLoop, walk, writtenBy } from '../bir/program.js';

export interface Slots {
  /** By register. Parameters and captures keep their numbers. */
  readonly slotOf: Int32Array;
  readonly count: number;
  /** How often each register is read and written; a parameter or capture counts as written once. */
  readonly reads: Int32Array;
  readonly writes: Int32Array;
  /** Registers that may be read before they are written, as far as nesting alone tells. */
  readonly unbound: ReadonlySet<number>;
}

interface Scope {
  readonly depth: number;
  open: boolean;
  /** Registers from outside that are read inside, and so must last until it ends. */
  readonly held: number[];
}

const known = new WeakMap<BirFunction, Slots>();

export function slotsOf(fn: BirFunction): Slots {
  let slots = known.get(fn);
  if (slots === undefined) known.set(fn, (slots = allocate(fn)));
  return slots;
}

function allocate(fn: BirFunction): Slots {
  const size = fn.registers.length;
  const given = fn.params + fn.captures;
  const [reads, writes, first, last] = [0, 0, 0, 0].map(() => new Int32Array(size));
  const unbound = new Set<number>();
  const scopes: Scope[] = [{ depth: 0, open: true, held: [] }];
  /** The outermost open scope in which each register was written. */
  const boundIn = new Array<Scope | undefined>(size).fill(undefined).fill(scopes[0], 0, given);
  writes.fill(1, 0, given);
  let clock = 0;

  const write = (register: number | undefined): void => {
    if (register === undefined) return;
    if (writes[register]++ === 0) first[register] = clock;
    last[register] = clock;
    if (!boundIn[register]?.open) boundIn[register] = scopes.at(-1);
  };
  const read = (register: number): void => {
    reads[register]++;
    last[register] = clock;
    const scope = boundIn[register];
    if (scope?.open) scopes[scope.depth + 1]?.held.push(register);
    else unbound.add(register);
  };
  const open = (): void => void scopes.push({ depth: scopes.length, open: true, held: [] });
  const close = (): void => {
    const scope = scopes.pop() as Scope;
    scope.open = false;
    clock++;
    for (const register of scope.held) last[register] = clock;
  };
  walk(fn.body, {
    enter(instruction) {
      clock++;
      for (const operand of instruction.args) if (typeof operand === 'number') read(operand);
      if ('body' in instruction) open();
      if ('target' in instruction || isLoop(instruction)) write(writtenBy(instruction));
    },
    turn(construct) {
      close();
      open();
      write(writtenBy(construct));
    },
    leave: close,
  });

  const slotOf = new Int32Array(size);
  const temporaries: number[] = [];
  let count = 0;
  for (let register = 0; register < size; register++) {
    if (register < given || writes[register] !== 1 || unbound.has(register)) slotOf[register] = count++;
    else temporaries.push(register);
  }
  const byEnd = temporaries.toSorted((a, b) => last[a] - last[b]);
  const free: number[] = [];
  let ended = 0;
  for (const register of temporaries.sort((a, b) => first[a] - first[b])) {
    while (last[byEnd[ended]] < first[register]) free.push(slotOf[byEnd[ended++]]);
    slotOf[register] = free.pop() ?? count++;
  }
  return { slotOf, count, reads, writes, unbound };
}
