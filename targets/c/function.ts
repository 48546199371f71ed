// Translates one function to C. The C function takes over the references to its arguments. After a fault it returns the
// value `NONE`, or 0 if its result is unboxed.
import { type BirFunction, type Ending, isLoop, type Loop } from '../../vm/bir/program.js';
import { operationNamed } from '../../vm/operations/table.js';
import { ANY, INTEGER, Kind } from '../../vm/values/kinds.js';
import { lastFieldReads } from '../fields.js';
import { guardOf } from '../guards.js';
import { type Lifetime, lifetimesOf } from '../lifetimes.js';
import { type Region, type Step, stepsOf } from '../steps.js';
import { AssignmentWriter } from './assignment.js';
import { type Facts, Frame, type Site } from './frame.js';
import { prepareNestedUpdate } from './nested-update.js';
import { defineParts, linesOf } from './parts.js';
import { boxed, C_TYPES, formOf, hasKind, inForm, shared, stringLiteral, term, valueTerm } from './terms.js';

/** In steps. Shortcuts make a C compiler slow, so a long function has them only in its loops. */
const LONG_FUNCTION = 600;
const HUGE_FUNCTION = 1500;
const PART_STEPS = 300;

export interface CFunction {
  readonly prototype: string;
  readonly definition: string;
}

export function routineOf({ name, file }: BirFunction): string {
  return `{${stringLiteral(name)}, ${stringLiteral(file)}}`;
}

function givenRegisters({ params, captures }: BirFunction): number[] {
  return Array.from({ length: params + captures }, (_, register) => register);
}

function writeSteps(frame: Frame, steps: readonly Step[]): void {
  const { fn, facts } = frame;
  const lifetimes = lifetimesOf(fn, steps, frame);
  frame.emit(...frame.clear(lifetimes.unread));
  for (const register of facts.kinds.unboundIn(fn)) frame.emit(frame.store(register, valueTerm('UNIT')));
  let loops = 0;
  steps.forEach((step, at) => {
    if ((step.is === 'open' || step.is === 'close') && isLoop(step.region.construct))
      loops += step.is === 'open' ? 1 : -1;
    frame.terse = loops === 0 && (fn.outermost || steps.length > LONG_FUNCTION);
    // A construct has two labels and more than two steps, so the labels from the number of steps on are free.
    if (frame.isCut && at > 0 && at % PART_STEPS === 0) frame.cut(steps.length + at / PART_STEPS);
    prepareNestedUpdate(frame, steps, lifetimes.steps, at);
    writeStep(frame, step, lifetimes.steps[at]);
    frame.emit(...frame.clear(lifetimes.steps[at].released));
  });
}

export function translateFunction(fn: BirFunction, facts: Facts): CFunction {
  const steps = stepsOf(fn);
  const frame = new Frame(fn, facts, lastFieldReads(fn, steps), steps.length > HUGE_FUNCTION);
  const first = steps.length;
  frame.place(first);
  writeSteps(frame, steps);
  const name = facts.constants.functionName(fn);
  const params = givenRegisters(fn).map((register) => frame.term(register));
  const names = params.map(({ code }) => code.replace('my->', ''));
  const declared = ['int depth', ...params.map(({ form }, at) => `${C_TYPES[form]} ${names[at]}`)];
  const result = formOf(facts.kinds.resultOf(fn));
  const nothing = result === 'value' ? 'NONE' : '0';
  const head = `static ${C_TYPES[result]} ${name}(${declared.join(', ')})`;
  const held = (facts.catchable.has(fn) ? frame.variables() : []).map((number) => frame.variable(number));
  const [whole] = frame.parts;
  const body = frame.isCut
    ? [
        `  struct ${name}_variables variables = {.line = 0${names.map((each) => `, .${each} = ${each}`).join('')}}, *my = &variables;`,
        `  int label = ${first};`,
        `  while (label >= 0) label = ${name}_parts[label](depth, my, label);`,
        '  if (label == PART_RETURNED) return my->result;',
        '  int line = my->line;',
      ]
    : ['  int line = 0;', ...frame.declarations(names), ...linesOf(whole, (label) => whole.targets.has(label))];
  const lines = [
    ...(frame.isCut ? defineParts(name, frame.parts, frame.declarations([]), first) : []),
    `${head} {`,
    `  if (UNLIKELY(depth > MAX_CALL_DEPTH)) return call_too_deep(), ${nothing};`,
    ...body,
    'failed: __attribute__((unused));',
    ...held.map((variable) => `  discard(${variable});`),
    `  static const Routine routine = ${routineOf(fn)};`,
    `  return leave(&routine, line), ${nothing};`,
    '}',
  ];
  return { prototype: `${head};`, definition: lines.join('\n') };
}

