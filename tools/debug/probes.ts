// Puts probes into a loaded program: operations that tell a tracer of each call, line and assignment. To the interpreter
// they are operations like any other, so it needs no check for a debugger. They cost no steps.
import { type BirFunction, forEachInstruction, type Instruction, isLoop, type Operand } from '../../vm/bir/program.js';
import { Fault } from '../../vm/fault.js';
import { isPure } from '../../vm/operations/operation.js';
import { UNIT } from '../../vm/values/record.js';
import type { Value } from '../../vm/values/value.js';
import { newRegister, type Probe, probeInstruction, rewrite } from './instrument.js';
import { MARK, type Site } from './sites.js';
import type { Tracer } from './tracer.js';

/** Where the probes report. It is empty while an expression is evaluated, which is no part of the run. */
export interface Listener {
  tracer: Tracer | undefined;
}

function effectOf(instruction: Instruction): string | undefined {
  if (instruction.op === 'operate') return isPure(instruction.operation) ? undefined : instruction.operation.label;
  if (instruction.op === 'halt') return 'MC_29.HALT';
  return instruction.op === 'output' || instruction.op === 'status' ? 'OUTPUT' : undefined;
}

export function refusal(effect: string): never {
  throw new Fault('F_DENIED', `${effect} has an effect, and the debugger evaluates only pure expressions`);
}

/** Makes each effect of the function a fault. */
export function refuseEffects(fn: BirFunction): void {
  let hasEffect = false;
  forEachInstruction(fn.body, (instruction) => (hasEffect ||= effectOf(instruction) !== undefined));
  if (!hasEffect) return;
  const unused = newRegister(fn, 'unused');
  rewrite(fn, (instruction) => {
    const effect = effectOf(instruction);
    return effect
      ? [probeInstruction(() => refusal(effect), unused, [], instruction.line), instruction]
      : [instruction];
  });
}

/** Gives the marked function the costs of the one that `run` would run. Marks add instructions, but no loops. */
export function copySteps(plain: BirFunction, marked: BirFunction): void {
  const steps: number[] = [];
  forEachInstruction(plain.body, (instruction) => isLoop(instruction) && steps.push(instruction.steps));
  steps.reverse();
  forEachInstruction(marked.body, (instruction) => isLoop(instruction) && (instruction.steps = steps.pop() as number));
  marked.steps = plain.steps;
}

/** Gives the sites that the function has. One without any, as in the library, is left as it is. */
export function addProbes(fn: BirFunction, sites: readonly Site[], listener: Listener): Site[] {
  const siteOf = fn.registers.map((name) =>
    name.startsWith(MARK) ? sites[Number(name.slice(MARK.length))] : undefined,
  );
  const own = siteOf.filter((site) => site !== undefined);
  if (own.length === 0) return own;
  const { routine } = own[0];
  const indexes = new Map(routine.frame?.variables.map(({ register, index }) => [register, index]));
  const header: Site = { ...own[0], line: fn.line, locals: [], stops: false };
  // Each probe is told how deep its call is, which is how the tracer learns that a fault has left other calls.
  const [depth, unused] = [newRegister(fn, 'depth'), newRegister(fn, 'unused')];
  const probe = (run: Probe, line: number, ...args: Operand[]): Instruction =>
    probeInstruction(run, unused, [depth, ...args], line);
  const assigned = (register: number, line: number): Instruction[] => {
    const index = indexes.get(fn.registers[register]);
    if (index === undefined) return [];
    return [probe((at: number, value: Value) => listener.tracer?.assign(at, index, value), line, register)];
  };
  // The circuit's variables stay to be looked at when it has ended.
  const leaving = (result: Operand, line: number): Instruction[] =>
    fn === fn.program.circuit?.fn
      ? []
      : [probe((at: number, value: Value) => listener.tracer?.leave(at, value), line, result)];

  let effect: string | undefined;
  rewrite(fn, (instruction) => {
    const { line } = instruction;
    effect ??= effectOf(instruction);
    if ('target' in instruction) {
      const site = siteOf[instruction.target];
      if (site) return [probe((at: number) => listener.tracer?.reach(at, site), line)];
      return [instruction, ...assigned(instruction.target, line)];
    }
    if ('counter' in instruction) instruction.body.unshift(...assigned(instruction.counter, line));
    if (instruction.op === 'try') {
      const caught = probe((at: number, text: Value) => listener.tracer?.catch(at, text), line, instruction.message);
      instruction.handler.unshift(caught, ...assigned(instruction.message, line));
    }
    return instruction.op === 'return' ? [...leaving(instruction.args[0], line), instruction] : [instruction];
  });

  // An expression can reach this function through a function value of the run.
  const enter = (): number => listener.tracer?.enter(fn.name, header) ?? (effect ? refusal(effect) : 0);
  const given = Array.from({ length: fn.params + fn.captures }, (_, register) => assigned(register, fn.line));
  fn.body.unshift(probeInstruction(enter, depth, [], fn.line), ...given.flat());
  fn.body.push(...leaving({ value: UNIT }, fn.line));
  return own;
}
