// Maps, as a size and the answers to lookups. The order of their keys is not modelled.
import { larger } from '../smt/integers.js';
import { and, FALSE, ite, minus, not, ONE, or, plus, type Term, ZERO } from '../smt/term.js';
import { join } from './form.js';
import { choose, formOf, type Items, just, NOTHING, type Sym, type Table } from './symbolic.js';
import type { Universe } from './universe.js';

const EMPTY: Table = { kind: 'map', size: ZERO, key: [], value: [], has: () => FALSE, get: () => NOTHING };

const count = (condition: Term): Term => ite(condition, ONE, ZERO);

/** Here and below, a key is an i64 or a string. */
export function withEntry(universe: Universe, table: Table, key: Sym, value: Sym): Table {
  return {
    kind: 'map',
    size: plus(table.size, count(not(table.has(key)))),
    key: join(table.key, formOf(key)),
    value: join(table.value, formOf(value)),
    has: (wanted) => or(universe.equal(wanted, key), table.has(wanted)),
    get: (wanted) => choose(universe.equal(wanted, key), value, table.get(wanted)),
  };
}

export function withoutKey(universe: Universe, table: Table, key: Sym): Table {
  const size = larger(minus(table.size, count(table.has(key))), ZERO);
  return { ...table, size, has: (wanted) => and(not(universe.equal(wanted, key)), table.has(wanted)) };
}

export function tableFrom(universe: Universe, keysAndValues: readonly Sym[]): Sym {
  let table = EMPTY;
  for (let at = 0; at < keysAndValues.length; at += 2)
    table = withEntry(universe, table, keysAndValues[at], keysAndValues[at + 1]);
  return just(table);
}

export function keysOf(universe: Universe, { size, key, has }: Table): Items {
  const { at } = universe.unknown([{ kind: 'array', element: key }], 'keys').only as Items;
  return { kind: 'array', element: key, length: size, at, holds: has };
}
