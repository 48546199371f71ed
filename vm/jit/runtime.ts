// Everything that generated code can name.
import type { BirFunction } from '../bir/program.js';
import { isCatchable, leaving } from '../fault.js';
import * as instructions from '../instructions.js';
import { interpret } from '../interpreter/execute.js';
import { FEW_OPERANDS, meter, refuel, reserve, reserveOperands, spend } from '../meter.js';
import { NATIVES } from '../natives/table.js';
import { element, lengthOf, slice } from '../operations/access.js';
import { substring } from '../operations/strings.js';
import { operationNamed } from '../operations/table.js';
import { Dict, dictOf, lookUp, putOwned, removeOwned, takeOverDict } from '../values/dict.js';
import { equal } from '../values/equal.js';
import { correctedModulo, highHalf, joinHalves, remainderOfHalves, splitInt } from '../values/halves.js';
import { andInts, orInts, xorInts } from '../values/integer.js';
import { itemAt, itemsOf, List, popOwned, pushItem, pushOwned, setItem, setOwned } from '../values/list.js';
import { pair, type Rec, slotsOf, tupleShape, UNIT } from '../values/record.js';
import { show } from '../values/show.js';
import { characterAt, concat, isStr, Text, toStr } from '../values/text.js';
import { conform, Type } from '../values/type.js';
import { Float, type Value } from '../values/value.js';
import { DEPTH_BITS } from './bounds.js';

/** Carries on in the interpreter. `depth` counts the call to `fn`. */
function descend(fn: BirFunction, depth: number, args: Value[]): Value {
  return interpret(fn, args, depth & ((1 << DEPTH_BITS) - 1));
}

/** Calls a value that has no generated entry: a function of another program, or no fitting function at all. */
function applySlowly(depth: number, callee: Value, args: Value[]): Value {
  return descend(instructions.calleeOf(callee, args.length), depth + 1, [...args, ...slotsOf(callee as Rec)]);
}

function leave(thrown: unknown, fn: BirFunction, line: number): unknown {
  return leaving(thrown, instructions.frameOf(fn, line));
}

/** The message for a `catch`, which throws on what it may not catch. */
function caught(thrown: unknown): Value {
  if (isCatchable(thrown)) return toStr(thrown.message);
  throw thrown;
}

/** `(a * b + c) % m` without a bigint, for natural numbers with `a * b + c` under 2^63 and `m` up to 2^50. */
function productRemainder(a: number, b: number, c: number, m: number): number {
  return correctedModulo(a * b + c, Math.imul(a, b) + (c | 0), m);
}

/** Up to this size a copy is cheaper than going back and forth between two versions. */
const COPIED_SIZE = 64;

/** `set` on a list that stays in use beside the result, as in a backtracking search. */
function setBeside(list: List, index: number, value: Value): List {
  if (list.size > COPIED_SIZE) return setItem(list, index, value);
  if (list.size > FEW_OPERANDS) reserve(list.size * 8);
  const copy = new List(itemsOf(list).slice());
  copy.elementType = list.elementType;
  return setOwned(copy, index, value);
}

/** Stores into a list that nothing else can read, and gives what was there. */
function exchange(list: List, index: number, value: Value): Value {
  if (list.history !== null || list.elementType !== null) return exchangeSlowly(list, index, value);
  const old = list.items[index];
  list.items[index] = value;
  return old;
}

function exchangeSlowly(list: List, index: number, value: Value): Value {
  const old = itemAt(list, index);
  setOwned(list, index, value);
  return old;
}

/** `split` for a string that is too short to be charged for. JavaScript's own is slow to get started. */
function splitLine(line: string, mark: string): List {
  const pieces: Value[] = [];
  let start = 0;
  for (let end = line.indexOf(mark); end >= 0; end = line.indexOf(mark, start)) {
    pieces.push(line.slice(start, end));
    start = end + 1;
  }
  spend(pieces.push(line.slice(start)) >>> 3);
  reserve(pieces.length * 32);
  return new List(pieces);
}

/** What is written here keeps V8 from dropping the read. */
const lastRead = new Uint16Array(1);

/** Makes V8 store a short string in one piece. See templates.ts. */
function compact(value: Value): void {
  if (typeof value === 'string' && value.length > 0) lastRead[0] = value.charCodeAt(0);
}

function adopt(table: Value, row: Value): void {
  if (row instanceof List && table instanceof List) row.owner = table;
}

export const RUNTIME = {
  ...{ Dict, Float, List, NATIVES, Text, Type, UNIT, meter },
  ...{ applySlowly, caught, descend, leave, productRemainder, refuel, reserveOperands, operationNamed, tupleShape },
  ...{ characterAt, concat, conform, element, equal, isStr, lengthOf, show, toStr },
  ...{ adopt, andInts, compact, dictOf, exchange, orInts, pair, popOwned, slice, splitLine, substring, xorInts },
  ...{ lookUp, pushItem, pushOwned, putOwned, removeOwned, setBeside, setItem, setOwned, takeOverDict },
  ...{ highHalf, joinHalves, remainderOfHalves, splitInt },
  ...instructions,
};
