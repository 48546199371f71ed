// Library functions whose loops are beyond the verifier. They are taken on trust: none raises F_DIV_ZERO, F_INDEX or
// F_CONTRACT, and each gives what is said here. tests/verify/soundness.test.js tries both claims on the VM.
import type { BirFunction } from '../../vm/bir/program.js';
import { textIn, wholeIn } from '../operations/operation.js';
import { clamp, larger, product, saturated } from '../smt/integers.js';
import {
  and,
  atMost,
  below,
  implies,
  minus,
  not,
  ONE,
  or,
  plus,
  same,
  someBool,
  someInt,
  type Term,
  TRUE,
  FALSE,
  ZERO,
} from '../smt/term.js';
import { arrayOf, BOOL, F64, type Form, I64, KEY, STRING } from '../values/form.js';
import { integer, type Items, just, remembering, type Sym } from '../values/symbolic.js';
import type { Universe } from '../values/universe.js';

export interface Trusted {
  readonly result: Sym;
  /** When it raises a fault that is no obligation. */
  readonly raises: Term;
  readonly fact: Term;
  /** It calls a function value with an argument like this one, if `when` holds. */
  readonly calls?: { callee: Sym; argument: Sym; when: Term };
}

/** The arguments have passed the function's annotations. Undefined means that the body must be followed after all. */
type LibrarySummary = (universe: Universe, args: readonly Sym[]) => Trusted | undefined;

function giving(form: Form, fact: (result: Sym, args: readonly Sym[]) => Term = () => TRUE): LibrarySummary {
  return (universe, args) => {
    const result = universe.unknown(form);
    return { result, raises: FALSE, fact: fact(result, args) };
  };
}

function raising(summary: LibrarySummary, when: (args: readonly Sym[]) => Term = someBool): LibrarySummary {
  return (universe, args) => ({ ...(summary(universe, args) as Trusted), raises: when(args) });
}

const range: LibrarySummary = (_, [from, to]) => {
  const length = larger(minus(wholeIn(to), wholeIn(from)), ZERO);
  const at = remembering((index) => integer(saturated(plus(wholeIn(from), index))));
  return { result: just({ kind: 'array', element: I64, length, at }), raises: FALSE, fact: TRUE };
};

const sort: LibrarySummary = (universe, [{ only }]) => {
  if (only?.kind !== 'array') return undefined;
  const places = universe.unknown(arrayOf(I64)).only as Items;
  const at = remembering((index) => only.at(clamp(wholeIn(places.at(index)), ZERO, minus(only.length, ONE))));
  const isOrdered = only.element !== 'any' && only.element.length === 1 && /^(i64|string)$/.test(only.element[0].kind);
  const result = just({ ...only, at });
  return { result, raises: isOrdered ? FALSE : someBool(), fact: TRUE };
};

const sortBy: LibrarySummary = (universe, [list, callee]) => {
  const sorted = sort(universe, [list]);
  if (sorted === undefined) return undefined;
  const { length, at, holds } = list.only as Items;
  const place = someInt(0n, length.high);
  const argument = at(place);
  return {
    ...sorted,
    raises: someBool(),
    calls: { callee, argument, when: and(below(place, length), holds?.(argument) ?? TRUE) },
  };
};

const squareRoot = giving(I64, (result, [n]) => {
  const [root, next] = [wholeIn(result), plus(wholeIn(result), ONE)];
  return and(atMost(ZERO, root), atMost(product(root, root), wholeIn(n)), below(wholeIn(n), product(next, next)));
});

const divisor = giving(I64, (result, args) => {
  const [a, b] = args.map((arg) => same(wholeIn(arg), ZERO));
  return and(atMost(ZERO, wholeIn(result)), same(same(wholeIn(result), ZERO), and(a, b)));
});

const padded = raising(
  giving(STRING, (result, [{ only }, width]) => {
    const { length } = textIn(result);
    return only?.kind === 'string' ? same(length, larger(only.length, wholeIn(width))) : atMost(wholeIn(width), length);
  }),
  ([, , filler]) => not(same(textIn(filler).length, ONE)),
);

