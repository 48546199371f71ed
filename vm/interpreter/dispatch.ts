// The interpreter's loop: one `switch` over the bytecode of bytecode.ts. `code` holds the opcodes and their operands,
// `pc` is the place in it, and `slots` holds the values of the current call. A PCD call switches to another frame
// (frames.ts) within the same loop, so it uses none of JavaScript's stack. Each case handles the common kinds of
// operand itself, and leaves the others, and their faults, to the operation table.
//
// The loop returns when the meter needs fuel or an operation waits, and a `Thread` keeps the place at which advance.ts
// resumes it. Once the program is hot, calls and loops that have generated code go there (hand-off.ts).
//
// Two oddities are there for V8. It inlines only so much into one function, so the bodies of the most used helpers are
// repeated here. And it builds a jump table only when the cases are number literals, so each is written as a number,
// which `satisfies` checks against `Op`.
import type { BirFunction, Ending } from '../bir/program.js';
import * as instructions from '../instructions.js';
import { MAX_CALL_DEPTH } from '../limits.js';
import * as metering from '../meter.js';
import { element, lengthOf } from '../operations/access.js';
import type { Native, Operation } from '../operations/operation.js';
import { operationNamed } from '../operations/table.js';
import * as dicts from '../values/dict.js';
import { equal } from '../values/equal.js';
import { Kind } from '../values/kinds.js';
import * as lists from '../values/list.js';
import * as records from '../values/record.js';
import type { Rec, Shape } from '../values/record.js';
import * as texts from '../values/text.js';
import { conform } from '../values/type.js';
import * as values from '../values/value.js';
import type { Str, Value } from '../values/value.js';
import { WAITING } from '../waiting/tasks.js';
import type { CheckSite, FieldSite, LoopSite, Op } from './bytecode.js';
import * as frames from './frames.js';
import { callGenerated, canHandOff, finishLoop } from './hand-off.js';
import { routineOf } from './routines.js';
import type { Thread } from './thread.js';

// V8 folds a constant of this module into the loop, but reads an import anew each time.
const { meter } = metering;
const { Dict, lookUp, putOwned, takeOverDict } = dicts;
const { List, pushItem, pushOwned, setItem, setOwned } = lists;
const { slot } = records;
const { characterAt, concat, Text } = texts;
const { Float } = values;
const { acquire } = frames;
const I64 = Kind.i64;
const SAFE = Number.MAX_SAFE_INTEGER;
const [add, sub, mul, div, mod, bitAnd, lt, le, gt, ge, index, len, push, set] =
  'add sub mul div mod bit_and lt le gt ge index len push set'
    .split(' ')
    .map((name) => operationNamed(name).run as Native);

function gather(code: Int32Array, countAt: number, slots: Value[]): Value[] {
  metering.reserveOperands(code[countAt]);
  const gathered = new Array<Value>(code[countAt]);
  for (let at = 0; at < gathered.length; at++) gathered[at] = slots[code[countAt + 1 + at]];
  return gathered;
}

function makeRecord(shape: Shape, code: Int32Array, countAt: number, slots: Value[]): Rec {
  if (shape.size > 2) return instructions.construct(shape, gather(code, countAt, slots));
  const isTyped = shape.fieldTypes.length > 0;
  const first = slots[code[countAt + 1]];
  const f0 = isTyped ? instructions.conformSlot(first, shape, 0) : first;
  if (shape.size === 1) return { shape, f0 };
  const second = slots[code[countAt + 2]];
  return { shape, f0, f1: isTyped ? instructions.conformSlot(second, shape, 1) : second };
}

/**
 * Gives the result of the outermost call, `WAITING`, or undefined when the meter needs fuel. Leaving for that lets V8 enter its
 * best code next time, which it cannot do in the middle of a loop.
 */
