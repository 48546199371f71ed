// JSON text as a PCD value, with the meaning that the standard library's parser gives it. Only within a run.
import { JSON_READER } from '#json-reader';
import { loadBir } from '../../vm/bir/load.js';
import type { BirFunction } from '../../vm/bir/program.js';
import { invoke } from '../../vm/session.js';
import { toStr } from '../../vm/values/text.js';
import type { Value } from '../../vm/values/value.js';
import { fromJs } from './from-js.js';

const MAX_LIBRARY_DEPTH = 512;

let reader: BirFunction | undefined;

export function parseJson(text: string): Value {
  reader ??= loadBir(JSON_READER).exports.get('read') as BirFunction;
  return invoke(reader, [toStr(text)], false);
}

/**
 * As `parseJson`, for text that `JSON.parse` accepts. That is far faster, but loses repeated keys, the order of numeric
 * keys, the point of `1.0` and the digits of a long integer. None of that happened if it can write the text back.
 */
export function parseValidJson(text: string): Value {
  const isShallow = text.split(/[[{]/, MAX_LIBRARY_DEPTH).length < MAX_LIBRARY_DEPTH;
  if (!isShallow || /\d{16}|\\ud/.test(text)) return parseJson(text);
  const data: unknown = JSON.parse(text);
  return JSON.stringify(data) === text.trim() ? fromJs(data, 'the JSON') : parseJson(text);
}
