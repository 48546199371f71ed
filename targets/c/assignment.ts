// Translates one instruction that gives a value.
import type { Assignment, BirFunction } from '../../vm/bir/program.js';
import type { Operation } from '../../vm/operations/operation.js';
import { ANY, Kind } from '../../vm/values/kinds.js';
import type { Shape } from '../../vm/values/record.js';
import type { Type } from '../../vm/values/type.js';
import type { Lifetime } from '../lifetimes.js';
import { slotName } from '../runtimes.js';
import type { Constants } from './constants.js';
import type { Frame, Site } from './frame.js';
import { operationCall, takenBy } from './operations.js';
import { conditionOf, type Shortcut, shortcutsOf } from './shortcuts.js';
import {
  all,
  boxed,
  C_TYPES,
  type Condition,
  formOf,
  hasKind,
  inForm,
  isCounted,
  kindMask,
  shared,
  stringLiteral,
  term,
  type Term,
  valueTerm,
} from './terms.js';

const RECORDS = Kind.tuple | Kind.struct | Kind.enum;

/** From this many literals on, a collection is filled from a table, which compiles much faster than statements. */
const MANY_LITERALS = 8;

/** One way to the result. */
interface Way {
  /** An owned value, which is named `t` from then on. */
  readonly gives: Term;
  readonly before?: readonly string[];
  readonly after?: readonly string[];
  /** The operands that it reads through `owned`. */
  readonly takes?: readonly number[];
  /** Kinds that the operands are known to have on this way. */
  readonly masks?: readonly number[];
  readonly faults?: boolean;
}

export class AssignmentWriter {
  private readonly operands: Term[];
  private readonly everyOperand: number[];
  private readonly constants: Constants;

  constructor(
    private readonly frame: Frame,
    private readonly instruction: Assignment,
    private readonly lifetime: Lifetime,
    private readonly site: Site,
  ) {
    this.operands = instruction.args.map((operand) => frame.term(operand));
    this.everyOperand = instruction.args.map((_, position) => position);
    this.constants = frame.facts.constants;
  }

  write(): void {
    const { instruction } = this;
    if (instruction.op === 'operate') return this.operate(instruction.operation);
    const inPlace = instruction.op === 'check' && instruction.args[0] === instruction.target;
    const way = this.wayOf(instruction);
    if (!inPlace || instruction.type.kind === Kind.f64) this.frame.emit(this.block(way));
  }

  /** Emits the checks that come first. */
  private wayOf(instruction: Exclude<Assignment, { op: 'operate' }>): Way {
    switch (instruction.op) {
      case 'move':
        return { gives: this.owned(0), takes: [0] };
      case 'check':
        return { gives: this.conformed(0, instruction.type, instruction.what), takes: [0] };
      case 'array':
        return this.array();
      case 'map':
        return this.map();
      case 'record':
        return this.record(instruction.shape);
      case 'is':
        return { gives: term(`(${this.hasShape(instruction.shape)})`, Kind.bool) };
      case 'field':
        return this.field(instruction.name);
      case 'part':
        return this.part(instruction.index);
      case 'call':
        return this.call(instruction.callee);
      case 'once':
        return this.once(instruction.callee);
      case 'apply':
        return this.apply();
    }
  }

  private block({ gives, before = [], after = [], takes = [], masks = [], faults = false }: Way): string {
    const { frame, lifetime, instruction } = this;
    const variableAt = (position: number): number | undefined =>
      this.operands[position].counted ? frame.ofRegister(instruction.args[position] as number) : undefined;
    const moved = new Set(takes.filter((position) => lifetime.moves[position]).map(variableAt));
    const plain = new Set(masks.map((mask, position) => (isCounted(mask) ? undefined : variableAt(position))));
    const failure = gives.form === 'value' ? 't.tag == 0' : 'stopped';
    const statements = [
      ...before,
      `${C_TYPES[gives.form]} t = ${gives.code};`,
      ...after,
      ...[...moved].map((number) => `${frame.variable(number as number)}.tag = 0;`),
      ...(faults ? [`if (UNLIKELY(${failure})) ${frame.fail(this.site)}`] : []),
      ...frame.clear(lifetime.spent.filter((number) => !moved.has(number) && !plain.has(number))),
      frame.store(instruction.target, { ...gives, code: 't' }),
    ];
    return `{ ${statements.join(statements.length > 12 ? '\n    ' : ' ')} }`;
  }

