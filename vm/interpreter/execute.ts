// The reference engine. Each case handles its common kinds in line and leaves the rest to the operation table.
// The cases are number literals, checked against `Op`, because only then does V8 build a jump table.
import type { BirFunction, Ending } from '../bir/program.js';
import { isCatchable, leaving } from '../fault.js';
import * as instructions from '../instructions.js';
import { MAX_CALL_DEPTH } from '../limits.js';
import { currentRun, meter, refuel, spend } from '../meter.js';
import { element, lengthOf } from '../operations/access.js';
import type { Native } from '../operations/operation.js';
import { operationNamed } from '../operations/table.js';
import { Dict, lookUp } from '../values/dict.js';
import { equal } from '../values/equal.js';
import { SAFE } from '../values/integer.js';
import { List, pushItem, setItem } from '../values/list.js';
import { type Rec, type Shape, slot } from '../values/record.js';
import { characterAt, concat, isStr, Text, toStr } from '../values/text.js';
import { conform, type Type } from '../values/type.js';
import { Float, type Str, type Value } from '../values/value.js';
import { routineOf } from './assemble.js';
import type { CallFrame, CallSite, FieldSite, Op } from './bytecode.js';
import { acquire, callTooDeep, release } from './frames.js';

const [add, sub, mul, div, mod, bitAnd, lt, le, gt, ge, index, len, push, set] =
  'add sub mul div mod bit_and lt le gt ge index len push set'
    .split(' ')
    .map((name) => operationNamed(name).run as Native);

function gather(code: Int32Array, countAt: number, slots: Value[]): Value[] {
  const values = new Array<Value>(code[countAt]);
  for (let at = 0; at < values.length; at++) values[at] = slots[code[countAt + 1 + at]];
  return values;
}