export function dispatch(thread: Thread): Value | undefined {
  let { slots } = thread.frame;
  let { code, references } = thread.frame.routine;
  let pc = thread.resumeAt;
  const { isHot } = thread.tier;
  try {
    for (;;) {
      const r = code[pc + 1];
      let holds: boolean;
      switch (code[pc]) {
        case 0 satisfies Op.Move:
          slots[r] = slots[code[pc + 2]];
          pc += 3;
          continue;
        case 1 satisfies Op.Add: {
          const a = slots[code[pc + 2]];
          const b = slots[code[pc + 3]];
          if (typeof a === 'number' && typeof b === 'number' && a + b <= SAFE && a + b >= -SAFE) slots[r] = a + b;
          else if (a instanceof Float && b instanceof Float) slots[r] = new Float(a.float + b.float);
          else
            slots[r] = typeof b === 'string' && (typeof a === 'string' || a instanceof Text) ? concat(a, b) : add(a, b);
          pc += 4;
          continue;
        }
        case 2 satisfies Op.Sub: {
          const a = slots[code[pc + 2]];
          const b = slots[code[pc + 3]];
          if (typeof a === 'number' && typeof b === 'number' && a - b <= SAFE && a - b >= -SAFE) slots[r] = a - b;
          else slots[r] = a instanceof Float && b instanceof Float ? new Float(a.float - b.float) : sub(a, b);
          pc += 4;
          continue;
        }
        case 3 satisfies Op.Mul: {
          const a = slots[code[pc + 2]];
          const b = slots[code[pc + 3]];
          if (typeof a === 'number' && typeof b === 'number' && a * b <= SAFE && a * b >= -SAFE) slots[r] = a * b + 0;
          else slots[r] = a instanceof Float && b instanceof Float ? new Float(a.float * b.float) : mul(a, b);
          pc += 4;
          continue;
        }
        case 4 satisfies Op.Div: {
          const a = slots[code[pc + 2]];
          const b = slots[code[pc + 3]];
          if (typeof a === 'number' && typeof b === 'number' && b !== 0) slots[r] = Math.trunc(a / b) + 0;
          else slots[r] = a instanceof Float && b instanceof Float ? new Float(a.float / b.float) : div(a, b);
          pc += 4;
          continue;
        }
        case 5 satisfies Op.Mod: {
          const a = slots[code[pc + 2]];
          const b = slots[code[pc + 3]];
          if (typeof a !== 'number' || typeof b !== 'number' || b === 0) slots[r] = mod(a, b);
          else if (a >= 0 && a <= 0x7fffffff && b > 0 && b <= 0x7fffffff) slots[r] = (a | 0) % (b | 0);
          else slots[r] = a - Math.trunc(a / b) * b + 0;
          pc += 4;
          continue;
        }
        case 6 satisfies Op.BitAnd: {
          const a = slots[code[pc + 2]];
          const b = slots[code[pc + 3]];
          slots[r] =
            typeof a === 'number' && typeof b === 'number' && b >= 0 && b <= 0xffffffff ? (a & b) >>> 0 : bitAnd(a, b);
          pc += 4;
          continue;
        }
        case 7 satisfies Op.Index: {
          const a = slots[code[pc + 2]];
          const b = slots[code[pc + 3]];
          if (typeof b !== 'number' || b < 0)
            slots[r] = (typeof b === 'string' && a instanceof Dict ? lookUp(a, b) : undefined) ?? index(a, b);
          else if (a instanceof List && b < a.items.length) slots[r] = a.items[b];
          else if (typeof a === 'string' && b < a.length) slots[r] = a[b];
          else slots[r] = a instanceof Text && b < a.length ? characterAt(a, b) : index(a, b);
          pc += 4;
          continue;
        }
        case 8 satisfies Op.Length: {
          const a = slots[code[pc + 2]];
          slots[r] = a instanceof List ? a.size : typeof a === 'string' || a instanceof Text ? a.length : len(a);
          pc += 3;
          continue;
        }
        case 9 satisfies Op.Push: {
          const a = slots[code[pc + 2]];
          const b = slots[code[pc + 3]];
          const sole = code[pc + 4];
          if (!(a instanceof List)) slots[r] = push(a, b);
          else if (sole < 0) slots[r] = pushItem(a, b);
          else if (slots[sole] === a) pushOwned(a, b);
          else slots[sole] = slots[r] = pushItem(a, b);
          pc += 5;
          continue;
        }
        case 10 satisfies Op.Set: {
          const a = slots[code[pc + 2]];
          const b = slots[code[pc + 3]];
          const c = slots[code[pc + 4]];
          const sole = code[pc + 5];
          const owned = sole >= 0 && slots[sole] === a;
          if (
            owned &&
            a instanceof List &&
            a.history === null &&
            a.elementType === null &&
            typeof b === 'number' &&
            b >= 0 &&
            b < a.size
          ) {
            a.items[b] = c;
            pc += 6;
            continue;
          }
          let result: Value;
          if (a instanceof List && typeof b === 'number' && b >= 0 && b < a.size)
            result = owned ? setOwned(a, b, c) : setItem(a, b, c);
          else if (a instanceof Dict && (typeof b === 'string' || typeof b === 'number'))
            result = putOwned(owned ? a : takeOverDict(a), b, c);
          else result = set(a, b, c);
          slots[r] = result;
          if (sole >= 0) slots[sole] = result;
          pc += 6;
          continue;
        }
        case 11 satisfies Op.Operate:
          slots[r] = (references[code[pc + 5]] as Native)(
            code[pc + 2] < 0 ? undefined : slots[code[pc + 2]],
            code[pc + 3] < 0 ? undefined : slots[code[pc + 3]],
            code[pc + 4] < 0 ? undefined : slots[code[pc + 4]],
          );
          pc += 6;
          continue;
        case 12 satisfies Op.Array:
          slots[r] = new List(gather(code, pc + 2, slots));
          pc += 3 + code[pc + 2];
          continue;
        case 13 satisfies Op.Map:
          slots[r] = instructions.makeMap(gather(code, pc + 2, slots));
          pc += 3 + code[pc + 2];
          continue;
        case 14 satisfies Op.Record:
          slots[r] = makeRecord(references[code[pc + 2]] as Shape, code, pc + 3, slots);
          pc += 4 + code[pc + 3];
          continue;
        case 15 satisfies Op.Field: {
          const a = slots[code[pc + 2]] as Rec;
          const site = references[code[pc + 3]] as FieldSite;
          if (a.shape !== site.shape) {
            if (a instanceof Dict) {
              slots[r] = instructions.field(a, site.name);
              pc += 4;
              continue;
            }
            site.index = instructions.fieldIndex(a, site.name);
            site.shape = a.shape;
          }
          const at = site.index;
          slots[r] = at < 2 ? (at === 0 ? a.f0 : a.f1) : at < 4 ? (at === 2 ? a.f2 : a.f3) : slot(a, at);
          pc += 4;
          continue;
        }
        case 16 satisfies Op.Part: {
          const a = slots[code[pc + 2]] as Rec;
          const at = code[pc + 3];
          slots[r] =
            a.shape?.fn === null && at < 2 && at < a.shape.size ? (at === 0 ? a.f0 : a.f1) : instructions.part(a, at);
          pc += 4;
          continue;
        }
        case 17 satisfies Op.Check: {
          const { type, what } = references[code[pc + 3]] as CheckSite;
          const a = slots[code[pc + 2]];
          slots[r] = typeof a === 'number' && type.kind === I64 ? a : conform(a, type, what);
          pc += 4;
          continue;
        }
        case 18 satisfies Op.Call:
        case 19 satisfies Op.Apply: {
          const count = code[pc + 3];
          const closure = code[pc] === (19 satisfies Op.Apply) ? (slots[code[pc + 2]] as Rec) : undefined;
          const shape: Shape | undefined = closure === undefined ? (references[code[pc + 2]] as Shape) : closure.shape;
          if (isHot && shape?.arity === count && shape.direct !== null && canHandOff(thread)) {
            const result = callGenerated(thread, shape.direct, closure ?? records.UNIT, gather(code, pc + 3, slots));
            ({ slots } = thread.frame);
            slots[r] = result;
            pc += 4 + count;
            continue;
          }
          let routine = shape?.arity === count ? shape.routine : null;
          routine ??= routineOf(
            closure === undefined ? (shape.fn as BirFunction) : instructions.calleeOf(closure, count),
          );
          let next = routine.free;
          if (next === null || routine.cleared.length > 0) next = acquire(routine);
          else routine.free = next.nextFree;
          for (let at = 0; at < shape.size; at++)
            next.slots[count + at] = at === 0 ? (closure as Rec).f0 : slot(closure as Rec, at);
          if (thread.depth >= MAX_CALL_DEPTH) throw frames.callTooDeep();
          const nextSlots = next.slots;
          for (let at = 0; at < count; at++) nextSlots[at] = slots[code[pc + 4 + at]];
          const caller = thread.frame;
          caller.callAt = pc;
          caller.resumeAt = pc + 4 + count;
          next.caller = caller;
          thread.frame = next;
          thread.depth++;
          slots = nextSlots;
          ({ code, references } = routine);
          pc = 0;
          if ((meter.fuel -= routine.steps) < 0) return thread.pause(-1, 0);
          continue;
        }
        case 20 satisfies Op.Once: {
          const known = instructions.knownConstant((references[code[pc + 2]] as Shape).fn as BirFunction);
          if (known !== undefined) slots[r] = known;
          pc = known === undefined ? pc + 4 : code[pc + 3];
          continue;
        }
        case 21 satisfies Op.Keep:
          instructions.keepConstant((references[code[pc + 2]] as Shape).fn as BirFunction, slots[r]);
          pc += 3;
          continue;
        case 22 satisfies Op.Jump:
          pc = r;
          continue;
        case 23 satisfies Op.Test: {
          const a = slots[r];
          pc = code[a === true || (a !== false && instructions.condition(a)) ? pc + 2 : pc + 3];
          continue;
        }
        case 24 satisfies Op.Equal:
        case 25 satisfies Op.NotEqual: {
          const a = slots[code[pc + 2]];
          const b = slots[code[pc + 3]];
          if (typeof a === 'number' && typeof b === 'number') holds = a === b;
          else holds = typeof a === 'string' && typeof b === 'string' ? a === b : equal(a, b);
          if (code[pc] === (25 satisfies Op.NotEqual)) holds = !holds;
          break;
        }
        case 26 satisfies Op.Less: {
          const a = slots[code[pc + 2]];
          const b = slots[code[pc + 3]];
          holds = typeof a === 'number' && typeof b === 'number' ? a < b : lt(a, b) === true;
          break;
        }
        case 27 satisfies Op.AtMost: {
          const a = slots[code[pc + 2]];
          const b = slots[code[pc + 3]];
          holds = typeof a === 'number' && typeof b === 'number' ? a <= b : le(a, b) === true;
          break;
        }
        case 28 satisfies Op.Greater: {
          const a = slots[code[pc + 2]];
          const b = slots[code[pc + 3]];
          holds = typeof a === 'number' && typeof b === 'number' ? a > b : gt(a, b) === true;
          break;
        }
        case 29 satisfies Op.AtLeast: {
          const a = slots[code[pc + 2]];
          const b = slots[code[pc + 3]];
          holds = typeof a === 'number' && typeof b === 'number' ? a >= b : ge(a, b) === true;
          break;
        }
        case 30 satisfies Op.Is: {
          const a = slots[code[pc + 2]] as Rec;
          const shape = references[code[pc + 3]] as Shape;
          holds = a.shape === shape || (shape.name === '' && instructions.hasShape(a, shape));
          break;
        }
        case 31 satisfies Op.LoopStart:
          slots[r + 1] = instructions.loopCount(slots[code[pc + 2]]);
          slots[r] = 0;
          pc = code[pc + 3];
          continue;
        case 32 satisfies Op.ForStart: {
          const sequence = instructions.sequenceOf(slots[code[pc + 2]]);
          slots[r] = 0;
          slots[r + 1] = lengthOf(sequence);
          slots[r + 2] = sequence;
          pc = code[pc + 3];
          continue;
        }
        case 33 satisfies Op.LoopRound:
        case 34 satisfies Op.ForRound: {
          const round = slots[r] as number;
          if (round >= (slots[r + 1] as number)) {
            pc += 6;
            continue;
          }
          if (isHot && (references[code[pc + 5]] as LoopSite).entry !== null) {
            const next = finishLoop(thread, references[code[pc + 5]] as LoopSite);
            if (next >= 0) return thread.pause(pc, next);
          }
          slots[r] = round + 1;
          if (code[pc] === (33 satisfies Op.LoopRound)) slots[code[pc + 2]] = round;
          else {
            const walked = slots[r + 2] as lists.List | Str;
            slots[code[pc + 2]] =
              walked instanceof List && round < walked.items.length
                ? walked.items[round]
                : (element(walked, round) as Value);
          }
          if ((meter.fuel -= code[pc + 3]) < 0) return thread.pause(pc, code[pc + 4]);
          pc = code[pc + 4];
          continue;
        }
        case 35 satisfies Op.WhileRound:
          if (isHot && (references[code[pc + 3]] as LoopSite).entry !== null) {
            const next = finishLoop(thread, references[code[pc + 3]] as LoopSite);
            if (next >= 0) return thread.pause(pc, next);
          }
          if ((meter.fuel -= r) < 0) return thread.pause(pc, code[pc + 2]);
          pc = code[pc + 2];
          continue;
        case 36 satisfies Op.Return: {
          const result = slots[r];
          const { frame } = thread;
          const { caller, routine } = frame;
          frame.nextFree = routine.free;
          routine.free = frame;
          if (caller === null) return result;
          thread.frame = caller;
          thread.depth--;
          slots = caller.slots;
          ({ code, references } = caller.routine);
          slots[code[caller.callAt + 1]] = result;
          pc = caller.resumeAt;
          continue;
        }
        case 37 satisfies Op.Finish:
          metering.currentRun().outputLine = thread.frame.routine.lines[pc];
          return slots[r];
        case 38 satisfies Op.Wait: {
          const result = ((references[code[pc + 5]] as Operation).run as Native)(
            code[pc + 2] < 0 ? undefined : slots[code[pc + 2]],
            code[pc + 3] < 0 ? undefined : slots[code[pc + 3]],
            code[pc + 4] < 0 ? undefined : slots[code[pc + 4]],
            code[pc + 6] < 0 ? undefined : slots[code[pc + 6]],
            code[pc + 7] < 0 ? undefined : slots[code[pc + 7]],
          );
          thread.pause(pc, pc + 8);
          if (result === WAITING) return result;
          ({ slots } = thread.frame);
          slots[r] = result;
          pc += 8;
          continue;
        }
        default: {
          const { fn, lines } = thread.frame.routine;
          throw instructions.signalOf(
            references[code[pc + 2]] as Exclude<Ending['op'], 'return'>,
            slots[r],
            fn,
            lines[pc],
          );
        }
      }
      if (r >= 0) slots[r] = holds;
      pc = holds ? code[pc + 4] : code[pc + 5];
    }
  } catch (thrown) {
    thread.at = pc;
    throw thrown;
  }
}