const repeated = giving(STRING, (result, [text, count]) =>
  same(textIn(result).length, product(textIn(text).length, larger(wholeIn(count), ZERO))),
);

const unchangedWithout: LibrarySummary = (universe, args) => {
  const [text, old] = args.map(textIn);
  const isFound = or(atMost(ZERO, universe.texts.find(text, old)), same(old.length, ZERO));
  return giving(STRING, (result) => implies(not(isFound), universe.texts.equal(textIn(result), text)))(universe, args);
};

/** Each comma at most doubles the patterns that a glob spells, and it throws above 2 ** 12. */
function mayHaveManyBraces(glob: string | undefined): boolean {
  return glob === undefined || glob.split(',').length - 1 > 12;
}

const TEXTS = arrayOf(STRING);

/** Parsers and writers, which throw on bad input. Only the form of their result is known. */
const THROWING: Record<string, Form> = {
  'csv.parse_csv_with': arrayOf(TEXTS),
  'encoding.from_base64': STRING,
  'encoding.from_hex': STRING,
  'encoding.percent_decode': STRING,
  'json.stringify_pretty': STRING,
  'net.in_cidr': BOOL,
  'regex.captures': TEXTS,
  'regex.find_all': TEXTS,
  'regex.is_match': BOOL,
  'regex.replace_all': STRING,
  'semver.compare_versions': I64,
  'string.parse_decimal': I64,
  'string.parse_float': F64,
  'string.parse_int': I64,
  'time.parse_duration': I64,
  'time.parse_time': I64,
  'url.parse_url': 'any',
};

const nonEmptyText = giving(STRING, (result) => below(ZERO, textIn(result).length));

/** tests/verify/trusted.test.js holds a hash of each body, so that none changes without its summary being reread. */
export const LIBRARY: ReadonlyMap<string, LibrarySummary> = new Map(
  Object.entries({
    ...Object.fromEntries(Object.entries(THROWING).map(([name, form]) => [name, raising(giving(form))])),
    'array.range': range,
    'fmt.center': padded,
    'fmt.format_value': raising(giving(STRING)),
    'fmt.pad_left': padded,
    'fmt.pad_right': padded,
    'fmt.repeat': repeated,
    'json.json_parse': raising(giving('any')),
    'json.parse': raising(giving('any')),
    'json.merge': giving([{ kind: 'map', key: KEY, value: 'any' }]),
    'json.stringify': raising(giving(STRING)),
    'math.gcd': divisor,
    'math._float_pow': raising(giving(F64)),
    'math._float_sqrt': giving(F64),
    'math._whole_sqrt': raising(squareRoot, ([n]) => below(wholeIn(n), ZERO)),
    'path.basename': giving(STRING),
    'path.dirname': nonEmptyText,
    'path.glob_match': raising(giving(BOOL), ([pattern]) =>
      mayHaveManyBraces(textIn(pattern).known) ? someBool() : FALSE,
    ),
    'path.is_within': giving(BOOL),
    'path.normalize': nonEmptyText,
    'string.lines': giving(TEXTS),
    'string.replace': unchangedWithout,
  }),
);

/** These are trusted for some arguments only. */
export const PARTLY_TRUSTED: ReadonlyMap<string, LibrarySummary> = new Map([
  ['array.sort', sort],
  ['array.sort_by', sortBy],
]);

/** No user's file can have a path that starts with `stdlib/`. */
function nameOf({ file, name }: BirFunction): string {
  return `${/^stdlib\/(\w+)\.pcd$/.exec(file)?.[1]}.${name}`;
}

export function librarySummary(fn: BirFunction): LibrarySummary | undefined {
  return LIBRARY.get(nameOf(fn));
}

export function trustedResult(universe: Universe, fn: BirFunction, args: readonly Sym[]): Trusted | undefined {
  return (librarySummary(fn) ?? PARTLY_TRUSTED.get(nameOf(fn)))?.(universe, args);
}
