// Checks the lines of a record or a saved run, which are input like any other.
import { LONE_SURROGATE } from '../embed/from-js.js';
import { type Call, CALLS, storedBytes } from './format.js';

export type Fields = Readonly<Record<string, unknown>>;

export function fieldsOf(value: unknown): Fields {
  return typeof value === 'object' && value !== null ? (value as Fields) : {};
}

export function isText(value: unknown): boolean {
  return typeof value === 'string' && !LONE_SURROGATE.test(value);
}

export function isFault(value: unknown): boolean {
  const { code, message } = fieldsOf(value);
  return typeof code === 'string' && /^F_[A-Z_]+$/.test(code) && isText(message);
}

export function isTextByName(value: unknown): boolean {
  return value === fieldsOf(value) && Object.values(fieldsOf(value)).every(isText);
}

export function isCount(value: unknown): boolean {
  return Number.isInteger(value) && (value as number) >= 0;
}

export function isEntry(fields: Fields): boolean {
  const { call, args, result } = fields;
  if (['call', 'ask', 'answer'].filter((key) => key in fields).length !== 1) return false;
  if ('ask' in fields) return isCount(fields.ask) && isText(fields.name) && Array.isArray(args);
  if ('answer' in fields)
    return isCount(fields.answer) && ('fault' in fields ? isFault(fields.fault) : 'result' in fields);
  if (typeof call !== 'string' || !Object.hasOwn(CALLS, call) || !Array.isArray(args)) return false;
  if ('fault' in fields) return isFault(fields.fault);
  if ('exit' in fields) return fields.exit === 0;
  const [, kind] = CALLS[call as Call];
  if (call === 'randomBytes') return storedBytes(result)?.length === args[0];
  if (kind === 'bytes') return storedBytes(result) !== undefined;
  if (kind === 'number') return Number.isSafeInteger(result) && !Object.is(result, -0);
  return kind === 'string' ? isText(result) : kind === 'none' ? result === null : typeof result === kind;
}

export function parsed(text: string): Fields {
  try {
    return fieldsOf(JSON.parse(text));
  } catch {
    return {};
  }
}
