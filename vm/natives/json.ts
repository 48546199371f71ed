// `parse` and `stringify` of stdlib/json.pcd, for well-formed text and for the values that JSON can hold.
import { Reader, Unreadable } from '../json/reader.js';
import { Unwritable, Writer } from '../json/writer.js';
import { refund, spend } from '../meter.js';
import { isStr, unitsOf } from '../values/text.js';
import type { Value } from '../values/value.js';

/** Deeper values are left to the PCD, which may run into the limit on calls. */
const MAX_DEPTH = 512;

export function parseJson(text: Value): Value | undefined {
  if (!isStr(text)) return undefined;
  try {
    const value = new Reader(unitsOf(text), text.length).whole();
    spend(text.length >>> 2);
    return value;
  } catch (thrown) {
    if (thrown instanceof Unreadable) return undefined;
    throw thrown;
  }
}

export function stringifyJson(value: Value): Value | undefined {
  const writer = new Writer(MAX_DEPTH);
  try {
    return writer.whole(value);
  } catch (thrown) {
    if (!(thrown instanceof Unwritable)) throw thrown;
    // The PCD starts again, and charges for all of it.
    refund(writer.spent);
    return undefined;
  }
}
