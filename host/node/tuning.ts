// Sets V8's flags to suit a short command. By default V8 soon starts to optimise busy functions and to enlarge the heap
// for new objects. Both pay off in a long run, but a command that is over in a tenth of a second only bears the cost:
// Node even waits for the optimiser before it exits.
//
// So the launcher's bundles begin with `expectShortWork`, which makes V8 wait much longer before it optimises, and
// stops that part of the heap from growing. `expectLongWork` restores the usual flags at the first sign of a long job,
// such as a large amount of source. The flags affect speed only, and are set only on the version of V8 that they were
// chosen for.
import { withBinding } from './bindings.js';

/** The V8 of Node 20. Other versions have other flags, and complain of one that they do not know. */
const TUNED_VERSION = '11.3.';
const USUAL_FLAGS = '--interrupt-budget=67584 --ticks-before-optimization=3 --semi-space-growth-factor=2';
const SHORT_WORK_FLAGS = '--interrupt-budget=1500000 --ticks-before-optimization=1500 --semi-space-growth-factor=1';

/** More source than this takes long enough to compile. */
const SHORT_SOURCE_BYTES = 32 * 1024;

let isTuned = false;
let sourceBytes = 0;

function setFlags(flags: string): void {
  withBinding('v8', (v8) => v8.setFlagsFromString(flags));
}

/** Leaves alone a Node that was started with flags of its own. */
export function expectShortWork(): void {
  isTuned = process.versions.v8.startsWith(TUNED_VERSION) && process.execArgv.length === 0;
  if (isTuned) setFlags(SHORT_WORK_FLAGS);
}

/** Also comes before loading Node's own modules: V8 takes saved bytecode only under the flags it was saved with. */
export function expectLongWork(): void {
  if (isTuned) setFlags(USUAL_FLAGS);
  isTuned = false;
}

export function expectSource(bytes: number): void {
  if ((sourceBytes += bytes) > SHORT_SOURCE_BYTES) expectLongWork();
}
