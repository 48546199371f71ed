// What the monomers that wait ask of the host. docs/architecture.md ("Waiting") says how to add one.
import type { Permissions } from './api.js';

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
}

/**
 * Takes the operands as JavaScript values, and gives plain data or a promise of it. A `Fault` that it throws keeps its
 * code, and anything else is `F_IO`. It checks its own permission.
 */
export type Service = (context: ServiceContext, ...args: never[]) => unknown;

/** By the label of the monomer, such as `MC_85.HTTP_GET`. */
export type Services = Readonly<Record<string, Service | undefined>>;

/** The services of one run. */
export type ServiceProvider = (permissions: Permissions) => Services;
