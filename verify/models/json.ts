// What `parse` gives for outside text is any JSON value. A counterexample is written back as the text of that value.
import type { Datum } from '../data.js';
import { textIn } from '../operations/operation.js';
import { JSON_VALUE } from '../values/form.js';
import type { Sym } from '../values/symbolic.js';
import type { Universe } from '../values/universe.js';
import type { LibrarySummary, Opaque } from './summary.js';
import { showFloat } from '../../vm/values/show.js';

/** As `parse` reads it, and as `guard` reads a struct or an enum. */
export function jsonOf(datum: Datum): string {
  const object = (entries: string[][]): string => `{${entries.map((entry) => entry.join(':')).join(',')}}`;
  const list = (items: readonly Datum[]): string => `[${items.map(jsonOf).join(',')}]`;
  switch (datum.kind) {
    case 'i64':
    case 'bool':
      return String(datum.value);
    case 'f64':
      return Number.isFinite(datum.value) ? showFloat(datum.value) : datum.value < 0 ? '-1e999' : '1e999';
    case 'string':
      return JSON.stringify(datum.value);
    case 'array':
    case 'tuple':
      return datum.kind === 'tuple' && datum.items.length === 0 ? 'null' : list(datum.items);
    case 'map':
      return object(datum.entries.map((entry) => entry.map(jsonOf)));
    case 'struct':
      return object(datum.items.map((item, at) => [JSON.stringify(datum.fields[at]), jsonOf(item)]));
    case 'enum': {
      const name = JSON.stringify(datum.symbol.split('::')[1]);
      return datum.items.length === 0 ? name : object([[name, list(datum.items)]]);
    }
  }
}

export const parse: LibrarySummary = ({ universe }, [text]) => parsed(universe, text);

export function parsed(universe: Universe, text: Sym): Opaque {
  return universe.onceForAll('parse', [text], () => {
    const results = universe.resultsOf('json.parse', [text]);
    const [result, raises] = [results.value(JSON_VALUE), results.holds('raises')];
    universe.common.spellings.push({
      text: textIn(text),
      spell: (reading) => (reading.model.holds(raises) ? [] : [jsonOf(reading.read(result))]),
    });
    return { result, raises };
  });
}

/** Of what `JSON.parse` gives. */
export function datumOfJson(value: unknown): Datum {
  if (typeof value === 'string') return { kind: 'string', value };
  if (typeof value === 'boolean') return { kind: 'bool', value };
  if (typeof value === 'number')
    return Number.isSafeInteger(value) ? { kind: 'i64', value: BigInt(value) } : { kind: 'f64', value };
  if (value === null) return { kind: 'tuple', items: [] };
  if (Array.isArray(value)) return { kind: 'array', items: value.map(datumOfJson) };
  return {
    kind: 'map',
    entries: Object.entries(value as object).map(([key, item]) => [datumOfJson(key), datumOfJson(item)]),
  };
}
