// MC_47.MATCH for Python, whose own regular expressions have another syntax and can take exponential time. Each pattern
// is compiled to an automaton here by re2js, the package that the VM uses, and the Python runtime only runs that
// automaton. So a pattern must be known at compile time.
import { RE2JS, RE2JSException } from 're2js';
import { slotsOf } from '../../vm/analysis/slots.js';
import { type BirFunction, forEachInstruction, type Operand } from '../../vm/bir/program.js';
import { isStr, unitsOf } from '../../vm/values/text.js';
import type { Value } from '../../vm/values/value.js';
import { stringLiteral, tuple } from './constants.js';

/**
 * An instruction of re2js's automaton. Its class has the numbers of the `op`s. None of this is public, so package.json
 * pins the version, and tests/targets/re2js.test.js checks what is read here.
 */
interface State {
  readonly op: number;
  readonly out: number;
  readonly arg: number;
  readonly runes: ArrayLike<number>;
  matchRune(code: number): boolean;
}

const CODE_POINTS = 0x110000;
const CASED_END = 0x20000;

/** Every literal that an operand can hold, through copies, constants and parameters. Undefined if there is more. */
function literalsIn(fn: BirFunction, operand: Operand, seen: Set<string>): Value[] | undefined {
  if (typeof operand === 'object') return [operand.value];
  if (seen.size === seen.add(`${fn.index} ${operand}`).size) return [];
  const sources: [BirFunction, Operand][] = [];
  let [writes, isOpen] = [0, operand >= fn.params && operand < fn.params + fn.captures];
  forEachInstruction(fn.body, (each) => {
    if (!('target' in each) || each.target !== operand) return;
    const [result] = each.op === 'once' ? each.callee.body : [];
    if (each.op === 'move' || each.op === 'check') sources.push([fn, each.args[0]]);
    else if (each.op === 'once' && result?.op === 'return') sources.push([each.callee, result.args[0]]);
    else return;
    writes++;
  });
  if (operand < fn.params) {
    writes++;
    const callers = fn.program.functions.filter(({ references }) => references.has(fn));
    isOpen ||= callers.length === 0 || fn === fn.program.circuit?.fn;
    for (const caller of callers) {
      forEachInstruction(caller.body, (each) => {
        if (each.op === 'call' && each.callee === fn) sources.push([caller, each.args[operand]]);
        isOpen ||= each.op === 'record' && each.shape.fn === fn;
      });
    }
  }
  if (isOpen || writes !== slotsOf(fn).writes[operand]) return undefined;
  const found = sources.map(([owner, source]) => literalsIn(owner, source, seen));
  return found.includes(undefined) ? undefined : (found as Value[][]).flat();
}

/** For each MC_47.MATCH in a function: its line, and its patterns unless they are computed. */
export function patternsIn(fn: BirFunction): { line: number; patterns: string[] | undefined }[] {
  return fn.uses
    .filter(({ operation }) => operation.name === 'MC_47.MATCH')
    .map(({ args, line }) => ({ line, patterns: literalsIn(fn, args[1], new Set())?.filter(isStr).map(unitsOf) }));
}

/** Where the runs of characters that a state takes start and end, in turn. */
function edgesOf(state: State, name: string): number[] {
  if (name === 'RUNE_ANY') return [0, CODE_POINTS];
  if (name === 'RUNE_ANY_NOT_NL') return [0, 10, 11, CODE_POINTS];
  const runes = Array.from(state.runes);
  if (runes.length !== 1) return runes.map((code, at) => code + (at % 2));
  if (name === 'RUNE1') return [runes[0], runes[0] + 1];
  // One letter, in any case.
  const edges: number[] = [];
  for (let code = 0; code < CASED_END; code++) if (state.matchRune(code)) edges.push(code, code + 1);
  return edges.length > 0 ? edges : [runes[0], runes[0] + 1];
}

function stateLiteral(state: State): string {
  const [name] = Object.entries(state.constructor).find(([, op]) => op === state.op) as [string, number];
  if (name === 'MATCH') return 'None';
  if (name.startsWith('RUNE')) return tuple([0, tuple([state.out]), tuple(edgesOf(state, name))]);
  const following = name === 'FAIL' ? [] : name.startsWith('ALT') ? [state.out, state.arg] : [state.out];
  return tuple([name === 'EMPTY_WIDTH' ? state.arg : 0, tuple(following), 'None']);
}

function automatonOf(pattern: string): string {
  try {
    const { start, inst } = RE2JS.compile(pattern).re2().prog as { start: number; inst: State[] };
    return tuple([start, `[${inst.map(stateLiteral).join(', ')}]`]);
  } catch (error) {
    if (error instanceof RE2JSException) return 'None';
    throw error;
  }
}

/** A dict of the automata that the functions need. An invalid pattern has none. */
export function patternTable(functions: readonly BirFunction[]): string {
  const patterns = new Set(functions.flatMap(patternsIn).flatMap((use) => use.patterns ?? []));
  return `{${[...patterns].map((pattern) => `${stringLiteral(pattern)}: ${automatonOf(pattern)}`).join(', ')}}`;
}
