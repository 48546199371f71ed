// Translates one BIR function. In the result, `r2` is a slot, `o5` the ownership flag of a register, `at` the source
// line for a fault, and `given` the flag of the result that the last call gave.
import { canReachEnd } from '../analysis/completion.js';
import { type Liveness, livenessOf } from '../analysis/liveness.js';
import { type Slots, slotsOf } from '../analysis/slots.js';
import { isUpdate } from '../analysis/updates.js';
import type { Assignment, BirFunction, Construct, Ending, Instruction, Loop, Operand } from '../bir/program.js';
import { Kind } from '../values/kinds.js';
import { isShared, type Shape, UNIT } from '../values/record.js';
import { Float } from '../values/value.js';
import { productPaths, truthPaths } from './arithmetic.js';
import { costOfCall, STACK_BUDGET } from './bounds.js';
import { call, descent, type Facts, flaggedParameters, isBare, range } from './calls.js';
import { numberLiteral } from './constants.js';
import { always, choose, isList, isNumber, type Path, type Term } from './expression.js';
import { FRESH } from './ownership.js';
import { productAt } from './products.js';
import { itself, pathsOf } from './values.js';

export function translateFunction(fn: BirFunction, facts: Facts): string {
  return new FunctionTranslator(fn, facts).translate();
}

class FunctionTranslator {
  private readonly slots: Slots;
  private readonly tracked: ReadonlySet<number>;
  private readonly liveness: Liveness;
  private readonly labels = new Map<Construct, number>();
  private readonly emptyShapes = new Map<number, Shape>();
  private code = '';
  /** What `at` holds here, if that is known. */
  private line: number | undefined;
  private makesCalls = false;
  /** Variables that V8 keeps in the frame besides the slots. */
  private hidden = 0;

  constructor(
    private readonly fn: BirFunction,
    private readonly facts: Facts,
  ) {
    this.slots = slotsOf(fn);
    this.tracked = new Set(range(fn.registers.length).filter((register) => facts.ownership.isTracked(fn, register)));
    this.liveness = livenessOf(fn, this.tracked);
    this.line = fn.line;
  }

  translate(): string {
    const { fn, facts } = this;
    this.spend(fn.steps);
    this.body(fn.body);
    if (canReachEnd(fn)) this.leave({ value: UNIT });

    const given = fn.params + fn.captures;
    const flagged = flaggedParameters(fn, facts);
    const unbound = new Set(facts.kinds.unboundIn(fn).map((register) => this.slots.slotOf[register]));
    const params = ['d', ...range(given).map((slot) => `r${slot}`), ...flagged.map((register) => `o${register}`)];
    const locals = [
      ...range(this.slots.count)
        .slice(given)
        .map((slot) => (unbound.has(slot) ? `r${slot} = UNIT` : `r${slot}`)),
      ...[...this.tracked].filter((register) => !flagged.includes(register)).map((register) => `o${register} = false`),
    ];
    const cost = costOfCall(params.length + locals.length + this.hidden);
    return (
      `function f${fn.index}(${params.join(', ')}) {\nvar ${['t', `at = ${fn.line}`, ...locals].join(', ')};\n` +
      (this.makesCalls ? `if ((d += ${cost}) > ${STACK_BUDGET}) ${descent(fn, 'd', facts)}\n` : '') +
      `try {\n${this.code}} catch (e) { throw leave(e, ${facts.constants.fn(fn)}, at); }\n}\n`
    );
  }

  private emit(statement: string): void {
    this.code += `${statement}\n`;
  }

  /** Control can arrive here from several places. */
  private join(statement: string): void {
    this.emit(statement);
    this.line = undefined;
  }

  private at(line: number): void {
    if (this.line !== line) this.emit(`at = ${line};`);
    this.line = line;
  }

  /** A call, which V8 inlines: a test of its own at each place would be deoptimised the first time it held. */
  private spend(steps: number): void {
    this.emit(`spend(${steps});`);
  }

  private body(instructions: readonly Instruction[]): void {
    for (let index = 0; index < instructions.length; index++) {
      const product = productAt(instructions, index, this.slots);
      if (product === undefined) {
        this.instruction(instructions[index]);
        continue;
      }
      const [{ when, gives }] = productPaths(
        product.name,
        product.operands.map((operand) => this.term(operand)),
      );
      const usable = !when.includes(false);
      if (usable)
        this.emit(
          `if (${when.filter((test) => test !== true).join(' && ')}) ${this.variable(product.target)} = ${gives}; else {`,
        );
      for (const each of product.instructions) this.instruction(each);
      if (usable) this.join('}');
      index += product.instructions.length - 1;
    }
  }

  private instruction(instruction: Instruction): void {
    if ('construct' in instruction) {
      return this.emit(
        `${instruction.op === 'exit' ? 'break' : 'continue'} b${this.labels.get(instruction.construct)};`,
      );
    }
    if (instruction.op !== 'move' && instruction.op !== 'return' && instruction.op !== 'block')
      this.at(instruction.line);
    if ('target' in instruction) this.assignment(instruction);
    else if ('body' in instruction) this.construct(instruction);
    else this.ending(instruction);
  }

