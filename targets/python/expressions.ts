// The Python expression for an instruction that gives a value: the usual cases in line, then the runtime.
import type { Assignment } from '../../vm/bir/program.js';
import type { Operation } from '../../vm/operations/operation.js';
import { I64_MAX, I64_MIN } from '../../vm/values/integer.js';
import { ANY, INTEGER, KEY, Kind, NUMBER } from '../../vm/values/kinds.js';
import type { Shape } from '../../vm/values/record.js';
import type { Type } from '../../vm/values/type.js';
import { functionName, slotName } from '../runtimes.js';
import { type Constants, stringLiteral, tuple } from './constants.js';

export interface Term {
  readonly code: string;
  readonly kinds: number;
}

/** A boolean where the kinds settle it. */
type Condition = string | boolean;

/** An expression, and the conditions under which it is right. */
type Shortcut = readonly [gives: string, ...when: Condition[]];

const CLASSES = {
  int: Kind.i64,
  float: Kind.f64,
  bool: Kind.bool,
  str: Kind.string,
  List: Kind.array,
  Map: Kind.map,
  tuple: Kind.tuple,
};

const SYMBOLS: Readonly<Record<string, string>> = {
  ...{ add: '+', sub: '-', mul: '*', div: '//', mod: '%', bit_and: '&', bit_or: '|', bit_xor: '^' },
  ...{ eq: '==', ne: '!=', lt: '<', le: '<=', gt: '>', ge: '>=' },
};

export function isWithin({ kinds }: Term, mask: number): boolean {
  return (kinds & ~mask) === 0;
}

/** A string may be a `Text`, so its kind does not settle its class. */
function is(term: Term, name: keyof typeof CLASSES): Condition {
  if (!(term.kinds & CLASSES[name])) return false;
  if (name === 'str' ? term.code.startsWith('"') : term.kinds === CLASSES[name]) return true;
  return `type(${term.code}) is ${name}`;
}

function hasKind(term: Term, mask: number): Condition {
  return isWithin(term, mask) || ((term.kinds & mask) !== 0 && `KINDS[type(${term.code})] & ${mask}`);
}

function choose(shortcuts: readonly Shortcut[], otherwise: () => string): string {
  let code = '';
  for (const [gives, ...when] of shortcuts) {
    if (when.includes(false)) continue;
    const tests = when.filter((test) => test !== true);
    if (tests.length === 0) return code + gives;
    code += `${gives} if ${tests.join(' and ')} else `;
  }
  return code + otherwise();
}

function numberShortcuts(name: string, a: Term, b: Term): Shortcut[] {
  const plain = `${a.code} ${SYMBOLS[name]} ${b.code}`;
  const ints = [is(a, 'int'), is(b, 'int')];
  const likelyFloats = !(a.kinds & b.kinds & Kind.i64);
  const floats = [likelyFloats, is(a, 'float'), is(b, 'float')];
  switch (name) {
    case 'add':
    case 'sub':
    case 'mul':
      return [
        ['t', ...ints, `${I64_MIN} <= (t := ${plain}) <= ${I64_MAX}`],
        [plain, ...floats],
        [`concat(${a.code}, ${b.code})`, name === 'add' && isWithin(a, Kind.string) && isWithin(b, Kind.string)],
      ];
    case 'div':
    case 'mod':
      return [[plain, ...ints, `${a.code} >= 0 < ${b.code}`]];
    case 'eq':
    case 'ne':
      return [[plain, [a, b].some((each) => isWithin(each, NUMBER | Kind.string)) || hasKind(a, NUMBER | Kind.string)]];
    default:
      return name.startsWith('bit_')
        ? [[plain, ...ints]]
        : [
            [plain, isWithin(a, NUMBER) && isWithin(b, NUMBER)],
            [plain, ...ints],
            [plain, is(a, 'str'), is(b, 'str')],
          ];
  }
}

