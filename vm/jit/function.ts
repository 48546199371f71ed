// Translates one BIR function. In the result, `r2` is a slot, `o5` the ownership flag of a register, `at` the source
// line for a fault, and `given` the flag of the result that the last call gave.
import { canReachEnd } from '../analysis/completion.js';
import { type Slots, slotsOf } from '../analysis/slots.js';
import type {
  Assignment,
  BirFunction,
  Construct,
  Ending,
  Instruction,
  Literal,
  Loop,
  Operand,
} from '../bir/program.js';
import { FEW_OPERANDS } from '../meter.js';
import { nativeNameOf } from '../natives/recognise.js';
import { kindOf } from '../values/kind-of.js';
import { Kind, NUMBER } from '../values/kinds.js';
import { type Shape, UNIT } from '../values/record.js';
import { Float } from '../values/value.js';
import { productPaths, truthPaths } from './arithmetic.js';
import { costOfCall, STACK_BUDGET } from './bounds.js';
import {
  call,
  descent,
  type Facts,
  flaggedParameters,
  halvesOf,
  invocation,
  isBare,
  parameterNames,
  range,
} from './calls.js';
import { hasElement } from './collections.js';
import { numberLiteral, stringLiteral } from './constants.js';
import {
  allOf,
  always,
  choose,
  isList,
  isNumber,
  isOnly,
  isShortString,
  isText,
  itself,
  type Path,
  type Term,
  type Test,
} from './expression.js';
import { Flags } from './flags.js';
import { foldedResult } from './folding.js';
import { JOINED, joined, received, returned, SCRATCH, SPARE, stored, wayOnHalves } from './halves.js';
import { LENT } from './loans.js';
import { productAt } from './products.js';
import { keptTemplates } from './templates.js';
import { generally, pathsOf } from './values.js';

export class FunctionTranslator {
  protected readonly slots: Slots;
  protected readonly flags: Flags;
  protected readonly labels = new Map<Construct, number>();
  protected readonly firstLabel: number = 0;
  private readonly emptyShapes = new Map<number, Shape>();
  private readonly literals = new Map<Operand, Literal>();
  private readonly templates: ReadonlyMap<Instruction, readonly Operand[]>;
  /** The instruction that control has just come from, if that is sure. */
  private previous: Assignment | undefined;
  protected code = '';
  /** What `at` holds here, if that is known. */
  private line: number | undefined;
  protected makesCalls = false;
  private usesScratch = false;
  protected readonly givenFlag: string = 'given';
  /** Variables that V8 keeps in the frame besides the slots. */
  protected hidden = 0;

  constructor(
    protected readonly fn: BirFunction,
    protected readonly facts: Facts,
  ) {
    this.slots = slotsOf(fn);
    this.flags = new Flags(fn, facts.ownership);
    this.templates = keptTemplates(fn);
    this.line = fn.line;
  }

  translate(): string {
    const { fn, facts } = this;
    this.spend(fn.steps);
    this.tryNative();
    this.body(fn.body);
    if (canReachEnd(fn)) this.leave({ value: UNIT });

    const passed = parameterNames(fn, facts);
    const params = ['d', ...passed, ...flaggedParameters(fn, facts).map((register) => `o${register}`)];
    // V8 keeps a variable as a bare 32-bit integer only if it starts as one.
    const narrowed = passed.filter((name) => !name.startsWith('r')).map((name) => `${name} = ${name} | 0`);
    const locals = [...narrowed, ...this.locals()];
    const cost = costOfCall(params.length + locals.length + this.hidden);
    return (
      `const f${fn.index} = function (${params.join(', ')}) {\nvar ${locals.join(', ')};\n` +
      (this.makesCalls ? `if ((d += ${cost}) > ${STACK_BUDGET}) ${descent(fn, 'd', facts)}\n` : '') +
      `${this.guarded()}};\n`
    );
  }

  /** The code so far, which adds this function's frame to any fault that leaves it. */
  protected guarded(): string {
    return `try {\n${this.code}} catch (e) { throw leave(e, ${this.facts.constants.fn(this.fn)}, at); }\n`;
  }

