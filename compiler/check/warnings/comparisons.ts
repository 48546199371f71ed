// Comparisons that do not ask what they seem to: those that the types decide, and chains of `==`.
import { Kind, NUMBER } from '../../../vm/values/kinds.js';
import { type Fix, insert, replace, suggestedFix } from '../../diagnostics/diagnostic.js';
import type { Binary, Expr, Logical, Match, Pattern } from '../../syntax/ast.js';
import { isUnitLiteral } from '../routines.js';
import { briefType } from '../types/print.js';
import * as types from '../types/type.js';
import type { Type } from '../types/type.js';
import type { Inspection } from './inspection.js';
import { isBackwards } from './intervals.js';
import { bare, type Invocation, invocationOf, invocationsIn, knownName, type Node } from './nodes.js';

export function warnOfComparisons(inspection: Inspection): void {
  for (const { node } of inspection.places) {
    if (node.kind === 'binary') warnOfBinary(inspection, node);
    else if (node.kind === 'match') warnOfArms(inspection, node);
    else if (node.kind === 'logical') warnOfBareAlternative(inspection, node);
    else for (const call of invocationsIn(node)) warnOfSearch(inspection, call);
  }
}

export function isEquality({ links: [{ operator }] }: Binary): boolean {
  return operator === '==' || operator === '!=';
}

/** True also where nothing is known. Two arrays or maps may both be empty. */
function mayBeEqual(a: Type | undefined, b: Type | undefined): boolean {
  if (!a || !b || a.kinds === 0 || b.kinds === 0) return true;
  const [left, right] = [types.kindsOf(a), types.kindsOf(b)];
  const tagged = Kind.tuple | Kind.struct | Kind.enum;
  if ((left & NUMBER && right & NUMBER) || left & right & (~tagged | types.plainKinds(a) | types.plainKinds(b)))
    return true;
  return a.shapes.some(({ kind, tag, parts }) => {
    const twin = types.findShape(b, kind, tag);
    return twin !== undefined && (kind !== Kind.tuple || parts.every((part, at) => mayBeEqual(part, twin.parts[at])));
  });
}

/** The literal as a value of the type that it is compared with. */
function conversionsOf(literal: Node, other: Type): Fix[] {
  const write = (text: string): Fix[] => [suggestedFix(`write \`${text}\``, replace(literal, text))];
  if (literal.kind === 'int' && types.kindsOf(other) === Kind.string) return write(`"${literal.value}"`);
  if (literal.kind !== 'string') return [];
  const { value } = literal;
  if (other.kinds & NUMBER && /^(-?\d{1,18}(\.\d+)?|true|false)$/.test(value)) return write(value);
  return other.shapes.flatMap(({ tag }) => {
    if (typeof tag === 'number' || tag.kind !== 'enum') return [];
    const meant = tag.variants.find(
      ({ name, fields }) => fields.length === 0 && name.text.toLowerCase() === value.toLowerCase(),
    );
    return meant ? write(`${tag.name.text}::${meant.name.text}`) : [];
  });
}

function warnOfBinary(inspection: Inspection, binary: Binary): void {
  const { first, links } = binary;
  const [{ operator, operand }] = links;
  if (!isEquality(binary)) {
    const isZero = operand.kind === 'int' && operand.value === '0';
    if (links.length === 1 && operator === '<' && isZero && knownName(invocationOf(first)) === 'len') {
      inspection.warn('W_CONSTANT_COMPARISON', binary, 'this is always false: a length is never negative');
    }
    return;
  }
  if (links.length > 1) return warnOfChain(inspection, binary);
  // A function may give `()` for other arguments than these, and then the test is a sound precaution.
  const reach = isUnitLiteral(first) || isUnitLiteral(operand) ? 'local' : 'program';
  const [a, b] = [inspection.typeOf(first, reach), inspection.typeOf(operand, reach)];
  if (!a || !b || mayBeEqual(a, b)) return;
  const message = `this is always ${operator === '!='}: ${briefType(a)} never equals ${briefType(b)}`;
  const fixes = [...conversionsOf(operand, a), ...conversionsOf(first, b)];
  const help = fixes.length > 0 ? null : 'values of different kinds are unequal, so convert one of them';
  inspection.warn('W_CONSTANT_COMPARISON', binary, message, { fixes, help });
}

