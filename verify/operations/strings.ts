// Operations that make or take apart strings.
import { Kind } from '../../vm/values/kinds.js';
import { clamp, larger } from '../smt/integers.js';
import {
  and,
  anyOf,
  atMost,
  below,
  constantOf,
  declare,
  use,
  someBool,
  implies,
  int,
  ite,
  minus,
  not,
  ONE,
  or,
  plus,
  same,
  someInt,
  type Term,
  ZERO,
} from '../smt/term.js';
import { constantsOf } from '../values/concrete.js';
import { arrayOf, maskOf, STRING } from '../values/form.js';
import {
  type Case,
  choose,
  gather,
  guarded,
  integer,
  type Items,
  just,
  remembering,
  Sym,
  type Text,
  withOrigin,
} from '../values/symbolic.js';
import { character, firstIndex, joinedTexts, knownText, MAX_LENGTH, slicedText } from '../values/texts.js';
import type { Universe } from '../values/universe.js';
import { literalMatch } from '../models/patterns.js';
import { agreeOnLiterals } from '../models/literals.js';
import { addNumbers, nonNegative } from './arithmetic.js';
import { index, joinedItems } from './collections.js';
import { type Application, caseOf, type OperationModel, type OperationModels, textIn, wholeIn } from './operation.js';

const between = (point: Term, low: number, high: number): Term =>
  and(atMost(int(low), point), atMost(point, int(high)));

/** Unicode's White_Space, as ranges. */
const SPACES = [
  [9, 13],
  [0x20],
  [0x85],
  [0xa0],
  [0x1680],
  [0x2000, 0x200a],
  [0x2028, 0x2029],
  [0x202f],
  [0x205f],
  [0x3000],
];

function byCase(value: Sym, convert: (is: Case) => Sym): Sym {
  return new Sym(gather(value.options.flatMap(({ when, is }) => guarded(when, convert(is)))));
}

/** The digits are not modelled, but how many there are is. */
function decimal(universe: Universe, n: Term): Text {
  if (n.id === 0) return knownText(String(n.offset));
  const length = someInt(1n, 20n);
  for (let digits = 1n; digits < 20n; digits++) {
    const fits = and(below(int(-(10n ** (digits - 1n))), n), below(n, int(10n ** digits)));
    length.facts.push(same(atMost(length, int(digits)), fits));
  }
  const { at } = textIn(universe.resultsOf('to_string', [integer(n)]).value(STRING, 'digits'));
  return { kind: 'string', length, at: (place) => clamp(at(place), int(45), int(57)) };
}

export function shown(universe: Universe, value: Sym): Sym {
  if (value.only?.kind === 'string') return value;
  const show = (is: Case): Sym => {
    if (is.kind === 'string') return just(is);
    if (is.kind === 'bool') return choose(is.term, just(knownText('true')), just(knownText('false')));
    return is.kind === 'i64'
      ? just(decimal(universe, is.term))
      : universe.resultsOf('to_string', [just(is)]).value(STRING);
  };
  return universe.onceForAll('to_string', [value], () =>
    value.options.length === 0 ? just(knownText('')) : byCase(value, show),
  );
}

/** Leaves constant operands to the VM. */
function unlessConstant(model: OperationModel): OperationModel {
  return (it, ...operands) => (constantsOf(operands) ? it.unmodelled() : model(it, ...operands));
}

const concat = unlessConstant(({ universe }, a, b) =>
  just(joinedTexts(textIn(shown(universe, a)), textIn(shown(universe, b)))),
);

const add: OperationModel = (it, a, b) => {
  if (a.only?.kind === 'string' || b.only?.kind === 'string') return concat(it, a, b);
  return a.only?.kind === 'array' ? joinedItems(a.only, caseOf<Items>(b)) : addNumbers(it, a, b);
};

function trim(text: Text): Sym {
  const isKept = (place: Term): Term =>
    not(anyOf(SPACES.map(([low, high = low]) => between(text.at(place), low, high))));
  const start = firstIndex(text.length, isKept, [ZERO]);
  const dropped = firstIndex(text.length, (back) => isKept(minus(text.length, plus(back, ONE))), [ZERO]);
  return just(
    withOrigin(slicedText(text, start, ite(below(start, ZERO), ZERO, minus(text.length, dropped))), {
      madeBy: 'trim',
      from: [text],
    }),
  );
}

/** Exact for a separator of one character: each piece ends just before the next one starts. */
function splitAt(universe: Universe, text: Text, mark: Term): { pieces: Sym; fact: Term } {
  const [starts, owners] = [0, 1].map(() => declare('Int', 'other', 0n, text.length.high + 1n));
  const count = use(declare('Int', 'length', 1n, text.length.high + 1n));
  const startOf = (piece: Term): Term => use(starts, [piece]);
  const endOf = (piece: Term): Term => minus(startOf(plus(piece, ONE)), ONE);
  const isMark = (place: Term): Term => same(text.at(place), mark);
  const ends = (piece: Term): Term => {
    const end = endOf(piece);
    return and(
      atMost(startOf(piece), end),
      ite(below(plus(piece, ONE), count), and(below(end, text.length), isMark(end)), same(end, text.length)),
    );
  };
  const belongs = (place: Term): Term => {
    const piece = use(owners, [place]);
    return and(
      below(piece, count),
      atMost(startOf(piece), place),
      atMost(place, endOf(piece)),
      same(isMark(place), same(place, endOf(piece))),
    );
  };
  const isSplit = someBool();
  isSplit.rules.push(
    { count, hints: [ZERO], holds: (piece) => implies(isSplit, ends(piece)) },
    { count: text.length, hints: [], isCostly: true, holds: (place) => implies(isSplit, belongs(place)) },
  );
  const first = universe.texts.find(text, character(mark));
  const fact = and(isSplit, same(startOf(ZERO), ZERO), same(endOf(ZERO), ite(below(first, ZERO), text.length, first)));
  const at = (piece: Term): Sym => {
    const start = startOf(piece);
    const length = larger(minus(endOf(piece), start), ZERO);
    const part: Text = { kind: 'string', length, at: (place) => text.at(plus(start, place)) };
    return just(withOrigin(part, { madeBy: 'piece', from: [text, mark, piece] }));
  };
  return { pieces: just({ kind: 'array', element: STRING, length: count, at: remembering(at) }), fact };
}

