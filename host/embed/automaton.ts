// The automaton that re2js compiles a pattern to, as plain data. The Python target runs it, and the verifier reasons
// about it.
import { RE2JS, RE2JSException } from 're2js';

/**
 * An instruction of re2js. Its class has the numbers of the `op`s. None of this is public, so package.json pins the
 * version, and tests/targets/re2js.test.js checks what is read here.
 */
interface Instruction {
  readonly op: number;
  readonly out: number;
  readonly arg: number;
  readonly runes: ArrayLike<number>;
  matchRune(code: number): boolean;
}

/** The bits of `Step.needs`. */
export const Context = { lineStart: 1, lineEnd: 2, textStart: 4, textEnd: 8, wordEdge: 16, noWordEdge: 32 } as const;

export interface Step {
  readonly needs: number;
  readonly next: readonly number[];
  /** Where the runs of characters that it takes start and end, in turn. Null if it takes none. */
  readonly edges: readonly number[] | null;
}

export interface Automaton {
  readonly start: number;
  /** Null is a match. */
  readonly steps: readonly (Step | null)[];
}

export const CODE_POINTS = 0x110000;
const CASED_END = 0x20000;

function edgesOf(instruction: Instruction, name: string): number[] {
  if (name === 'RUNE_ANY') return [0, CODE_POINTS];
  if (name === 'RUNE_ANY_NOT_NL') return [0, 10, 11, CODE_POINTS];
  const runes = Array.from(instruction.runes);
  if (runes.length !== 1) return runes.map((code, at) => code + (at % 2));
  if (name === 'RUNE1') return [runes[0], runes[0] + 1];
  // One letter, in any case.
  const edges: number[] = [];
  for (let code = 0; code < CASED_END; code++) if (instruction.matchRune(code)) edges.push(code, code + 1);
  return edges.length > 0 ? edges : [runes[0], runes[0] + 1];
}

function stepOf(instruction: Instruction): Step | null {
  const { op, out, arg } = instruction;
  const [name] = Object.entries(instruction.constructor).find(([, each]) => each === op) as [string, number];
  if (name === 'MATCH') return null;
  if (name.startsWith('RUNE')) return { needs: 0, next: [out], edges: edgesOf(instruction, name) };
  const next = name === 'FAIL' ? [] : name.startsWith('ALT') ? [out, arg] : [out];
  return { needs: name === 'EMPTY_WIDTH' ? arg : 0, next, edges: null };
}

/** Undefined if the pattern is invalid. */
export function automatonOf(pattern: string): Automaton | undefined {
  try {
    const { start, inst } = RE2JS.compile(pattern).re2().prog as { start: number; inst: Instruction[] };
    return { start, steps: inst.map(stepOf) };
  } catch (error) {
    if (error instanceof RE2JSException) return undefined;
    throw error;
  }
}
