// `stringify` of stdlib/json.pcd, for the values that JSON can hold.
import { refund, reserve, spend } from '../meter.js';
import { Dict, entriesOf } from '../values/dict.js';
import type { PlainKey } from '../values/keys.js';
import { Kind } from '../values/kinds.js';
import { itemsOf, List } from '../values/list.js';
import { slotsOf } from '../values/record.js';
import { showFloat } from '../values/show.js';
import { concatLong, LONG, Text, toStr, unitsBetween } from '../values/text.js';
import { Float, type Str, type Value } from '../values/value.js';

/** Deeper values are left to the PCD, whose calls are not on JavaScript's stack. */
const MAX_DEPTH = 512;

/** The text is stored in pieces of about this length, which lets the limits watch it grow. */
const PIECE = 1 << 13;

/** `JSON.stringify` writes the same escapes as the PCD, but is slow to call. */
function quoted(units: string): string {
  for (let at = 0; at < units.length; at++) {
    const code = units.charCodeAt(at);
    if (code < 0x20 || code === 0x22 || code === 0x5c) return JSON.stringify(units);
  }
  return `"${units}"`;
}

/** Each method gives false for what it cannot write. */
class Writer {
  spent = 0;
  private done: Str = '';
  private pending = '';
  /** Steps that are not charged yet. The PCD takes one or more for each value, and for each character of a string. */
  private owed = 0;
  /** By place in its object, the last key that was written and how. The next object mostly has the same ones. */
  private readonly lastKeys: PlainKey[] = [];
  private readonly lastLabels: string[] = [];

  finish(): Str {
    reserve(this.pending.length);
    spend(this.owed);
    this.spent += this.owed;
    this.done = concatLong(this.done, toStr(this.pending));
    this.pending = '';
    this.owed = 0;
    return this.done;
  }

  value(value: Value, depth: number): boolean {
    if (this.pending.length >= PIECE) this.finish();
    this.owed++;
    if (typeof value === 'string') {
      this.owed += value.length >>> 3;
      this.pending += quoted(value);
    } else if (typeof value !== 'object') this.pending += value;
    else if (value instanceof Text) this.text(value);
    else if (value instanceof Float) {
      if (!Number.isFinite(value.float)) return false;
      this.pending += showFloat(value.float);
    } else if (depth === MAX_DEPTH) return false;
    else if (value instanceof List) return this.array(itemsOf(value), depth + 1);
    else if (value instanceof Dict) return this.object(...entriesOf(value), depth + 1);
    else if (value.shape.kind === Kind.struct) return this.object(value.shape.fieldNames, slotsOf(value), depth + 1);
    else if (value.shape.kind !== Kind.tuple) return false;
    else if (value.shape.size > 0) return this.array(slotsOf(value), depth + 1);
    else this.pending += 'null';
    return true;
  }

  private text(text: Text): void {
    this.pending += '"';
    for (let from = 0; from < text.length; from += PIECE) {
      const to = Math.min(from + PIECE, text.length);
      this.owed += (to - from) >>> 3;
      this.pending += JSON.stringify(unitsBetween(text, from, to)).slice(1, -1);
      if (this.pending.length >= PIECE) this.finish();
    }
    this.pending += '"';
  }

  private array(items: readonly Value[], depth: number): boolean {
    this.pending += '[';
    for (let at = 0; at < items.length; at++) {
      if (at > 0) this.pending += ',';
      if (!this.value(items[at], depth)) return false;
    }
    this.pending += ']';
    return true;
  }

  private object(keys: readonly PlainKey[], values: readonly Value[], depth: number): boolean {
    const { lastKeys, lastLabels } = this;
    if (keys.length === 0) this.pending += '{';
    for (let at = 0; at < keys.length; at++) {
      const key = keys[at];
      // Keys of both kinds may have the same text.
      if (typeof key === 'string' ? typeof keys[0] !== 'string' || key.length >= LONG : typeof keys[0] === 'string')
        return false;
      let label = at < lastKeys.length && lastKeys[at] === key ? lastLabels[at] : undefined;
      if (label === undefined) {
        label = [at === 0 ? '{' : ',', quoted(`${key}`), ':'].join('');
        if (at < 64) [lastKeys[at], lastLabels[at]] = [key, label];
      }
      this.owed += 1 + (label.length >>> 5);
      this.pending += label;
      if (!this.value(values[at], depth)) return false;
    }
    this.pending += '}';
    return true;
  }
}

export function stringifyJson(value: Value): Value | undefined {
  const writer = new Writer();
  if (writer.value(value, 0)) return writer.finish();
  // The PCD starts again, and charges for all of it.
  refund(writer.spent);
  return undefined;
}
