// What the flags of run-options.ts put between a run and the world: its limits, its services, and a record or replay.
import type { Permissions } from '../host/embed/api.js';
import { SANDBOX_LIMITS } from '../host/embed/limits.js';
import type { Services } from '../host/embed/services.js';
import { EXIT, UsageError } from '../host/errors.js';
import { readInputs } from '../host/inputs.js';
import type { Loaded } from '../host/node/load-program.js';
import { spellFlag } from '../host/node/node-host.js';
import { isSameFile } from '../host/node/output-files.js';
import type { Setting } from '../host/replay/format.js';
import type { Tools } from '../tools/toolbox/command.js';
import type { Host } from '../vm/host.js';
import { NO_LIMITS } from '../vm/limits.js';
import type { Outcome } from '../vm/run.js';
import { limitsOf } from './limit-options.js';
import type { RunOptions } from './run-options.js';

export interface Runner {
  /** With the real world, for which it may wait. */
  live(host: Host): Outcome | Promise<Outcome>;
  /** With a host that has all the answers already. */
  replayed(host: Host, steps: number): Outcome;
}

/** How a run is started, and what stands between it and the world. */
interface Plan extends Setting {
  readonly around: (program: Loaded, host: Host, runner: Runner) => Promise<Outcome | undefined>;
}

/** Granting one folder or variable would mean nothing if all the others stayed open. */
export function sandboxOf({ sandbox, allow = {} }: RunOptions): Permissions | undefined {
  return sandbox || allow.read || allow.write || allow.env ? allow : undefined;
}

/** `what` says what the file is to the run. */
export function refuseOverwriting(options: RunOptions, file: string, what: string): void {
  for (const flag of ['record', 'screen', 'audio'] as const) {
    const path = options[flag];
    if (path !== undefined && isSameFile(path, file)) throw new UsageError(`--${flag} would overwrite ${what} ${file}`);
  }
}

/** The servers of --tools, if it is given, run for as long as `work` does. */
export async function withAnyTools(options: RunOptions, work: (tools?: Tools) => Promise<void>): Promise<void> {
  if (options.tools === undefined && options.policy !== undefined) throw new UsageError('--policy needs --tools');
  if (options.tools === undefined) return work();
  return (await import('../tools/toolbox/command.js')).withTools(options.tools, options, work);
}

export async function planOf(file: string, args: string[], options: RunOptions): Promise<Plan> {
  refuseOverwriting(options, file, 'the program');
  const limits = limitsOf(options, sandboxOf(options) ? SANDBOX_LIMITS : NO_LIMITS);
  const setting = { args, inputs: readInputs(options.input ?? []), limits };
  const { record, replay } = options;
  if (replay !== undefined) return replayPlan(replay, setting);
  if (record === undefined) return { ...setting, around: async (_program, host, { live }) => live(host) };
  const { recorded } = await import('../host/replay/record.js');
  return { ...setting, around: (program, host, { live }) => recorded(record, program, setting, host, live) };
}

/** What the command line gives replaces what was recorded; of two limits, the lower holds. */
async function replayPlan(path: string, given: Setting): Promise<Plan> {
  const { Divergence, recordedSetting, replayed } = await import('../host/replay/replay.js');
  const recording = (await import('../host/replay/read.js')).openRecording(path);
  const { args, inputs, limits } = recordedSetting(recording);
  const setting = {
    args: given.args.length > 0 ? given.args : args,
    inputs: new Map([...inputs, ...given.inputs]),
    limits: {
      steps: Math.min(limits.steps, given.limits.steps),
      milliseconds: given.limits.milliseconds,
      memoryBytes: Math.min(limits.memoryBytes, given.limits.memoryBytes),
      outputBytes: Math.min(limits.outputBytes, given.limits.outputBytes),
      calls: Math.min(limits.calls, given.limits.calls),
    },
  };
  const around: Plan['around'] = async (program, host, runner) => {
    try {
      const { outcome, note } = replayed(recording, program, setting, host, runner.replayed);
      if (note) process.stderr.write(`${path}: note: ${note}\n`);
      return outcome;
    } catch (thrown) {
      if (!(thrown instanceof Divergence)) throw thrown;
      process.stderr.write(`${path}: ${thrown.message}\n`);
      process.exitCode = EXIT.rejected;
      return undefined;
    }
  };
  return { ...setting, around };
}

/** Loaded only for a program that may ask for them. `finish` saves what the run left for --audio. */
export async function servicesOf(
  options: RunOptions,
  { world, interactive }: Host,
  ownFolders: string[],
): Promise<{ services(): Services; finish(): void }> {
  const { nodeServices } = await import('../host/node/services.js');
  const { finish, ...media } = (await import('../host/node/media.js')).mediaOf(options, interactive);
  const isSandboxed = sandboxOf(options) !== undefined;
  const setting = { ...media, isSandboxed, spell: spellFlag, ownFolders, readFile: world.readFile };
  return { services: () => nodeServices(options.allow ?? {}, setting), finish };
}