  private owned(position: number): Term {
    const operand = this.operands[position];
    return operand.counted && !this.lifetime.moves[position] ? { ...operand, code: shared(operand) } : operand;
  }

  private operate(operation: Operation): void {
    const { operands, frame } = this;
    let opening = '';
    for (const shortcut of shortcutsOf(operation.name, operands)) {
      if (shortcut.update !== undefined && !this.lifetime.moves[0]) continue;
      const condition = conditionOf(shortcut, operands);
      if (frame.terse && condition !== true) continue;
      const block = this.block(this.shortWay(shortcut));
      if (condition === true) return frame.emit(`${opening}${block}`);
      frame.emit(`${opening}if (LIKELY(${condition})) ${block}`);
      opening = 'else ';
    }
    const takes = takenBy(operation);
    const given = operands.map((operand, position) => boxed(takes.includes(position) ? this.owned(position) : operand));
    const kinds = operands.map((operand) => operand.kinds);
    const gives = valueTerm(operationCall(operation, given, kinds, this.constants));
    frame.emit(`${opening}${this.block({ gives, takes, faults: true })}`);
  }

  private shortWay({ gives, masks, update }: Shortcut): Way {
    const item = this.operands.length - 1;
    if (update === undefined) return { gives, masks };
    return { gives, masks, before: [update(boxed(this.owned(item)))], takes: [0, item] };
  }

  /** The name of a static array of the operands, if they are many and all literals. */
  private table(): string | undefined {
    const literals = this.instruction.args.filter((operand) => typeof operand === 'object');
    if (literals.length < Math.max(MANY_LITERALS, this.operands.length)) return undefined;
    return this.constants.named('table', this.instruction, (name) => {
      const values = literals.map(({ value }) => this.constants.initialiser(value));
      return `static const Value ${name}[] = {\n  ${values.join(',\n  ')}};`;
    });
  }

  private array(): Way {
    const { length } = this.operands;
    const table = this.table();
    if (table !== undefined) return { gives: valueTerm(`copy_of(${table}, 0, ${length})`) };
    return {
      gives: valueTerm(`of_array(new_array(${length}))`),
      after: this.everyOperand.map((position) => `t.collection->items[${position}] = ${boxed(this.owned(position))};`),
      takes: this.everyOperand,
    };
  }

  private map(): Way {
    const { operands } = this;
    const table = this.table();
    const after =
      table === undefined
        ? operands.flatMap((key, at) =>
            at % 2 ? [] : [`t = with_entry(t, ${boxed(key)}, ${boxed(operands[at + 1])});`],
          )
        : [`for (int at = 0; at < ${operands.length}; at += 2) t = with_entry(t, ${table}[at], ${table}[at + 1]);`];
    return { gives: valueTerm('of_map(new_map())'), after, faults: operands.length > 0 };
  }

  private record(shape: Shape): Way {
    if (shape.size === 0) return { gives: valueTerm(this.constants.emptyRecord(shape)) };
    const slots = this.everyOperand.map((position) => {
      const type = shape.fieldTypes[position] as Type | undefined;
      return type === undefined ? this.owned(position) : this.conformed(position, type, slotName(shape, position));
    });
    return {
      gives: valueTerm(
        `of_record(new_record(${this.constants.shape(shape)}, ${shape.size}), ${kindMask(shape.kind)} | COUNTED)`,
      ),
      after: slots.map((slot, position) => `t.record->slots[${position}] = ${boxed(slot)};`),
      takes: this.everyOperand,
    };
  }

  private fits(operand: Term, type: Type): Condition {
    if (type.kind === ANY) return true;
    const kind = hasKind(operand, type.kind === Kind.f64 ? Kind.f64 | Kind.i64 : type.kind);
    if (type.kind & (Kind.struct | Kind.enum))
      return all(kind, `${operand.code}.record->shape->symbol == ${this.constants.symbol(type.symbol)}`);
    if (type.kind === Kind.tuple && type.parts.every((part) => part.kind === ANY))
      return all(kind, `${operand.code}.record->size == ${type.parts.length}`);
    if (type.parts.length === 0) return kind;
    const pointer = this.constants.type(type);
    const known = type.kind === Kind.tuple ? '' : `${operand.code}.collection->known == ${pointer} || `;
    return all(kind, `(${known}admits(${pointer}, ${operand.code}))`);
  }

