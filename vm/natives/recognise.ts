// Tells whether a function is one that a native stands for. BIR is not trusted, so a name and a file only pick the
// candidate. The function, and all that it can call, must then equal a recorded definition instruction for
// instruction. An edited, forged or older one runs as it is written.
import { type Assignment, type BirFunction, type Construct, type Operand, walk } from '../bir/program.js';
import { Kind } from '../values/kinds.js';
import { showFloat } from '../values/show.js';
import { isStr, unitsOf } from '../values/text.js';
import type { Type } from '../values/type.js';
import { Float } from '../values/value.js';
import { DEFINITIONS } from './definitions.js';

function operandText(operand: Operand): string {
  if (typeof operand === 'number') return `%${operand}`;
  const { value } = operand;
  if (isStr(value)) return JSON.stringify(unitsOf(value));
  if (value instanceof Float) return showFloat(value.float);
  return typeof value === 'object' ? '()' : `${value}`;
}

function typeText({ kind, symbol, parts }: Type): string {
  return `${kind}${symbol}<${parts.map(typeText).join()}>`;
}

function computationText(instruction: Assignment, numberOf: (fn: BirFunction) => number): string {
  switch (instruction.op) {
    case 'operate':
      return `.${instruction.operation.name}`;
    case 'call':
    case 'once':
      return `${instruction.op} @${numberOf(instruction.callee)}`;
    case 'record':
    case 'is': {
      const { kind, fn, size, typeSymbol, name } = instruction.shape;
      if (fn !== null) return `closure @${numberOf(fn)}`;
      return `${instruction.op} ${kind === Kind.tuple ? size : `${typeSymbol} ${name}`}`;
    }
    case 'check':
      return `check ${typeText(instruction.type)}`;
    case 'field':
      return `field ${instruction.name}`;
    case 'part':
      return `part ${instruction.index}`;
    case 'move':
    case 'array':
    case 'map':
    case 'apply':
      return instruction.op;
  }
}

/** No recorded function is longer, so a longer one is not even written out. */
const MAX_SIZE = 500;

/** All that decides what a call gives, with a text for each function reached. Names and lines are left out. */
export function* definitionOf(root: BirFunction): Generator<string, void, void> {
  const reached = [root];
  const numberOf = (fn: BirFunction): number => (reached.includes(fn) ? reached.indexOf(fn) : reached.push(fn) - 1);
  for (const fn of reached) {
    if (fn.size > MAX_SIZE) return yield 'too long';
    let text = `fn ${fn.params} ${fn.captures}`;
    const open: Construct[] = [];
    walk(fn.body, {
      enter(instruction) {
        if ('target' in instruction) text += `;%${instruction.target}=${computationText(instruction, numberOf)}`;
        else text += `;${instruction.op}`;
        if ('counter' in instruction) text += ` %${instruction.counter}`;
        if ('message' in instruction) text += ` %${instruction.message}`;
        if ('construct' in instruction) text += ` ${open.indexOf(instruction.construct)}`;
        if ('body' in instruction) open.push(instruction);
        for (const operand of instruction.args) text += ` ${operandText(operand)}`;
      },
      turn: () => void (text += ';else'),
      leave() {
        open.pop();
        text += ';end';
      },
    });
    yield text;
  }
}

const verdicts = new WeakMap<BirFunction, boolean>();

function matches(fn: BirFunction, recorded: readonly string[]): boolean {
  let count = 0;
  for (const text of definitionOf(fn)) if (text !== recorded[count++]) return false;
  return count === recorded.length;
}

/** The function's key in `NATIVES`, if it has a native. */
export function nativeNameOf(fn: BirFunction): string | undefined {
  if (fn.outline !== undefined) return fn.outline.native;
  if (!fn.file.startsWith('stdlib/') || fn.outermost) return undefined;
  const name = `${fn.file.slice('stdlib/'.length, -'.pcd'.length)}.${fn.name}`;
  const recorded = DEFINITIONS[name];
  if (recorded === undefined) return undefined;
  if (!verdicts.has(fn)) verdicts.set(fn, matches(fn, recorded));
  return verdicts.get(fn) ? name : undefined;
}