/** For any other separator, the first piece is exact, and of the others only whether there are any. */
function split(it: Application, whole: Sym, separator: Sym): Sym {
  const { universe, assume } = it;
  const results = universe.resultsOf('MC_41.SPLIT', [whole, separator]);
  const [text, mark] = [textIn(whole), textIn(separator)];
  if (constantOf(mark.length) === 1n) {
    const exact = universe.onceForAll('split at', [whole, separator], () => {
      const { pieces, fact } = splitAt(universe, text, mark.at(ZERO));
      agreeOnLiterals(universe, [whole, separator], { result: pieces }, it.compute);
      return {
        pieces,
        fact: and(fact, same(caseOf<Items>(pieces).length, results.integer('count', 0n, MAX_LENGTH ** 2n))),
      };
    });
    assume(exact.fact);
    return exact.pieces;
  }
  const pieces = caseOf<Items>(results.value(arrayOf(STRING)));
  const [byCharacter, found] = [same(mark.length, ZERO), universe.texts.find(text, mark)];
  const isCut = atMost(ZERO, found);
  const count = and(
    atMost(ONE, pieces.length),
    same(isCut, below(ONE, pieces.length)),
    atMost(pieces.length, plus(text.length, ONE)),
  );
  assume(ite(byCharacter, same(pieces.length, text.length), count));
  const first = just(slicedText(text, ZERO, ite(isCut, found, text.length)));
  const at = (place: Term): Sym =>
    choose(byCharacter, just(character(text.at(place))), choose(same(place, ZERO), first, pieces.at(place)));
  return just({ ...pieces, at });
}

/** ASCII text is mapped exactly. Of other text nothing is known, since even its length may change. */
function recased(from: number, by: number): OperationModel {
  return unlessConstant((it, operand) =>
    it.universe.onceForAll(`recase ${by}`, [operand], () => {
      const { length, at } = textIn(operand);
      const isAscii = below(
        firstIndex(length, (place) => below(int(127), at(place))),
        ZERO,
      );
      const mapped = (place: Term): Term =>
        ite(between(at(place), from, from + 25), plus(at(place), int(by)), at(place));
      const other = it.unmodelled();
      const text = { ...textIn(choose(isAscii, just({ kind: 'string', length, at: mapped }), other)) };
      const result = just(withOrigin(text, { identity: () => it.universe.identities.ofText(textIn(other)) }));
      agreeOnLiterals(it.universe, [operand], { result }, it.compute);
      return result;
    }),
  );
}

const toInt: OperationModel = (it, operand) => {
  const is = caseOf(operand);
  if (is.kind === 'i64' || is.kind === 'bool') return integer(wholeIn(operand));
  const result = it.unmodelled();
  if (is.kind === 'string') {
    it.universe.common.spellings.push({
      text: is,
      spell: ({ model }) => (model.asked(wholeIn(result)) ? [String(model.integer(wholeIn(result)))] : []),
    });
    agreeOnLiterals(it.universe, [operand], { result }, it.compute);
    it.assume(implies(same(is.length, ZERO), same(wholeIn(result), ZERO)));
  }
  return result;
};

const chr: OperationModel = (it, operand) => {
  const point = wholeIn(operand);
  it.mishap('index', not(or(between(point, 0, 0xd7ff), between(point, 0xe000, 0x10ffff))));
  return just(character(point));
};

const substr: OperationModel = (it, whole, start, count) => {
  const from = nonNegative(it, wholeIn(start));
  return just(slicedText(textIn(whole), from, plus(from, nonNegative(it, wholeIn(count)))));
};

const kindName = (is: Case): string => Object.entries(Kind).find(([, mask]) => mask === maskOf(is))?.[0] ?? '';

const digest = unlessConstant((it) => just({ kind: 'string', length: int(64), at: textIn(it.unmodelled()).at }));

export const STRINGS: OperationModels = {
  add,
  chr,
  ord: (it, text) => integer(textIn(index(it, text, integer(ZERO))).at(ZERO)),
  to_int: toInt,
  to_string: unlessConstant(({ universe }, value) => shown(universe, value)),
  type_of: (_, value) => byCase(value, (is) => just(knownText(kindName(is)))),
  'MC_40.CONCAT': concat,
  'MC_41.SPLIT': unlessConstant(split),
  'MC_42.SUBSTR': substr,
  'MC_44.UPPER': recased(97, -32),
  'MC_46.LOWER': recased(65, 32),
  'MC_47.TRIM': unlessConstant(({ universe }, text) => universe.onceForAll('trim', [text], () => trim(textIn(text)))),
  'MC_47.MATCH': unlessConstant(
    (it, ...operands) => literalMatch(it.universe, operands, it.compute) ?? it.unmodelled(),
  ),
  'MC_48.HASH': digest,
  'MC_49.HMAC': digest,
};