/** Makes the function callable as a value, and from the runtime. */
export function entryOf(fn: BirFunction, { kinds, constants }: Facts): string {
  const args = givenRegisters(fn).map((register) => {
    const given = kinds.of(fn, register);
    const capture = valueTerm(`self->slots[${register - fn.params}]`, given);
    return inForm(valueTerm(register < fn.params ? `arguments[${register}]` : shared(capture)), formOf(given));
  });
  const result = term('result', kinds.resultOf(fn));
  return [
    `static Value ${constants.entry(fn)}(int depth, Record *self, Value *arguments) {`,
    `  ${C_TYPES[result.form]} result = ${constants.functionName(fn)}(${['depth', ...args].join(', ')});`,
    `  return ${result.form === 'value' ? '' : 'stopped ? NONE : '}${boxed(result)};`,
    '}',
  ].join('\n');
}

function writeStep(frame: Frame, step: Step, lifetime: Lifetime): void {
  switch (step.is) {
    case 'label':
      return frame.place(step.label);
    case 'goto':
    case 'jump':
      return frame.emit(`goto ${frame.label(step.label)};`);
    case 'test':
      return writeTest(frame, step.region, { line: step.region.construct.line, handler: step.handler });
    case 'start':
      return writeStart(frame, step.region, lifetime, { line: step.region.construct.line, handler: step.handler });
    case 'round':
      return writeRound(frame, step.region, lifetime);
    case 'caught':
      return frame.emit(`if (!(${frame.term(step.message).code} = caught()).tag) goto failed;`);
    case 'assign':
      return new AssignmentWriter(frame, step.instruction, lifetime, { ...step, line: step.instruction.line }).write();
    case 'ending':
      return writeEnding(frame, step.instruction, lifetime, { ...step, line: step.instruction.line });
    case 'open':
    case 'turn':
    case 'close':
      return;
    default:
      return step satisfies never;
  }
}

function writeTest(frame: Frame, { construct, second }: Region, site: Site): void {
  const subject = frame.term(construct.args[0]);
  const opening = stringLiteral(guardOf(operationNamed('truth'), [ANY])?.opening ?? '');
  frame.require(hasKind(subject, INTEGER), `mistyped(${opening}, ${boxed(subject)}, NONE, NONE)`, site);
  frame.emit(`if (!${inForm(subject, 'bool')}) goto ${frame.label(second)};`);
}

function countersOf(frame: Frame, { loops }: Region): string[] {
  return ['round', 'rounds'].map((name) => frame.local(`${name}${loops}`, 'int'));
}

function writeStart(frame: Frame, region: Region<Loop>, { spent }: Lifetime, site: Site): void {
  const subject = frame.term(region.construct.args[0]);
  const [round, rounds] = countersOf(frame, region);
  if (region.construct.op === 'loop') {
    frame.require(hasKind(subject, Kind.i64), `wrong_kind("loop needs an i64", ${boxed(subject)})`, site);
    frame.emit(`${rounds} = ${inForm(subject, 'int')};`);
  } else {
    const sequence = frame.variable(frame.ofSequence(region));
    frame.emit(`if (UNLIKELY(!(${sequence} = sequence_of(${boxed(subject)})).tag)) ${frame.fail(site)}`);
    frame.emit(`${rounds} = length_of(${sequence});`);
  }
  frame.emit(`${round} = 0;`, ...frame.clear(spent));
}

function writeRound(frame: Frame, region: Region<Loop>, { spent }: Lifetime): void {
  const loop = region.construct;
  if (loop.op === 'while') return;
  const [round, rounds] = countersOf(frame, region);
  const next =
    loop.op === 'loop'
      ? term(`${round}++`, Kind.i64)
      : valueTerm(`next_in(${frame.variable(frame.ofSequence(region))}, ${round}++)`);
  frame.emit(`if (${round} >= ${rounds}) goto ${frame.label(region.end)};`);
  frame.emit(...frame.clear(spent), frame.store(loop.counter, next));
}

function writeEnding(frame: Frame, { op, args, line }: Ending, { moves }: Lifetime, site: Site): void {
  const { fn, facts } = frame;
  const value = frame.term(args[0]);
  // Each of these but `return` has an `end_` function in the runtime.
  op satisfies 'return' | 'output' | 'status' | 'halt' | 'throw' | 'fail' | 'unmatched';
  if (op !== 'return' && !(op === 'output' && fn.outermost && site.handler === undefined))
    return frame.emit(`end_${op}(${boxed(value)});`, frame.fail(site));
  if (fn.outermost) frame.emit(`output_line = ${line};`);
  const owned = value.counted && !moves[0] ? valueTerm(shared(value)) : value;
  const form = formOf(facts.kinds.resultOf(fn));
  frame.emit(frame.leave(inForm(owned, form), form));
}
