// Fast paths for reading and updating arrays, strings and maps.
import { KEY, Kind } from '../values/kinds.js';
import { GROWTH_CHECK_MASK } from '../values/long-arrays.js';
import type { Context, FastPaths } from './arithmetic.js';
import {
  isDict,
  isList,
  isNumber,
  isOnly,
  isShortString,
  isString,
  isText,
  type Path,
  type Term,
  type Test,
  within,
} from './expression.js';

function below(index: Term, length: string): Test[] {
  return [isNumber(index), within(index, 0), `${index.value} < ${length}`];
}

/** A key whose lookup costs no steps, so that it can be tried and then done again. */
function isPlainKey(term: Term): Test {
  const [text, number] = [isShortString(term), isNumber(term)];
  if (text === true || number === true) return true;
  return text && number ? `(${text} || ${number})` : text || number;
}

function listElement(x: Term, index: Term): Path {
  return { when: [isList(x), ...below(index, `${x.value}.items.length`)], gives: `${x.value}.items[${index.value}]` };
}

/** Where a missing element is a fault, V8's own check of the bounds is enough: it is slow only when it fails. */
function sureElement(x: Term, index: Term): Path {
  return { when: [isList(x), isNumber(index), `(t = ${x.value}.items[${index.value}]) !== undefined`], gives: 't' };
}

function characters(x: Term, index: Term): Path[] {
  return [
    { when: [isShortString(x), ...below(index, `${x.value}.length`)], gives: `${x.value}[${index.value}]` },
    { when: [isText(x), ...below(index, `${x.value}.indexed.length`)], gives: `${x.value}.indexed[${index.value}]` },
    { when: [isText(x), ...below(index, `${x.value}.length`)], gives: `characterAt(${x.value}, ${index.value})` },
  ];
}

/** Where anything can be indexed, only the array is in line: the code would outgrow what V8 inlines. */
function elements(x: Term, key: Term, ofList: typeof listElement): Path[] {
  const found = (call: string): Test => `(t = ${call}(${x.value}, ${key.value})) !== undefined`;
  if (isOnly(x, Kind.string)) return characters(x, key);
  const indexable =
    x.kinds & (Kind.string | Kind.tuple)
      ? `typeof ${x.value} === "string" || ${x.value} instanceof Text || ${x.value}.shape?.kind === ${Kind.tuple}`
      : '';
  return [
    ofList(x, key),
    { when: [isDict(x), isPlainKey(key), found('lookUp')], gives: 't' },
    { when: [indexable !== '' && `(${indexable})`, isNumber(key), found('element')], gives: 't' },
  ];
}

const length: FastPaths = ([x]) => [
  { when: [isList(x)], gives: `${x.value}.size` },
  { when: [(x.kinds & Kind.string) !== 0, isOnly(x, Kind.string) || `isStr(${x.value})`], gives: `${x.value}.length` },
];

/** Whether the first term is an array that has an element at the second. */
export function hasElement([x, index]: readonly Term[]): Test[] {
  return [isList(x), ...below(index, `${x.value}.size`)];
}

function store([x, index, value]: readonly Term[], { owned, staysInUse }: Context): Path[] {
  const [list, at] = [x.value, index.value];
  const inRange = hasElement([x, index]);
  const inPlace = `(${list}.history === null && ${list}.elementType === null ? (${list}.items[${at}] = ${value.value}, ${list}) : setOwned(${list}, ${at}, ${value.value}))`;
  return [
    { when: [owned, ...inRange], gives: inPlace },
    { when: inRange, gives: `${staysInUse ? 'setBeside' : 'setItem'}(${list}, ${at}, ${value.value})` },
  ];
}

function updateMap(update: string, [x, key, ...rest]: readonly Term[], owned: Test): Path {
  const map = owned === false ? `takeOverDict(${x.value})` : `${owned} ? ${x.value} : takeOverDict(${x.value})`;
  return {
    when: [isDict(x), isOnly(key, KEY) || isPlainKey(key)],
    gives: `${update}(${[map, key.value, ...rest.map((term) => term.value)].join(', ')})`,
  };
}

const hasKey: FastPaths = ([x, key]) => [
  { when: [isDict(x), isPlainKey(key)], gives: `lookUp(${x.value}, ${key.value}) !== undefined` },
];

function piece(cut: string): FastPaths {
  return ([s, a, b]) => [
    { when: [isString(s), isNumber(a), isNumber(b)], gives: `${cut}(${s.value}, ${a.value}, ${b.value})` },
  ];
}

export const COLLECTION_PATHS: Readonly<Record<string, FastPaths | undefined>> = {
  index: ([x, key]) => elements(x, key, sureElement),
  get: ([x, key, fallback]) => [
    { when: [isDict(x), isPlainKey(key)], gives: `(lookUp(${x.value}, ${key.value}) ?? ${fallback?.value ?? '""'})` },
    ...elements(x, key, listElement),
  ],
  char_at: ([x, index]) => characters(x, index),
  'MC_45.CHAR_AT': ([x, index]) => characters(x, index),
  'MC_17.LOAD': ([x, index]) => [sureElement(x, index)],
  len: length,
  'MC_43.LEN': length,
  has: hasKey,
  contains: hasKey,
  ord: ([x]) => [{ when: [isShortString(x), `${x.value} !== ""`], gives: `${x.value}.charCodeAt(0)` }],
  push: ([x, value], { owned }) => [
    {
      when: [
        owned,
        isList(x),
        `${x.value}.elementType === null`,
        `${x.value}.items.length === ${x.value}.size`,
        `(${x.value}.size & ${GROWTH_CHECK_MASK}) !== 0`,
      ],
      gives: `(${x.value}.items[${x.value}.size++] = ${value.value}, ${x.value})`,
    },
    { when: [owned, isList(x)], gives: `pushOwned(${x.value}, ${value.value})` },
    { when: [isList(x)], gives: `pushItem(${x.value}, ${value.value})` },
  ],
  pop: ([x], { owned }) => [
    { when: [owned, isList(x), `${x.value}.size > 0`], gives: `pair(${x.value}, popOwned(${x.value}))` },
  ],
  'MC_41.SPLIT': ([s, mark]) => [
    {
      when: [isShortString(s), isShortString(mark), `${s.value}.length < 64`, `${mark.value}.length === 1`],
      gives: `splitLine(${s.value}, ${mark.value})`,
    },
  ],
  slice: piece('slice'),
  'MC_42.SUBSTR': piece('substring'),
  set: (terms, context) => [...store(terms, context), updateMap('putOwned', terms, context.owned)],
  'MC_18.STORE': store,
  remove: (terms, { owned }) => [updateMap('removeOwned', terms, owned)],
};
