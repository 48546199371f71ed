export const EXIT = { ok: 0, rejected: 1, usage: 2, fault: 3 } as const;

/** A mistake in the command line, or a file that cannot be read or written. */
export class UsageError extends Error {}
