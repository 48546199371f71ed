// `to_string`. It keeps its own stack, because values nest deeper than JavaScript calls can.
import { Fault } from '../fault.js';
import { MAX_VALUE_DEPTH } from '../limits.js';
import { needRoom, reserve, spend } from '../meter.js';
import { Dict, keysOf, valuesOf } from './dict.js';
import { Kind } from './kinds.js';
import { itemsOf, List } from './list.js';
import { type Rec, slotsOf } from './record.js';
import { checkStringLength, isStr, scan, toStr } from './text.js';
import { Float, type Numeric, type Str, type Value } from './value.js';

const ESCAPES: Record<string, string> = {
  '\n': '\\n',
  '\t': '\\t',
  '\r': '\\r',
  '\0': '\\0',
  '\\': '\\\\',
  '"': '\\"',
};

// eslint-disable-next-line no-control-regex -- control characters are what it looks for
const NEEDS_ESCAPE = /[\0-\x1f\x7f"\\]/g;

/** A string literal, as PCD and BIR write it. */
export function quote(units: string): string {
  let quoted = '"';
  // In pieces, because V8 aborts when one `replace` has too many matches.
  for (let at = 0; at < units.length; at += 1 << 16) {
    quoted += units
      .slice(at, at + (1 << 16))
      .replace(NEEDS_ESCAPE, (unit) => ESCAPES[unit] ?? `\\u{${unit.charCodeAt(0).toString(16)}}`);
    if (at > 0) reserve(1 << 18);
  }
  return `${quoted}"`;
}

export function showFloat(x: number): string {
  if (!Number.isFinite(x)) return Number.isNaN(x) ? 'NaN' : x > 0 ? 'inf' : '-inf';
  const text = Object.is(x, -0) ? '-0' : String(x);
  return /[.e]/.test(text) ? text : `${text}.0`;
}

function showNumeric(value: Numeric): string {
  return value instanceof Float ? showFloat(value.float) : `${value}`;
}

export function tooDeep(): Fault {
  return new Fault('F_LIMIT', `a value nests more than ${MAX_VALUE_DEPTH} levels deep`);
}

/** A collection that is being printed. */
interface Level {
  readonly opening: string;
  readonly closing: string;
  readonly items: readonly Value[];
  /** Map keys or field names. */
  readonly label?: (index: number) => string;
  next: number;
}

export function levelOf(value: List | Dict | Rec): Level {
  if (value instanceof List) return { opening: '[', closing: ']', items: itemsOf(value), next: 0 };
  if (value instanceof Dict) {
    const keys = keysOf(value);
    return { opening: '#{', closing: '}', items: valuesOf(value), label: (index) => showQuoted(keys[index]), next: 0 };
  }
  const { kind, name, size, fieldNames } = value.shape;
  if (kind === Kind.function) return { opening: `<fn ${name}>`, closing: '', items: [], next: 0 };
  const items = slotsOf(value);
  if (kind === Kind.tuple) return { opening: '(', closing: size === 1 ? ',)' : ')', items, next: 0 };
  if (size === 0) return { opening: name, closing: kind === Kind.struct ? ' {}' : '', items, next: 0 };
  if (kind === Kind.enum) return { opening: `${name}(`, closing: ')', items, next: 0 };
  return { opening: `${name} { `, closing: ' }', items, label: (index) => fieldNames[index], next: 0 };
}

/** A value as it stands inside another: a string is quoted. Stops soon after `enough` UTF-16 units. */
export function showQuoted(root: Value, enough = Infinity): string {
  const levels: Level[] = [];
  let pieces: string[] = [];
  let done = '';
  let length = 0;
  const write = (piece: string): void => {
    length += piece.length;
    checkStringLength(length);
    reserve(piece.length);
    // Joining copies, so a long piece is only noted as a part.
    if (piece.length >= 1024) {
      done += pieces.join('') + piece;
      pieces = [];
      return;
    }
    if (pieces.push(piece) < 4096) return;
    done += pieces.join('');
    pieces = [];
  };
  const enter = (value: Value): void => {
    if (isStr(value)) return write(quote(scan(value)));
    if (typeof value !== 'object' || value instanceof Float) return write(showNumeric(value));
    if (levels.length === MAX_VALUE_DEPTH) throw tooDeep();
    const level = levelOf(value);
    spend(1 + level.items.length);
    write(level.opening);
    levels.push(level);
  };
  enter(root);
  for (let level = levels.at(-1); level !== undefined && length <= enough; level = levels.at(-1)) {
    const index = level.next++;
    if (index === level.items.length) {
      write(level.closing);
      levels.pop();
      continue;
    }
    if (index > 0) write(', ');
    if (level.label) write(`${level.label(index)}: `);
    enter(level.items[index]);
  }
  needRoom(length * 2);
  return done + pieces.join('');
}

export function show(value: Value): Str {
  if (isStr(value)) return value;
  return typeof value !== 'object' || value instanceof Float ? showNumeric(value) : toStr(showQuoted(value));
}