  /** Emits the check, and gives the owned value. */
  private conformed(position: number, type: Type, what: string): Term {
    const operand = this.operands[position];
    const fits = this.fits(operand, type);
    if (fits !== true) {
      const fault = `misfit(${boxed(operand)}, ${this.constants.type(type)}, ${this.constants.text(what)})`;
      this.frame.require(fits, fault, this.site);
    }
    if (type.kind === Kind.f64) return term(`as_float(${boxed(operand)})`, Kind.f64);
    return formOf(type.kind) === 'value' ? this.owned(position) : term(inForm(operand, formOf(type.kind)), type.kind);
  }

  private hasShape(shape: Shape): Condition {
    const [subject] = this.operands;
    const rest = shape.kind === Kind.tuple ? `size == ${shape.size}` : `shape == ${this.constants.shape(shape)}`;
    return all(hasKind(subject, shape.kind), `${subject.code}.record->${rest}`);
  }

  private slot(mask: number, exists: string, place: string, needs: string): Way {
    const [subject] = this.operands;
    const fault = `wrong_kind(${stringLiteral(needs)}, ${boxed(subject)})`;
    this.frame.require(all(hasKind(subject, mask), exists), fault, this.site);
    const slot = valueTerm(`${boxed(subject)}.record->slots[${place}]`, this.frame.term(this.instruction.target).kinds);
    const takes = slot.counted && this.frame.lastFieldReads.has(this.instruction) && !this.lifetime.moves[0];
    return { gives: { ...slot, code: takes ? `take_slot(${boxed(subject)}.record, ${place})` : shared(slot) } };
  }

  private field(name: string): Way {
    const place = `${this.constants.fieldFinder(name)}(${boxed(this.operands[0])}.record)`;
    const needs = `.${name} needs a map, or a struct with that field`;
    const [subject] = this.operands;
    if (!(subject.kinds & Kind.map) || !this.frame.facts.kinds.meetsMaps)
      return this.slot(Kind.struct, `${place} >= 0`, place, needs);
    const isMap = `${boxed(subject)}.tag & MAP`;
    const exists = `(${isMap} || (${boxed(subject)}.tag & STRUCT && ${place} >= 0))`;
    const { gives } = this.slot(Kind.struct | Kind.map, exists, place, needs);
    const entry = `op_index(${boxed(subject)}, of_literal(${this.constants.text(name)}))`;
    return { gives: valueTerm(`(${isMap} ? ${entry} : ${gives.code})`), faults: true };
  }

  private part(index: number): Way {
    const exists = `${boxed(this.operands[0])}.record->size > ${index}`;
    return this.slot(RECORDS, exists, String(index), `a value with at least ${index + 1} parts is needed`);
  }

  private call(callee: BirFunction): Way {
    const { kinds } = this.frame.facts;
    const args = this.everyOperand.map((position) => inForm(this.owned(position), formOf(kinds.of(callee, position))));
    const code = `${this.constants.functionName(callee)}(${['depth + 1', ...args].join(', ')})`;
    return { gives: term(code, kinds.resultOf(callee)), takes: this.everyOperand, faults: true };
  }

  private once(callee: BirFunction): Way {
    const known = this.constants.named('constant', callee, (name) => `static Value ${name};`);
    const first = `(${known} = ${this.constants.entry(callee)}(depth + 1, NULL, NULL)).tag == 0`;
    this.frame.emit(`if (UNLIKELY(${known}.tag == 0) && ${first}) ${this.frame.fail(this.site)}`);
    // The C compiler can do much more with a number that it knows.
    const [only] = callee.body;
    const literal = only?.op === 'return' && typeof only.args[0] === 'object' ? only.args[0] : undefined;
    if (literal !== undefined) return { gives: this.frame.term(literal) };
    const value = valueTerm(known, this.frame.facts.kinds.resultOf(callee));
    return { gives: { ...value, code: shared(value) } };
  }

  private apply(): Way {
    const [callee] = this.operands;
    const takes = this.everyOperand.slice(1);
    const self = `${boxed(callee)}.record`;
    const callable = all(hasKind(callee, Kind.function), `${self}->shape->arity == ${takes.length}`);
    this.frame.require(callable, `not_callable(${boxed(callee)}, ${takes.length})`, this.site);
    const args =
      takes.length === 0 ? 'NULL' : `(Value[]){${takes.map((position) => boxed(this.owned(position))).join(', ')}}`;
    return { gives: valueTerm(`${self}->shape->entry(depth + 1, ${self}, ${args})`), takes, faults: true };
  }
}
