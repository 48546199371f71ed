// Enforces the limits on steps, time and memory for the run in progress. Only one run computes at a time, so one
// global meter serves them all.
//
// Steps are handed out in slices, as `meter.fuel`. An engine subtracts from the fuel and calls `refuel` when it falls
// below zero, so a step costs only a subtraction and a test. `refuel` checks the step limit, grants the next slice, and
// takes a "look": it reads the clock and the size of the heap, which is too slow to do at every step.
//
// One step can allocate a great deal, so operations announce their allocations beforehand with `reserve`, and enough
// announced bytes also cause a look. Memory in use is the growth of the heap since the run's first look. When that
// seems to pass the limit, garbage is collected and the heap is measured again before the run is stopped.
//
// With or without a limit, a run must not fill the platform's own heap, since V8 then ends the process. So the meter
// also keeps the "headroom": what was free when it last measured, less the most that the run can have allocated since.
// It measures again when that is gone, and hands out shorter slices as the heap fills.
import type { BirFunction } from './bir/program.js';
import { Fault } from './fault.js';
import type { Host } from './host.js';
import type { Tier } from './interpreter/bytecode.js';
import type { Descriptors } from './io/descriptors.js';
import type { Limits } from './limits.js';
import type { ConstantValues } from './values/constant-values.js';
import type { Value } from './values/value.js';
import type { Tasks } from './waiting/tasks.js';

/** Steps between two looks at the clock and the heap. The first look comes early, because it starts the clock. */
const SLICE = 20_000;
const SHORTEST_SLICE = 256;
const BYTES_BETWEEN_LOOKS = 1 << 19;
/** What a step can allocate without announcing it: 16 instructions, each making a small value. */
const BYTES_PER_STEP = 4096;
/** The share of the heap that may be filled. The rest is for the collector, and for what V8 copies without asking. */
const USABLE_SHARE = 0.7;
/** Asking for the heap's capacity costs a short run more than its work, so this much is taken for granted at first. */
const ASSUMED_CAPACITY = 128 * 2 ** 20;
const ASSUMED_SLICES = 32;
export const FIRST_HEADROOM = 8 * 2 ** 20;
/** An instruction with more operands than this makes a value that is too large to go unannounced. */
export const FEW_OPERANDS = 16;
/** Output that waits in a buffer is written this often, so that a long computation does not hold it back. */
const SLICES_BETWEEN_FLUSHES = 256;

function firstSlice({ steps }: Limits): number {
  return steps < SHORTEST_SLICE ? steps : SHORTEST_SLICE;
}

/** The state of one run. It is cheap to make: a short run never touches the gauges. */
export class Run {
  /** Steps handed to the meter so far. */
  granted: number;
  slices = 0;
  /** Bytes that can be allocated before the heap must be measured against its capacity. */
  headroom = FIRST_HEADROOM;
  deadline: number | undefined = undefined;
  memoryAtStart: number | undefined = undefined;
  /** Estimated bytes allocated since the last look, and before it. */
  recentBytes = 0;
  earlierBytes = 0;
  /** Heap growth below which garbage is not worth collecting to get an exact figure. */
  collectAbove = 0;
  descriptors: Descriptors | undefined = undefined;
  constants: ConstantValues | undefined = undefined;
  tasks: Tasks | undefined = undefined;
  /** The line of the circuit's own `output`, for faults in printing its value. */
  outputLine = 0;

  constructor(
    readonly host: Host,
    readonly limits: Limits,
    readonly tier: Tier,
    /** Calls a function of the program, on the run's engine. */
    readonly invoke: (fn: BirFunction, args: readonly Value[]) => Value,
  ) {
    this.granted = firstSlice(limits);
  }

  /** Makes a run that is over the same as a new one. */
  renew(): void {
    this.granted = firstSlice(this.limits);
    this.headroom = FIRST_HEADROOM;
    this.slices = this.recentBytes = this.earlierBytes = this.collectAbove = this.outputLine = 0;
    this.deadline = this.memoryAtStart = this.descriptors = this.constants = this.tasks = undefined;
  }
}

const IDLE_FUEL = 1 << 30;

/** `fuel` is the steps left before `refuel` must be called. Outside a run, values can be handled at no charge. */
export const meter: { fuel: number; run: Run | undefined } = { fuel: IDLE_FUEL, run: undefined };

export function currentRun(): Run {
  if (meter.run === undefined) throw new Error('an operation that needs a host was used outside a run');
  return meter.run;
}

