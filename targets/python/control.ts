// The control flow of a Python function: nested where CPython's limits allow, else a loop that dispatches on a number.
import { isLoop } from '../../vm/bir/program.js';
import { segmentsOf } from '../segments.js';
import type { Label, Region, Step } from '../steps.js';
import type { Frame } from './frame.js';

/** CPython takes 20 nested loops and `try`s, a handler counting twice, and 100 levels of indentation. */
const MAX_BLOCKS = 17;
const MAX_INDENTATION = 80;

/** Python can only leave a loop, so a region that is left is wrapped in one. */
function loops(region: Region): boolean {
  return region.exited || isLoop(region.construct);
}

function loopAround(region: Region | undefined): Region | undefined {
  let found = region;
  while (found !== undefined && !loops(found)) found = found.outer;
  return found;
}

function fitsNested(steps: readonly Step[]): boolean {
  let [blocks, indentation] = [0, 0];
  return steps.every((step) => {
    if (step.is !== 'open' && step.is !== 'close') return true;
    const { op } = step.region.construct;
    const sign = step.is === 'open' ? 1 : -1;
    blocks += sign * (Number(loops(step.region)) + (op === 'try' ? 2 : 0));
    indentation += sign * (Number(loops(step.region)) + Number(op === 'if' || op === 'try'));
    return blocks <= MAX_BLOCKS && indentation <= MAX_INDENTATION;
  });
}

/** A jump out of several loops notes its label in `go`, which is looked at after each of them. */
function writeNested(frame: Frame, steps: readonly Step[]): void {
  const passing = new Map<Region, Set<Label>>();

  function passOn(region: Region): void {
    const labels = passing.get(region);
    const outer = loopAround(region.outer);
    if (labels === undefined || outer === undefined) return;
    if (labels.delete(outer.end)) frame.emit(`if go == ${outer.end}: go = None; break`);
    if (labels.delete(outer.second)) frame.emit(`if go == ${outer.second}: go = None; continue`);
    if (labels.size === 0) return;
    frame.emit('if go is not None: break');
    passing.set(outer, new Set([...(passing.get(outer) ?? []), ...labels]));
  }

  function close(region: Region): void {
    const { op } = region.construct;
    if (op !== 'block') frame.close();
    if (region.exited && !isLoop(region.construct)) {
      frame.emit('break');
      frame.close();
    }
    passOn(region);
  }

  if (steps.some((step) => step.is === 'jump' && loopAround(step.from) !== step.region)) frame.emit('go = None');
  for (const step of steps) {
    if (step.is === 'assign') frame.assign(step.instruction);
    else if (step.is === 'ending') frame.end(step.instruction);
    else if (step.is === 'close') close(step.region);
    else if (step.is === 'caught') frame.emit(`${frame.variable(step.message)} = caught(fault)`);
    else if (step.is === 'jump') {
      const inner = loopAround(step.from) as Region;
      if (inner === step.region) frame.emit(step.op === 'exit' ? 'break' : 'continue');
      else {
        frame.emit(`go = ${step.label}; break`);
        passing.set(inner, (passing.get(inner) ?? new Set<Label>()).add(step.label));
      }
    } else if (step.is === 'open') openRegion(frame, step.region);
    else if (step.is === 'turn') turn(frame, step.region);
  }
}

function openRegion(frame: Frame, { construct, exited }: Region): void {
  if (construct.op === 'loop' || construct.op === 'for')
    return frame.open(`for ${frame.variable(construct.counter)} in ${frame.iterable(construct)}`);
  if (construct.op === 'while' || exited) frame.open('while True');
  if (construct.op === 'if') frame.open(`if ${frame.condition(construct)}`);
  else if (construct.op === 'try') frame.open('try');
  else construct.op satisfies 'block' | 'while';
}

function turn(frame: Frame, { construct }: Region): void {
  if (construct.op === 'if' && construct.otherwise.length === 0) return;
  frame.close();
  frame.open(construct.op === 'if' ? 'else' : 'except Fault as fault');
}

/** `go` is the segment to run, and `handler` the one that takes a fault. */
function writeDispatched(frame: Frame, steps: readonly Step[]): void {
  const { segments, numberOf } = segmentsOf(steps);
  const goTo = (label: Label): string => `go = ${numberOf(label)}; continue`;

  function writeStep(step: Step): void {
    if (step.is === 'assign') frame.assign(step.instruction);
    else if (step.is === 'ending') frame.end(step.instruction);
    else if (step.is === 'goto' || step.is === 'jump') frame.emit(goTo(step.label));
    else if (step.is === 'caught') frame.emit(`${frame.variable(step.message)} = message`);
    else if (step.is === 'test')
      frame.emit(`if not ${frame.condition(step.region.construct)}: ${goTo(step.region.second)}`);
    else if (step.is === 'start') frame.emit(`s${step.region.loops} = iter(${frame.iterable(step.region.construct)})`);
    else if (step.is === 'round' && step.region.construct.op !== 'while') {
      frame.emit(`if (t := next(s${step.region.loops}, None)) is None: ${goTo(step.region.end)}`);
      frame.emit(`${frame.variable(step.region.construct.counter)} = t`);
    }
  }

  function writeSegment(number: number): void {
    let known: string | undefined;
    for (const step of segments[number].map((at) => steps[at])) {
      const handler = 'handler' in step ? `handler = ${step.handler ? numberOf(step.handler.second) : 'None'}` : known;
      if (handler !== known) frame.emit((known = handler as string));
      writeStep(step);
    }
    frame.emit(`go = ${number + 1}`);
  }

  function search(from: number, to: number): void {
    if (to - from === 1) return writeSegment(from);
    const middle = (from + to) >> 1;
    frame.open(`if go < ${middle}`);
    search(from, middle);
    frame.close();
    frame.open('else');
    search(middle, to);
    frame.close();
  }

  frame.emit('go = 0');
  frame.open('while True');
  frame.open('try');
  search(0, segments.length);
  frame.close();
  frame.open('except Fault as fault');
  frame.emit('if handler is None: raise');
  frame.emit('message, go = caught(fault), handler');
  frame.close();
  frame.close();
}

export function writeControl(frame: Frame, steps: readonly Step[]): void {
  (fitsNested(steps) ? writeNested : writeDispatched)(frame, steps);
}
