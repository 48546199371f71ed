// Executes loops symbolically. A loop that is known to be short is unrolled: its body is executed once for each round.
//
// Any other loop is "cut": one round with an unknown index stands for all rounds, as in a proof by induction. Round 0
// starts from the state before the loop. A later round starts from where the round before it ended without a fault. To
// learn what holds there, the body is executed one more time, with unknown values in every register that the loop
// writes. The compiler puts the checks of the loop's `invariant` clauses at the end of the body, so a run that got
// through that earlier round satisfies them, and they need no special treatment here.
//
// Cutting admits states that no real run reaches. That is safe for a proof, but can give a counterexample that does not
// replay. So a search for counterexamples (`Strategy.depth`) never cuts: it unrolls a limited number of rounds and
// drops the runs that need more.
import { livenessOf } from '../../vm/analysis/liveness.js';
import { type BirFunction, forEachInstruction, type Loop, writtenBy } from '../../vm/bir/program.js';
import { larger } from '../smt/integers.js';
import {
  and,
  atMost,
  below,
  FALSE,
  implies,
  int,
  minus,
  not,
  ONE,
  plus,
  same,
  someBool,
  someInt,
  type Term,
  TRUE,
  ZERO,
} from '../smt/term.js';
import { type Form, I64, includes, join, STRING } from '../values/form.js';
import { keysOf } from '../values/maps.js';
import { formOf, integer, type Items, just, type Sym } from '../values/symbolic.js';
import { character } from '../values/texts.js';
import { fork, Frame, merge, type State } from './frame.js';
import { type Guess, guessInvariants } from './guesses.js';
import { narrow, runBody } from './instructions.js';

/** The most rounds that are unrolled at once, and when nothing else has worked. */
const FEW_ROUNDS = 8n;
const MAX_ROUNDS = 256n;

/** More rounds than any `while` lives to run. */
const COUNTLESS = 2n ** 100n;

interface Walk {
  readonly loop: Loop;
  /** What the counter gets in each round. Undefined for `while`. */
  readonly over: Items | undefined;
}

export interface Usage {
  readonly written: readonly number[];
  /** The written registers whose values are known to matter in a later round or after the loop. */
  readonly carried: readonly number[];
  readonly onlyRead: readonly number[];
  readonly size: number;
}

const usages = new WeakMap<Loop, Usage>();

function usageOf(fn: BirFunction, loop: Loop): Usage {
  const known = usages.get(loop);
  if (known) return known;
  const [written, read] = [new Set<number>(), new Set<number>()];
  let size = 0;
  forEachInstruction([loop], (instruction) => {
    size++;
    const register = writtenBy(instruction);
    if (register !== undefined) written.add(register);
    for (const operand of instruction.args) if (typeof operand === 'number') read.add(operand);
  });
  const [inside, around] = [livenessOf({ ...fn, body: [{ ...loop, args: [] }] }, written), livenessOf(fn, written)];
  const isCarried = (register: number): boolean =>
    inside.atEntry(register) || around.survives(loop, register) || around.survivesFault(loop, register);
  const usage = {
    written: [...written],
    carried: [...written].filter(isCarried),
    onlyRead: [...read].filter((register) => !written.has(register)),
    size,
  };
  usages.set(loop, usage);
  return usage;
}

function walkOf(frame: Frame, loop: Loop, state: State): Items | undefined {
  if (loop.op === 'while') return undefined;
  const walked = narrow(frame, state, frame.read(state, loop.args[0]), (is): Sym | undefined => {
    if (loop.op === 'loop')
      return is.kind === 'i64'
        ? just({ kind: 'array', element: I64, length: larger(is.term, ZERO), at: integer })
        : undefined;
    if (is.kind === 'string')
      return just({ kind: 'array', element: STRING, length: is.length, at: (index) => just(character(is.at(index))) });
    return is.kind === 'map' ? just(keysOf(frame.machine.universe, is)) : is.kind === 'array' ? just(is) : undefined;
  });
  return walked.only as Items | undefined;
}

const goesOn = ({ over }: Walk, index: Term): Term => (over ? below(index, over.length) : TRUE);

/** The runs that come back to the head. */
function runRound(frame: Frame, walk: Walk, head: State, index: Term): State {
  const { loop, over } = walk;
  const state = fork(head, goesOn(walk, index));
  if (over && 'counter' in loop) {
    const element = (state.registers[loop.counter] = over.at(index));
    if (over.holds) state.reach = and(state.reach, over.holds(element));
  }
  return frame.collect(runBody(frame, loop.body, state), loop, 'next');
}

/** Sends the runs that have no round `index` to the end of the loop. */
function finish(frame: Frame, walk: Walk, head: State, index: Term): void {
  const done = fork(head, not(goesOn(walk, index)));
  if (frame.machine.strategy.notesTests && done.reach.id !== 0) frame.events.push({ type: 'branch', when: done.reach });
  frame.wait(done, walk.loop, 'exit');
}

function unroll(frame: Frame, walk: Walk, entry: State, rounds: number): void {
  let head = entry;
  for (let index = 0; head.reach !== FALSE; index++) {
    finish(frame, walk, head, int(index));
    if (index === rounds) return;
    head = runRound(frame, walk, head, int(index));
  }
}

function mostRounds({ machine: { strategy } }: Frame): bigint {
  return strategy.unrolls || strategy.depth !== undefined ? MAX_ROUNDS : FEW_ROUNDS;
}

