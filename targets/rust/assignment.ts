// Translates one instruction that gives a value.
import type { Assignment, Literal } from '../../vm/bir/program.js';
import type { Operation } from '../../vm/operations/operation.js';
import { ANY, INTEGER, Kind, NUMBER } from '../../vm/values/kinds.js';
import type { Shape } from '../../vm/values/record.js';
import type { Type } from '../../vm/values/type.js';
import { guardOf } from '../guards.js';
import type { Lifetime } from '../lifetimes.js';
import { functionName, slotName } from '../runtimes.js';
import { isTaken } from './constants.js';
import type { Frame } from './frame.js';
import { borrowed, formOf, inForm, isWithin, owned, stringLiteral, term, type Term } from './terms.js';

/** Turns the code of an `Outcome` into that of its value. */
export type Unwrap = (outcome: string) => string;

const SYMBOLS: Readonly<Record<string, string>> = {
  ...{ add: '+', sub: '-', mul: '*', div: '/', mod: '%', bit_and: '&', bit_or: '|', bit_xor: '^' },
  ...{ eq: '==', ne: '!=', lt: '<', le: '<=', gt: '>', ge: '>=' },
};

/** From this many values on, a list is filled from a table or one by one, which compiles faster than an expression. */
const MANY = 6;

/** An operator on operands whose kinds settle what it does. */
function onScalars(name: string, a: Term, b: Term, unwrap: Unwrap): Term | undefined {
  const compares = /^(eq|ne|[lg][te])$/.test(name);
  const both = (form: 'int' | 'float'): string[] => [a, b].map((each) => inForm(each, form));
  const infix = (form: 'int' | 'float', kinds: number): Term =>
    term(`(${both(form).join(` ${SYMBOLS[name]} `)})`, compares ? Kind.bool : kinds);
  if (isWithin(a, INTEGER) && isWithin(b, INTEGER)) {
    if (compares || name.startsWith('bit_')) return infix('int', Kind.i64);
    const operands = both('int').join(', ');
    if (name !== 'div' && name !== 'mod') return term(`i64::saturating_${name}(${operands})`, Kind.i64);
    return term(unwrap(`${name === 'div' ? 'divide' : 'remainder'}(${operands})`), Kind.i64);
  }
  const floats = [a, b].filter(({ kinds }) => kinds === Kind.f64).length;
  const isExact = compares ? floats === 2 : floats > 0 && isWithin(a, NUMBER) && isWithin(b, NUMBER);
  return isExact && !name.startsWith('bit_') ? infix('float', Kind.f64) : undefined;
}

export function operate(operation: Operation, operands: readonly Term[], frame: Frame, unwrap: Unwrap): Term {
  const { name } = operation;
  const [a, b] = operands;
  const scalar = name in SYMBOLS ? onScalars(name, a, b, unwrap) : undefined;
  if (scalar !== undefined) return scalar;
  if (name === 'eq' || name === 'ne')
    return term(`(${name === 'ne' ? '!' : ''}${unwrap(`equal(${borrowed(a)}, ${borrowed(b)})`)})`, Kind.bool);
  const kinds = operands.map((each) => each.kinds);
  if (['not', 'truth', 'len'].includes(name) && guardOf(operation, kinds) === undefined) {
    if (name === 'len') return term(`(${a.code}.size() as i64)`, Kind.i64);
    return term(`(${name === 'not' ? '!' : ''}${inForm(a, 'bool')})`, Kind.bool);
  }
  const given = operands.map((each, at) => (isTaken(operation, at) ? owned(each) : borrowed(each)));
  return term(unwrap(`${frame.constants.operation(operation, operands.length)}(${given.join(', ')})`), ANY);
}

export class AssignmentWriter {
  private readonly statements: string[] = [];
  private readonly operands: Term[];
  private readonly moved = new Set<number | undefined>();

  constructor(
    private readonly frame: Frame,
    private readonly instruction: Assignment,
    private readonly lifetime: Lifetime,
    private readonly unwrap: Unwrap,
  ) {
    this.operands = instruction.args.map((operand) => frame.term(operand));
  }

  write(): string {
    const { frame, instruction, statements } = this;
    const target = frame.term(instruction.target);
    if (
      instruction.op === 'check' &&
      instruction.args[0] === instruction.target &&
      instruction.type.kind !== Kind.f64
    ) {
      this.check(0, instruction.type, instruction.what);
      return statements.join(' ');
    }
    const result = this.resultOf(instruction);
    const form = target.form === 'place' ? 'value' : target.form;
    const place = frame.ofRegister(instruction.target);
    const spent = this.lifetime.spent.filter((each) => !this.moved.has(each) && each !== place);
    if (form !== 'value' && statements.length + spent.length === 0) return frame.store(target, result);
    const stored = frame.store(target, { ...result, code: 't', form });
    return `{ ${[...statements, `let t = ${inForm(result, form)};`, ...frame.clear(spent), stored].join(' ')} }`;
  }

