// The flags for limits and permissions, which every command that runs programs spells alike.
import { type Command, InvalidArgumentError } from 'commander';
import type { Permissions } from '../host/embed/api.js';
import { NET_GRANT_FORM, netGrantOf } from '../host/embed/net-grants.js';
import type { Limits } from '../vm/limits.js';

export interface LimitOptions {
  readonly maxSteps?: number;
  readonly timeout?: number;
  readonly maxMemory?: number;
  readonly maxOutput?: number;
  readonly maxCalls?: number;
}

const MEGABYTE = 2 ** 20;

export function amount(text: string): number {
  if (text === 'none') return Infinity;
  const value = /^\d[\d_]*(e\d+)?$/.test(text) ? Number(text.replaceAll('_', '')) : 0;
  if (value < 1) throw new InvalidArgumentError('Give a whole number from 1 up, without a unit, or "none".');
  return value;
}

/** `defaults` are only shown in the help; `limitsOf` applies them. */
export function addLimitOptions(command: Command, defaults: Limits, label = 'default'): Command {
  const shown = (value: number): string => `(${label}: ${value === Infinity ? 'none' : value})`;
  return command
    .option('--max-steps <count>', `limit the steps ${shown(defaults.steps)}`, amount)
    .option('--timeout <ms>', `limit the time ${shown(defaults.milliseconds)}`, amount)
    .option('--max-memory <MB>', `limit the memory ${shown(defaults.memoryBytes / MEGABYTE)}`, amount)
    .option('--max-output <bytes>', `limit what is written ${shown(defaults.outputBytes)}`, amount);
}

export function limitsOf(options: LimitOptions, defaults: Limits): Limits {
  return {
    steps: options.maxSteps ?? defaults.steps,
    milliseconds: options.timeout ?? defaults.milliseconds,
    memoryBytes: options.maxMemory === undefined ? defaults.memoryBytes : options.maxMemory * MEGABYTE,
    outputBytes: options.maxOutput ?? defaults.outputBytes,
    calls: options.maxCalls ?? defaults.calls,
  };
}

/** Parses one `--allow`. */
export function permission(text: string, earlier: Permissions = {}): Permissions {
  if (text === 'process') return { ...earlier, process: true };
  const [, kind, value] = /^(read|write|env|net)=(.+)$/s.exec(text) ?? [];
  if (kind !== 'read' && kind !== 'write' && kind !== 'env' && kind !== 'net')
    throw new InvalidArgumentError(
      'The permissions are read=DIR, write=DIR, env=NAME, net=HOST[:PORT] and process, one to a flag.',
    );
  if (kind === 'net' && netGrantOf(value) === undefined) throw new InvalidArgumentError(`Give ${NET_GRANT_FORM}.`);
  return { ...earlier, [kind]: [...(earlier[kind] ?? []), value] };
}
