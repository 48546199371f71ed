// V8 invests early in optimised code and in a larger heap. A command that is over in a tenth of a second pays for both
// and gains nothing, so the launcher's bundles put that off until the work turns out to be long.
import { withBinding } from './bindings.js';

/** The V8 of Node 20. Other versions have other flags, and complain of one that they do not know. */
const TUNED_VERSION = '11.3.';
const USUAL_FLAGS = '--interrupt-budget=67584 --semi-space-growth-factor=2';
const SHORT_WORK_FLAGS = '--interrupt-budget=1500000 --semi-space-growth-factor=1';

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
