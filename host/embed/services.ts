// What the monomers that wait ask of the host. docs/architecture.md ("Waiting") says how to add one.
import { Fault } from '../../vm/fault.js';
import type { World } from '../../vm/host.js';
import type { Sound } from '../devices/wav.js';
import type { Image, Permissions } from './api.js';
import type { Spell } from './denied.js';

/** What a service gets from the run that asks it. */
export interface ServiceContext {
  /** Aborted when the run ends, however it does. Work that is under way must then stop. */
  readonly signal: AbortSignal;
  /** The most that an answer may hold. */
  readonly maxBytes: number;
  /** Keeps something open for the run, and gives its handle. It is closed by `MC_35.CLOSE`, or when the run ends. */
  hold(resource: unknown, close: () => unknown): number;
  /** Undefined once it is closed. */
  held(handle: number): unknown;
  /** Closes it now. */
  release(handle: number): void;
}

/**
 * Takes the operands as JavaScript values, and gives plain data or a promise of it. A `Fault` that it throws keeps its
 * code, and anything else is `F_IO`. It checks its own permission.
 */
export interface Service {
  (context: ServiceContext, ...args: never[]): unknown;
  /** It never gives a promise, so it also serves a run that cannot be suspended. */
  isImmediate?: boolean;
}

/** By the label of the monomer, such as `MC_85.HTTP_GET`. */
export type Services = Readonly<Record<string, Service | undefined>>;

/** What the services of one run are given, beside its permissions. */
export interface ServiceSetting {
  /** Whether files need a permission. */
  readonly isSandboxed: boolean;
  readonly spell: Spell;
  /** The run's temporary folders. Its world has the same array, and so grants what is added. */
  readonly ownFolders: string[];
  /** It checks the permission. */
  readonly readFile: World['readFile'];
  /** It may give text, which the run then prints. */
  readonly showFrame?: (image: Image) => string | void;
  /** Gets each track as it is started. */
  readonly onTrack?: (track: Sound) => void;
}

/** The services of one run. */
export type ServiceProvider = (permissions: Permissions, setting: ServiceSetting) => Services;

export function immediate(services: Record<string, Service>): Services {
  for (const service of Object.values(services)) service.isImmediate = true;
  return services;
}

/** Raises `F_IO` unless `value` is an integer from `least` to `most`. */
export function inRange(value: unknown, least: number, most: number, what: string): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most) return value;
  const got = typeof value === 'number' || typeof value === 'bigint' ? value : 'what is no number';
  throw new Fault('F_IO', `${what} must be an integer from ${least} to ${most}, got ${got}`);
}