  private resultOf(instruction: Assignment): Term {
    const { frame, operands, unwrap } = this;
    const { constants } = frame;
    const fallible = (code: string, kinds = ANY): Term => term(unwrap(code), kinds);
    switch (instruction.op) {
      case 'move':
        return this.kept(0);
      case 'check':
        this.check(0, instruction.type, instruction.what);
        return this.converted(0, instruction.type);
      case 'operate': {
        const { operation } = instruction;
        const given = operands.map((operand, at) => (isTaken(operation, at) ? this.bound(at) : operand));
        return operate(operation, given, frame, unwrap);
      }
      case 'array':
        return term(`array(${this.list()})`, ANY);
      case 'map':
        return fallible(`map(${this.list()})`);
      case 'record':
        return term(this.record(instruction.shape), ANY);
      case 'is': {
        const { shape } = instruction;
        return term(`has_shape(${borrowed(operands[0])}, ${constants.shape(shape)}, ${shape.size})`, Kind.bool);
      }
      case 'field':
        return fallible(`field(${borrowed(operands[0])}, ${constants.field(instruction.name)})`);
      case 'part':
        return fallible(`part(${borrowed(operands[0])}, ${instruction.index})`);
      case 'call': {
        const { callee } = instruction;
        const args = operands.map((_, at) => inForm(this.kept(at), formOf(constants.kinds.of(callee, at))));
        const call = `${functionName(callee)}(${['c', 'depth + 1', ...args].join(', ')})`;
        return fallible(call, constants.kinds.resultOf(callee));
      }
      case 'once': {
        const { callee } = instruction;
        const [only] = callee.body;
        if (only?.op === 'return' && typeof only.args[0] === 'object') return frame.term(only.args[0]);
        return fallible(`c.once(depth + 1, ${callee.index}, ${constants.entry(callee)})`);
      }
      case 'apply': {
        const args = operands.slice(1).map((_, at) => owned(this.kept(at + 1)));
        this.statements.push(`let mut arguments = [${args.join(', ')}];`);
        return fallible(`c.apply(depth + 1, ${borrowed(operands[0])}, &mut arguments)`);
      }
    }
  }

  /** The operand, for a use that keeps it. */
  private kept(position: number): Term {
    const operand = this.operands[position];
    if (!this.lifetime.moves[position]) return operand;
    this.moved.add(this.frame.ofRegister(this.instruction.args[position] as number));
    return { ...operand, code: `take(&mut ${operand.code})`, form: 'value' };
  }

  /** Likewise, in a variable of its own, so that other operands can borrow `v`. */
  private bound(position: number): Term {
    const operand = this.kept(position);
    if (!this.lifetime.moves[position]) return operand;
    this.statements.push(`let a${position} = ${operand.code};`);
    return { ...operand, code: `a${position}` };
  }

  private check(position: number, type: Type, what: string): void {
    const operand = this.operands[position];
    const isPlain = type.parts.length === 0 && !(type.kind & (Kind.tuple | Kind.struct | Kind.enum));
    if (type.kind === ANY || (isPlain && isWithin(operand, type.kind))) return;
    const checked = `check(${borrowed(operand)}, ${this.frame.constants.type(type)}, ${stringLiteral(what)})`;
    this.statements.push(`${this.unwrap(checked)};`);
  }

  private converted(position: number, type: Type | undefined): Term {
    return type?.kind === Kind.f64 ? term(inForm(this.operands[position], 'float'), Kind.f64) : this.kept(position);
  }

  /** A `Vec` of the operands. */
  private list(types: readonly Type[] = []): string {
    const { args } = this.instruction;
    if (args.length >= MANY && types.length === 0 && args.every((operand) => typeof operand === 'object'))
      return `c.literals(&[${(args as Literal[]).map(({ value }) => this.frame.constants.numberOf(value)).join(', ')}])`;
    const values = args.map((_, at) => owned(this.converted(at, types[at])));
    if (values.length < MANY) return `Vec::from([${values.join(', ')}])`;
    this.statements.push(`let mut all = vec![UNIT; ${values.length}];`);
    for (const [at, value] of values.entries()) this.statements.push(`put(&mut all[${at}], ${value});`);
    return 'all';
  }

  private record(shape: Shape): string {
    if (shape.kind === Kind.tuple && shape.size === 0) return 'Unit';
    shape.fieldTypes.forEach((type, at) => this.check(at, type, slotName(shape, at)));
    return `record(${this.frame.constants.shape(shape)}, ${this.list(shape.fieldTypes)})`;
  }
}