function warnOfChain(inspection: Inspection, chain: Binary): void {
  const { links } = chain;
  const middles = links.slice(0, -1).map(({ operand }) => operand);
  const repeats = middles.map((middle) => insert(middle.end, ` && ${inspection.source.textOf(middle)}`));
  const grouping = suggestedFix(
    'keep the meaning, with parentheses',
    insert(chain.start, '('.repeat(middles.length)),
    ...middles.map(({ end }) => insert(end, ')')),
  );
  inspection.warn(
    'W_CHAINED_EQUALITY',
    chain,
    `the second \`${links[1].operator}\` compares the true or false of the first`,
    {
      fixes: [suggestedFix('compare each pair, and join them with `&&`', ...repeats), grouping],
    },
  );
}

/** `x == 1 || 2`, where the `2` is a condition of its own. */
function warnOfBareAlternative(inspection: Inspection, { operands }: Logical): void {
  const [first] = operands;
  if (first.kind !== 'binary' || !isEquality(first)) return;
  const test = `${inspection.quote(first.first)} ${first.links[0].operator} `;
  for (const operand of operands.filter(({ kind }) => kind === 'int')) {
    inspection.warn(
      'W_CONSTANT_COMPARISON',
      operand,
      'this number is a condition of its own, and is compared with nothing',
      {
        fixes:
          first.first.kind === 'name'
            ? [suggestedFix(`write \`${test}${inspection.quote(operand)}\``, insert(operand.start, test))]
            : [],
      },
    );
  }
}

const LITERAL_TYPES: Partial<Record<string, Type>> = {
  int: types.I64,
  float: types.F64,
  bool: types.BOOL,
  string: types.STRING,
};

function typeOfPattern(pattern: Pattern): Type | undefined {
  if (pattern.kind === 'variant' && pattern.target) return types.shaped(Kind.enum, pattern.target.owner);
  if (pattern.kind === 'array') return types.arrayOf(types.UNKNOWN);
  if (pattern.kind === 'range') return LITERAL_TYPES[pattern.from?.kind ?? ''] ?? LITERAL_TYPES[pattern.to?.kind ?? ''];
  if (pattern.kind !== 'tuple') return LITERAL_TYPES[pattern.kind];
  return pattern.parts.length > 0
    ? types.tupleOf(pattern.parts.map((part) => typeOfPattern(part) ?? types.UNKNOWN))
    : undefined;
}

export function alternativesOf(pattern: Pattern): Pattern[] {
  return pattern.kind === 'or' ? pattern.alternatives.flatMap(alternativesOf) : [pattern];
}

function warnOfArms(inspection: Inspection, { subject, arms }: Match): void {
  for (const pattern of arms.flatMap((arm) => alternativesOf(arm.pattern))) {
    if (pattern.kind === 'range' && isBackwards(inspection, pattern)) {
      inspection.warn('W_CONSTANT_COMPARISON', pattern, 'this pattern never matches: it starts after its end');
      continue;
    }
    const wanted = typeOfPattern(pattern);
    const given = wanted && inspection.typeOf(subject);
    if (!given || mayBeEqual(given, wanted)) continue;
    inspection.warn('W_CONSTANT_COMPARISON', pattern, `this pattern never matches: the value is ${briefType(given)}`, {
      fixes: conversionsOf(pattern as Expr, given),
    });
  }
}

/** `contains(xs, x)` and its like compare too. */
function warnOfSearch(inspection: Inspection, call: Invocation): void {
  const name = knownName(call);
  if (name !== 'contains' && name !== 'find' && name !== 'has') return;
  const [within, sought] = call.args.map((arg) => inspection.typeOf(arg));
  const kind = name === 'has' ? Kind.map : Kind.array;
  if (within?.kinds !== kind || !sought) return;
  const held = types.partOf(within, kind, 0);
  if (mayBeEqual(held, sought)) return;
  const message = `\`${name}\` never finds ${briefType(sought)} in ${briefType(within)}`;
  inspection.warn('W_CONSTANT_COMPARISON', call, message, { fixes: conversionsOf(bare(call.args[1]), held) });
}