  /** Declares all variables but the parameters. */
  protected locals(): string[] {
    const { fn, facts } = this;
    const given = fn.params + fn.captures;
    const flagged = flaggedParameters(fn, facts);
    const unbound = new Set(facts.kinds.unboundIn(fn).map((register) => this.slots.slotOf[register]));
    return [
      ...this.scratch(range(fn.registers.length).slice(given)),
      ...range(this.slots.count)
        .slice(given)
        .map((slot) => (unbound.has(slot) ? `r${slot} = UNIT` : `r${slot}`)),
      ...[...this.flags.tracked]
        .filter((register) => !flagged.includes(register))
        .map((register) => `o${register} = 0`),
    ];
  }

  /** Declares the scratch variables, and the halves of those registers that are wide. */
  protected scratch(registers: readonly number[]): string[] {
    const halves = registers.flatMap((register) => halvesOf(this.fn, register, this.facts) ?? []);
    const declared = new Set(halves.flatMap(({ low, high }) => [`${low} = 0`, `${high} = 0`]));
    return ['t', 'row', 'taken', `at = ${this.fn.line}`, ...declared, ...(this.usesScratch ? SCRATCH : [])];
  }

  protected emit(statement: string): void {
    this.code += `${statement}\n`;
  }

  /** Control can arrive here from several places. */
  protected join(statement: string): void {
    this.emit(statement);
    this.line = undefined;
    this.previous = undefined;
  }

  protected at(line: number): void {
    if (this.line !== line) this.emit(`at = ${line};`);
    this.line = line;
  }

  /** A call, which V8 inlines: a test of its own at each place would be deoptimised the first time it held. */
  protected spend(steps: number): void {
    this.emit(`spend(${steps});`);
  }

  protected body(instructions: readonly Instruction[]): void {
    for (let index = 0; index < instructions.length;) {
      const count = this.fused(instructions, index);
      if (count === 0) this.instruction(instructions[index]);
      index += count || 1;
    }
  }

  /** Translates as one the instructions from `start` that make an idiom, and gives their number. */
  protected fused(body: readonly Instruction[], start: number): number {
    const product = productAt(body, start, this.slots);
    if (product === undefined) return 0;
    const [{ when, gives }] = productPaths(product.name, this.valuesOf(product.operands));
    const usable = !when.includes(false);
    if (usable) {
      this.emit(`if (${allOf(when)}) {`);
      this.assign(product.target, [always(gives)], '0');
      this.emit('} else {');
    }
    for (const each of product.instructions) this.instruction(each);
    if (usable) this.join('}');
    return product.instructions.length;
  }

  protected instruction(instruction: Instruction): void {
    if (!('target' in instruction)) this.previous = undefined;
    if ('construct' in instruction) {
      return this.emit(
        `${instruction.op === 'exit' ? 'break' : 'continue'} b${this.labels.get(instruction.construct)};`,
      );
    }
    if (instruction.op !== 'move' && instruction.op !== 'return' && instruction.op !== 'block')
      this.at(instruction.line);
    for (const template of this.templates.get(instruction) ?? []) this.emit(`compact(${this.term(template).value});`);
    if ('target' in instruction) this.assignment(instruction);
    else if ('body' in instruction) this.construct(instruction);
    else this.ending(instruction);
  }

  private construct(construct: Construct): void {
    const label = this.firstLabel + this.labels.size;
    this.labels.set(construct, label);
    const { line } = this;
    switch (construct.op) {
      case 'block':
        this.emit(`b${label}: {`);
        this.body(construct.body);
        break;
      case 'if':
        this.emit(`b${label}: if (${choose(truthPaths(this.term(construct.args[0])), false)}) {`);
        this.body(construct.body);
        if (construct.otherwise.length > 0) this.emit('} else {');
        this.line = line;
        this.previous = undefined;
        this.body(construct.otherwise);
        break;
      case 'try':
        this.hidden += 2;
        this.emit(`b${label}: try {`);
        this.body(construct.body);
        this.join('} catch (e) {');
        this.assign(construct.message, [always('caught(e)')], '0');
        this.body(construct.handler);
        break;
      default:
        this.loop(construct, label);
    }
    this.join('}');
  }

