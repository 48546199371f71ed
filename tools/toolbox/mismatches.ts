// Checks a tool's arguments against its input schema, with Ajv.
import type { Ajv, ErrorObject, Options, ValidateFunction } from 'ajv';
import { loadPackageLater } from '../../host/node/load-later.js';
import type { Schema } from './schema.js';
import { plain } from './text.js';

export interface Mismatch {
  /** A JSON Pointer into the arguments. */
  pointer: string;
  /** The schema's keyword that is broken. */
  keyword: string;
  message: string;
}

/** Many schemas have patterns, such as `\-`, that JavaScript reads only without the `u` flag. */
function lenientRegExp(pattern: string, flags: string): RegExp {
  try {
    return new RegExp(pattern, flags);
  } catch {
    return new RegExp(pattern);
  }
}

const OPTIONS: Options = {
  strict: false,
  allErrors: true,
  ownProperties: true,
  meta: false,
  validateSchema: false,
  validateFormats: false,
  logger: false,
  code: { regExp: Object.assign(lenientRegExp, { code: 'new RegExp' }) },
};

/** By the schema's text, since a worker gets a new copy with each job. */
const validators = new Map<string, ValidateFunction>();

function validatorOf(schema: Schema): ValidateFunction {
  const key = JSON.stringify(schema);
  const known = validators.get(key);
  if (known) return known;
  const dialect = String(schema.$schema);
  const build = /draft-0\d/.test(dialect) ? 'ajv' : dialect.includes('2019-09') ? '2019' : '2020';
  const Validator = loadPackageLater<typeof Ajv>(`ajv/dist/${build}.js`);
  // With `$async`, a validator would give a promise, which passes for true.
  const validate = new Validator(OPTIONS).compile({ ...schema, $async: false });
  validators.set(key, validate);
  return validate;
}

export function pointerTo(parent: string, key: string | number): string {
  return `${parent}/${String(key).replaceAll('~', '~0').replaceAll('/', '~1')}`;
}

/** As PCD would reach it: `args["edits"][0]`. */
export function placeOf(pointer: string): string {
  const keys = pointer.split('/').map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
  return keys.slice(1).reduce((place, key) => `${place}[${/^\d+$/.test(key) ? key : JSON.stringify(key)}]`, 'args');
}

function problemOf({ keyword, params, message }: ErrorObject): string {
  if (keyword === 'required') return `lacks the key ${JSON.stringify(params.missingProperty)}`;
  if (keyword === 'additionalProperties') return `cannot have the key ${JSON.stringify(params.additionalProperty)}`;
  if (keyword === 'enum') return `must be one of ${JSON.stringify(params.allowedValues)}`;
  if (keyword === 'const') return `must be ${JSON.stringify(params.allowedValue)}`;
  return message ?? `breaks "${keyword}"`;
}

/** Throws if the schema itself cannot be read. */
export function mismatchesOf(schema: Schema, args: unknown): Mismatch[] {
  const validate = validatorOf(schema);
  return (validate(args) ? [] : (validate.errors ?? [])).map((error) => ({
    pointer: error.instancePath,
    keyword: error.keyword,
    message: plain(`${placeOf(error.instancePath)} ${problemOf(error)}`),
  }));
}

export function describeMismatches(name: string, mismatches: readonly Mismatch[]): string {
  const messages = [...new Set(mismatches.map(({ message }) => message))];
  const more = messages.length > 5 ? `; and ${messages.length - 5} more` : '';
  return `the arguments of ${name} do not fit its schema: ${messages.slice(0, 5).join('; ')}${more}`;
}
