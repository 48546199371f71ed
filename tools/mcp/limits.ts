// What one client can ask of the server. docs/mcp.md lists these.

/** The name of `source` in diagnostics and faults. */
export const ENTRY = 'main.pcd';

export const MAX_MESSAGE_BYTES = 4 * 2 ** 20;

/** A result is sent twice, as data and as escaped text, and the SDK's client reads at most 10 MiB. */
export const MAX_RESULT_BYTES = 2 * 2 ** 20;

export const MAX_DIAGNOSTICS = 50;

/** For each text that a run gives: its output, standard output, standard error and a fault's message. */
export const MAX_RUN_TEXT = 65_536;

/** Calls that may wait for each kind of worker. */
export const MAX_WAITING = 100;

export const COMPILE_MILLISECONDS = 20_000;

/** Under the minute after which clients usually give up. */
export const SOLVE_MILLISECONDS = 55_000;
