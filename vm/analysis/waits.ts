// Finds the functions and loops that may wait for the host or for a task. Only the interpreter can stop in the middle
// of a call and go on later, so these stay with it, and the JIT takes the rest.
import { linksOf, waitsItself } from '../bir/outline.js';
import { type BirFunction, forEachInstruction, type Instruction, type Program } from '../bir/program.js';

interface Waits {
  readonly functions: Set<BirFunction>;
  /** The numbers of parameters of the function values that may wait. An `apply` with as many arguments may call one. */
  readonly arities: Set<number>;
}

const known = new WeakMap<Program, Waits>();

function waitsOf(program: Program): Waits {
  let waits = known.get(program);
  if (waits === undefined) known.set(program, (waits = analyse(program)));
  return waits;
}

function analyse({ functions: all }: Program): Waits {
  const functions = new Set(all.filter(waitsItself));
  const arities = new Set<number>();
  if (functions.size === 0) return { functions, arities };

  /** By the function that they call, or by the number of arguments that they apply a value to. */
  const callers = new Map<string | number, BirFunction[]>();
  const values = new Set<string>();
  for (const fn of all) {
    const { calls, makes, applies } = linksOf(fn);
    for (const symbol of makes) values.add(symbol);
    for (const callee of [...calls, ...applies])
      if (callers.get(callee)?.push(fn) === undefined) callers.set(callee, [fn]);
  }
  for (const fn of functions) {
    for (const caller of callers.get(fn.symbol) ?? []) functions.add(caller);
    if (!values.has(fn.symbol) || arities.has(fn.params)) continue;
    arities.add(fn.params);
    for (const caller of callers.get(fn.params) ?? []) functions.add(caller);
  }
  return { functions, arities };
}

function calleeOf(instruction: Instruction): BirFunction | number | undefined {
  if ('callee' in instruction) return instruction.callee;
  return instruction.op === 'apply' ? instruction.args.length - 1 : undefined;
}

export function mayWait(fn: BirFunction): boolean {
  return waitsOf(fn.program).functions.has(fn);
}

export function anyMayWait(program: Program): boolean {
  return waitsOf(program).functions.size > 0;
}

/** Whether the instruction, or one inside it, may wait. */
export function mayWaitIn(program: Program, outer: Instruction): boolean {
  const { functions, arities } = waitsOf(program);
  let waits = false;
  forEachInstruction([outer], (instruction) => {
    const callee = calleeOf(instruction);
    if (callee !== undefined) waits ||= typeof callee === 'number' ? arities.has(callee) : functions.has(callee);
    else waits ||= instruction.op === 'operate' && instruction.operation.traits.waits === true;
  });
  return waits;
}