/** Runs `fn` as call number `depth`. `args` are its parameters and then its captures. */
export function interpret(fn: BirFunction, args: readonly Value[], depth: number): Value {
  let frame = acquire(routineOf(fn));
  frame.caller = null;
  for (let at = 0; at < args.length; at++) frame.slots[at] = args[at];
  // -1 stands for the start of a call, whose steps are charged at the line of the function.
  let pc = -1;
  for (;;) {
    let { slots } = frame;
    let { code, references } = frame.routine;
    try {
      if (pc < 0) {
        spend(fn.steps);
        pc = 0;
      }
      for (;;) {
        switch (code[pc]) {
          case 0 satisfies Op.Move:
            slots[code[pc + 1]] = slots[code[pc + 2]];
            pc += 3;
            break;
          case 1 satisfies Op.Add: {
            const a = slots[code[pc + 2]];
            const b = slots[code[pc + 3]];
            let sum: Value;
            if (typeof a === 'number' && typeof b === 'number' && Math.abs(a + b) <= SAFE) sum = a + b;
            else if (a instanceof Float && b instanceof Float) sum = new Float(a.float + b.float);
            else sum = isStr(a) && isStr(b) ? concat(a, b) : add(a, b);
            slots[code[pc + 1]] = sum;
            pc += 4;
            break;
          }
          case 2 satisfies Op.Sub: {
            const a = slots[code[pc + 2]];
            const b = slots[code[pc + 3]];
            if (typeof a === 'number' && typeof b === 'number' && Math.abs(a - b) <= SAFE) slots[code[pc + 1]] = a - b;
            else
              slots[code[pc + 1]] = a instanceof Float && b instanceof Float ? new Float(a.float - b.float) : sub(a, b);
            pc += 4;
            break;
          }
          case 3 satisfies Op.Mul: {
            const a = slots[code[pc + 2]];
            const b = slots[code[pc + 3]];
            if (typeof a === 'number' && typeof b === 'number' && Math.abs(a * b) <= SAFE)
              slots[code[pc + 1]] = a * b + 0;
            else
              slots[code[pc + 1]] = a instanceof Float && b instanceof Float ? new Float(a.float * b.float) : mul(a, b);
            pc += 4;
            break;
          }
          case 4 satisfies Op.Div: {
            const a = slots[code[pc + 2]];
            const b = slots[code[pc + 3]];
            if (typeof a === 'number' && typeof b === 'number' && b !== 0) slots[code[pc + 1]] = Math.trunc(a / b) + 0;
            else
              slots[code[pc + 1]] = a instanceof Float && b instanceof Float ? new Float(a.float / b.float) : div(a, b);
            pc += 4;
            break;
          }
          case 5 satisfies Op.Mod: {
            const a = slots[code[pc + 2]];
            const b = slots[code[pc + 3]];
            slots[code[pc + 1]] =
              typeof a === 'number' && typeof b === 'number' && b !== 0 ? a - Math.trunc(a / b) * b + 0 : mod(a, b);
            pc += 4;
            break;
          }
          case 6 satisfies Op.BitAnd: {
            const a = slots[code[pc + 2]];
            const b = slots[code[pc + 3]];
            slots[code[pc + 1]] =
              typeof a === 'number' && typeof b === 'number' && b >= 0 && b <= 0xffffffff
                ? (a & b) >>> 0
                : bitAnd(a, b);
            pc += 4;
            break;
          }
          case 7 satisfies Op.Equal:
            slots[code[pc + 1]] = equal(slots[code[pc + 2]], slots[code[pc + 3]]);
            pc += 4;
            break;
          case 8 satisfies Op.NotEqual:
            slots[code[pc + 1]] = !equal(slots[code[pc + 2]], slots[code[pc + 3]]);
            pc += 4;
            break;
          case 9 satisfies Op.Index: {
            const a = slots[code[pc + 2]];
            const b = slots[code[pc + 3]];
            let found: Value | undefined;
            if (typeof b !== 'number' || b < 0)
              found = typeof b === 'string' && a instanceof Dict ? lookUp(a, b) : undefined;
            else if (a instanceof List) found = b < a.items.length ? a.items[b] : undefined;
            else if (typeof a === 'string') found = b < a.length ? a[b] : undefined;
            else if (a instanceof Text) found = b < a.length ? characterAt(a, b) : undefined;
            slots[code[pc + 1]] = found ?? index(a, b);
            pc += 4;
            break;
          }
          case 10 satisfies Op.Length: {
            const a = slots[code[pc + 2]];
            slots[code[pc + 1]] = a instanceof List || isStr(a) ? lengthOf(a) : len(a);
            pc += 3;
            break;
          }
          case 11 satisfies Op.Push: {
            const a = slots[code[pc + 2]];
            const b = slots[code[pc + 3]];
            slots[code[pc + 1]] = a instanceof List ? pushItem(a, b) : push(a, b);
            pc += 4;
            break;
          }
          case 12 satisfies Op.Set: {
            const a = slots[code[pc + 2]];
            const b = slots[code[pc + 3]];
            const c = slots[code[pc + 4]];
            slots[code[pc + 1]] =
              a instanceof List && typeof b === 'number' && b >= 0 && b < a.size ? setItem(a, b, c) : set(a, b, c);
            pc += 5;
            break;
          }
          case 13 satisfies Op.Operate:
            slots[code[pc + 1]] = (references[code[pc + 5]] as Native)(
              code[pc + 2] < 0 ? undefined : slots[code[pc + 2]],
              code[pc + 3] < 0 ? undefined : slots[code[pc + 3]],
              code[pc + 4] < 0 ? undefined : slots[code[pc + 4]],
            );
            pc += 6;
            break;
          case 14 satisfies Op.Array:
            slots[code[pc + 1]] = new List(gather(code, pc + 2, slots));
            pc += 3 + code[pc + 2];
            break;
          case 15 satisfies Op.Map:
            slots[code[pc + 1]] = instructions.makeMap(gather(code, pc + 2, slots));
            pc += 3 + code[pc + 2];
            break;
          case 16 satisfies Op.Record:
            slots[code[pc + 1]] = instructions.construct(
              references[code[pc + 2]] as Shape,
              gather(code, pc + 3, slots),
            );
            pc += 4 + code[pc + 3];
            break;
          case 17 satisfies Op.Is:
            slots[code[pc + 1]] = instructions.hasShape(slots[code[pc + 2]], references[code[pc + 3]] as Shape);
            pc += 4;
            break;
          case 18 satisfies Op.Field: {
            const a = slots[code[pc + 2]] as Rec;
            const site = references[code[pc + 3]] as FieldSite;
            if (a.shape !== site.shape) {
              site.index = instructions.fieldIndex(a, site.name);
              site.shape = a.shape;
            }
            slots[code[pc + 1]] = slot(a, site.index);
            pc += 4;
            break;
          }
          case 19 satisfies Op.Part:
            slots[code[pc + 1]] = instructions.part(slots[code[pc + 2]], code[pc + 3]);
            pc += 4;
            break;
          case 20 satisfies Op.Check: {
            const { type, what } = references[code[pc + 3]] as { type: Type; what: string };
            slots[code[pc + 1]] = conform(slots[code[pc + 2]], type, what);
            pc += 4;
            break;
          }
          case 21 satisfies Op.Call:
          case 22 satisfies Op.Apply: {
            const count = code[pc + 3];
            let next: CallFrame;
            if (code[pc] === (21 satisfies Op.Call)) {
              const site = references[code[pc + 2]] as CallSite;
              next = acquire((site.routine ??= routineOf(site.fn)));
            } else {
              const closure = slots[code[pc + 2]] as Rec;
              next = acquire(routineOf(instructions.calleeOf(closure, count)));
              for (let at = 0; at < closure.shape.size; at++) next.slots[count + at] = slot(closure, at);
            }
            if (depth >= MAX_CALL_DEPTH) throw callTooDeep();
            for (let at = 0; at < count; at++) next.slots[at] = slots[code[pc + 4 + at]];
            frame.callAt = pc;
            frame.resumeAt = pc + 4 + count;
            next.caller = frame;
            frame = next;
            depth++;
            slots = next.slots;
            ({ code, references } = next.routine);
            pc = -1;
            if ((meter.fuel -= next.routine.fn.steps) < 0) refuel();
            pc = 0;
            break;
          }
          case 23 satisfies Op.Once: {
            const known = instructions.knownConstant((references[code[pc + 2]] as CallSite).fn);
            if (known !== undefined) slots[code[pc + 1]] = known;
            pc = known === undefined ? pc + 4 : code[pc + 3];
            break;
          }
          case 24 satisfies Op.Keep:
            instructions.keepConstant((references[code[pc + 2]] as CallSite).fn, slots[code[pc + 1]]);
            pc += 3;
            break;
          case 25 satisfies Op.Jump:
            pc = code[pc + 1];
            break;
          case 26 satisfies Op.Unless: {
            const a = slots[code[pc + 1]];
            pc = a === true || (a !== false && instructions.condition(a)) ? pc + 3 : code[pc + 2];
            break;
          }
          case 27 satisfies Op.UnlessEqual:
            pc = equal(slots[code[pc + 1]], slots[code[pc + 2]]) ? pc + 4 : code[pc + 3];
            break;
          case 28 satisfies Op.UnlessNotEqual:
            pc = equal(slots[code[pc + 1]], slots[code[pc + 2]]) ? code[pc + 3] : pc + 4;
            break;
          case 29 satisfies Op.UnlessLess: {
            const a = slots[code[pc + 1]];
            const b = slots[code[pc + 2]];
            pc = (typeof a === 'number' && typeof b === 'number' ? a < b : lt(a, b) === true) ? pc + 4 : code[pc + 3];
            break;
          }
          case 30 satisfies Op.UnlessAtMost: {
            const a = slots[code[pc + 1]];
            const b = slots[code[pc + 2]];
            pc = (typeof a === 'number' && typeof b === 'number' ? a <= b : le(a, b) === true) ? pc + 4 : code[pc + 3];
            break;
          }
          case 31 satisfies Op.UnlessGreater: {
            const a = slots[code[pc + 1]];
            const b = slots[code[pc + 2]];
            pc = (typeof a === 'number' && typeof b === 'number' ? a > b : gt(a, b) === true) ? pc + 4 : code[pc + 3];
            break;
          }
          case 32 satisfies Op.UnlessAtLeast: {
            const a = slots[code[pc + 1]];
            const b = slots[code[pc + 2]];
            pc = (typeof a === 'number' && typeof b === 'number' ? a >= b : ge(a, b) === true) ? pc + 4 : code[pc + 3];
            break;
          }
          case 33 satisfies Op.LoopStart:
            slots[code[pc + 1] + 1] = instructions.loopCount(slots[code[pc + 2]]);
            slots[code[pc + 1]] = 0;
            pc = code[pc + 3];
            break;
          case 34 satisfies Op.ForStart: {
            const sequence = instructions.sequenceOf(slots[code[pc + 2]]);
            slots[code[pc + 1]] = 0;
            slots[code[pc + 1] + 1] = lengthOf(sequence);
            slots[code[pc + 1] + 2] = sequence;
            pc = code[pc + 3];
            break;
          }
          case 35 satisfies Op.LoopRound:
          case 36 satisfies Op.ForRound: {
            const state = code[pc + 1];
            const round = slots[state] as number;
            if (round >= (slots[state + 1] as number)) {
              pc += 5;
              break;
            }
            if ((meter.fuel -= code[pc + 3]) < 0) refuel();
            slots[state] = round + 1;
            slots[code[pc + 2]] =
              code[pc] === (35 satisfies Op.LoopRound)
                ? round
                : (element(slots[state + 2] as List | Str, round) as Value);
            pc = code[pc + 4];
            break;
          }
          case 37 satisfies Op.WhileRound:
            if ((meter.fuel -= code[pc + 1]) < 0) refuel();
            pc = code[pc + 2];
            break;
          case 38 satisfies Op.Return: {
            const result = slots[code[pc + 1]];
            const { caller } = frame;
            release(frame);
            if (caller === null) return result;
            frame = caller;
            depth--;
            slots = caller.slots;
            ({ code, references } = caller.routine);
            slots[code[caller.callAt + 1]] = result;
            pc = caller.resumeAt;
            break;
          }
          case 39 satisfies Op.Finish:
            currentRun().outputLine = frame.routine.lines[pc];
            return slots[code[pc + 1]];
          case 40 satisfies Op.Signal: {
            const op = references[code[pc + 2]] as Exclude<Ending['op'], 'return'>;
            throw instructions.signalOf(op, slots[code[pc + 1]], frame.routine.fn, frame.routine.lines[pc]);
          }
        }
      }
    } catch (thrown) {
      ({ frame, pc, depth } = unwind(thrown, frame, pc, depth));
    }
  }
}

/** Finds the `catch` that takes what was thrown, or throws it on. */
function unwind(
  thrown: unknown,
  top: CallFrame,
  topPc: number,
  topDepth: number,
): { frame: CallFrame; pc: number; depth: number } {
  let [frame, pc, depth, signal] = [top, topPc, topDepth, thrown];
  for (;;) {
    const { fn, lines, handlers } = frame.routine;
    const handler = handlers.find(({ from, to }) => from <= pc && pc < to);
    if (handler !== undefined && isCatchable(signal)) {
      frame.slots[handler.slot] = toStr(signal.message);
      return { frame, pc: handler.start, depth };
    }
    signal = leaving(signal, instructions.frameOf(fn, pc < 0 ? fn.line : lines[pc]));
    release(frame);
    if (frame.caller === null) throw signal;
    frame = frame.caller;
    pc = frame.callAt;
    depth--;
  }
}
