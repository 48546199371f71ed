// Liveness: whether the value in a register may still be read after a given instruction. The analysis recurses into
// nested bodies, so it must not be given a deeply nested function.
import {
  type BirFunction,
  type Construct,
  type Ending,
  type Instruction,
  isLoop,
  type Operand,
} from '../bir/program.js';

export interface Liveness {
  /** Whether the value that `register` held before a value instruction is read after it has completed. */
  survives(instruction: Instruction, register: number): boolean;
  /** Whether it is read after the instruction has faulted. */
  survivesFault(instruction: Instruction, register: number): boolean;
  /** Whether it can be read before it is written. */
  atEntry(register: number): boolean;
}

/** Lets the parts of a register's value be tracked as if they were further registers. */
export interface Parts {
  /** What is overwritten along with the register. */
  partsOf(register: number): readonly number[];
  /** All that the instruction reads, registers and parts alike. */
  readBy(instruction: Instruction): readonly Operand[];
}

/** Only the registers in `tracked` may be asked about. */
export function livenessOf(fn: BirFunction, tracked: Iterable<number>, parts?: Parts): Liveness {
  const bits = new Map([...tracked].map((register, index) => [register, 1n << BigInt(index)]));
  const after = new Map<Instruction, bigint>();
  const onFault = new Map<Instruction, bigint>();
  const atRound = new Map<Construct, bigint>();
  const without = (live: bigint, register: number): bigint => {
    const bit = bits.get(register);
    if (bit === undefined) return live;
    return (parts?.partsOf(register) ?? []).reduce(without, live & ~bit);
  };
  let changed = bits.size > 0;

  function throughBody(body: readonly Instruction[], liveAfter: bigint, caught: bigint): bigint {
    let live = liveAfter;
    for (let at = body.length - 1; at >= 0; at--) {
      live = through(body[at], live, caught);
      if (caught !== 0n) {
        live |= caught;
        onFault.set(body[at], caught);
      }
      for (const operand of parts?.readBy(body[at]) ?? body[at].args) {
        const bit = typeof operand === 'number' ? bits.get(operand) : undefined;
        if (bit !== undefined) live |= bit;
      }
    }
    return live;
  }

  function through(instruction: Instruction, live: bigint, caught: bigint): bigint {
    if ('target' in instruction) {
      const kept = without(live, instruction.target);
      after.set(instruction, kept);
      return kept;
    }
    if ('construct' in instruction)
      return (instruction.op === 'exit' ? after : atRound).get(instruction.construct) ?? 0n;
    if (!('body' in instruction)) {
      instruction satisfies Ending;
      return 0n;
    }
    after.set(instruction, live);
    if (isLoop(instruction)) {
      const assumed = atRound.get(instruction) ?? 0n;
      const inside = throughBody(instruction.body, assumed, caught);
      const found = instruction.op === 'while' ? inside : without(inside, instruction.counter) | live;
      changed ||= found !== assumed;
      atRound.set(instruction, found);
      return found;
    }
    if (instruction.op === 'try') {
      return throughBody(
        instruction.body,
        live,
        without(throughBody(instruction.handler, live, caught), instruction.message),
      );
    }
    instruction.op satisfies 'block' | 'if';
    const inside = throughBody(instruction.body, live, caught);
    return instruction.op === 'if' ? inside | throughBody(instruction.otherwise, live, caught) : inside;
  }

  let entry = 0n;
  while (changed) {
    changed = false;
    entry = throughBody(fn.body, 0n, 0n);
  }
  const has = (live: bigint | undefined, register: number): boolean =>
    ((live ?? 0n) & (bits.get(register) ?? 0n)) !== 0n;
  return {
    survives: (instruction, register) => has(after.get(instruction), register),
    survivesFault: (instruction, register) => has(onFault.get(instruction), register),
    atEntry: (register) => has(entry, register),
  };
}
