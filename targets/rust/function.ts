// Translates one function: with nested control, or in pieces if it is too large or too deep for rustc to take whole.
import type { BirFunction, Loop } from '../../vm/bir/program.js';
import { operationNamed } from '../../vm/operations/table.js';
import { ANY, Kind } from '../../vm/values/kinds.js';
import { type Lifetime, lifetimesOf } from '../lifetimes.js';
import { functionName } from '../runtimes.js';
import { segmentsOf } from '../segments.js';
import { type Label, type Region, type Step, stepsOf } from '../steps.js';
import { AssignmentWriter, operate, type Unwrap } from './assignment.js';
import type { Constants } from './constants.js';
import { Frame } from './frame.js';
import { borrowed, formOf, inForm, owned, RUST_TYPES, stringLiteral, term, type Term } from './terms.js';

/** rustc parses by recursion, and its time grows faster than the size of a function. */
const MAX_NESTING = 40;
const MAX_INSTRUCTIONS = 600;
const PIECE_STEPS = 200;

/** How control leaves a statement. */
interface Ways {
  /** The label of the block that a stop leaves. */
  handler(region: Region | undefined): string;
  goTo(label: Label): string;
  give(result: Term): string;
}

function counters(frame: Frame, { loops }: Region): Term[] {
  return ['round', 'rounds'].map((name) => frame.local(`${name}${loops}`, Kind.i64));
}

function start(frame: Frame, region: Region<Loop>, { spent }: Lifetime, unwrap: Unwrap): string {
  const subject = frame.term(region.construct.args[0]);
  const [round, rounds] = counters(frame, region);
  const statements = [];
  if (region.construct.op === 'loop') {
    const count = subject.kinds === Kind.i64 ? inForm(subject, 'int') : unwrap(`loop_count(${borrowed(subject)})`);
    statements.push(`let n = ${count};`, ...frame.clear(spent));
  } else {
    statements.push(`let t = ${unwrap(`sequence_of(${borrowed(subject)})`)};`, 'let n = t.size() as i64;');
    statements.push(...frame.clear(spent), `put(&mut v[${frame.ofSequence(region)}], t);`);
  }
  statements.push(frame.store(rounds, term('n', Kind.i64)), frame.store(round, term('0i64', Kind.i64)));
  return `{ ${statements.join(' ')} }`;
}

function round(frame: Frame, region: Region<Loop>, ways: Ways): string {
  const loop = region.construct;
  if (loop.op === 'while') return '';
  const [next, rounds] = counters(frame, region);
  const statements = [
    `let n = ${inForm(next, 'int')};`,
    `if n >= ${inForm(rounds, 'int')} { ${ways.goTo(region.end)} }`,
    frame.store(next, term('(n + 1)', Kind.i64)),
    ...(loop.op === 'for' ? [`let t = element(&v[${frame.ofSequence(region)}], n as usize);`] : []),
    frame.store(frame.term(loop.counter), loop.op === 'for' ? term('t', ANY) : term('n', Kind.i64)),
  ];
  return `{ ${statements.join(' ')} }`;
}

function unwrapping(ways: Ways, handler: Region | undefined, line: number): Unwrap {
  return (outcome) => `ok!(${outcome}, ${ways.handler(handler)}, ${line})`;
}

function condition(frame: Frame, { region, handler }: Step & { is: 'test' }, ways: Ways): string {
  const { args, line } = region.construct;
  return inForm(
    operate(operationNamed('truth'), [frame.term(args[0])], frame, unwrapping(ways, handler, line)),
    'bool',
  );
}

/** The steps that are the same in both forms. */
function statementOf(frame: Frame, step: Step, lifetime: Lifetime, ways: Ways): string {
  switch (step.is) {
    case 'assign': {
      const unwrap = unwrapping(ways, step.handler, step.instruction.line);
      return new AssignmentWriter(frame, step.instruction, lifetime, unwrap).write();
    }
    case 'start':
      return start(frame, step.region, lifetime, unwrapping(ways, step.handler, step.region.construct.line));
    case 'round':
      return round(frame, step.region, ways);
    case 'jump':
      return ways.goTo(step.label);
    case 'ending': {
      const { op, args, line } = step.instruction;
      const value = frame.term(args[0]);
      // Each of these but `return` has an `end_` function in the runtime.
      op satisfies 'return' | 'output' | 'status' | 'halt' | 'throw' | 'fail' | 'unmatched';
      if (op !== 'return' && !(op === 'output' && frame.fn.outermost))
        return `break ${ways.handler(step.handler)} (end_${op}(${borrowed(value)}), ${line});`;
      const noted = frame.fn.outermost ? `c.output_line.set(Some(${line})); ` : '';
      return noted + ways.give(value);
    }
    case 'open':
    case 'turn':
    case 'close':
    case 'label':
    case 'goto':
    case 'test':
    case 'caught':
      return '';
  }
}