  private loop(loop: Loop, label: number): void {
    const [index, count, sequence] = [`i${label}`, `n${label}`, `s${label}`];
    this.hidden += 3;
    let head = ';;';
    let paths = [always(index)];
    if (loop.op !== 'while') {
      const subject = this.term(loop.args[0]);
      let start = `${count} = ${choose([{ when: [isNumber(subject)], gives: subject.value }, always(`loopCount(${subject.value})`)], false)}`;
      if (loop.op === 'for') {
        if (this.flags.tracks(loop.args[0])) this.emit(`o${loop.args[0]} = 0;`);
        const general = always(`lengthOf(${sequence} = sequenceOf(${subject.value}))`);
        start = `${sequence}, ${count} = ${choose([{ when: [isList(subject)], gives: `(${sequence} = ${subject.value}).size` }, general], false)}`;
        const walked = {
          ...subject,
          value: sequence,
          literal: undefined,
          kinds: subject.kinds & Kind.map ? (subject.kinds & ~Kind.map) | Kind.array : subject.kinds,
        };
        paths = [
          { when: [isList(walked), `${index} < ${sequence}.items.length`], gives: `${sequence}.items[${index}]` },
          { when: [isShortString(walked)], gives: `${sequence}[${index}]` },
          { when: [isText(walked), `${index} < ${sequence}.indexed.length`], gives: `${sequence}.indexed[${index}]` },
          { when: [isText(walked)], gives: `characterAt(${sequence}, ${index})` },
          always(`element(${sequence}, ${index})`),
        ];
      }
      head = `var ${this.resumed(loop, label) ?? `${index} = 0, ${start}`}; ${index} < ${count}; ${index}++`;
    }
    this.join(`b${label}: for (${head}) {`);
    this.at(loop.line);
    this.spend(loop.steps);
    if (loop.op !== 'while') this.assign(loop.counter, paths, '0');
    this.body(loop.body);
  }

  /** The start of a loop that is under way already: values for its index, count and sequence. */
  protected resumed(_loop: Loop, _label: number): string | undefined {
    return undefined;
  }

  private ending({ op, args, line }: Ending): void {
    const { fn } = this;
    if (op !== 'return' && !(op === 'output' && fn.outermost)) {
      return this.emit(
        `throw signalOf("${op}", ${this.term(args[0]).value}, ${this.facts.constants.fn(fn)}, ${line});`,
      );
    }
    if (fn.outermost) this.emit(`meter.run.outputLine = ${line};`);
    this.leave(args[0]);
  }

  private tryNative(): void {
    const { fn, facts } = this;
    const name = nativeNameOf(fn);
    if (name === undefined) return;
    const native = facts.constants.named(`NATIVES[${stringLiteral(name)}]`);
    const args = range(fn.params).map((register) => this.term(register).value);
    const flag = facts.ownership.givesFlag(fn) ? 'given = 0; ' : '';
    const result = choose([always('t')], isBare(facts.kinds.resultOf(fn)));
    this.emit(`if ((t = ${native}(${args.join(', ')})) !== undefined) { ${flag}return ${result}; }`);
  }

  protected leave(result: Operand): void {
    if (this.facts.ownership.givesFlag(this.fn))
      this.emit(`given = ${this.flags.tracks(result) ? `o${result}` : '0'};`);
    if (this.facts.widths.givesHalves(this.fn)) this.emit(returned(this.term(result)));
    else this.emit(`return ${choose([itself(this.term(result))], isBare(this.facts.kinds.resultOf(this.fn)))};`);
  }

  private assignment(instruction: Assignment): void {
    const { target, args } = instruction;
    const halves = halvesOf(this.fn, target, this.facts);
    const terms = args.map((operand) => this.term(operand));
    const way = wayOnHalves(instruction, terms, halves);
    if (way === undefined) this.onValues(instruction);
    else {
      this.usesScratch = true;
      const test = allOf(way.when);
      if (test !== 'true') this.emit(`if (${test}) {`);
      if ('gives' in way) this.assign(target, [way.gives], '0');
      else {
        this.emit(way.writes);
        if (halves === undefined) this.assign(target, [always(joined(SPARE))], '0');
        else this.noteHalvesWritten(target);
      }
      if (test !== 'true') {
        this.emit('} else {');
        // With integers this is seldom reached, and V8 optimises only functions whose code is not too long.
        if (instruction.op === 'operate' && terms.every((term) => isOnly(term, Kind.i64)))
          this.assign(target, [generally(instruction.operation, terms, this.facts.constants)], '0');
        else this.onValues(instruction);
        this.emit('}');
      }
    }
    this.noteConstant(instruction);
    this.previous = instruction;
  }

