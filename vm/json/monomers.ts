// MC_126 and MC_127: the reader and the writer, with the faults of stdlib/json.pcd. A test compares the two.
import { Fault } from '../fault.js';
import { MAX_CALL_DEPTH } from '../limits.js';
import { spend } from '../meter.js';
import { mapTooLarge } from '../values/dict.js';
import { kindName } from '../values/kind-of.js';
import { show } from '../values/show.js';
import { scan } from '../values/text.js';
import type { Str, Value } from '../values/value.js';
import { Reader, TooManyKeys, Unreadable } from './reader.js';
import { Unwritable, Writer } from './writer.js';

/** The library takes two calls for each level. */
const MAX_DEPTH = MAX_CALL_DEPTH / 2;

function placeAfter(text: string): string {
  let [line, column] = [1, 1];
  for (const character of text.replace(/^\uFEFF/, '')) {
    if (character === '\n') line++;
    column = character === '\n' ? 1 : column + 1;
  }
  return `line ${line}, column ${column}`;
}

export function parseJson(text: Str): Value {
  const units = scan(text);
  const reader = new Reader(units, text.length);
  try {
    return reader.whole();
  } catch (thrown) {
    if (!(thrown instanceof Unreadable)) throw thrown;
    if (thrown instanceof TooManyKeys) throw mapTooLarge();
    throw new Fault('F_THROW', `invalid JSON at ${placeAfter(units.slice(0, thrown.at))}: ${thrown.problem}`);
  } finally {
    spend(reader.values);
  }
}

export function emitJson(value: Value): Str {
  const writer = new Writer(MAX_DEPTH);
  try {
    return writer.whole(value);
  } catch (thrown) {
    if (!(thrown instanceof Unwritable)) throw thrown;
    writer.settle();
    const { why, culprit } = thrown;
    if (why === 'depth') throw new Fault('F_LIMIT', `the value nests more than ${MAX_DEPTH} levels deep`);
    const shown = scan(show(culprit));
    const what = why === 'keys' ? `both of the keys ${shown} and "${shown}"` : `the ${kindName(culprit)} ${shown}`;
    throw new Fault('F_THROW', `JSON cannot hold ${what}`);
  }
}
