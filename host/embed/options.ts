// Validates the options that JavaScript callers pass. A misspelt limit or permission is an error, since ignoring it
// would silently leave the default in force.
import { canGenerateCode } from '../../vm/jit/install.js';
import type { Limits } from '../../vm/limits.js';
import type { AsyncOptions, Permissions } from './api.js';
import { LONE_SURROGATE } from './from-js.js';
import { SANDBOX_LIMITS } from './limits.js';
import { NET_GRANT_FORM, netGrantOf } from './net-grants.js';

const OPTIONS = ['args', 'stdin', 'limits', 'allow', 'engine', 'host', 'onFrame'];

export function isContent(value: unknown): value is string | Uint8Array {
  // `instanceof` would miss the bytes of another realm.
  return (
    typeof value === 'string' || (ArrayBuffer.isView(value) && Reflect.get(value, Symbol.toStringTag) === 'Uint8Array')
  );
}

export function isRecord(value: unknown): boolean {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function demand(holds: boolean, rule: string): void {
  if (!holds) throw new TypeError(rule);
}

function isTexts(value: unknown): boolean {
  return Array.isArray(value) && [...value].every((item) => typeof item === 'string' && !LONE_SURROGATE.test(item));
}

function checkPermissions(allow: Permissions): void {
  demand(isRecord(allow), 'allow must be an object, such as { read: ["data"] }');
  for (const [name, value] of Object.entries(allow)) {
    if (value === undefined) continue;
    if (name === 'process') demand(typeof value === 'boolean', 'allow.process must be true or false');
    else if (['read', 'write', 'env', 'net'].includes(name))
      demand(isTexts(value), `allow.${name} must be an array of strings`);
    else throw new TypeError(`there is no permission "${name}": there are read, write, env, net and process`);
  }
  for (const text of allow.net ?? []) {
    demand(netGrantOf(text) !== undefined, `allow.net has "${text}", which is not ${NET_GRANT_FORM}`);
  }
}

function limitOf(name: keyof Limits, value: number | undefined): number {
  if (value === undefined) return SANDBOX_LIMITS[name];
  if (typeof value === 'number' && value >= 0) return Math.floor(value);
  throw new TypeError(`limits.${name} must be a number from 0 to Infinity`);
}

function withDefaults(limits: Partial<Limits>): Limits {
  demand(isRecord(limits), 'limits must be an object, such as { steps: 10000 }');
  for (const name in limits) {
    if (!(name in SANDBOX_LIMITS))
      throw new TypeError(`there is no limit "${name}": there are ${Object.keys(SANDBOX_LIMITS).join(', ')}`);
  }
  return {
    steps: limitOf('steps', limits.steps),
    milliseconds: limitOf('milliseconds', limits.milliseconds),
    memoryBytes: limitOf('memoryBytes', limits.memoryBytes),
    outputBytes: limitOf('outputBytes', limits.outputBytes),
    calls: limitOf('calls', limits.calls),
  };
}

/** Throws a `TypeError` for a wrong option, and gives the limits that apply. */
export function checkOptions(options: AsyncOptions, isAsync = false): Limits {
  demand(isRecord(options), 'the options must be an object');
  for (const name in options) {
    if (name === 'signal') demand(isAsync, 'the option "signal" is for runAsync and callAsync');
    else if (!OPTIONS.includes(name))
      throw new TypeError(`there is no option "${name}": there are ${OPTIONS.join(', ')} and signal`);
  }
  const { args, stdin, limits, allow, engine, host, signal, onFrame } = options;
  demand(onFrame === undefined || typeof onFrame === 'function', 'onFrame must be a function');
  demand(host === undefined || isRecord(host), 'host must be an object of functions');
  demand(signal === undefined || typeof signal?.addEventListener === 'function', 'signal must be an AbortSignal');
  demand(args === undefined || isTexts(args), 'args must be an array of well-formed strings');
  demand(stdin === undefined || isContent(stdin), 'stdin must be a string or a Uint8Array');
  demand(engine === undefined || engine === 'interp' || engine === 'jit', 'engine must be "interp" or "jit"');
  demand(engine !== 'jit' || canGenerateCode(), 'the engine "jit" needs to generate code, which is forbidden here');
  if (allow !== undefined) checkPermissions(allow);
  return limits === undefined ? SANDBOX_LIMITS : withDefaults(limits);
}
