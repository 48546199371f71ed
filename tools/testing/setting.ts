// What a run inside a test sees of the world: the test's own files, and what `run_circuit` was given.
import { Fault } from '../../vm/fault.js';
import type { Host } from '../../vm/host.js';
import { MONOMER_FAMILIES, MONOMERS } from '../../vm/operations/table.js';
import { Dict, keysOf, lookUp, valuesOf } from '../../vm/values/dict.js';
import { itemsOf, List } from '../../vm/values/list.js';
import { type Rec, shapeOf } from '../../vm/values/record.js';
import { show, showQuoted } from '../../vm/values/show.js';
import { isStr, scan } from '../../vm/values/text.js';
import type { Value } from '../../vm/values/value.js';
import { deviceServices } from '../../host/devices/devices.js';
import type { Platform } from '../../host/embed/platform.js';
import { Sandbox } from '../../host/embed/sandbox.js';
import type { Files } from './memory-files.js';
import { Misuse } from './misuse.js';
import { Mocks } from './mocks.js';

export interface Setting {
  readonly inputs: ReadonlyMap<string, Value>;
  readonly stdin: string;
  readonly args: readonly string[];
  readonly env: ReadonlyMap<string, string>;
  readonly host: ReadonlyMap<string, Rec>;
}

export const NOTHING_GIVEN: Setting = { inputs: new Map(), stdin: '', args: [], env: new Map(), host: new Map() };

function text(value: Value, what: string): string {
  if (isStr(value)) return scan(value);
  throw new Misuse(`run_circuit needs a string for ${what}, got ${showQuoted(value, 60)}`);
}

function entries(value: Value | undefined, key: string): [string, Value][] {
  if (value === undefined) return [];
  if (!(value instanceof Dict)) throw new Misuse(`run_circuit needs a map for "${key}", got ${showQuoted(value, 60)}`);
  const values = valuesOf(value);
  return keysOf(value).map((name, index) => [scan(show(name)), values[index]]);
}

function mockOf([name, value]: [string, Value]): [string, Rec] {
  if (!shapeOf(value)?.fn)
    throw new Misuse(`run_circuit needs a function to answer for ${name}, got ${showQuoted(value, 60)}`);
  const named = MONOMERS.filter(({ label }) => label === name || label.endsWith(`.${name}`));
  if (named.length > 0 && named.every((each) => !each.traits.waits || MONOMER_FAMILIES.tasks.includes(each)))
    throw new Misuse(`${named[0].label} does not wait for the host, so run_circuit cannot answer for it`);
  return [name, value as Rec];
}

/** Reads the argument of `run_circuit`. */
export function settingOf(given: Dict): Setting {
  const stray = entries(given, 'given').find(([key]) => !Object.hasOwn(NOTHING_GIVEN, key));
  if (stray) throw new Misuse(`run_circuit takes "inputs", "stdin", "args", "env" and "host", not "${stray[0]}"`);
  const args = lookUp(given, 'args') ?? new List([]);
  if (!(args instanceof List)) throw new Misuse(`run_circuit needs an array for "args", got ${showQuoted(args, 60)}`);
  return {
    inputs: new Map(entries(lookUp(given, 'inputs'), 'inputs')),
    stdin: text(lookUp(given, 'stdin') ?? '', '"stdin"'),
    args: itemsOf(args).map((each) => text(each, 'each of "args"')),
    env: new Map(
      entries(lookUp(given, 'env'), 'env').map(([name, each]) => [name, text(each, `the variable ${name}`)]),
    ),
    host: new Map(entries(lookUp(given, 'host'), 'host').map(mockOf)),
  };
}

function noProcesses(): never {
  throw new Fault('F_DENIED', 'a test cannot run commands or use signals');
}

export interface IsolatedHost extends Host {
  readonly responder: Mocks;
  written(stream: 1 | 2): string;
}

export function isolatedHost(platform: Platform, files: Files, { stdin, args, env, host }: Setting): IsolatedHost {
  const sandbox = new Sandbox(platform, { stdin, args });
  const processes = { exec: noProcesses, kill: noProcesses, ignoreSignal: noProcesses };
  return {
    world: { ...sandbox.world, ...files, ...processes, env: (name) => env.get(name) ?? '' },
    responder: new Mocks(host, deviceServices(files)),
    algorithms: platform.algorithms,
    gauges: platform.gauges,
    interactive: false,
    written: (stream) => sandbox.written(stream),
  };
}