export function refuel(): void {
  const { run } = meter;
  if (run === undefined) {
    meter.fuel = IDLE_FUEL;
    return;
  }
  const used = run.granted - meter.fuel;
  if (used > run.limits.steps) throw new Fault('F_LIMIT', `the limit of ${run.limits.steps} steps is used up`);
  const affordable = Math.max(SHORTEST_SLICE, Math.floor(run.headroom / BYTES_PER_STEP));
  const slice = Math.min(SLICE, affordable, run.limits.steps - used);
  run.granted = used + slice;
  meter.fuel = slice | 0;
  if (++run.slices % SLICES_BETWEEN_FLUSHES === 0) run.descriptors?.output.flush();
  look(run, 0);
  if ((run.headroom -= slice * BYTES_PER_STEP) < SLICE * BYTES_PER_STEP) checkCapacity(run, 0);
}

export function spend(steps: number): void {
  if ((meter.fuel -= steps) < 0) refuel();
}

/** Takes back a charge. The fuel stays as it is, so that the next look comes no later. */
export function refund(steps: number): void {
  if (meter.run !== undefined) meter.run.granted -= steps;
}

/** Charges for handling `count` elements. An array needs room to grow by half, which V8 does without asking. */
export function spendOnElements(count: number): void {
  spend(count >>> 3);
  reserve(count * 12);
}

/** Charges for handling `count` characters or bytes. */
export function spendOnCharacters(count: number): void {
  spend(count >>> 6);
  reserve(count);
}

/** Announces an allocation. It costs no steps, so it also serves for copies that only one engine makes. */
export function reserve(bytes: number): void {
  const { run } = meter;
  if (run !== undefined && (run.recentBytes += bytes) > BYTES_BETWEEN_LOOKS) look(run, bytes);
}

/** Announces a value that is made of `count` operands. */
export function reserveOperands(count: number): void {
  if (count > FEW_OPERANDS) reserve(count * 48);
}

/** Announces the most that V8 may take for a moment. It must fit the heap, but does not count against the limit. */
export function needRoom(bytes: number): void {
  const { run } = meter;
  if (run !== undefined && (run.headroom -= bytes) < 0) checkCapacity(run, bytes);
}

/** Refuses a value that takes no room yet, but could never be stored within the limit. */
export function checkFits(bytes: number): void {
  const { run } = meter;
  if (run !== undefined && bytes > run.limits.memoryBytes) throw memoryUsedUp(run.limits.memoryBytes);
}

export function millisecondsLeft(run: Run): number {
  if (run.limits.milliseconds === Infinity) return Infinity;
  const now = run.host.gauges.now();
  run.deadline ??= now + run.limits.milliseconds;
  return run.deadline - now;
}

export function timeUsedUp(milliseconds: number): Fault {
  return new Fault('F_LIMIT', `the time limit of ${milliseconds} ms is used up`);
}

export function checkTime(run: Run): void {
  if (millisecondsLeft(run) < 0) throw timeUsedUp(run.limits.milliseconds);
  if (run.host.gauges.cancelled?.()) throw new Fault('F_LIMIT', 'the run was interrupted');
}

function look(run: Run, wanted: number): void {
  run.earlierBytes += run.recentBytes;
  // Most announcements are estimates, and a character may take two bytes.
  run.headroom -= run.recentBytes * 2;
  run.recentBytes = 0;
  checkTime(run);
  if (run.limits.memoryBytes !== Infinity) checkMemory(run, wanted);
  if (run.headroom < 0) checkCapacity(run, wanted);
}

function checkMemory(run: Run, wanted: number): void {
  const { gauges } = run.host;
  const limit = run.limits.memoryBytes;
  const inUse = gauges.memoryInUse(false);
  if (inUse === undefined) {
    // Without a gauge nothing is known to be freed, and a step may have made a small value.
    if (run.earlierBytes + run.granted * 16 > limit)
      throw memoryUsedUp(limit, ', counting all that the run may have allocated, as this platform has no gauge');
    return;
  }
  run.memoryAtStart = Math.min(run.memoryAtStart ?? inUse, inUse);
  if (inUse - run.memoryAtStart + wanted <= Math.max(limit, run.collectAbove)) return;
  const live = (gauges.memoryInUse(true) ?? inUse) - run.memoryAtStart;
  if (live + wanted > limit) throw memoryUsedUp(limit);
  run.collectAbove = live + wanted + limit / 4;
}

export function memoryUsedUp(limit: number, remark = ''): Fault {
  return new Fault('F_LIMIT', `the memory limit of ${limit / 2 ** 20} MB is used up${remark}`);
}

function checkCapacity(run: Run, wanted: number): void {
  const { gauges } = run.host;
  let needed = (gauges.memoryInUse(false) ?? 0) + wanted;
  const isSlight = run.slices < ASSUMED_SLICES && needed < ASSUMED_CAPACITY / 4;
  const room = (isSlight ? ASSUMED_CAPACITY : gauges.memoryCapacity()) * USABLE_SHARE;
  if (needed > room) {
    needed = (gauges.memoryInUse(true) ?? 0) + wanted;
    // The margin keeps a nearly full heap from being collected over and over.
    if (needed > room * 0.9) throw new Fault('F_LIMIT', 'out of memory');
  }
  run.headroom = room - needed;
}