function shortcutsOf({ name }: Operation, [a, b]: readonly Term[]): Shortcut[] {
  if (name in SYMBOLS) return numberShortcuts(name, a, b);
  if (name === 'not') return [[`not ${a.code}`, isWithin(a, INTEGER) || is(a, 'bool')]];
  if (name === 'truth') return [[a.code, is(a, 'bool')]];
  if (name === 'len') return [[`${a.code}.size`, is(a, 'List')]];
  if (name !== 'index') return [];
  const inRange = (items: string): Condition[] => [is(b, 'int'), `0 <= ${b.code} < len(${items})`];
  // Python warns of a literal that cannot be indexed, or that is no index.
  if (/^[-\d(TF]/.test(a.code) || !(b.kinds & KEY)) return [];
  return [
    [`${a.code}.items[${b.code}]`, is(a, 'List'), ...inRange(`${a.code}.items`)],
    [`${a.code}[${b.code}]`, is(a, 'str'), ...inRange(a.code)],
  ];
}

export function operate(operation: Operation, operands: readonly Term[], constants: Constants): string {
  const kinds = operands.map((each) => each.kinds);
  const codes = operands.map(({ code }) => code);
  return choose(
    shortcutsOf(operation, operands),
    () => `${constants.operation(operation, kinds)}(${codes.join(', ')})`,
  );
}

function hasShape(term: Term, shape: Shape, constants: Constants): Condition[] {
  if (shape.kind === Kind.tuple) return [is(term, 'tuple'), `len(${term.code}) == ${shape.size}`];
  return [(term.kinds & shape.kind) !== 0 && `type(${term.code}) is ${constants.shape(shape)}`];
}

function fits(term: Term, type: Type, constants: Constants): Condition[] {
  const [name] = Object.entries(CLASSES).find(([, kind]) => kind === type.kind) ?? [];
  const struct = type.kind === Kind.struct ? constants.program.shapes.get(type.symbol) : undefined;
  if (struct !== undefined) return hasShape(term, struct, constants);
  if (name === undefined) return [type.kind === ANY];
  const sameKind = term.kinds === type.kind || is(term, name as keyof typeof CLASSES);
  if (type.kind === Kind.tuple)
    return [sameKind, type.parts.every(({ kind }) => kind === ANY), `len(${term.code}) == ${type.parts.length}`];
  return [sameKind, type.parts.length === 0 || `${constants.type(type)} in ${term.code}.known`];
}

function conformed(term: Term, type: Type, what: string, constants: Constants): string {
  const slowly = (): string => `conform(${term.code}, ${constants.type(type)}, ${stringLiteral(what)})`;
  return choose([[term.code, ...fits(term, type, constants)]], slowly);
}

function record(shape: Shape, operands: readonly Term[], constants: Constants): string {
  const slots = operands.map((term, at) =>
    at < shape.fieldTypes.length ? conformed(term, shape.fieldTypes[at], slotName(shape, at), constants) : term.code,
  );
  return shape.kind === Kind.tuple ? tuple(slots) : `${constants.shape(shape)}(${tuple(slots)})`;
}

/** Structs that a field is looked for in, in line. */
const FEW_STRUCTS = 3;

export function expressionOf(instruction: Assignment, operands: readonly Term[], constants: Constants): string {
  const codes = operands.map(({ code }) => code);
  const [first] = operands;
  switch (instruction.op) {
    case 'move':
      return first.code;
    case 'operate':
      return operate(instruction.operation, operands, constants);
    case 'array':
      return `List([${codes.join(', ')}])`;
    case 'map':
      return codes.length === 0 ? 'Map({})' : `make_map(${codes.join(', ')})`;
    case 'record':
      return record(instruction.shape, operands, constants);
    case 'check':
      return conformed(first, instruction.type, instruction.what, constants);
    case 'is':
      return choose([['True', ...hasShape(first, instruction.shape, constants)]], () => 'False');
    case 'field': {
      const likely = constants.structsWith(instruction.name).slice(0, FEW_STRUCTS);
      return choose(
        likely.map((shape) => [
          `${first.code}[${shape.fieldNames.indexOf(instruction.name)}]`,
          ...hasShape(first, shape, constants),
        ]),
        () => `field(${first.code}, ${stringLiteral(instruction.name)})`,
      );
    }
    case 'part': {
      const { index } = instruction;
      const exists = [hasKind(first, Kind.tuple | Kind.struct | Kind.enum), `len(${first.code}) > ${index}`];
      return choose([[`${first.code}[${index}]`, ...exists]], () => `part(${first.code}, ${index})`);
    }
    case 'call':
      return `${functionName(instruction.callee)}(${['depth + 1', ...codes].join(', ')})`;
    case 'once': {
      const { index } = instruction.callee;
      const first = `Run.constants.setdefault(${index}, ${functionName(instruction.callee)}(depth + 1))`;
      return `Run.constants[${index}] if ${index} in Run.constants else ${first}`;
    }
    case 'apply':
      return `callee(${first.code}, ${codes.length - 1})(${['depth + 1', ...codes.slice(1), first.code].join(', ')})`;
  }
}
