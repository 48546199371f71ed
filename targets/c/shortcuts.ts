// Inline C for the common cases of common operations. These cases cannot fault; all others call the runtime.
import { ANY, INTEGER, Kind, NUMBER } from '../../vm/values/kinds.js';
import { all, boxed, type Condition, hasKind, inForm, term, type Term, valueTerm } from './terms.js';

export interface Shortcut {
  /** The kinds that each operand must have, and what else must hold. */
  readonly masks: readonly number[];
  readonly when?: Condition;
  readonly gives: Term;
  /** A statement that changes the first operand in place. */
  readonly update?: (item: string) => string;
}

type Shortcuts = (...operands: Term[]) => Shortcut[];

const int = (each: Term): string => inForm(each, 'int');
const array = (each: Term): string => `${boxed(each)}.collection`;
const text = (each: Term): string => `${boxed(each)}.text`;
const ofInt = (code: string): Term => term(code, Kind.i64);
const ofBool = (code: string): Term => term(`(${code})`, Kind.bool);

/** A bool among other kinds is too rare to test for. */
function integer({ kinds }: Term): number {
  return kinds & ~INTEGER ? Kind.i64 : INTEGER;
}

function onInts(a: Term, b: Term, gives: Term, when: Condition = true): Shortcut {
  return { masks: [integer(a), integer(b)], when, gives };
}

/** An operand that is known to be an integer is converted if `mixes`. */
function onFloats(a: Term, b: Term, mixes: boolean, gives: (x: string, y: string) => Term): Shortcut[] {
  const [x, y] = [a, b].map((each) => mixes && !(each.kinds & ~INTEGER));
  if (x && y) return [];
  const double = (each: Term, converted: boolean): string =>
    converted ? `(double)${int(each)}` : inForm(each, 'float');
  return [{ masks: [x ? INTEGER : Kind.f64, y ? INTEGER : Kind.f64], gives: gives(double(a, x), double(b, y)) }];
}

function arithmetic(name: string, onDoubles: (x: string, y: string) => string, divides = false): Shortcuts {
  return (a, b) => [
    onInts(a, b, ofInt(`${name}_ints(${int(a)}, ${int(b)})`), !divides || `${int(b)} != 0`),
    ...onFloats(a, b, true, (x, y) => term(onDoubles(x, y), Kind.f64)),
  ];
}

function comparison(symbol: string): Shortcuts {
  return (a, b) => [
    onInts(a, b, ofBool(`${int(a)} ${symbol} ${int(b)}`)),
    ...onFloats(a, b, false, (x, y) => ofBool(`${x} ${symbol} ${y}`)),
  ];
}

function equality(symbol: string): Shortcuts {
  return (a, b) => {
    const strings = {
      masks: [Kind.string, Kind.string],
      gives: ofBool(`same_text(${text(a)}, ${text(b)}) ${symbol} true`),
    };
    return a.kinds === Kind.string || b.kinds === Kind.string ? [strings] : comparison(symbol)(a, b);
  };
}

function bitwise(symbol: string): Shortcuts {
  return (a, b) => [onInts(a, b, ofInt(`(${int(a)} ${symbol} ${int(b)})`))];
}

function shift(name: string): Shortcuts {
  return (a, b) => [onInts(a, b, ofInt(`${name}_ints(${int(a)}, ${int(b)})`), `${int(b)} >= 0`)];
}

const characterAt: Shortcuts = (s, index) => [
  {
    masks: [Kind.string, Kind.i64],
    when: `(uint64_t)${int(index)} < ${text(s)}->length`,
    gives: term(`character(code_at(${text(s)}, (size_t)${int(index)}))`, Kind.string),
  },
];

const load: Shortcuts = (x, index) => [
  {
    masks: [Kind.array, Kind.i64],
    when: `can_read(${array(x)}, ${int(index)})`,
    gives: valueTerm(`retain(${array(x)}->items[${int(index)}])`),
  },
];

const element: Shortcuts = (x, index) => (x.kinds & Kind.array ? load : characterAt)(x, index);

const store: Shortcuts = (x, index, item) => [
  {
    masks: [Kind.array, Kind.i64],
    when: `can_store(${array(x)}, ${boxed(item)}) && can_read(${array(x)}, ${int(index)})`,
    gives: x,
    update: (owned) => `store_item(${array(x)}, ${int(index)}, ${owned});`,
  },
];

const length: Shortcuts = (x) => [
  { masks: [Kind.array | Kind.map], gives: ofInt(`${array(x)}->size`) },
  { masks: [Kind.string], gives: ofInt(`${text(x)}->length`) },
];

const SHORTCUTS: Readonly<Record<string, Shortcuts | undefined>> = {
  add: arithmetic('add', (x, y) => `(${x} + ${y})`),
  sub: arithmetic('sub', (x, y) => `(${x} - ${y})`),
  mul: arithmetic('mul', (x, y) => `(${x} * ${y})`),
  div: arithmetic('div', (x, y) => `(${x} / ${y})`, true),
  mod: arithmetic('mod', (x, y) => `fmod(${x}, ${y})`, true),
  neg: (a) => [
    { masks: [integer(a)], gives: ofInt(`sub_ints(0, ${int(a)})`) },
    { masks: [Kind.f64], gives: term(`(-${inForm(a, 'float')})`, Kind.f64) },
  ],
  not: (a) => [{ masks: [INTEGER], gives: ofBool(`${int(a)} == 0`) }],
  truth: (a) => [{ masks: [INTEGER], gives: ofBool(`${int(a)} != 0`) }],
  bit_and: bitwise('&'),
  bit_or: bitwise('|'),
  bit_xor: bitwise('^'),
  shl: shift('shl'),
  shr: shift('shr'),
  eq: equality('=='),
  ne: equality('!='),
  lt: comparison('<'),
  le: comparison('<='),
  gt: comparison('>'),
  ge: comparison('>='),
  len: length,
  'MC_43.LEN': length,
  index: element,
  get: element,
  'MC_17.LOAD': load,
  char_at: characterAt,
  'MC_45.CHAR_AT': characterAt,
  set: store,
  'MC_18.STORE': store,
  push: (a, item) => [
    {
      masks: [Kind.array],
      when: `can_store(${array(a)}, ${boxed(item)}) && ${array(a)}->used < ${array(a)}->capacity`,
      gives: a,
      update: (owned) => `push_item(${array(a)}, ${owned});`,
    },
  ],
  ord: (s) => [{ masks: [Kind.string], when: `${text(s)}->length > 0`, gives: ofInt(`code_at(${text(s)}, 0)`) }],
  to_int: (x) => [{ masks: [Kind.f64], gives: ofInt(`truncate_float(${inForm(x, 'float')})`) }],
  to_float: (x) => [{ masks: [NUMBER], gives: term(`as_float(${boxed(x)})`, Kind.f64) }],
  'MC_70.FSQRT': (x) => [{ masks: [NUMBER], gives: term(`sqrt(as_float(${boxed(x)}))`, Kind.f64) }],
};

export function conditionOf({ masks, when = true }: Shortcut, operands: readonly Term[]): Condition {
  return all(...operands.map((operand, position) => hasKind(operand, masks[position] ?? ANY)), when);
}

export function shortcutsOf(name: string, operands: readonly Term[]): Shortcut[] {
  return (SHORTCUTS[name]?.(...operands) ?? []).filter((each) => conditionOf(each, operands) !== false);
}
