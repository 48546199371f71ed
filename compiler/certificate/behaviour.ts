// The part of the certificate that is worked out from BIR alone, such as termination and effects. It needs no source,
// so it is true whichever compiler wrote the BIR.
import { effectsOf, reachableExterns, reachableFrom, reachableUses } from '../../vm/analysis/reach.js';
import { type BirFunction, bodiesOf, type Instruction, isLoop, type Program } from '../../vm/bir/program.js';
import type { Effect, Operation } from '../../vm/operations/operation.js';
import { CORE_MONOMERS } from '../../vm/operations/table.js';
import { adaptersAtBoundary } from './adapters.js';
import { recursiveFunctions } from './recursion.js';

/** Something that may never end. The file is named as in the BIR. */
export interface Unbounded {
  what: string;
  file: string;
  line: number;
}

export interface Behaviour {
  terminates: boolean;
  unbounded: Unbounded[];
  recursion: string[];
  deterministic: boolean;
  effects: Effect[];
  externs: string[];
  monomers: string[];
  core_share: number;
  cyclomatic_complexity: number;
  loop_depth: number;
}

const UNREPEATABLE = new Set<Effect>(['host', 'net', 'process', 'random']);

/** The test of a `while` is an `if` inside it. */
const DECISIONS = new Set<Instruction['op']>(['if', 'loop', 'for', 'try']);

interface Structure {
  decisions: number;
  loopDepth: number;
  unbounded: Unbounded[];
}

function structureOf({ body, file, uses }: BirFunction): Structure {
  const found: Structure = { decisions: 0, loopDepth: 0, unbounded: [] };
  const bodies = [{ body, depth: 0 }];
  for (const { body, depth } of bodies) {
    found.loopDepth = Math.max(found.loopDepth, depth);
    for (const instruction of body) {
      if (DECISIONS.has(instruction.op)) found.decisions++;
      if (instruction.op === 'while') found.unbounded.push({ what: 'while', file, line: instruction.line });
      for (const inner of bodiesOf(instruction))
        bodies.push({ body: inner, depth: depth + Number(isLoop(instruction)) });
    }
  }
  for (const { operation, line } of uses)
    if (operation.traits.isUnbounded) found.unbounded.push({ what: operation.name, file, line });
  found.unbounded.sort((a, b) => a.line - b.line);
  return found;
}

function isCore({ monomer }: Operation): boolean {
  return monomer !== undefined && monomer < CORE_MONOMERS;
}

/** Of all that the circuit can reach; without one, of all that the exports can. */
export function behaviourOf(program: Program): Behaviour {
  const { circuit, exports } = program;
  const entries = circuit ? [circuit.fn] : [...exports.values()];
  const roots = [...entries, ...adaptersAtBoundary(program)];
  const called = reachableFrom(entries);
  const functions = [...reachableFrom(roots)];
  const structures = functions.map(structureOf);
  const isOwn = (fn: BirFunction): boolean => fn.file === roots[0].file || !fn.file.startsWith('stdlib/');
  const own = structures.filter((_, at) => called.has(functions[at]) && isOwn(functions[at]));
  const unbounded = structures.flatMap((structure) => structure.unbounded);
  const effects = effectsOf(roots);
  const monomers = reachableUses(roots)
    .map(({ operation }) => operation)
    .filter(({ monomer }) => monomer !== undefined);
  return {
    terminates: unbounded.length === 0,
    unbounded,
    recursion: [...new Set([...recursiveFunctions(functions)].map(({ name }) => name))].sort(),
    deterministic: effects.every((effect) => !UNREPEATABLE.has(effect)),
    effects,
    externs: reachableExterns(program, roots)
      .map(({ name }) => name)
      .sort(),
    monomers: [...new Set(monomers.map(({ name }) => name))].sort(),
    core_share: monomers.length === 0 ? 1 : monomers.filter(isCore).length / monomers.length,
    cyclomatic_complexity: own.reduce((sum, { decisions }) => sum + decisions, 1),
    loop_depth: own.reduce((deepest, { loopDepth }) => Math.max(deepest, loopDepth), 0),
  };
}
