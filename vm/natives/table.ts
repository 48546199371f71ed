// Native fast paths for library functions. The PCD in stdlib/ stays the definition: a native takes only the arguments
// for which that gives a value, and gives the same value for no more steps. For any other it "declines": it gives
// undefined and charges nothing, and the engine runs the function's own body. So every fault comes from the PCD.
//
// Both engines try the native on entering the function. recognise.ts says which functions have one.
import type { Value } from '../values/value.js';
import { join } from './join.js';
import { parseJson, stringifyJson } from './json.js';
import { sort, sortByRanks } from './sort.js';

export type LibraryNative = (first: Value, second: Value) => Value | undefined;

/** By the module and the name of the function. */
export const NATIVES: Readonly<Record<string, LibraryNative>> = {
  'array.sort': sort,
  'array._sort_by_ranks': sortByRanks,
  'json.parse': parseJson,
  'json.stringify': stringifyJson,
  'string.join': join,
};
