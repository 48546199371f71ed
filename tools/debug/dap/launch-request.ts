// Reads the arguments of the adapter's `launch` request, which a user writes by hand in an editor's configuration.
import { UsageError } from '../../../host/errors.js';

export interface LaunchRequest {
  readonly program?: string;
  readonly args?: string[];
  /** As on the command line. */
  readonly flags: string[];
  readonly cwd?: string;
  readonly env: Record<string, string>;
  readonly stopOnEntry: boolean;
  readonly noDebug: boolean;
}

/** Each is the flag of the same name. */
const PATHS = ['stdin', 'host', 'tools', 'policy', 'record', 'replay', 'log'];

const isText = (value: unknown): value is string => typeof value === 'string';
const isTexts = (value: unknown): value is string[] => Array.isArray(value) && value.every(isText);
const isBool = (value: unknown): value is boolean => typeof value === 'boolean';
const isNumber = (value: unknown): value is number => typeof value === 'number';
const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && !Array.isArray(value);
const isTextByName = (value: unknown): value is Record<string, string> =>
  isObject(value) && Object.values(value).every(isText);

/** Other fields are the editor's own. Throws a `UsageError`. */
export function readLaunchRequest(fields: Record<string, unknown> = {}): LaunchRequest {
  function field<T>(name: string, fits: (value: unknown) => value is T, wanted: string): T | undefined {
    const value = fields[name] ?? undefined;
    if (value === undefined || fits(value)) return value;
    throw new UsageError(`"${name}" of the launch request must be ${wanted}`);
  }
  const flag = (name: string, value: string | number | undefined): string[] =>
    value === undefined ? [] : [`--${name}=${value}`];
  const inputs = Object.entries(field('inputs', isObject, 'an object') ?? {});
  return {
    program: field('program', isText, 'a path'),
    args: field('args', isTexts, 'an array of strings'),
    cwd: field('cwd', isText, 'a path'),
    env: field('env', isTextByName, 'an object of strings') ?? {},
    stopOnEntry: field('stopOnEntry', isBool, 'true or false') ?? true,
    noDebug: field('noDebug', isBool, 'true or false') ?? false,
    flags: [
      ...PATHS.flatMap((name) => flag(name, field(name, isText, 'a path'))),
      ...flag('decision', field('decision', isNumber, 'the number of a line')),
      ...inputs.flatMap(([name, value]) => flag('input', `${name}=${isText(value) ? value : JSON.stringify(value)}`)),
      ...(field('sandbox', isBool, 'true or false') ? ['--sandbox'] : []),
      ...(field('allow', isTexts, 'an array of strings') ?? []).flatMap((permission) => flag('allow', permission)),
      ...(field('flags', isTexts, 'an array of strings') ?? []),
    ],
  };
}
