// The interpreter's loop: one `switch` over the opcodes of bytecode.ts. `node` is the current instruction (nodes.ts),
// and `slots` holds the values of the current call. A PCD call switches to another frame (frames.ts) within the same
// loop, so it uses none of JavaScript's stack. Each case handles the common kinds of operand itself, and leaves
// the others, and their faults, to the operation table.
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
import { andInts } from '../values/integer.js';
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
import * as integers from './integers.js';
import { decode, nodeAt } from './nodes.js';
import * as operands from './operands.js';
import { routineOf } from './routines.js';
import type { Thread } from './thread.js';

// V8 folds a constant of this module into the loop, but reads an import anew each time.
const { meter } = metering;
const { Dict, lookUp, putOwned, takeOverDict } = dicts;
const { List, popOwned, pushItem, pushOwned, setItem, setOwned } = lists;
const { pair, slot, UNIT } = records;
const { characterAt, concat, Text } = texts;
const { Float } = values;
const { acquire } = frames;
const { gather, makeRecord } = operands;
const { unboxed } = integers;
const { isInt, onIntegers } = integers;
const { i64: I64, string: STRING } = Kind;
const SAFE = Number.MAX_SAFE_INTEGER;
const [add, sub, mul, div, mod, bitAnd, lt, le, gt, ge, not, index, len, push, set, pop] =
  'add sub mul div mod bit_and lt le gt ge not index len push set pop'
    .split(' ')
    .map((name) => operationNamed(name).run as Native);

/**
 * Gives the result of the outermost call, `WAITING`, or undefined when the meter needs fuel. Leaving for that lets V8 enter its
 * best code next time, which it cannot do in the middle of a loop.
 */
