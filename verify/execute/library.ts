// Library functions whose loops are beyond the verifier. They are taken on trust: none raises F_DIV_ZERO, F_INDEX or
// F_CONTRACT, and each gives what is said here. tests/verify/soundness.test.js tries both claims on the VM.
import { reachableFrom } from '../../vm/analysis/reach.js';
import type { BirFunction } from '../../vm/bir/program.js';
import type { Type } from '../../vm/values/type.js';
import { textIn, wholeIn } from '../operations/operation.js';
import { clamp, larger, product } from '../smt/integers.js';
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
import { arrayOf, F64, type Form, formOfType, I64, KEY, STRING } from '../values/form.js';
import { integer, type Items, just, remembering, type Sym } from '../values/symbolic.js';
import { parseInt } from '../models/numbers.js';
import { inCidr, isIp } from '../models/addresses.js';
import { actionsOf } from '../models/agents.js';
import { isMatch } from '../models/patterns.js';
import { globMatch } from '../models/globs.js';
import { parse } from '../models/json.js';
import { agreeOnLiterals, type Compute } from '../models/literals.js';
import { isWithin, normalize, startsWith } from '../models/paths.js';
import { type LibrarySummary, opaque, type Trusted } from '../models/summary.js';
import { NO_SURROUNDINGS, SHORT_RUN } from '../runner.js';
import type { Machine } from './machine.js';

function giving(form: Form, fact: (result: Sym, args: readonly Sym[]) => Term = () => TRUE): LibrarySummary {
  return (call, args) => {
    const result = call.results(args).value(form);
    agreeOnLiterals(call.universe, args, { result }, (constants) => {
      const outcome = call.compute(constants);
      return outcome === 'raises' ? undefined : outcome;
    });
    return { result, fact: fact(result, args) };
  };
}

function raising(summary: LibrarySummary, when: (args: readonly Sym[]) => Term): LibrarySummary {
  return (call, args) => ({ ...(summary(call, args) as Trusted), raises: when(args) });
}

const range: LibrarySummary = (_, [from, to]) => {
  const length = larger(minus(wholeIn(to), wholeIn(from)), ZERO);
  const at = remembering((index) => integer(plus(wholeIn(from), index)));
  return { result: just({ kind: 'array', element: I64, length, at }) };
};

const sort: LibrarySummary = ({ universe }, [{ only }]) => {
  if (only?.kind !== 'array') return undefined;
  const places = universe.unknown(arrayOf(I64), 'array.sort').only as Items;
  const at = remembering((index) => only.at(clamp(wholeIn(places.at(index)), ZERO, minus(only.length, ONE))));
  const isOrdered = only.element !== 'any' && only.element.length === 1 && /^(i64|string)$/.test(only.element[0].kind);
  const result = just({ ...only, at });
  return { result, raises: isOrdered ? FALSE : someBool() };
};

