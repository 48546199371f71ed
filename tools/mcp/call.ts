// What a worker needs for one call of a tool: the program and the limits, read from the call's arguments.
import { readFiles } from '../../host/embed/compile.js';
import { normalize } from '../../compiler/modules/paths.js';
import type { SourceInput } from '../../compiler/options.js';
import type { Limits } from '../../vm/limits.js';
import { UsageError } from '../../host/errors.js';
import type { Ask } from '../../host/pool/serve.js';
import type { Catalog } from '../toolbox/catalog.js';
import { type ScriptOptions, scriptOptions } from '../toolbox/script.js';
import { ENTRY } from './limits.js';
import type { Input } from './tools.js';

export interface Setting {
  /** The most that a run may use. */
  limits: Limits;
  signal: AbortSignal;
  /** The tools of `--tools`, and the way to the process that calls them. */
  catalog: Catalog | undefined;
  ask: Ask;
}

/** The disk is never read: a program imports the library, its `files` and the modules of tool servers. */
export function programIn(
  { source, files = {} }: Input<'check'>,
  { catalog }: Setting,
): { file: SourceInput } & ScriptOptions {
  const [file, read] = [{ path: ENTRY, content: source }, readFiles(files)];
  if (catalog === undefined) return { file, read };
  const hidden = Object.keys(files).find((name) => catalog.modules.has(normalize(name)));
  if (hidden !== undefined)
    throw new UsageError(`files: ${hidden} is the module of a tool server; choose another name`);
  return { file, ...scriptOptions(catalog, '', read) };
}

export function limitsIn({ max_steps: steps, timeout_ms: milliseconds }: Input<'test'>, most: Limits): Limits {
  return {
    ...most,
    steps: Math.min(most.steps, steps ?? Infinity),
    milliseconds: Math.min(most.milliseconds, milliseconds ?? Infinity),
  };
}