  private noteHalvesWritten(register: number): void {
    const other = halvesOf(this.fn, register, this.facts)?.other;
    if (other !== undefined) this.emit(`${other} = undefined;`);
    if (this.flags.tracks(register)) this.emit(`o${register} = 0;`);
  }

  /** Terms for fast paths, which name an operand many times: a wide one is joined once, here. */
  private valuesOf(operands: readonly Operand[]): Term[] {
    return operands.map((operand, position) => {
      const term = this.term(operand);
      if (term.halves === undefined || position >= JOINED.length) return term;
      this.usesScratch = true;
      this.emit(`${JOINED[position]} = ${term.value};`);
      return { ...term, value: JOINED[position] };
    });
  }

  private onValues(instruction: Assignment): void {
    const { fn, flags } = this;
    const { constants, kinds, ownership, widths } = this.facts;
    const { target, args } = instruction;
    const terms = instruction.op === 'call' ? args.map((operand) => this.term(operand)) : this.valuesOf(args);
    this.hidden = Math.max(this.hidden, args.length * 2);
    if (args.length > FEW_OPERANDS) this.emit(`reserveOperands(${args.length});`);
    for (const statement of flags.takenFor(instruction)) this.emit(statement);
    // The row is stamped after the update, but by then its flag is lost and its slot may be the table's.
    const ownedRow = flags.storedRow(instruction, this.previous);
    if (ownedRow) this.emit(`row = ${ownedRow === true ? '' : `${ownedRow} && `}${terms[terms.length - 1].value};`);
    const lent = this.prepareLoan(instruction, terms);
    for (const register of flags.lostAt(instruction))
      this.emit(`${lent && register === args[0] ? `if (${lent} === null) ` : ''}o${register} = 0;`);
    const flagOf = (position: number): string => flags.passedTo(instruction, position) || '0';
    if (instruction.op === 'call' || instruction.op === 'once' || instruction.op === 'apply') {
      this.makesCalls = true;
      const gives = instruction.op === 'call' && ownership.givesFlag(instruction.callee);
      const halves = halvesOf(fn, target, this.facts);
      const exchanges = this.exchangesFor(instruction);
      if (exchanges) this.emit(`${exchanges}\ntry {`);
      if (instruction.op === 'call' && halves !== undefined && widths.givesHalves(instruction.callee)) {
        this.emit(`${received(invocation(instruction.callee, terms, flagOf, this.facts), halves)};`);
        this.noteHalvesWritten(target);
      } else this.assign(target, this.callPaths(instruction, terms, flagOf), gives ? this.givenFlag : '0');
      if (exchanges) this.emit(`} finally {\n${exchanges}\n}`);
    } else {
      const outer = flags.tracks(args[0]) ? ownership.idiomsOf(fn).rowUpdates.get(instruction) : undefined;
      const flag = flags.passedTo(instruction, 0);
      const owned = outer ? this.ownsRow(outer, terms[0]) : flag && `${flag} === 1`;
      const context = { constants, meetsFloats: kinds.meetsFloats, owned, staysInUse: flags.staysInUse(instruction) };
      const paths = pathsOf(instruction, terms, fn.program, context);
      if (lent)
        this.assign(target, [{ when: [`${lent} !== null`], gives: lent }, ...paths], `${lent} === null ? 1 : ${LENT}`);
      else this.assign(target, paths, flags.resultOf(instruction));
      if (ownedRow) this.emit(`adopt(${this.term(target).value}, row);`);
    }
  }

