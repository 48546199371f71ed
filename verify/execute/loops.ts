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
import { type BirFunction, forEachInstruction, type Instruction, type Loop, writtenBy } from '../../vm/bir/program.js';
import { larger } from '../smt/integers.js';
import {
  and,
  atMost,
  below,
  FALSE,
  implies,
  int,
  ite,
  minus,
  not,
  ONE,
  plus,
  same,
  someBool,
  declare,
  use,
  type Term,
  TRUE,
  ZERO,
} from '../smt/term.js';
import { isInLibrary } from '../subject.js';
import { type Form, I64, includes, join, STRING } from '../values/form.js';
import { keysOf } from '../values/maps.js';
import { formOf, integer, type Items, just, type Sym } from '../values/symbolic.js';
import { character } from '../values/texts.js';
import { fork, Frame, merge, type State } from './frame.js';
import { type Guess, guessInvariants, guessLatches, type Latch } from './guesses.js';
import { messageOf, narrow, runBody } from './instructions.js';

/** The most rounds that are unrolled at once, and when nothing else has worked. */
const FEW_ROUNDS = 8n;
const MAX_ROUNDS = 256n;
const MAX_RULES = 64n;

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
function earlierRound(
  frame: Frame,
  walk: Walk,
  entry: State,
  index: Term,
  guesses: readonly Guess[],
  forms: Map<number, Form>,
): State {
  const { written } = usageOf(frame.fn, walk.loop);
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

type Holds = (state: State) => Term;

/** When a round goes through, from some state of which `before` is true to one of which `after` is. */
type Passes = (round: Term, before: Holds, after: Holds) => Term;

function passesOf(
  { machine, fn, attempts }: Frame,
  walk: Walk,
  entry: State,
  forms: ReadonlyMap<number, Form>,
): Passes {
  const around = [...attempts];
  return (round, before, after) =>
    machine.aside(() => {
      const frame = new Frame(machine, fn);
      frame.attempts.push(...around);
      const start = blurred(frame, entry, usageOf(fn, walk.loop).written, forms);
      const end = runRound(frame, walk, fork(start, before(start)), round);
      return end.reach === FALSE ? FALSE : and(end.reach, after(end));
    });
}

/** So a loop that searches, or checks each element, says something of all the elements that it has passed. */
function allRoundsPassed(passes: Passes, index: Term, hints: readonly Term[], holds: Holds = () => TRUE): Term {
  const passed = someBool();
  passed.rules.push({
    count: index,
    isOfRounds: true,
    hints,
    holds: (round) => implies(passed, passes(round, holds, holds)),
  });
  return passed;
}

/** While a latch is unset, every round has left it so. Once it is set, some round did that. */
function latchFacts(passes: Passes, index: Term, head: State, { isTrusted, isUnset }: Latch): Term {
  const [wasSet, round] = [someBool(), use(declare('Int', 'other', 0n, index.high))];
  const sets = (): Term =>
    implies(
      wasSet,
      passes(round, isUnset, (end) => not(isUnset(end))),
    );
  wasSet.rules.push({ count: ONE, hints: [ZERO], isCostly: true, holds: sets });
  return ite(
    isUnset(head),
    implies(isTrusted, allRoundsPassed(passes, index, [], isUnset)),
    and(wasSet, below(round, index)),
  );
}

/** The checks of the loop's invariants, if it has any and every round that comes back to the head ends with them. */
function invariantChecks(loop: Loop): Instruction[] | undefined {
  const end = loop.body.findIndex(({ op }) => op === 'block') + 1;
  const isCheck = (each: Instruction): boolean =>
    each.op === 'if' && each.otherwise[0]?.op === 'fail' && messageOf(each.otherwise[0]).startsWith('an invariant ');
  let isBypassed = false;
  forEachInstruction(loop.body.slice(0, end), (each) => {
    isBypassed ||=
      (each.op === 'next' && each.construct === loop) || ('counter' in loop && writtenBy(each) === loop.counter);
  });
  return end > 0 && !isBypassed && loop.body.slice(end).some(isCheck) ? loop.body.slice(end) : undefined;
}

/** Any state that passes the checks at the end of round `index - 1`. It says less than the whole round, in far fewer terms. */
function keepingInvariants(
  frame: Frame,
  walk: Walk,
  entry: State,
  index: Term,
  forms: ReadonlyMap<number, Form>,
  checks: Instruction[],
): State {
  const { loop, over } = walk;
  const kept = new Map(forms);
  forEachInstruction(checks, (each) => kept.delete(writtenBy(each) ?? -1));
  const start = blurred(frame, entry, usageOf(frame.fn, loop).written, kept);
  if (over && 'counter' in loop) start.registers[loop.counter] = over.at(minus(index, ONE));
  const forget = frame.checkpoint();
  const end = runBody(frame, checks, start);
  forget();
  return end;
}

function cut(frame: Frame, walk: Walk, entry: State): void {
  const { over, loop } = walk;
  const usage = usageOf(frame.fn, loop);
  frame.events.push({
    type: 'loss',
    when: entry.reach,
    cause: over === undefined || over.length.high <= MAX_ROUNDS ? 'short loop' : 'loop',
    step: frame.step,
    blame: frame.machine.blame(),
  });
  // A round that stands for all others may not be the first to read.
  frame.machine.stdin = undefined;
  const isSearch = usage.carried.length === 0 && isInLibrary(frame.fn);
  const index = use(declare('Int', isSearch ? 'witness' : 'other', 0n, over?.length.high ?? COUNTLESS));
  const { predicates, usesContracts } = frame.machine.strategy;
  const guesses = frame.machine.mayGuess && !predicates ? guessInvariants(entry, usage) : [];
  checkGuesses(frame, entry, guesses, ZERO);
  const isFirst = same(index, ZERO);
  const forms = new Map(usage.carried.map((register) => [register, formOf(entry.registers[register])]));
  // The library's searches have no invariants to learn from, and each round that is executed adds indexes to match.
  const whole = isSearch
    ? blurred(frame, entry, usage.written, forms)
    : earlierRound(frame, walk, entry, index, guesses, forms);
  const checks =
    whole.reach === FALSE
      ? undefined
      : predicates
        ? (invariantChecks(loop) ?? [])
        : usesContracts
          ? invariantChecks(loop)
          : undefined;
  const earlier = checks ? keepingInvariants(frame, walk, entry, index, forms, checks) : whole;
  const head = merge(fork({ ...entry, reach: TRUE }, isFirst), fork(earlier, not(isFirst)), isFirst);
  head.reach = and(entry.reach, head.reach, over ? atMost(index, over.length) : TRUE);
  const passes = passesOf(frame, walk, entry, forms);
  if (usage.carried.length === 0) head.reach = and(head.reach, allRoundsPassed(passes, index, [ZERO]));
  const latches = frame.machine.mayGuess ? guessLatches(frame.machine.universe, entry, usage) : [];
  for (const latch of latches) head.reach = and(head.reach, latchFacts(passes, index, head, latch));
  assumeGuesses(head, guesses, index);
  finish(frame, walk, head, index);
  const end = runRound(frame, walk, head, index);
  checkGuesses(frame, end, guesses, plus(index, ONE));
  for (const { isTrusted, isUnset } of end.reach === FALSE ? [] : latches)
    frame.events.push({ type: 'guess', isTrusted, when: and(end.reach, not(isUnset(head)), isUnset(end)) });
}

/** All runs that get past the loop wait at its exit. */
export function runLoop(frame: Frame, loop: Loop, entry: State): State {
  const { machine } = frame;
  const walk = { loop, over: walkOf(frame, loop, entry) };
  if (entry.reach === FALSE) return entry;
  const { size } = usageOf(frame.fn, loop);
  const count = walk.over?.length;
  const most = count?.id === 0 || machine.strategy.unrolls ? mostRounds(frame) : FEW_ROUNDS;
  // A list of rules is worth writing out, since each of its literals can then be modelled.
  const isListOfRules = loop.op === 'for' && count?.id === 0 && count.high <= MAX_RULES && walk.over?.element !== I64;
  const isShort = count && (count.high <= most || isListOfRules);
  if (isShort && machine.canAfford(Number(count.high) * size)) unroll(frame, walk, entry, Number(count.high));
  else if (count === undefined && unrollCertain(frame, walk, entry, size)) return fork(entry, FALSE);
  else if (machine.strategy.depth === undefined) cut(frame, walk, entry);
  else if (count?.id === 0 && machine.canAfford(Number(count.high) * size))
    unroll(frame, walk, entry, Number(count.high));
  else unroll(frame, walk, entry, machine.canAfford(size) ? machine.strategy.depth : 0);
  return fork(entry, FALSE);
}
