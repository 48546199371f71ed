// MC_47.MATCH for Python, whose own regular expressions have another syntax and can take exponential time. Each pattern
// is compiled to an automaton here by re2js, the package that the VM uses, and the Python runtime only runs that
// automaton. So a pattern must be known at compile time.
import { automatonOf, type Step } from '../../host/embed/automaton.js';
import { slotsOf } from '../../vm/analysis/slots.js';
import { type BirFunction, forEachInstruction, type Operand } from '../../vm/bir/program.js';
import { isStr, unitsOf } from '../../vm/values/text.js';
import type { Value } from '../../vm/values/value.js';
import { stringLiteral, tuple } from './constants.js';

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

function stepLiteral(step: Step | null): string {
  return step ? tuple([step.needs, tuple([...step.next]), step.edges ? tuple([...step.edges]) : 'None']) : 'None';
}

function automatonLiteral(pattern: string): string {
  const automaton = automatonOf(pattern);
  return automaton ? tuple([automaton.start, `[${automaton.steps.map(stepLiteral).join(', ')}]`]) : 'None';
}

/** A dict of the automata that the functions need. An invalid pattern has none. */
export function patternTable(functions: readonly BirFunction[]): string {
  const patterns = new Set(functions.flatMap(patternsIn).flatMap((use) => use.patterns ?? []));
  return `{${[...patterns].map((pattern) => `${stringLiteral(pattern)}: ${automatonLiteral(pattern)}`).join(', ')}}`;
}
