// Operations on arrays, tuples and maps, and those that strings share with them.
import { larger } from '../smt/integers.js';
import { atMost, below, int, minus, not, ONE, plus, same, type Term, within, ZERO } from '../smt/term.js';
import { I64, join } from '../values/form.js';
import { keysOf, withEntry, withoutKey } from '../values/maps.js';
import {
  array,
  boolean,
  choose,
  formOf,
  integer,
  type Items,
  just,
  remembering,
  slotsOf,
  type Sym,
  type Table,
  type Text,
  type Tuple,
  tuple,
} from '../values/symbolic.js';
import { character, firstIndex, joined, knownText, sliced, slicedText } from '../values/texts.js';
import { nonNegative } from './arithmetic.js';
import { type Application, caseOf, type OperationModel, type OperationModels, textIn, wholeIn } from './operation.js';

type Collection = Text | Items | Tuple | Table;

const itemsIn = (operand: Sym): Items => caseOf<Items>(operand);

function lengthOf(is: Collection): Term {
  return is.kind === 'map' ? is.size : is.length;
}

function has(is: Collection, key: Sym): Term {
  return is.kind === 'map' ? is.has(key) : within(wholeIn(key), is.length);
}

function elementOf(is: Collection, key: Sym): Sym {
  if (is.kind === 'map') return is.get(key);
  return is.kind === 'string' ? just(character(is.at(wholeIn(key)))) : is.at(wholeIn(key));
}

function demand(it: Application, is: Collection, key: Sym): void {
  if (is.kind !== 'map') for (const limit of [ZERO, is.length]) it.edge(wholeIn(key), limit);
  it.mishap('index', not(has(is, key)));
}

export const index: OperationModel = (it, collection, key) => {
  const is = caseOf<Collection>(collection);
  demand(it, is, key);
  const element = elementOf(is, key);
  if (is.kind === 'array' && is.holds) it.assume(is.holds(element));
  return element;
};

function get(it: Application, collection: Sym, key: Sym, fallback?: Sym): Sym {
  const is = caseOf<Collection>(collection);
  if (fallback === undefined && is.kind !== 'map') return index(it, collection, key);
  return choose(has(is, key), elementOf(is, key), fallback ?? just(knownText('')));
}

function replaced({ length, at, element }: Items, place: Term, value: Sym): Items {
  const read = (index: Term): Sym => choose(same(index, place), value, at(index));
  return { kind: 'array', length, element: join(element, formOf(value)), at: remembering(read) };
}

const set: OperationModel = (it, collection, key, value) => {
  const is = caseOf<Items | Table>(collection);
  if (is.kind === 'map') return just(withEntry(it.universe, is, key, value));
  demand(it, is, key);
  return just(replaced(is, wholeIn(key), value));
};

const remove: OperationModel = (it, collection, key) => {
  const is = caseOf<Items | Table>(collection);
  if (is.kind === 'map') return just(withoutKey(it.universe, is, key));
  demand(it, is, key);
  const at = (index: Term): Sym => choose(below(index, wholeIn(key)), is.at(index), is.at(plus(index, ONE)));
  return just({ ...is, length: larger(minus(is.length, ONE), ZERO), at: remembering(at) });
};

const pop: OperationModel = (it, list) => {
  const is = itemsIn(list);
  const last = minus(is.length, ONE);
  it.mishap('index', below(last, ZERO));
  return tuple([just({ ...is, length: larger(last, ZERO) }), is.at(last)]);
};

const swap: OperationModel = (it, list, i, j) => {
  const [first, second] = [index(it, list, i), index(it, list, j)];
  return just(replaced(replaced(itemsIn(list), wholeIn(i), second), wholeIn(j), first));
};

export function joinedItems(a: Items, b: Items): Sym {
  return just({ kind: 'array', element: join(a.element, b.element), ...joined(a, b, choose) });
}

function find({ universe }: Application, whole: Sym, wanted: Sym): Term {
  const is = caseOf<Text | Items>(whole);
  if (is.kind === 'string') return universe.texts.find(is, textIn(wanted));
  const matches = (at: Term): Term => universe.equal(is.at(at), wanted);
  return universe.once('find', [whole, wanted], () => firstIndex(is.length, matches, [ZERO, minus(is.length, ONE)]));
}

const slice: OperationModel = (_, whole, from, to) => {
  const is = caseOf<Text | Items>(whole);
  const ends = [wholeIn(from), wholeIn(to)] as const;
  return just(is.kind === 'string' ? slicedText(is, ...ends) : { ...is, ...sliced(is, ...ends) });
};

function zeros(length: Term): Sym {
  const zero = integer(ZERO);
  return just({ kind: 'array', element: I64, length, at: () => zero });
}

const keys: OperationModel = (it, operand) => {
  const is = caseOf(operand);
  if (is.kind === 'record') return array(is.shape.fieldNames.map((name) => just(knownText(name))));
  return is.kind === 'map' ? it.universe.once('keys', [operand], () => just(keysOf(it.universe, is))) : it.unmodelled();
};

const values: OperationModel = (it, operand) => {
  const is = caseOf(operand);
  if (is.kind === 'record') return array(slotsOf(is));
  if (is.kind !== 'map') return it.unmodelled();
  const { at } = itemsIn(keys(it, operand));
  return just({ kind: 'array', element: is.value, length: is.size, at: remembering((place) => is.get(at(place))) });
};

const len: OperationModel = (_, collection) => integer(lengthOf(caseOf<Collection>(collection)));

export const COLLECTIONS: OperationModels = {
  index,
  get,
  set,
  remove,
  pop,
  slice,
  keys,
  values,
  len,
  push: (_, list, value) =>
    just(replaced({ ...itemsIn(list), length: plus(itemsIn(list).length, int(1)) }, itemsIn(list).length, value)),
  has: (_, collection, key) => boolean(has(caseOf<Collection>(collection), key)),
  find: (it, whole, wanted) => integer(find(it, whole, wanted)),
  contains: (it, whole, wanted) =>
    boolean(whole.only?.kind === 'map' ? has(whole.only, wanted) : atMost(ZERO, find(it, whole, wanted))),
  'MC_16.ALLOC': (it, count) => zeros(nonNegative(it, wholeIn(count))),
  'MC_20.COPY': (_, list) => list,
  'MC_21.SWAP': swap,
  'MC_22.ZERO': (_, list) => zeros(itemsIn(list).length),
};
