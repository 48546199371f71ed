// What a worker needs for one call of a tool: the program and the limits, read from the call's arguments.
import { readFiles } from '../../host/embed/compile.js';
import type { ImportReader, SourceInput } from '../../compiler/options.js';
import type { Limits } from '../../vm/limits.js';
import { ENTRY } from './limits.js';
import type { Input } from './tools.js';

export interface Setting {
  /** The most that a run may use. */
  limits: Limits;
  signal: AbortSignal;
}

/** The disk is never read: a program imports the library and its `files`. */
export function programIn({ source, files = {} }: Input<'check'>): { file: SourceInput; read: ImportReader } {
  return { file: { path: ENTRY, content: source }, read: readFiles(files) };
}

export function limitsIn({ max_steps: steps, timeout_ms: milliseconds }: Input<'test'>, most: Limits): Limits {
  return {
    ...most,
    steps: Math.min(most.steps, steps ?? Infinity),
    milliseconds: Math.min(most.milliseconds, milliseconds ?? Infinity),
  };
}