/** Unrolls a `while` whose rounds do not depend on the inputs. If they do, nothing has happened. */
function unrollCertain(frame: Frame, walk: Walk, entry: State, size: number): boolean {
  const forget = frame.checkpoint();
  let head = entry;
  for (let index = 0; index <= mostRounds(frame) && frame.machine.canAfford(size); index++) {
    const next = runRound(frame, walk, head, int(index));
    if (next.reach === FALSE) return true;
    const left = frame.collect(fork(next, FALSE), walk.loop, 'exit');
    if (left.reach !== FALSE) break;
    head = next;
  }
  forget();
  return false;
}

/** The entry state, with unknown values in all that the loop writes. */
function blurred(
  { machine }: Frame,
  entry: State,
  written: readonly number[],
  forms: ReadonlyMap<number, Form>,
): State {
  const registers = [...entry.registers];
  for (const register of written) registers[register] = machine.universe.unknown(forms.get(register) ?? 'any');
  return { reach: TRUE, registers };
}

function assumeGuesses(state: State, guesses: readonly Guess[], index: Term): void {
  for (const { isTrusted, holds } of guesses) state.reach = and(state.reach, implies(isTrusted, holds(state, index)));
}

function checkGuesses(frame: Frame, state: State, guesses: readonly Guess[], index: Term): void {
  for (const { isTrusted, holds } of guesses)
    frame.events.push({ type: 'guess', isTrusted, when: and(state.reach, not(holds(state, index))) });
}

/** Where round `index - 1` ends, whatever it started from. The forms are widened until every round keeps them. */
function earlierRound(frame: Frame, walk: Walk, entry: State, index: Term, guesses: readonly Guess[]): State {
  const { written, carried } = usageOf(frame.fn, walk.loop);
  const forms = new Map(carried.map((register) => [register, formOf(entry.registers[register])]));
  for (;;) {
    const forget = frame.checkpoint();
    const start = blurred(frame, entry, written, forms);
    assumeGuesses(start, guesses, minus(index, ONE));
    const end = runRound(frame, walk, start, minus(index, ONE));
    const events = forget();
    const grown =
      end.reach === FALSE
        ? []
        : [...forms].filter(([register, form]) => !includes(form, formOf(end.registers[register])));
    for (const [register, form] of grown) forms.set(register, join(form, formOf(end.registers[register])));
    if (grown.length > 0) continue;
    const isReal = and(entry.reach, atMost(ONE, index));
    for (const event of events)
      if (event.type === 'guess') frame.events.push({ ...event, when: and(isReal, event.when) });
    return end;
  }
}

/** Where rounds hand nothing on, as in a search or a check of each element: every round before `index` went through. */
function allRoundsPassed({ machine, fn, attempts }: Frame, walk: Walk, entry: State, index: Term): Term {
  const passed = someBool();
  const passes = (round: Term): Term => {
    const frame = new Frame(machine, fn);
    frame.attempts.push(...attempts);
    return runRound(frame, walk, blurred(frame, entry, usageOf(fn, walk.loop).written, new Map()), round).reach;
  };
  passed.rules.push({
    count: index,
    hints: [ZERO],
    holds: (round) =>
      implies(
        passed,
        machine.aside(() => passes(round)),
      ),
  });
  return passed;
}

function cut(frame: Frame, walk: Walk, entry: State): void {
  const { over, loop } = walk;
  const usage = usageOf(frame.fn, loop);
  frame.events.push({
    type: 'loss',
    when: entry.reach,
    cause: over === undefined || over.length.high <= MAX_ROUNDS ? 'short loop' : 'loop',
    step: frame.step,
  });
  const index = someInt(0n, over?.length.high ?? COUNTLESS);
  const guesses = frame.machine.mayGuess ? guessInvariants(entry, usage) : [];
  checkGuesses(frame, entry, guesses, ZERO);
  const isFirst = same(index, ZERO);
  const earlier = earlierRound(frame, walk, entry, index, guesses);
  const head = merge(fork({ ...entry, reach: TRUE }, isFirst), fork(earlier, not(isFirst)), isFirst);
  head.reach = and(entry.reach, head.reach, over ? atMost(index, over.length) : TRUE);
  if (usage.carried.length === 0) head.reach = and(head.reach, allRoundsPassed(frame, walk, entry, index));
  assumeGuesses(head, guesses, index);
  finish(frame, walk, head, index);
  checkGuesses(frame, runRound(frame, walk, head, index), guesses, plus(index, ONE));
}

/** All runs that get past the loop wait at its exit. */
export function runLoop(frame: Frame, loop: Loop, entry: State): State {
  const { machine } = frame;
  const walk = { loop, over: walkOf(frame, loop, entry) };
  if (entry.reach === FALSE) return entry;
  const { size } = usageOf(frame.fn, loop);
  const count = walk.over?.length;
  const isShort = count && count.high <= (count.id === 0 || machine.strategy.unrolls ? mostRounds(frame) : FEW_ROUNDS);
  if (isShort && machine.canAfford(Number(count.high) * size)) unroll(frame, walk, entry, Number(count.high));
  else if (count === undefined && unrollCertain(frame, walk, entry, size)) return fork(entry, FALSE);
  else if (machine.strategy.depth === undefined) cut(frame, walk, entry);
  else if (count?.id === 0 && machine.canAfford(Number(count.high) * size))
    unroll(frame, walk, entry, Number(count.high));
  else unroll(frame, walk, entry, machine.canAfford(size) ? machine.strategy.depth : 0);
  return fork(entry, FALSE);
}