export function dispatch(thread: Thread): Value | undefined {
  let { slots } = thread.frame;
  let node = thread.resumeAt === 0 ? thread.frame.routine.entry : nodeAt(thread.frame.routine, thread.resumeAt);
  const { isHot } = thread.tier;
  try {
    for (;;) {
      let holds: boolean;
      switch (node.op) {
        case 0 satisfies Op.Move:
          slots[node.r] = slots[node.a];
          node = node.next;
          continue;
        case 1 satisfies Op.Add: {
          const a = slots[node.a];
          const b = slots[node.b];
          if (typeof a === 'number' && typeof b === 'number' && a + b <= SAFE && a + b >= -SAFE) slots[node.r] = a + b;
          else if (a instanceof Float && b instanceof Float) slots[node.r] = new Float(a.float + b.float);
          else
            slots[node.r] =
              typeof b === 'string' && (typeof a === 'string' || a instanceof Text) ? concat(a, b) : add(a, b);
          node = node.next;
          continue;
        }
        case 2 satisfies Op.Sub: {
          const a = slots[node.a];
          const b = slots[node.b];
          if (typeof a === 'number' && typeof b === 'number' && a - b <= SAFE && a - b >= -SAFE) slots[node.r] = a - b;
          else slots[node.r] = a instanceof Float && b instanceof Float ? new Float(a.float - b.float) : sub(a, b);
          node = node.next;
          continue;
        }
        case 3 satisfies Op.Mul: {
          const a = slots[node.a];
          const b = slots[node.b];
          if (typeof a === 'number' && typeof b === 'number' && a * b <= SAFE && a * b >= -SAFE)
            slots[node.r] = a * b + 0;
          else slots[node.r] = a instanceof Float && b instanceof Float ? new Float(a.float * b.float) : mul(a, b);
          node = node.next;
          continue;
        }
        case 4 satisfies Op.Div: {
          const a = slots[node.a];
          const b = slots[node.b];
          if (typeof a === 'number' && typeof b === 'number' && b !== 0) slots[node.r] = Math.trunc(a / b) + 0;
          else slots[node.r] = a instanceof Float && b instanceof Float ? new Float(a.float / b.float) : div(a, b);
          node = node.next;
          continue;
        }
        case 5 satisfies Op.Mod: {
          const a = slots[node.a];
          const b = slots[node.b];
          if (typeof a !== 'number' || typeof b !== 'number' || b === 0) slots[node.r] = mod(a, b);
          else if (a >= 0 && a <= 0x7fffffff && b > 0 && b <= 0x7fffffff) slots[node.r] = (a | 0) % (b | 0);
          else slots[node.r] = unboxed(a - Math.trunc(a / b) * b);
          node = node.next;
          continue;
        }
        case 6 satisfies Op.BitAnd: {
          const a = slots[node.a];
          const b = slots[node.b];
          if (typeof a === 'number' && typeof b === 'number' && b >= 0 && b <= 0xffffffff)
            slots[node.r] = (a & b) >>> 0;
          else slots[node.r] = isInt(a) && isInt(b) ? andInts(a, b) : bitAnd(a, b);
          node = node.next;
          continue;
        }
        case 7 satisfies Op.Index: {
          const a = slots[node.a];
          const b = slots[node.b];
          if (typeof b !== 'number' || b < 0)
            slots[node.r] = (typeof b === 'string' && a instanceof Dict ? lookUp(a, b) : undefined) ?? index(a, b);
          else if (a instanceof List && b < a.items.length) slots[node.r] = a.items[b];
          else if (typeof a === 'string' && b < a.length) slots[node.r] = a[b];
          else slots[node.r] = a instanceof Text && b < a.length ? characterAt(a, b) : index(a, b);
          node = node.next;
          continue;
        }
        case 8 satisfies Op.Length: {
          const a = slots[node.a];
          slots[node.r] = a instanceof List ? a.size : typeof a === 'string' || a instanceof Text ? a.length : len(a);
          node = node.next;
          continue;
        }
        case 9 satisfies Op.Push: {
          const a = slots[node.a];
          const b = slots[node.b];
          const { d: from, e: into } = node;
          let result: Value;
          if (a instanceof List) result = from >= 0 && slots[from] === a ? pushOwned(a, b) : pushItem(a, b);
          else result = push(a, b);
          if (result !== a || from !== into) {
            if (from >= 0) slots[from] = UNIT;
            slots[into] = slots[node.r] = result;
          }
          node = node.next;
          continue;
        }
        case 10 satisfies Op.Set: {
          const a = slots[node.a];
          const b = slots[node.b];
          const c = slots[node.c];
          const { d: from, e: into } = node;
          const owned = from >= 0 && slots[from] === a;
          let result: Value = a;
          if (a instanceof List && typeof b === 'number' && b >= 0 && b < a.size) {
            if (owned && a.history === null && a.elementType === null) a.items[b] = c;
            else result = owned ? setOwned(a, b, c) : setItem(a, b, c);
          } else if (a instanceof Dict && (typeof b === 'string' || typeof b === 'number'))
            result = putOwned(owned ? a : takeOverDict(a), b, c);
          else result = set(a, b, c);
          if (result !== a || from !== into) {
            if (from >= 0) slots[from] = UNIT;
            slots[into] = slots[node.r] = result;
          }
          node = node.next;
          continue;
        }
        case 11 satisfies Op.Operate: {
          const { fuel } = meter;
          slots[node.r] = (node.reference as Native)(
            node.a < 0 ? undefined : slots[node.a],
            node.b < 0 ? undefined : slots[node.b],
            node.c < 0 ? undefined : slots[node.c],
          );
          // An operation refuels by itself, and the tier is only reviewed in a pause.
          if (!isHot && meter.fuel > fuel) return thread.pause(node.at, node.next.at);
          node = node.next;
          continue;
        }
        case 12 satisfies Op.Array:
          slots[node.r] = new List(node.list.length === 0 ? [] : gather(node.list, slots));
          node = node.next;
          continue;
        case 13 satisfies Op.Map:
          slots[node.r] = instructions.makeMap(gather(node.list, slots));
          node = node.next;
          continue;
        case 14 satisfies Op.Record:
          slots[node.r] = makeRecord(node.reference as Shape, node.list, slots);
          node = node.next;
          continue;
        case 15 satisfies Op.Field: {
          const a = slots[node.a] as Rec;
          if (a.shape !== node.shape) {
            const { name } = node.reference as FieldSite;
            if (a instanceof Dict) {
              slots[node.r] = instructions.field(a, name);
              node = node.next;
              continue;
            }
            node.b = instructions.fieldIndex(a, name);
            node.shape = a.shape;
          }
          const at = node.b;
          if (at < 4) slots[node.r] = at < 2 ? (at === 0 ? a.f0 : a.f1) : at === 2 ? a.f2 : a.f3;
          else slots[node.r] = at < 6 ? (at === 4 ? a.f4 : a.f5) : at === 6 ? a.f6 : slot(a, at);
          node = node.next;
          continue;
        }
        case 16 satisfies Op.Part: {
          const a = slots[node.a] as Rec;
          const at = node.b;
          slots[node.r] =
            a.shape?.fn === null && at < 2 && at < a.shape.size ? (at === 0 ? a.f0 : a.f1) : instructions.part(a, at);
          node = node.next;
          continue;
        }
        case 17 satisfies Op.Check: {
          const a = slots[node.a];
          if (node.shape !== null && (a as Rec).shape === node.shape) slots[node.r] = a;
          else {
            const { type, what } = node.reference as CheckSite;
            if (typeof a === 'number' ? type.kind === I64 : typeof a === 'string' && type.kind === STRING)
              slots[node.r] = a;
            else {
              slots[node.r] = conform(a, type, what);
              if (type.dependsOnShapeAlone()) node.shape = (a as Rec).shape;
            }
          }
          node = node.next;
          continue;
        }
        case 18 satisfies Op.Call:
        case 19 satisfies Op.Apply: {
          const { list, d: from } = node;
          const count = list.length;
          const closure = node.op === (19 satisfies Op.Apply) ? (slots[node.a] as Rec) : undefined;
          const shape: Shape | undefined = closure === undefined ? (node.reference as Shape) : closure.shape;
          if (isHot && shape?.arity === count && shape.direct !== null && canHandOff(thread)) {
            if (from >= 0) slots[from] = UNIT;
            const result = callGenerated(thread, shape.direct, closure ?? UNIT, gather(list, slots));
            ({ slots } = thread.frame);
            slots[node.r] = result;
            if (node.e >= 0) slots[node.e] = UNIT;
            node = node.next;
            continue;
          }
          let routine = shape?.arity === count ? shape.routine : null;
          routine ??= routineOf(
            closure === undefined ? (shape.fn as BirFunction) : instructions.calleeOf(closure, count),
          );
          let next = routine.free;
          if (next === null || routine.cleared.length > 0) next = acquire(routine);
          else routine.free = next.nextFree;
          const nextSlots = next.slots;
          for (let at = 0; at < shape.size; at++)
            nextSlots[count + at] = at === 0 ? (closure as Rec).f0 : slot(closure as Rec, at);
          if (thread.depth >= MAX_CALL_DEPTH) throw frames.callTooDeep();
          for (let at = 0; at < count; at++) nextSlots[at] = slots[list[at]];
          if (from >= 0) {
            const into = routine.soleParameters[node.b];
            if (into >= 0 && slots[from] === nextSlots[node.b]) nextSlots[into] = slots[from];
            slots[from] = UNIT;
          }
          const caller = thread.frame;
          caller.call = node;
          next.caller = caller;
          thread.frame = next;
          thread.depth++;
          slots = nextSlots;
          node = routine.entry;
          if ((meter.fuel -= routine.steps) < 0) return thread.pause(-1, 0);
          continue;
        }
        case 20 satisfies Op.Once: {
          const known = instructions.knownConstant((node.reference as Shape).fn as BirFunction);
          if (known !== undefined) slots[node.r] = known;
          node = known === undefined ? node.next : node.other;
          continue;
        }
        case 21 satisfies Op.Keep:
          instructions.keepConstant((node.reference as Shape).fn as BirFunction, slots[node.r]);
          node = node.next;
          continue;
        case 22 satisfies Op.Jump:
          node = node.next;
          continue;
        case 23 satisfies Op.Test: {
          const a = slots[node.a];
          node = a === true || (a !== false && instructions.condition(a)) ? node.next : node.other;
          continue;
        }
        case 24 satisfies Op.Equal:
        case 25 satisfies Op.NotEqual: {
          const a = slots[node.a];
          const b = slots[node.b];
          if (typeof a === 'number' && typeof b === 'number') holds = a === b;
          else holds = typeof a === 'string' && typeof b === 'string' ? a === b : equal(a, b);
          if (node.op === (25 satisfies Op.NotEqual)) holds = !holds;
          break;
        }
        case 26 satisfies Op.Less: {
          const a = slots[node.a];
          const b = slots[node.b];
          holds = typeof a === 'number' && typeof b === 'number' ? a < b : lt(a, b) === true;
          break;
        }
        case 27 satisfies Op.AtMost: {
          const a = slots[node.a];
          const b = slots[node.b];
          holds = typeof a === 'number' && typeof b === 'number' ? a <= b : le(a, b) === true;
          break;
        }
        case 28 satisfies Op.Greater: {
          const a = slots[node.a];
          const b = slots[node.b];
          holds = typeof a === 'number' && typeof b === 'number' ? a > b : gt(a, b) === true;
          break;
        }
        case 29 satisfies Op.AtLeast: {
          const a = slots[node.a];
          const b = slots[node.b];
          holds = typeof a === 'number' && typeof b === 'number' ? a >= b : ge(a, b) === true;
          break;
        }
        case 30 satisfies Op.Is: {
          const a = slots[node.a] as Rec;
          const shape = node.reference as Shape;
          holds = a.shape === shape || (shape.name === '' && instructions.hasShape(a, shape));
          break;
        }
        case 31 satisfies Op.Not: {
          const a = slots[node.a];
          holds = a === false || (a !== true && not(a) === true);
          break;
        }
        case 32 satisfies Op.LoopStart:
          slots[node.r + 1] = instructions.loopCount(slots[node.a]);
          slots[node.r] = 0;
          node = node.next;
          continue;
        case 33 satisfies Op.ForStart: {
          const sequence = instructions.sequenceOf(slots[node.a]);
          slots[node.r] = 0;
          slots[node.r + 1] = lengthOf(sequence);
          slots[node.r + 2] = sequence;
          node = node.next;
          continue;
        }
        case 34 satisfies Op.LoopRound:
        case 35 satisfies Op.ForRound: {
          const state = node.r;
          const round = slots[state] as number;
          if (round >= (slots[state + 1] as number)) {
            node = node.next;
            continue;
          }
          if (isHot && (node.reference as LoopSite).entry !== null) {
            const next = finishLoop(thread, node.reference as LoopSite);
            if (next >= 0) return thread.pause(node.at, next);
          }
          slots[state] = round + 1;
          if (node.op === (34 satisfies Op.LoopRound)) slots[node.a] = round;
          else {
            const walked = slots[state + 2] as lists.List | Str;
            if (walked instanceof List && round < walked.items.length) slots[node.a] = walked.items[round];
            else
              slots[node.a] = walked instanceof Text ? characterAt(walked, round) : (element(walked, round) as Value);
          }
          if ((meter.fuel -= node.b) < 0) return thread.pause(node.at, node.other.at);
          node = node.other;
          continue;
        }
        case 36 satisfies Op.WhileRound:
          if (isHot && (node.reference as LoopSite).entry !== null) {
            const next = finishLoop(thread, node.reference as LoopSite);
            if (next >= 0) return thread.pause(node.at, next);
          }
          if ((meter.fuel -= node.b) < 0) return thread.pause(node.at, node.next.at);
          node = node.next;
          continue;
        case 37 satisfies Op.Return: {
          const result = slots[node.a];
          let sole: Value = UNIT;
          if (node.d >= 0) {
            sole = slots[node.d];
            slots[node.d] = UNIT;
          }
          const { frame } = thread;
          const { caller, routine } = frame;
          frame.nextFree = routine.free;
          routine.free = frame;
          if (caller === null) return result;
          thread.frame = caller;
          thread.depth--;
          const { call } = caller;
          slots = caller.slots;
          slots[call.r] = result;
          if (call.e >= 0) slots[call.e] = call.c === 1 || sole === result ? sole : UNIT;
          node = call.next;
          continue;
        }
        case 38 satisfies Op.Finish:
          metering.currentRun().outputLine = thread.frame.routine.lines[node.at];
          return slots[node.a];
        case 39 satisfies Op.Wait: {
          const result = ((node.reference as Operation).run as Native)(
            node.a < 0 ? undefined : slots[node.a],
            node.b < 0 ? undefined : slots[node.b],
            node.c < 0 ? undefined : slots[node.c],
            node.d < 0 ? undefined : slots[node.d],
            node.e < 0 ? undefined : slots[node.e],
          );
          thread.pause(node.at, node.next.at);
          if (result === WAITING) return result;
          ({ slots } = thread.frame);
          slots[node.r] = result;
          node = node.next;
          continue;
        }
        case 40 satisfies Op.Signal: {
          const { fn, lines } = thread.frame.routine;
          const ending = node.reference as Exclude<Ending['op'], 'return'>;
          throw instructions.signalOf(ending, slots[node.a], fn, lines[node.at]);
        }
        case 41 satisfies Op.Pop: {
          const a = slots[node.a];
          const { d: from } = node;
          const owned = from >= 0 && slots[from] === a && a instanceof List && a.size > 0;
          const result = owned ? pair(a, popOwned(a)) : (pop(a) as Rec);
          if (from >= 0) slots[from] = UNIT;
          slots[node.r] = result;
          slots[node.e] = result.f0;
          node = node.next;
          continue;
        }
        case 42 satisfies Op.Pass: {
          const sole = slots[node.d];
          slots[node.d] = UNIT;
          slots[node.e] = node.a < 0 || slots[node.a] === sole ? sole : UNIT;
          node = node.next;
          continue;
        }
        case 43 satisfies Op.OnIntegers: {
          const a = slots[node.a];
          const b = slots[node.b];
          if (isInt(a) && isInt(b)) slots[node.r] = onIntegers(node.c, a, b);
          else slots[node.r] = (node.reference as Native)(a, b);
          node = node.next;
          continue;
        }
        default:
          decode(thread.frame.routine, node);
          continue;
      }
      if (node.r >= 0) slots[node.r] = holds;
      node = holds ? node.next : node.other;
    }
  } catch (thrown) {
    thread.at = node.at;
    throw thrown;
  }
}