  /** For a `set` that may lend its array (see loans.ts): notes the change, and names the array, or null if it is not lent. */
  private prepareLoan(update: Assignment, terms: readonly Term[]): string | undefined {
    if (!this.facts.ownership.loans.updates.has(update)) return undefined;
    const { target, args } = update;
    // An owned array at its last use need not be changed back.
    const mayLend = `o${args[0]} ${this.flags.passedTo(update, 0) ? `=== ${LENT}` : '!== 0'}`;
    const list = choose([{ when: [mayLend, ...hasElement(terms)], gives: terms[0].value }, always('null')], false);
    this.emit(`let lent${target} = ${list}, place${target} = ${terms[1].value}, item${target} = ${terms[2].value};`);
    this.hidden += 5;
    return `lent${target}`;
  }

  /** Statements that make the changes to the arrays that a call borrows, and undo them when they run again. */
  private exchangesFor(call: Assignment): string {
    return (this.facts.ownership.loans.byCall.get(call) ?? [])
      .map(({ target: n }) => `if (lent${n} !== null) item${n} = exchange(lent${n}, place${n}, item${n});`)
      .join('\n');
  }

  /** Whether the row is held only by the table that `outer` updates, in the place where it is put back. */
  private ownsRow(outer: Assignment, row: Term): Test {
    const flag = this.flags.passedTo(outer, 0);
    const [table, index] = outer.args.map((operand) => this.term(operand));
    const tests = [
      flag && `${flag} === 1`,
      `${row.value}.owner === ${table.value}`,
      isNumber(index),
      `${table.value}.items[${index.value}] === ${row.value}`,
    ];
    return !tests.includes(false) && allOf(tests);
  }

  protected noteConstant(instruction: Assignment): void {
    const { target } = instruction;
    if (this.slots.writes[target] !== 1 || this.slots.unbound.has(target)) return;
    if (instruction.op === 'record' && instruction.args.length === 0) this.emptyShapes.set(target, instruction.shape);
    const literal = instruction.op === 'once' ? foldedResult(instruction.callee) : undefined;
    if (literal !== undefined) this.literals.set(target, literal);
    const [source] = instruction.args;
    if (instruction.op === 'move' && typeof source !== 'number' && kindOf(source.value) & NUMBER)
      this.literals.set(target, source);
  }

  private callPaths(instruction: Assignment, terms: readonly Term[], flagOf: (position: number) => string): Path[] {
    if ('callee' in instruction) {
      const direct = call(instruction.callee, terms, flagOf, this.facts);
      if (instruction.op === 'call') return [direct];
      const callee = this.facts.constants.fn(instruction.callee);
      return [always(`knownConstant(${callee}) ?? keepConstant(${callee}, ${choose([direct], false)})`)];
    }
    const [callee, ...args] = terms.map((term) => term.value);
    return [
      {
        when: [`(t = ${callee}.shape) !== undefined`, `t.arity === ${args.length}`, 't.entry !== null'],
        gives: `t.entry(${['d', callee, ...args].join(', ')})`,
      },
      always(`applySlowly(d, ${callee}, [${args.join(', ')}])`),
    ];
  }

  protected assign(register: number, paths: readonly Path[], flag: string): void {
    const value = choose(paths, isBare(this.facts.kinds.of(this.fn, register)));
    const halves = halvesOf(this.fn, register, this.facts);
    this.emit(halves ? stored(value, halves) : `${this.variable(register)} = ${value};`);
    if (this.flags.tracks(register) && flag !== `o${register}`) this.emit(`o${register} = ${flag};`);
  }

  protected variable(register: number): string {
    return `r${this.slots.slotOf[register]}`;
  }

  protected term(written: Operand): Term {
    const operand = this.literals.get(written) ?? written;
    const kinds = this.facts.kinds.of(this.fn, operand);
    if (typeof operand !== 'number') {
      const literal = operand.value;
      const double = literal instanceof Float ? numberLiteral(literal.float) : undefined;
      return {
        value: this.facts.constants.value(literal),
        double,
        kinds,
        literal,
        emptyShape: literal === UNIT ? UNIT.shape : undefined,
      };
    }
    const name = this.variable(operand);
    const double = isBare(kinds) ? name : undefined;
    const halves = halvesOf(this.fn, operand, this.facts);
    return {
      value: halves ? joined(halves) : double ? `new Float(${name})` : name,
      halves,
      double,
      kinds,
      literal: undefined,
      emptyShape: this.emptyShapes.get(operand),
    };
  }
}