function nested(frame: Frame, steps: readonly Step[], lifetimes: readonly Lifetime[]): string[] {
  const loops = new Set(steps.flatMap((step) => (step.is === 'round' ? step.region.second : [])));
  const ways: Ways = {
    handler: (region) => (region === undefined ? "'failed" : `'l${region.second}`),
    goTo: (label) => `${loops.has(label) ? 'continue' : 'break'} 'l${label};`,
    give: (result) => `return Ok(${inForm(result, formOf(frame.constants.kinds.resultOf(frame.fn)))});`,
  };
  const tries: Region[] = [];
  const lines: string[] = [];
  let depth = 1;
  const emit = (text: string, opens = 0, closes = 0): void => {
    depth -= closes;
    if (text !== '') lines.push('    '.repeat(depth) + text);
    depth += opens;
  };
  steps.forEach((step, at) => {
    const op = 'region' in step ? step.region.construct.op : undefined;
    if (step.is === 'open' && op === 'try') {
      tries.push(step.region);
      emit(`'l${step.region.end}: { let (stop, line): Failure = 'l${step.region.second}: {`, 1);
    } else if (step.is === 'open' && op === 'block') emit(`'l${step.region.end}: {`, 1);
    else if (step.is === 'test') {
      const label = step.region.exited ? `'l${step.region.end}: { ` : '';
      emit(`${label}if ${condition(frame, step, ways)} {`, 1);
    } else if (step.is === 'label' && loops.has(step.label)) {
      // A loop's `end` is the label before its `second`.
      emit(`'l${step.label - 1}: { 'l${step.label}: loop {`, 1);
    } else if (step.is === 'turn' && op === 'if') emit('} else {', 1, 1);
    else if (step.is === 'turn') emit(`break 'l${tries.pop()?.end}; };`, 1, 1);
    else if (step.is === 'caught') {
      const message = `ok!(caught(stop), ${ways.handler(tries.at(-1))}, line)`;
      emit(frame.store(frame.term(step.message), term(message, ANY)));
    } else if (step.is === 'close')
      emit(loops.has(step.region.second) || (op === 'if' && step.region.exited) ? '} }' : '}', 0, 1);
    else emit(statementOf(frame, step, lifetimes[at], ways));
    emit(frame.clear(lifetimes[at].released).join(' '));
  });
  return ["let failure: Failure = 'failed: {", ...lines, '};'];
}

/** Each piece is a function of its own, which dispatches among its segments and leaves for any other. */
function inPieces(frame: Frame, steps: readonly Step[], lifetimes: readonly Lifetime[]): string[] {
  const { segments, numberOf } = segmentsOf(steps, PIECE_STEPS);
  const groups: { first: number; arms: string[]; handlers: Set<Label | undefined>; size: number }[] = [];
  const ways: Ways = {
    handler(region) {
      groups[groups.length - 1].handlers.add(region?.second);
      return `'l${region?.second ?? ''}`;
    },
    goTo: (label) => `go = ${numberOf(label)}; continue 'dispatch;`,
    give: (result) => `return Flow::Return(${owned(result)});`,
  };
  const statementAt = (at: number): string => {
    const step = steps[at];
    if (step.is === 'goto') return ways.goTo(step.label);
    if (step.is === 'caught') return frame.store(frame.term(step.message), term('take(message)', ANY));
    if (step.is === 'test') return `if !${condition(frame, step, ways)} { ${ways.goTo(step.region.second)} }`;
    return statementOf(frame, step, lifetimes[at], ways);
  };
  segments.forEach((segment, number) => {
    const last = groups.at(-1);
    if (last === undefined || last.size >= PIECE_STEPS || last.handlers.size >= MAX_NESTING)
      groups.push({ first: number, arms: [], handlers: new Set(), size: 0 });
    const statements = segment.flatMap((at) => [statementAt(at), ...frame.clear(lifetimes[at].released)]);
    const group = groups[groups.length - 1];
    group.arms.push(`    ${number} => { ${statements.filter(Boolean).join('\n        ')} }`);
    group.size += segment.length;
  });
  const pieces = groups.flatMap(({ first, arms, handlers }) => [
    `fn piece${first}(c: &Context, depth: u32, mut go: usize, v: &mut [Value], message: &mut Value) -> Flow {`,
    `${[...handlers].map((label) => `return Flow::Stopped('l${label ?? ''}: { `).join('')}'dispatch: loop { match go {`,
    ...arms,
    '    _ => return Flow::Segment(go),',
    `} go += 1; }${[...handlers]
      .reverse()
      .map((label) => ` }, ${label === undefined ? 'None' : `Some(${numberOf(label)})`})`)
      .join('')} }`,
  ]);
  const result = inForm(term('result', ANY), formOf(frame.constants.kinds.resultOf(frame.fn)));
  return [
    ...pieces,
    `static PIECES: &[(usize, Piece)] = &[${groups.map(({ first }) => `(${first}, piece${first})`).join(', ')}];`,
    `let failure = match run_pieces(c, depth, &mut v, PIECES) { Ok(result) => return Ok(${result}), Err(failure) => failure };`,
  ];
}

function isCutUp({ nesting, size }: BirFunction): boolean {
  return nesting > MAX_NESTING || size > MAX_INSTRUCTIONS;
}

export function translateFunction(fn: BirFunction, constants: Constants): string {
  const frame = new Frame(fn, constants, isCutUp(fn));
  const steps = stepsOf(fn);
  const lifetimes = lifetimesOf(fn, steps, frame);
  const given = Array.from({ length: fn.params + fn.captures }, (_, at) => term(`p${at}`, constants.kinds.of(fn, at)));
  const stored = [...given.map((each, at) => frame.store(frame.term(at), each)), ...frame.clear(lifetimes.unread)];
  const body = (isCutUp(fn) ? inPieces : nested)(frame, steps, lifetimes.steps);
  const params = ['c: &Context', 'depth: u32', ...given.map(({ code, form }) => `${code}: ${RUST_TYPES[form]}`)];
  return [
    `fn ${functionName(fn)}(${params.join(', ')}) -> Outcome<${RUST_TYPES[formOf(constants.kinds.resultOf(fn))]}> {`,
    ...[
      'if depth > MAX_CALL_DEPTH as u32 { return Err(call_too_deep()); }',
      ...frame.declarations(),
      ...stored,
      ...body,
      `Err(leave(failure, ${stringLiteral(fn.name)}, ${stringLiteral(fn.file)}))`,
    ].map((line) => `    ${line}`),
    '}',
  ].join('\n');
}