const sortBy: LibrarySummary = (call, [list, callee]) => {
  const sorted = sort(call, [list]);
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

const unchangedWithout: LibrarySummary = (call, args) => {
  const { universe } = call;
  const [text, old] = args.map(textIn);
  const isFound = or(atMost(ZERO, universe.texts.find(text, old)), same(old.length, ZERO));
  return giving(STRING, (result) => implies(not(isFound), universe.texts.equal(textIn(result), text)))(call, args);
};

/** Only where it would be a loop to cut, which tells nothing either. */
const join: LibrarySummary = (call, args) =>
  args[0].only?.kind === 'array' && args[0].only.length.high > 256n ? giving(STRING)(call, args) : undefined;

const opaqueText: LibrarySummary = (call, args) => opaque(call, args, STRING);

const nonEmptyText = giving(STRING, (result) => below(ZERO, textIn(result).length));

/** Parsers, which throw on bad input. Of their result only the declared type is known. */
const OPAQUE = [
  'agent.absolute_path',
  'agent.folder_of',
  'agent.is_command',
  'agent.may_expand_to',
  'csv.parse_csv_with',
  'encoding.from_base64',
  'encoding.from_hex',
  'encoding.percent_decode',
  'regex.captures',
  'regex.find_all',
  'regex.replace_all',
  'semver.compare_versions',
  'shell.parse_shell',
  'string.parse_decimal',
  'string.parse_float',
  'time.parse_duration',
  'time.parse_time',
  'url.parse_url',
];

/** tests/verify/trusted.test.js holds a hash of each body, so that none changes without its summary being reread. */
export const LIBRARY: ReadonlyMap<string, LibrarySummary> = new Map(
  Object.entries<LibrarySummary>({
    ...Object.fromEntries(OPAQUE.map((name) => [name, opaque])),
    'agent.actions_of': actionsOf,
    'array.range': range,
    'fmt.center': padded,
    'fmt.format_value': opaqueText,
    'fmt.pad_left': padded,
    'fmt.pad_right': padded,
    'fmt.repeat': repeated,
    'json.json_parse': parse,
    'json.parse': parse,
    'json.merge': giving([{ kind: 'map', key: KEY, value: 'any' }]),
    'json.stringify': opaqueText,
    'json.stringify_pretty': opaqueText,
    'math.gcd': divisor,
    'math._float_pow': (call, args) => opaque(call, args, F64),
    'math._float_sqrt': giving(F64),
    'math._whole_sqrt': raising(squareRoot, ([n]) => below(wholeIn(n), ZERO)),
    'net.in_cidr': inCidr,
    'net.is_ip': isIp,
    'path.basename': giving(STRING),
    'path.dirname': nonEmptyText,
    'path.glob_match': globMatch,
    'path.is_within': isWithin,
    'path.normalize': normalize,
    'regex.is_match': isMatch,
    'string.lines': giving(arrayOf(STRING)),
    'string.parse_int': parseInt,
    'string.replace': unchangedWithout,
  }),
);

/** These are trusted for some arguments only. */
export const PARTLY_TRUSTED: ReadonlyMap<string, LibrarySummary> = new Map([
  ['array.sort', sort],
  ['array.sort_by', sortBy],
  ['string.join', join],
  ['string.starts_with', startsWith],
]);

/** No user's file can have a path that starts with `stdlib/`. */
function nameOf({ file, name }: BirFunction): string {
  return `${/^stdlib\/(\w+)\.pcd$/.exec(file)?.[1]}.${name}`;
}

export function librarySummary(fn: BirFunction): LibrarySummary | undefined {
  return LIBRARY.get(nameOf(fn));
}

export function resultTypeOf({ body }: BirFunction): Type | undefined {
  const check = body.findLast((each) => each.op === 'check' && each.what.startsWith('the result of'));
  return check?.op === 'check' ? check.type : undefined;
}

export function trustedResult(
  { universe, context }: Machine,
  fn: BirFunction,
  args: readonly Sym[],
): Trusted | undefined {
  const summary = librarySummary(fn) ?? PARTLY_TRUSTED.get(nameOf(fn));
  if (summary === undefined) return undefined;
  const running =
    (callee: BirFunction | undefined): Compute =>
    (constants) => {
      if (callee === undefined) return undefined;
      const outcome = context.runner.call(callee, { args: constants, surroundings: NO_SURROUNDINGS }, SHORT_RUN);
      if (outcome.kind === 'fault') return outcome.fault.code === 'F_THROW' ? 'raises' : undefined;
      return outcome.kind === 'output' ? outcome.value : undefined;
    };
  const helper = (name: string): Compute =>
    running([...reachableFrom([fn])].find((each) => each.file === fn.file && each.name === name));
  const form = formOfType(resultTypeOf(fn), fn.program);
  return summary(
    { universe, compute: running(fn), helper, form, results: (operands) => universe.resultsOf(nameOf(fn), operands) },
    args,
  );
}