  private construct(construct: Construct): void {
    const label = this.labels.size;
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
        this.body(construct.otherwise);
        break;
      case 'try':
        this.hidden += 2;
        this.emit(`b${label}: try {`);
        this.body(construct.body);
        this.join('} catch (e) {');
        this.assign(construct.message, [always('caught(e)')], 'false');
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
        this.disown(loop.args[0]);
        start = `${sequence} = sequenceOf(${subject.value}), ${count} = lengthOf(${sequence})`;
        const walked = {
          ...subject,
          value: sequence,
          kinds: subject.kinds & Kind.map ? (subject.kinds & ~Kind.map) | Kind.array : subject.kinds,
        };
        paths = [
          { when: [isList(walked), `${index} < ${sequence}.items.length`], gives: `${sequence}.items[${index}]` },
          always(`element(${sequence}, ${index})`),
        ];
      }
      head = `var ${index} = 0, ${start}; ${index} < ${count}; ${index}++`;
    }
    this.join(`b${label}: for (${head}) {`);
    this.at(loop.line);
    this.spend(loop.steps);
    if (loop.op !== 'while') this.assign(loop.counter, paths, 'false');
    this.body(loop.body);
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

  private leave(result: Operand): void {
    if (this.facts.ownership.givesFlag(this.fn))
      this.emit(`given = ${this.isTracked(result) ? `o${result}` : 'false'};`);
    this.emit(`return ${choose([itself(this.term(result))], isBare(this.facts.kinds.resultOf(this.fn)))};`);
  }

  private assignment(instruction: Assignment): void {
    const { target, args } = instruction;
    const terms = args.map((operand) => this.term(operand));
    this.hidden = Math.max(this.hidden, args.length * 2);
    const updates = isUpdate(instruction);
    const moves = instruction.op === 'move' || instruction.op === 'check';
    const passes = (position: number): boolean =>
      (instruction.op === 'call'
        ? this.facts.ownership.takesFlag(instruction.callee, position)
        : position === 0 && (updates || moves)) && this.isLastUse(instruction, position);
    const flagOf = (position: number): string => (passes(position) ? `o${args[position]}` : 'false');
    args.forEach((operand, position) => {
      if (!passes(position) && !this.facts.ownership.onlyReads(instruction, position)) this.disown(operand);
    });
    if (instruction.op === 'call' || instruction.op === 'once' || instruction.op === 'apply') {
      this.makesCalls = true;
      const gives = instruction.op === 'call' && this.facts.ownership.givesFlag(instruction.callee);
      return this.assign(target, this.callPaths(instruction, terms, flagOf), gives ? 'given' : 'false');
    }
    if (instruction.op === 'record' && args.length === 0 && this.isDefinedOnce(target) && isShared(instruction.shape)) {
      this.emptyShapes.set(target, instruction.shape);
    }
    const { constants, kinds } = this.facts;
    const context = { constants, meetsFloats: kinds.meetsFloats, owned: passes(0) && flagOf(0) };
    const fresh =
      instruction.op === 'array' ||
      instruction.op === 'map' ||
      (instruction.op === 'operate' && FRESH.has(instruction.operation.name));
    this.assign(target, pathsOf(instruction, terms, this.fn.program, context), moves ? flagOf(0) : String(fresh));
  }

  private callPaths(instruction: Assignment, terms: readonly Term[], flagOf: (position: number) => string): Path[] {
    if ('callee' in instruction) {
      const direct = call(instruction.callee, terms.map(itself), flagOf, this.facts);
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

  private assign(register: number, paths: readonly Path[], flag: string): void {
    this.emit(`${this.variable(register)} = ${choose(paths, isBare(this.facts.kinds.of(this.fn, register)))};`);
    if (this.tracked.has(register) && flag !== `o${register}`) this.emit(`o${register} = ${flag};`);
  }

  /** Whether nothing reads the operand's value once the instruction has it. Only a call can fault after changing it. */
  private isLastUse(instruction: Assignment, position: number): boolean {
    const register = instruction.args[position];
    if (!this.isTracked(register) || instruction.args.indexOf(register) !== instruction.args.lastIndexOf(register))
      return false;
    const replacedAtOnce = instruction.op !== 'call' && instruction.target === register;
    return (
      !this.liveness.survives(instruction, register) &&
      (replacedAtOnce || !this.liveness.survivesFault(instruction, register))
    );
  }

  private disown(operand: Operand): void {
    if (this.isTracked(operand)) this.emit(`o${operand} = false;`);
  }

  private isTracked(operand: Operand): operand is number {
    return typeof operand === 'number' && this.tracked.has(operand);
  }

  private isDefinedOnce(register: number): boolean {
    return this.slots.writes[register] === 1 && !this.slots.unbound.has(register);
  }

  private variable(register: number): string {
    return `r${this.slots.slotOf[register]}`;
  }

  private term(operand: Operand): Term {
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
    return {
      value: double ? `new Float(${name})` : name,
      double,
      kinds,
      literal: undefined,
      emptyShape: this.emptyShapes.get(operand),
    };
  }
}
